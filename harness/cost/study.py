"""Trials of several learners at several epsilons, and what they add up to."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise
from statistics import fmean

from joblib import Parallel, delayed
from tqdm import tqdm

from crowdpac.harness.cost.learners import LEARNERS, require_room
from crowdpac.harness.cost.outsider import Outsider
from crowdpac.harness.cost.trial import Scenario, Simulation, Trial

Runner = Callable[[Scenario, tuple[int, ...]], Trial]


@dataclass(frozen=True)
class Prices:
    label: float
    comparison: float


@dataclass(frozen=True)
class Row:
    """One learner at one epsilon. The error is the largest of the trials, the rest are means."""

    epsilon: float
    m: int
    learner: str
    labels: float
    comparisons: float
    draws: float
    rounds: float
    error: float
    price: float
    label_overhead: float
    comparison_overhead: float


@dataclass(frozen=True)
class Change:
    """At about `epsilon`, on the way down from `between[0]`, one learner overtakes another."""

    epsilon: float
    between: tuple[float, float]
    cheaper: str
    dearer: str


def measure(
    scenarios: Sequence[Scenario],
    learners: Sequence[str],
    outsider: Outsider | None,
    prices: Prices,
    *,
    trials: int,
    seed: int,
    jobs: int,
    memory: float,
) -> list[Row]:
    """Rows by falling epsilon, then by rising price. No row depends on `jobs` or on another row."""
    needs = [
        require_room(name, LEARNERS[name].most_draws, scenario, memory)
        for scenario in scenarios
        for name in learners
    ]
    runners: dict[str, Runner] = {}
    if outsider:  # first, so that its failure shows before the rest has been paid for
        for scenario in scenarios:
            require_room(outsider.target, lambda scenario: scenario.m, scenario, memory)
        for function in outsider.functions(scenarios[0].task):
            runners[f"your {function}"] = partial(outsider.trial, function)
    work = [(name, scenario) for name in runners for scenario in scenarios]
    # A run of the user's code may take all the memory, so it has no company.
    results = list(_run(runners, work, trials, seed, jobs=1))

    runners = {name: partial(_own_trial, name) for name in learners}
    own_work = [(name, scenario) for scenario in scenarios for name in runners]
    jobs = min(jobs, int(min(memory / max(needs, default=memory), len(own_work) * trials)))
    results += _run(runners, own_work, trials, seed, jobs)

    rows = [
        _row(name, scenario, results[i * trials : (i + 1) * trials], prices)
        for i, (name, scenario) in enumerate(work + own_work)
    ]
    return sorted(rows, key=lambda row: (-row.epsilon, row.price))


def ranking_changes(rows: Sequence[Row]) -> list[Change]:
    """Where two learners' prices cross, interpolated in ln(epsilon) between the two measured."""
    price = {(row.learner, row.epsilon): row.price for row in rows}
    epsilons = sorted({row.epsilon for row in rows}, reverse=True)
    changes = []
    for a, b in combinations(dict.fromkeys(row.learner for row in rows), 2):
        gaps = [(eps, _gap(price[a, eps], price[b, eps])) for eps in epsilons]
        for (high, before), (low, after) in pairwise(pair for pair in gaps if pair[1] != 0):
            if before * after < 0:
                epsilon = high * (low / high) ** (before / (before - after))
                changes.append(Change(epsilon, (high, low), *((a, b) if after < 0 else (b, a))))
    return sorted(changes, key=lambda change: -change.epsilon)


def _gap(a: float, b: float) -> float:
    return math.log(a / b) if a and b else a - b  # a price may be 0


def _own_trial(name: str, scenario: Scenario, seed: tuple[int, ...]) -> Trial:
    return Simulation(scenario, seed).trial(LEARNERS[name].learn)


def _run(
    runners: dict[str, Runner], work: list[tuple[str, Scenario]], trials: int, seed: int, jobs: int
) -> Iterator[Trial]:
    if not work:
        return
    results: Iterable[Trial] = Parallel(jobs, return_as="generator")(
        delayed(runners[name])(scenario, (seed, trial))
        for name, scenario in work
        for trial in range(trials)
    )
    # disable=None shows the bar on a terminal only.
    with tqdm(results, total=len(work) * trials, unit="run", leave=False, disable=None) as bar:
        yield from bar


def _row(learner: str, scenario: Scenario, trials: Sequence[Trial], prices: Prices) -> Row:
    labels = fmean(trial.labels for trial in trials)
    comparisons = fmean(trial.comparisons for trial in trials)
    return Row(
        epsilon=scenario.epsilon,
        m=scenario.m,
        learner=learner,
        labels=labels,
        comparisons=comparisons,
        draws=fmean(trial.draws for trial in trials),
        rounds=fmean(trial.rounds for trial in trials),
        error=max(trial.error for trial in trials),
        price=labels * prices.label + comparisons * prices.comparison,
        label_overhead=labels / scenario.m,
        comparison_overhead=comparisons / scenario.m,
    )
