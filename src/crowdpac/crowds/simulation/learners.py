"""Consistent learners, from points and signs to a rule. None raises, whatever the data."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from crowdpac.crowds.simulation.draws import Points
from crowdpac.spec.interface import Floats, Signs

Rule = Callable[[Points], NDArray[np.bool_]]  # which of these points are positive
Learner = Callable[[Points, Signs], Rule]

WORKING_SET = 200


def fit_threshold(points: Floats, ys: Signs) -> Rule:
    """Positive from the lowest positive example on."""
    low = points[ys == 1, 0].min(initial=np.inf)
    return lambda x: x[..., 0] >= low


def fit_interval(points: Floats, ys: Signs) -> Rule:
    """The narrowest interval that holds every positive example."""
    positives = points[ys == 1, 0]
    low, high = positives.min(initial=np.inf), positives.max(initial=-np.inf)
    return lambda x: (low <= x[..., 0]) & (x[..., 0] <= high)


def fit_halfspace(points: Floats, ys: Signs) -> Rule:
    """A hyperplane through the origin that gets every example right, if there is one.

    The linear program sees a working set only, to which the worst mistakes are added until none
    is left. So a million examples cost a few small programs.
    """
    rows = points * ys[:, None]
    working = np.arange(len(rows)) < WORKING_SET
    while True:
        normal = _widest_separator(rows[working])
        margins = rows @ normal
        missed = np.flatnonzero(margins <= 0)
        if len(missed) == 0 or working[missed].any():  # done, or no hyperplane fits
            return lambda x: x @ normal > 0
        working[missed[np.argsort(margins[missed])[:WORKING_SET]]] = True


def _widest_separator(rows: Floats) -> Floats:
    """Maximise t <= 1 under rows @ w >= t and |w_i| <= 1. As w = 0 is feasible, it has a result."""
    from scipy.optimize import linprog  # slow to import, and only halfspaces need it

    count, d = rows.shape
    solution = linprog(
        c=[0] * d + [-1],
        A_ub=np.column_stack([-rows, np.ones(count)]),
        b_ub=np.zeros(count),
        bounds=(-1, 1),
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    return np.zeros(d) if solution.x is None else np.asarray(solution.x[:d])
