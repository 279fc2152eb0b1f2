"""The folder of answers: each file is read as votes on rows of X, and entered in the ledger."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from crowdpac.crowds.live.intake import Doubt, Intake, Vote
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.recorded.cells import EMPTY, quoted
from crowdpac.crowds.recorded.reading import REASONS, Rows
from crowdpac.crowds.recorded.records import Options
from crowdpac.text import one_line

LEFTOVERS = (".", "~$", "Thumbs.db", "desktop.ini")  # of editors and file managers
AS_OPTIONS = "FileCrowd takes such options as in options=Options(columns={...}, ignore=[...])."
COUNTED = (
    " The answers that were counted from this file are safe in the journal. If it has gained none "
    "since, you may move it out of the folder instead."
)


def collect(
    folder: Path, ledger: Ledger, rows: int, labels: tuple[str, str] | None, options: Options
) -> dict[str, dict[str, int]]:
    """Returns each file's `left_out`: its rows that were handed in but are no votes, by reason."""
    files = {
        one_line(path.relative_to(folder).as_posix()): path
        for path in sorted(folder.rglob("*"))
        if not path.is_dir()
        and not any(part.startswith(LEFTOVERS) for part in path.relative_to(folder).parts)
    }
    intake, left_out = Intake(ledger, options.keep_repeats, files), {}
    options = replace(options, positive=labels[1]) if labels else options
    # Files that were counted come first, since they may now name workers whom a new one repeats.
    for file in sorted(files, key=lambda file: not intake.knows(file)):
        path = files[file]
        try:
            votes = Rows(path, None, options)
        except ValueError as error:
            raise ValueError(f"{error}\n{AS_OPTIONS}{COUNTED * intake.knows(file)}") from None
        _require_signs(path, votes, labels)
        try:
            intake.enter(file, *_on_rows(path, votes, rows))
        except Doubt as doubt:
            raise ValueError(one_line(f"{path} {doubt}")) from None
        left_out[file] = {why: int(np.sum(votes.reason == why)) for why in REASONS}
    return left_out


def _require_signs(path: Path, votes: Rows, labels: tuple[str, str] | None) -> None:
    if labels and (label := votes.sheet.roles.get("label")):
        # To the reader, any one word but the positive is negative.
        label.refuse((votes.vote != 0) & ~label.among(labels), f"is neither of {quoted(*labels)}.")
    elif not votes.signed:
        raise ValueError(
            one_line(f"{path}: its labels are not yes and no, or 1 and 0. ")
            + "Give FileCrowd their names, as labels=(negative, positive)."
        )


def _on_rows(path: Path, votes: Rows, rows: int) -> tuple[list[Vote], list[Vote]]:
    """The votes and ties that count, and the answers that are withheld."""
    numbers = [_row_number(path, item, rows) for item in votes.items]
    worker, nameless = votes.sheet.roles.get("worker"), (*EMPTY, *votes.sheet.options.empty)
    worker = worker and worker.blanked(worker.among(nameless))
    counted, withheld = list[Vote](), list[Vote]()
    for row in np.flatnonzero(votes.query >= 0):
        asked = tuple(numbers[place] for place in votes.queries[votes.query[row]])
        question, sign = tuple(sorted(asked)), int(votes.vote[row])
        name = worker.values[worker.codes[row]] if worker else ""
        vote = Vote(question, sign if question == asked else -sign, name)
        if votes.reason[row] in ("", "ties"):
            counted.append(vote)
        elif votes.reason[row] != "empty":
            withheld.append(vote)
    return counted, withheld


def _row_number(path: Path, item: str, rows: int) -> int:
    digits = item.removesuffix(".0")  # as a spreadsheet or pandas may write a whole number
    if not (digits.isdecimal() and int(digits) < rows):
        raise ValueError(
            one_line(f"{path}: the item {item[:60]!r} is not a row number from 0 to {rows - 1}. ")
            + "Keep the columns item, or left and right, of the questions in the answers."
        )
    return int(digits)
