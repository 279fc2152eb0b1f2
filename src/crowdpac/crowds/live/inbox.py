"""The folder of answers: each file is read as votes on rows of X, and entered in the ledger."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from crowdpac.crowds.live.intake import Doubt, Intake, Vote
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.reading import read_votes
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import word
from crowdpac.text import one_line

LEFTOVERS = (".", "~$", "Thumbs.db", "desktop.ini")  # of editors and file managers


def collect(
    folder: Path, ledger: Ledger, rows: int, labels: tuple[str, str] | None, options: Options
) -> None:
    files = {
        one_line(path.relative_to(folder).as_posix()): path
        for path in sorted(folder.rglob("*"))
        if not path.is_dir()
        and not any(part.startswith(LEFTOVERS) for part in path.relative_to(folder).parts)
    }
    intake = Intake(ledger, options.keep_repeats, files)
    for file, path in files.items():
        try:
            intake.enter(file, list(_votes(path, rows, labels, options)))
        except Doubt as doubt:
            raise ValueError(one_line(f"{path} {doubt}")) from None


def _votes(
    path: Path, rows: int, labels: tuple[str, str] | None, options: Options
) -> Iterator[Vote]:
    votes = read_votes(path, replace(options, positive=labels[1]) if labels else options)
    if votes.kind == "labels" and labels:
        # To the reader, any one word but the positive is negative.
        if others := votes.labels - set(map(word, labels)):
            stray = quoted(*sorted(others))
            raise ValueError(one_line(f"{path} has the label {stray}, neither of {labels}."))
    elif not votes.signed:
        raise ValueError(
            one_line(f"{path}: its labels are not yes and no, or 1 and 0. ")
            + "Give FileCrowd their names, as labels=(negative, positive)."
        )
    numbers = [_row_number(path, item, rows) for item in votes.items]
    for places, sign, worker in zip(
        votes.asked.tolist(), votes.vote.tolist(), votes.workers, strict=True
    ):
        asked = tuple(numbers[place] for place in places)
        question = tuple(sorted(asked))
        yield Vote(question, sign if question == asked else -sign, worker)


def _row_number(path: Path, item: str, rows: int) -> int:
    digits = item.removesuffix(".0")  # as a spreadsheet or pandas may write a whole number
    if not (digits.isdecimal() and int(digits) < rows):
        raise ValueError(
            one_line(f"{path}: the item {item[:60]!r} is not a row number from 0 to {rows - 1}. ")
            + "Keep the columns item, or left and right, of the questions in the answers."
        )
    return int(digits)
