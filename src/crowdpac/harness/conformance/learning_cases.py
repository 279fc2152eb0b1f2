"""Cases for learn_natural and learn: a task, and a classifier judged on fresh draws."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.simulation import tasks, worlds
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.worst_learner import WorstTask, shortfall
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.maths.statistics import binomial_rate
from crowdpac.spec import budgets
from crowdpac.spec.contracts import HYPOTHESIS_CLASSES

HALFSPACE_DIMENSION = 3
MISJUDGED = 0.05  # the chance of condemning a good classifier, as a share of delta
MOST_OPTIONAL_DRAWS = 5_000_000


@dataclass(frozen=True, kw_only=True)
class LearningCase(Case):
    natural: bool  # whose budget applies: Theorem 4's, or Theorem 7's
    epsilon: float
    of: str = "thresholds"  # the hypothesis class
    threshold: float = 0.37
    atoms: int = 0
    learner: str = "consistent"  # or "worst" or "worst, moving"

    def bound(self) -> budgets.Cost:
        _, task = self._build(np.random.default_rng(0), Meter())
        budget = budgets.learn_natural if self.natural else budgets.learn
        return budget(task.sample_size, self.alpha, self.beta, self.epsilon, self.delta)

    def wrong_rate(self) -> float:
        return self.delta * (1 + MISJUDGED)

    def adapted(self, context: Context) -> Self | None:
        case, classes = super().adapted(context), context.implementation.hypothesis_classes
        if case and classes and case.of not in classes:
            case = replace(case, of=next(name for name in HYPOTHESIS_CLASSES if name in classes))
        return None if case and case.optional and case.bound().draws > MOST_OPTIONAL_DRAWS else case

    def describe(self) -> dict[str, str]:
        task = self.of
        if task == "thresholds":
            task += f", positive above {self.threshold:g}"
        if self.atoms and self.of != "halfspaces":
            task += f", on {self.atoms} atoms"
        fit = self.learner if self.learner == "consistent" else f"{self.learner}, yet legal"
        return {"task": task, "task.fit": fit, "epsilon": f"{self.epsilon:g}"} | super().describe()

    def play(self, attempt: Attempt) -> dict[str, float]:
        world, task = self._build(attempt.context.rng, attempt.meter)
        crowd, fits = self.simulated_crowd(world, attempt), _watch_fits(world, task)
        h = attempt.call(task, crowd, self.epsilon, self.delta, attempt.fresh_rng())
        if most := attempt.context.settings.max_n:
            attempt.case["draws"] = f"{attempt.meter.draws:,}, which --max-n {most} does not limit"
        causes = [*fits, task.bad_luck if isinstance(task, WorstTask) else ""]
        hint = next(filter(None, causes), "" if fits else "It never called task.fit.")
        self._require_small_error(h, world, attempt, hint)
        return {}

    def _require_small_error(
        self, h: Any, world: worlds.World, attempt: Attempt, hint: str
    ) -> None:
        """A first look acquits most classifiers. Only a second, fresh sample can condemn one."""
        xs = world.draws.take(math.ceil(20 / self.epsilon))
        if np.mean(attempt.stable_signs(h, xs) != world.truth(xs)) <= self.epsilon:
            return
        xs = world.draws.take(min(math.ceil(2000 / self.epsilon), 500_000))
        errors = int(np.sum(attempt.classify(h, xs) != world.truth(xs)))
        if binomial_rate("error", errors, len(xs), self.epsilon, self.delta * MISJUDGED).rejected:
            raise Wrong(
                "returned a classifier whose error is too high",
                f"an error of at most {self.epsilon:g}",
                f"{errors / len(xs):.3g}, measured on {len(xs):,} fresh draws",
                hint,
            )

    def _build(self, rng: Generator, meter: Meter) -> tuple[worlds.World, tasks.SimulatedTask]:
        if self.of == "halfspaces":
            world = worlds.halfspace_world(rng, HALFSPACE_DIMENSION)
            task = tasks.halfspace_task(world.draws, HALFSPACE_DIMENSION, meter)
        elif self.of == "intervals":
            world = worlds.interval_world(rng, atoms=self.atoms)
            task = tasks.interval_task(world.draws, meter)
        else:
            world = worlds.threshold_world(rng, self.threshold, self.atoms)
            task = tasks.threshold_task(world.draws, meter)
        if self.learner == "consistent":
            return world, task
        worst = WorstTask(world, rng, self.learner == "worst, moving", meter)
        worst.hypothesis_class, worst.vc_dimension = task.hypothesis_class, task.vc_dimension
        return world, worst


def _watch_fits(world: worlds.World, task: tasks.SimulatedTask) -> list[str]:
    """A list that gets the `shortfall` of each call of task.fit."""
    fit = task.fit
    shortfalls: list[str] = []

    def watched(xs: Any, ys: Any, epsilon: float, delta: float) -> Any:
        shortfalls.append(shortfall(world, task, *tasks.examples(xs, ys), epsilon, delta))
        return fit(xs, ys, epsilon, delta)

    task.fit = watched  # type: ignore[method-assign]
    return shortfalls
