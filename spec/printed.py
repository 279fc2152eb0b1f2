"""The formulas and algorithms that the paper gets wrong, as it prints them.

Only the evidence about the paper uses these. The repaired versions are in `formulas` and in
the reference.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from crowdpac.spec import formulas
from crowdpac.spec.formulas import Function, Number

Tag = tuple[int, int]  # one worker on x against x- and against x+; +1 means "x is greater"
Fate = Literal["dropped", "S_in", "S_I"]


def n(epsilon: Number, delta: Number, d: Number, ln: Function = math.log) -> Number:
    """The sample size of the comparing algorithms, which lacks ln(1/delta) (E2)."""
    return formulas.K * (d * ln(1 / epsilon) + formulas.quicksort_floor(delta)) / epsilon


def c1(c: Number) -> Number:
    """The lower constant of Lemma 20. Its other term, 1/2, is never the smaller one."""
    return (1 - c) / (2 - c)


def c2(c: Fraction) -> Fraction:
    """The upper constant of Lemma 20 (E3)."""
    return max(Fraction(1), c + Fraction(1, 2))


def first_error(s: Number) -> Number:
    """The eta at which Phase 1 runs (E3)."""
    return s / 2


def second_error(s: Number) -> Number:
    """The error to which h2 is learnt (E11)."""
    return s / 2


def search(signs: Sequence[int]) -> int:
    """Algorithm 1, lines 3 to 9, on right labels: how many instances it calls negative (E1).

    The paper does not say how t is rounded; here it is rounded down.
    """
    t_min, t_max, t = 1, len(signs), None
    while t_min < t_max:
        t = (t_min + t_max) // 2
        if signs[t - 1] == 1:
            t_max = t - 1
        else:
            t_min = t + 1
    if t is None:
        raise ValueError("line 9 reads t, which was never set")
    return t - 1


def interval_sample(eta: Number, delta: Number, ln: Function = math.log) -> Number:
    """The size of U in Lemma 22 (E4)."""
    return ln(16 / delta) / eta


def b(s: Number, delta: Number, ln: Function = math.log) -> Number:
    """Filter's line 1 (E4)."""
    return interval_sample(s / 4, delta, ln) + formulas.quicksort_floor(delta / 8)


def rounds(epsilon: Number, beta: Number, ln: Function = math.log) -> Number:
    """The N of Filter's line 4 (E5)."""
    return ln(1 / epsilon) / (beta * beta)


def filter_deltas(delta: Number) -> tuple[Number, Number]:
    """What Filter's lines 3 and 15 pass to Compare-and-Label (E12)."""
    return delta / 3, delta / 3


def ask(worker: Tag) -> tuple[Tag, int]:
    """Filter's line 8: the tag that it records, and the queries that this takes."""
    return ((-1, -1), 1) if worker[0] == -1 else (worker, 2)


def exit_round(tags: Sequence[Tag], predicted: int) -> int | None:
    """Filter's lines 9 and 10: the first odd t at which the tags agree with h, if any."""
    watched = [tag[0 if predicted == -1 else 1] for tag in tags]
    return next((t for t in range(1, len(tags) + 1, 2) if sum(watched[:t]) * predicted > 0), None)


def fate(workers: Sequence[Tag], predicted: int, tie_is_inside: bool) -> Fate:
    """Filter's lines 6 to 13 for one instance, given what each of its N workers would say.

    The paper gives no rule for a tie, and none for line 12 after an exit, which is skipped (E5).
    """
    tags = [ask(worker)[0] for worker in workers]
    if exit_round(tags, predicted) is not None:
        return "dropped"
    lead = min(sum(tag[0] for tag in tags), -sum(tag[1] for tag in tags))
    return "S_in" if lead > 0 or (lead == 0 and tie_is_inside) else "S_I"


def quicksort_pairs(size: Number, c: Number, ln: Function = math.log) -> Number:
    """Lemma 30's bound, which fails with probability at most size^-c."""
    return (c + 2) * size * ln(size) / (ln(8) - ln(7))


def ruin(p: Number, i: int, N: int) -> Number:
    """Lemma 31: ruin with i dollars against N, each bet being won with probability p (E13)."""
    odds = p / (1 - p)
    return (1 - odds**N) / (1 - odds ** (N + i))
