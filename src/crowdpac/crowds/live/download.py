"""One file of answers, read as answers about rows of X."""

import re
from pathlib import Path

import numpy as np

from crowdpac.crowds.live.counting import worker_name
from crowdpac.crowds.live.entries import Question, Row
from crowdpac.crowds.live.questions import Shown, unsigning
from crowdpac.crowds.recorded.cells import EMPTY, Mask, plain, quoted, word
from crowdpac.crowds.recorded.files import NoRows
from crowdpac.crowds.recorded.layouts import ANSWER_ID, OUR_QUESTIONS, RATER, match
from crowdpac.crowds.recorded.reading import REASONS, Rows
from crowdpac.crowds.recorded.records import Options
from crowdpac.text import one_line

PLACE = rf"{RATER}|(vote|label|answer|response|judge?ment|annotation|choice)\d+"
ONE_KIND = "Labels and comparisons need separate files. If this one has both, split it."
STARRED = (
    "has annotations that are starred as ground truth. They would be neither votes nor paid for, "
    "so take the stars off and export it again."
)
TWO_STATES = (
    "an earlier row has this answer with another status or vote. Delete the row that is out of "
    "date. If both were paid for, move the later one into a new file in answers/fresh/."
)
OTHER_TEXTS = (
    "has other texts under {} than `show` has for those rows. If it is of another job, take it "
    "out of the folder. If its workers did see the right rows, delete that column."
)
NO_QUESTION = (
    "this row names no question, so the budget cannot count it. Delete it if nobody was paid for "
    "it. For a tie or a skipped pair, use the columns left, right and choice."
)
IF_CUT = "If the file was cut short, download it again."
AS_OPTIONS = (
    "FileCrowd takes such flags as options=Options(...): --column worker=Name is "
    "columns={'worker': 'Name'}, --ignore H is ignore=['H'], and --keep-rejected is "
    "keep_rejected=True."
)


def read_rows(
    path: Path,
    size: int,
    shown: Shown,
    labels: tuple[str, str] | None,
    options: Options,
    notes: list[str],
    is_released: bool = False,
) -> list[Row]:
    """A file that commit 4ae1544 has read must still open, also with rows that name no question."""
    try:
        votes = Rows(path, None, options)
    except NoRows:
        return []
    except ValueError as error:
        raise ValueError(f"{error}\n{IF_CUT} {AS_OPTIONS} {ONE_KIND}") from None
    _require_one_kind(path, votes)
    truth = votes.sheet.roles.get("truth")
    if votes.sheet.platform == "Label Studio" and truth and any(truth.values):
        raise ValueError(one_line(f"{path} {STARRED}"))
    _settle_signs(path, votes, labels)
    numbers, names = [_row_number(path, item, size) for item in votes.items], _workers(votes)
    _require_shown(path, votes, numbers, shown)
    for why, text in REASONS.items():
        if any(names) or why not in ("repeated", "changed"):
            votes.sheet.note(votes.reason == why, text)
    notes += votes.sheet.notes
    said, ids = votes.sheet.roles[votes.shape[-1]], _ids(votes)
    rows, signs = list[Row](), dict[tuple[Question, str, str], int | None]()
    for row in np.flatnonzero(_is_given(votes, names) & ~(is_released & (votes.query < 0))):
        if votes.query[row] < 0:
            raise ValueError(one_line(f"{said.place} {said.lines[row]}: {NO_QUESTION}"))
        asked = tuple(numbers[place] for place in votes.queries[votes.query[row]])
        question = tuple(sorted(asked))
        sign = int(votes.vote[row]) * (1 if question == asked else -1)
        new = Row(question, names[row], None if votes.reason[row] == "rejected" else sign, ids[row])
        # A sheet to which downloads are appended has an answer before and after its review.
        key = asked[:: votes.turn[row]], new.worker, new.id or said.words[said.codes[row]]
        is_again = key in signs
        if signs.setdefault(key, new.sign) != new.sign and (new.worker or new.id):
            raise ValueError(one_line(f"{said.place} {said.lines[row]}: {TWO_STATES}"))
        rows += [new] * (not (is_again and new.id))
    return rows


def _ids(votes: Rows) -> list[str]:
    """Each row's id. Where a row of the file was spread into several answers, there is none."""
    for column in votes.sheet.columns:
        if match(ANSWER_ID, column.header) and len(column.codes) == len(votes.query):
            ids = ["" if cell in EMPTY else worker_name(cell) for cell in column.words]
            return [ids[code] for code in column.codes]
    return [""] * len(votes.query)


