"""Algorithm 1, line 2: randomised quicksort under majority votes."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.interface import Crowd, Ids
from crowdpac.spec.parameters import require_margin, require_probability


def sort(xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator) -> Ids:
    """Return the ids in ascending order, with probability at least 1 - delta.

    Each pass does one level of the recursion: every part is compared with its pivot, all in one
    batch. The pivots leave their parts, so n - 1 passes are enough whatever the crowd answers.
    """
    require_probability(delta=delta)
    require_margin(beta=crowd.beta)
    # After one shuffle, the first instance of any part is a uniformly random pivot.
    S = rng.permutation(np.asarray(xs, dtype=np.int64))
    n = len(S)
    if n < 2:  # E1: k1 is undefined
        return S
    k1 = formulas.odd(formulas.k1(n, crowd.beta, delta))

    pivot = np.zeros(n, dtype=np.int64)  # where the part that holds S[i] starts
    while (asked := pivot != np.arange(n)).any():
        side = np.zeros(n, dtype=np.int64)  # -1 below the pivot, 0 the pivot, +1 above it
        side[asked] = majority_of(crowd.compare(S[asked], S[pivot[asked]], k1), k1)
        part = 3 * pivot + side
        order = np.argsort(part, kind="stable")
        S, part = S[order], part[order]
        pivot = np.searchsorted(part, part)
    return S
