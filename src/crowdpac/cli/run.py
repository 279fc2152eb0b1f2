"""One run of the checks, for the command line and for Python alike."""

import difflib
import inspect
import os
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import Check, discover
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.targets.implementation import LoadError
from crowdpac.harness.targets.loading import pickled
from crowdpac.properties import FOLDER
from crowdpac.reports.files import write_all
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.parameters import require_count
from crowdpac.spec.records import Evidence, Report


def run_checks(
    target: object,
    claims: str | Iterable[str],
    only: str | Iterable[str],
    out: str | os.PathLike[str] | None,
    jobs: int,
    options: dict[str, Any],
    on_start: Callable[[Settings, Runner], None] = lambda *_: None,
    on_evidence: Callable[[Evidence], None] = lambda _: None,
) -> Report:
    """The run behind `check` and the command line. Ctrl-C leaves a report of what ran."""
    started = datetime.now(UTC)
    require_count("jobs", jobs, least=1)
    settings, source = settings_for(target, options)
    checks = discover(FOLDER)
    wanted = _select(checks, settings, claims, only)
    runner = Runner(settings, checks, source, jobs)
    found: list[Evidence] = []
    interrupted = False
    try:
        wanted = [one for one in wanted if one.function in (None, *runner.loaded.functions)]
        if not wanted:
            raise ValueError(
                f"the selected checks need functions that {settings.implementation} lacks"
            )
        if out is not None:
            Path(out).mkdir(parents=True, exist_ok=True)  # fail now, not after the run
        on_start(settings, runner)
        for evidence in runner.run_all(wanted):
            found.append(evidence)
            on_evidence(evidence)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        runner.close()
    report = build_report(checks, found, settings, runner.loaded.functions, started, interrupted)
    if out is not None:
        write_all(report, Path(out))
    return report


def settings_for(target: object, options: dict[str, Any]) -> tuple[Settings, bytes | None]:
    if target is None or isinstance(target, str | os.PathLike):
        return Settings(None if target is None else os.fspath(target), **options), None
    file = getattr(target, "__file__", None) if inspect.ismodule(target) else None
    name = file or getattr(target, "__name__", f"an instance of {type(target).__name__}")
    try:
        return Settings(name, in_memory=file is None, **options), pickled(target)
    except LoadError as error:
        raise LoadError(f"cannot load {name}: {error}") from None


def _select(
    checks: Iterable[Check],
    settings: Settings,
    claims: str | Iterable[str],
    only: str | Iterable[str],
) -> list[Check]:
    wanted = [check for check in checks if check.in_scope(settings)]
    claim_ids = _known("claim", claims, list(CLAIMS))
    names = _known("check or function", only, [*(check.id for check in wanted), *CONTRACTS])
    return [
        check
        for check in wanted
        if check.claim in claim_ids and (check.id in names or check.function in names)
    ]


def _known(what: str, given: str | Iterable[str], known: list[str]) -> list[str]:
    """The names given, or all if none is."""
    names = [given] if isinstance(given, str) else list(given)
    for name in names:
        if name not in known:
            close = " or ".join(difflib.get_close_matches(name, known, cutoff=0))
            raise ValueError(f"there is no {what} {name!r} to check. Did you mean {close}?")
    return names or known
