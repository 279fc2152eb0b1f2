"""The register of draws: it hands out opaque ids and remembers the point behind each."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from crowdpac.spec.interface import Ids

Points = NDArray[Any]  # one point per row
ID_LIMIT = 2**31
BLOCK = 2**15  # long arrays are worked on in blocks of this many rows, which stay in the cache


class Scrambler:
    """A random bijection of [0, 2^31), so that ids need no lookup table."""

    def __init__(self, rng: Generator) -> None:
        self._multipliers = [int(value) | 1 for value in rng.integers(ID_LIMIT, size=3)]
        self._inverses = [pow(value, -1, ID_LIMIT) for value in self._multipliers]
        # Without a key, 0 maps to 0: a legal id that careless code takes for "none".
        self.key = int(rng.integers(ID_LIMIT)) if rng.random() < 0.75 else 0

    def forward(self, z: Any) -> Any:
        """Takes an int, or an array of integers of 32 bits (unsigned) or more."""
        for multiplier in self._multipliers:
            z = z * multiplier & ID_LIMIT - 1
            z ^= z >> 16
        return z ^ self.key

    def backward(self, z: Any) -> Any:
        z = z ^ self.key
        for inverse in reversed(self._inverses):
            z ^= z >> 16
            z = z * inverse & ID_LIMIT - 1
        return z


RECURRING = Scrambler(np.random.default_rng(0))
RECURRING.key = 0


class Draws:
    def __init__(self, source: Callable[[int], Points], rng: Generator) -> None:
        self._source = source
        self._ids = Scrambler(rng)
        self._points = source(0)
        self._count = 0
        self._lock = threading.Lock()

    def rename(self, recurring: bool) -> None:
        """Before the first draw: use the same ids as others that do so, or else ids of our own."""
        if recurring:
            self._ids = RECURRING
        elif not self._ids.key:
            self._ids.key = self._ids.forward(1)

    def take(self, n: int) -> Ids:
        """Draw n fresh points and return their ids."""
        with self._lock:
            start, end = self._count, self._count + n
            if end > len(self._points):
                grown = np.empty((end + end // 2, *self._points.shape[1:]), self._points.dtype)
                grown[:start] = self._points[:start]
                self._points = grown
            self._points[start:end] = self._source(n)
            self._count = end
        ids = np.empty(n, dtype=np.int64)
        for first in range(0, n, BLOCK):
            positions = np.arange(start + first, min(start + first + BLOCK, end), dtype=np.uint32)
            ids[first : first + BLOCK] = self._ids.forward(positions)
        return ids

    def points(self, xs: ArrayLike) -> Points:
        """The points behind ids. An id that was never handed out is a ValueError."""
        if isinstance(xs, int | np.integer) and 0 <= xs < ID_LIMIT:
            position = self._ids.backward(int(xs))
            if position < self._count:
                return np.asarray(self._points[position])
        ids = as_ids(xs)
        points = np.empty((ids.size, *self._points.shape[1:]), self._points.dtype)
        flat = ids.ravel()
        for start in range(0, len(flat), BLOCK):
            block = flat[start : start + BLOCK]
            positions = self._ids.backward(block.astype(np.uint32))
            unknown = (block < 0) | (block >= ID_LIMIT) | (positions >= self._count)
            if unknown.any():
                raise ValueError(f"{block[unknown][0]} is not the id of any instance")
            # "clip" saves a buffer and a second check of the positions.
            self._points.take(positions, axis=0, out=points[start : start + BLOCK], mode="clip")
        return points.reshape(ids.shape + points.shape[1:])


def as_ids(xs: ArrayLike) -> Ids:
    """Whole floats count as ids: numpy makes them when it joins ids with an empty list."""
    array = np.asarray(xs)
    if array.dtype.kind == "O":
        array = np.asarray(array.tolist())
    whole = array.dtype.kind == "f" and bool(
        np.all((array == np.trunc(array)) & (abs(array) < 2**53))
    )
    if not (array.dtype.kind in "iu" or whole or array.size == 0):
        raise ValueError(f"ids must be integers, got {np.array2string(array, threshold=8)}")
    return array.astype(np.int64, copy=False)
