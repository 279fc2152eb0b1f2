"""One call of one function on one world. The world depends on the seed alone, not on the target."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crowdpac.crowds.judges.crowd import JudgedCrowd
from crowdpac.crowds.judges.judge import Judge
from crowdpac.crowds.simulation.meter import UNLIMITED, Meter
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.harness.conformance.outputs import Wrong, read_ids, read_number, read_pair, shown
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.calling import located, seed_global_generators
from crowdpac.harness.targets.implementation import Breach, Implementation
from crowdpac.maths.orders import kendall_tau, ranks_of, top_recall
from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Ids

SEARCH = "find_threshold"
Figures = dict[str, float]


@dataclass(frozen=True)
class Setting:
    """What one row measures."""

    function: str
    judge: Judge
    budget: int | None  # for `rank` alone
    delta: float  # for the other functions
    top_k: int


def play(
    setting: Setting, seed: tuple[int, int], implementation: Implementation, progress: Progress
) -> Figures | str:
    """The figures of one trial. A text says why there are none."""
    judge, budget, searches = setting.judge, setting.budget, setting.function == SEARCH
    world_rng, crowd_rng, own_rng, global_rng = np.random.default_rng(seed).spawn(4)
    negatives = int(world_rng.integers(judge.n + 1)) if judge.negatives is None else judge.negatives
    _, ascending = ranked_world(world_rng, judge.n, negatives)
    xs = ascending.copy() if searches else world_rng.permutation(ascending)
    meter = Meter(UNLIMITED if budget is None else Cost(budget, budget))
    crowd = JudgedCrowd(judge, ascending, negatives, crowd_rng, meter)
    seed_global_generators(global_rng)
    progress.begin({}, meter, meter.limit)

    found: Figures | str
    try:
        function = implementation.functions[setting.function]
        result = progress.call(
            function, xs, crowd, setting.delta if budget is None else budget, own_rng
        )
        found = (
            _of_count(result, judge.n, negatives)
            if searches
            else _of_order(setting, result, ascending)
        )
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # sys.exit too
        found = _in_words(error)
    # The meter decides, because the code may have swallowed the Overrun or wrapped it in another.
    votes = meter.labels + meter.comparisons
    if budget is not None and votes > budget:
        return f"it overspent: it asked for {votes:,} votes, and its budget was {budget:,}."
    return found if isinstance(found, str) else found | {"votes": votes, "rounds": meter.rounds}


def _of_order(setting: Setting, result: Any, ascending: Ids) -> Figures:
    if setting.function == "compare_and_label":
        result = read_pair(result)[0]
    if len(ids := read_ids(result, ascending)) < len(ascending):
        raise Wrong("lost ids", f"all {len(ascending):,} ids", f"{len(ids):,}")
    ranks = ranks_of(ids, ascending)
    return {
        "kendall_tau": kendall_tau(ranks),
        "top_k": top_recall(ranks, setting.top_k),
        "exact_share": float(np.array_equal(ids, ascending)),
    }


def _of_count(result: Any, n: int, negatives: int) -> Figures:
    expected = f"a whole number from 0 to {n:,}"
    count = read_number(result, expected)
    if not 0 <= count <= n or count != int(count):
        raise Wrong("returned something that is no count of negatives", expected, shown(count))
    distance = abs(int(count) - negatives)
    return {"distance": distance, "exact_share": float(distance == 0)}


def _in_words(error: BaseException) -> str:
    if isinstance(error, Wrong):
        return (
            f"it {error.problem}: expected {error.expected}, got {error.got}. {error.hint}".strip()
        )
    return str(error) if isinstance(error, Breach) else f"it raised {located(error)}"
