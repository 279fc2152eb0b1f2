"""A pytest run of the properties: checks become test items, and the run ends with its report."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec
import pytest

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import Check, discover, false_alarm_share
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.settings import NUMBERS, Settings
from crowdpac.harness.targets.implementation import REFERENCE
from crowdpac.reports import terminal
from crowdpac.reports.files import DEFAULT_FOLDER, write_all
from crowdpac.spec.records import Evidence

NAME = "crowdpac-session"


def start(config: pytest.Config, folder: Path) -> None:
    """Report on the checks in `folder` when this pytest run ends."""
    if not config.pluginmanager.has_plugin(NAME):
        config.pluginmanager.register(Session(config, folder), NAME)


def conclude(evidence: Evidence) -> None:
    """End a pytest test as the evidence says. Undecided is not green."""
    if evidence.outcome == "not-run":
        pytest.skip(evidence.summary)
    if evidence.outcome != "passed":
        pytest.fail(terminal.finding(evidence), pytrace=False)


class CheckItem(pytest.Item):
    def __init__(self, *, check: Check, run: Callable[[Check], Evidence], **node: Any) -> None:
        super().__init__(**node)
        self.check, self._run = check, run
        self.extra_keyword_matches.add(check.id)  # for -k

    def runtest(self) -> None:
        evidence = self._run(self.check)
        # Plain data in user_properties is what survives the trip from an xdist worker.
        self.user_properties.append((NAME, msgspec.to_builtins(evidence)))
        conclude(evidence)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.check.line - 1, self.check.id


class Session:
    def __init__(self, config: pytest.Config, folder: Path) -> None:
        self._config, self._folder = config, folder
        self._out = config.invocation_params.dir / (config.option.crowdpac_out or DEFAULT_FOLDER)
        self._started = datetime.now(UTC)
        self._found: list[Evidence] = []
        self._closing_words = ""
        self._provided, self._notes = tuple(REFERENCE.functions), tuple[str, ...]()
        self._run: Callable[[Check], Evidence] = self._run_here
        try:
            self._settings = _settings(config)
            if not self._settings.checks_reference:
                runner = Runner(self._settings, discover(folder))
                config.add_cleanup(runner.close)
                self._provided, self._notes = runner.loaded.functions, runner.loaded.notes
                self._run = runner.run
        except ValueError as error:
            raise pytest.UsageError(f"crowdpac: {error}") from None

    def _run_here(self, check: Check) -> Evidence:
        """Our own code needs no isolation, and in this process a debugger can reach it."""
        share = false_alarm_share(discover(self._folder))
        return run_check(check, self._settings, false_alarm=share)

    def pytest_report_header(self) -> list[str]:
        return [terminal.header(self._settings.implementation), *self._notes]

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(
        self, collector: pytest.Collector, name: str, obj: object
    ) -> list[CheckItem] | None:
        if not isinstance(obj, Check) or collector.path.parent.resolve() != self._folder.resolve():
            return None
        if not obj.in_scope(self._settings):
            return []
        # pytest gives a file outside its root folder an empty id, so ours would collide.
        nodeid = f"{collector.nodeid or 'properties/' + collector.path.name}::{name}"
        fields = {"name": name, "nodeid": nodeid, "check": obj, "run": self._run}
        return [CheckItem.from_parent(collector, **fields)]

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Iterator[None]:
        yield
        # As in `crowdpac check`: the function that others are built from is reported first.
        items.sort(key=lambda item: item.check.rank if isinstance(item, CheckItem) else 0)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call":
            records = (value for name, value in report.user_properties if name == NAME)
            self._found += [msgspec.convert(record, Evidence) for record in records]

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if hasattr(self._config, "workerinput") or self._config.option.collectonly:
            return
        interrupted = exitstatus in (pytest.ExitCode.INTERRUPTED, pytest.ExitCode.INTERNAL_ERROR)
        try:
            checks = discover(self._folder)
        except Exception:  # pytest has shown why; an earlier run's green report must not stay
            checks, interrupted = (), True
        report = build_report(
            checks, self._found, self._settings, self._provided, self._started, interrupted
        )
        self._closing_words = terminal.summary(report)
        try:
            write_all(report, self._out)
        except (OSError, ValueError) as error:
            self._closing_words += f"\nThe report could not be written: {error}"
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        else:
            self._closing_words += f"\nReport: {self._out / 'report.html'}"

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._closing_words:
            terminalreporter.section("theorem coverage")
            terminalreporter.write_line(self._closing_words)


def _settings(config: pytest.Config) -> Settings:
    given: dict[str, Any] = {"target": config.option.crowdpac_impl}
    for name in ("cmd", "profile", *NUMBERS):
        if (text := getattr(config.option, f"crowdpac_{name}")) is not None:
            try:
                given[name] = NUMBERS.get(name, str)(text)
            except ValueError:
                raise ValueError(f"{name} must be a number, got {text!r}") from None
    return Settings(**given)
