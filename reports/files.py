from pathlib import Path

import msgspec

from crowdpac.spec.records import Report

DEFAULT_FOLDER = "crowdpac-report"


def write_all(report: Report, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "report.json").write_bytes(msgspec.json.encode(report))
