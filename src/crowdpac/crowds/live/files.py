"""A crowd that answers through the files of one folder."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from crowdpac.atomic import replace_file
from crowdpac.crowds.live.counting import Count
from crowdpac.crowds.live.entries import Order, Question
from crowdpac.crowds.live.inbox import collect
from crowdpac.crowds.live.intake import FRESH
from crowdpac.crowds.live.journal import CARRY_OVER, Journal, JournalError
from crowdpac.crowds.live.ledger import Ledger, Source, Wanted
from crowdpac.crowds.live.questions import Shown, require_unanswered, write_questions
from crowdpac.crowds.recorded.cells import word
from crowdpac.crowds.recorded.records import Options
from crowdpac.text import counted, one_line

LISTED = 6  # notes in a message
SMALL_TEAM = (
    "All {:,} workers so far have answered {}, and a worker counts once. If they are the whole "
    "team, it is too small to settle a question on which it has little lead: add workers."
)


class AwaitingAnswers(Exception):
    """The run has stopped until the questions in a file are answered. Then run it again."""

    def __init__(self, questions: Path, round: int, message: str) -> None:
        super().__init__(questions, round, message)  # all of them, so that it pickles
        self.questions, self.round = questions, round

    def __str__(self) -> str:
        return str(self.args[-1])


@dataclass(frozen=True, eq=False)
class FileCrowd:
    """Writes `folder`/questions.csv, and reads every file in `folder`/answers.

    `show` is what workers see of each row: a column of texts or addresses, a mapping of such
    columns, or a data frame. `labels` names the negative and the positive answer, unless they are
    yes and no. `options` is for reading the answers. `blind_review` vouches that answers are
    rejected or corrected without a look at the other votes.
    """

    folder: str | PathLike[str]
    alpha: float | None = None
    beta: float | None = None
    show: Any = None
    labels: tuple[Any, Any] | None = None
    options: Options = Options()  # noqa: RUF009
    blind_review: bool = False

    def __post_init__(self) -> None:
        if self.options.positive is not None:
            raise ValueError("name both answers, with labels=(negative, positive)")
        if self.labels is not None:
            words = () if isinstance(self.labels, str) else tuple(map(str, self.labels))
            if len(words) != 2 or len({*map(word, words)} - {""}) != 2:
                raise ValueError(f"labels must be (negative, positive), got {self.labels!r}")
            object.__setattr__(self, "labels", words)  # In a file, the labels 0 and 1 are text.

    @property
    def questions(self) -> Path:
        return Path(self.folder, "questions.csv")

    @property
    def answers(self) -> Path:
        return Path(self.folder, "answers")


def open_folder(
    crowd: FileCrowd, journal: Journal, fingerprint: str, shown: Shown, rows: int
) -> tuple[Source, set[Question], list[str]]:
    """Take in the answers. Returns how to ask for more, what nobody can be asked, and notes."""
    # The files name rows by number, so they are right only for the forms of one X.
    mark = Path(crowd.folder, "fingerprint.txt")
    if not mark.exists():
        replace_file(mark, f"{fingerprint}\n".encode())
    if not any(form.encode() in mark.read_bytes() for form in journal.forms):
        cause = "belongs to another X: its values, columns or order of rows differ"
        raise JournalError(one_line(f"The folder {crowd.folder} {cause}. Name a new folder."))
    ledger = Ledger(journal, lambda *_: None, range(rows))
    require_unanswered(crowd.questions, crowd.answers, ledger.owed, shown)
    found, notes = collect(
        crowd.answers, ledger, rows, shown, crowd.labels, crowd.options, crowd.blind_review
    )
    beside = (Path(crowd.folder, each).glob("[!.]*.[ct]sv") for each in ("", FRESH))
    strays = sorted(set[Path]().union(*beside) - {crowd.questions})
    notes[:0] = [
        one_line(f"{path} is not read, as it is not in {crowd.answers}.") for path in strays
    ]
    # A carry_over forgets the answers that were no votes, and so reopens these questions.
    if exhausted := {question for question in found.exhausted if ledger.blanks[question] > 0}:
        small = SMALL_TEAM.format(found.team, counted(len(exhausted), "question"))
        notes.insert(0, f"{small} Then call {CARRY_OVER.format('')}.")
    return partial(_send_out, crowd, shown, found, notes), exhausted, notes


def _send_out(
    crowd: FileCrowd,
    shown: Shown,
    found: Count,
    notes: Sequence[str],
    ledger: Ledger,
    wanted: Wanted,
) -> None:
    """Write the questions and stop. It is a new round unless answers are still owed."""
    if is_new := not ledger.owed:
        ledger.order(ledger.affordable(wanted))
    ledger.affordable({})  # The budget may have been lowered since the order went out.
    owed, number = ledger.owed, sum(isinstance(entry, Order) for entry in ledger.journal.entries)
    sides = Counter(side for each in owed.items() for side in ledger.sides(*each))
    write_questions(crowd.questions, sides, shown)
    amount = f"{counted(sum(owed.values()), 'answer')} to {counted(len(sides), 'question')}"
    state = f"Round {number} is new: {crowd.questions} asks for {amount}."
    if not is_new:
        state = f"Round {number} still lacks {amount}, listed in {crowd.questions}."
        sideways = ", whichever row is on the left" * any(len(question) > 1 for question in owed)
        state += f" Do not send again what is still out{sideways}."
    if answered := len(found.by_all & owed.keys()):
        state += " " + SMALL_TEAM.format(found.team, f"{answered:,} of them")
        state += " If there is nobody else, pass budget=0 for the best model so far."
    message = f"{state} Put the answers into {crowd.answers}, and run this again."
    more = [f"and {len(notes) - LISTED:,} more notes"] * (len(notes) > LISTED)
    lines = [one_line(message), *notes[:LISTED], *more]
    raise AwaitingAnswers(crowd.questions, number, "\n  ".join(lines))
