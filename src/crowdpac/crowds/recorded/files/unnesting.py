"""From nested JSON records to flat rows. A field inside an object is named as in `data.item`."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from crowdpac.crowds.recorded.files import limits

Record = dict[str, Any]
# A list under one of these names holds several workers' answers to the record's question.
ANSWER_LISTS = {
    *("annotations", "completions", "labels", "annotator_labels", "votes", "answers"),
    *("responses", "judgments", "judgements", "ratings"),
}


def cells_by_field(path: str, records: list[Record], prefix: str = "") -> dict[str, list[str]]:
    keys = dict.fromkeys(chain.from_iterable(records))
    limits.require_fields(path, len(keys), len(records))
    cells: dict[str, list[str]] = {}
    for key in keys:
        values = [record.get(key, "") for record in records]
        kinds = set(map(type, values))
        if dict in kinds:
            inner = [value if type(value) is dict else {} for value in values]
            cells |= cells_by_field(path, inner, f"{prefix}{key}.")
            limits.require_fields(path, len(cells), len(records))
            values = ["" if type(value) is dict else value for value in values]
            if not any(map(_text, values)):
                continue
        cells[prefix + key] = values if kinds == {str} else list(map(_text, values))
    return cells


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value == []:
        return ""
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
        return value[0]
    return json.dumps(value, ensure_ascii=False)


def rows_of(record: Record) -> Iterator[Record]:
    """A row for each answer in the record's list of answers, if it has just one such list."""
    keys = [key for key in record if key in ANSWER_LISTS and isinstance(record[key], list)]
    if len(keys) != 1:
        yield record
    elif keys[0] in ("annotations", "completions") and isinstance(record.get("data"), dict):
        yield from _label_studio_rows(record, record[keys[0]])
    else:
        (key,), shared = keys, {k: v for k, v in record.items() if k not in keys}
        for answer in record[key] or [{}]:
            if isinstance(answer, dict):
                yield shared | {f"{key}.{k}" if k in shared else k: answer[k] for k in answer}
            else:
                yield shared | {key: answer}


def _label_studio_rows(task: Record, annotations: list[Any]) -> Iterator[Record]:
    """An annotation that is marked as ground truth is no vote. Predictions are left out."""
    annotations = [each for each in annotations if isinstance(each, dict)]
    truths = [_results(each) for each in annotations if each.get("ground_truth") is True]
    truth = {name: value for each in truths for name, value in each.items()}
    if any(each != truth for each in truths):
        truth = dict.fromkeys(truth, "(ground truths that differ)")
    for each in [each for each in annotations if each.get("ground_truth") is not True] or [{}]:
        worker = each.get("completed_by")
        yield {
            "id": task.get("id"),
            "data": task["data"],
            "completed_by": worker.get("id", worker.get("email"))
            if isinstance(worker, dict)
            else worker,
            "result": _results(each) if _is_answered(each) else "",
            "ground_truth": truth,
        }


def _is_answered(annotation: Record) -> bool:
    withdrawn = annotation.get("was_cancelled") is True or annotation.get("skipped") is True
    return bool(annotation.get("result")) and not withdrawn


def _results(annotation: Record) -> Record:
    """What was chosen, by the name of the control. A region has several values, and is no vote."""
    results = annotation.get("result")
    found: dict[str, list[str]] = {}
    for result in results if isinstance(results, list) else []:
        value = result.get("value") if isinstance(result, dict) else None
        if isinstance(value, dict) and len(value) == 1:
            name = result.get("from_name") or result.get("type")
            found.setdefault(str(name), []).extend(map(_text, value.values()))
    return found
