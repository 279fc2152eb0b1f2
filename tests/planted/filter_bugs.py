"""Wrong versions of anti_anti_concentrate and filter_mistakes."""

import math

import numpy as np

from crowdpac.harness.adapters import votes_needed
from crowdpac.reference import compare_and_label, filtering
from planted import parts
from planted.parts import bug, flipping


@bug("anti_anti_concentrate")
def coin_tossed_anew_on_each_call(h, eta, rng):
    return lambda xs: np.where(rng.random(len(xs)) < eta / (2 - eta), -h(xs), h(xs))


@bug("anti_anti_concentrate")
def coin_tied_to_position(h, eta, rng):
    def classify(xs):
        flips = np.random.default_rng(0).random(len(xs)) < eta / (2 - eta)
        return np.where(flips, -h(xs), h(xs))

    return classify


@bug("anti_anti_concentrate")
def one_coin_for_all_ids(h, eta, rng):
    return flipping(h, rng.random() < eta / (2 - eta), rng)


@bug("anti_anti_concentrate")
def never_flips(h, eta, rng):
    return h


@bug("anti_anti_concentrate")
def flips_at_rate_eta(h, eta, rng):
    return flipping(h, eta, rng)


@bug("anti_anti_concentrate")
def flips_a_fifth_too_seldom(h, eta, rng):
    return flipping(h, 0.4 * eta, rng)


@bug("anti_anti_concentrate")
def flips_only_positives(h, eta, rng):
    flipped = flipping(h, eta, rng)
    return lambda xs: np.minimum(h(xs), flipped(xs))


ALL = ("U", "outside", "inside")


def sift(xs, h, crowd, epsilon, delta, rng, *, N=None, lead=1, keep=ALL, label=compare_and_label):
    """A correct Filter. It asks only about the support that h's prediction needs."""
    b = min(len(xs), math.ceil(8 * math.log(16 / delta) / math.sqrt(epsilon)))
    xs = rng.permutation(xs)
    U, y = label(xs[:b], crowd, delta / 3, rng)
    supports = {-1: U[y == -1][-1:], 1: U[y == 1][:1]}
    N = N or math.ceil(math.log(16 / epsilon) / crowd.beta**2) | 1
    found = {"U": [U[y != h(U)]], "outside": [], "inside": []}
    for sign in (-1, 1):
        doubted = xs[b:][h(xs[b:]) == sign]
        ahead = np.zeros(len(doubted), dtype=int)
        for _ in range(N * len(supports[sign])):
            ahead += sign * (2 * crowd.compare(doubted, supports[sign][0]) - 1)
            doubted, ahead = doubted[ahead < lead], ahead[ahead < lead]
        beyond = np.zeros(len(doubted), dtype=bool)
        for other in supports[-sign]:
            beyond = sign * (2 * crowd.compare(doubted, other, N) - N) < 0
        inside, y_inside = compare_and_label(doubted[~beyond], crowd, delta / 3, rng)
        found["outside"].append(doubted[beyond])
        found["inside"].append(inside[y_inside != sign])
        found.setdefault("all inside", []).append(inside)
    found["all of U"] = [U]
    return np.concatenate([ids for name in keep for ids in found[name]])


@bug("filter_mistakes")
def returns_nothing(xs, *_):
    return []


@bug("filter_mistakes")
def returns_everything(xs, *_):
    return xs


@bug("filter_mistakes")
def forgets_mistakes_in_the_subsample(*arguments):
    return sift(*arguments, keep=("outside", "inside"))


@bug("filter_mistakes")
def forgets_mistakes_inside_the_interval(*arguments):
    return sift(*arguments, keep=("U", "outside"))


@bug("filter_mistakes")
def returns_the_whole_interval(*arguments):
    return sift(*arguments, keep=("U", "outside", "all inside"))


@bug("filter_mistakes")
def returns_the_whole_subsample(*arguments):
    return sift(*arguments, keep=("all of U", "outside", "inside"))


@bug("filter_mistakes")
def only_false_negatives(xs, h, *arguments):
    found = sift(xs, h, *arguments)
    return found[h(found) == -1]


@bug("filter_mistakes")
def skips_the_last_instance(xs, *arguments):
    return sift(xs[:-1], *arguments)


@bug("filter_mistakes", "lying_crowds")
def rounds_ignore_beta(xs, h, crowd, epsilon, delta, rng):
    return sift(xs, h, crowd, epsilon, delta, rng, N=math.ceil(math.log(16 / epsilon)) | 1)


@bug("filter_mistakes", "lying_crowds")
def drops_an_instance_on_a_tie(*arguments):
    return sift(*arguments, lead=0)


@bug("filter_mistakes", "cost")
def sorts_all_of_xs(xs, h, crowd, epsilon, delta, rng):
    ascending, y = compare_and_label(xs, crowd, delta, rng)
    return ascending[y != h(ascending)]


