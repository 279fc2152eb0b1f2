"""`crowdpac check`."""

import argparse
from pathlib import Path

from crowdpac.cli.api import run_checks, selecting_options
from crowdpac.harness.checks.selection import Selection
from crowdpac.harness.checks.settings import NUMBERS, Settings
from crowdpac.harness.pytest_plugin import OPTIONS
from crowdpac.reports import terminal
from crowdpac.reports.files import default_folder
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.records import Evidence

EXIT_CODES = {"passed": 0, "failed": 1, "undecided": 3, "not-run": 3}
SETTINGS = ("cmd", "profile", *NUMBERS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit code: 0 all that was provided conforms, 1 a violation, 2 could not run, "
        "3 nothing failed but something stayed undecided."
    )
    parser.add_argument(
        "target",
        nargs="?",
        metavar="TARGET",
        help="path/to/file.py or package.module, either with an optional :attribute",
    )
    for option, (metavar, text) in OPTIONS.items():
        if option not in ("impl", "require"):
            kind = NUMBERS.get(option.replace("-", "_"), str)
            parser.add_argument(f"--{option}", metavar=metavar, help=text, type=kind)
    for option, text in (
        ("claim", "only this claim's checks"),
        ("only", "only this check, or function"),
    ):
        parser.add_argument(
            f"--{option}", action="append", default=[], metavar="ID", help=f"{text}; repeatable"
        )
    metavar, text = OPTIONS["require"]
    parser.add_argument("--require", action="append", default=[], metavar=metavar, help=text)
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="checks to run at once")


def run(arguments: argparse.Namespace) -> int:
    given = {name: getattr(arguments, name) for name in SETTINGS}
    options = {name: value for name, value in given.items() if value is not None}
    selection = Selection(arguments.claim, arguments.only, arguments.require)
    out = Path(arguments.out or _default_folder(arguments, selection))
    report = run_checks(arguments.target, selection, out, arguments.jobs, options, _greet, _tick)
    print(f"\n{terminal.summary(report)}")
    print(f"Report: {out / 'report.html'}")
    return EXIT_CODES[report.verdict]


def _default_folder(arguments: argparse.Namespace, selection: Selection) -> Path:
    implementation = Settings(arguments.target or arguments.cmd).implementation
    names_a_check = any(name not in CONTRACTS for name in arguments.only)
    return default_folder(Path(), implementation, selecting_options(selection), names_a_check)


def _greet(settings: Settings) -> None:
    print(terminal.header(settings.implementation), end="\n\n", flush=True)


def _tick(evidence: Evidence, earlier: list[Evidence]) -> None:
    print(terminal.progress(evidence, earlier), flush=True)
