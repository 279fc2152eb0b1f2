"""What learn_from_crowd would spend on a simulated pool, by each of its routes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from crowdpac.crowds.live.calls import call_crowd
from crowdpac.crowds.live.journal import Journal
from crowdpac.crowds.live.ledger import Ledger, Prices
from crowdpac.learning.plan import plan
from crowdpac.learning.routes import ROUTES, Margins, Route, cheaper_route, expected_votes
from crowdpac.learning.stages import Fitted, learn_pool
from crowdpac.spec.interface import Counts, Crowd, Ids, Signs
from crowdpac.studies.cost.learners import GB, INTERPRETER
from crowdpac.studies.cost.scenario import Scenario, Simulation

LEDGER_BYTES = 1200  # for the tallies and the journal's entries on one row, at a margin of 0.3


@dataclass(frozen=True)
class PoolRow:
    """One route at one epsilon. The error is the largest of the trials, the counts are means."""

    epsilon: float
    route: Route
    chosen: bool
    labelled_rows: float
    labels: float
    comparisons: float
    rounds: float
    error: float
    price: float
    price_for_all_rows: float  # with the rows that were saved priced by formula


@dataclass
class _ByRow:
    """A simulated crowd, asked by the row numbers of a pool."""

    crowd: Crowd
    ids: Ids
    alpha: float
    beta: float

    def label(self, xs: ArrayLike, votes: int = 1) -> Counts:
        return self.crowd.label(self.ids[np.asarray(xs)], votes)

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Counts:
        return self.crowd.compare(self.ids[np.asarray(xs)], self.ids[np.asarray(ys)], votes)


def measure(
    scenarios: Sequence[Scenario],
    size: int,
    prices: Prices,
    seeds: Sequence[tuple[int, int]],
    memory: float,
) -> list[PoolRow]:
    first = scenarios[0]
    margins = Margins(first.alpha, first.beta)
    # A race has more rounds, and so more entries, the smaller its margin is.
    for_each_row = 40 * first.d + LEDGER_BYTES * max(1, 0.3 / min(first.alpha, first.beta))
    if size > (memory - INTERPRETER) / for_each_row:
        raise ValueError(
            f"a pool of {size:,} rows with d = {first.d} may need more than the limit of "
            f"{memory / GB:.3g} GB. Lower --pool, or raise --memory."
        )
    rows = []
    # disable=None shows the bar on a terminal only.
    for scenario, route in tqdm(list(product(scenarios, ROUTES)), leave=False, disable=None):
        stages = plan(size, scenario.epsilon, scenario.delta)
        trials = np.array([_trial(scenario, size, route, prices, seed) for seed in seeds])
        labelled, labels, comparisons, rounds, _ = trials.mean(axis=0).tolist()
        price = prices.of(labels, comparisons)
        by_formula = prices.of(*expected_votes(route, stages, margins, len(stages.batches)))
        rows.append(
            PoolRow(
                epsilon=scenario.epsilon,
                route=route,
                chosen=route == cheaper_route(stages, margins, prices),
                labelled_rows=labelled,
                labels=labels,
                comparisons=comparisons,
                rounds=rounds,
                error=float(trials[:, -1].max()),
                price=price,
                price_for_all_rows=price + (1 - labelled / size) * by_formula,
            )
        )
    return rows


def _trial(
    scenario: Scenario, size: int, route: Route, prices: Prices, seed: tuple[int, int]
) -> tuple[float, ...]:
    simulation, margins = Simulation(scenario, seed), Margins(scenario.alpha, scenario.beta)
    ids = simulation.task.sample(size)
    crowd = _ByRow(simulation.crowd, ids, scenario.alpha, scenario.beta)
    ledger = Ledger(partial(call_crowd, crowd), Journal(), prices)

    def learner(rows: Ids, ys: Signs) -> Fitted:
        h = simulation.task.fit(ids[rows], ys, scenario.epsilon, scenario.delta)
        return Fitted(h, h(ids))

    stages = plan(size, scenario.epsilon, scenario.delta)
    h, account = learn_pool(stages, route, margins, ledger, learner, simulation.rng)
    error = float(np.mean(h.signs != simulation.world.truth(ids)))
    labelled, spent = int(np.count_nonzero(account.labels)), account.spent
    return labelled, spent.labels, spent.comparisons, ledger.rounds, error
