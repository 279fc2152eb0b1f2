"""Running one check in this process, and recording what came of it as evidence."""

import inspect
import math
import traceback
import warnings
import zlib
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from crowdpac.harness.checks.context import Context, NotApplicable
from crowdpac.harness.checks.declaring import Check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.implementation import REFERENCE, Implementation
from crowdpac.maths.conclusions import Conclusion, Undecided, Violation
from crowdpac.reports.maths import as_text
from crowdpac.spec.records import WHOLE, Evidence, Figures, Finding, Proof


@dataclass(frozen=True)
class CostConclusion(Conclusion):
    """A conclusion with the counts that `crowdpac diff` compares."""

    spent: dict[str, dict[str, int]] = field(default_factory=dict)


def run_check(
    check: Check,
    settings: Settings,
    implementation: Implementation = REFERENCE,
    progress: Progress | None = None,
    false_alarm: float = Context.false_alarm,
) -> Evidence:
    """Run a check in this process. Only a conclusion of the declared kind is a pass."""
    record = partial(check.evidence, settings)
    if not __debug__:
        return record("undecided", "Python's -O switches the assertions off.")
    if check.function and check.function not in implementation.functions:
        return check.not_provided(settings)
    # Seeded by the check's name, so that order, selection and workers change nothing.
    rng = np.random.default_rng([settings.seed, zlib.crc32(check.id.encode())])
    progress = progress or Progress()
    context = Context(rng, settings, implementation, check.function, progress, false_alarm)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # whatever filters the caller has set
            takes_context = inspect.signature(check.body).parameters
            result = check.body(context) if takes_context else check.body()
        if not isinstance(result, Conclusion) or result.kind != check.kind:
            raise Undecided(f"The check gave no {check.kind} result.")
        proof = _certified(result, check.claim) if check.kind == "proof" else None
        if proof and check.covers == WHOLE and not proof.whole:
            raise Undecided("Its theorem is not the formal statement of the claim.")
    except Violation as violation:
        return record(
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
        return record("failed", problem, finding=finding)
    except NotApplicable as reason:
        return record("not-run", str(reason), applies=False)
    except Undecided as reason:
        return record("undecided", str(reason))
    except Exception as error:
        finding = Finding(problem="The check itself crashed.", traceback=_own_traceback(error))
        return record("undecided", f"The check crashed: {error!r}", finding=finding)
    return record(
        "passed",
        result.summary or as_text(result.witness),
        figures=_storable(result.figures),
        obligations=result.obligations,
        plots=result.plots,
        proof=proof,
        witness=result.witness,
        spent=result.spent if isinstance(result, CostConclusion) else {},
    )


def _certified(result: Conclusion, claim: str) -> Proof:
    # Imported here, so that a worker which checks a user's code starts without the prover.
    from crowdpac.harness.checks.proving import certified

    return certified(result, claim)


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
