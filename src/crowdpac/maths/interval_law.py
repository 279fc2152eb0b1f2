"""The exact law of how many instances of S lie strictly between Filter's two supports."""

import math
from fractions import Fraction


def misses(count: int, size: int, b: int) -> Fraction:
    """The chance that a uniform subset U of b instances avoids `count` given ones."""
    return Fraction(math.comb(max(size - count, 0), b), math.comb(size, b))


def at_least_inside(count: int, size: int, negatives: int, b: int) -> Fraction:
    """Pr[`count` or more lie inside], for b >= 1. A missing support lies beyond all of S.

    That happens if U avoids some run of `count` neighbours that touches the threshold. Sort the
    cases by the lowest such run: for all but one, the instance just below the run must be in U.
    """
    if count > size:
        return Fraction(0)
    later_runs = min(negatives, count) - max(0, count - (size - negatives))
    avoided = misses(count, size, b)
    return avoided + later_runs * (avoided - misses(count + 1, size, b))
