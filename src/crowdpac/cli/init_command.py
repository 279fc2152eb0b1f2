"""`crowdpac init`."""

import argparse
import shlex
from pathlib import Path

TEMPLATE = Path(__file__).parent / "templates" / "adapter.py.txt"
DEFAULT_NAME = "crowdpac_adapter.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default=DEFAULT_NAME, type=Path, help=f"default: {DEFAULT_NAME}"
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.file / DEFAULT_NAME if arguments.file.is_dir() else arguments.file
    if path.suffix != ".py":
        raise ValueError(f"the adapter's name must end in .py, got {path}")
    try:
        with path.open("xb") as file:
            file.write(TEMPLATE.read_bytes())
    except FileExistsError:
        raise ValueError(f"{path} exists already, and was left alone. Give another name.") from None
    print(f"Wrote {path}. Check it with:\ncrowdpac check {shlex.quote(str(path))}")
    return 0
