"""What the user's targets are drawn beside: blind luck, our two sorts, and the limit."""

import math

from numpy.random import Generator
from scipy.special import entr

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.spec.interface import Crowd, Ids
from crowdpac.studies.runner import Code

LIMIT = "information limit"


def _shuffle(xs: Ids, _crowd: Crowd, _delta: float, rng: Generator) -> Ids:
    return rng.permutation(xs)


def _guess(xs: Ids, _crowd: Crowd, _delta: float, rng: Generator) -> int:
    return int(rng.integers(len(xs) + 1))


BASELINES: dict[str, dict[str, Code]] = {
    "shuffle": {"sort": _shuffle, "find_threshold": _guess},
    "reference": {"sort": reference.sort, "find_threshold": reference.find_threshold},
    "frugal": {"sort": frugal.sort, "find_threshold": frugal.find_threshold},
}


def sorting_limit(n: int, accuracy: float) -> float:
    """Gu and Xu's (1/I + 1/D) n log2 n: the votes that an exact order takes, as n grows."""
    p = 1 - accuracy
    D = (1 - 2 * p) * math.log2((1 - p) / p) if p else math.inf
    return (1 / _capacity(p) + 1 / D) * n * math.log2(n)


def searching_limit(n: int, accuracy: float) -> float:
    """The votes that carry enough bits to tell one of n + 1 thresholds."""
    return math.log2(n + 1) / _capacity(1 - accuracy)


def _capacity(p: float) -> float:
    """I = 1 - H2(p): the bits that one vote carries at most, if it errs with probability p."""
    return 1 - float(entr(p) + entr(1 - p)) / math.log(2)
