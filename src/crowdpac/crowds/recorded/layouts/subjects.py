"""Finding the item that a label is about."""

from collections.abc import Sequence

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, doubt, option
from crowdpac.crowds.recorded.column import groups, joined, quoted
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.platforms import NOTHING
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, cure_by, first_tier, headers_of


def find_item(sheet: Sheet, prompts: Sequence[Field], raters: Sequence[Field]) -> None:
    inputs, task = sheet.among("input"), sheet.roles.get("task")
    marked = sheet.platform.inputs != NOTHING
    if task and not marked:
        inputs += [f for f in sheet.among("unknown") if f.column.follows(task.column.codes)]
        inputs = [field for field in inputs if not field.is_incidental]
    exact = first_tier(sheet.among("input", "unknown"), names.ITEM[:1])
    if not exact and (inputs if marked else task):
        _from_inputs(sheet, inputs, task, marked)
    else:
        _from_names(sheet, raters)
        others = inputs if task or marked else _second_inputs(sheet)
        _require_whole_task(sheet, [field for field in others if field in sheet.free], prompts)


def _from_inputs(sheet: Sheet, inputs: list[Field], task: Field | None, marked: bool) -> None:
    """On a platform, the item is all that the worker was shown."""
    whole = [f for f in inputs if all(other.column.follows(f.column.codes) for other in inputs)]
    if task and len(task.column.values) > 2 and all(f.column.is_constant for f in inputs):
        if marked:  # so many tasks may differ in something that the export does not show
            sheet.choose("item", [task, inputs[0]])
            return
        whole = []
    shown = groups(*(field.column.codes for field in inputs)) if inputs else None
    if named := first_tier(whole, names.ITEM[:2]):
        sheet.give("item", named[0])
    elif marked and len(inputs) == 1:
        sheet.give("item", inputs[0])
    elif task and (shown is None or not marked or _same_rows(task, inputs)):
        sheet.give("item", task)
        if shown is not None and not task.column.follows(shown):
            sheet.notes.append(
                f"{sheet.path}: tasks with the same inputs count as different items."
            )
    elif whole:
        sheet.give("item", whole[0])
    else:
        sheet.give("item", Field(joined([field.column for field in inputs]), (), "input"))
        sheet.remove(inputs)


def _same_rows(one: Field, others: Sequence[Field]) -> bool:
    """Whether `one` groups the rows just as the others together do."""
    together = groups(*(field.column.codes for field in others))
    return one.column.follows(together) and all(f.column.follows(one.column.codes) for f in others)


def _from_names(sheet: Sheet, raters: Sequence[Field]) -> None:
    fields = sheet.among("input", "unknown")
    found = first_tier(fields, names.ITEM[:2]) or first_tier(sheet.among("answer"), names.ITEM[:2])
    if not found and (task := sheet.roles.get("task")):
        found = [task]
    found = found or first_tier(fields, names.ITEM)
    found = [field for field in found if not field.column.is_constant] or found
    if len({field.header for field in found}) > 1 and all(
        _same_rows(found[0], [field]) for field in found
    ):
        found = found[:1]
    if not found:
        possible = [field for field in fields if not field.is_incidental]
        if raters and not possible:
            sheet.give("item", _row_numbers(raters[0]))
            return
        raise sheet.missing("item", [cure_by("item", field) for field in possible])
    if not raters and (rivals := _rivals_of_row_id(sheet, found)):
        known = first_tier(rivals, names.ITEM)
        certain = len(rivals) == len(known) == 1 and "worker" in sheet.roles
        row_id = [field for field in found if field.name in names.ROW_IDS]
        found = rivals if certain and row_id else list(dict.fromkeys(rivals + found))
    sheet.choose("item", found)


def _row_numbers(field: Field) -> Field:
    """In a table of nothing but raters, each row is an item."""
    numbers = [str(row + 1) for row in range(len(field.column.codes))]
    return Field(
        field.column.holding("(row number)", numbers, np.arange(len(numbers))), (), "input"
    )


def _rivals_of_row_id(sheet: Sheet, found: list[Field]) -> list[Field]:
    """If a column that could be the item only numbers the rows, those that could be it instead."""
    unique = [field for field in found if field.column.is_unique]
    worker = sheet.roles.get("worker")
    if not unique or unique[0].name == "item":
        return []
    if worker is None and unique[0].name not in names.ROW_IDS:
        shown = [f for f in sheet.among("unknown") if f.name in names.ITEM[-1]]
        return [f for f in shown if 1 < len(f.column.values) <= len(f.column.codes) / 2]
    rivals = []
    for field in sheet.among("input", "unknown"):
        column, known = field.column, bool(first_tier([field], names.ITEM))
        if (
            column.is_unique
            or field.is_incidental
            or (column.is_constant and not (known or worker))
        ):
            continue
        # A worker seldom answers an item twice, but often a batch or a topic.
        asked = (
            groups(column.codes, worker.column.codes) if worker else np.arange(len(column.codes))
        )
        if 2 * (int(asked.max()) + 1) > len(asked):
            rivals.append(field)
    return rivals


def _second_inputs(sheet: Sheet) -> list[Field]:
    """In a plain table, the columns that could be a part of the question."""
    known = names.SECOND_INPUTS.union(*names.ITEM) - {"id", "name", "hitid"}
    item, worker, label = sheet.roles["item"], sheet.roles.get("worker"), sheet.roles.get("label")

    def could_be(field: Field) -> bool:
        column = field.column
        if "" in column.values or (column.is_unique and field.name in ("taskid", "unitid")):
            return False
        if field.name in known:
            return True
        # A task or a question may be a whole job, which a column of any name divides into items.
        return (
            item.name in ("task", "question")
            and not (field.is_incidental or column.is_unique)
            and item.column.follows(column.codes)
            and not (worker and column.follows(worker.column.codes))
            and not (label and column.follows(groups(item.column.codes, label.column.codes)))
        )

    return sheet.among("input") + list(filter(could_be, sheet.among("unknown")))


def _require_whole_task(sheet: Sheet, inputs: list[Field], prompts: Sequence[Field]) -> None:
    item = sheet.roles["item"]
    key = groups(*(field.column.codes for field in (item, *prompts)))
    if loose := [field for field in inputs if not field.column.follows(key)]:
        raise doubt(
            f"{sheet.path}: {quoted(item.header)} was taken for the item, but the rows of one "
            f"item differ in {quoted(*headers_of(loose))}.",
            [
                *other_items(item, loose),
                Cure(option("prompt", *headers_of(loose)), "that makes them different questions"),
                Cure(option("ignore", *headers_of(loose)), "they are the same question"),
                *(cure_by("item", f) for f in loose if not item.column.follows(f.column.codes)),
            ],
        )


def other_items(item: Field, fields: Sequence[Field]) -> list[Cure]:
    """Advice to take one of `fields` for the item, if it says all that `item` does."""
    return [cure_by("item", field) for field in fields if item.column.follows(field.column.codes)]
