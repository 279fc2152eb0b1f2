"""A pytest run of the properties: checks become test items, and the run ends with its report."""

import re
import shlex
from collections.abc import Callable, Generator, Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec
import pytest

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import Check, declared, discover, false_alarm_share
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.runner import Runner
from crowdpac.harness.checks.selection import Selection
from crowdpac.harness.checks.settings import Settings, given_options
from crowdpac.harness.isolation.messages import Loaded
from crowdpac.harness.targets.calling import is_ours
from crowdpac.harness.targets.implementation import REFERENCE
from crowdpac.reports import terminal
from crowdpac.reports.files import default_folder, set_aside, write_all
from crowdpac.spec.records import Evidence

NAME = "crowdpac-session"
# With any of these options pytest runs no test, so the last report stays.
DRY_RUNS = (
    *("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test"),
    *("cacheshow", "help", "markers", "version"),
)


def start(config: pytest.Config, folder: Path, adds_checks: bool = False) -> bool:
    """Report on the checks in `folder` when this pytest run ends, unless that is arranged already.

    With `adds_checks`, they run though pytest was not pointed at them.
    """
    if is_new := not config.pluginmanager.has_plugin(NAME):
        config.pluginmanager.register(Session(config, folder, adds_checks), NAME)
    return is_new


def conclude(evidence: Evidence) -> None:
    """End a pytest test as the evidence says. Undecided is not green."""
    if evidence.outcome == "not-run":
        pytest.skip(evidence.summary)
    if evidence.outcome != "passed":
        pytest.fail(terminal.finding(evidence), pytrace=False)


class CheckItem(pytest.Item):
    def __init__(self, check: Check, run: "Session", parent: pytest.Collector) -> None:
        # The session has an empty id, and so has a file outside its root folder.
        file = parent.nodeid or f"properties/{check.path.name}"
        super().__init__(check.name, parent, nodeid=f"{file}::{check.name}", path=check.path)
        self.check, self._run = check, run
        self.extra_keyword_matches |= {check.id, check.path.name}  # for -k

    def runtest(self) -> None:
        evidence = self._run.run(self.check)
        # The hook turns numpy's numbers into Python's.
        self.record = msgspec.to_builtins(evidence, enc_hook=lambda number: number.item())
        asked = set(re.findall(r"[\w.]+", self.config.option.keyword))
        names = {evidence.function, self.check.id, self.check.prefix, self.path.stem}
        if evidence.function not in (None, *self._run.code.functions) and asked & names:
            pytest.fail(f"{evidence.summary} But -k asks for it.", pytrace=False)
        conclude(evidence)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.check.line - 1, self.check.id


def outside_items(collector: pytest.Collector, obj: object) -> list[pytest.Item]:
    """Plain tests for the checks of a user's own module. They stay out of the report."""
    session = collector.config.pluginmanager.get_plugin(NAME)

    def item(check: Check) -> pytest.Item:
        def test() -> None:
            conclude(session.run(check) if session else run_check(check, Settings()))

        return pytest.Function.from_parent(collector, name=check.name, callobj=test)

    # A module that merely imports our own checks does not ask for them.
    return [item(c) for c in declared(obj) if c.path == collector.path or not is_ours(str(c.path))]


class Session:
    def __init__(self, config: pytest.Config, folder: Path, adds_checks: bool) -> None:
        self._folder, self._adds_checks = folder, adds_checks
        self._selection = _selecting_options(config, folder)
        dry = any(getattr(config.option, name, None) for name in DRY_RUNS)
        self._reports = not dry and not hasattr(config, "workerinput")
        self._started = datetime.now(UTC)
        self._found: list[Evidence] = []
        self._closing_words = ""
        self.code = Loaded(tuple(REFERENCE.functions))
        self.run: Callable[[Check], Evidence] = self._run_here
        try:
            if self._reports:
                self._out = _report_folder(config, self._selection)
                set_aside(self._out)
            options = given_options(config.option, "crowdpac_")
            self._settings = Settings(config.option.crowdpac_impl, **options)
            if not self._settings.checks_reference:
                runner = Runner(self._settings, discover(folder))
                config.add_cleanup(runner.close)
                self.code, self.run = runner.loaded, runner.run
            if required := config.option.crowdpac_require:
                Selection(require=required).of(discover(folder), self._settings, self.code)
        except (OSError, ValueError) as error:
            raise pytest.UsageError(f"crowdpac: {error}") from None

    def _items(self, parent: pytest.Collector, checks: Iterable[Check]) -> list[CheckItem]:
        wanted = (check for check in checks if check.in_scope(self._settings))
        return [CheckItem.from_parent(parent, check=check, run=self) for check in wanted]

    def _run_here(self, check: Check) -> Evidence:
        """Our own code needs no isolation, and in this process a debugger can reach it."""
        share = false_alarm_share(discover(self._folder))
        return run_check(check, self._settings, false_alarm=share)

    def pytest_report_header(self) -> str:
        return terminal.header(self._settings.implementation)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(
        self, collector: pytest.Collector, obj: object
    ) -> list[CheckItem] | None:
        if not declared(obj) or collector.path.parent.resolve() != self._folder.resolve():
            return None
        return [] if self._adds_checks else self._items(collector, declared(obj))

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, Any]:
        report = yield
        if self._adds_checks and isinstance(collector, pytest.Session):
            # pytest does not import our modules, so no local setting or name can hide them.
            report.result += self._items(collector, discover(self._folder))
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Iterator[None]:
        yield
        # As in `crowdpac check`: the function that others are built from is reported first.
        items.sort(key=lambda item: item.check.rank if isinstance(item, CheckItem) else 0)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        # Plain data on the report survives the trip from an xdist worker. In user_properties it
        # would end up in --junitxml too, whose schema allows no properties in a test case.
        if report.when == "call" and isinstance(item, CheckItem):
            report.crowdpac_evidence = getattr(item, "record", None)
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if record := getattr(report, "crowdpac_evidence", None):
            seconds = round(report.duration, 3)
            self._found.append(msgspec.convert(record | {"seconds": seconds}, Evidence))

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._reports:
            return
        interrupted = exitstatus in (pytest.ExitCode.INTERRUPTED, pytest.ExitCode.INTERNAL_ERROR)
        try:
            checks = discover(self._folder)
        except Exception:  # pytest has shown why
            checks, interrupted = (), True
        report = build_report(
            checks,
            self._found,
            self._settings,
            self.code,
            self._started,
            interrupted,
            self._selection,
        )
        self._closing_words = terminal.summary(report)
        if not self._settings.checks_reference and report.verdict != "passed" and not exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED  # skipped checks show nothing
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


def _selecting_options(config: pytest.Config, folder: Path) -> str:
    """What on pytest's command line chooses among the checks. It is empty for a whole run."""
    option, here = config.option, config.invocation_params.dir
    given = [("-k", option.keyword), ("-m", option.markexpr)]
    given += [("--deselect", prefix) for prefix in option.deselect or ()]
    words = [word for pair in given if pair[1] for word in pair]
    words += ["--last-failed"] * bool(getattr(option, "lf", False))
    for argument in config.args:
        if (here / argument.partition("::")[0]).resolve().parent == folder.resolve():
            words.append(argument)
    return shlex.join(words)


def _report_folder(config: pytest.Config, selection: str) -> Path:
    option, here = config.option, config.invocation_params.dir
    if option.crowdpac_out:
        return Path(here, option.crowdpac_out)
    implementation = Settings(option.crowdpac_impl or option.crowdpac_cmd).implementation
    return default_folder(here, implementation, selection, is_replay=True)
