"""The open questions as a CSV file, for a labelling platform or a spreadsheet."""

import csv
import hashlib
import io
import re
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from crowdpac.atomic import replace_file
from crowdpac.crowds.live.ledger import Wanted
from crowdpac.crowds.recorded.files import read_columns
from crowdpac.text import one_line

Shown = Mapping[str, Sequence[Any]]  # from a name to a value for each row of X

FORMULA = re.compile(r"[\t\r']|\s*[-+=@\uff0b\uff0d\uff1d\uff20]")  # some take wide signs too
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


def unsigning(values: Sequence[Any]) -> Callable[[Any], str]:
    """Drops the query of an address, as signing changes it, unless that tells the values apart."""

    def unsigned(value: Any) -> str:
        return re.sub(r"\?\S+=\S+", "", str(value))

    return unsigned if len({*map(unsigned, values)}) == len({*map(str, values)}) else str


def shown_digest(shown: Shown) -> str:
    texts = sorted(list(map(unsigning(values), values)) for values in shown.values())
    return hashlib.sha256(ascii(texts).encode()).hexdigest()[:8]


def _header(is_label: bool, shown: Shown) -> list[str]:
    keys, prefixes = (["item"], ["shown"]) if is_label else (["left", "right"], ["left", "right"])
    return [*keys, "votes_wanted", *(f"{prefix}_{name}" for prefix in prefixes for name in shown)]


def write_questions(path: Path, wanted: Wanted, shown: Shown) -> None:
    content = _table(wanted, shown)
    for file in (path, _copy(path)):
        replace_file(file, content)


def _table(wanted: Wanted, shown: Shown) -> bytes:
    """The questions of one round are all labels, or all comparisons."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(_header(len(next(iter(wanted))) == 1, shown))
    for question, votes in wanted.items():
        cells = (_as_text(values[row]) for row in question for values in shown.values())
        table.writerow([*question, votes, *cells])
    # Excel needs a byte-order mark to see UTF-8, and some platforms trip over one.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    return text.getvalue().encode(encoding, "backslashreplace")


def _as_text(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running =1+1, or making 7 of 007 and a date of 1/2."""
    if value is None or (hasattr(value, "__float__") and not isinstance(value, str)):
        return value
    text = str(value)
    return f"'{text}" if FORMULA.match(text) or VALUE.fullmatch(text) else text


def require_unanswered(path: Path, answers: Path, owed: Wanted, shown: Shown) -> None:
    """Someone may have answered in the file itself, which must then not be replaced."""
    if not path.exists() or not (content := path.read_bytes()):
        return
    written = _copy(path).read_bytes() if _copy(path).exists() else owed and _table(owed, shown)
    if content == written:
        return
    try:
        _, columns = read_columns(path, "item|left|right|voteswanted", None)
        ours = {*_header(True, shown), *_header(False, shown)}
        counts = (cell for c in columns if c.header == "votes_wanted" for cell in c.words)
        is_answered = {c.header for c in columns} - ours or not all(map(str.isdecimal, counts))
    except ValueError:
        is_answered = True
    if is_answered:
        raise ValueError(
            one_line(f"{path} has been edited. Move it into {answers} if it holds answers, ")
            + "and delete it otherwise."
        )
    # It seems only to have been saved again, but answers could stand in place of any of its cells.
    replace_file(path.with_name(f"questions-edited-{time.time_ns()}.csv"), content)


def _copy(path: Path) -> Path:
    """Of the questions as they were written, by which an edit is noticed."""
    return path.with_name(f".{path.name}")
