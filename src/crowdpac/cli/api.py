"""Checking from Python: a plain call, and a form for the user's own pytest suite."""

import atexit
import os
from collections.abc import Iterable
from typing import Any

import pytest

from crowdpac.cli.run import run_checks, settings_for
from crowdpac.harness.checks.declaring import Check, discover
from crowdpac.harness.checks.pytest_session import conclude
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.properties import FOLDER
from crowdpac.spec.records import Report

__all__ = ["LoadError", "check", "parametrize_with_checks"]


def check(
    target: object = None,
    *,
    claims: str | Iterable[str] = (),
    only: str | Iterable[str] = (),
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    **options: Any,
) -> Report:
    """Run the checks of `crowdpac check` and return the report; with `out`, write it too.

    `target` is a TARGET as on the command line, a path, a module or any object with the functions.
    The `options` are cmd, seed, profile, timeout, cost_factor, alpha, beta, delta and max_n.
    Raises LoadError if the target cannot be checked, and ValueError for a bad option.
    """
    report = run_checks(target, claims, only, out, jobs, options)
    if report.interrupted:
        raise KeyboardInterrupt
    return report


def parametrize_with_checks(target: object = None, **options: Any) -> pytest.MarkDecorator:
    """Decorate `def test_conformance(check): check()` to get one test for each check."""
    settings, pickled = settings_for(target, options)
    if settings.checks_reference:
        raise ValueError("give a target or a cmd")
    runner = Runner(settings, discover(FOLDER), pickled)
    atexit.register(runner.close)

    def test_of(one: Check) -> Any:
        def test() -> None:
            __tracebackhide__ = True
            conclude(runner.run(one))

        return pytest.param(test, id=one.id)

    provided = [one for one in discover(FOLDER) if one.function in runner.loaded.functions]
    return pytest.mark.parametrize("check", [test_of(one) for one in provided])