def _is_given(votes: Rows, names: list[str]) -> Mask:
    """A worker who skips has been paid. An empty cell of nobody's in a form is yet to be filled."""
    # Label Studio also exports the tasks that nobody has annotated.
    if not (_is_wide(votes) or _is_form(votes) or votes.sheet.platform.startswith("Label Studio")):
        return np.ones(len(names), dtype=bool)
    is_named = np.array(names, dtype=bool) & (not _is_wide(votes))
    is_said = votes.sheet.roles[votes.shape[-1]].among((*votes.sheet.options.empty, "?"))
    return np.asarray((votes.reason != "empty") | is_named | is_said)


def _is_form(votes: Rows) -> bool:
    """Whether it is questions.csv with one more column, into which answers are typed."""
    headers = [column.header for column in votes.sheet.columns]
    added = [header for header in headers if not match(OUR_QUESTIONS + "|item|left|right", header)]
    is_each_once = len({*zip(votes.query, votes.turn, strict=True)}) == len(votes.query)
    return "votes_wanted" in headers and len(added) == 1 and is_each_once


def _require_shown(path: Path, votes: Rows, numbers: list[int], shown: Shown) -> None:
    """Another job's export has row numbers too, but other texts beside them."""
    rows = np.flatnonzero(votes.query >= 0)
    for column in votes.sheet.columns:
        found = match("(?:shown|left)_(.*)", votes.sheet.field(column))
        if found and found[1] in shown and len(column.codes) == len(votes.query):
            unsigned = unsigning(texts := shown[found[1]])
            # A platform or a spreadsheet may change the case, the spaces and the punctuation.
            ours = [plain(unsigned(texts[number])) for number in numbers]
            theirs = [plain(unsigned(column.values[code])) for code in column.codes]
            worded = (row for row in rows if re.search(r"\D", theirs[row]))  # Numbers get rounded.
            others = sum(
                all(ours[place] != theirs[row] for place in votes.queries[votes.query[row]])
                for row in worded
            )
            if 2 * others > len(rows):
                raise ValueError(one_line(f"{path} {OTHER_TEXTS.format(quoted(column.header))}"))


def _require_one_kind(path: Path, votes: Rows) -> None:
    """The reader takes one kind of question from a file, and would leave the other out."""
    named = {votes.sheet.field(column): column.where(bool) for column in votes.sheet.columns}
    if (
        {"item", "left"} <= named.keys()
        and named["left"].any()
        and (named["item"] & ~named["left"]).any()
    ):
        raise ValueError(one_line(f"{path}: {ONE_KIND}"))


def _is_wide(votes: Rows) -> bool:
    roles = votes.sheet.roles
    return "worker" in roles and roles["worker"].header == roles[votes.shape[-1]].header


def _workers(votes: Rows) -> list[str]:
    """Columns such as rater1 and rater2 are places, which other workers fill in the next round."""
    if not (column := votes.sheet.roles.get("worker")):
        return [""] * len(votes.query)
    column = column.blanked(column.among((*EMPTY, *votes.sheet.options.empty)))
    is_wide = _is_wide(votes)
    names = ["" if is_wide and match(PLACE, plain(v)) else worker_name(v) for v in column.values]
    return [names[code] for code in column.codes]


def _settle_signs(path: Path, votes: Rows, labels: tuple[str, str] | None) -> None:
    if labels and (label := votes.sheet.roles.get("label")):
        # To the reader, any one word but the positive is negative.
        label.refuse((votes.vote != 0) & ~label.among(labels), f"is neither of {quoted(*labels)}.")
        # A label may be a word that the reader takes for no vote, such as N/A.
        sign = label.among(labels[1:]).astype(np.int8) - label.among(labels[:1])
        is_vote = (sign != 0) & np.isin(votes.reason, ("empty", "ties"))
        votes.vote[is_vote], votes.reason[is_vote] = sign[is_vote], ""
    elif not votes.signed:
        raise ValueError(
            one_line(f"{path}: its labels are not yes and no, or 1 and 0. ")
            + "Give FileCrowd their names, as labels=(negative, positive)."
        )


def _row_number(path: Path, item: str, rows: int) -> int:
    digits = word(item)  # A spreadsheet or pandas may write 7.00 for 7.
    if not (digits.isdecimal() and int(digits) < rows):
        raise ValueError(
            one_line(f"{path}: the item {item[:60]!r} is not a row number from 0 to {rows - 1}. ")
            + "Keep the columns item, or left and right, of the questions in the answers, and "
            + "delete rows that answer none of them, such as attention checks."
        )
    return int(digits)
