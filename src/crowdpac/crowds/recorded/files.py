"""From a file or a data frame to columns of text. A nested field is named as in `data.item`."""

import csv
import gzip
import io
import json
import os
import re
import sys
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, cycle
from typing import Any

import numpy as np

from crowdpac.crowds.recorded.cells import PADDING, Column, Mask, pandas, plain, printable
from crowdpac.crowds.recorded.records import LIMITS, Source, require_size
from crowdpac.spec.interface import Ids

ENCODINGS = ["utf_8", "cp1252", *(f"utf_{n}{end}" for n in (32, 16) for end in ("", "_le", "_be"))]
OTHER_FORMATS = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0|PAR1|\x1f\x8b|BZh\d|\xfd7z": "a workbook, Parquet or an archive",
    rb"(?i)\s*<(\?xml|!doctype|html)|%PDF-|```": "an XML, HTML, PDF or Markdown document",
    rb"(#.*\n)*# (DATA TYPE|NUMBER ALTERNATIVES):": "a PrefLib file",
}
STRAY_QUOTE = re.compile(r'(?:^|\t) *(?=")(?!"[^"\t]*+(?:""[^"\t]*+)*+" *(?:\t|$))')
Record = dict[str, Any]
JSON = re.compile(r'\s*(\[\s*[\[\]{"]|\{\s*["}])')
COMMENTS = re.compile(r"(?:\s*(?://|# ).*)++")
# Numbers stay as they were written, so that the ids 1.10 and 1.1 remain two.
DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
LABEL_STUDIO = ({"data", "annotations"}, {"data", "completions"}, {"was_cancelled", "task"})


class NoRows(ValueError):
    """A table has only its header."""


def read_columns(
    source: Source, names: str, encoding: str | None, notes: list[str] | None = None
) -> tuple[str, list[Column]]:
    """A name for the source, and its columns. The pattern `names` helps to find the header.

    What the user should know of the reading is added to `notes`.
    """
    if not isinstance(source, str | os.PathLike):
        return "the data frame", _read_frame("the data frame", source)
    path = "standard input" if source == "-" else printable(os.fspath(source))
    with nullcontext(sys.stdin.buffer) if source == "-" else open(source, "rb") as file:
        data = file.read(LIMITS["bytes"] + 1)
    if data.startswith(b"\x1f\x8b") and len(data) <= LIMITS["bytes"]:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LIMITS["bytes"] + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a gzip file that is damaged or cut ({error}).") from None
    require_size(path, bytes=len(data), lines=max(data.count(b"\n"), data.count(b"\r")))
    for start, what in OTHER_FORMATS.items():
        if re.match(start, data[:4096]):
            raise ValueError(f"{path} is {what}. Save it as CSV, or give `read` a data frame.")
    # Windows appends an end-of-file mark in `copy a.csv + b.csv`, and keeps each byte-order mark.
    text = _decoded(path, data, encoding, [] if notes is None else notes)
    text = text.removesuffix("\x1a").replace("\ufeff", "")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Comments above JSON become blank lines, so that the lines keep their numbers.
    if (comments := COMMENTS.match(text)) and JSON.match(text, comments.end()):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    return path, _read_json(path, text) if JSON.match(text) else _read_csv(path, text, names)


def _decoded(path: str, data: bytes, encoding: str | None, notes: list[str]) -> str:
    from charset_normalizer import from_bytes

    cure = "Save it as UTF-8, or name its --encoding."
    if encoding and not data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        try:
            return data.decode(encoding).replace("\0", "\ufffd")
        except (LookupError, UnicodeDecodeError) as error:
            raise ValueError(f"{path}: its --encoding does not fit ({error}).") from None
    found = from_bytes(data, cp_isolation=ENCODINGS, threshold=100, preemptive_behaviour=False)
    # The library ranks its readings by how much they look like prose, which tables do not.
    for reading in sorted(found, key=lambda reading: ENCODINGS.index(reading.encoding)):
        if "\0" not in (text := str(reading)) and re.search(r"[\n\r{\[]", text):
            if reading.encoding == "cp1252" and not data.decode("utf-8", "ignore").isascii():
                raise ValueError(f"{path} is UTF-8 only in part, so names may be split. {cure}")
            if reading.encoding == "cp1252":  # Nothing tells it from the other code pages.
                notes.append(f"{path}: read as Windows-1252, so letters may be wrong. {cure}")
            return text
    raise ValueError(f"{path} is empty, binary, or not Unicode or Windows-1252. {cure}")


