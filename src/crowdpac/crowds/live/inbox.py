"""Answers that come back in files: each is entered in the ledger once, whatever file it is in."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from crowdpac.crowds.live.journal import Answers, Order, Question
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.reading import read_votes
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import word
from crowdpac.reports.text import one_line

Vote = tuple[Question, int]  # +1 for an aye, -1 for a no, 0 for a tie
LEFTOVERS = (".", "~$", "Thumbs.db", "desktop.ini")  # of editors and file managers


def ordered(ledger: Ledger) -> dict[Question, int]:
    """For each question that has gone out, the number of answers that it is to have in all."""
    orders = (entry for entry in ledger.journal.entries if isinstance(entry, Order))
    return {question: total for order in orders for question, total in order.totals}


def collect(
    folder: Path, ledger: Ledger, rows: int, labels: tuple[str, str] | None, options: Options
) -> None:
    """A worker counts once on a question. A vote without a worker is known by its file's name."""
    named: set[tuple[Question, str]] = set()
    nameless: dict[str, Counter[Vote]] = defaultdict(Counter)
    for entry in ledger.journal.entries:
        if isinstance(entry, Answers) and entry.worker:
            named.add((entry.question, entry.worker))
        elif isinstance(entry, Answers) and entry.file:
            nameless[entry.file][entry.question, entry.ayes - entry.noes] += 1
    totals = ordered(ledger)

    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_dir() or any(part.startswith(LEFTOVERS) for part in name.parts):
            continue
        file, new, held = one_line(name.as_posix()), list[tuple[Vote, str]](), Counter[Vote]()
        for vote, worker in _votes(path, rows, labels, options):
            if not worker or options.keep_repeats:
                held[vote] += 1
            elif (vote[0], worker) not in named:
                named.add((vote[0], worker))
                new.append((vote, worker))
        if nameless[file] - held:
            raise _doubt(path, "has changed since it was read", "give it a new name")
        fresh = held - nameless[file]
        if any(sum(ledger.tally(question)) >= totals.get(question, 1) for question, _ in fresh):
            for other, votes in nameless.items():
                if other != file and votes and votes <= held:
                    raise _doubt(path, f"repeats every answer of {other}", "add a worker column")
        nameless[file] = held
        new += ((vote, "") for vote in fresh.elements())
        ledger.record(
            [
                Answers(question, int(sign > 0), int(sign < 0), int(sign == 0), worker, file)
                for (question, sign), worker in new
            ]
        )


def _doubt(path: Path, cause: str, cure: str) -> ValueError:
    return ValueError(
        one_line(
            f"{path} {cause}. It names no workers, so its new answers cannot be told from those "
            f"that were counted before. Keep only the new ones in it; if all are new, {cure}."
        )
    )


def _votes(
    path: Path, rows: int, labels: tuple[str, str] | None, options: Options
) -> Iterator[tuple[Vote, str]]:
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
        yield (question, sign if question == asked else -sign), worker


def _row_number(path: Path, item: str, rows: int) -> int:
    digits = item.removesuffix(".0")  # as a spreadsheet or pandas may write a whole number
    if not (digits.isdecimal() and int(digits) < rows):
        raise ValueError(
            one_line(f"{path}: the item {item[:60]!r} is not a row number from 0 to {rows - 1}. ")
            + "Keep the columns item, or left and right, of the questions in the answers."
        )
    return int(digits)
