"""From lines of text to the columns that matter, each cell with the number of its line."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import numpy as np

from crowdpac.harness.recorded_column import PADDING, Column, clean, encode, quoted, remark
from crowdpac.harness.recorded_encoding import open_text
from crowdpac.harness.recorded_headers import Shape, candidates
from crowdpac.harness.recorded_records import Options
from crowdpac.reports.text import counted

DELIMITERS = ",;\t|"
HEADER_WITHIN = 50  # lines
NEVER_FILLED = ("", "approve", "reject")  # Mechanical Turk's rows end before the last two headers


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    cells: list[str]
    places: Mapping[str, list[int]]  # for each role, the columns that could play it
    missing: list[str]


def read_table(
    path: Path, shapes: Sequence[Shape], options: Options, notes: list[str]
) -> dict[str, Column]:
    """The columns by role, for the first of `shapes` that the header fits."""
    with open_text(path, options.encoding, notes) as text:
        head = [line.lstrip("\ufeff") for line in islice(text, HEADER_WITHIN)]
        header = _find_header(path, head, shapes, options.columns)
        places = _choose_columns(path, header)
        body = chain(head[header.line :], text)
        cells, lines = _read_rows(path, header, body, list(places.values()), notes)
    if not lines:
        raise ValueError(f"{path} has no rows below its header on line {header.line}.")
    for number, line in enumerate(head[: header.line - 1], 1):
        if sum(map(bool, _split(line, header.delimiter))) == len(header.cells):
            notes.append(f"{path}, line {number}: above the header, so not read as a row.")
    if unread := [c for p, c in enumerate(header.cells) if c and p not in places.values()]:
        notes.append(f"{path}: columns not read: {quoted(*unread)}.")
    numbers = np.array(lines, dtype=np.int64)
    table = {
        role: Column(
            path, header.delimiter, header.cells[place], *encode(cells[k :: len(places)]), numbers
        )
        for k, (role, place) in enumerate(places.items())
    }
    for role, column in table.items():
        if places[role] == 0 and not (hashed := column.where(lambda cell: cell[:1] == "#")).all():
            column.note(hashed, "starts with #, but has every field, so it counts as a row.", notes)
    return table


def _split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return list(map(clean, cells))


def _headers(
    head: list[str], shapes: Sequence[Shape], named: Mapping[str, str]
) -> Iterator[Header]:
    # A role that the user names rules out the shapes without it.
    asked = {role for role in named if any(role in shape.required for shape in shapes)}
    fitting = [shape for shape in shapes if asked <= set(shape.required)]
    if not fitting:
        raise ValueError(f"--column: no one table has the roles {', '.join(sorted(asked))}.")
    for number, line in enumerate(head, 1):
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            if any(cells := _split(line, delimiter)):
                for shape in fitting:
                    places = candidates(cells, shape, named)
                    needed = [role for role in places if role in shape.required or role in named]
                    missing = [role for role in needed if not places[role]]
                    yield Header(number, delimiter, cells, places, missing)


def _find_header(
    path: Path, head: list[str], shapes: Sequence[Shape], named: Mapping[str, str]
) -> Header:
    near = []
    for header in _headers(head, shapes, named):
        if not header.missing:
            return header
        near.append(header)
    if not near:
        raise ValueError(f"{path} is empty, or has no header in its first {HEADER_WITHIN} lines.")
    best = max(
        near, key=lambda h: (sum(map(bool, h.places.values())), -len(h.missing), len(h.cells))
    )
    missing = [
        f"{role} ({quoted(named[role])})" if role in named else role for role in best.missing
    ]
    layouts = "; or ".join(", ".join(shape.required) for shape in shapes)
    raise ValueError(
        f"{path}, line {best.line}: no column for {' or '.join(missing)} among "
        f"{quoted(*best.cells)}. A header, split by commas, semicolons or tabs, must name: "
        f"{layouts}. For other names, give --column {best.missing[0]}=HEADER."
    )


def _choose_columns(path: Path, header: Header) -> dict[str, int]:
    where = f"{path}, line {header.line}"
    chosen: dict[str, int] = {}
    for role, places in header.places.items():
        names = quoted(*(header.cells[place] for place in places))
        if len(places) > 1:
            raise ValueError(
                f"{where}: each of the columns {names} could be the {role}. "
                f"Choose with --column {role}=HEADER, or rename the others."
            )
        if places and places[0] in chosen.values():
            raise ValueError(f"{where}: the column {names} is given two roles.")
        if places:
            chosen[role] = places[0]
    return chosen


def _read_rows(
    path: Path, header: Header, body: Iterable[str], places: list[int], notes: list[str]
) -> tuple[list[str], list[int]]:
    """The cells at `places`, row after row, and the line on which each row starts."""
    reader = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    pick, width, key = itemgetter(*places), len(header.cells), places[0]
    alarming = {"", *(cell.casefold() for cell in header.cells)}  # a blank row, or a header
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
    except csv.Error as error:
        raise ValueError(
            f"{path}, line {line}: a quotation mark is unclosed or out of place ({error})."
        ) from None
    notes += [remark(path, where[0], len(where), text) for text, where in doubts.items()]
    return cells, lines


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
