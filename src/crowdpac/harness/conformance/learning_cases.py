"""Cases for learn_natural and learn: a task, and a classifier judged on fresh draws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from scipy.special import bdtrc

from crowdpac.crowds.simulation import tasks, worlds
from crowdpac.crowds.simulation.draws import Draws
from crowdpac.crowds.simulation.worst_learner import WorstTask, shortfall
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance import diagnosis
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.cases import LIARS, LOCAL_LIARS, POSITIVES, Case, positive_mass
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.conformance.set_cases import is_undefined_step
from crowdpac.harness.conformance.tilt import DrawTilt, FitTilt, Tilt
from crowdpac.spec import budgets, formulas, printed
from crowdpac.spec.contracts import HYPOTHESIS_CLASSES

MISJUDGED = 0.05  # the chance of condemning a good classifier, as a share of delta
LOOKS = (30, 120, 500, 2000, 8000, 30_000)  # the mistakes that an error of epsilon would show
MOST_TEST_DRAWS = 500_000
FITS, DRAWS = "task.fit", "the draws"  # two more things to tilt
LABELLING = (
    "No majority that could explain it was wrong, so look at the step that labels the sample, and "
    f"at how it pairs ids with labels. {diagnosis.line(1, 9)}"
)
SHAPES = {
    "of": ("thresholds", *HYPOTHESIS_CLASSES),
    "positives": POSITIVES,
    "atoms": (*[0] * 8, 1, 2, 5, 40),
    "spread": (1.0, 1.0, 1.0, 1.0, 1e-2, 1e-5, 1e-10),
}


@dataclass(frozen=True, kw_only=True)
class LearningCase(Case):
    epsilon: float
    of: str = "thresholds"  # the hypothesis class
    d: int = 3  # for halfspaces alone
    positives: str = "half"
    learner: str = "consistent"  # or "worst" or "worst, moving"
    # A tilt of the draws needs a plain distribution, and ignores these two.
    atoms: int = 0  # if not 0, the draws fall on so many points
    spread: float = 1.0  # if under 1, most draws fall this near to the boundary of the positives

    @property
    def dimension(self) -> int:
        halfspaces = 2 if self.tilt == DRAWS else self.d
        return {"thresholds": 1, "intervals": 2}.get(self.of, halfspaces)

    @property
    def for_budget(self) -> tuple[Any, float, float, float, float]:
        sample_size = partial(tasks.sample_size, d=self.dimension)
        return sample_size, self.alpha, self.beta, self.epsilon, self.delta

    def wrong_rate(self) -> float:
        return self.delta * (1 + MISJUDGED)

    def adapted(self, context: Context) -> Self:
        case, classes = super().adapted(context), context.implementation.hypothesis_classes
        if case.tilt == DRAWS:  # the worst learner knows the truth, and no gap would matter to it
            case = replace(case, learner="consistent")
        if classes and case.of not in classes:
            return replace(case, of=classes[HYPOTHESIS_CLASSES.index(case.of) % len(classes)])
        return case

    def simpler(self) -> Iterator[Self]:
        if self.tilt in (FITS, DRAWS):
            yield replace(self, tilt=None)
            return
        yield from super().simpler()
        if not self.tilt:
            yield replace(self, learner="consistent", atoms=0, spread=1.0)
        yield from (replace(self, atoms=0), replace(self, spread=1.0))
        yield from (replace(self, of="thresholds"), replace(self, positives="half"))
        yield from (replace(self, epsilon=large) for large in (0.4, 0.1) if large > self.epsilon)

    def erratum_of(self, error: BaseException) -> str | None:
        return "E1" if is_undefined_step(error) else None

    def describe(self) -> dict[str, str]:
        fit = self.learner if self.learner == "consistent" else f"{self.learner}, yet legal"
        return {"task.fit": fit, "epsilon": f"{self.epsilon:g}"} | super().describe()

    def new_tilt(self, rng: Generator, pilot: Tilt | None) -> Tilt:
        if self.tilt in (FITS, DRAWS):
            return (FitTilt if self.tilt == FITS else DrawTilt)(rng, pilot)
        return super().new_tilt(rng, pilot)

    def play(self, attempt: Attempt) -> None:
        world, words = self._world(attempt)
        world.draws.rename(self.recurring_ids)
        attempt.case = {"task": words} | attempt.case
        # The learner may bring a fit of its own, which the meter does not see.
        attempt.meter.batch_effort += 2500 if self.of == "halfspaces" else 500
        task = self._task(world, attempt)
        crowd, fits = self.simulated_crowd(world, attempt), _watch_fits(world, task)
        h = attempt.call(task, crowd, self.epsilon, self.delta, attempt.fresh_rng())
        if isinstance(attempt.tilt, DrawTilt):
            attempt.tilt.active = False
        if most := attempt.context.settings.max_n:
            attempt.case["draws"] = f"{attempt.meter.draws:,}, which --max-n {most} does not limit"
        if measured := self._too_high(h, world, attempt):
            hint, erratum = self._cause(attempt, task, fits)
            problem = "returned a classifier whose error is too high"
            raise Wrong(problem, f"an error of at most {self.epsilon:g}", measured, hint, erratum)

    def _too_high(self, h: Any, world: worlds.SimulatedWorld, attempt: Attempt) -> str:
        """Look at ever larger samples, until the error is surely too high or probably fine."""
        misjudged = self.delta * MISJUDGED
        if isinstance(attempt.tilt, DrawTilt):  # a misjudgement will count only with its weight
            misjudged /= max(attempt.tilt.weight(), self.delta)
        for mistakes in LOOKS:
            xs = world.draws.take(min(math.ceil(mistakes / self.epsilon), MOST_TEST_DRAWS))
            classify = attempt.stable_signs if mistakes == LOOKS[0] else attempt.classify
            errors, mean = int(np.sum(classify(h, xs) != world.truth(xs))), len(xs) * self.epsilon
            if errors <= 1.03 * mean - math.sqrt(mean):
                break
            if bdtrc(errors - 1, len(xs), self.epsilon) <= misjudged / len(LOOKS):
                return f"{errors / len(xs):.3g}, measured on {len(xs):,} fresh draws"
            if len(xs) == MOST_TEST_DRAWS:
                break
        return ""

    def _cause(
        self, attempt: Attempt, task: tasks.SimulatedTask, fits: list[tuple[str, bool]]
    ) -> tuple[str, str | None]:
        votes = ""
        if attempt.log and not self.atoms:
            votes = diagnosis.outvoted_at_threshold(attempt.log, self)
        for words, as_printed in fits:
            if "wrong labels" in words:
                return f"{words} {votes or LABELLING}", None
            if words:
                return (
                    f"{words} Draw task.sample_size(epsilon, delta).",
                    "E2" if as_printed else None,
                )
        if isinstance(task, WorstTask) and task.bad_luck:
            return f"{task.bad_luck} All steps of a call share one delta.", None
        if fits:
            return "Every call of task.fit got enough right labels for what it was asked.", None
        needed = task.sample_size(self.epsilon, self.delta)
        drawn = f"It drew {attempt.meter.draws:,} instances, where task.fit would need {needed:,}."
        return f"It never called task.fit. {votes or drawn}", None

    def _world(self, attempt: Attempt) -> tuple[worlds.SimulatedWorld, str]:
        rng, tilt = attempt.context.rng, attempt.tilt
        atoms, spread = (0, 1.0) if isinstance(tilt, DrawTilt) else (self.atoms, self.spread)
        if self.of == "halfspaces" and not isinstance(tilt, DrawTilt):
            squeeze = max(spread, 0.01)
            crowded = f", squeezed to {squeeze:g} across the boundary" if squeeze < 1 else ""
            return worlds.halfspace_world(
                rng, self.d, squeeze
            ), f"halfspaces, d = {self.d}{crowded}"
        mass = positive_mass(self.positives, 1.5 * self.epsilon, rng)
        low = (1 - mass) * (rng.random() if self.of == "intervals" else 1)
        ends = (low, low + mass) if self.of == "intervals" else (low,)
        draws = worlds.unit_line(rng, atoms, ends, spread)
        if isinstance(tilt, DrawTilt):
            rare_class = self.of == "thresholds" and self.positives in ("few", "nearly all")
            tilt.place(ends, self.epsilon, rare_class)
            if self.of == "halfspaces":
                return worlds.circle_world(rng, low, tilt.uniform), "halfspaces, on a circle"
            draws = Draws(lambda n: tilt.uniform(n)[:, None], rng)
        words = f"thresholds, positive above {low:.3g}"
        if self.of == "intervals":
            words = f"intervals, positive from {low:.3g} to {low + mass:.3g}"
        if atoms:
            words += f", on {atoms} atoms"
        elif spread < 1:
            words += f", with most draws within {spread:g} of the boundary"
        return worlds.line_world(rng, draws, *ends), words

    def _task(self, world: worlds.SimulatedWorld, attempt: Attempt) -> tasks.SimulatedTask:
        if self.learner == "consistent":
            fit = tasks.LEARNERS[self.of]
            return tasks.SimulatedTask(world.draws, self.of, self.dimension, fit, attempt.meter)
        worst = WorstTask(world, attempt.context.rng, self.learner != "worst", attempt.meter)
        worst.is_uniform = not self.atoms and self.spread == 1
        worst.hypothesis_class, worst.vc_dimension = self.of, self.dimension
        if isinstance(attempt.tilt, FitTilt):
            worst.is_unlucky = attempt.tilt.fails
        return worst


class NaturalCase(LearningCase):
    function = "learn_natural"
    choices = SHAPES | {"crowd": LIARS}

    def bound(self) -> budgets.Cost:
        return budgets.learn_natural(*self.for_budget)

    def work(self) -> tuple[float, float]:
        bound = self.bound()
        return bound.draws * math.log2(bound.draws + 2), bound.labels + bound.comparisons


class BoostingCase(LearningCase):
    function = "learn"
    choices = SHAPES | {"crowd": LOCAL_LIARS}  # the premise that the repair of Theorem 7 adds (E11)

    def erratum_of(self, error: BaseException) -> str | None:
        """Algorithm 2 draws from W_I and W_C, though either may be empty."""
        is_empty = isinstance(error, IndexError | ValueError) and "empty" in str(error)
        return "E11" if is_empty else super().erratum_of(error)

    def bound(self) -> budgets.Cost:
        return budgets.learn(*self.for_budget)

    def work(self) -> tuple[float, float]:
        bound, N = self.bound(), formulas.rounds(self.epsilon, self.beta)
        sifted = 1 / self.beta + math.sqrt(self.epsilon) * (20 + N / 3)
        return bound.draws * sifted + 100 * N, bound.labels + bound.comparisons


def _watch_fits(world: worlds.SimulatedWorld, task: tasks.SimulatedTask) -> list[tuple[str, bool]]:
    """A list that gets each fit's `shortfall`, and whether its sample has the printed size (E2)."""
    fit = task.fit
    fits: list[tuple[str, bool]] = []

    def watched(xs: Any, ys: Any, epsilon: float, delta: float) -> Any:
        h = fit(xs, ys, epsilon, delta)
        ids, labels = tasks.examples(xs, ys)
        as_printed = abs(len(ids) - printed.n(epsilon, delta, task.vc_dimension)) <= 1
        fits.append((shortfall(world, task, ids, labels, epsilon, delta), as_printed))
        return h

    task.fit = watched  # type: ignore[method-assign]
    return fits
