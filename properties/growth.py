"""What a finite range can say about O() and o(), for the budgets that stand in for them.

A ratio counts as bounded if it has stopped rising by the end of the range, while the same ratio
times one more logarithm has not. A stray factor smaller than that, such as ln ln, can go unseen.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from crowdpac.maths.conclusions import Conclusion, Undecided
from crowdpac.spec import budgets, formulas
from crowdpac.spec.plan import SampleSize

Curve = Callable[[float], float]

ALPHA, BETA, DELTA, D = 0.2, 0.3, 0.05, 5
EPSILONS = tuple(10.0**-k for k in range(2, 29))
FIXED = f"alpha = {ALPHA}, beta = {BETA}, delta = {DELTA}"
AS_EPSILON_FALLS = f"epsilon from {EPSILONS[0]} to {EPSILONS[-1]}, with d = {D}, {FIXED}"
ROUNDING = 1.1  # one more probe of a binary search can raise a ratio by nearly this factor
VANISHED = 1e-6  # of its first value, what a vanishing ratio must get under
LABELS = "the ratio of the labels to their order"
COMPARISONS = "the ratio of the comparisons to their order"


def sample_size(d: float = D) -> SampleSize:
    return lambda epsilon, delta: math.ceil(formulas.m(epsilon, delta, d))


def label_shape(n: float) -> float:
    """The paper's bound on the labels for n instances."""
    return math.log(n) * math.log(math.log(n)) / ALPHA**2


def sorting_shape(n: float) -> float:
    """The paper's bound on the comparisons that sort n instances."""
    return n * math.log(n) ** 2 / BETA**2


def growth(
    bounded: Mapping[str, Curve] | None = None,
    vanishing: Mapping[str, Curve] | None = None,
    along: Sequence[float] = EPSILONS,
    over: str = AS_EPSILON_FALLS,
) -> Conclusion:
    """The end of a check that some ratios stay bounded, and others fall steadily towards 0."""
    found = []
    for name, curve in (bounded or {}).items():
        values = [curve(x) for x in along]
        assert not _still_rising(values), f"{name} is still rising, at {values[-1]:.4g}"
        spoilt = [value * abs(math.log(x)) for value, x in zip(values, along, strict=True)]
        if not _still_rising(spoilt):
            raise Undecided(f"The range is too short to see a stray logarithm in {name}.")
        found.append(f"{name} peaks at {max(values):,.1f} and ends at {values[-1]:,.1f}")
    for name, curve in (vanishing or {}).items():
        values = [curve(x) for x in along]
        course = f"{name} goes from {values[0]:.3g} to {values[-1]:.3g}"
        assert all(a > b > 0 for a, b in pairwise(values)), f"{course}, but not steadily down"
        assert values[-1] < VANISHED * values[0], f"{course} only"
        found.append(course)
    summary = (
        f"For {over}: {'; '.join(found)}. An O() allows any constant factor, so what counts is "
        "that nothing is still rising at the end. These are budgets in floating point, and finite "
        "sizes cannot prove a limit."
    )
    return Conclusion("exact", summary, {"range": over, "cases": len(found) * len(along)})


def phase_growth(phase: int, comparisons: Curve = lambda _epsilon: 0) -> Conclusion:
    """A phase may spend what sorting n(sqrt(epsilon)) instances takes, and `comparisons` more."""

    def cost(epsilon: float) -> budgets.Cost:
        return budgets.phases(sample_size(), ALPHA, BETA, epsilon, DELTA)[phase - 1]

    def n(epsilon: float) -> float:
        return float(formulas.n(math.sqrt(epsilon), DELTA, D))

    return growth(
        bounded={
            LABELS: lambda eps: cost(eps).labels / label_shape(n(eps)),
            COMPARISONS: lambda eps: (
                cost(eps).comparisons / (sorting_shape(n(eps)) + comparisons(eps))
            ),
        }
    )


def _still_rising(values: Sequence[float]) -> bool:
    """Compares the last two quarters as wholes, since rounding makes single values jump."""
    quarter = len(values) // 4
    return max(values[-quarter:]) > ROUNDING * max(values[-2 * quarter : -quarter])
