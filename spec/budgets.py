"""Explicit bounds on what the reference spends. They stand in for the paper's O().

Each tail that a bound relies on is cut at probability TAIL. Like the paper's bounds, those of
Filter and the learners also presume that the steps before went right and that the interval is
narrow (Lemma 22), which fails with probability at most delta. An implementation is allowed
ALLOWANCE times as much.
"""

import math
from dataclasses import dataclass

from crowdpac.spec import formulas
from crowdpac.spec.plan import SampleSize, sizes

ALLOWANCE = 4
TAIL = 1e-12
LOG_TAIL = -math.log(TAIL)


@dataclass(frozen=True)
class Cost:
    labels: float = 0
    comparisons: float = 0
    draws: float = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.labels + other.labels,
            self.comparisons + other.comparisons,
            self.draws + other.draws,
        )


def quicksort_pairs(size: int, log_tail: float = LOG_TAIL) -> float:
    """Pairs that randomised quicksort compares. The tail is checked on a range, not proved."""
    return min(size * (size - 1) / 2, 2 * size * math.log(size) + size * log_tail / 3)


def walk_rounds(walks: float, beta: float, log_tail: float = LOG_TAIL) -> float:
    """T(k): votes until each of k instances has had one more right vote than wrong ones."""
    spread = log_tail + math.sqrt(log_tail**2 + 4 * beta * walks * log_tail)
    return walks / (2 * beta) + spread / (4 * beta**2)


def most_hits(mean: float, log_tail: float = LOG_TAIL) -> float:
    """An upper bound on a sum of independent 0/1 variables, by Bernstein's inequality."""
    return mean + math.sqrt(2 * mean * log_tail) + 2 * log_tail / 3


def compare_and_label(size: int, alpha: float, beta: float, delta: float) -> Cost:
    """Proposition 3. It is also the budget of either half: the sort, and the search."""
    if size == 0:
        return Cost()
    probes = formulas.probes(size)
    labels = probes * formulas.odd(formulas.k2(probes, alpha, delta))
    if size == 1:
        return Cost(labels)
    return Cost(labels, formulas.odd(formulas.k1(size, beta, delta)) * quicksort_pairs(size))


def find_supports(size: int, alpha: float, beta: float, epsilon: float, delta: float) -> Cost:
    """Lemma 21."""
    b = min(size, math.ceil(formulas.b(math.sqrt(epsilon), delta)))
    return compare_and_label(b, alpha, beta, formulas.filter_deltas(delta)[0])


def sift_by_supports(size: int, slow: float, beta: float, epsilon: float) -> Cost:
    """Filter's loop, if at most `slow` instances are mistakes of h or lie between the supports."""
    N, slow = formulas.odd(formulas.rounds(epsilon, beta)), min(slow, size)
    return Cost(comparisons=2 * (N * slow + walk_rounds(size - slow, beta)))


def filter_mistakes(size: int, alpha: float, beta: float, epsilon: float, delta: float) -> Cost:
    """Proposition 14, for `size` draws from D_X."""
    s = math.sqrt(epsilon)
    subsample = find_supports(size, alpha, beta, epsilon, delta)
    rest = size - math.ceil(formulas.b(s, delta))
    if rest <= 0:
        return subsample
    inside = size * s / 4  # Lemma 22
    mistakes = most_hits(size * formulas.h1_error_range(s)[1])
    loop = sift_by_supports(rest, inside + mistakes, beta, epsilon)
    S_in = min(rest, math.ceil(inside + most_hits(rest * _misvoted(epsilon, beta))))
    return subsample + loop + compare_and_label(S_in, alpha, beta, formulas.filter_deltas(delta)[1])


def learn_natural(
    sample_size: SampleSize, alpha: float, beta: float, epsilon: float, delta: float
) -> Cost:
    """Theorem 4."""
    half = formulas.natural_delta(delta)
    size = sample_size(epsilon, half)
    return Cost(draws=size) + compare_and_label(size, alpha, beta, half)


def phases(
    sample_size: SampleSize, alpha: float, beta: float, epsilon: float, delta: float
) -> tuple[Cost, Cost, Cost]:
    """Propositions 12, 15 and 16."""
    s = math.sqrt(epsilon)
    size = sizes(sample_size, beta, epsilon, delta)
    outer, middle = formulas.outer_phase_delta(delta), formulas.middle_phase_delta(delta)
    kept = formulas.h1_error_range(s)[1] + _misvoted(epsilon, beta)
    S_I = min(size.S_2, math.ceil(most_hits(size.S_2 * kept)))
    # The coin alone makes h1 and h2 disagree this often; the lower Chernoff tail does the rest.
    disagreement = formulas.h1_error_range(s)[0]
    hits = size.S_3 + math.sqrt(2 * size.S_3 * LOG_TAIL) + 2 * LOG_TAIL
    return (
        Cost(draws=size.S_1) + compare_and_label(size.S_1, alpha, beta, outer),
        Cost(draws=size.S_2 + size.S_C)
        + filter_mistakes(size.S_2, alpha, beta, epsilon, middle)
        + compare_and_label(S_I + size.S_C, alpha, beta, middle),
        Cost(draws=hits / disagreement + formulas.rejection_batch(size.S_3, s))
        + compare_and_label(size.S_3, alpha, beta, outer),
    )


def learn(sample_size: SampleSize, alpha: float, beta: float, epsilon: float, delta: float) -> Cost:
    """Theorem 7."""
    return sum(phases(sample_size, alpha, beta, epsilon, delta), Cost())


def _misvoted(epsilon: float, beta: float) -> float:
    """Hoeffding's bound on a wrong majority of Filter's N votes."""
    return math.exp(-2 * formulas.rounds(epsilon, beta) * beta**2)
