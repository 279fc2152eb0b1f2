"""Does being shown first win votes? An exact test that needs no truth and no random placement.

That the first position gets most votes shows nothing: the better item may be put there. So each
pair is compared with itself. If position has no effect then, given how many votes x got and how
often it stood first, the votes that it got while first are hypergeometric. The test statistic is
their sum over all pairs, as in the exact form of the Cochran-Mantel-Haenszel test.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, softmax

from crowdpac.crowds.recorded.records import Recording
from crowdpac.spec.interface import Floats

NEGLIGIBLE = 1e-22  # tails are cut here, far below the smallest p-value that is reported
SMALLEST_P = 1e-12
Law = tuple[int, Floats]  # the least value, and the probabilities from there on


@dataclass(frozen=True)
class Position:
    first_share: float  # of all votes
    pairs_in_both_orders: int
    p_value: float | None  # two-sided; None if no pair was shown in both orders
    favours: str | None  # "first" or "second", if that is beyond chance


def position_bias(recording: Recording, level: float) -> Position | None:
    shown, won = recording.x_first, recording.x_first_ayes
    if shown is None or won is None:
        return None
    ayes, votes = recording.ayes, recording.ayes + recording.noes
    share = float((won + recording.noes - (shown - won)).sum() / votes.sum())
    both = (shown > 0) & (shown < votes)
    if not both.any():
        return Position(share, 0, None, None)
    tables, counts = np.unique(np.c_[votes, ayes, shown][both], axis=0, return_counts=True)
    laws = (_hypergeometric(*table) for table in tables.tolist())
    least, chances = _sum(list(map(_times, laws, counts)))
    values, seen = least + np.arange(len(chances)), won[both].sum()
    above, below = chances[values >= seen].sum(), chances[values <= seen].sum()
    p_value = float(np.clip(2 * min(above, below), SMALLEST_P, 1))
    favours = None if p_value > level else "first" if above < below else "second"
    return Position(share, int(both.sum()), p_value, favours)


def _hypergeometric(votes: int, ayes: int, shown: int) -> Law:
    k = np.arange(max(0, ayes + shown - votes), min(ayes, shown) + 1)
    logs = -gammaln(np.array([k, ayes - k, shown - k, votes - ayes - shown + k]) + 1).sum(axis=0)
    return _trimmed(int(k[0]), softmax(logs))


def _trimmed(least: int, chances: Floats) -> Law:
    kept = np.flatnonzero(chances > NEGLIGIBLE)
    return least + int(kept[0]), chances[kept[0] : kept[-1] + 1]


def _sum(laws: list[Law]) -> Law:
    """The law of a sum of independent terms. Halving the list keeps the arrays short."""
    if len(laws) == 1:
        return laws[0]
    (a, p), (b, q) = _sum(laws[::2]), _sum(laws[1::2])
    return _trimmed(a + b, np.convolve(p, q))


def _times(law: Law, n: int) -> Law:
    if n == 1:
        return law
    half = _times(law, n // 2)
    return _sum([half, half, law] if n % 2 else [half, half])