def _read_csv(path: str, text: str, names: str) -> list[Column]:
    limit = csv.field_size_limit(2**31 - 1)  # It belongs to the whole process, so it is put back.
    try:
        start, delimiter, header = _find_header(path, text, names)
        text = text.split("\n", start - 1)[-1]
        dialect: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": True}
        if delimiter == "\t" and _quotes_are_text(text, len(header)):
            dialect["quoting"] = csv.QUOTE_NONE
        data, ends, widths = text.encode("utf-8", "replace"), [0], []
        # pandas tells neither a row's line nor its width, and lets a stray quotation mark pass.
        reader = csv.reader(io.TextIOWrapper(io.BytesIO(data), "utf-8"), strict=True, **dialect)
        for row in reader:
            ends.append(reader.line_num)
            widths.append(len(row))
    except csv.Error as error:
        problem = f"a quotation mark is unclosed or out of place ({error})"
        raise ValueError(f"{path}, line {start + ends[-1]}: {problem}.") from None
    finally:
        csv.field_size_limit(limit)
    require_size(path, fields=max(widths), cells=max(widths) * len(widths))
    dialect |= {"dtype": object, "na_filter": False, "skip_blank_lines": False, "low_memory": False}
    frame = pandas().read_csv(io.BytesIO(data), names=range(max(widths)), **dialect)
    rows = Column(f"{path}, line", lines := start + np.array(ends[:-1]), lines, delimiter != ",")
    columns = [rows.holding(cells[0].strip(PADDING), cells) for cells in frame.to_numpy().T]
    if ends[-1] > len(widths):  # Some cell has a line break.
        is_spaced = f"{delimiter} " in text[: text.find("\n")]
        separator = f"[{delimiter}]" + "(?! )" * (not is_spaced)
        _refuse_swallowed_rows(columns[: widths[0]], frame, separator)
    if not (kept := np.flatnonzero(_data_rows(columns, np.array(widths)))).size:
        raise NoRows(f"{path} has no rows below its header on line {start}.")
    return [column.take(kept) for column in columns[: widths[0]]]


def _find_header(path: str, text: str, names: str) -> tuple[int, str, list[str]]:
    """The first full line that is as wide as most, but above all one with two known names."""
    head, rows = text[:2_000_000].split("\n", 50)[:50], []
    for mark in ",;\t|":
        line, reader = 1, csv.reader(head, delimiter=mark, skipinitialspace=True)
        for cells in reader:
            rows += [(line, mark, cells)] if len(cells) > 1 and any(cells) else []
            line = reader.line_num + 1
    if not rows:
        raise ValueError(f"{path} is empty, or neither JSON nor a table that starts in 50 lines.")
    forms = Counter((mark, len(cells)) for _, mark, cells in rows)

    def rank(row: tuple[int, str, list[str]]) -> tuple[int, ...]:
        line, mark, cells = row
        # A spreadsheet pads a title with empty cells, and pandas leaves one header empty.
        is_full = cells.count("") <= (len(cells) > 2)
        known = {cell for cell in cells[: LIMITS["fields"]] if re.fullmatch(names, plain(cell))}
        return len(known) > 1, forms[mark, len(cells)] * len(cells), is_full, -line

    line, mark, header = max(rows, key=rank)
    below = {cell for k, _, cells in rows if k > line and cells != header for cell in cells if cell}
    is_named = any(re.fullmatch(names, plain(cell)) for cell in header)
    if below & {header[0], header[-1]} and not is_named:
        raise ValueError(f"{path} has no header: line {line} is like those below it. Add one.")
    return line, mark, header


