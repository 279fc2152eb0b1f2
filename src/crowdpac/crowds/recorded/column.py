"""One column of a table, and how to speak of its cells."""

import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crowdpac.crowds.recorded.advice import Cure, doubt, printable
from crowdpac.spec.interface import Ids

Mask = NDArray[np.bool_]
MOST_QUOTED = 40
PADDING = " \t\r\n\xa0\u200b\u2009\u202f\u3000\ufeff"


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds values[codes[i]], so that each distinct value is interpreted only once."""

    path: str  # fit for a terminal
    delimiter: str
    header: str
    values: list[str]
    codes: Ids
    lines: Ids

    def at(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def where(self, test: Callable[[str], bool]) -> Mask:
        """The rows whose value passes `test`."""
        return np.fromiter(map(test, self.values), bool, len(self.values))[self.codes]

    def take(self, rows: Ids) -> "Column":
        return replace(self, codes=self.codes[rows], lines=self.lines[rows])

    def holding(self, header: str, cells: Sequence[str], codes: Ids) -> "Column":
        """Another column of the same rows, in which row i holds cells[codes[i]]."""
        coder = Coder()
        coder.add(cells)
        values, merged = coder.finish()
        return replace(self, header=header, values=values, codes=merged[codes])

    @property
    def is_constant(self) -> bool:
        return bool((self.codes == self.codes[0]).all())

    @property
    def is_unique(self) -> bool:
        """Whether no two rows hold the same value."""
        return int(np.bincount(self.codes).max()) == 1

    def follows(self, key: Ids) -> bool:
        """Whether rows with the same `key` always hold the same value."""
        by_key = np.empty(int(key.max()) + 1, dtype=np.int64)
        by_key[key] = self.codes
        return bool((by_key[key] == self.codes).all())

    def place(self, row: int) -> str:
        return f"{self.path}, line {self.lines[row]}"

    def refuse(self, rows: Mask, problem: str, cures: Sequence[Cure] = ()) -> None:
        """Raise for the first of `rows`, if there is one."""
        if rows.any():
            row = int(rows.argmax())
            cell = f"{quoted(self.at(row))} in column {quoted(self.header)}"
            raise doubt(f"{self.place(row)}: {cell} {problem}", cures)

    def note(self, rows: Mask, text: str, notes: list[str]) -> int:
        """Tell the user about `rows`, if there are any, and count them."""
        if count := int(rows.sum()):
            notes.append(remark(self.path, self.lines[rows.argmax()], count, text))
        return count


def groups(*keys: Ids) -> Ids:
    """A number for each row, the same for rows that agree on all the keys."""
    group = keys[0]
    for key in keys[1:]:
        group = np.unique(group * (int(key.max()) + 1) + key, return_inverse=True)[1]
    return group


def joined(columns: Sequence[Column]) -> Column:
    """One column that tells rows apart whenever any of `columns` does."""
    if len(columns) == 1:
        return columns[0]
    keys = groups(*(column.codes for column in columns))
    _, rows, codes = np.unique(keys, return_index=True, return_inverse=True)
    parts = []
    for column in columns:
        escaped = [value.replace("|", "||") for value in column.values]
        parts.append(map(escaped.__getitem__, column.codes[rows].tolist()))
    cells = [" | ".join(row) if any(row) else "" for row in zip(*parts, strict=True)]
    return columns[0].holding(" | ".join(column.header for column in columns), cells, codes)


def quoted(*texts: str) -> str:
    """Text from a file, fit for a terminal: short, and without control characters."""
    short = (
        text if len(text) <= 60 else f"{text[:28]}...{text[-28:]}" for text in texts[:MOST_QUOTED]
    )
    listed = ", ".join(f"'{printable(text)}'" for text in short)
    return listed + (", ..." if len(texts) > MOST_QUOTED else "")


def remark(path: str, first_line: int, count: int, text: str) -> str:
    more = f" and {count - 1:,} more" if count > 1 else ""
    return f"{path}, line {first_line}{more}: {text}"


def clean(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip(PADDING))


class Coder:
    """Numbers a column's cells in batches, so that only the distinct ones stay in memory."""

    def __init__(self) -> None:
        self._code_of: dict[str, int] = defaultdict(itertools.count().__next__)
        self._batches: list[NDArray[np.int32]] = []

    def add(self, cells: Sequence[str]) -> None:
        codes = map(self._code_of.__getitem__, cells)
        self._batches.append(np.fromiter(codes, np.int32, len(cells)))

    def finish(self) -> tuple[list[str], Ids]:
        """The values and codes of a Column."""
        raw, codes = list(self._code_of), np.concatenate(self._batches, dtype=np.int64)
        if (cleaned := list(map(clean, raw))) == raw:
            return raw, codes
        merged = Coder()
        merged.add(cleaned)
        return list(merged._code_of), merged._batches[0].astype(np.int64)[codes]
