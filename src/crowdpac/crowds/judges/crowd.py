"""A metered Crowd whose votes follow the rule of a judge."""

from typing import Any

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.judges.judge import Judge, place
from crowdpac.crowds.simulation.draws import as_ids
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.spec.interface import Ids
from crowdpac.spec.parameters import require_count


class JudgedCrowd:
    """Its alpha and beta are what the targets are told, and the judge need not keep to them."""

    def __init__(
        self, judge: Judge, ascending: Ids, negatives: int, rng: Generator, meter: Meter
    ) -> None:
        self.alpha = self.beta = round(judge.accuracy - 0.5, 15)  # 0.3, not 0.30000000000000004
        self.meter = meter
        self._judge, self._chance, self._threshold = judge, judge.chance(rng), 2 * negatives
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