def _quotes_are_text(text: str, width: int) -> bool:
    """Between tabs, some programs quote as in CSV, and others write each cell as it is.

    The second kind shows itself by a quotation mark that no CSV writer would leave, while every
    line with a quotation mark is a whole row.
    """
    lines = [line for line in text.split("\n") if '"' in line]
    whole = all(line.rstrip("\t").count("\t") < width <= line.count("\t") + 1 for line in lines)
    return whole and any(map(STRAY_QUOTE.search, lines))


def _refuse_swallowed_rows(columns: list[Column], frame: Any, separator: str) -> None:
    """Two stray or ditto marks make one cell, whose lines would each be a whole row."""
    field, last = f"(?:(?!{separator}).)*+", len(columns) - 1
    for k, column in enumerate(columns):
        start, whole, end = (f"(?:{field}{separator}){{{n}}}{field}" for n in (last - k, last, k))
        fits = re.compile(rf"{start}\n+(?:{whole}\n+)*{end}").fullmatch
        # The frame still has the line breaks at the ends of a cell.
        rows = np.array(["\n" in cell and bool(fits(cell)) for cell in frame[k]])
        column.refuse(rows, "holds whole rows. Remove its quotation marks, or use a data frame.")


def _data_rows(columns: list[Column], widths: Ids) -> Mask:
    """All rows but blank ones, comments and headers. A short or long row is an error."""
    first, width, filled = columns[0], widths[0], [column.where(bool) for column in columns]
    kept: Mask = np.any(filled, axis=0) & ~(first.where(re.compile("#").match) & (widths < width))
    names = [column.header.casefold() for column in columns]
    for row in np.flatnonzero(kept & first.where(lambda cell: cell.casefold() in names)):
        cells = [column.values[column.codes[row]].casefold() for column in columns]
        kept[row] = cells != names  # Merged exports have their header again, and its title.
        if row and not kept[row] and not any(each[row - 1] for each in filled[1:]):
            kept[row - 1] = False
        if kept[row] and sorted(cells) == sorted(names):
            first.refuse(first.lines == first.lines[row], "starts a header in another order.")
    while names and names[-1] in ("", "approve", "reject"):  # Mechanical Turk's rows end early.
        names.pop()
    first.refuse(kept & (widths < len(names)), f"starts a row that is cut short of {width} fields.")
    fused = "Are two rows fused, or is a separator not in quotation marks?"
    first.refuse(np.any(filled[width:], axis=0) & kept, f"starts over {width} fields. {fused}")
    return kept


def _read_json(path: str, text: str) -> list[Column]:
    """A list of records, a record on each line, or an object around one list."""
    text = text.replace("}\n{", "},\n{")  # Commas between the values make one list of JSON lines.
    for end in "}]":
        text = re.sub(rf"\{end}(?=[ \t]*\n\s*[{{\[])", f"{end},", text)
    try:
        values = DECODER.decode(f"[{text}]")
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}, line {error.lineno}: broken JSON ({error.msg}).") from None
    except RecursionError:
        require_size(path, levels=LIMITS["levels"] + 1)
    depth, level = 0, values if text.count("{") + text.count("[") > len(values) else []
    while inner := [v.values() if type(v) is dict else v for v in level if type(v) in (dict, list)]:
        require_size(path, levels=(depth := depth + 1))
        level = list(chain.from_iterable(inner))
    records = list(chain.from_iterable(v if type(v) is list else (v,) for v in values))
    if not records:
        raise NoRows(f"{path} is JSON, but has no records.")
    if set(map(type, records)) != {dict} or not any(records):
        raise ValueError(f"{path} is JSON, but not a list of records, with one for each answer.")
    if any(keys <= records[0].keys() for keys in LABEL_STUDIO):
        records = list(chain.from_iterable(map(_label_studio, records)))
    elif type(values[0]) is dict and len(values) == 1:
        lists = [v for v in values[0].values() if type(v) is list and set(map(type, v)) == {dict}]
        records = lists[0] if len(lists) == 1 else records
    return _columns(f"{path}, record", records)


def _read_frame(name: str, frame: Any) -> list[Column]:
    frame = frame.reset_index([n for n in frame.index.names if n is not None and n not in frame])
    if frame.empty or frame.columns.has_duplicates:
        raise ValueError(f"{name} is empty, or has two columns of one name.")
    require_size(name, answers=len(frame))
    records = frame.astype(object).where(frame.notna(), "").to_dict("records")
    return _columns(f"{name}, row", records)


