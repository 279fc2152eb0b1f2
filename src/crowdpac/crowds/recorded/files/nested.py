"""From JSON to columns: a list of records, a record on each line, or an object around a list."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from crowdpac.crowds.recorded.column import Coder, Column
from crowdpac.crowds.recorded.files import limits
from crowdpac.crowds.recorded.files.unnesting import ANSWER_LISTS, Record, cells_by_field, rows_of

BATCH = 200  # records. Larger batches were measured to be slower.
JSON_START = re.compile(r'\s*(\[\s*([\[\]{"]|[-\d.]+\s*,)(?!\')|\{\s*["}])')
SPACE = re.compile(r"[\s\ufeff]*")
COMMA = re.compile(r"\s*(?:,\s*(?!\s*\])|(?=\]))")
# Numbers stay as they were written, so that the ids 1.10 and 1.1 remain two.
DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)


def read_json(path: str, text: str) -> list[Column]:
    coders: dict[str, Coder] = {}
    lines: list[int] = []
    rows = _rows(path, text)
    while batch := list(islice(rows, BATCH)):
        limits.require_answers(path, len(lines) + len(batch))
        cells = cells_by_field(path, [row for _, row in batch])
        limits.require_fields(path, len(coders.keys() | cells), len(lines) + len(batch))
        for field in cells:
            if field not in coders:
                coders[field] = Coder()
                coders[field].add([""] * len(lines))
        for field, coder in coders.items():
            coder.add(cells.get(field) or [""] * len(batch))
        lines += [line for line, _ in batch]
    if not coders:
        raise ValueError(f"{path} is JSON, but holds no records.")
    numbers = np.array(lines, dtype=np.int64)
    return [Column(path, ",", field, *coder.finish(), numbers) for field, coder in coders.items()]


def unpacked(column: Column) -> Sequence[Column]:
    """A column for each field, if every filled cell is JSON of the form [{...}]."""
    if not all(cell.startswith("[{") for cell in column.values if cell):
        return [column]
    try:
        lists = [DECODER.decode(cell or "[{}]") for cell in column.values]
    except (ValueError, RecursionError):
        return [column]
    if any(len(each) != 1 or _too_deep(each) for each in lists):
        return [column]
    cells = cells_by_field(column.path, [each[0] for each in lists])
    limits.require_fields(column.path, len(cells), len(column.codes))
    parts = [column.holding(f"{column.header}.{k}", cells[k], column.codes) for k in cells]
    return parts or [column]


def _rows(path: str, text: str) -> Iterator[tuple[int, Record]]:
    for line, value in _values(path, text):
        if type(value) is not dict:
            raise _no_records(path, line)
        if ANSWER_LISTS.isdisjoint(value):
            yield line, value
        else:
            yield from ((line, row) for row in rows_of(value))


def _no_records(path: str, line: int) -> ValueError:
    return ValueError(
        f"{path}, line {line}: this is JSON, but not a list of records, with one object for each "
        "answer. From pandas, save it with orient='records'."
    )


def _values(path: str, text: str) -> Iterator[tuple[int, Any]]:
    """Each record with the line on which it starts. They are parsed one by one, to save memory."""
    at, line, counted, in_list, first = _after_space(text, 0), 1, 0, False, True
    try:
        while at < len(text) or in_list:
            if text.startswith("]" if in_list else "[", at):
                at, in_list, first = _after_space(text, at + 1), not in_list, False
                continue
            line += text.count("\n", counted, at)
            counted = at
            value, end = DECODER.raw_decode(text, at)
            if end - at > 2 * limits.MOST_DEPTH and _too_deep(value):
                raise RecursionError
            if not (gap := (COMMA if in_list else SPACE).match(text, end)):
                raise json.JSONDecodeError("Expecting ',' and another record, or ']'", text, end)
            at = gap.end()
            if first and at == len(text):
                yield from ((line, record) for record in _unwrapped(path, line, value))
            else:
                yield line, value
            first = False
    except json.JSONDecodeError as error:
        problem = f"this JSON is broken or cut short ({error.msg})"
        raise ValueError(f"{path}, line {error.lineno}: {problem}.") from None
    except RecursionError:
        problem = f"this JSON is nested over the limit of {limits.MOST_DEPTH} levels"
        raise ValueError(f"{path}, line {line}: {problem}.") from None


def _after_space(text: str, at: int) -> int:
    space = SPACE.match(text, at)
    return space.end() if space else at


def _unwrapped(path: str, line: int, whole: Record) -> list[Any]:
    """The records of a file that is a single object: its one list of objects, or else itself."""
    lists = [v for v in whole.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    is_task = isinstance(whole.get("data"), dict)  # Label Studio's has lists of predictions too
    if any(type(whole.get(key)) is list for key in ANSWER_LISTS) and (is_task or len(lists) <= 1):
        return [whole]
    if len(lists) == 1:
        return lists[0]
    if lists or all(isinstance(value, dict | list) for value in whole.values()):
        raise _no_records(path, line)
    return [whole]


def _too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(limits.MOST_DEPTH + 1):
        inner = [v.values() if type(v) is dict else v for v in level if type(v) in (dict, list)]
        if not inner:
            return False
        level = list(chain.from_iterable(inner))
    return True
