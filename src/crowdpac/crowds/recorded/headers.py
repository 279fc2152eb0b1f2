"""Finding the header, and with it the delimiter, among the first lines of a file."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from crowdpac.crowds.recorded.column import clean, quoted
from crowdpac.crowds.recorded.roles import Shape, candidates

DELIMITERS = ",;\t|"
HEADER_WITHIN = 50  # lines


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    cells: list[str]
    places: Mapping[str, list[int]]  # for each role, the columns that could play it
    missing: list[str]


def split(line: str, delimiter: str) -> list[str]:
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
            if any(cells := split(line, delimiter)):
                for shape in fitting:
                    places = candidates(cells, shape, named)
                    needed = [role for role in places if role in shape.required or role in named]
                    missing = [role for role in needed if not places[role]]
                    yield Header(number, delimiter, cells, places, missing)


def find_header(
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


def choose_columns(path: Path, header: Header) -> dict[str, int]:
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
