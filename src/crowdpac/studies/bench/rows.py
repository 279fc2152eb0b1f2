"""From the figures of the trials to a row of means, each with its confidence interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean, stdev
from typing import Any

from scipy.special import betaincinv, stdtrit

from crowdpac.studies.bench.trial import Figures, Setting

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2
RANGES = {"kendall_tau": (-1.0, 1.0), "top_k": (0.0, 1.0)}  # the other figures are counts

Interval = tuple[float, float]


@dataclass(frozen=True)
class Row:
    """A figure is None where it does not apply, and in a row that has a problem."""

    target: str
    yours: bool  # false for the rows that are there for comparison
    function: str
    judge: str
    n: int
    budget: int | None
    kendall_tau: float | None = None
    top_k: float | None = None
    exact_share: float | None = None
    distance: float | None = None
    votes: float | None = None
    rounds: float | None = None
    intervals: dict[str, Interval] = field(default_factory=dict)
    problem: str | None = None


def empty_row(target: str, yours: bool, setting: Setting) -> Row:
    return Row(target, yours, setting.function, setting.judge.name, setting.judge.n, setting.budget)


def filled(row: Row, trials: Sequence[Figures]) -> Row:
    columns = {name: [trial[name] for trial in trials] for name in trials[0]}
    means: dict[str, Any] = {name: fmean(values) for name, values in columns.items()}
    intervals = {
        name: _clopper_pearson(values) if name == "exact_share" else _student(name, values)
        for name, values in columns.items()
        if len(values) > 1  # one trial says nothing about the spread
    }
    return replace(row, **means, intervals=intervals)


def _student(name: str, values: Sequence[float]) -> Interval:
    mean, (least, most) = fmean(values), RANGES.get(name, (0.0, math.inf))
    half = float(stdtrit(len(values) - 1, 1 - TAIL)) * stdev(values) / math.sqrt(len(values))
    return max(mean - half, least), min(mean + half, most)


def _clopper_pearson(outcomes: Sequence[float]) -> Interval:
    """Student's interval would have no width when all trials agree, as they often do here."""
    hits, misses = sum(outcomes), len(outcomes) - sum(outcomes)
    return (
        float(betaincinv(hits, misses + 1, TAIL)) if hits else 0.0,
        float(betaincinv(hits + 1, misses, 1 - TAIL)) if misses else 1.0,
    )
