"""The end of an exact check that holds a value to its bound over a finite range of cases."""

import math
from collections.abc import Mapping, Sequence

from crowdpac.maths.conclusions import Conclusion, Violation, exact
from crowdpac.maths.exact import Real, at_most, ball
from crowdpac.spec.records import Finding, Plot


def all_within(
    over: str, cases: Mapping[str, tuple[Real, Real]], plots: Sequence[Plot] = ()
) -> Conclusion:
    """Each named case is a value and its positive bound. The slack is the closest ratio."""
    closest, most = "", -math.inf
    for name, (value, bound) in cases.items():
        if not at_most(value, bound):
            expected = f"at most {_rounded(bound)}"
            problem = f"The bound fails at {name}."
            raise Violation(Finding(problem=problem, expected=expected, got=_rounded(value)))
        if (share := float(ball(value) / ball(bound))) > most:
            closest, most = name, share
    return exact(over, len(cases), f"{most:.3g} of the bound, at {closest}", plots)


def _rounded(x: Real) -> str:
    return str(ball(x).str(4, radius=False))
