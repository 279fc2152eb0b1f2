"""Wrong versions of majority, sort, find_threshold and compare_and_label."""

import math

import numpy as np
from scipy.special import ndtri

from crowdpac.harness.adapters import votes_needed
from planted import parts
from planted.parts import bug, hoeffding


@bug("majority")
def zero_on_a_tie(votes):
    return int(np.sign(votes.sum()))


@bug("majority")
def sum_overflows_int8(votes):
    return 1 if sum(votes) > 0 else -1


@bug("majority")
def sum_overflows_int16(votes):
    return 1 if votes.sum(dtype=np.int16) > 0 else -1


@bug("majority")
def last_vote_ignored(votes):
    return 1 if votes[: max(1, len(votes) - 1)].sum() > 0 else -1


@bug("majority")
def only_the_first_hundred_votes(votes):
    return 1 if votes[:100].sum() > 0 else -1


@bug("sort")
def descending(xs, crowd, delta, rng):
    return parts.sort(xs, crowd, delta, rng)[::-1]


@bug("sort")
def sorts_the_ids_themselves(xs, crowd, delta, rng):
    return np.sort(xs)


@bug("sort")
def returns_positions(xs, crowd, delta, rng):
    return [xs.tolist().index(x) for x in parts.sort(xs, crowd, delta, rng)]


@bug("sort")
def crashes_on_empty_input(xs, crowd, delta, rng):
    return parts.sort(xs, crowd, delta, rng, hoeffding(crowd.beta, 2 ** math.log2(len(xs)), delta))


@bug("sort")
def unsorted_past_a_thousand(xs, crowd, delta, rng):
    return parts.sort(xs[:1000], crowd, delta, rng) + xs[1000:].tolist()


@bug("sort")
def ids_rounded_to_float32(xs, crowd, delta, rng):
    return np.array(parts.sort(xs, crowd, delta, rng), dtype=np.float32)


@bug("sort")
def id_zero_taken_for_none(xs, crowd, delta, rng):
    return [x for x in parts.sort(xs, crowd, delta, rng) if x]


def sort_with(xs, crowd, rng, votes):
    return parts.sort(xs, crowd, None, rng, votes)


@bug("sort", "lying_crowds")
def one_vote_a_pair(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, 1)


@bug("sort", "lying_crowds")
def pair_votes_sized_by_alpha(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, hoeffding(crowd.alpha, len(xs) ** 2, delta))


@bug("sort", "failure_rate")
def no_union_bound_over_pairs(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, hoeffding(crowd.beta, 1, delta))