@bug("filter_mistakes", "rare_failures")
def inner_delta_is_fixed(xs, h, crowd, epsilon, delta, rng):
    return sift(xs, h, crowd, epsilon, max(delta, 1e-4), rng)


@bug("anti_anti_concentrate")
def coin_ignores_rng(h, eta, rng):
    return lambda xs: np.where(xs * 2654435761 % 2**32 < eta / (2 - eta) * 2**32, -h(xs), h(xs))


@bug("anti_anti_concentrate")
def coin_too_coarse_for_a_small_eta(h, eta, rng):
    return flipping(h, math.ceil(256 * eta / (2 - eta)) / 256, rng)


@bug("filter_mistakes", "rare_failures")
def subsample_sorted_with_a_fixed_error_for_each_pair(*arguments):
    def sort(xs, crowd, delta, rng):
        return parts.sort(xs, crowd, delta, rng, votes_needed(crowd.beta, 1, 0.002))

    def label(*given):
        return [np.array(row, dtype=int) for row in parts.compare_and_label(*given, sort=sort)]

    return sift(*arguments, label=label)


@bug("filter_mistakes", "lying_crowds")
def printed_rounds(xs, h, crowd, epsilon, delta, rng):
    b = math.ceil(8 * math.log(16 / delta) / math.sqrt(epsilon))
    U, y = compare_and_label(xs[:b], crowd, delta / 3, rng)
    N = math.ceil(math.log(1 / epsilon) / crowd.beta**2)
    (x_minus, x_plus), rest = filtering.supports(U, y), xs[b:]
    if x_minus is None or x_plus is None:
        return sift(xs, h, crowd, epsilon, delta, rng)
    predicted, leads = h(rest), np.zeros((2, len(rest)), dtype=int)
    for t in range(1, N + 1):
        over_minus = crowd.compare(rest, x_minus)
        leads += 2 * np.array([over_minus, over_minus * crowd.compare(rest, x_plus)]) - 1
        agrees = np.where(predicted == 1, leads[1] > 0, leads[0] < 0) & (t % 2 == 1)
        rest, predicted, leads = rest[~agrees], predicted[~agrees], leads[:, ~agrees]
    inside = (leads[0] > 0) & (leads[1] < 0)
    S_in, y_in = compare_and_label(rest[inside], crowd, delta / 3, rng)
    return np.concatenate([U[y != h(U)], rest[~inside], S_in[y_in != h(S_in)]])


@bug("anti_anti_concentrate")
def ids_share_a_table_of_coins(h, eta, rng):
    flips = rng.random(2**16) < eta / (2 - eta)
    return lambda xs: np.where(flips[xs % len(flips)], -h(xs), h(xs))


@bug("filter_mistakes", "cost")
def labels_small_sets_one_by_one(xs, h, crowd, epsilon, delta, rng):
    if len(xs) > 64:
        return sift(xs, h, crowd, epsilon, delta, rng)
    votes = parts.hoeffding(crowd.alpha, len(xs), delta)
    return xs[(2 * crowd.label(xs, votes) > votes) != (h(xs) == 1)]


def supports(xs, crowd, epsilon, delta, rng, *, b=None, pick=None, label=parts.compare_and_label):
    """A correct find_supports."""
    b = min(len(xs), math.ceil(b or 8 * math.log(16 / delta) / math.sqrt(epsilon)))
    U, y = label(pick(b) if pick else rng.choice(xs, b, replace=False), crowd, delta / 8, rng)
    negatives = y.count(-1)
    return U[negatives - 1] if negatives else None, U[negatives] if negatives < len(U) else None


@bug("find_supports", "rare_gaps")
def printed_size_of_U(xs, crowd, epsilon, delta, rng):
    b = 4 / math.sqrt(epsilon) * math.log(16 / delta) + (24 / delta) ** 0.001
    return supports(xs, crowd, epsilon, delta, rng, b=b)


@bug("find_supports", "rare_gaps")
def size_of_U_stops_growing(xs, crowd, epsilon, delta, rng):
    b = 8 * math.log(16 / max(delta, 1e-9)) / math.sqrt(epsilon)
    return supports(xs, crowd, epsilon, delta, rng, b=b)


@bug("find_supports", "narrow_interval")
def U_is_the_start_of_xs(xs, *arguments):
    return supports(xs, *arguments, pick=lambda b: xs[:b])


