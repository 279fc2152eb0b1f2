"""What a check is given, and the one function that runs a check and records the outcome."""

import inspect
import math
import traceback
import warnings
import zlib
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from crowdpac.harness.running.checks import FALSE_ALARM_SHARE, Check
from crowdpac.harness.running.implementation import REFERENCE, Implementation
from crowdpac.harness.running.progress import Progress
from crowdpac.harness.running.results import NotApplicable, Result, Undecided, Violation
from crowdpac.harness.running.settings import Settings
from crowdpac.spec.records import Evidence, Figures, Finding

T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """One check's own randomness, its share of the false alarms, and the code under test."""

    rng: np.random.Generator
    settings: Settings = field(default_factory=Settings)
    implementation: Implementation = REFERENCE
    function: str | None = None
    progress: Progress = field(default_factory=Progress)
    false_alarm: float = FALSE_ALARM_SHARE

    def by_profile(self, quick: T, thorough: T) -> T:
        return quick if self.settings.profile == "quick" else thorough


def run_check(
    check: Check,
    settings: Settings,
    implementation: Implementation = REFERENCE,
    progress: Progress | None = None,
) -> Evidence:
    """Run a check in this process. Only a result of the declared kind counts as a pass."""
    if not __debug__:
        return check.evidence(settings, "undecided", "Python's -O switches the assertions off.")
    if check.function and check.function not in implementation.functions:
        return check.not_provided(settings)
    # Seeded by the check's name, so that order, selection and workers change nothing.
    rng = np.random.default_rng([settings.seed, zlib.crc32(check.id.encode())])
    run = Run(rng, settings, implementation, check.function, progress or Progress())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # whatever filters the caller has set
            result = check.body(run) if inspect.signature(check.body).parameters else check.body()
    except Violation as violation:
        return check.evidence(
            settings,
            "failed",
            violation.finding.problem,
            finding=violation.finding,
            aspect=violation.aspect or check.aspect,
            erratum=violation.erratum or check.erratum,
            figures=_storable(violation.figures),
            plots=violation.plots,
        )
    except AssertionError as error:
        problem = str(error).partition("\n")[0] or "An assertion failed."
        finding = Finding(problem=problem, traceback=_own_traceback(error))
        return check.evidence(settings, "failed", problem, finding=finding)
    except NotApplicable as reason:
        return check.evidence(settings, "not-run", str(reason), applies=False)
    except Undecided as reason:
        return check.evidence(settings, "undecided", str(reason))
    except Exception as error:
        finding = Finding(problem="The check itself crashed.", traceback=_own_traceback(error))
        return check.evidence(
            settings, "undecided", f"The check crashed: {error!r}", finding=finding
        )
    if not isinstance(result, Result) or result.kind != check.kind:
        return check.evidence(settings, "undecided", f"The check gave no {check.kind} result.")
    return check.evidence(
        settings,
        "passed",
        result.summary,
        figures=_storable(result.figures),
        obligations=result.obligations,
        plots=result.plots,
    )


def _own_traceback(error: BaseException) -> str:
    below_runner = error.__traceback__.tb_next if error.__traceback__ else None
    return "".join(traceback.format_exception(type(error), error, below_runner))


def _storable(figures: dict[str, Any]) -> Figures:
    """JSON has no numpy scalars and no infinity."""
    plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in figures.items()}
    return {
        name: value if isinstance(value, int | float) and math.isfinite(value) else str(value)
        for name, value in plain.items()
    }
