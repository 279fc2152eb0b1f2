"""Which rows of the files are votes, and the entries that bring a journal in step with them."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from crowdpac.crowds.live.entries import Answers, Entry, Question, Row, Withdrawn
from crowdpac.crowds.live.likeness import Held

CONTRADICTS = (
    "has changed, dropped or no longer rejects answers that {} has. Make the change in both, or if "
    "all of one is out of date, put an empty file in its place, and in that of each older export "
    "that it includes. If all its answers are new, move it into answers/fresh/."
)


class Doubt(Exception):
    """The files have two readings. It has the name of one, and what the user can do."""


@dataclass(frozen=True)
class Count:
    answers: list[Answers]
    team: int  # the workers who are named
    by_all: set[Question]  # each of them has answered these
    exhausted: set[Question]  # and one of them was paid to answer these again


def worker_name(cell: str) -> str:
    """One name for W1 and w1, and for 007, 7 and 7.0, as a spreadsheet may save them.

    Of a long number it leaves 1.00008E+17, which names nobody.
    """
    is_rounded = re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", cell)
    return "" if is_rounded else re.sub(r"^'?0*(\d+)([.,]0+)?$", r"\1", cell.casefold())


def count(files: Mapping[str, Held], keep_repeats: bool) -> Count:
    """A worker counts once on a question. An answer that is no vote does not use that up."""
    answers, repeated, taken = list[Answers](), set[Question](), set[Row]()
    workers: dict[Question, set[str]] = defaultdict(set)
    for _, (file, (question, worker, sign, _)) in sorted(last_words(files).items()):
        if sign is None:
            continue
        if (turn := Row(question, worker, abs(sign))) in taken:
            repeated.add(question)
            continue
        if worker and not keep_repeats:
            taken.add(turn)
            workers[question].add(worker)
        tally = int(sign > 0), int(sign < 0), int(sign == 0)
        answers.append(Answers(question, *tally, worker, file, prepaid=True))
    team, nameless = len(set[str]().union(*workers.values())), [a for a in answers if not a.worker]
    by_all = {question for question, names in workers.items() if 0 < len(names) == team}
    # Nothing shows a team if most answers have no name, or if each has a new one.
    if 2 * len(nameless) > len(answers) or (len(answers) - len(nameless) == team and not repeated):
        by_all = set()
    return Count(answers, team, by_all, by_all & repeated)


def last_words(files: Mapping[str, Held]) -> dict[int, tuple[str, Row]]:
    """A later file may fill in an answer or reject it. On all else the files have to agree."""
    words = dict[int, tuple[str, Row]]()
    for file in sorted(files, key=lambda file: files[file].saved):
        for number, row in files[file].rows.items():
            other, old = words.get(number, (file, row))
            if row.sign is not None and old.sign not in (row.sign, 0):
                raise Doubt(file, CONTRADICTS.format(other))
            words[number] = file, row
    return words


def changes(entries: Sequence[Entry], answers: Sequence[Answers]) -> list[Entry]:
    """Votes that stay keep their places. New ones are shuffled, as a file may be sorted."""
    given = (entry for entry in entries if isinstance(entry, Answers) and entry.file)
    counted = Counter(answer for answer in given if answer.ayes or answer.noes or answer.ties)
    counted -= Counter(entry.answer for entry in entries if isinstance(entry, Withdrawn))
    added = _surplus(answers, counted.elements())
    random.Random(len(entries)).shuffle(added)
    return [*map(Withdrawn, _surplus(counted.elements(), answers)), *added]


def _surplus(these: Iterable[Answers], those: Iterable[Answers]) -> list[Answers]:
    """An answer is the same in whichever file it stands."""

    def key(answer: Answers) -> Row:
        return Row(answer.question, worker_name(answer.worker), answer.ayes - answer.noes)

    matches, surplus = Counter(map(key, those)), []
    for answer in these:
        matches[found := key(answer)] -= 1
        if matches[found] < 0:
            surplus.append(answer)
    return surplus
