"""Algorithm 1, Compare-and-Label."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.binary_search import find_threshold
from crowdpac.reference.quicksort import sort
from crowdpac.spec.interface import Crowd, Ids, Signs, signs
from crowdpac.spec.parameters import require_margin


def compare_and_label(
    xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator
) -> tuple[Ids, Signs]:
    """Return the ids in ascending order and their signs, with probability at least 1 - delta.

    Both halves get the whole delta, because k1 and k2 each spend at most a third of it.
    """
    require_margin(alpha=crowd.alpha)  # before the sort has been paid for
    S_hat = sort(xs, crowd, delta, rng)  # line 2
    negatives = find_threshold(S_hat, crowd, delta, rng)  # lines 3 to 8
    return S_hat, signs(np.arange(len(S_hat)) >= negatives)  # line 9


def labels_as_drawn(xs: ArrayLike, crowd: Crowd, delta: float, rng: Generator) -> Signs:
    """The signs that Algorithm 1 gives, in the order of xs.

    Assumption 1 is about a sequence of independent draws, and a sorted one is not that.
    """
    S_hat, y = compare_and_label(xs, crowd, delta, rng)
    return signs(np.isin(xs, S_hat[y == 1]))