def unpacked(column: Column) -> list[Column]:
    """A column for each field, if every filled cell is JSON of the form [{...}]."""
    try:
        records = [record for cell in column.values for (record,) in [json.loads(cell or "[{}]")]]
        fields = list(_fields(column.place, records, f"{column.header}."))
    except (ValueError, TypeError, AttributeError, RecursionError):
        return [column]
    require_size(column.place, cells=len(fields) * len(column.codes))
    return [column.holding(header, cells, column.codes) for header, cells in fields] or [column]


def _columns(place: str, records: list[Record]) -> list[Column]:
    rows, columns = Column(place, lines := np.arange(len(records)) + 1, lines), list[Column]()
    for width, (header, cells) in enumerate(_fields(place, records), 1):
        require_size(place, answers=len(cells), fields=width, cells=width * len(cells))
        columns.append(rows.holding(header, cells))
    return columns or [rows.holding("", [""] * len(records))]


def _fields(place: str, records: list[Record], prefix: str = "") -> Iterator[tuple[str, list[str]]]:
    keys = dict.fromkeys(chain.from_iterable(records))
    require_size(place, fields=len(keys), cells=len(keys) * len(records))
    for key in keys:
        values = [record.get(key, "") for record in records]
        if dict in (kinds := set(map(type, values))):
            inner = [value if type(value) is dict else {} for value in values]
            yield from _fields(place, inner, f"{prefix}{key}.")
            values = ["" if type(value) is dict else value for value in values]
        if dict not in kinds or any(values):
            yield f"{prefix}{key}", values if kinds == {str} else list(map(_text, values))


def _text(value: Any) -> str:
    if isinstance(value, list | np.ndarray):
        is_one = len(value) < 2 and all(isinstance(each, str) for each in value)
        return "".join(value) if is_one else json.dumps(list(value), default=str)
    is_whole = isinstance(value, float) and value.is_integer()  # as ids are, in a frame with gaps
    return "" if value is None else str(int(value) if is_whole else value)


def _label_studio(record: Record) -> Iterator[Record]:
    """A row for each annotation. One that is marked as ground truth is no vote."""
    task, found = record, record.get("annotations", record.get("completions"))
    if type(record.get("task")) is dict:  # A storage has each annotation in a file of its own.
        task, found = record["task"], [record]
    found = [each for each in found if type(each) is dict] if type(found) is list else []
    truths = [_results(each) for each in found if each.get("ground_truth") is True] or [{}]
    answers = [each for each in found if each.get("ground_truth") is not True]
    # Each truth gets into a row, so that a contradiction is found.
    for each, truth in zip(answers + [{}] * (len(truths) - len(answers)), cycle(truths)):
        worker = each.get("completed_by")
        worker = worker.get("id", worker.get("email")) if type(worker) is dict else worker
        row = {"id": task.get("id"), "data": task.get("data"), "result": _results(each) or ""}
        row["annotation_id"] = each.get("id")
        yield row | {"completed_by": worker, "ground_truth": truth, "reviews": _review(each)}


def _review(annotation: Record) -> str:
    """The status of an annotation. A reviewer's last action overrules the earlier reviews."""
    if (action := str(annotation.get("last_action"))).endswith(("accepted", "rejected")):
        return action.removeprefix("fixed_and_")
    reviews = annotation["reviews"] if type(annotation.get("reviews")) is list else []
    said = [review.get("accepted") for review in reviews if type(review) is dict]
    return "" if False not in said else "accepted and rejected" if True in said else "rejected"


def _results(annotation: Record) -> Record:
    """What was chosen, by the name of the control. A region has several values, and is no vote."""
    found: dict[str, list[str]] = {}
    withdrawn = annotation.get("was_cancelled") is True or annotation.get("skipped") is True
    for result in annotation["result"] if type(annotation.get("result")) is list else []:
        if type(result) is dict and type(value := result.get("value")) is dict and len(value) == 1:
            found.setdefault(str(result.get("from_name")), []).extend(map(_text, value.values()))
    return {} if withdrawn else found
