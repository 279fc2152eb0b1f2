"""`crowdpac diff OLD_DIR NEW_DIR`: what changed between two runs."""

import argparse
from pathlib import Path

from crowdpac.harness.checks.retired import SUCCESSORS
from crowdpac.reports import diff, diff_views, files, stored
from crowdpac.spec.records import Report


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
    found = diff.between(_read(arguments.old), _read(arguments.new), SUCCESSORS, arguments.factor)
    render = diff_views.as_markdown if arguments.markdown else diff_views.as_text
    print(render(found), end="")
    return int(found.is_worse)


def _read(path: Path) -> Report:
    """A record may have any name, as that of a baseline often does."""
    if path.is_dir():
        return files.read(path)
    try:
        return stored.decode(path.read_bytes())
    except FileNotFoundError:
        raise ValueError(f"there is no {path}: `crowdpac check --out DIR` writes one") from None
    except ValueError as error:
        raise ValueError(f"{path} {error}") from None
