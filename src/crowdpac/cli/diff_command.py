"""`crowdpac diff OLD_DIR NEW_DIR`: what changed between two runs."""

import argparse
from pathlib import Path

from crowdpac.reports import diff, diff_text, files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit code: 0 nothing got worse, 1 a check or a count got worse or a check or a function "
        "is gone, 2 bad input."
    )
    for name in ("old", "new"):
        text = f"the folder of the {name} run, or its {files.RECORD}"
        parser.add_argument(name, metavar=f"{name.upper()}_DIR", type=Path, help=text)
    parser.add_argument(
        "--factor",
        type=float,
        default=diff.FACTOR,
        metavar="X",
        help="X times the labels, comparisons or draws is worse; inf allows any "
        "(default: %(default)s)",
    )
    parser.add_argument("--markdown", action="store_true", help="write for a pull request")


def run(arguments: argparse.Namespace) -> int:
    if not arguments.factor > 1:
        raise ValueError(f"--factor must be above 1, got {arguments.factor:g}")
    old, new = (
        files.read(path) if path.is_dir() else files.read_record(path)
        for path in (arguments.old, arguments.new)
    )
    found = diff.between(old, new, arguments.factor)
    print(diff_text.render(found, arguments.markdown), end="")
    return int(found.is_worse)
