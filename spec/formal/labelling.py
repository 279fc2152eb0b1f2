"""Algorithm 1. Its votes, and one turn of its search, are in code.py."""

import math
from dataclasses import dataclass

from crowdpac.spec.formal import code
from crowdpac.spec.formal.language import Run, decreases, definition
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.trusted import uniform
from crowdpac.spec.formal.votes import World, after, any_between, ayes, unsafe


@definition
def pick(run: Run, n: int) -> int:
    """One of 0 to n - 1, all equally likely."""
    return math.floor(n * uniform(run))


@definition
def sorts_rightly(run: Run, n: int, votes: int, beta: float) -> bool:
    """Quicksort puts every instance on its true side of the pivot, and sorts both sides rightly.

    A majority that the liars could turn counts as a failure.
    """
    decreases(n)
    if n <= 1:
        return True
    below = pick(run[0], n)
    return (
        count(unsafe(votes, beta), run[1], n - 1) <= 0
        and sorts_rightly(run[2], below, votes, beta)
        and sorts_rightly(run[3], n - 1 - below, votes, beta)
    )


@definition
def pairs(run: Run, n: int) -> int:
    """The pairs that quicksort compares if all its majorities are right."""
    decreases(n)
    if n <= 1:
        return 0
    below = pick(run[0], n)
    return n - 1 + pairs(run[2], below) + pairs(run[3], n - 1 - below)


@dataclass(frozen=True)
class Sorted:
    """n sorted instances, of which the first are negative, and the votes that label one."""

    n: int
    negatives: int
    k2: int
    alpha: float


def next_turn(world: World, run: Run, S: Sorted, at: code.Search) -> code.Search:
    position, votes = code.probe(S.n, S.k2, at.t_min, at.t_max)
    yes = ayes(world, run, votes, position >= S.negatives, S.alpha)
    return code.after_probe(S.n, S.k2, at.t_min, at.t_max, yes)


def turns_left(at: code.Search) -> int:
    return 0 if at.done else at.t_max - at.t_min + 2


@definition
def finds_threshold(world: World, run: Run, S: Sorted, at: code.Search) -> bool:
    """From here on the search stays within S, ends, and returns the number of negatives."""
    decreases(turns_left(at))
    if at.done:
        return at.result == S.negatives
    position, _ = code.probe(S.n, S.k2, at.t_min, at.t_max)
    return 0 <= position < S.n and finds_threshold(
        world, run[1], S, next_turn(world, run[0], S, at)
    )


@definition
def labels_asked(world: World, run: Run, S: Sorted, at: code.Search) -> int:
    decreases(turns_left(at))
    if at.done:
        return 0
    _, votes = code.probe(S.n, S.k2, at.t_min, at.t_max)
    return votes + labels_asked(world, run[1], S, next_turn(world, run[0], S, at))


@dataclass(frozen=True)
class Outcome:
    """Whether all labels and the order came out right, and what was spent if they did."""

    right: bool
    labels: int
    comparisons: int


def both(first: Outcome, second: Outcome) -> Outcome:
    return Outcome(
        first.right and second.right,
        first.labels + second.labels,
        first.comparisons + second.comparisons,
    )


@definition
def compare_and_label(
    world: World, run: Run, n: int, delta: float, alpha: float, beta: float
) -> Outcome:
    """Algorithm 1 on n instances. Any number of them may be negative."""
    k1, k2 = code.comparison_votes(n, delta, beta), code.label_votes(n, delta, alpha)
    S, start = Sorted(n, any_between(world, 0, n), k2, alpha), code.start_of_search(n, k2)
    liars = after(world, run)
    return Outcome(
        sorts_rightly(run[0], n, k1, beta) and finds_threshold(liars, run[1], S, start),
        labels_asked(liars, run[1], S, start),
        k1 * pairs(run[0], n),
    )
