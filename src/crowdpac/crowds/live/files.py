"""A crowd that answers through the files of one folder."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from crowdpac.atomic import replace_file
from crowdpac.crowds.live.journal import JournalError, Order
from crowdpac.crowds.live.ledger import Ledger, Wanted
from crowdpac.crowds.live.questions import Shown, write_questions
from crowdpac.crowds.recorded.records import Options
from crowdpac.text import counted, one_line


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

    Without `beta` it is asked for labels only. `show` is what workers see of each row: a column of
    texts or addresses, a mapping of such columns, or a data frame. `labels` names the negative and
    the positive answer, unless they are yes and no. `options` is for reading the answers.
    """

    folder: str | PathLike[str]
    alpha: float
    beta: float | None = None
    show: Any = None
    labels: tuple[str, str] | None = None
    options: Options = Options()  # noqa: RUF009

    def __post_init__(self) -> None:
        if self.options.positive is not None:
            raise ValueError("name both answers, with labels=(negative, positive)")
        if self.labels is not None and (isinstance(self.labels, str) or len(set(self.labels)) != 2):
            raise ValueError(f"labels must be (negative, positive), got {self.labels!r}")

    @property
    def questions(self) -> Path:
        return Path(self.folder, "questions.csv")

    @property
    def answers(self) -> Path:
        return Path(self.folder, "answers")


def claim_folder(crowd: FileCrowd, fingerprint: str) -> None:
    """The files name rows by number, so they are right for one X only, whatever the journal is."""
    crowd.answers.mkdir(parents=True, exist_ok=True)
    mark = Path(crowd.folder, "fingerprint.txt")
    if not mark.exists():
        replace_file(mark, f"{fingerprint}\n".encode())
    if fingerprint.encode() not in mark.read_bytes():
        cause = "belongs to another X: its values, columns or order of rows differ"
        raise JournalError(one_line(f"The folder {crowd.folder} {cause}. Name a new folder."))


def send_out(crowd: FileCrowd, shown: Shown, ledger: Ledger, wanted: Wanted) -> None:
    """Write the questions and stop. It is a new round unless their answers are still owed."""
    if is_new := all(ledger.owed(question) <= 0 for question in wanted):
        ledger.order(wanted)
    number = sum(isinstance(entry, Order) for entry in ledger.journal.entries)
    write_questions(crowd.questions, wanted, shown)
    amount = f"{counted(sum(wanted.values()), 'answer')} to {counted(len(wanted), 'question')}"
    if is_new:
        state = f"Round {number} is new: {crowd.questions} asks for {amount}."
    else:
        state = (
            f"Round {number} still lacks {amount}, listed in {crowd.questions}. Do not send again "
            "what is still out. If nothing is, some workers have answered a question twice, which "
            "counts once: ask others."
        )
    message = f"{state} Put the answers into {crowd.answers}, and run this again."
    raise AwaitingAnswers(crowd.questions, number, one_line(message))
