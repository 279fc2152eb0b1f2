"""`crowdpac crowd FILE`: a measurement, so it exits 0 whatever the verdict."""

import argparse
import json
from dataclasses import asdict

from crowdpac.cli.options import add_reading_options, reading_options
from crowdpac.crowds.recorded import read
from crowdpac.crowds.recorded.assessment import assess
from crowdpac.crowds.recorded.summary import summary
from crowdpac.spec.parameters import require_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a table with the columns item, label; or winner, loser; or left, right, choice. "
        "Or the export of a labelling platform. CSV, TSV, JSON or JSON lines, also in gzip; "
        "- is standard input",
    )
    add("--truth", metavar="FILE", help="a table of item, truth or of item, score")
    add("--json", action="store_true", help="print the measurements as JSON")
    add("--level", type=float, default=0.05, help="the risk of each claim (default: %(default)s)")
    add("--list", type=int, default=10, metavar="N", help="name the N worst queries (default: 10)")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    listed = require_count("--list", arguments.list)
    recording = read(arguments.file, arguments.truth, reading_options(arguments))
    assessment = assess(recording, arguments.level, listed)
    print(json.dumps(asdict(assessment), indent=2) if arguments.json else summary(assessment))
    return 0
