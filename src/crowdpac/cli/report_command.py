"""`crowdpac report DIR`: draw every format again from DIR/report.json, which stays as it is."""

import argparse
from pathlib import Path

from crowdpac.reports import files, terminal
from crowdpac.text import one_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path(files.DEFAULT_FOLDER),
        help=f"the folder that holds {files.RECORD} (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    """The exit code says that the report was drawn, whatever its verdict."""
    folder: Path = arguments.folder
    if folder.name == files.RECORD and folder.is_file():
        folder = folder.parent
    report = files.read(folder)
    files.draw_all(report, folder)
    print(*filter(None, (terminal.findings(report), terminal.summary(report))), sep="\n\n")
    print(f"Report: {one_line(str(folder / 'report.html'))}")
    return 0
