"""Measuring a learner of the user's, which may go wrong in any way."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crowdpac.crowds.simulation.meter import Meter, Overrun
from crowdpac.harness.conformance.outputs import Wrong, read_signs
from crowdpac.harness.isolation.pool import Accident, Pool
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.calling import located, seed_global_generators
from crowdpac.harness.targets.implementation import Breach, Implementation
from crowdpac.spec import Classifier, budgets, voting_rules
from crowdpac.studies.cost.learners import LEARNERS, draws_within
from crowdpac.studies.cost.scenario import Measurement, Scenario, Simulation

FUNCTIONS = ("learn", "learn_natural")


class LearnerFailed(Exception):
    """The user's learner gave no classifier. The message is for the user."""


@dataclass(frozen=True)
class Limits:
    timeout: float  # seconds for one trial
    cost_factor: float
    memory: float

    def cost(self, scenario: Scenario) -> budgets.Cost:
        """More than any learner of ours asks for, so that one without comparisons can finish."""
        draws = int(LEARNERS["awasthi"].most_draws(scenario))
        labels = draws * voting_rules.majority_votes(scenario.alpha, scenario.delta, draws)
        comparisons = budgets.ALLOWANCE * max(
            budget(*scenario.for_budget).comparisons
            for budget in (budgets.learn, budgets.learn_natural)
        )
        queries = self.cost_factor * labels, self.cost_factor * comparisons
        return budgets.Cost(*queries, draws_within(scenario, self.memory))


def learners_in(pool: Pool, task: str) -> list[str]:
    """The learners that the target has. It is a ValueError if none can be run on `task`."""
    if (classes := pool.loaded.hypothesis_classes) is not None and task not in classes:
        raise ValueError(f"your code takes {list(classes)}, not {task}. Choose one with --task.")
    if not (names := [name for name in FUNCTIONS if name in pool.loaded.functions]):
        raise ValueError(f"your code has neither {' nor '.join(FUNCTIONS)}.")
    return names


def measure(
    pool: Pool, limits: Limits, function: str, scenario: Scenario, seed: tuple[int, ...]
) -> Measurement:
    try:
        found = pool.run(partial(_job, function, scenario, seed, limits.cost(scenario)))
    except Accident as accident:
        found = f"its process {accident.ending}."
        if accident.cause != "ended":
            found = (
                f"it had not returned after {limits.timeout:g} s, having asked for "
                f"{accident.status.labels:,} labels and {accident.status.comparisons:,} "
                "comparisons. If it is only slow, raise --timeout."
            )
    if isinstance(found, str):
        raise LearnerFailed(f"your {function} at epsilon = {scenario.epsilon:g} failed: {found}")
    return found


def _job(
    function: str,
    scenario: Scenario,
    seed: tuple[int, ...],
    limit: budgets.Cost,
    implementation: Implementation,
    progress: Progress,
) -> Measurement | str:
    """One trial, in the worker. A text says why there is no measurement."""
    meter = Meter(limit)
    seed_global_generators(np.random.default_rng(seed))
    progress.begin({}, meter, limit)

    def learn(*arguments: Any) -> Classifier:
        h = progress.call(implementation.functions[function], *arguments)
        if not callable(h):
            raise LearnerFailed(f"it returned {type(h).__name__}, not a classifier.")
        if meter.cut_off:  # it has swallowed the Overrun, as a worker thread may
            raise Overrun
        meter.limit = meter.spent
        return lambda xs: read_signs(progress.call(h, xs), len(xs))

    try:
        return Simulation(scenario, seed, meter).measure(learn)
    except BaseException as error:  # sys.exit too; and an Overrun may come wrapped in another
        if (name := meter.excess(meter.limit)) is None:
            return _in_words(error)
    if meter.limit is not limit:
        return f"its classifier asked for more {name} after the learner had returned."
    return (
        f"it asked for more than {getattr(limit, name):,.0f} {name}, and was stopped. "
        f"If it does end, raise {'--memory' if name == 'draws' else '--cost-factor'}."
    )


def _in_words(error: BaseException) -> str:
    if isinstance(error, LearnerFailed | Breach):
        return str(error)
    if isinstance(error, Wrong):
        return f"its classifier {error.problem}: expected {error.expected}, got {error.got}."
    return located(error)
