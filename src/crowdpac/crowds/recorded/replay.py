"""A Crowd whose every vote is one of the recorded votes on that query, drawn with replacement."""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.crowds.recorded.cells import quoted
from crowdpac.crowds.recorded.records import Recording
from crowdpac.crowds.simulation.draws import as_ids
from crowdpac.spec.interface import Ids
from crowdpac.spec.parameters import require_count, require_margin


class ReplayCrowd:
    """Replays recorded labels, recorded comparisons, or one recording of each.

    The ids are 0, 1, ..., and `items[id]` is the name behind one. They are dealt at random,
    because names often give the true order away. `margin` becomes alpha and beta: it is what
    the algorithm is told, and the recording need not keep that promise.
    """

    def __init__(self, *recordings: Recording, margin: float, rng: Generator | int) -> None:
        require_margin(margin=margin)
        kinds = [recording.kind for recording in recordings]
        if not kinds or len(set(kinds)) < len(kinds):
            raise ValueError(f"give labels, comparisons or one recording of each, got {kinds}")
        if not all(recording.signed for recording in recordings):
            raise ValueError("nothing says which label is +1: read with Options(positive=...)")
        self.alpha = self.beta = margin
        # A stream of its own, so that the votes do not depend on the algorithm's use of `rng`.
        self._rng = np.random.default_rng(np.random.default_rng(rng).integers(2**63))
        names = sorted({name for recording in recordings for name in recording.items})
        self.items = tuple(names[place] for place in self._rng.permutation(len(names)))
        id_of = {name: id_ for id_, name in enumerate(self.items)}
        self._labels: dict[int, float] = {}  # the share of ayes
        # Likewise, under the key x * len(items) + y. An item against itself is a fair coin.
        self._pairs = {x * len(names) + x: 0.5 for x in range(len(names))}
        for recording in recordings:
            votes = recording.ayes + recording.noes
            ids = np.array([id_of[name] for name in recording.items])[recording.queries[votes > 0]]
            shares = recording.ayes[votes > 0] / votes[votes > 0]
            if recording.kind == "labels":
                self._labels = dict(zip(ids[:, 0].tolist(), shares.tolist(), strict=True))
            else:
                keys = np.r_[ids @ (len(names), 1), ids @ (1, len(names))].tolist()
                self._pairs.update(zip(keys, np.r_[shares, 1 - shares].tolist(), strict=True))

    def label(self, xs: ArrayLike, votes: int = 1) -> Any:
        return self._draw(self._labels, self._ids(xs), votes)

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Any:
        return self._draw(self._pairs, self._ids(xs) * len(self.items) + self._ids(ys), votes)

    def _ids(self, xs: ArrayLike) -> int | Ids:
        if isinstance(xs, int | np.integer) and 0 <= xs < len(self.items):
            return int(xs)
        ids = as_ids(xs)
        if (unknown := (ids < 0) | (ids >= len(self.items))).any():
            raise ValueError(f"{ids[unknown].flat[0]} is not the id of any instance")
        return ids if ids.ndim else int(ids)

    def _draw(self, shares: dict[int, float], keys: int | Ids, votes: int) -> Any:
        if type(votes) is not int or votes < 0:
            votes = require_count("votes", votes)
        try:
            if isinstance(keys, int):
                return int(self._rng.binomial(votes, shares[keys]))
            chances = np.array([shares[key] for key in keys.ravel().tolist()])
        except KeyError as error:
            x, y = (quoted(self.items[id_]) for id_ in divmod(error.args[0], len(self.items)))
            query = f"pair {x}, {y}" if shares is self._pairs else f"label of {y}"
            raise ValueError(f"no vote is recorded on the {query}") from None
        return self._rng.binomial(votes, chances.reshape(keys.shape))
