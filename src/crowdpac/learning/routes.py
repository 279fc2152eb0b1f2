"""The two ways to get the right labels of a batch of rows, and which of them is cheaper."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Literal

import numpy as np

from crowdpac.algorithms.supports import Supports
from crowdpac.crowds.live.ledger import Prices
from crowdpac.learning.plan import LOST_RACES, Plan
from crowdpac.learning.races import Races, mean_votes
from crowdpac.spec.interface import Ids, Signs
from crowdpac.spec.voting_rules import certificate_error

Route = Literal["labels", "comparisons"]
ROUTES: tuple[Route, ...] = ("labels", "comparisons")
Label = Callable[[Ids, Signs], None]  # given a batch and a guess for every row, fills in its labels

# These were tuned by simulation. They change the cost, and never the guarantee.
GROWTH = 3  # a part of a batch has at most so many times the rows that came before it
USUAL_PIVOTS = 10
USUAL_STAGES = 3  # routes are compared over so many stages, as a run's length is not known


@dataclass(frozen=True)
class Margins:
    alpha: float
    beta: float | None  # None for a crowd that does not compare


def labeller(route: Route, plan: Plan, margins: Margins, races: Races, labels: Signs) -> Label:
    """A row that it leaves at 0 in `labels` stayed near a tie."""
    if route == "comparisons" and margins.beta is not None:
        return _by_supports(plan, margins.alpha, margins.beta, races, labels)

    def by_labels(batch: Ids, _guesses: Signs) -> None:
        questions = [(x,) for x in batch.tolist()]
        labels[batch] = races.run(questions, margins.alpha, plan.row_error(len(batch)))

    return by_labels


def _by_supports(plan: Plan, alpha: float, beta: float, races: Races, labels: Signs) -> Label:
    pivots, seen = count(1), 0

    def label(row: int) -> int:
        return int(races.run([(row,)], alpha, _pivot_error(plan, next(pivots)))[0])

    def compare(rows: Ids, others: Ids, error: float) -> Signs:
        # A pair is always asked in one order, so a judge that says no to equal rows orders them.
        pairs = np.sort([rows, others], axis=0).T.tolist()
        winners = races.run(list(map(tuple, pairs)), beta, error)
        return np.where(rows < others, winners, -winners)

    supports = Supports(labels, label, compare)

    def in_growing_parts(batch: Ids, guesses: Signs) -> None:
        """So that the supports are close before many rows meet them."""
        nonlocal seen
        waiting = batch
        while len(waiting):
            left, waiting = np.split(waiting, [GROWTH * seen + 1])
            seen += len(left)
            errors = (_comparison_error(plan, len(batch), attempt) for attempt in count(1))
            for side in (1, -1):  # first the support of the guess, and then the other
                left = supports.confirm(left, side * guesses[left], next(errors))
            supports.split(left, errors)

    return in_growing_parts


def _comparison_error(plan: Plan, batch: int, attempt: int) -> float:
    """The comparisons on a row share half of its error, however many attempts it takes."""
    return plan.row_error(batch) / 2 / (attempt * (attempt + 1))


def _pivot_error(plan: Plan, pivot: int) -> float:
    """The labels of all pivots share the other half."""
    return certificate_error(LOST_RACES * plan.delta / 2, pivot, USUAL_PIVOTS)


def expected_votes(route: Route, plan: Plan, margins: Margins, stages: int) -> tuple[float, float]:
    """An estimate of the labels and the comparisons that the first stages take."""
    batches = plan.batches[:stages]
    if route == "labels" or margins.beta is None:
        return sum(n * mean_votes(margins.alpha, plan.row_error(n)) for n in batches), 0
    races = [mean_votes(margins.beta, _comparison_error(plan, n, 1)) for n in batches]
    pivots = min(sum(batches), max(1, 2 * math.log(sum(batches)) - 1))
    # Half of the first stage's guesses are wrong, as no classifier makes them, and each pivot
    # costs a few comparisons besides.
    extra = (batches[0] / 2 + 6 * pivots) * races[0]
    return (
        pivots * mean_votes(margins.alpha, _pivot_error(plan, math.ceil(pivots / 2))),
        sum(n * votes for n, votes in zip(batches, races, strict=True)) + extra,
    )


def cheaper_route(plan: Plan, margins: Margins, prices: Prices) -> Route:
    """At equal cost it is labels, which take fewer rounds."""
    labels = prices.of(*expected_votes("labels", plan, margins, USUAL_STAGES))
    comparisons = prices.of(*expected_votes("comparisons", plan, margins, USUAL_STAGES))
    return "comparisons" if comparisons < labels else "labels"
