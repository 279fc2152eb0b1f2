"""The items of a file. Their names are text, so 007 is not 7."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from crowdpac.crowds.recorded.column import Column, Mask, quoted
from crowdpac.spec.interface import Ids

ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")


class Items:
    def __init__(self, columns: Sequence[Column], rows: Mask, notes: list[str]) -> None:
        """The names in `rows` of `columns`."""
        names: list[str] = []
        for column in columns:
            column.refuse(rows & ~column.where(bool), "names no item.")
            used = np.flatnonzero(np.bincount(column.codes[rows])).tolist()
            names += map(column.values.__getitem__, used)
            rounded = column.where(lambda cell: "E+" in cell and bool(ROUNDED.fullmatch(cell)))
            column.note(rows & rounded, "a spreadsheet may have rounded this id.", notes)
        self.names = tuple(sorted(names if len(columns) == 1 else dict.fromkeys(names)))
        self._places = dict(zip(self.names, range(len(self.names)), strict=True))
        if similars := self._similars():
            notes.append(f"{columns[0].path}: {quoted(*similars)} are counted as different items.")

    def places(self, column: Column) -> Ids:
        """For each row, the place of its item in `names`, or -1."""
        by_code = map(self._places.get, column.values, repeat(-1))
        return np.fromiter(by_code, np.int64, len(column.values))[column.codes]

    def match(self, column: Column) -> Ids:
        """The `places` of the items in a truth file, which must spell them as the answers do."""
        places = self.places(column)
        unmatched = np.flatnonzero(np.bincount(places[places >= 0], minlength=len(self.names)) == 0)
        lacking = {_loosely(self.names[place]): self.names[place] for place in unmatched}
        strangers = {column.values[code] for code in column.codes[places < 0].tolist()}
        alike = column.where({cell for cell in strangers if _loosely(cell) in lacking}.__contains__)
        if alike.any():
            name = lacking[_loosely(column.at(int(alike.argmax())))]
            column.refuse(alike, f"is written {quoted(name)} in the answers. Spell them alike.")
        if (places < 0).all():
            raise ValueError(
                f"{column.path} has none of the answered items: it has "
                f"{quoted(*column.values[:3])}, and they have {quoted(*self.names[:3])}."
            )
        return places

    def _similars(self) -> Iterable[str]:
        seen: dict[str, str] = {}  # only the few names that are not in their loose form
        for name in self.names:
            if (loose := _loosely(name)) != name:
                similar = loose if loose in self._places else seen.setdefault(loose, name)
                if similar != name:
                    return name, similar
        return ()


def _loosely(name: str) -> str:
    """The same for names that a spreadsheet or a typist would confuse."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return text.removesuffix(".0").lstrip("'0").rstrip(".\0")
