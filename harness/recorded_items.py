"""The items of a file. Their names are text, so 007 is not 7."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from crowdpac.harness.recorded_column import Column, Mask, quoted
from crowdpac.spec.interface import Ids

ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")


class Items:
    def __init__(self, columns: Sequence[Column], rows: Mask, notes: list[str]) -> None:
        """The names in `rows` of `columns`."""
        names: dict[str, None] = {}
        for column in columns:
            column.refuse(rows & column.where(lambda cell: not cell), "names no item.")
            used = np.flatnonzero(np.bincount(column.codes[rows])).tolist()
            names |= dict.fromkeys(map(column.values.__getitem__, used))
            rounded = column.where(lambda cell: "E+" in cell and bool(ROUNDED.fullmatch(cell)))
            column.note(rows & rounded, "a spreadsheet may have rounded this id.", notes)
        self.names = tuple(sorted(names))
        self._places = dict(zip(self.names, range(len(names)), strict=True))
        if twins := self._twins():
            notes.append(f"{columns[0].path}: {quoted(*twins)} are counted as different items.")

    def places(self, column: Column) -> Ids:
        """For each row, the place of its item in `names`, or -1."""
        by_code = map(self._places.get, column.values, repeat(-1))
        return np.fromiter(by_code, np.int64, len(column.values))[column.codes]

    def match(self, column: Column) -> Ids:
        """The `places` of the items in a truth file, which must spell them as the answers do."""
        places = self.places(column)
        unmatched = np.setdiff1d(np.arange(len(self.names)), places).tolist()
        lacking = {_loosely(self.names[place]): self.names[place] for place in unmatched}
        alike = (places < 0) & column.where(
            lambda cell: cell not in self._places and _loosely(cell) in lacking
        )
        if alike.any():
            name = lacking[_loosely(column.at(int(alike.argmax())))]
            column.refuse(alike, f"is written {quoted(name)} in the answers. Spell them alike.")
        if (places < 0).all():
            raise ValueError(
                f"{column.path} has none of the answered items: it has "
                f"{quoted(*column.values[:3])}, and they have {quoted(*self.names[:3])}."
            )
        return places

    def _twins(self) -> Iterable[str]:
        seen: dict[str, str] = {}
        for name in self.names:
            if (twin := seen.setdefault(_loosely(name), name)) != name:
                return twin, name
        return ()


def _loosely(name: str) -> str:
    """The same for names that a spreadsheet or a typist would confuse."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return text.removesuffix(".0").lstrip("'0").rstrip(".\0")
