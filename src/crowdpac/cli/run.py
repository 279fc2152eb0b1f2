"""One run of the checks, for the command line and for Python alike."""

import inspect
import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.selection import Selection
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.harness.targets.loading import pickled
from crowdpac.properties import FOLDER
from crowdpac.reports.files import set_aside, write_all
from crowdpac.spec.parameters import require_count
from crowdpac.spec.records import Evidence, Report


def run_checks(
    target: object,
    selection: Selection,
    out: str | os.PathLike[str] | None,
    jobs: int,
    options: dict[str, Any],
    on_start: Callable[[Settings, Runner], None] = lambda *_: None,
    on_evidence: Callable[[Evidence, list[Evidence]], None] = lambda *_: None,
) -> Report:
    """The run behind `check` and the command line. Ctrl-C leaves a report of what ran."""
    started = datetime.now(UTC)
    if out is not None:
        set_aside(Path(out))
    require_count("jobs", jobs, least=1)
    settings, source = settings_for(target, options)
    checks = discover(FOLDER)
    runner = Runner(settings, checks, source, jobs)
    found: list[Evidence] = []
    interrupted = False
    try:
        wanted = selection.of(checks, settings, runner.loaded)
        if out is not None:
            Path(out).mkdir(parents=True, exist_ok=True)  # fail now, not after the run
        on_start(settings, runner)
        for evidence in runner.run_all(wanted):
            found.append(evidence)
            on_evidence(evidence, found[:-1])
    except KeyboardInterrupt:
        interrupted = True
    finally:
        runner.close()
    report = build_report(
        checks, found, settings, runner.loaded, started, interrupted, selecting_options(selection)
    )
    if out is not None:
        write_all(report, Path(out))
    return report


def selecting_options(selection: Selection) -> str:
    """As on the command line, and empty for a whole run."""
    return " ".join(
        f"--{option} {name}"
        for option, names in (("claim", selection.claims), ("only", selection.only))
        for name in ([names] if isinstance(names, str) else names)
    )


def settings_for(target: object, options: dict[str, Any]) -> tuple[Settings, bytes | None]:
    if target is None or isinstance(target, str | os.PathLike):
        return Settings(None if target is None else os.fspath(target), **options), None
    file = getattr(target, "__file__", None) if inspect.ismodule(target) else None
    name = file or getattr(target, "__name__", f"an instance of {type(target).__name__}")
    try:
        return Settings(name, in_memory=file is None, **options), pickled(target)
    except LoadError as error:
        raise LoadError(f"cannot load {name}: {error}") from None
