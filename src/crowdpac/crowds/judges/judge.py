"""What a judge is: a rule for the chance of an aye, and the facts that the output gives about it.

A rule sees places on a line. The item of rank r stands at 2r + 1, and a threshold with t negatives
at 2t, between two items. A label is then a comparison of an item with the threshold.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.random import Generator

# The chance that a vote says x > y. It takes two ints, or two arrays that broadcast.
Chance = Callable[[Any, Any], Any]


@dataclass(frozen=True)
class Judge:
    name: str
    n: int  # items
    accuracy: float  # the targets are told a margin of accuracy - 1/2
    chance: Callable[[Generator], Chance]  # makes the rule of one trial; it must pickle
    description: str
    breach: str | None = None  # how it breaks the paper's assumption, if it does
    compares: bool = True
    labels: bool = True
    negatives: int | None = None  # None for a new threshold in each trial
    notes: tuple[str, ...] = ()


def place(rank: Any) -> Any:
    return 2 * rank + 1


def side(x: Any, y: Any) -> Any:
    """The sign of x - y. On ints it is several times faster than numpy's."""
    return 1 * (x > y) - (x < y)
