"""The runner behind every door. It keeps accidents of the code under test from ending the run."""

import copy
import sys
import time
from dataclasses import dataclass, field

from crowdpac.harness.running.checks import Check
from crowdpac.harness.running.child import Child
from crowdpac.harness.running.implementation import REFERENCE, LoadError
from crowdpac.harness.running.run import run_check
from crowdpac.harness.running.settings import Settings
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.records import Aspect, Evidence, Finding

LEAST_LOAD_TIME = 30.0  # seconds: a short --timeout should not fail a heavy import
LEAST_SILENCE = 2.0  # seconds


@dataclass
class Heard:
    """The last news of a running check."""

    case: dict[str, str] = field(default_factory=dict)
    legal: bool = True
    over_budget: str | None = None
    stack: str = ""


class Runner:
    """Runs checks one after another: in this process, or in a child that is replaced if it dies.

    `source` is a pickled implementation, which then stands for the target of the settings.
    """

    def __init__(self, settings: Settings, isolate: bool = True, source: bytes | None = None):
        self._settings, self._isolate, self._source = settings, isolate, source
        self._search_path = list(sys.path)
        self._child: Child | None = None
        self._hung: set[str | None] = set()
        self.provided: tuple[str, ...] = tuple(REFERENCE.functions)
        self.notes: tuple[str, ...] = ()
        if isolate:
            self._start()

    def run(self, check: Check) -> Evidence:
        if not self._isolate:
            return run_check(check, self._settings)
        if check.function in self._hung:  # each of its checks would wait for the whole timeout
            return check.evidence(self._settings, "not-run", f"{check.function} has already hung.")
        try:
            child = self._child or self._start()
        except LoadError as error:
            return check.evidence(self._settings, "undecided", f"After a restart, {error}")
        child.send(check.path, check.id)
        return self._await(check, child)

    def twin(self) -> "Runner":
        """Another runner for the same run. It starts its own child when first used."""
        twin = copy.copy(self)
        twin._child = None
        return twin

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.stop()

    def _start(self) -> Child:
        child = self._child = Child()
        patience = max(self._settings.seconds_per_check, LEAST_LOAD_TIME)
        deadline = time.monotonic() + patience
        try:
            child.send(self._settings, self._source, self._search_path)
            while (message := child.receive()) == ("nothing",) and time.monotonic() < deadline:
                pass
            match message:
                case ("ready", provided, notes):
                    self.provided, self.notes = provided, notes
                    return child
                case ("refused", why):
                    pass
                case ("ended",):
                    why = f"the process {child.ending} while loading it.\n{child.last_output}"
                case _:
                    why = f"it was still loading after {patience:g} s.\n{child.last_output}"
            raise LoadError(f"cannot check {self._settings.implementation}: {why.strip()}")
        except BaseException:
            self.close()
            raise

    def _await(self, check: Check, child: Child) -> Evidence:
        """Once time is up, the next sign of life means slow, and a long silence means hung."""
        timeout = self._settings.seconds_per_check
        heard, alive_at = Heard(), time.monotonic()
        deadline = alive_at + max(timeout, LEAST_LOAD_TIME)
        while True:
            message, now = child.receive(), time.monotonic()
            match message:
                case ("done", Evidence() as evidence):
                    return evidence
                case ("ended",):
                    problem = f"ended the process, which {child.ending}"
                    return self._accident(check, heard, problem, child.last_output)
                case ("started",):
                    deadline, alive_at = now + timeout, now
                case ("case", case, legal):
                    heard, alive_at = Heard(case, legal), now
                case ("alive", over_budget):
                    heard.over_budget, heard.stack, alive_at = over_budget, "", now
                case ("silent", stack):
                    heard.stack = stack
            if alive_at > deadline:
                return self._out_of_time(check, heard, timeout)
            if now > deadline and now - alive_at > max(timeout / 2, LEAST_SILENCE):
                if heard.case and heard.legal:
                    self._hung.add(check.function)
                problem = "has hung: it neither returned nor asked anything before the timeout"
                return self._accident(check, heard, problem, heard.stack or child.last_output)

    def _out_of_time(self, check: Check, heard: Heard, timeout: float) -> Evidence:
        if heard.over_budget and heard.legal:
            problem = f"was still asking at the timeout, over its budget of {heard.over_budget}"
            return self._accident(check, heard, problem, "", "cost")
        self.close()
        summary = f"Slow: still within budget after {timeout:g} s. Try --timeout {10 * timeout:g}."
        return check.evidence(self._settings, "undecided", summary)

    def _accident(
        self, check: Check, heard: Heard, what: str, trace: str, aspect: Aspect = "correctness"
    ) -> Evidence:
        """It counts against the code under test only if that was at work on a legal case."""
        self.close()
        if check.function is None or not heard.case or not heard.legal:
            who = "The check" if heard.legal else f"Under an illegal crowd, {check.function}"
            finding = Finding(problem=f"{who} {what}.", case=heard.case, traceback=trace)
            return check.evidence(self._settings, "undecided", finding.problem, finding=finding)
        finding = Finding(
            problem=f"{check.function} {what}.",
            promise=CONTRACTS[check.function].sentence,
            case=heard.case,
            traceback=trace,
        )
        return check.evidence(
            self._settings, "failed", finding.problem, finding=finding, aspect=aspect
        )
