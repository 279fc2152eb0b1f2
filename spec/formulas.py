"""Every formula of the repaired paper, written once. s stands for sqrt(epsilon).

The reference calls these with floats, and the proofs read their source. The exact checks call them
with fractions or Arb balls, passing the matching `ln` or `sqrt`. So the formulas use integer
constants where they can, and leave the rounding to their callers.
"""

import math
from collections.abc import Callable
from typing import Any

Number = Any  # a float, a Fraction or an Arb ball
Function = Callable[[Number], Number]

K = 2  # the constant in m, for every task of ours


def odd(x: float) -> int:
    """Round up to an odd integer, so that a vote cannot tie."""
    return math.ceil(x) | 1


# Sample sizes


def m(epsilon: Number, delta: Number, d: Number, ln: Function = math.log) -> Number:
    """Right labels that the standard learner needs (Assumption 1)."""
    return K * (d * ln(1 / epsilon) + ln(1 / delta)) / epsilon


def quicksort_floor(delta: Number) -> Number:
    """The least |S| that Proposition 3 asks for. Correctness does not need it (E13)."""
    return (3 / delta) ** 0.001


def n(epsilon: Number, delta: Number, d: Number, ln: Function = math.log) -> Number:
    """The paper's n, with the ln(1/delta) that makes it at least m (E2)."""
    return m(epsilon, delta, d, ln) + K * quicksort_floor(delta) / epsilon


# Algorithm 1, Compare-and-Label


def k1(size: Number, beta: Number, delta: Number, ln: Function = math.log) -> Number:
    """Votes for each comparison when size >= 2 instances are sorted."""
    return ln(3006 * size * ln(size) / delta) / (2 * beta * beta)


def probes(size: int) -> int:
    """ceil(log2(size + 1)): the most instances that the binary search labels (E1)."""
    return size.bit_length()


def k2(probes: Number, alpha: Number, delta: Number, ln: Function = math.log) -> Number:
    """Votes for each label of a binary search that makes at most `probes` >= 1 probes."""
    return ln(3 * probes / delta) / (2 * alpha * alpha)


# Algorithm 3, Anti-Anti-Concentrate


def bias(eta: Number) -> Number:
    """The coin's lambda: the root of (1 - lambda)(1 - eta/2) = eta/2."""
    return 1 - eta / (2 - eta)


def blurred_error_range(eta: Number) -> tuple[Number, Number]:
    """Where Algorithm 3 puts an error of at most eta (Lemma 20, E3)."""
    return eta / 2, 3 * eta / 2


# Algorithm 4, Filter


def interval_sample(eta: Number, delta: Number, ln: Function = math.log) -> Number:
    """A size of U that leaves under an eta fraction between the supports (Lemma 22, E4)."""
    return 2 * ln(16 / delta) / eta


def b(s: Number, delta: Number, ln: Function = math.log) -> Number:
    """The size of U in line 1."""
    return interval_sample(s / 4, delta, ln) + quicksort_floor(delta / 8)


def rounds(epsilon: Number, beta: Number, ln: Function = math.log) -> Number:
    """N, the most votes on one instance and one support (E5)."""
    return ln(16 / epsilon) / (beta * beta)


def keep_rate(beta: Number) -> Number:
    """c: the least probability that Filter keeps a mistake of h (Lemma 13)."""
    return 4 * beta / (1 + 2 * beta)


def leak_rate(s: Number) -> Number:
    """The greatest probability that Filter keeps an instance that h gets right (Lemma 13)."""
    return s / 4


def filter_deltas(delta: Number) -> tuple[Number, Number]:
    """What Filter passes to Compare-and-Label, for U (E12) and for S_in."""
    return delta / 8, delta / 3


def return_rates(s: Number, beta: Number) -> tuple[Number, Number]:
    """Between these lies the probability that Filter returns one draw from D_X."""
    least_error, most_error = h1_error_range(s)
    return keep_rate(beta) * least_error, most_error + leak_rate(s)


def filtered_range(size: Number, s: Number, beta: Number) -> tuple[Number, Number]:
    """Where |S_I| lies, with probability at least 1 - delta/4, if |S| = size is large enough."""
    low, high = return_rates(s, beta)
    return size * low / 2, 2 * size * high


def least_filter_input(s: Number, beta: Number, delta: Number, ln: Function = math.log) -> Number:
    """The least |S| for which `filtered_range` is claimed (Corollary 24)."""
    return 8 * ln(16 / delta) / return_rates(s, beta)[0]


# The natural approach, and Algorithm 2


def natural_delta(delta: Number) -> Number:
    """For the labelling, and again for the learner (E2)."""
    return delta / 2


def outer_phase_delta(delta: Number) -> Number:
    """For each of the two steps of Phase 1, and of Phase 3."""
    return delta / 6


def middle_phase_delta(delta: Number) -> Number:
    """For each of the four steps of Phase 2: Filter, labelling, the lists' lengths, learning."""
    return delta / 12


def weak_error(s: Number) -> Number:
    """The p of Theorem 6: what each of h1, h2 and h3 must reach on its own distribution."""
    return s / 2


def first_error(s: Number) -> Number:
    """The eta at which all of Phase 1 runs (E3)."""
    return s / 3


def h1_error_range(s: Number) -> tuple[Number, Number]:
    """What Phase 1 promises and Filter requires (Proposition 12)."""
    return s / 6, s / 2


def second_error(s: Number, beta: Number) -> Number:
    """eps2, to which h2 is learnt: W comes from some D' >= c D_2, not from D_2 (E11)."""
    return keep_rate(beta) * weak_error(s)


def list_length(
    size: Number, delta: Number, ln: Function = math.log, sqrt: Function = math.sqrt
) -> Number:
    """G: a mean length of W_I and W_C at which `size` fair coins rarely use one up (E11)."""
    L = ln(24 / delta)
    return size / 2 + sqrt(3 * size * L / 2) + 2 * L


def mistake_draws(G: Number, s: Number, beta: Number) -> Number:
    """Draws outside U among which Filter keeps G mistakes of h1 on average (E11)."""
    return G / (keep_rate(beta) * h1_error_range(s)[0])


def correct_draws(G: Number, s: Number) -> Number:
    """|S_C|: draws among which h1 gets G right on average (E11)."""
    return G / (1 - h1_error_range(s)[1])


def rejection_batch(size: int, s: float) -> int:
    """How many instances Phase 3 draws at a time while it collects `size` disagreements."""
    return math.ceil(size / s)


def boosted_error(p: Number) -> Number:
    """The error of the majority of three classifiers of error p (Theorem 6)."""
    return 3 * p * p - 2 * p * p * p


def reliable_margin(margin: Number, noise: Number) -> Number:
    """The margin when a 1/2 + margin share of workers each err at most at rate `noise`."""
    return ((1 - noise) * (1 + 2 * margin) - 1) / 2


def chernoff_exponents(a: Number, eta: Number, size: Number) -> tuple[Number, Number]:
    """The logarithms of the bounds on the upper and on the lower tail (Lemma 32)."""
    return -a * a * eta * size / 3, -a * a * eta * size / 2
