"""Trials of several learners at several epsilons, and what they add up to."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product
from operator import attrgetter
from statistics import fmean

import numpy as np

from crowdpac.crowds.live.ledger import Prices
from crowdpac.crowds.simulation.meter import UNLIMITED, Meter, Overrun
from crowdpac.harness.conformance.outputs import Wrong, read_signs
from crowdpac.harness.isolation.messages import Target
from crowdpac.harness.isolation.pool import Pool
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.calling import seed_global_generators
from crowdpac.spec import Classifier
from crowdpac.spec.budgets import Cost
from crowdpac.studies.cost.learners import LEARNERS, cost_limit, require_room
from crowdpac.studies.cost.scenario import Scenario, Simulation
from crowdpac.studies.runner import (
    Code,
    Columns,
    Experiment,
    Figures,
    Schedule,
    Seed,
    TrialFailed,
    run_trials,
)

FUNCTIONS = ("learn", "learn_natural")  # those of the user's that are measured


@dataclass(frozen=True)
class CostRow:
    """One learner at one epsilon."""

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


@dataclass(frozen=True)
class CostPlan:
    scenarios: Sequence[Scenario]  # they differ in epsilon alone
    prices: Prices
    schedule: Schedule
    memory: float  # bytes
    cost_factor: float = 1
    jobs: int = 1


def measure(learners: Sequence[str], target: Target | None, plan: CostPlan) -> list[CostRow]:
    """Rows by falling epsilon, then by rising price. It is a TrialFailed if the target fails."""
    needs = [
        require_room(name, LEARNERS[name].most_draws, scenario, plan.memory)
        for scenario, name in product(plan.scenarios, learners)
    ]
    # The user's code comes first, so that its failure shows before the rest has been paid for.
    rows = _rows_of(target, plan) if target else []
    if learners:
        entries = list(product(learners, plan.scenarios))
        experiments = [
            Experiment(name, LEARNERS[name].learn, partial(_trial, scenario, UNLIMITED))
            for name, scenario in entries
        ]
        found = run_ours(experiments, plan.schedule, int(min(plan.jobs, plan.memory / max(needs))))
        rows += map(partial(_row, plan.prices), entries, found)
    return sorted(rows, key=lambda row: (-row.epsilon, row.price))


def run_ours(experiments: Sequence[Experiment], schedule: Schedule, jobs: int) -> list[Columns]:
    """With no timeout. A failure, such as a lack of memory, means that the request cannot run."""
    with closing(Pool(Target(), math.inf, jobs)) as pool:
        try:
            return run_trials(pool, experiments, schedule)[0]
        except TrialFailed as failure:
            raise ValueError(str(failure)) from None


def _rows_of(target: Target, plan: CostPlan) -> list[CostRow]:
    for scenario in plan.scenarios:
        require_room(target.name or "your program", attrgetter("m"), scenario, plan.memory)
    # A trial of the user's code may take all the memory, so they run one at a time.
    with closing(Pool(target, plan.schedule.timeout, echo=True)) as pool:
        task, classes = plan.scenarios[0].task, pool.loaded.hypothesis_classes
        if classes is not None and task not in classes:
            raise ValueError(
                f"your code takes {list(classes)}, not {task}. Choose one with --task."
            )
        if not (functions := [name for name in FUNCTIONS if name in pool.loaded.functions]):
            raise ValueError(f"your code has neither {' nor '.join(FUNCTIONS)}.")
        entries, experiments = [], []
        for function, scenario in product(functions, plan.scenarios):
            name = f"your {function} at epsilon = {scenario.epsilon:g}"
            limit = cost_limit(scenario, plan.cost_factor, plan.memory)
            entries.append((f"your {function}", scenario))
            experiments.append(Experiment(name, function, partial(_trial, scenario, limit)))
        found, _ = run_trials(pool, experiments, plan.schedule)
    return list(map(partial(_row, plan.prices), entries, found))


def _trial(scenario: Scenario, limit: Cost, code: Code, seed: Seed, progress: Progress) -> Figures:
    meter = Meter(limit)
    seed_global_generators(np.random.default_rng(seed))
    progress.begin({}, meter, limit)

    def learn(*arguments: object) -> Classifier:
        h = progress.call(code, *arguments)
        if not callable(h):
            raise TrialFailed(f"it returned {type(h).__name__}, not a classifier.")
        if meter.cut_off:  # it has swallowed the Overrun, as a worker thread may
            raise Overrun
        meter.limit = meter.spent
        return lambda xs: read_signs(progress.call(h, xs), len(xs))

    try:
        return asdict(Simulation(scenario, seed, meter).measure(learn))
    except Wrong as wrong:
        raise replace(wrong, problem=f"gave a classifier that {wrong.problem}") from None
    except BaseException:  # the meter decides, as an Overrun may come wrapped in another error
        if (name := meter.excess(meter.limit)) is None:
            raise
    if meter.limit is not limit:
        raise TrialFailed(f"its classifier asked for more {name} after the learner had returned.")
    raise TrialFailed(
        f"it asked for more than {getattr(limit, name):,.0f} {name}, and was stopped. "
        f"If it does end, raise {'--memory' if name == 'draws' else '--cost-factor'}."
    )


def summarised(columns: Columns, prices: Prices) -> Figures:
    """The error is the largest of the trials, and the rest are means."""
    means = {name: fmean(values) for name, values in columns.items()}
    price = prices.of(means["labels"], means["comparisons"])
    return means | {"error": max(columns["error"]), "price": price}


def _row(prices: Prices, entry: tuple[str, Scenario], columns: Columns) -> CostRow:
    (learner, scenario), figures = entry, summarised(columns, prices)
    figures["label_overhead"] = figures["labels"] / scenario.m
    figures["comparison_overhead"] = figures["comparisons"] / scenario.m
    return CostRow(scenario.epsilon, scenario.m, learner, **figures)


def ranking_changes(rows: Sequence[CostRow]) -> list[Change]:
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


def break_evens(rows: Sequence[CostRow]) -> list[BreakEven]:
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
