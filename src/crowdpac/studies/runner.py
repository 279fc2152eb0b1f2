"""The one way in which a study runs its trials: in child processes, with failures put in words."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from tabulate import tabulate
from tqdm import tqdm

from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.isolation.pool import Accident, Pool
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.calling import located
from crowdpac.harness.targets.implementation import Breach, Implementation, LoadError

Code = Callable[..., Any]
Seed = tuple[int, int]
Outcome = dict[str, Any]  # what the child sends back from one trial
Figures = dict[str, float]
Columns = dict[str, list[float]]  # each figure, over the trials of one row


class TrialFailed(Exception):
    """A trial gave no figures. The message is for the user."""


@dataclass(frozen=True)
class Schedule:
    trials: int  # for each row
    seed: int
    timeout: float  # seconds for one trial


@dataclass(frozen=True)
class Experiment:
    """What one row measures. Its trials depend on their seeds alone, and on no other row."""

    name: str
    code: Code | str  # a function of ours, or the name of one in the pool's target
    trial: Callable[[Code, Seed, Progress], Outcome]
    score: Callable[[Outcome], Figures] = dict  # runs in the parent, and so outside the timeout


def run_trials(
    pool: Pool, experiments: Sequence[Experiment], schedule: Schedule, keep_going: bool = False
) -> tuple[list[Columns], dict[int, str]]:
    """The columns of each experiment, and by position the problem of each one that failed.

    A failure raises TrialFailed. With `keep_going` it ends only the trials of its own experiment.
    """
    columns: list[Columns] = [defaultdict(list) for _ in experiments]
    problems: dict[int, str] = {}

    def run(item: tuple[int, int]) -> tuple[int, Figures]:
        row, trial = item
        if row in problems:
            return row, {}
        found = _isolated(pool, experiments[row], (schedule.seed, trial), schedule.timeout)
        if not isinstance(found, str):
            return row, experiments[row].score(found)
        if not keep_going:
            raise TrialFailed(f"{experiments[row].name} failed: {found}")
        problems[row] = f"In trial {trial + 1}, {found}"
        return row, {}

    work = list(product(range(len(experiments)), range(schedule.trials)))
    # disable=None shows the bar on a terminal only.
    done = tqdm(pool.map(run, work), total=len(work), unit="trial", leave=False, disable=None)
    for row, figures in done:
        for name, value in figures.items():
            columns[row][name].append(value)
    return columns, problems


def _isolated(pool: Pool, experiment: Experiment, seed: Seed, timeout: float) -> Outcome | str:
    try:
        return pool.run(partial(attempt, experiment, seed))
    except LoadError as error:
        return f"it could not be started again: {error}"
    except Accident as accident:
        words = {
            "ended": f"its process {accident.ending}.",
            "hung": f"it hung: after {timeout:g} s it was neither asking nor done.",
            "slow": f"it was still asking after {timeout:g} s and {accident.status.votes:,} votes.",
        }[accident.cause]
        advice = "" if accident.cause == "ended" else " If it is only slow, raise --timeout."
        return "\n".join([words + advice, *accident.trace.splitlines()[-4:]])


def attempt(
    experiment: Experiment, seed: Seed, target: Implementation, progress: Progress
) -> Outcome | str:
    """One trial, as the child runs it. A text says why there are no figures."""
    code = experiment.code
    try:
        return experiment.trial(
            target.functions[code] if isinstance(code, str) else code, seed, progress
        )
    except (TrialFailed, Breach) as error:
        return str(error)
    except Wrong as wrong:
        words = f"it {wrong.problem}: expected {wrong.expected}, got {wrong.got}. {wrong.hint}"
        return words.strip()
    except BaseException as error:  # sys.exit too
        return f"it raised {located(error)}"


def table(cells: Sequence[Sequence[str]], headers: Sequence[str]) -> str:
    """The rows of a study, with their names on the left and their figures on the right."""
    align = ("left", *["right"] * (len(headers) - 1))
    return str(tabulate(cells, headers, disable_numparse=True, colalign=align))
