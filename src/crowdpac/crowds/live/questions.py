"""The open questions as a CSV file, for a labelling platform or a spreadsheet."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from crowdpac.atomic import replace_file
from crowdpac.crowds.live.ledger import Wanted
from crowdpac.crowds.recorded.files import read_columns
from crowdpac.text import one_line

Shown = Mapping[str, Sequence[Any]]  # from a name to a value for each row of X

OUR_COLUMN = re.compile(r"item|left|right|votes_wanted|(shown|left|right)_.*", re.DOTALL)
FORMULA = re.compile(r"[\t\r]|\s*[-+=@\uff0b\uff0d\uff1d\uff20]")  # some take wide signs too
# Numbers, sums of money, dates and times: a digit, and no words but those that these may hold.
UNITS = "e|t|z|am|pm|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
VALUE = re.compile(rf"\s*(true|false)\s*|(?=\D*\d)(?:[\W\d]|(?:{UNITS})(?![a-z]))*+", re.IGNORECASE)


def shown_columns(show: Any, rows: int) -> Shown:
    """From a data frame, a mapping of columns, or one column."""
    if show is None:
        return {}
    names = getattr(show, "columns", show if isinstance(show, Mapping) else None)
    given = {"text": show} if names is None else {str(name): show[name] for name in names}
    for name, values in given.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or len(values) != rows:
            raise ValueError(f"show must have a value for each of the {rows:,} rows, in {name!r}")
    return {name: list(values) for name, values in given.items()}


def write_questions(path: Path, wanted: Wanted, shown: Shown) -> None:
    """The questions of one round are all labels, or all comparisons."""
    labels = len(next(iter(wanted))) == 1
    keys, prefixes = (["item"], ["shown"]) if labels else (["left", "right"], ["left", "right"])
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow([*keys, "votes_wanted", *(f"{p}_{name}" for p in prefixes for name in shown)])
    for question, votes in wanted.items():
        cells = (_as_text(values[row]) for row in question for values in shown.values())
        table.writerow([*question, votes, *cells])
    # Excel needs a byte-order mark to see UTF-8, and some platforms trip over one.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    replace_file(path, text.getvalue().encode(encoding, "backslashreplace"))


def _as_text(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running =1+1, or making 7 of 007 and a date of 1/2."""
    if value is None or (hasattr(value, "__float__") and not isinstance(value, str)):
        return value
    text = str(value)
    return f"'{text}" if FORMULA.match(text) or VALUE.fullmatch(text) else text


def require_unanswered(path: Path, answers: Path) -> None:
    """Someone may have answered in the file itself, which must then not be replaced."""
    if not path.exists():
        return
    try:
        _, columns = read_columns(path, "item|left|right|voteswanted", None)
        is_edited = not all(OUR_COLUMN.fullmatch(column.header) for column in columns)
    except ValueError:
        is_edited = path.stat().st_size > 0
    if is_edited:
        raise ValueError(
            one_line(f"{path} has been edited. Move it into {answers} if it holds answers, ")
            + "and delete it otherwise."
        )
