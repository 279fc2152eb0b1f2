"""Runs of the reference's Algorithm 2 against the worst legal learners and crowds.

A classifier's error is judged from fresh draws, so a trial can find it too high when it is not.
That chance, MISJUDGED for each verdict, is added to the bound that the trials are tested against.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import bdtr, bdtrc

from crowdpac.crowds.simulation.adversaries import ADVERSARIES, Adversary
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.learners import Rule
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.tasks import SimulatedTask
from crowdpac.crowds.simulation.worlds import SimulatedWorld, threshold_world
from crowdpac.crowds.simulation.worst_learner import WorstTask
from crowdpac.harness.checks.context import Context
from crowdpac.maths.conclusions import Conclusion, Violation
from crowdpac.maths.statistics import sequential_rates, statistical
from crowdpac.reference.boosting import Boosted, learn
from crowdpac.spec import budgets, formulas
from crowdpac.spec.interface import Classifier, Floats, Ids, Signs

S = 0.2  # sqrt(epsilon)
DELTA = 1e-3  # small, so that a handful of bad runs is proof of a fault
MARGINS = ((0.05, 0.3), (0.5, 0.2), (0.2, 0.15))  # alpha and beta
MISJUDGED = DELTA / 1000
FRESH_DRAWS = 60_000
OVER_BUDGET = "the phase spends more than its budget"

# The adaptive crowd's lies depend on other instances, which E11's repair rules out.
LIARS = tuple(name for name in ADVERSARIES if name not in ("perfect", "adaptive"))


class AmbushTask(WorstTask):
    """The worst learner, with a crowd in league with it (E11)."""

    def __init__(
        self, world: SimulatedWorld, threshold: float, rng: Generator, meter: Meter
    ) -> None:
        super().__init__(world, rng, meter=meter)
        self._start = self._anchor - threshold  # the score from which on every fit errs

    def accomplice(self) -> Adversary:
        """Lies only about the first third of the mistakes of h1', so that W shows few of them."""

        def hidden(score: Any) -> Any:
            return (score - self._start) % 1 < formulas.first_error(S) / 3

        return Adversary(hidden, lambda x, _y: hidden(x))


@dataclass(frozen=True)
class PhaseTrial:
    learnt: Boosted
    world: SimulatedWorld
    budget: tuple[budgets.Cost, budgets.Cost, budgets.Cost]

    def fresh(self) -> Ids:
        return self.world.draws.take(FRESH_DRAWS)

    def wrong(self, h: Classifier, xs: Ids) -> NDArray[np.bool_]:
        return np.asarray(h(xs) != self.world.truth(xs))

    def over_budget(self, phase: int) -> bool:
        spent, budget = vars(self.learnt.spent[phase - 1]), vars(self.budget[phase - 1])
        return any(spent[name] > budget[name] for name in budget)


def surely_above(wrong: NDArray[np.bool_], bound: float) -> bool:
    """Whether these independent draws show an error above the bound, at the level MISJUDGED."""
    return bool(bdtrc(int(wrong.sum()) - 1, len(wrong), bound) <= MISJUDGED)


def surely_below(wrong: NDArray[np.bool_], bound: float) -> bool:
    return bool(bdtr(int(wrong.sum()), len(wrong), bound) <= MISJUDGED)


def opponents(
    world: SimulatedWorld, threshold: float, rng: Generator, meter: Meter
) -> tuple[SimulatedTask, Adversary]:
    """One of three hard cases, at random."""
    match rng.integers(3):
        case 0:
            task = AmbushTask(world, threshold, rng, meter)
            return task, task.accomplice()
        case 1:
            liar = ADVERSARIES[LIARS[rng.integers(len(LIARS))]]()
            return WorstTask(world, rng, moving=True, meter=meter), liar
        case _:  # a flawless h1' leaves the fewest mistakes, and liars hide the most of them

            def flawless(_points: Floats, _ys: Signs) -> Rule:
                return lambda x: x[..., 0] > threshold

            liar = ADVERSARIES["always lying"]()
            return SimulatedTask(world.draws, "thresholds", 1, flawless, meter), liar


def one_trial(rng: Generator) -> PhaseTrial:
    alpha, beta = MARGINS[rng.integers(len(MARGINS))]
    threshold = float(rng.choice([0, 1, rng.random(), rng.random()]))
    world, meter = threshold_world(rng, threshold), Meter()
    task, adversary = opponents(world, threshold, rng, meter)
    learnt = learn(
        task, SimulatedCrowd(world, alpha, beta, rng, adversary, meter), S**2, DELTA, rng
    )
    assert sum(learnt.spent, budgets.Cost()) == meter.spent, "The phases misreport their cost."
    return PhaseTrial(learnt, world, budgets.phases(task.sample_size, alpha, beta, S**2, DELTA))


def phase_rates(
    context: Context, score: Callable[[PhaseTrial], Mapping[str, bool]], bounds: Mapping[str, float]
) -> Conclusion:
    """The end of a check that each named event of a run is no more likely than its bound."""
    rates = sequential_rates(
        lambda: score(one_trial(context.rng)),
        bounds,
        context.false_alarm,
        context.by_profile(16, 300),
    )
    try:
        return statistical(rates)
    except Violation as violation:
        if all(rate.name == OVER_BUDGET for rate in rates if rate.rejected):
            violation.aspect = "cost"
        raise