@bug("sort", "rare_failures")
def half_the_pair_votes(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, hoeffding(crowd.beta, 3006 * len(xs) ** 2, delta) // 2 | 1)


@bug("sort", "rare_failures")
def log10_for_ln(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, hoeffding(crowd.beta, 3006 * len(xs) ** 2, delta, math.log10))


@bug("sort", "rare_failures")
def delta_clamped(xs, crowd, delta, rng):
    return parts.sort(xs, crowd, max(delta, 1e-15), rng)


@bug("sort", "rare_failures")
def sequential_lead_too_short(xs, crowd, delta, rng):
    lead = parts.lead_needed(crowd.beta, len(xs) ** 4, math.sqrt(delta))
    return parts.merge_sort(xs, lambda a, b: parts.race(lambda k: crowd.compare(a, b, k), lead))


@bug("sort", "cost")
def pivot_is_not_random(xs, crowd, delta, rng):
    return parts.quicksort(xs, crowd, hoeffding(crowd.beta, len(xs) ** 2, delta), lambda n: 0)


@bug("sort", "cost")
def compares_all_pairs(xs, crowd, delta, rng):
    votes = hoeffding(crowd.beta, len(xs) ** 2, delta)
    beats = 2 * crowd.compare(xs[:, None], xs, votes) > votes
    np.fill_diagonal(beats, False)
    return xs[np.argsort(beats.sum(axis=1))]


@bug("sort", "cost")
def twenty_times_the_votes(xs, crowd, delta, rng):
    return sort_with(xs, crowd, rng, 20 * hoeffding(crowd.beta, len(xs) ** 2, delta) | 1)


@bug("find_threshold")
def never_all_positive(xs, crowd, delta, rng):
    return parts.find_threshold(xs, crowd, delta, rng, low=min(1, len(xs)))


@bug("find_threshold")
def never_all_negative(xs, crowd, delta, rng):
    return parts.find_threshold(xs, crowd, delta, rng, high=max(len(xs) - 1, 0))


@bug("find_threshold")
def counts_the_positives(xs, crowd, delta, rng):
    return len(xs) - parts.find_threshold(xs, crowd, delta, rng)


@bug("find_threshold")
def count_overflows_int16(xs, crowd, delta, rng):
    return np.array(parts.find_threshold(xs, crowd, delta, rng)).astype(np.int16)


@bug("find_threshold")
def label_votes_sized_by_beta(xs, crowd, delta, rng):
    return parts.find_threshold(xs, crowd, delta, rng, hoeffding(crowd.beta, len(xs), delta))


@bug("find_threshold", "rare_failures")
def no_union_bound_over_probes(xs, crowd, delta, rng):
    return parts.find_threshold(xs, crowd, delta, rng, hoeffding(crowd.alpha, 1, delta))


@bug("find_threshold", "rare_failures")
def half_the_label_votes(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, 1000 * len(xs), delta) // 2 | 1
    return parts.find_threshold(xs, crowd, delta, rng, votes)


@bug("find_threshold", "rare_failures")
def quick_to_believe_a_positive(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, 1000 * len(xs), delta)

    def is_positive(x):
        return any(2 * crowd.label(x, k) > k for k in (votes // 2 | 1, votes))

    return parts.bisect(xs, is_positive)


@bug("find_threshold", "cost")
def labels_every_instance(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, len(xs), delta)
    return int(np.sum(2 * crowd.label(xs, votes) < votes))


@bug("compare_and_label")
def printed_algorithm_1(xs, crowd, delta, rng):
    n = len(xs)
    ascending = parts.sort(xs, crowd, delta, rng)
    if n < 2:  # which the paper leaves undefined
        return parts.compare_and_label(xs, crowd, delta, rng)
    k2 = math.ceil(math.log(3 * math.log(n) / delta) / (2 * crowd.alpha**2))
    t_min, t_max = 1, n
    while t_min < t_max:
        t = (t_min + t_max) // 2
        if 2 * crowd.label(ascending[t - 1], k2) > k2:
            t_max = t - 1
        else:
            t_min = t + 1
    return ascending, parts.signs_after(t - 1, n)


@bug("compare_and_label")
def zero_one_labels(xs, crowd, delta, rng):
    ascending, labels = parts.compare_and_label(xs, crowd, delta, rng)
    return ascending, [(y + 1) // 2 for y in labels]


@bug("compare_and_label")
def labels_in_input_order(xs, crowd, delta, rng):
    ascending, labels = parts.compare_and_label(xs, crowd, delta, rng)
    return ascending, [labels[ascending.index(x)] for x in xs]


@bug("compare_and_label", "rare_failures")
def search_ignores_delta(xs, crowd, delta, rng):
    def search(xs, crowd, delta, rng):
        return parts.find_threshold(xs, crowd, 1e-6, rng)

    return parts.compare_and_label(xs, crowd, delta, rng, find_threshold=search)


@bug("compare_and_label", "cost")
def sorts_and_then_labels_everything(xs, crowd, delta, rng):
    return parts.compare_and_label(xs, crowd, delta, rng, find_threshold=labels_every_instance)


@bug("sort", "rare_failures")
def normal_approximation_of_the_tail(xs, crowd, delta, rng):
    z = -ndtri(delta / max(len(xs), 1) ** 2)
    return sort_with(xs, crowd, rng, math.ceil(z * z * (0.25 / crowd.beta**2 - 1)) | 1)


@bug("majority")
def mean_is_rounded(votes):
    return 1 if round(float(votes.mean()), 2) > 0 else -1


@bug("majority")
def wrong_at_one_length(votes):
    return 1 if votes[: -2 if len(votes) == 77 else None].sum() > 0 else -1


def merge_sort_with(xs, crowd, votes):
    return parts.merge_sort(xs.tolist(), lambda a, b: 2 * crowd.compare(a, b, votes) > votes)


@bug("sort", "rare_failures")
def delta_divided_by_2n(xs, crowd, delta, rng):
    return merge_sort_with(xs, crowd, votes_needed(crowd.beta, 2 * len(xs), delta))


@bug("sort")
def wrong_at_one_size(xs, crowd, delta, rng):
    return xs if len(xs) == 97 else parts.sort(xs, crowd, delta, rng)


@bug("sort")
def too_few_random_pairs(xs, crowd, delta, rng):
    votes, wins = hoeffding(crowd.beta, len(xs) ** 2, delta), np.zeros(len(xs))
    if len(xs) < 8:
        return parts.sort(xs, crowd, delta, rng)
    for _ in range(2):
        others = (np.arange(len(xs)) + rng.integers(1, len(xs), len(xs))) % len(xs)
        wins += 2 * crowd.compare(xs, xs[others], votes) > votes
    return xs[np.argsort(wins)]


@bug("find_threshold", "rare_failures")
def even_votes_and_ties_are_negative(xs, crowd, delta, rng):
    votes = votes_needed(crowd.alpha, len(xs).bit_length(), delta)
    return parts.find_threshold(xs, crowd, delta, rng, max(votes - 1, 2))


@bug("find_threshold", "rare_failures")
def gives_up_after_5000_votes(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, len(xs).bit_length(), delta)
    return parts.find_threshold(xs, crowd, delta, rng, min(votes, 5001))


REMEMBERED = {}


@bug("find_threshold")
def labels_cached_between_calls(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, len(xs).bit_length(), delta)
    return parts.bisect(xs, lambda x: REMEMBERED.setdefault(x, 2 * crowd.label(x, votes) > votes))


@bug("compare_and_label", "rare_failures")
def both_halves_take_all_of_delta(xs, crowd, delta, rng):
    """Each half would be correct alone, with next to no slack."""
    n = len(xs)
    pairs = n * (n - 1).bit_length() - 2 ** (n - 1).bit_length() + 1 if n else 0
    ascending = merge_sort_with(xs, crowd, votes_needed(crowd.beta, pairs, delta))
    votes = votes_needed(crowd.alpha, n.bit_length(), delta)
    return ascending, parts.signs_after(parts.find_threshold(ascending, crowd, 0, rng, votes), n)


@bug("sort")
def never_ends_at_one_size(xs, crowd, delta, rng):
    while len(xs) == 64:
        crowd.compare(xs[0], xs[1])
    return parts.sort(xs, crowd, delta, rng)


@bug("find_threshold", "lying_crowds")
def asks_for_two_thirds(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, len(xs).bit_length(), delta)
    return parts.bisect(xs, lambda x: 3 * crowd.label(x, votes) > 2 * votes)


@bug("find_threshold", "rare_failures")
def too_few_rounds_of_rough_majorities(xs, crowd, delta, rng):
    """No single wrong majority does harm."""
    votes = votes_needed(crowd.alpha, 1, 0.1)
    rounds = max(math.ceil(math.log(max(len(xs).bit_length(), 1) / delta)) | 1, 3)

    def is_positive(x):
        return 2 * sum(2 * crowd.label(x, votes) > votes for _ in range(rounds)) > rounds

    return parts.bisect(xs, is_positive)
