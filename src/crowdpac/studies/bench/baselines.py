"""What the user's targets are drawn beside: blind luck, our two sorts, and the limit."""

import math

from scipy.special import entr

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.studies.runner import Code

LIMIT = "information limit"

BASELINES: dict[str, dict[str, Code]] = {
    "shuffle": {
        "sort": lambda xs, _crowd, _delta, rng: rng.permutation(xs),
        "find_threshold": lambda xs, _crowd, _delta, rng: int(rng.integers(len(xs) + 1)),
    },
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
