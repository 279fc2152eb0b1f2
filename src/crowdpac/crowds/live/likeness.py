"""The rows of one file, and the ways in which they can be like those of another."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Container, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from crowdpac.crowds.live.entries import Question, Row

MANY = 20  # Fewer answers than this may well come out the same twice.
MOST = 0.9
SAME_SPLITS = 0.7  # Fresh votes split a question as earlier ones did at most half of the time.


@dataclass(frozen=True, eq=False)
class Held:
    """Rows in the order of their file: by position while it is read, and then by answer number."""

    rows: dict[int, Row] = field(default_factory=dict)
    saved: int = 0

    def __len__(self) -> int:
        return len(self.rows)

    def without(self, keys: Container[int]) -> "Held":
        return Held({key: row for key, row in self.rows.items() if key not in keys}, self.saved)

    def without_ids(self) -> "Held":
        return Held({key: row._replace(id="") for key, row in self.rows.items()}, self.saved)

    def has_rows_of(self, other: "Held") -> bool:
        return Counter(self.rows.values()) == Counter(other.rows.values())

    @cached_property
    def questions(self) -> Counter[Question]:
        return Counter(self.order)

    @cached_property
    def places(self) -> Counter[tuple[Question, str]]:
        """A place is a question with the worker who answered it."""
        return Counter((row.question, row.worker) for row in self.rows.values())

    @cached_property
    def order(self) -> list[Question]:
        return [row.question for row in self.rows.values()]

    @cached_property
    def votes(self) -> list[tuple[Question, int | None]]:
        return [(row.question, row.sign) for row in self.rows.values()]

    @cached_property
    def ids(self) -> set[tuple[str, Question]]:
        return {(row.id, row.question) for row in self.rows.values() if row.id}

    @cached_property
    def rejected(self) -> set[int]:
        return {key for key, row in self.rows.items() if row.sign is None}

    @cached_property
    def is_named(self) -> bool:
        return all(row.worker for row in self.rows.values())

    @cached_property
    def has_ids(self) -> bool:
        return all(row.id for row in self.rows.values())

    @property
    def splits(self) -> int:
        """How often a question has a second kind of answer."""
        return len(set(self.votes)) - len(self.questions)

    @property
    def is_whole_team(self) -> bool:
        """Whether each of its workers has answered each of its questions."""
        return len(self.places) == len({worker for _, worker in self.places}) * len(self.questions)


def match(new: Held, old: Held, by_name: bool) -> dict[int, int]:
    """Pair rows with answers to the same question, and equal ones first. The others are edits."""
    keys: list[Callable[[Row], Hashable]] = [lambda row: row, lambda row: row[:2]]
    if not by_name:
        keys[1:] = [lambda row: (row.question, row.sign), lambda row: row.question]
    found = dict[int, int]()
    for key in keys:
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for number, row in old.without(set(found.values())).rows.items():
            free[key(row)].append(number)
        for position, row in new.without(found).rows.items():
            if free[key(row)]:
                found[position] = free[key(row)].popleft()
    return found


def have_unique_ids(files: Iterable[Held]) -> bool:
    """Numbers that start anew in each file are no ids. One id may be of a page of questions."""
    known = dict[str, set[Question]]()
    for held in files:
        pages: dict[str, set[Question]] = defaultdict(set)
        for row in held.rows.values():
            pages[row.id].add(row.question)
        if any(id_ and known.setdefault(id_, page).isdisjoint(page) for id_, page in pages.items()):
            return False
    return True


def match_by_id(new: Held, old: Held) -> dict[int, int]:
    numbers = {row._replace(sign=None): number for number, row in old.rows.items()}
    found = {
        position: numbers.pop(row._replace(sign=None), -1) for position, row in new.rows.items()
    }
    return {position: number for position, number in found.items() if number >= 0}


def distance(new: Held, old: Held) -> int:
    """The votes that only one of the two has."""
    return len(new) + len(old) - 2 * (Counter(new.votes) & Counter(old.votes)).total()


def holds(new: Held, old: Held) -> bool:
    """Whether it has each vote of the other, or a rejected one in its place, whatever the names."""
    lacking, more = Counter(old.votes) - Counter(new.votes), Counter(new.votes) - Counter(old.votes)
    needed = Counter(question for question, _ in lacking.elements())
    return all(count <= more[question, None] for question, count in needed.items())


def holds_in_order(new: Held, old: Held) -> bool:
    rest = iter(new.votes)
    return all(any(vote in (each, (each[0], None)) for vote in rest) for each in old.votes)


def has_gaps(new: Held, old: Held) -> bool:
    """Whether it begins with most of the other's votes, up to their last, but not with all."""
    rest = iter(old.votes)
    start = list(takewhile(lambda vote: vote in rest, new.votes))
    return len(old) / 2 < len(start) < len(old) and start[-1] == old.votes[-1]


def begins_with(new: Held, old: Held) -> bool:
    return new.votes[: len(old)] == old.votes


def is_reversed(new: Held, old: Held) -> bool:
    return sum(a != b for each in _pairs(new, old) for a, b in each) >= MOST * max(MANY, len(old))


def resembles(new: Held, old: Held) -> bool:
    """Whether the same questions split the workers in the same way, or all votes are reversed."""
    if len(old) < MANY or (old.questions & new.questions).total() < MOST * len(old):
        return False
    tallies = [(sum(a for a, _ in p), sum(b for _, b in p), len(p)) for p in _pairs(new, old)]
    are_same = [a == b for a, b, votes in tallies if min(abs(a), abs(b)) < votes]
    # Where every question is split, or none is, which ones are says nothing.
    is_telling = 0 < len(are_same) < len(old.questions)
    return (is_telling and sum(are_same) >= SAME_SPLITS * len(are_same)) or is_reversed(new, old)


def _pairs(new: Held, old: Held) -> list[list[tuple[int, int]]]:
    """For each question, its first votes in the two files, side by side."""
    signs: dict[Question, tuple[list[int | None], list[int | None]]] = defaultdict(lambda: ([], []))
    for side, held in enumerate((old, new)):
        for question, sign in held.votes:
            signs[question][side].append(sign)
    return [[(a, b) for a, b in zip(*both, strict=False) if a and b] for both in signs.values()]


def is_second_download(file: str, new: Held, other: str, old: Held) -> bool:
    """Whether it has the other's votes, and its date or a name such as "a (1).csv" for a.csv."""
    is_named_after = re.match(rf"{re.escape(other.rpartition('.')[0])}[ _(-]", file)
    return new.votes == old.votes and bool(new.saved == old.saved or is_named_after)
