"""Columns without a role that could change the numbers: a count, other raters, or a prompt."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, doubt, naming, option
from crowdpac.crowds.recorded.column import Coder, groups, quoted
from crowdpac.crowds.recorded.labels import SIGNS
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.answers import FEW, alike, as_raters
from crowdpac.crowds.recorded.layouts.platforms import PLAIN
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, first_tier, headers_of
from crowdpac.crowds.recorded.layouts.subjects import other_items
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import is_empty, vocabulary, whole_number
from crowdpac.spec.interface import Ids


def questions(sheet: Sheet, prompts: Sequence[Field], ordered: bool = False) -> Ids:
    """A number for each row, the same for rows that ask about the same items under one prompt."""
    roles = sheet.roles
    if "item" in roles:
        keys = [roles["item"].column.codes]
    else:
        sides = ("left", "right") if "left" in roles else ("winner", "loser")
        one, two = (roles[role].column for role in sides)
        coder = Coder()
        coder.add(one.values + two.values)
        shared = coder.finish()[1]
        x, y = shared[one.codes], shared[len(one.values) + two.codes]
        keys = [x, y] if ordered else [np.minimum(x, y), np.maximum(x, y)]
    return groups(*keys, *(field.column.codes for field in prompts))


def answer_of(sheet: Sheet) -> Field:
    return next(sheet.roles[role] for role in ("label", "choice", "winner") if role in sheet.roles)


def _distinct(keys: Ids) -> int:
    return int(np.count_nonzero(np.bincount(keys)))


def _could_count(field: Field) -> bool:
    """A column that is called a count is one however badly its numbers are written."""
    cells = field.column.values
    if first_tier([field], names.NAMES["count"]) or field.name == "weight":
        return any(cell.lstrip("+-")[:1].isdigit() and whole_number(cell) != 1 for cell in cells)
    if field.name in names.ROW_IDS or field.words[-1] == "id" or field.is_incidental:
        return False
    if names.COUNTS.isdisjoint(field.words) and not names.MEASURES.isdisjoint(field.words):
        return False
    return all(whole_number(cell) is not None for cell in cells) and cells != ["1"]


def find_count(sheet: Sheet, prompts: Sequence[Field]) -> None:
    """A row may stand for many votes. That is certain only in a table that looks like a tally."""
    fields = list(filter(_could_count, sheet.among("unknown")))
    if "count" in sheet.roles or "task" in sheet.roles or not fields:
        return
    asked, worker = questions(sheet, prompts), sheet.roles.get("worker")
    said = groups(questions(sheet, prompts, ordered=True), answer_of(sheet).column.codes)
    is_tally = worker is None and _distinct(said) == len(said)
    suspects = []
    for field in fields:
        exact, named = (field.name in tier for tier in names.NAMES["count"])
        hinted = not names.COUNTS.isdisjoint(field.words)
        # What is the same in all rows of a question or of a worker describes them.
        varies = not field.column.follows(asked)
        varies &= worker is None or not field.column.follows(worker.column.codes)
        if sheet.platform is not PLAIN and ("." in field.header or not (named or hinted)):
            continue  # A platform's row is one judgement, with many measurements beside it.
        if exact or (named and varies) or (is_tally and (named or hinted or varies)):
            suspects.append((field, is_tally and (exact or (named and varies))))
        elif worker is None and hinted and varies:
            suspects.append((field, False))
    if [certain for _, certain in suspects].count(True) == 1:
        sheet.give("count", next(field for field, certain in suspects if certain))
    elif suspects:
        headers = headers_of(field for field, _ in suspects)
        repeats = " --keep-repeats" if worker else ""
        cures = [Cure(naming(count=h) + repeats, "a row stands for so many votes") for h in headers]
        cures.append(Cure(option("ignore", *headers), "each row is one vote"))
        split = " If they count different answers, give each a row." if len(headers) > 1 else ""
        raise doubt(f"{sheet.path}: {quoted(*headers)} could be a count of votes.{split}", cures)


def require_no_other_raters(sheet: Sheet, prompts: Sequence[Field], options: Options) -> None:
    """With a row for each question and no worker, more columns of answers make a wide table."""
    if not sheet.among("unknown") or {"worker", "count", "winner"} & sheet.roles.keys():
        return
    answer = answer_of(sheet)
    spoken = vocabulary(answer.column, options)
    others = [field for field in sheet.among("unknown") if alike(field, spoken, options)]
    others = [field for field in others if names.PREDICTIONS.isdisjoint(field.words)]
    _refuse_lists_of_answers(sheet, spoken)
    hinted = any((names.RATERS | names.ANSWERS).intersection(field.words) for field in others)
    if len(others) == 1 and not hinted and all(map(str.isdigit, spoken)):
        return  # one more column of 0 and 1 is far more often a flag or a feature
    if not others:
        # The raters may spell their answers in another way than the column that sums them up.
        few = [f for f in sheet.among("unknown") if len(f.column.values) <= FEW]
        for both in filter(lambda own: len(own) == 2, (vocabulary(f.column, options) for f in few)):
            if len(found := [field for field in few if alike(field, both, options)]) > 2:
                others = found
                break
    asked = questions(sheet, prompts)
    if others and 2 * _distinct(asked) > len(asked):
        headers = headers_of(others)
        raise doubt(
            f"{sheet.path}: beside {quoted(answer.header)}, there could be answers in "
            f"{quoted(*headers)}.",
            [
                Cure(as_raters(others).options, f"{quoted(answer.header)} only sums these up"),
                as_raters([answer, *others]),
                Cure(option("ignore", *headers), f"{quoted(answer.header)} holds all the answers"),
            ][len(others) == 1 :],
        )


def _refuse_lists_of_answers(sheet: Sheet, spoken: set[str]) -> None:
    for field in sheet.among("unknown"):
        lists = [re.findall(r"[\w-]+", cell.casefold()) for cell in field.column.values[:100]]
        is_label = spoken.__contains__ if len(spoken) > 1 else (spoken | SIGNS.keys()).__contains__
        is_list = any(len(each) > 2 for each in lists) and all(map(is_label, chain(*lists)))
        if is_list or any(_has_answer_objects(cell, spoken) for cell in field.column.values[:100]):
            raise doubt(
                f"{sheet.path}: {quoted(field.header)} could list the single answers. If so, give "
                "each a column or a row, or in JSON call the list 'labels'.",
                [Cure(option("ignore", field.header), "it does not")],
            )


def _has_answer_objects(cell: str, spoken: set[str]) -> bool:
    values = re.findall(r': "([^"]*)"', cell.casefold()) if cell.startswith("[{") else []
    return sum(not value.isdigit() and value in spoken | SIGNS.keys() for value in values) > 1


def require_true_repeats(sheet: Sheet, prompts: Sequence[Field], options: Options) -> None:
    """A worker's later answers are dropped, so no column may hint at another question."""
    worker = sheet.roles.get("worker")
    fields = sheet.among("input", "unknown")
    if worker is None or options.keep_repeats or not fields:
        return
    rows = np.flatnonzero(
        ~is_empty(worker.column, options) & ~is_empty(answer_of(sheet).column, options)
    )
    asked = groups(questions(sheet, prompts), worker.column.codes)[rows]
    if (kept := _distinct(asked)) == len(rows):
        return
    # What describes one of the two items changes places with it.
    ordered = groups(questions(sheet, prompts, ordered=True), worker.column.codes)[rows]
    most_dropped = 2 * kept < len(rows)
    sided = {"left", "right", "winner", "loser", "a", "b", "1", "2", "x", "y"}
    fields = [
        field
        for field in fields
        if not field.column.take(rows).follows(asked if sided.isdisjoint(field.words) else ordered)
        and not _only_restates(field)
        and not _differs_anyway(field, most_dropped, is_pair="item" not in sheet.roles)
    ]
    if not fields:
        return
    fields.sort(key=lambda field: -_distinct(groups(asked, field.column.codes[rows])))
    headers, item = headers_of(fields), sheet.roles.get("item")
    cures = other_items(item, fields)[:3] if item else []
    for k, header in enumerate(headers[:3]):
        rest = option("ignore", *headers[:k], *headers[k + 1 :])
        options_for_one = f"{option('prompt', header)} {rest}".strip()
        cures.append(Cure(options_for_one, "that makes them different questions"))
    if len(headers) > 1:
        cures.append(
            Cure(option("prompt", *headers), "any of these makes them different questions")
        )
    cures.append(Cure(option("ignore", *headers), "they are repeats, of which the first counts"))
    subject = f"item, taken from {quoted(item.header)}," if item else "pair"
    raise doubt(
        f"{sheet.path}: {len(rows) - kept:,} of {len(rows):,} answers would be dropped, because "
        f"their worker has answered the same {subject} before. But those rows differ in "
        f"{quoted(*headers)}.",
        cures,
    )


def _differs_anyway(field: Field, most_dropped: bool, is_pair: bool) -> bool:
    """A row's id and its time differ between true repeats too. But those are seldom most rows."""
    if field.name in names.ROW_IDS and field.column.is_unique:
        return not most_dropped
    return field.is_incidental and not (most_dropped and is_pair)


def _only_restates(field: Field) -> bool:
    """Whether the column, such as `correct`, speaks of the answer and not of the question."""
    return field.name in ("correct", "iscorrect") or bool(
        first_tier([field], names.NAMES["choice"])
    )
