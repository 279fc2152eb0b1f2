"""Formulas as the paper prints them, where they are wrong. Only the witnesses call these."""

import math
from fractions import Fraction

from crowdpac.spec import formulas
from crowdpac.spec.formulas import Function, Number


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
