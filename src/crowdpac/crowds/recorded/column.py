"""One column of a table, and how to speak of its cells."""

import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from crowdpac.reports.text import one_line
from crowdpac.spec.interface import Ids

Mask = NDArray[np.bool_]
MOST_QUOTED = 40
PADDING = " \t\r\n\xa0\u200b\u2009\u202f\u3000\ufeff"


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds values[codes[i]], so that each distinct value is interpreted only once."""

    path: Path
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

    def place(self, row: int) -> str:
        return f"{self.path}, line {self.lines[row]}"

    def refuse(self, rows: Mask, problem: str) -> None:
        """Raise for the first of `rows`, if there is one."""
        if rows.any():
            row = int(rows.argmax())
            cell = f"{quoted(self.at(row))} in column {quoted(self.header)}"
            raise ValueError(f"{self.place(row)}: {cell} {problem}")

    def note(self, rows: Mask, text: str, notes: list[str]) -> int:
        """Tell the user about `rows`, if there are any, and count them."""
        if count := int(rows.sum()):
            notes.append(remark(self.path, self.lines[rows.argmax()], count, text))
        return count


def quoted(*texts: str) -> str:
    """Text from a file, fit for a terminal: short, and without control characters."""
    short = (
        text if len(text) <= 60 else f"{text[:28]}...{text[-28:]}" for text in texts[:MOST_QUOTED]
    )
    listed = ", ".join(f"'{one_line(text)}'" for text in short).replace("\t", "\\t")
    return listed + (", ..." if len(texts) > MOST_QUOTED else "")


def remark(path: Path, first_line: int, count: int, text: str) -> str:
    more = f" and {count - 1:,} more" if count > 1 else ""
    return f"{path}, line {first_line}{more}: {text}"


def clean(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip(PADDING))


class Coder:
    """Numbers a column's cells in batches, so that only the distinct ones stay in memory."""

    def __init__(self) -> None:
        self._code_of: dict[str, int] = defaultdict(itertools.count().__next__)
        self._batches: list[Ids] = []

    def add(self, cells: list[str]) -> None:
        codes = map(self._code_of.__getitem__, cells)
        self._batches.append(np.fromiter(codes, np.int64, len(cells)))

    def finish(self) -> tuple[list[str], Ids]:
        """The values and codes of a Column."""
        raw, codes = list(self._code_of), np.concatenate(self._batches)
        if (cleaned := list(map(clean, raw))) == raw:
            return raw, codes
        merged = Coder()
        merged.add(cleaned)
        return list(merged._code_of), merged._batches[0][codes]
