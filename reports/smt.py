"""Each proof obligation as a file that another solver can check."""

from pathlib import Path
from urllib.parse import quote

from crowdpac.atomic import replace_file
from crowdpac.spec.records import Evidence, Report

FOLDER = "smt"


def file_name(item: Evidence, number: int) -> str:
    """Relative to the report, for obligations counted from 1. Quoting leaves no separator."""
    return f"{FOLDER}/{quote(item.check, safe='')}-{number}.smt2"


def write(report: Report, folder: Path) -> None:
    scripts = {
        folder / file_name(item, number): obligation.smtlib
        for item in report.evidence
        for number, obligation in enumerate(item.obligations, 1)
    }
    for path in (folder / FOLDER).glob("*.smt2"):
        if path not in scripts and _is_ours(path):
            path.unlink(missing_ok=True)
    for path, script in scripts.items():
        path.parent.mkdir(exist_ok=True)
        replace_file(path, script.encode() + _signature(path))


def _signature(path: Path) -> bytes:
    """It names the file, so that a copy under another name counts as the user's."""
    return f"\n; Written by crowdpac as {quote(path.name, errors='replace')}\n".encode()


def _is_ours(path: Path) -> bool:
    try:
        return path.is_file() and path.read_bytes().endswith(_signature(path))
    except OSError:
        return False
