"""How many pairs randomised quicksort compares on distinct keys.

A part of n keys costs n - 1 pairs and splits into parts of i and n - 1 - i, with i uniform.
"""

import math
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpz_poly

from crowdpac.maths.exact import Ball, ball, exp

TILT = 4  # any positive value gives a valid bound; this one is good for tails near 1e-12


def orders_by_pairs(size: int) -> list[int]:
    """Entry k: how many of the size! pivot orders compare exactly k pairs."""
    return [int(count) for count in _generating_function(size).coeffs()]


def more_than(pairs: float, size: int) -> Fraction:
    """Pr[more than `pairs` pairs are compared]."""
    return Fraction(sum(orders_by_pairs(size)[math.floor(pairs) + 1 :]), math.factorial(size))


def mean_pairs(size: int) -> Fraction:
    """Keys that are d ranks apart meet if either is the first pivot among d + 1."""
    return sum((Fraction(2 * (size - d), d + 1) for d in range(1, size)), Fraction(0))


def tail_bound(pairs: Ball, size: int) -> Ball:
    """A bound on Pr[at least `pairs` pairs], for sizes at which the whole law is too expensive.

    It is Markov's inequality for exp(TILT pairs/size), whose mean is computed, not estimated.
    """
    return _tilted_mean(size) * exp(-TILT * pairs / size)


@cache
def _generating_function(size: int) -> Any:
    if size < 2:
        return fmpz_poly([1])
    splits = sum(
        math.comb(size - 1, i) * _generating_function(i) * _generating_function(size - 1 - i)
        for i in range(size)
    )
    return splits * fmpz_poly([0] * (size - 1) + [1])


@cache
def _tilted_mean(size: int) -> Ball:
    means = [ball(1)]
    for n in range(1, size + 1):
        half = sum(means[i] * means[n - 1 - i] for i in range(n // 2))
        splits = 2 * half + n % 2 * means[n // 2] ** 2
        means.append(exp(Fraction(TILT * (n - 1), size)) * splits / n)
    return means[size]
