"""Could a column that was not read, or a role that was not named, change the numbers? Then ask."""

import re
from collections.abc import Sequence

import numpy as np

from crowdpac.crowds.recorded.cells import EMPTY, Column, Mask, groups, plain
from crowdpac.crowds.recorded.layouts import (
    ANSWER_ID,
    NAMES,
    REMARK,
    REVIEW,
    SUSPECT,
    TOTAL,
    VETTING,
    match,
)
from crowdpac.crowds.recorded.roles import Sheet, numbers_rows
from crowdpac.crowds.recorded.signs import KEPT, PAIR_TIES, SIGNS, side_of
from crowdpac.spec.interface import Ids

NO_ITEM = f"{TOTAL}|(sum|mean|average|overall):?|:?---+:?"  # The last is Markdown's rule.
SUMMARY = "(all( items)?|majority( vote)?|most common|consensus|mode|median|max|min):?"
FORMS = (r"\?$", r"\s", r"[^\W\d]", r"\d")  # a question, several words, a letter, a digit
VERDICTS = {"declined", "denied", "returned", "fail", "failed", "banned", "blocked", "excluded"}
VERDICTS |= {"spam", "spammer", "reject", "drop", "dropped", "remove", "removed", "discard"}
VERDICTS |= {"discarded", "exclude", "invalid", *PAIR_TIES}
STRAY = "may be a header or a summary. Delete its row, or move it further in if it is a vote"


def require_no_doubt(sheet: Sheet, role: str, question: Ids, rejected: Mask) -> None:
    """`role` has the answers, and `question` numbers the queries under their prompts."""
    roles, options, answer = sheet.roles, sheet.options, sheet.roles[role]
    worker, answers = roles.get("worker"), set(answer.words) - EMPTY
    has_repeats = worker and _recurs(groups(question, worker.codes))
    is_tally = not (worker or "count" in roles) and bool(sheet.free)
    is_tally = is_tally and not _recurs(groups(*(column.codes for column in roles.values())))
    described = roles.keys() & {"left", "right", "winner", "loser", "prompt"}
    # Every column follows a key that never recurs, so that alone shows nothing.
    keys = list(filter(_recurs, [question, *(roles[each].codes for each in described)]))

    def is_doubtful(column: Column) -> bool:
        """The first rule that applies decides."""
        name, words = plain(column.header), set(column.words) - EMPTY
        is_input = bool(match(sheet.layout.get("inputs"), column.header))
        # A column on vetting matters, whatever it describes, if it speaks of a row that is kept.
        if match(VETTING, name) and not is_input and column.words not in (["0"], ["false"]):
            return not (rejected | column.among(EMPTY | KEPT)).all()
        if not is_input and (column.where(re.compile(r"(?i)rejected\b").match) & ~rejected).any():
            return True
        if not words or match(REMARK, name):
            return False
        # Another answer is to another question, unless only the number of its slot differs.
        if match(sheet.layout.get("answers"), column.header):
            return re.sub(r"\d+", "", column.header) == re.sub(r"\d+", "", answer.header)
        # An assignment is one worker's, and may be a whole page of items.
        is_named = "item" not in roles or plain(roles["item"].header) == "item"
        if is_named and match(ANSWER_ID, column.header) and worker and worker.follows(column.codes):
            return False
        if numbers_rows(column):  # Where workers seem to repeat, the numbers may be the items.
            return bool(has_repeats)
        # What looks like a flag, more answers, a count or a verdict may say how a row counts.
        is_mark = words <= SIGNS.keys() or words == {"x"} or match(REVIEW, name)
        is_flag = (len(column.values) > 1 and is_mark) or match(SUSPECT, name)
        is_answer = role != "loser" and (words <= answers or (len(words) < 4 and words & answers))
        is_count = is_tally and all(map(str.isdecimal, words))
        is_verdict = words & {"rejected", *VERDICTS}
        return any((is_flag, is_answer, is_count, is_verdict)) or not describes(column, is_input)

    def describes(column: Column, is_input: bool) -> bool:
        """Whether a worker, an item or a question fixes its value, so that it adds nothing."""
        is_shown = match("|".join(NAMES["item"]), plain(column.header))
        if not (worker or is_shown or is_input) and _recurs(groups(question, column.codes)):
            return False  # If it named the workers, some rows would be their repeats.
        if worker and not is_shown and _recurs(worker.codes) and column.follows(worker.codes):
            return True
        # Where each question is asked once, only a constant, or a text for each row, describes it.
        is_plain = len(column.values) == 1 if _recurs(column.codes) else bool(worker or is_shown)
        return any(map(column.follows, [question] * (is_plain or is_input) + keys))

    if doubtful := list(filter(is_doubtful, sheet.free)):
        raise sheet.refusal("these columns were not read, and could change the numbers", doubtful)
    if role not in options.columns and not options.raters:
        is_worse = role == "choice" and match(".*(wors[et]|loser|least).*", answer.header)
        are_sides = answers == {"1", "2"} or (answers and all(map(side_of, answers - PAIR_TIES)))
        if is_worse or (role == "label" and are_sides and len(sheet.free) > 1):
            raise sheet.refusal("this could be a label, or the better or worse side", [answer])
    if options.keep_repeats:
        return
    if worker and "count" in roles:
        cure = "Add --keep-repeats if it counts that worker's votes, or else --ignore HEADER."
        raise sheet.refusal("a count stands beside a worker", [roles["count"]], cure)
    is_user = worker and "worker" not in options.columns and match("user.*", worker.header)
    if worker and is_user and has_repeats and worker.follows(question):
        raise sheet.refusal("this could be the worker, or an author", [worker])
    if "prompt" in roles and not (worker or "count" in roles):
        same = groups(*(column.codes for column in (*roles.values(), *sheet.free)))
        cure = "Add --keep-repeats if each is a vote. Drop them if they are copies or weights."
        answer.refuse(np.bincount(same)[same] > 1, f"is in one of several identical rows. {cure}")


