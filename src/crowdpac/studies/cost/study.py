"""Trials of several learners at several epsilons, and what they add up to."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product
from statistics import fmean

from tqdm import tqdm

from crowdpac.crowds.live.ledger import Prices
from crowdpac.harness.isolation.messages import Target
from crowdpac.harness.isolation.pool import Accident, Pool
from crowdpac.studies.cost import users_learner
from crowdpac.studies.cost.learners import LEARNERS, require_room
from crowdpac.studies.cost.scenario import Measurement, Scenario, Simulation

Seed = tuple[int, int]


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


@dataclass(frozen=True)
class BreakEven:
    """Comparisons pay once a label costs more than `ratio` of them. None means at no price."""

    epsilon: float
    ratio: float | None
    learner: str | None  # the first with comparisons to get that cheap
    baseline: str  # the cheapest without them


def measure(
    scenarios: Sequence[Scenario],
    learners: Sequence[str],
    target: Target | None,
    limits: users_learner.Limits,
    prices: Prices,
    seeds: Sequence[Seed],
    jobs: int,
) -> list[Row]:
    """Rows by falling epsilon, then by rising price. No row depends on `jobs` or on another row."""
    needs = [
        require_room(name, LEARNERS[name].most_draws, scenario, limits.memory)
        for scenario, name in product(scenarios, learners)
    ]

    def rows_of(
        pool: Pool, names: Sequence[str], trial: Callable[[str, Scenario, Seed], Measurement]
    ) -> Iterator[Row]:
        work = list(product(names, scenarios, seeds))
        done = pool.map(lambda item: (item[:2], trial(*item)), work)
        found = defaultdict(list)
        # disable=None shows the bar on a terminal only.
        for key, measurement in tqdm(done, total=len(work), unit="run", leave=False, disable=None):
            found[key].append(measurement)
        return (_row(*key, found[key], prices) for key in product(names, scenarios))

    rows: list[Row] = []
    if target:  # first, so that its failure shows before the rest has been paid for
        for scenario in scenarios:
            name = target.name or "your program"
            require_room(name, lambda scenario: scenario.m, scenario, limits.memory)
        # A trial of the user's code may take all the memory, so they run one at a time.
        with closing(Pool(target, limits.timeout, echo=True)) as pool:
            functions = users_learner.learners_in(pool, scenarios[0].task)
            found = rows_of(pool, functions, partial(users_learner.measure, pool, limits))
            rows += (replace(row, learner=f"your {row.learner}") for row in found)
    if learners:
        size = int(min(jobs, limits.memory / max(needs)))
        with closing(Pool(Target(), math.inf, size)) as pool:
            rows += rows_of(pool, learners, partial(_measure_ours, pool))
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


def break_evens(rows: Sequence[Row]) -> list[BreakEven]:
    """One for each epsilon at which learners with and without comparisons were measured."""
    found = []
    for epsilon in dict.fromkeys(row.epsilon for row in rows):
        alone = [row for row in rows if row.epsilon == epsilon and not row.comparisons]
        comparing = [row for row in rows if row.epsilon == epsilon and row.comparisons]
        if alone and comparing:
            best = min(alone, key=lambda row: row.labels)
            ratios = [
                (row.comparisons / (best.labels - row.labels), row.learner)
                for row in comparing
                if row.labels < best.labels
            ]
            ratio, learner = min(ratios) if ratios else (None, None)
            found.append(BreakEven(epsilon, ratio, learner, best.learner))
    return found


def _gap(a: float, b: float) -> float:
    return math.log(a / b) if a and b else a - b  # a price may be 0


def _measure_ours(pool: Pool, name: str, scenario: Scenario, seed: Seed) -> Measurement:
    try:
        return pool.run(partial(_job, name, scenario, seed))
    except Accident as accident:  # such as a lack of memory
        raise ValueError(f"the process of {name} {accident.ending}.\n{accident.trace}") from None


def _job(name: str, scenario: Scenario, seed: Seed, *_: object) -> Measurement:
    return Simulation(scenario, seed).measure(LEARNERS[name].learn)


def _row(learner: str, scenario: Scenario, trials: Sequence[Measurement], prices: Prices) -> Row:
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
        price=prices.of(labels, comparisons),
        label_overhead=labels / scenario.m,
        comparison_overhead=comparisons / scenario.m,
    )
