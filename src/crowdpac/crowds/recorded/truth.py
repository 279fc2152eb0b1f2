"""The truth: one value for each query or item, which must not contradict itself."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdpac.crowds.recorded.advice import Cure, doubt
from crowdpac.crowds.recorded.column import Column, Mask, quoted
from crowdpac.crowds.recorded.files.opening import Source
from crowdpac.crowds.recorded.items import Items
from crowdpac.crowds.recorded.layouts.names import TRUE_SCORE, plain
from crowdpac.crowds.recorded.layouts.tables import read_truth
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import is_empty
from crowdpac.spec.interface import Floats, Ids

GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?")
SPACERS = str.maketrans({**dict.fromkeys(" '\xa0\u2009\u202f\u2019", "_"), "\N{MINUS SIGN}": "-"})


def one_each(column: Column, rows: Mask, keys: Ids, values: NDArray[Any], size: int) -> Floats:
    """For each key below `size`, the value that all its `rows` agree on; NaN if it has none."""
    given = np.flatnonzero(rows & (keys >= 0))
    present, first = np.unique(keys[given], return_index=True)
    source = np.full(size, -1)
    source[present] = given[first]
    clash = given[values[given] != values[source[keys[given]]]]
    if clash.size:
        row, earlier = clash[0], source[keys[clash[0]]]
        raise ValueError(
            f"{column.place(row)}: the truth {quoted(column.at(row))} contradicts "
            f"{quoted(column.at(earlier))} on line {column.lines[earlier]}."
        )
    return np.where(source >= 0, values[source], np.nan)


def read_scores(source: Source, items: Items, options: Options, notes: list[str]) -> Floats:
    """A score for each item, where higher wins; NaN if the file gives none."""
    named, column = read_truth(source, TRUE_SCORE, options, notes)
    order = options.truth_order
    if order is None and plain(column.header) not in ("score", "truescore"):
        raise doubt(
            f"{column.path}: the column {quoted(column.header)} could run either way.",
            [
                Cure("--truth-order lower-wins", "1 is the best"),
                Cure("--truth-order higher-wins", "the largest is the best"),
            ],
        )
    rows = ~is_empty(column, options)
    values = _numbers(column, rows) * (-1 if order == "lower-wins" else 1)
    return one_each(column, rows, items.match(named), values, len(items.names))


def _numbers(column: Column, rows: Mask) -> Floats:
    """1,234 is read either way. Only the order counts, so often both readings will do."""
    readings = [_read_as(column, ".", ",")]
    if column.delimiter != "," or any("," in cell for cell in column.values):
        readings.append(_read_as(column, ",", "."))
    fitting = [values for values in readings if not np.isnan(values[rows]).any()]
    if not fitting:
        closest = min(readings, key=lambda values: int(np.isnan(values[rows]).sum()))
        column.refuse(rows & np.isnan(closest), "is not a number written like the others.")
    if len(fitting) == 2:
        one, two = (np.unique(values[rows], return_inverse=True)[1] for values in fitting)
        if (one != two).any():
            column.refuse(
                rows & (fitting[0] != fitting[1]),
                "could have decimals or thousands, and the order depends on it. "
                "Drop the thousands mark, or add a 0 to the decimals.",
            )
    return fitting[0]


def _read_as(column: Column, point: str, group: str) -> Floats:
    marks = {**SPACERS, ord(point): ".", ord(group): "_"}

    def number(cell: str) -> float:
        text = cell.translate(marks)
        try:
            return math.nan if "_" in text and not GROUPED.fullmatch(text) else float(text)
        except ValueError:
            return math.nan

    return np.fromiter(map(number, column.values), np.float64, len(column.values))[column.codes]
