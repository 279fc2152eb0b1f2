"""`crowdpac check`."""

import argparse
from pathlib import Path

from crowdpac.cli.api import run_checks
from crowdpac.cli.options import add_repeated
from crowdpac.harness.checks.selection import Selection
from crowdpac.harness.checks.settings import Settings, given_options
from crowdpac.harness.pytest_plugin import OPTIONS
from crowdpac.reports import terminal
from crowdpac.reports.files import default_folder
from crowdpac.spec.contracts import CONTRACTS

EXIT_CODES = {"passed": 0, "failed": 1, "undecided": 3, "not-run": 3}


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
            parser.add_argument(f"--{option}", metavar=metavar, help=text)
    add_repeated(parser, "--claim", "ID", "only this claim's checks")
    add_repeated(parser, "--only", "ID", "only this check, or function")
    add_repeated(parser, "--require", "FUNCTION", "refuse code that lacks this function")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="checks to run at once")


def run(arguments: argparse.Namespace) -> int:
    options = given_options(arguments)
    selection = Selection(arguments.claim, arguments.only, arguments.require)
    out = Path(arguments.out or _default_folder(arguments, selection))
    report = run_checks(arguments.target, selection, out, arguments.jobs, options, verbose=True)
    print(f"\n{terminal.summary(report)}")
    print(f"Report: {out / 'report.html'}")
    return EXIT_CODES[report.verdict]


def _default_folder(arguments: argparse.Namespace, selection: Selection) -> Path:
    implementation = Settings(arguments.target or arguments.cmd).implementation
    names_a_check = any(name not in CONTRACTS for name in arguments.only)
    return default_folder(Path(), implementation, selection.options, names_a_check)
