"""Could a column that was not read, or a role that was not named, change the numbers? Then ask."""

import re

import numpy as np

from crowdpac.crowds.recorded.cells import EMPTY, Column, groups, plain
from crowdpac.crowds.recorded.layouts import NAMES, REMARK, SUSPECT, match
from crowdpac.crowds.recorded.roles import Sheet, numbers_rows
from crowdpac.crowds.recorded.signs import PAIR_TIES, SIGNS, side_of
from crowdpac.spec.interface import Ids


def require_no_doubt(sheet: Sheet, role: str, question: Ids) -> None:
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
        """It is harmless if it numbers the rows, or only describes items, questions or workers."""
        name, words = plain(column.header), set(column.words) - EMPTY
        if not words or match(REMARK, name):
            return False
        if match(sheet.layout.get("answers"), column.header):  # another question, or its slot
            return re.sub(r"\d+", "", column.header) == re.sub(r"\d+", "", answer.header)
        if numbers_rows(column):
            return bool(has_repeats)
        is_flag = (len(column.values) > 1 and words <= SIGNS.keys()) or match(SUSPECT, name)
        is_answer = role != "loser" and (words <= answers or (len(words) < 4 and words & answers))
        is_count = is_tally and all(map(str.isdecimal, words))
        if is_flag or is_answer or is_count or words & {*PAIR_TIES, "rejected"}:
            return True
        is_unique, is_shown = not _recurs(column.codes), match("|".join(NAMES["item"]), name)
        is_input = bool(match(sheet.layout.get("inputs"), column.header))
        if not (worker or is_shown or is_input) and _recurs(groups(question, column.codes)):
            return True  # If it named the workers, some rows would be their repeats.
        if worker and not is_shown and _recurs(worker.codes) and column.follows(worker.codes):
            return False
        is_known = bool(worker or is_shown) if is_unique else len(column.values) == 1
        return not any(map(column.follows, [question] * (is_known or is_input) + keys))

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


def _recurs(key: Ids) -> bool:
    return int(key.max()) + 1 < len(key)
