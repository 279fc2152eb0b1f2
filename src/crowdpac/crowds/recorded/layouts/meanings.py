"""Signs that the answers or the workers are not what the names of their columns suggest."""

from collections.abc import Sequence

from crowdpac.crowds.recorded.advice import Cure, doubt, naming, option
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.answers import FEW, alike
from crowdpac.crowds.recorded.layouts.leftovers import answer_of, questions
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, cure_by, headers_of
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import PAIR_TIES, YES, among, is_empty, vocabulary


def require_plain_meanings(sheet: Sheet, prompts: Sequence[Field], options: Options) -> None:
    if "label" in sheet.roles and "label" not in options.columns:
        _require_workers_label(sheet, prompts, options)
    if "choice" in sheet.roles and "choice" not in options.columns and not options.choices:
        _require_chosen_wins(sheet)
    if "worker" in sheet.roles and "worker" not in options.columns and not options.keep_repeats:
        _require_no_author(sheet, prompts)
    _require_no_flags(sheet, options)


def _require_workers_label(sheet: Sheet, prompts: Sequence[Field], options: Options) -> None:
    """A label on which no two rows of an item differ may be an input or a summary."""
    label, worker = sheet.roles["label"], sheet.roles.get("worker")
    fields = [f for f in sheet.among("unknown") if len(f.column.values) <= FEW]
    if not fields or label.part == "answer":
        return
    asked, spoken = questions(sheet, prompts), vocabulary(label.column, options)
    if not label.column.follows(asked):
        return

    def could_answer(field: Field) -> bool:
        column = field.column
        if field.is_incidental or column.follows(asked):
            return False
        if worker is None or worker.column.is_unique:
            return alike(field, spoken, options)
        return len(vocabulary(column, options)) == 2 and not column.follows(worker.column.codes)

    if rivals := list(filter(could_answer, fields)):
        raise doubt(
            f"{sheet.path}: the rows of an item never differ in {quoted(label.header)}, but do "
            f"in {quoted(*headers_of(rivals))}. Either could hold the workers' answers.",
            [cure_by("label", field) for field in (*rivals, label)],
        )


def _require_chosen_wins(sheet: Sheet) -> None:
    choice = sheet.roles["choice"]
    if not names.LOSING.isdisjoint(choice.words):
        raise doubt(
            f"{sheet.path}: {quoted(choice.header)} could name the item that lost.",
            [
                Cure(option("choices", "right,left"), "it holds the side that lost, so spelt"),
                Cure(naming(choice=choice.header), "the chosen item is to count as the winner"),
            ],
        )


def _require_no_author(sheet: Sheet, prompts: Sequence[Field]) -> None:
    """A user who is the same in all rows of an item may have written it, and not judged it."""
    worker = sheet.roles["worker"]
    if worker.name not in names.NAMES["worker"][1] or "label" not in sheet.roles:
        return
    asked = questions(sheet, prompts)
    if worker.column.follows(asked) and not sheet.roles["label"].column.follows(asked):
        raise doubt(
            f"{sheet.path}: all rows of an item have one {quoted(worker.header)}, but their "
            "labels differ.",
            [
                Cure(option("ignore", worker.header), "that is the item's author"),
                Cure(naming(worker=worker.header), "that is the worker, whose first answer counts"),
            ],
        )


def _require_no_flags(sheet: Sheet, options: Options) -> None:
    """Another column may say that an answer was skipped, a tie, or given on swapped sides."""
    for field in sheet.among("input", "answer", "unknown"):
        column, cures = field.column, []
        if len(column.values) > FEW:
            continue
        if "choice" in sheet.roles and not names.SWAPPED.isdisjoint(field.words):
            rows = among(column, YES)
            meaning = "that the sides were swapped. If so, swap them back"
        elif field.part != "input" and not names.SKIPPED.isdisjoint(field.words):
            rows = among(column, YES)
            meaning = "that the answer is void. If so, drop such rows"
        elif "winner" in sheet.roles and field.name in ("result", "outcome"):
            rows, meaning = among(column, PAIR_TIES), "that nobody won"
            cures = [Cure(naming(tie=field.header), "it marks ties")]
        else:
            continue
        answer = answer_of(sheet).column
        rows &= ~(is_empty(answer, options) | among(answer, PAIR_TIES))
        cures.append(Cure(option("ignore", field.header), "the answer counts as it stands"))
        column.refuse(rows, f"could mean {meaning}.", cures)
