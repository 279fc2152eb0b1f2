"""Finding the header, and with it the delimiter, among the first lines of a file."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from crowdpac.crowds.recorded.column import clean, quoted

DELIMITERS = ",;\t|"
HEADER_WITHIN = 50  # lines
NUMBER = re.compile(r"[-+]?[\d.,]*")


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    cells: list[str]


def split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return list(map(clean, cells))


def find_header(path: str, head: list[str], is_header: Callable[[list[str]], bool]) -> Header:
    """The first line that `is_header` knows, or else the first that is as wide as most rows."""
    lines = []
    for number, line in enumerate(head, 1):
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            if len(cells := split(line, delimiter)) > 1 and any(cells):
                if is_header(cells):
                    return Header(number, delimiter, cells)
                lines.append(Header(number, delimiter, cells))
    if not any(map(clean, head)):
        raise ValueError(f"{path} is empty, or has no header in its first {HEADER_WITHIN} lines.")
    if not lines:
        raise ValueError(
            f"{path} is text, but no table: none of its first {HEADER_WITHIN} lines is split by "
            "commas, semicolons, tabs or bars."
        )
    forms = Counter((line.delimiter, len(line.cells)) for line in lines)
    form = max(forms, key=lambda form: (forms[form], form[1]))
    rows = [line for line in lines if (line.delimiter, len(line.cells)) == form]
    # A spreadsheet pads a title with empty cells, and pandas leaves one header empty.
    header = next((row for row in rows if row.cells.count("") <= (form[1] > 2)), rows[0])
    if _is_data(header.cells, [row.cells for row in rows if row.line > header.line]):
        raise ValueError(
            f"{path} has no header: line {header.line} holds {quoted(*header.cells[:6])}, like "
            "the rows below it. Add a first line that names the columns."
        )
    return header


def _is_data(cells: list[str], below: list[list[str]]) -> bool:
    again = sum(
        any(row[k] == cell for row in below if row != cells)
        for k, cell in enumerate(cells)
        if cell and not NUMBER.fullmatch(cell)
    )
    # Numbers alone prove little, since the raters of a wide table may be numbered.
    return again > 0 or (bool(NUMBER.fullmatch(cells[0])) and bool(NUMBER.fullmatch(cells[-1])))
