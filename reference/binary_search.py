"""Algorithm 1, lines 3 to 8: the search for the threshold."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.interface import Crowd
from crowdpac.spec.parameters import require_margin, require_probability


def find_threshold(xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator) -> int:
    """Count the negatives among the sorted ids, rightly with probability at least 1 - delta."""
    require_probability(delta=delta)
    require_margin(alpha=crowd.alpha)
    S = np.asarray(xs, dtype=np.int64)
    n = len(S)
    if n == 0:  # E1: k2 is undefined
        return 0
    k2 = formulas.odd(formulas.k2(formulas.probes(n), crowd.alpha, delta))  # line 1; E1

    t_min, t_max = 1, n  # line 3: positions count from 1, as in the paper
    while t_min <= t_max:  # line 4; E1: the printed < leaves one instance unasked
        t = (t_min + t_max) // 2  # line 5
        y = majority_of(crowd.label(S[t - 1], k2), k2)  # line 6
        if y == 1:  # line 7
            t_max = t - 1
        else:
            t_min = t + 1
    return t_min - 1  # E1: the positives start at t_min, not at the last t
