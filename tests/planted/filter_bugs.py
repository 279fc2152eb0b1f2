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
