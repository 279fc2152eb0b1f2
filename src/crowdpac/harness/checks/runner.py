"""Running checks in the pool, and judging the accidents that they have there."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from crowdpac.harness.checks.declaring import Check, false_alarm_share
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.messages import Target
from crowdpac.harness.isolation.pool import Accident, Pool
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.records import Evidence, Finding


class Runner:
    """Runs any of `checks` on the target of the settings, for which `pickled` may stand."""

    def __init__(
        self,
        settings: Settings,
        checks: Iterable[Check],
        pickled: bytes | None = None,
        jobs: int = 1,
    ) -> None:
        self._settings, self._false_alarm = settings, false_alarm_share(checks)
        target = Target(settings.target, settings.cmd, pickled)
        self._pool = Pool(target, settings.seconds_per_check, jobs)
        self._hung: set[str | None] = set()
        self.loaded, self.close = self._pool.loaded, self._pool.close
        self.run_all = partial(self._pool.map, self.run)

    def run(self, check: Check) -> Evidence:
        started = time.perf_counter()  # here, because a worker that hangs or dies cannot tell it
        evidence = self._evidence(check)
        return replace(evidence, seconds=round(time.perf_counter() - started, 3))

    def _evidence(self, check: Check) -> Evidence:
        if check.function in self._hung:  # each of its checks would wait for the whole timeout
            return check.evidence(self._settings, "not-run", f"{check.function} has already hung.")
        job = partial(run_check, check, self._settings, false_alarm=self._false_alarm)
        try:
            return self._pool.run(job)
        except LoadError as error:
            return check.evidence(self._settings, "undecided", f"After a restart, {error}")
        except Accident as accident:
            return self._judge(check, accident)

    def _judge(self, check: Check, accident: Accident) -> Evidence:
        """It counts against the code under test only if that was at work on a legal case."""
        settings, status = self._settings, accident.status
        if found := status.found:
            return check.evidence(settings, "failed", found["finding"].problem, **found)
        if accident.cause == "slow" and not (status.over_budget and status.legal):
            timeout = settings.seconds_per_check
            # A search may take a few times its planned effort, so the estimate is generous.
            enough = math.ceil(timeout * max(10, 3 / (status.share or 1)))
            summary = (
                f"Slow: unfinished but within budget at {timeout:g} s. Try --timeout {enough}."
            )
            return check.evidence(settings, "undecided", summary)
        what = {
            "ended": f"ended the process, which {accident.ending}",
            "hung": "has hung: it neither returned nor asked anything before the timeout",
            "slow": f"was still asking at the timeout, over its budget of {status.over_budget}",
        }[accident.cause]
        if check.function is None or not status.case or not status.legal:
            who = "The check" if status.legal else f"Under an illegal crowd, {check.function}"
            finding = Finding(problem=f"{who} {what}.", case=status.case, traceback=accident.trace)
            return check.evidence(settings, "undecided", finding.problem, finding=finding)
        if accident.cause == "hung":
            self._hung.add(check.function)
        finding = Finding(
            problem=f"{check.function} {what}.",
            promise=CONTRACTS[check.function].sentence,
            case=status.case,
            traceback=accident.trace,
        )
        aspect = "cost" if accident.cause == "slow" else "correctness"
        return check.evidence(settings, "failed", finding.problem, finding=finding, aspect=aspect)
