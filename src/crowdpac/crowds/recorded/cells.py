"""One column of text, the words in its cells, and how to speak of them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from itertools import compress
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from crowdpac.spec.interface import Ids
from crowdpac.text import one_line

pandas = partial(import_module, "pandas")  # It is slow to import, and only reading needs it.
Mask = NDArray[np.bool_]
PADDING = " \t\r\n\xa0\u200b\u2009\u202f\u3000\ufeff"
WHOLE_NUMBER = re.compile(r"\+?(-?\d+)(?:[.,]0+)?(?:e\+00)?")
# "none" is not among these, because it is a common name for a class.
EMPTY = {"", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "{}"}


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds values[codes[i]], so that each distinct value is interpreted only once."""

    place: str  # as in "answers.csv, line"
    lines: Ids
    codes: Ids
    is_local: bool = False  # whether 1.200 may be a thousand and two hundred
    values: Sequence[str] = ()
    header: str = ""

    def holding(self, header: str, cells: Sequence[str], codes: Ids | None = None) -> "Column":
        """Another column of the same rows, in which row i holds cells[codes[i]], or cells[i]."""
        found, values = pandas().factorize(np.asarray(cells, dtype=object))
        found = found if codes is None else found[codes]
        if (clean := [normalize("NFC", v.strip(PADDING)) for v in values]) != values.tolist():
            return self.holding(header, clean, found)
        return replace(self, header=header, values=clean, codes=found).take(slice(None))

    def take(self, rows: Ids | slice) -> "Column":
        used = np.bincount(codes := self.codes[rows], minlength=len(self.values)) > 0
        values = list(compress(self.values, used.tolist()))
        return replace(self, lines=self.lines[rows], codes=used.cumsum()[codes] - 1, values=values)

    def blanked(self, rows: Mask) -> "Column":
        return self.holding(self.header, [*self.values, ""], np.where(rows, -1, self.codes))

    @cached_property
    def words(self) -> list[str]:
        return list(map(word, self.values))

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.fromiter(map(test, self.values), bool)[self.codes]

    def among(self, words: Iterable[str]) -> Mask:
        return np.fromiter(map(set(map(word, words)).__contains__, self.words), bool)[self.codes]

    def places(self, names: Sequence[str]) -> Ids:
        """For each row, the place of its value in `names`, or -1."""
        known, values = (pandas().Index(each, dtype=object) for each in (names, self.values))
        return np.asarray(known.get_indexer(values))[self.codes]

    def follows(self, key: Ids) -> bool:
        """Whether rows with the same `key` always hold the same value."""
        return bool(groups(key).max() == groups(key, self.codes).max())

    def refuse(self, rows: Mask, problem: str) -> None:
        """Raise for the first of `rows`, if there is one."""
        if rows[row := rows.argmax()]:
            cell = f"{quoted(self.values[self.codes[row]])} in column {quoted(self.header)}"
            raise ValueError(f"{self.place} {self.lines[row]}: {cell} {problem}")


def word(cell: str) -> str:
    """One spelling for Yes and yes, and for 1, +1 and 1.0."""
    text = cell.strip().casefold().replace("\N{MINUS SIGN}", "-")
    return number[1] if (number := WHOLE_NUMBER.fullmatch(text)) else text


def plain(header: str) -> str:
    """One spelling for WorkerId, worker_id and Worker ID."""
    return re.sub(r"[\W_]+", "", header.casefold())


def groups(*keys: Ids) -> Ids:
    """A number from 0 for each row, the same for rows that agree on all the keys."""
    group = np.zeros(len(keys[0]), dtype=np.int64)
    for key in keys:
        group = pandas().factorize(group * (int(key.max()) + 2) + key)[0]
    return group


def joined(columns: Sequence[Column]) -> Column:
    """One column that tells rows apart whenever any of `columns` does."""
    if len(columns) == 1:
        return columns[0]
    codes = groups(*(column.codes for column in columns))
    rows = np.unique(codes, return_index=True)[1]
    parts = [[c.values[code].replace("|", "||") for code in c.codes[rows]] for c in columns]
    cells = [" | ".join(row) if any(row) else "" for row in zip(*parts, strict=True)]
    return columns[0].holding(" | ".join(column.header for column in columns), cells, codes)


def printable(text: str) -> str:
    return one_line(text).replace("\t", "\\t")


def quoted(*texts: str) -> str:
    """Text from a file, fit for a terminal: short, and without control characters."""
    short = (text if len(text) <= 60 else f"{text[:28]}...{text[-28:]}" for text in texts[:40])
    return ", ".join(f"'{printable(text)}'" for text in short) + ", ..." * (len(texts) > 40)
