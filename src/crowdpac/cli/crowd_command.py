"""`crowdpac crowd FILE`: a measurement, so it exits 0 whatever the verdict."""

import argparse
import json
from dataclasses import asdict, fields
from pathlib import Path

from crowdpac.crowds.recorded import Options, read
from crowdpac.crowds.recorded.assessment import assess
from crowdpac.crowds.recorded.roles import ROLES
from crowdpac.crowds.recorded.summary import summary
from crowdpac.spec.parameters import require_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        type=Path,
        metavar="FILE",
        help="a table with the columns item, label; or winner, loser; or left, right, choice. "
        "Columns for the worker and the truth are read too",
    )
    add("--truth", type=Path, metavar="FILE", help="a table of item, truth or of item, score")
    add("--json", action="store_true", help="print the measurements as JSON")
    add("--level", type=float, default=0.05, help="the risk of each claim (default: %(default)s)")
    add("--list", type=int, default=10, metavar="N", help="name the N worst queries (default: 10)")
    add = parser.add_argument_group("reading the files").add_argument
    add(
        "--column",
        dest="columns",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=f"the column for a role: {', '.join(ROLES)}",
    )
    add("--positive", metavar="LABEL", help="the label that means +1")
    add(
        "--choices",
        metavar="names|LEFT,RIGHT",
        help="whether a choice is an item's name, or else its two values, as in 1,2",
    )
    add("--truth-order", choices=("higher-wins", "lower-wins"), help="how true ranks run")
    for option, text in (
        ("--tie", "an answer that means a tie, in place of the usual words"),
        ("--empty", "one more word for no answer"),
    ):
        add(option, action="append", default=[], metavar="WORD", help=f"{text} (may be repeated)")
    add("--keep-repeats", action="store_true", help="count a worker's later answers to a query")
    add("--encoding", help="for files without a byte-order mark, such as cp1251")


def run(arguments: argparse.Namespace) -> int:
    listed = require_count("--list", arguments.list)
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    given["columns"] = dict(map(_role_and_header, arguments.columns))
    recording = read(arguments.file, arguments.truth, Options(**given))
    assessment = assess(recording, arguments.level, listed)
    print(json.dumps(asdict(assessment), indent=2) if arguments.json else summary(assessment))
    return 0


def _role_and_header(text: str) -> tuple[str, str]:
    role, _, header = text.partition("=")
    if not header:
        raise ValueError(f"--column takes ROLE=HEADER, as in item=image_url; got {text!r}.")
    return role.strip().lower(), header