def require_no_stray_row(sheet: Sheet, shape: Sequence[str], query: Ids) -> None:
    """A second header, a rule or a summary stands first or last, and is unlike the other rows."""
    columns = [sheet.roles[role] for role in (*shape, "worker") if role in sheet.roles]
    items = columns[: 1 if "item" in shape else 2]
    for end in (0, -1):
        row = columns[0].lines == columns[0].lines[end]
        cells = [column.values[column.codes[end]] for column in columns]
        is_new = query[end] >= 0 and not any((c.codes == c.codes[end])[~row].any() for c in columns)
        # New items alone are no doubt. Most cells must also have a form that no other row has.
        is_odd = is_new and (~row).sum() > 1 and np.mean([*map(_is_unlike, columns, cells)]) > 0.5
        if is_odd or match(NO_ITEM, cells[0]):
            columns[0].refuse(row, f"{STRAY}.")
        # The items alone are weaker evidence. It counts only if no other query has one of them.
        asked = query[np.any([item.where(cells[: len(items)].__contains__) for item in items], 0)]
        is_alone = (asked == query[end]).all() and shape[0] not in sheet.options.columns
        for item, cell in zip(items, cells, strict=False):
            is_odd = query[end] >= 0 and _is_unlike(item, cell) and _are_ids(item, cell)
            if is_alone and (is_odd or match(SUMMARY, cell)):
                item.refuse(row, f"{STRAY}, or add --column {shape[0]}=HEADER.")
        # Better,Worse above owl,wren has the form of a vote, so it is counted, but not in silence.
        if is_alone and len(items) == 2 and len(asked) == 1 and _recurs(items[0].codes):
            text = "no other row has these items. Delete it if it is a header or a footer."
            sheet.note(row & (query >= 0), text)


def _form(cell: str) -> tuple[bool, ...]:
    return tuple(bool(re.search(mark, cell)) for mark in FORMS)


def _is_unlike(column: Column, cell: str) -> bool:
    return _form(cell) not in (_form(value) for value in column.values if value != cell)


def _are_ids(column: Column, but: str) -> bool:
    """Whether the other values are three or more single words of one form, as texts are not."""
    others = [value for value in column.values if value != but]
    return len(others) > 2 and len(set(map(_form, others))) == 1 and " " not in others[0]


def _recurs(key: Ids) -> bool:
    return int(key.max()) + 1 < len(key)
