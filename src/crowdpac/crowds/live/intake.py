"""Which of a file's answers are new, so that each is counted once, whatever file it is in.

A worker counts once on a question, which settles most. The other answers are loose: they name no
worker, or a worker may repeat. A loose answer is known only by the name of its file.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from crowdpac.crowds.live.journal import Answers, Entry, Order, Question
from crowdpac.crowds.live.ledger import Ledger

CHANGED = (
    "has changed since it was read, or `labels` or `options` now read it differently. If the new "
    "reading corrects the old one, name a new journal, and all files in the folder are read anew. "
    "If these are all new answers, give the file a new name."
)
RENAMED = (
    "holds the answers that were counted from it, but no longer their workers, such as {!r}. Name "
    "the column that has them, with options=Options(columns={{'worker': ...}}). If these are all "
    "new answers, give the file a new name."
)
COPIED = (
    "repeats every answer of {}, and no worker's name tells the two apart. Keep only the new "
    "answers in it. If all are new, give them a name of their own in a worker column."
)


class Vote(NamedTuple):
    question: Question
    sign: int  # +1 for an aye, -1 for a no, 0 for a tie
    worker: str  # empty if the file names none


class Doubt(Exception):
    """A file's new answers cannot be told from those that were counted. The text says why."""


class Intake:
    def __init__(self, ledger: Ledger, keep_repeats: bool, present: Container[str]) -> None:
        """`present` has the names of the files that are in the folder now."""
        self._ledger, self._keep_repeats, self._present = ledger, keep_repeats, present
        self._answered: dict[tuple[Question, str], tuple[str, int]] = {}  # to its file and sign
        self._loose: dict[str, Counter[Vote]] = defaultdict(Counter)
        self._counted: dict[str, list[Vote]] = defaultdict(list)  # by file
        self._this_round: set[str] = set()  # the files that were read since the last order
        self._note(ledger.journal.entries)

    def knows(self, file: str) -> bool:
        return bool(self._counted[file])

    def enter(self, file: str, votes: Sequence[Vote], withheld: Sequence[Vote]) -> None:
        """`withheld` has the file's rejected and repeated answers. Those counted stay so."""
        self._require_same_workers(file, votes, withheld)
        held = Counter(filter(self._is_loose, votes))
        gone = self._loose[file] - held
        named = self._new_named(file, [v for v in votes if not self._is_loose(v)], withheld, gone)
        if Counter(v.question for v in gone.elements()) - Counter(v.question for v in withheld):
            raise Doubt(CHANGED)
        loose = self._new_loose(file, held)
        answers = [
            Answers(question, int(sign > 0), int(sign < 0), int(sign == 0), worker, file)
            for question, sign, worker in (*named, *loose.elements())
        ]
        self._ledger.record(answers)
        self._note(answers)

    def _is_loose(self, vote: Vote) -> bool:
        return self._keep_repeats or not vote.worker

    def _require_same_workers(
        self, file: str, votes: Sequence[Vote], withheld: Sequence[Vote]
    ) -> None:
        """Refuse a file whose counted answers are all still there, but under other workers."""
        now = {(vote.question, vote.worker) for vote in (*votes, *withheld)}
        lost = [v for v in self._counted[file] if v.worker and (v.question, v.worker) not in now]
        unmatched = Counter(v[:2] for v in lost) - Counter(v[:2] for v in votes)
        unexplained = Counter(q for q, _ in unmatched.elements()) - Counter(v[0] for v in withheld)
        if (
            lost
            and len(lost) == sum(bool(v.worker) for v in self._counted[file])
            and not unexplained
        ):
            raise Doubt(RENAMED.format(lost[0].worker))

    def _new_named(
        self, file: str, votes: Sequence[Vote], withheld: Sequence[Vote], gone: Counter[Vote]
    ) -> list[Vote]:
        """An answer that was counted before its worker's column was named is taken from `gone`."""
        excused = {(vote.question, vote.worker) for vote in withheld}
        by_worker: dict[tuple[Question, str], list[int]] = defaultdict(list)
        for question, sign, worker in votes:
            by_worker[question, worker].append(sign)
        new, named = [], list[Answers]()
        for (question, worker), signs in by_worker.items():
            counted, nameless = self._answered.get((question, worker)), Vote(question, signs[0], "")
            if gone[nameless] and (counted is None or counted[0] != file):
                gone[nameless] -= 1
                # An entry without a vote keeps this worker from counting again in another file.
                named += [Answers(question, worker=worker, file=f"{file}/")] * (counted is None)
            elif counted is None:
                new.append(Vote(question, signs[0], worker))
            elif (
                counted[0] == file and counted[1] not in signs and (question, worker) not in excused
            ):
                raise Doubt(CHANGED)
        self._ledger.record(named)
        self._note(named)
        return new

    def _new_loose(self, file: str, held: Counter[Vote]) -> Counter[Vote]:
        if new := held - self._loose[file]:
            asked = Counter(vote.question for vote in new.elements())
            is_owed = all(count <= self._ledger.owed(q) for q, count in asked.items())
            for other, votes in self._loose.items():
                # A new round can get the very answers of an earlier, small one by chance.
                is_chance = is_owed and other in self._present and other not in self._this_round
                if other != file and votes and votes <= held and not is_chance:
                    raise Doubt(COPIED.format(other))
        return new

    def _note(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if isinstance(entry, Order):
                self._this_round.clear()
            elif isinstance(entry, Answers) and entry.file:
                vote = Vote(entry.question, entry.ayes - entry.noes, entry.worker)
                self._this_round.add(entry.file)
                self._counted[entry.file].append(vote)
                self._answered.setdefault((vote.question, vote.worker), (entry.file, vote.sign))
                if self._is_loose(vote):
                    self._loose[entry.file][vote] += 1
