"""What a journal remembers of the files: each answer has a number, and each file lists numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby
from posixpath import basename
from typing import NamedTuple

from crowdpac.crowds.live.counting import worker_name
from crowdpac.crowds.live.entries import Answers, Delivery, Entry, JobSettings, Order, Question, Row
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.live.likeness import MANY, Held

KEPT = ".kept"  # ends the name that stands for answers which are in no file, and still count


def is_kept_from(kept: str, file: str) -> bool:
    """Whether these answers once stood in a file of that name, in whichever folder."""
    return kept.endswith(KEPT) and basename(kept).startswith(f"{basename(file)}.")


class Batch(NamedTuple):
    """Answers that came together, in whichever files they are now."""

    numbers: range
    round: int


class History:
    def __init__(self, ledger: Ledger) -> None:
        self.answers, self.batches = dict[int, Row](), list[Batch]()  # both by answer number
        self.first_signs = dict[int, int]()  # of the answers that were ever votes
        self.files, self.emptied = dict[str, Held](), dict[str, Held]()
        self._numbers: dict[Question, list[int]] = defaultdict(list)
        self.versions = set[tuple[Row, ...]]()  # all that any file has ever been
        self.deliveries = list[Delivery]()  # those of this run
        self.inherited = set[str]()  # the files that only a release without deliveries has read
        self.released = set(map(_released_file, ledger.journal.entries))  # those that it ever read
        self.may_leave, self._is_carried_over = set[str](), False
        self._settings = JobSettings({})
        self.owed, self._open = Counter(ledger.owed), ledger.owed.keys()
        self._round, self._asked = 0, Counter[Question]()  # the last round that ordered each
        self._holders: dict[Question, set[str]] = defaultdict(set)
        for file, group in groupby(ledger.journal.entries, _released_file):
            entries = list(group)
            if file:
                self._inherit(file, [entry for entry in entries if isinstance(entry, Answers)])
            for entry in entries:
                self._replay(entry)

    def note(self, file: str, new: Held, known: Mapping[int, int]) -> None:
        """The file has these rows now. Those whose position has no number are new answers."""
        self.owed -= new.without(known).questions
        rows = new.rows
        self.deliveries.append(Delivery(file, [*rows.values()], [*map(known.get, rows)], new.saved))
        self._deliver(self.deliveries[-1])

    def keep(self, file: str, lost: Held) -> None:
        name = file if file.endswith(KEPT) else f"{file}.{min(lost.rows)}{KEPT}"
        self.note(name, lost, {number: number for number in lost.rows})

    def beside(self, held: Held) -> list[str]:
        """The files that have ever answered one of its questions."""
        return sorted({file for question in held.questions for file in self._holders[question]})

    def answers_in_places_of(self, held: Held) -> Held:
        numbers = sorted(n for question in held.questions for n in self._numbers[question])
        return Held({n: self.answers[n] for n in numbers if self.answers[n][:2] in held.places})

    @property
    def has_gold(self) -> bool:
        return "gold_price" in self._settings.values

    def standing(self) -> set[int]:
        return {number for held in self.files.values() for number in held.rows}

    def is_open(self, held: Held) -> bool:
        """Whether it answers only questions that were out when this run began."""
        return held.questions.keys() <= self._open

    def could_recur(self, number: int) -> bool:
        """Whether its question has been out since it came, so that an equal one could be new."""
        question = self.answers[number].question
        return question in self._open or self._asked[question] > self.batches[number].round

    def are_recent(self, numbers: Iterable[int]) -> bool:
        return all(self.batches[number].round == self._round for number in numbers)

    def are_many(self, held: Held) -> bool:
        """Whether they are too many for chance, or all that there are."""
        return len(held) >= MANY or 0 < len(held) == len(self.answers)

    def _replay(self, entry: Entry) -> None:
        match entry:
            case Delivery():
                self._deliver(entry)
            case Order(totals):
                self._round, self.may_leave = self._round + 1, set()
                for question, _ in totals:
                    self._asked[question] = self._round
            case JobSettings(values):
                # A carry_over that lets in other settings says nothing of the files.
                if self._is_carried_over and entry == self._settings:
                    self.may_leave = set(self.files)
                self._is_carried_over = not values
                self._settings = entry if values else self._settings

    def _deliver(self, delivery: Delivery) -> None:
        file, start = delivery.file, len(self.answers)
        self.inherited.discard(file)
        self.may_leave = set()  # A carry_over is for the next change alone.
        if not delivery.rows:
            self.emptied[file] = self.files.pop(file)
            return
        batch = Batch(range(start, start + delivery.known.count(None)), self._round)
        fresh = iter(batch.numbers)
        numbers = [next(fresh) if number is None else number for number in delivery.known]
        held = Held(dict(zip(numbers, delivery.rows, strict=True)), delivery.saved)
        self.files[file] = held
        self.versions.add(tuple(delivery.rows))
        self.answers |= held.rows
        for number, row in held.rows.items():
            if row.sign:
                self.first_signs.setdefault(number, row.sign)
        self.batches += [batch] * len(batch.numbers)
        for number in batch.numbers:
            self._numbers[held.rows[number].question].append(number)
        for question in held.questions:
            self._holders[question].add(file)

    def _inherit(self, file: str, counted: list[Answers]) -> None:
        old = self.files.get(file, Held()).rows
        rows = [Row(a.question, worker_name(a.worker), a.ayes - a.noes) for a in counted]
        self._deliver(Delivery(file, [*old.values(), *rows], [*old, *[None] * len(rows)]))
        self.inherited.add(file)


def _released_file(entry: Entry) -> str:
    """Commit 4ae1544 journaled no deliveries, but only the answers that it counted."""
    return entry.file if isinstance(entry, Answers) and not entry.prepaid else ""
