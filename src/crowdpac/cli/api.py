"""Running the checks: by a plain call, in the user's own pytest suite, or for the command line."""

import atexit
import inspect
import os
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import pytest

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import Check, discover
from crowdpac.harness.checks.pytest_session import conclude
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.selection import Names, Selection
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.harness.targets.loading import pickled
from crowdpac.properties import FOLDER
from crowdpac.reports import terminal
from crowdpac.reports.files import set_aside, write_all
from crowdpac.spec.parameters import require_count
from crowdpac.spec.records import Evidence, Report

__all__ = ["LoadError", "assert_conforms", "check", "parametrize_with_checks"]


def check(
    target: object = None,
    *,
    claims: Names = (),
    only: Names = (),
    require: Names = (),
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    **options: Any,
) -> Report:
    """Run the checks of `crowdpac check` and return the report; with `out`, write it too.

    `target` is a TARGET as on the command line, a path, a module or any object with the functions.
    The `options` are cmd, seed, profile, timeout, cost_factor, alpha, beta, delta and max_n.
    Raises LoadError if the target cannot be checked, and ValueError for a bad option.
    """
    report = run_checks(target, Selection(claims, only, require), out, jobs, options)
    if report.interrupted:
        raise KeyboardInterrupt
    return report


def assert_conforms(target: object = None, **options: Any) -> Report:
    """Like `check`, but any verdict other than "passed" is an AssertionError with the findings."""
    __tracebackhide__ = True
    if target is None and options.get("cmd") is None:
        raise ValueError("give a target or a cmd")
    report = check(target, **options)
    if report.verdict != "passed":
        raise AssertionError(f"{terminal.findings(report)}\n\n{terminal.summary(report)}".lstrip())
    return report


def parametrize_with_checks(
    target: object = None, *, require: Names = (), **options: Any
) -> pytest.MarkDecorator:
    """Decorate `def test_conformance(check): check()` to get one test for each check."""
    settings, source = _settings_for(target, options)
    if settings.checks_reference:
        raise ValueError("give a target or a cmd")
    runner = Runner(settings, discover(FOLDER), source)
    atexit.register(runner.close)
    wanted = Selection(require=require).of(discover(FOLDER), settings, runner.loaded)

    def test(one: Check) -> None:
        __tracebackhide__ = True
        conclude(runner.run(one))

    tests = [pytest.param(partial(test, one), id=one.id) for one in wanted]
    return pytest.mark.parametrize("check", tests)


def run_checks(
    target: object,
    selection: Selection,
    out: str | os.PathLike[str] | None,
    jobs: int,
    options: dict[str, Any],
    verbose: bool = False,
) -> Report:
    """The run behind `check` and the command line. Ctrl-C leaves a report of what ran."""
    started = datetime.now(UTC)
    if out is not None:
        set_aside(Path(out))
    require_count("jobs", jobs, least=1)
    settings, source = _settings_for(target, options)
    checks = discover(FOLDER)
    runner = Runner(settings, checks, source, jobs)
    found: list[Evidence] = []
    interrupted = False
    try:
        wanted = selection.of(checks, settings, runner.loaded)
        if out is not None:
            Path(out).mkdir(parents=True, exist_ok=True)  # fail now, not after the run
        if verbose:
            print(terminal.header(settings.implementation), end="\n\n", flush=True)
        for evidence in runner.run_all(wanted):
            found.append(evidence)
            if verbose:
                print(terminal.progress(evidence, found[:-1]), flush=True)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        runner.close()
    report = build_report(
        checks, found, settings, runner.loaded, started, interrupted, selection.options
    )
    if out is not None:
        write_all(report, Path(out))
    return report


def _settings_for(target: object, options: dict[str, Any]) -> tuple[Settings, bytes | None]:
    if target is None or isinstance(target, str | os.PathLike):
        return Settings(None if target is None else os.fspath(target), **options), None
    file = getattr(target, "__file__", None) if inspect.ismodule(target) else None
    name = file or getattr(target, "__name__", f"an instance of {type(target).__name__}")
    try:
        return Settings(name, in_memory=file is None, **options), pickled(target)
    except LoadError as error:
        raise LoadError(f"cannot load {name}: {error}") from None
