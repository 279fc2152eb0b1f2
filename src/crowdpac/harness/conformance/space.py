"""A part of a function's legal input, from which the search draws its cases."""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from numpy.random import Generator

from crowdpac.harness.conformance.cases import Case
from crowdpac.spec.legal import LEGAL, Range


class Space:
    """All that is legal for a kind of case, but where a keyword narrows one of its fields.

    A field is given by a Range, by a tuple of such alternatives, or by one value.
    """

    def __init__(self, kind: type[Case], **narrowed: Any) -> None:
        self._make: Callable[..., Case] = kind
        self._fields = LEGAL[kind.function] | kind.choices | narrowed

    def draw(self, rng: Generator) -> Case:
        return self._make(**{name: draw(field, rng) for name, field in self._fields.items()})

    def corners(self, **fixed: Any) -> Iterator[Case]:
        """Every way to put the numbers that are not `fixed` at the ends of their ranges."""
        ends = {
            name: (field.high, field.low)
            for name, field in self._fields.items()
            if isinstance(field, Range) and name not in fixed
        }
        for values in product(*ends.values()):
            yield self._make(**fixed, **dict(zip(ends, values, strict=True)))


def draw(field: Any, rng: Generator) -> Any:
    if isinstance(field, tuple):
        return draw(field[rng.integers(len(field))], rng)
    if not isinstance(field, Range):
        return field
    value = _whole(field, rng) if isinstance(field.low, int) else _real(field, rng)
    return min(max(value, field.low), field.high)


def _whole(span: Range, rng: Generator) -> int:
    """As often of one order of magnitude as of another, and often beside a power of two."""
    exponent = rng.uniform(math.log2(span.low + 1), math.log2(span.high + 2))
    if rng.random() < 0.2:
        return int(2 ** round(exponent) + rng.integers(-1, 2))
    return int(2**exponent) - 1


def _real(span: Range, rng: Generator) -> float:
    """An end, or uniform in x, in ln(x) or in ln(ln(1/x)), so that no scale is passed over."""
    low, high, scale = span.low, span.high, rng.random()
    if scale < 0.15:
        return low if scale < 0.075 else high
    if scale < 0.35:
        value = rng.uniform(low, high)
    elif scale < 0.6:
        value = math.exp(rng.uniform(math.log(low), math.log(high)))
    else:
        least, most = (math.log(-math.log(x)) for x in (high, low))
        value = math.exp(-math.exp(rng.uniform(least, most)))
    return float(f"{value:.2g}")  # a finding is easier to read with round numbers
