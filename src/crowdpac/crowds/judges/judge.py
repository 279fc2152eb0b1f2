"""A judge is a rule for the chance of an aye. A JudgedCrowd votes by it, and meters the votes.

A rule sees places on a line. The item of rank r stands at 2r + 1, and a threshold with t negatives
at 2t, between two items. A label is then a comparison of an item with the threshold.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.simulation.draws import ID_LIMIT, Scrambler, as_ids
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.spec.interface import Ids
from crowdpac.spec.parameters import require_count

# The chance that a vote says x > y. It takes two ints, or two arrays that broadcast.
Chance = Callable[[Any, Any], Any]


@dataclass(frozen=True)
class Judge:
    name: str
    n: int  # items
    accuracy: float  # the targets are told a margin of accuracy - 1/2
    chance: Chance
    description: str
    breach: str | None = None  # how it breaks the paper's assumption, if it does
    persists: bool = False  # one draw settles a query for a whole trial
    compares: bool = True
    labels: bool = True
    negatives: int | None = None  # None for a new threshold in each trial
    notes: tuple[str, ...] = ()


def place(rank: Any) -> Any:
    return 2 * rank + 1


def side(x: Any, y: Any) -> Any:
    """The sign of x - y. On ints it is several times faster than numpy's."""
    return 1 * (x > y) - (x < y)


def _settled(chance: Chance, rng: Generator) -> Chance:
    """A hash settles each answer, so every target meets the same errors, in whatever order."""
    inner, outer = Scrambler(rng).forward, Scrambler(rng).forward

    def settled(x: Any, y: Any) -> Any:
        # The sum and the distance name the pair, whichever item comes first.
        draw, truth = outer(inner(x + y + 1) ^ abs(x - y)) / ID_LIMIT, side(x, y)
        is_right = draw < 0.5 + (chance(x, y) - 0.5) * truth
        return 0.5 + (is_right - 0.5) * truth

    return settled


class JudgedCrowd:
    """Its alpha and beta are what the targets are told, and the judge need not keep to them."""

    def __init__(
        self, judge: Judge, ascending: Ids, negatives: int, rng: Generator, meter: Meter
    ) -> None:
        self.alpha = self.beta = round(judge.accuracy - 0.5, 15)  # 0.3, not 0.30000000000000004
        self.meter = meter
        self._judge, self._threshold = judge, 2 * negatives
        self._chance = _settled(judge.chance, rng) if judge.persists else judge.chance
        self._binomial: Any = rng.binomial
        self._ranks = np.argsort(ascending)
        self._ids = ascending[self._ranks]
        self._place_of = {id_: place(rank) for rank, id_ in enumerate(ascending.tolist())}

    def label(self, xs: Any, votes: int = 1) -> Any:
        if not self._judge.labels:
            raise ValueError(f"{self._judge.name} records no labels")
        return self._vote("labels", self._chance(self._places(xs), self._threshold), votes)

    def compare(self, xs: Any, ys: Any, votes: int = 1) -> Any:
        if not self._judge.compares:
            raise ValueError(f"{self._judge.name} records no comparisons")
        x, y = self._places(xs), self._places(ys)
        # An item against itself is a fair coin, whatever the judge.
        return self._vote("comparisons", (x != y) * self._chance(x, y) + (x == y) * 0.5, votes)

    def _places(self, xs: Any) -> Any:
        if isinstance(xs, int | np.integer) and xs in self._place_of:
            return self._place_of[xs]
        ids = as_ids(xs)
        at = self._ids.searchsorted(ids) % len(self._ids)
        if (unknown := self._ids[at] != ids).any():
            raise ValueError(f"{ids[unknown].flat[0]} is not the id of any instance")
        return place(self._ranks[at])

    def _vote(self, count: str, chance: Any, votes: int) -> Any:
        if type(votes) is not int or votes < 0:
            votes = require_count("votes", votes)
        meter, asked = self.meter, votes * getattr(chance, "size", 1)
        with meter.lock:
            setattr(meter, count, spent := getattr(meter, count) + asked)
            meter.rounds += asked > 0
            if spent > getattr(meter.limit, count):
                meter.enforce()
            return self._binomial(votes, chance)
