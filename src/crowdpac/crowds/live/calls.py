"""Crowds that answer when they are called: a pair of plain functions, and any Crowd."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, compress, pairwise, zip_longest
from numbers import Real
from typing import Any

import numpy as np

from crowdpac.crowds.live.entries import Answers, Call, Entry, Gold, Question, kind_of
from crowdpac.crowds.live.ledger import Ledger, Wanted
from crowdpac.spec.interface import Crowd

Asked = list[tuple[Question, Question]]  # each question, and its rows as they are shown

NO_COUNTS = (
    "crowd.{} must count the ayes, from 0 to {}, on each of {} questions. It returned {} values, "
    "among them {}"
)
MAJORITIES = (
    "crowd.label returns majorities in place of counts. Asked for several votes on a row, it must "
    "say how many of them are ayes. Its answers so far cannot be used, so name a new journal."
)
TWO_NOES = (
    'label returns both 0 and -1, and each was read as no. Return None for "cannot tell". If one '
    "meant that, its answers so far cannot be used, so name a new journal."
)


@dataclass(frozen=True)
class FunctionCrowd:
    """A judge that gives one fresh answer in each call: True, False, or None for "cannot tell".

    `label(x)` says whether row x is positive, and `compare(x, y)` whether x is further on the
    positive side than y. A judge that only sorts may have None for `label`.
    """

    label: Callable[[int], object] | None
    alpha: float | None = None
    compare: Callable[[int, int], object] | None = None
    beta: float | None = None
    _noes: set[int] = field(default_factory=set, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.compare is None and self.beta is not None:
            raise ValueError("beta is the margin of comparisons, so give compare too")
        if not all(each is None or callable(each) for each in (self.label, self.compare)):
            raise ValueError("label and compare must be functions of row numbers")

    def ask_once(self, shown: Question) -> bool | None:
        name = "label" if len(shown) == 1 else "compare"
        if (function := getattr(self, name)) is None:
            raise ValueError(f"this FunctionCrowd has no function {name}")
        answer = _checked(name, shown, given := function(*shown), "True, False or None")
        if name == "label" and answer is False:
            self._noes.add(int(given))
            if len(self._noes) > 1:
                raise ValueError(TWO_NOES)
        return answer


def call_functions(crowd: FunctionCrowd, ledger: Ledger, wanted: Wanted) -> None:
    for question, shown in chain(*_turns(ledger, ledger.affordable(wanted))):
        ledger.record(Call(kind_of(question), 1))
        ledger.record(_answers(question, shown, 1, crowd.ask_once(shown)))


def call_gold(gold: Callable[[int], object], ledger: Ledger, row: int, is_free: bool) -> bool:
    """A row is paid for once. If asking again is free, gold is, as it may have been corrected."""
    if (old := ledger.gold.get(row)) is None:
        ledger.affordable({(row,): 1}, "gold")
        ledger.record(Call("gold", 1))
    elif not is_free:
        return old
    if (answer := _checked("gold", (row,), gold(row), "True or False")) is None:
        raise ValueError(f"gold({row}) must return True or False, got None")
    if answer != old:
        ledger.record(Gold(row, answer))
    return answer


class BatchCaller:
    """Asks a Crowd, in calls that shrink if one has failed, as a failed call loses its answers.

    It is asked for single votes, so that the questions can take turns. Only the first labels are
    asked for several, to expose a crowd that returns majorities. That looks like one that counts
    few ayes, but the single votes that follow tell the two apart.
    """

    def __init__(self, crowd: Crowd, entries: Sequence[Entry]) -> None:
        self._crowd, self._most = crowd, math.inf
        self._counts, self._doubted = False, dict[Question, int]()
        largest = 0  # The call that failed may be a small one, and so no measure of what is safe.
        for before, entry in pairwise([*entries, None]):
            if isinstance(before, Call) and before.kind != "gold":
                largest = max(largest, before.votes)
                if not isinstance(entry, Answers):
                    self._most = min(self._most, largest) / 4
            elif isinstance(before, Answers) and not before.file:
                self._note(before)

    def __call__(self, ledger: Ledger, wanted: Wanted) -> None:
        calls: dict[int, Asked] = defaultdict(list)
        single = Wanted()
        for question, votes in ledger.affordable(wanted).items():
            if len(question) == 2 or self._doubted or self._counts:
                single[question] = votes
            else:
                calls[votes].append((question, question))
        # Each turn is a call of its own, as a crowd may key its answers by question.
        for votes, asked in [*calls.items(), *((1, turn) for turn in _turns(ledger, single))]:
            size = max(1, int(min(len(asked), self._most / votes)))
            for start in range(0, len(asked), size):
                self._call(ledger, asked[start : start + size], votes)
        if not self._counts:
            ones = [ledger.votes[question] for question, ayes in self._doubted.items() if ayes]
            if sum(2 * sum(votes) - len(votes) >= 3 for votes in ones) >= 6:
                raise ValueError(MAJORITIES)

    def _call(self, ledger: Ledger, asked: Asked, votes: int) -> None:
        rows = np.array([shown for _, shown in asked], dtype=np.int64).T.copy()
        name = "label" if len(rows) == 1 else "compare"
        ledger.record(Call(kind_of(asked[0][0]), votes * len(asked)))
        reply = getattr(self._crowd, name)(*rows, votes)
        cells = np.ravel(np.asarray(reply, dtype=object))
        if len(cells) == len(asked) and np.asarray(reply).dtype == bool and votes > 1:
            raise ValueError(MAJORITIES)
        counts = [None if str(cell) in ("nan", "<NA>") else cell for cell in cells]
        is_count = [count in (None, *range(votes + 1)) for count in counts]
        wrong = cells[~np.array(is_count, dtype=bool)]
        # An error's text spoils one count, but a number such as -1 shows that none is a count.
        if len(cells) == len(asked) and not any(isinstance(cell, Real) for cell in wrong):
            given = compress(zip(asked, counts, strict=True), is_count)
            answers = [_answers(*each, votes, count) for each, count in given]
            ledger.record(*answers)
            for answer in answers:
                self._note(answer)
        if len(cells) != len(asked) or len(wrong):
            shown = np.array2string(wrong if len(wrong) else cells, threshold=8)
            raise ValueError(NO_COUNTS.format(name, votes, len(asked), len(cells), shown))

    def _note(self, answer: Answers) -> None:
        self._counts |= answer.ayes > 1
        if answer.ayes + answer.noes > 1 and not self._counts:
            self._doubted[answer.question] = answer.ayes


def _turns(ledger: Ledger, wanted: Wanted) -> list[Asked]:
    """In each turn, every question that still wants a vote gets one.

    The questions take turns, so that a bad spell of the judge does not decide a whole race.
    """
    sides = ([(q, shown) for shown in ledger.sides(q, votes)] for q, votes in wanted.items())
    return [[vote for vote in turn if vote] for turn in zip_longest(*sides)]


def _answers(question: Question, shown: Question, votes: int, ayes: int | None) -> Answers:
    """The ayes are for the rows in the order that was shown, and None is "cannot tell"."""
    if ayes is None:
        return Answers(question, ties=votes, prepaid=True)
    for_first = int(ayes if shown == question else votes - ayes)
    return Answers(question, for_first, votes - for_first, prepaid=True)


def _checked(name: str, rows: Question, answer: Any, allowed: str) -> bool | None:
    """The text "no" is true to Python, so nothing is guessed at. True is 1, and False is 0."""
    with suppress(TypeError):  # as from pandas.NA
        if answer is None or (np.ndim(answer) == 0 and answer in (1, 0, -1)):
            return None if answer is None else bool(answer == 1)
    raise ValueError(f"{name}({', '.join(map(str, rows))}) must return {allowed}, got {answer!r}")
