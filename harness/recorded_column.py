"""One column of a table, and how to speak of its cells."""

import unicodedata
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


def encode(cells: list[str]) -> tuple[list[str], Ids]:
    code_of = dict.fromkeys(cells, 0)
    values: dict[str, int] = {}
    for cell in code_of:
        code_of[cell] = values.setdefault(clean(cell), len(values))
    return list(values), np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells))
