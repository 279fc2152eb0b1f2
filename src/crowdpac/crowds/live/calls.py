"""Crowds that answer when they are called: any Crowd, and a pair of plain functions."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crowdpac.crowds.live.journal import Answers, Question
from crowdpac.crowds.live.ledger import Ledger, Wanted
from crowdpac.spec.interface import Crowd


def call_crowd(crowd: Crowd, ledger: Ledger, wanted: Wanted) -> None:
    """A Crowd takes one number of votes in a call, so questions that want the same go together."""
    calls: dict[tuple[int, int], list[Question]] = defaultdict(list)
    for question, votes in wanted.items():
        calls[len(question), votes].append(question)
    for (width, votes), questions in calls.items():
        name = "label" if width == 1 else "compare"
        reply = getattr(crowd, name)(*np.array(questions, dtype=np.int64).T.copy(), votes)
        ayes = np.ravel(reply)
        if not (
            ayes.dtype.kind in "biuf"
            and len(ayes) == len(questions)
            and np.isin(ayes, range(votes + 1)).all()
        ):
            raise ValueError(
                f"crowd.{name} must count the ayes, from 0 to {votes}, on each of "
                f"{len(questions)} questions; it returned {np.array2string(ayes, threshold=8)}"
            )
        counts = zip(questions, ayes.astype(np.int64).tolist(), strict=True)
        ledger.record([Answers(question, count, votes - count) for question, count in counts])


@dataclass(frozen=True)
class FunctionCrowd:
    """A judge that gives one fresh answer in each call: True, False, or None for "cannot tell".

    `label(x)` says whether row x is positive, and `compare(x, y)` whether x is further on the
    positive side than y. Each answer is journaled before the next is asked for.
    """

    label: Callable[[int], object]
    alpha: float
    compare: Callable[[int, int], object] | None = None
    beta: float | None = None

    def __post_init__(self) -> None:
        if (self.compare is None) != (self.beta is None):
            raise ValueError("give compare and its margin beta together, or neither")
        if not callable(self.label) or not (self.compare is None or callable(self.compare)):
            raise ValueError("label and compare must be functions of row numbers")


def call_functions(crowd: FunctionCrowd, ledger: Ledger, wanted: Wanted) -> None:
    for question, votes in wanted.items():
        name = "label" if len(question) == 1 else "compare"
        for _ in range(votes):
            answer = getattr(crowd, name)(*question)
            if answer is None:
                ledger.record([Answers(question, ties=1)])
            elif np.ndim(answer) == 0 and answer in (1, 0, -1):  # True is 1, and False is 0
                ledger.record([Answers(question, int(answer == 1), int(answer != 1))])
            else:  # the text "no" is true to Python, so nothing else is guessed at
                call = f"{name}({', '.join(map(str, question))})"
                raise ValueError(f"{call} must return True, False or None, got {answer!r}")
