"""Algorithm 3, Anti-Anti-Concentrate."""

import numpy as np
from numpy.random import Generator

from crowdpac.spec import formulas
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs, signs
from crowdpac.spec.parameters import require_margin


def anti_anti_concentrate(h: Classifier, eta: float, rng: Generator) -> Classifier:
    """Turn h, of error at most eta, into a classifier of error in [eta/2, 3 eta/2] (E3)."""
    require_margin(eta=eta)
    bias = formulas.bias(eta)  # line 1
    key = int(rng.integers(2**63))

    def blurred(xs: Ids) -> Signs:  # line 2
        heads = _toss(xs, key) < bias
        return signs((np.asarray(h(xs)) == 1) == heads)

    return blurred


def _toss(xs: Ids, key: int) -> Floats:
    """A uniform number in [0, 1) for each id, the same on every call (E9).

    A keyed hash, with the constants of SplitMix64, saves storing a toss for millions of draws.
    """
    z = np.array(xs, dtype=np.uint64, ndmin=1) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(key)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        z = (z ^ (z >> np.uint64(shift))) * np.uint64(multiplier)
    return ((z >> np.uint64(11)) / 2**53).reshape(np.shape(xs))
