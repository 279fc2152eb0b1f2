"""Algorithm 1, line 2: randomised quicksort under majority votes."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.interface import Crowd, Ids
from crowdpac.spec.parameters import require_margin, require_probability

Part = list[int]  # ids whose order is still open; the first is the pivot


def sort(xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator) -> Ids:
    """Return the ids in ascending order, with probability at least 1 - delta.

    It ends whatever the crowd answers, because each split takes the pivot out of its part.
    """
    require_probability(delta=delta)
    require_margin(beta=crowd.beta)
    # After one shuffle, the first instance of any part is a uniformly random pivot.
    S = rng.permutation(np.asarray(xs, dtype=np.int64))
    if len(S) < 2:  # E1: k1 is undefined
        return S
    k1 = formulas.odd(formulas.k1(len(S), crowd.beta, delta))  # line 1

    parts = [S.tolist()]
    while len(parts) < len(S):  # line 2
        parts = split(parts, crowd, k1)
    return np.array([x for (x,) in parts], dtype=np.int64)


def split(parts: list[Part], crowd: Crowd, k1: int) -> list[Part]:
    """Split every part at its pivot. All pairs go in one batch, so the crowd works at once."""
    open_parts = [part for part in parts if len(part) > 1]
    xs = [x for part in open_parts for x in part[1:]]
    pivots = [part[0] for part in open_parts for _ in part[1:]]
    ayes = crowd.compare(np.array(xs), np.array(pivots), k1)
    answers = iter(majority_of(ayes, k1).tolist())

    smaller_parts = []
    for part in parts:
        if len(part) == 1:
            smaller_parts.append(part)
            continue
        below: Part = []
        above: Part = []
        for x in part[1:]:
            (above if next(answers) == 1 else below).append(x)
        smaller_parts += [below, part[:1], above]
    return [part for part in smaller_parts if part]