@bug("find_supports", "narrow_interval")
def U_is_every_kth_id(xs, *arguments):
    return supports(xs, *arguments, pick=lambda b: xs[:: max(len(xs) // max(b, 1), 1)])


@bug("find_supports", "right_signs")
def supports_are_swapped(*arguments):
    return supports(*arguments)[::-1]


@bug("find_supports", "right_signs")
def a_support_of_id_0_is_missing(*arguments):
    return [x or None for x in supports(*arguments)]


@bug("find_supports", "right_signs")
def an_end_stands_in_for_a_missing_support(*arguments):
    low, high = supports(*arguments)
    return high if low is None else low, high


@bug("find_supports", "right_signs")
def crashes_when_b_exceeds_S(xs, crowd, epsilon, delta, rng):
    b = math.ceil(8 * math.log(16 / delta) / math.sqrt(epsilon))
    return supports(xs, crowd, epsilon, delta, rng, pick=lambda _: rng.choice(xs, b, replace=False))


@bug("find_supports", "rare_failures")
def U_is_labelled_with_all_of_delta(*arguments):
    def label(U, crowd, delta, rng):
        ascending = parts.sort(U, crowd, delta, rng)
        votes = votes_needed(crowd.alpha, len(U).bit_length(), 8 * delta)
        negatives = parts.find_threshold(ascending, crowd, delta, rng, votes)
        return ascending, parts.signs_after(negatives, len(U))

    return supports(*arguments, label=label)


@bug("find_supports", "cost")
def U_is_all_of_xs(xs, *arguments):
    return supports(xs, *arguments, b=len(xs) + 1)


def loop(xs, h, x_minus, x_plus, crowd, epsilon, rng, *, N=None, lead=1, sides=(-1, 1)):
    """A correct sift_by_supports: a walk against one support, then a majority against both."""
    N = N or math.ceil(math.log(16 / epsilon) / crowd.beta**2) | 1
    support, doubted = {-1: x_minus, 1: x_plus}, []
    for sign in (-1, 1):
        ids = xs[h(xs) == sign]
        ahead = np.zeros(len(ids), dtype=int)
        for _ in range(0 if support[sign] is None else N):
            if len(ids):
                ahead += sign * (2 * crowd.compare(ids, support[sign]) - 1)
                ids, ahead = ids[ahead < lead], ahead[ahead < lead]
        doubted.append(ids)
    ids = np.concatenate(doubted)
    outside = np.zeros(len(ids), dtype=bool)
    for sign in sides:
        if support[sign] is not None:
            outside |= sign * (2 * crowd.compare(ids, support[sign], N) - N) > 0
    return ids[outside], ids[~outside]


@bug("sift_by_supports", "both_lists")
def loop_takes_the_printed_N(xs, h, x_minus, x_plus, crowd, epsilon, rng):
    N = math.ceil(math.log(1 / epsilon) / crowd.beta**2)
    return loop(xs, h, x_minus, x_plus, crowd, epsilon, rng, N=N)


@bug("sift_by_supports", "rare_leaks")
def N_stops_growing_with_epsilon(xs, h, x_minus, x_plus, crowd, epsilon, rng):
    N = votes_needed(crowd.beta, 2, math.sqrt(max(epsilon, 1e-7)) / 4)
    return loop(xs, h, x_minus, x_plus, crowd, epsilon, rng, N=N)


@bug("sift_by_supports", "rare_leaks")
def N_lacks_the_square_of_beta(xs, h, x_minus, x_plus, crowd, epsilon, rng):
    N = math.ceil(math.log(16 / epsilon) / crowd.beta) | 1
    return loop(xs, h, x_minus, x_plus, crowd, epsilon, rng, N=N)


@bug("sift_by_supports", "mistakes_kept")
def a_tie_clears_an_id(*arguments):
    return loop(*arguments, lead=0)


@bug("sift_by_supports", "mistakes_kept")
def liars_get_a_second_try(xs, h, x_minus, x_plus, crowd, epsilon, rng):
    """It loses a fifth more mistakes than it may, and none under a perfect crowd."""
    suspects, inside = loop(xs, h, x_minus, x_plus, crowd, epsilon, rng)
    again = rng.random(len(suspects)) < 0.2
    kept, _ = loop(suspects[again], h, x_minus, x_plus, crowd, epsilon, rng)
    return np.concatenate([suspects[~again], kept]), inside


@bug("sift_by_supports", "both_lists")
def inside_is_judged_by_one_support(*arguments):
    return loop(*arguments, sides=(1,))


@bug("sift_by_supports", "both_lists")
def lists_are_swapped(*arguments):
    return loop(*arguments)[::-1]


@bug("sift_by_supports", "both_lists")
def loop_takes_id_0_for_none(xs, h, x_minus, x_plus, *arguments):
    return loop(xs, h, x_minus or None, x_plus or None, *arguments)


@bug("sift_by_supports", "both_lists")
def crashes_on_a_missing_support(xs, h, x_minus, x_plus, crowd, *arguments):
    crowd.compare(xs, x_plus)
    return loop(xs, h, x_minus, x_plus, crowd, *arguments)


@bug("sift_by_supports", "cost")
def loop_never_exits_early(xs, h, x_minus, x_plus, crowd, epsilon, rng):
    N = math.ceil(math.log(16 / epsilon) / crowd.beta**2) | 1
    below = np.zeros(len(xs), bool) if x_minus is None else 2 * crowd.compare(xs, x_minus, N) < N
    above = np.zeros(len(xs), bool) if x_plus is None else 2 * crowd.compare(xs, x_plus, N) > N
    return xs[np.where(h(xs) == 1, below, above)], xs[~below & ~above]
