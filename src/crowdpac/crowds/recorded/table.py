"""From lines of text to the columns that matter, each cell with the number of its line."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from operator import itemgetter, methodcaller
from pathlib import Path

import numpy as np

from crowdpac.crowds.recorded.column import PADDING, Coder, Column, clean, quoted, remark
from crowdpac.crowds.recorded.encoding import open_text
from crowdpac.crowds.recorded.headers import (
    HEADER_WITHIN,
    Header,
    choose_columns,
    find_header,
    split,
)
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.roles import Shape
from crowdpac.reports.text import counted

BATCH = 30_000  # cells
NEVER_FILLED = ("", "approve", "reject")  # Mechanical Turk's rows end before the last two headers


def read_table(
    path: Path, shapes: Sequence[Shape], options: Options, notes: list[str]
) -> dict[str, Column]:
    """The columns by role, for the first of `shapes` that the header fits."""
    with open_text(path, options.encoding, notes) as text:
        head = [line.lstrip("\ufeff") for line in islice(text, HEADER_WITHIN)]
        header = find_header(path, head, shapes, options.columns)
        places = choose_columns(path, header)
        body = chain(head[header.line :], text)
        coders, lines = _read_rows(path, header, body, list(places.values()), notes)
    if not lines:
        raise ValueError(f"{path} has no rows below its header on line {header.line}.")
    for number, line in enumerate(head[: header.line - 1], 1):
        if sum(map(bool, split(line, header.delimiter))) == len(header.cells):
            notes.append(f"{path}, line {number}: above the header, so not read as a row.")
    if unread := [c for p, c in enumerate(header.cells) if c and p not in places.values()]:
        notes.append(f"{path}: columns not read: {quoted(*unread)}.")
    numbers = np.array(lines, dtype=np.int64)
    table = {
        role: Column(path, header.delimiter, header.cells[place], *coder.finish(), numbers)
        for coder, (role, place) in zip(coders, places.items(), strict=True)
    }
    for role, column in table.items():
        if places[role] == 0:
            _note_comments(column, notes)
    return table


def _note_comments(first: Column, notes: list[str]) -> None:
    hashed = first.where(methodcaller("startswith", "#"))
    if not hashed.all():
        first.note(hashed, "starts with #, but has every field, so it counts as a row.", notes)


def _read_rows(
    path: Path, header: Header, body: Iterable[str], places: list[int], notes: list[str]
) -> tuple[list[Coder], list[int]]:
    """The columns at `places`, and the line on which each row starts."""
    reader = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    pick, width, key = itemgetter(*places), len(header.cells), places[0]
    alarming = {"", *(cell.casefold() for cell in header.cells)}  # a blank row, or a header
    coders = [Coder() for _ in places]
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
                row += [""] * (width - len(row))
            cells += pick(row)
            lines.append(start)
            if len(cells) >= BATCH:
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
