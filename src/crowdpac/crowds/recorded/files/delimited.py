"""From CSV and its kin to columns, each cell with the number of its line."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from operator import methodcaller

import numpy as np

from crowdpac.crowds.recorded.column import PADDING, Coder, Column, clean, remark
from crowdpac.crowds.recorded.files.headers import HEADER_WITHIN, Header, find_header, split
from crowdpac.text import counted

BATCH = 30_000  # cells
LONGEST_CELL = 2**31 - 1  # the most that the csv module accepts on every system
NEVER_FILLED = ("", "approve", "reject")  # Mechanical Turk's rows end before the last two headers
WELL_QUOTED = re.compile(r'"[^"]*+(?:""[^"]*+)*+"')


def read_delimited(
    path: str, text: str, is_header: Callable[[list[str]], bool], notes: list[str]
) -> list[Column]:
    # The limit on a cell belongs to the whole process, so it is put back afterwards.
    limit = csv.field_size_limit(LONGEST_CELL)
    try:
        body = _lines(text)
        head = [line.lstrip("\ufeff") for line in islice(body, HEADER_WITHIN)]
        header = find_header(path, head, is_header)
        quotes = '"' in head[header.line - 1] or not _quotes_are_text(text, header)
        coders, lines = _read_rows(path, header, chain(head[header.line :], body), quotes, notes)
    finally:
        csv.field_size_limit(limit)
    if not lines:
        raise ValueError(f"{path} has no rows below its header on line {header.line}.")
    for number, line in enumerate(head[: header.line - 1], 1):
        if sum(map(bool, split(line, header.delimiter))) == len(header.cells):
            notes.append(f"{path}, line {number}: above the header, so not read as a row.")
    numbers = np.array(lines, dtype=np.int64)
    columns = [
        Column(path, header.delimiter, name, *coders.pop(0).finish(), numbers)
        for name in header.cells
    ]
    hashed = columns[0].where(methodcaller("startswith", "#"))
    if not hashed.all():
        columns[0].note(hashed, "starts with #, but has every field, so it counts as a row.", notes)
    return columns


def _lines(text: str) -> Iterator[str]:
    """A StringIO would take four bytes for each character."""
    data = io.BytesIO(text.encode("utf-8", "surrogatepass"))
    return io.TextIOWrapper(data, "utf-8", "surrogatepass", newline="")


def _quotes_are_text(text: str, header: Header) -> bool:
    """Between tabs, some programs quote as in CSV, and others write each cell as it is.

    The second kind shows itself by a quotation mark that no CSV writer would leave, while every
    line with a quotation mark is a whole row.
    """
    if header.delimiter != "\t" or '"' not in text:
        return False
    stray = False
    for line in islice(_lines(text), header.line, None):
        if '"' in line:
            cells = [cell.strip(" \r\n") for cell in line.split("\t")]
            if len(cells) < len(header.cells) or any(cells[len(header.cells) :]):
                return False
            stray = stray or any(c.startswith('"') and not WELL_QUOTED.fullmatch(c) for c in cells)
    return stray


def _read_rows(
    path: str, header: Header, body: Iterable[str], quotes: bool, notes: list[str]
) -> tuple[list[Coder], list[int]]:
    """The columns, and the line on which each row starts."""
    reader = csv.reader(
        body,
        delimiter=header.delimiter,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    width, key = len(header.cells), next(k for k, cell in enumerate(header.cells) if cell)
    batch = max(BATCH, 100 * width)
    alarming = {"", *(cell.casefold() for cell in header.cells)}  # a blank row, or a header
    coders = [Coder() for _ in header.cells]
    cells: list[str] = []
    lines: list[int] = []
    doubts: dict[str, list[int]] = defaultdict(list)
    line = header.line + 1
    try:
        for row in reader:
            start, line = line, header.line + reader.line_num + 1
            # A cheap test lets ordinary rows through, as there may be millions.
            if (
                len(row) != width
                or line - start > 1
                or row[key].strip(PADDING).casefold() in alarming
            ):
                row = list(map(clean, row))
                if not any(row) or (len(row) < width and row[0].startswith("#")):
                    continue
                if _repeats_header(f"{path}, line {start}", row, header):
                    doubts["the header again, as after merging exports; skipped."].append(start)
                    continue
                _check_width(f"{path}, line {start}", row, header)
                if any(0 < c.count("\n") * (width - 1) == c.count(header.delimiter) for c in row):
                    doubts["a quoted value spans lines. Has it swallowed rows?"].append(start)
                row = row[:width] + [""] * (width - len(row))
            cells += row
            lines.append(start)
            if len(cells) >= batch:
                _hand_over(cells, coders)
    except csv.Error as error:
        raise ValueError(
            f"{path}, line {line}: a quotation mark is unclosed or out of place ({error})."
        ) from None
    notes += [remark(path, where[0], len(where), text) for text, where in doubts.items()]
    _hand_over(cells, coders)
    return coders, lines


def _hand_over(cells: list[str], coders: list[Coder]) -> None:
    for k, coder in enumerate(coders):
        coder.add(cells[k :: len(coders)])
    cells.clear()


def _repeats_header(where: str, row: list[str], header: Header) -> bool:
    new, old = (
        [cell.casefold().strip('"') for cell in cells if cell] for cells in (row, header.cells)
    )
    if new != old and sorted(new) == sorted(old):
        raise ValueError(f"{where}: a second header, with the columns in another order.")
    return new == old


def _check_width(where: str, row: list[str], header: Header) -> None:
    width = len(header.cells)
    if any(row[width:]):
        cause = (
            "Are two rows fused by a missing newline, or does a value hold "
            f"{header.delimiter!r} without quotation marks?"
        )
    elif any(cell.casefold() not in NEVER_FILLED for cell in header.cells[len(row) :]):
        cause = "Is the row cut short, or no part of the table?"
    else:
        return
    raise ValueError(
        f"{where}: {counted(len(row), 'field')}, but the header on line {header.line} has "
        f"{width}. {cause}"
    )
