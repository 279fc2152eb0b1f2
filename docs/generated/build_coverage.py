"""Print coverage.tsv from a report's folder: what each check covers, and how it ended."""

import json
import sys
from pathlib import Path

COLUMNS = ("check", "kind", "covers", "outcome")


def rows(folder):
    claims = json.loads(Path(folder, "report.json").read_bytes())["claims"]
    found = [[item[name] for name in COLUMNS] for claim in claims for item in claim["evidence"]]
    return ["\t".join(row) for row in (COLUMNS, *sorted(found))]


if __name__ == "__main__":
    print(*rows(sys.argv[1]), sep="\n")
