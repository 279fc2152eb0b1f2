"""Checking from Python: a plain call, and a form for the user's own pytest suite."""

import atexit
import os
import warnings
from typing import Any

import pytest

from crowdpac.cli.run import run_checks, settings_for
from crowdpac.harness.checks.declaring import Check, discover
from crowdpac.harness.checks.pytest_session import conclude
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.selection import Names, Selection
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.properties import FOLDER
from crowdpac.reports import terminal
from crowdpac.spec.records import Report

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
    for note in report.notes:
        warnings.warn(note, stacklevel=2)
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
    settings, pickled = settings_for(target, options)
    if settings.checks_reference:
        raise ValueError("give a target or a cmd")
    runner = Runner(settings, discover(FOLDER), pickled)
    atexit.register(runner.close)
    wanted = Selection(require=require).of(discover(FOLDER), settings, runner.loaded)
    for note in runner.loaded.notes:
        warnings.warn(note, stacklevel=2)

    def test_of(one: Check) -> Any:
        def test() -> None:
            __tracebackhide__ = True
            conclude(runner.run(one))

        return pytest.param(test, id=one.id)

    return pytest.mark.parametrize("check", [test_of(one) for one in wanted])
