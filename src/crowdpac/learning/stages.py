"""Label the pool batch by batch, until a classifier is shown to be good enough on all of it.

Nothing is assumed of the classifier: its mistakes on the labelled rows are counted, and those on
the others are bounded from a random batch that it had not seen. docs/crowd.md has the argument.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.live.ledger import BudgetReached, Ledger
from crowdpac.learning.account import Account, Ending
from crowdpac.learning.races import Margins, Races
from crowdpac.learning.routes import Labeller, Route
from crowdpac.maths.finite_pool import Plan
from crowdpac.maths.lost_rows import RESERVE
from crowdpac.spec.interface import Ids, Signs

# These were tuned by simulation. They change the cost, and never the guarantee.
TIE_WEIGHT = 3  # the rows that a near tie takes of epsilon, with the lost races that it stands for
PROGRESS = 0.8  # a count that does not fall below this share of an earlier one has stalled
LEAST_ROWS, LEAST_IF_CONSTANT = 250, 4000  # before a classifier is given up


@dataclass(frozen=True, eq=False)
class Fitted:
    model: Any
    signs: Signs  # what it says of each row of the pool
    error: str = ""  # why a later fit failed, for which this one stands in


@dataclass(frozen=True, eq=False)
class Stage:
    """What the labels so far show. Each count is of rows of the pool."""

    new: Fitted  # to all of them
    best: Fitted  # that or the fit before it
    bound: int  # on the rows where the best differs from the majority
    seen: int
    misfits: int  # of the new fit
    open: int  # near a tie
    ties: int  # slow races, also those that another race made up for
    lost: int  # at most


Learner = Callable[[Ids, Signs], Fitted]


def learn_pool(
    plan: Plan,
    route: Route,
    margins: Margins,
    ledger: Ledger,
    learner: Learner,
    rng: Generator,
    same: Ids,
) -> tuple[Fitted, Account]:
    order = rng.permutation(plan.size)
    labeller = Labeller(route, plan, margins, Races(ledger), same)

    def fit(rows: Ids, last: Fitted) -> Fitted:
        ys = labeller.leanings()
        try:
            return learner(known := rows[ys[rows] != 0], ys[known])
        except ValueError as error:
            # Many classifiers need several rows of each class, which more labels may bring. The
            # labels so far have been paid for, so they must reach the user in any case.
            return replace(last, error=f"{type(error).__name__}: {error}")

    def stage(old: Fitted, start: int, end: int, step: int) -> Stage:
        lost, batch = labeller.label(order[:end], old.signs, step), order[start:end]
        is_seen, labels = np.isin(same, same[order[:end]]), labeller.labels
        seen, rest = order[is_seen[order]], order[~is_seen[order]]
        # A row that stayed near a tie differs from every sign, and so counts as a mistake.
        in_batch = min(len(batch), _differ(old.signs, labels, batch) + lost)
        unseen, new = plan.most_unseen(in_batch, len(batch), plan.size - end), fit(seen, old)

        def bound(h: Fitted) -> int:
            # On the rest, h can only be mistaken where the old fit is, or where the two differ.
            on_rest = min(len(rest), unseen + _differ(h.signs, old.signs, rest))
            return min(len(seen), _differ(h.signs, labels, seen) + lost) + on_rest

        best = new if bound(new) <= max(plan.allowed, bound(old)) else old
        open_, ties = int(np.sum(labels[seen] == 0)), len(labeller.near_ties)
        misfits = _differ(new.signs, labels, seen) - open_
        # No longer race settles a question that the crowd cannot answer.
        ties = max(ties, open_) - sum(ledger.is_given_up(tie.rows) for tie in labeller.near_ties)
        # Only a stage that would end the run looks ahead, so that a replay takes the same path.
        more = labeller.outvoted() if bound(best) <= plan.allowed else 0
        return Stage(new, best, bound(best) + more, len(seen), misfits, open_, ties + more, lost)

    def result(h: Fitted, ending: Ending, bound: int | None = None) -> tuple[Fitted, Account]:
        ending = (
            "repeats" if labeller.repeats and ending not in ("budget", "contradiction") else ending
        )
        return h, Account(
            ending=ending,
            route=route,
            spent=ledger.spent,
            delta=plan.delta,
            most_wrong=bound if ending == "reached" else None,
            within=None if labeller.repeats else bound,
            against="answers" if labeller.is_steady else "majority",
            supports=labeller.supports,
            equal_rows=plan.size - len(np.unique(same)),
            labels=labeller.labels,
            misfits=np.flatnonzero(labeller.labels == -h.signs),
            near_ties=tuple(labeller.near_ties),
            fit_error=h.error,
        )

    old, step = learner(order[:0], labeller.labels[:0]), 0  # a constant, as there are no labels yet
    stages, tries, is_stalled = list[Stage](), list[Stage](), False
    try:
        labeller.prepare(order[: plan.batches[0]], rng)
        if labeller.is_refuted:
            return result(fit(order, old), "contradiction")
        for end, size in zip(np.cumsum(plan.batches).tolist(), plan.batches, strict=True):
            tries = [now := stage(old, end - size, end, step)]
            while (
                now.bound > plan.allowed
                and not (is_stalled or labeller.is_steady or step + 1 == len(labeller.levels))
                and _needs_longer_races(plan, now, step)
            ):
                tries.append(now := stage(old, end - size, end, step := step + 1))
                # Races that are twice as long and settle no more are on true ties.
                is_stalled = len(tries) > 3 and now.ties > max(
                    PROGRESS * tries[-4].ties, plan.allowed / 2
                )
            stages.append(now)
            if now.bound <= plan.allowed or now.seen == plan.size or _is_hopeless(plan, stages):
                break
            old = now.new
        labeller.finish()
    except BudgetReached:
        h = fit(order, old)
        # It can be mistaken only where the last tested fit is, or where the two differ.
        bounds = (last.bound + _differ(h.signs, last.best.signs, order) for last in tries[-1:])
        return result(h, "budget", next((b for b in bounds if 2 * b < plan.size), None))
    if now.bound <= plan.allowed:
        return result(now.best, "reached", now.bound)
    is_crowd = not now.new.error and max(now.open + now.lost, TIE_WEIGHT * now.ties) > now.misfits
    h = replace(now.best, error=now.new.error)
    return result(h, "crowd" if is_crowd else "misfit", now.bound)


def _needs_longer_races(plan: Plan, now: Stage, step: int) -> bool:
    """Longer races cost no more later than now, so they wait until they can decide the outcome."""
    if now.ties > 1 and TIE_WEIGHT * now.ties > plan.epsilon * now.seen / 2:
        return True
    reserve = max(0, min(6, int(RESERVE * plan.allowed) - step - 2))
    return now.seen == plan.size and now.misfits + reserve <= plan.allowed


def _is_hopeless(plan: Plan, stages: list[Stage]) -> bool:
    """A classifier that fits badly may only need more rows, so it must have stopped gaining."""
    now, before = stages[-1], stages[max(0, len(stages) - 2)]
    if now.open > now.seen / 3 and plan.hopeless(now.open, now.seen):
        return True
    rates = [(stage.misfits + stage.open) / stage.seen for stage in (before, now)]
    has_begun = not now.new.error and np.ptp(now.new.signs) > 0
    return (
        before is not now
        and now.seen >= (LEAST_ROWS if has_begun else LEAST_IF_CONSTANT)
        and rates[1] > PROGRESS * rates[0]
        and all(plan.hopeless(stage.misfits + stage.open, stage.seen) for stage in (before, now))
    )


def _differ(a: Signs, b: Signs, rows: Ids) -> int:
    return int(np.count_nonzero(a[rows] != b[rows]))
