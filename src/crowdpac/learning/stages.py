"""Label the pool batch by batch, until a classifier is shown to be good enough on all of it.

Nothing is assumed of the classifier: its mistakes on the labelled rows are counted, and those on
the others are bounded from a random batch that it had not seen. docs/learning.md has the argument.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.live.ledger import BudgetReached, Ledger
from crowdpac.learning.account import Account, Ending
from crowdpac.learning.plan import Plan
from crowdpac.learning.races import Races
from crowdpac.learning.routes import Margins, Route, labeller
from crowdpac.spec.interface import Ids, Signs, signs


@dataclass(frozen=True, eq=False)
class Fitted:
    model: Any
    signs: Signs  # what it says of each row of the pool
    error: str = ""  # why a later fit failed, for which this one stands in


Learner = Callable[[Ids, Signs], Fitted]


def learn_pool(
    plan: Plan, route: Route, margins: Margins, ledger: Ledger, learner: Learner, rng: Generator
) -> tuple[Fitted, Account]:
    order, races = rng.permutation(plan.size), Races(ledger)
    labels = np.zeros(plan.size, dtype=np.int8)  # 0 until a row's label is settled
    label = labeller(route, plan, margins, races, labels)

    def fit(ys: Signs, last: Fitted) -> Fitted:
        known = order[ys[order] != 0]
        try:
            return learner(known, ys[known])
        except ValueError as error:
            # Many classifiers need several rows of each class, which more labels may bring. The
            # labels so far have been paid for, so they must reach the user in any case.
            return replace(last, error=f"{type(error).__name__}: {error}")

    def result(h: Fitted, ending: Ending, most_wrong: int | None = None) -> tuple[Fitted, Account]:
        return h, Account(
            ending=ending,
            route=route,
            spent=ledger.spent,
            delta=plan.delta,
            most_wrong=None if races.near_ties else most_wrong,
            labels=labels,
            misfits=np.flatnonzero(labels == -h.signs),
            near_ties=tuple(races.near_ties),
            fit_error=h.error,
        )

    if not (ledger.spent.labels or ledger.spent.comparisons):
        _rehearse(learner, order[: plan.batches[0]])
    old = learner(order[:0], labels[:0])  # a constant, as there are no labels yet
    for end, size in zip(np.cumsum(plan.batches), plan.batches, strict=True):
        seen, batch, rest = order[:end], order[end - size : end], order[end:]
        try:
            label(batch, old.signs)
        except BudgetReached:
            leaning = np.sign([ledger.tally((x,)).lead for x in range(plan.size)])
            return result(fit(np.where(labels, labels, leaning).astype(np.int8), old), "budget")
        new = fit(labels, old)
        # A row that stayed near a tie differs from every sign, and so counts as a mistake.
        unseen = plan.most_unseen(_differ(old.signs, labels, batch), size, len(rest))
        for h in (new, old):
            # On the rest, h can only be wrong where the old fit is, or where the two differ.
            on_rest = min(len(rest), unseen + _differ(h.signs, old.signs, rest))
            if (most_wrong := _differ(h.signs, labels, seen) + on_rest) <= plan.allowed:
                return result(h, "reached", most_wrong)
        if not new.error and plan.hopeless(_differ(new.signs, labels, seen), len(seen)):
            break
        old = new
    return result(new, "misfit")


def _rehearse(learner: Learner, batch: Ids, size: int = 10) -> None:
    """Fit to made-up labels, so that a classifier which cannot take X fails before anyone is paid.

    It takes as few rows as the classifier accepts, because a hard margin is slow on such labels.
    """
    rows = batch[:size]
    try:
        with warnings.catch_warnings(action="ignore"):
            learner(rows, signs(np.arange(len(rows)) % 2))
    except Exception as error:
        if size >= len(batch):
            error.add_note(f"This was a trial fit on {len(rows):,} rows. Nothing has been bought.")
            raise
    else:
        return
    _rehearse(learner, batch, 2 * size)


def _differ(a: Signs, b: Signs, rows: Ids) -> int:
    return int(np.count_nonzero(a[rows] != b[rows]))
