"""Every target under every judge. No row depends on the other targets, or on their order."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial

from tqdm import tqdm

from crowdpac.crowds.judges.judge import Judge
from crowdpac.harness.isolation.messages import Target
from crowdpac.harness.isolation.pool import Accident, Pool
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.implementation import Implementation, LoadError
from crowdpac.studies.bench import yardsticks
from crowdpac.studies.bench.rows import Row, empty_row, filled
from crowdpac.studies.bench.trial import SEARCH, Figures, Setting, play

VOTES_PER_ITEM = 10  # the budget of `rank`, if none is given

Job = Callable[[Implementation, Progress], Figures | str]
Runner = Callable[[Job], Figures | str]


@dataclass(frozen=True)
class Plan:
    judges: tuple[Judge, ...]
    budgets: tuple[int, ...]
    delta: float
    top_k: int | None  # None for a tenth of the items
    trials: int
    seed: int
    timeout: float  # seconds for one trial
    min_tau: float | None

    def k(self, judge: Judge) -> int:
        return self.top_k or max(judge.n // 10, 1)


def measure(targets: Sequence[Target], plan: Plan) -> tuple[list[Row], list[str]]:
    """The rows, by judge, and notes on the targets. All are loaded before any is measured."""
    work: list[tuple[Row, Setting, Runner]] = []
    notes = []
    with ExitStack() as pools:
        for target in targets:
            name = target.name or target.cmd or ""
            pool = pools.enter_context(closing(Pool(target, plan.timeout)))
            notes += [f"{name}: {note}" for note in pool.loaded.notes]
            if not (settings := list(_settings(pool.loaded.functions, plan))):
                raise ValueError(
                    f"no judge can measure {name}. Ranking takes recorded comparisons, and "
                    f"{SEARCH} recorded labels."
                )
            run = partial(_isolated, pool, plan.timeout)
            work += [(empty_row(name, True, setting), setting, run) for setting in settings]
        kinds = {SEARCH if setting.function == SEARCH else "sort" for _, setting, _ in work}
        if plan.min_tau is not None and "sort" not in kinds:
            raise ValueError("--min-tau needs a target that gives an order, and none does here.")

        ours = list(_settings(kinds, plan))
        # Ours get the timeout too: they end under any judge, but can take very long to.
        pool = pools.enter_context(closing(Pool(Target(), plan.timeout)))
        for name in yardsticks.YARDSTICKS:
            run = partial(_ours, pool, plan.timeout, name)
            work += [(empty_row(name, False, setting), setting, run) for setting in ours]
        # disable=None shows the bar on a terminal only.
        with tqdm(total=len(work) * plan.trials, unit="trial", leave=False, disable=None) as bar:
            rows = [_measured(*item, plan, bar.update) for item in work]
    rows += map(_limit, ours)
    names = [judge.name for judge in plan.judges]
    return sorted(rows, key=lambda row: (names.index(row.judge), row.function == SEARCH)), notes


def below_gate(rows: Sequence[Row], min_tau: float | None) -> list[Row]:
    """The user's rows that are marked, or whose mean tau is too low."""
    if min_tau is None:
        return []
    return [
        row
        for row in rows
        if row.yours
        and (row.problem is not None or (row.kendall_tau is not None and row.kendall_tau < min_tau))
    ]


def _settings(functions: Collection[str], plan: Plan) -> Iterator[Setting]:
    for judge in plan.judges:
        setting = partial(Setting, judge=judge, budget=None, delta=plan.delta, top_k=plan.k(judge))
        if judge.compares and "rank" in functions:
            for budget in plan.budgets or (VOTES_PER_ITEM * judge.n,):
                yield setting("rank", budget=budget)
        if judge.compares and "sort" in functions:
            yield setting("sort")
        elif judge.compares and judge.labels and "compare_and_label" in functions:
            yield setting("compare_and_label")
        if judge.labels and SEARCH in functions:
            yield setting(SEARCH)


def _measured(
    row: Row, setting: Setting, run: Runner, plan: Plan, advance: Callable[[int], object]
) -> Row:
    """One failed trial marks the row, as a mean over the trials that worked would flatter it."""
    trials = []
    for trial in range(plan.trials):
        found = run(partial(play, setting, (plan.seed, trial)))
        if isinstance(found, str):
            advance(plan.trials - trial)
            return replace(row, problem=f"In trial {trial + 1}, {found}")
        trials.append(found)
        advance(1)
    return filled(row, trials)


def _ours(pool: Pool, timeout: float, name: str, job: Job) -> Figures | str:
    return _isolated(pool, timeout, partial(_on_yardstick, name, job))


def _on_yardstick(name: str, job: Job, _: Implementation, progress: Progress) -> Figures | str:
    return job(yardsticks.YARDSTICKS[name], progress)


def _isolated(pool: Pool, timeout: float, job: Job) -> Figures | str:
    try:
        return pool.run(job)
    except LoadError as error:
        return f"it could not be started again: {error}"
    except Accident as accident:
        votes = accident.status.labels + accident.status.comparisons
        words = {
            "ended": f"its process {accident.ending}.",
            "hung": f"it hung: after {timeout:g} s it was neither asking nor done.",
            "slow": f"it was still asking after {timeout:g} s and {votes:,} votes.",
        }[accident.cause]
        advice = "" if accident.cause == "ended" else " If it is only slow, raise --timeout."
        return "\n".join([words + advice, *accident.trace.splitlines()[-4:]])


def _limit(setting: Setting) -> Row:
    limit = yardsticks.searching_limit if setting.function == SEARCH else yardsticks.sorting_limit
    votes = limit(setting.judge.n, setting.judge.accuracy)
    return replace(empty_row(yardsticks.LIMIT, False, setting), votes=votes)
