"""The reference's whole run has the evidence that coverage.tsv lists, and no less."""

import os
import runpy
from pathlib import Path

import z3

from crowdpac.cli.api import check
from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from crowdpac.reports import stored
from crowdpac.spec.records import FALSE_ALARM_BUDGET

DOCS = Path(__file__).parent.parent / "docs" / "generated"


def test_a_whole_run(tmp_path):
    """The run takes a minute or two, so `make test` hands over the one that it has just made."""
    folder = Path(os.environ.get("WHOLE_RUN") or tmp_path)
    if folder == tmp_path:
        check(out=folder)
    report = stored.decode((folder / "report.json").read_bytes())

    assert [claim.status for claim in report.claims] == ["passed"] * 25
    rows = runpy.run_path(DOCS / "build_coverage.py")["rows"]
    assert rows(folder) == (DOCS / "coverage.tsv").read_text().splitlines(), "run `make sample`"
    sample = (DOCS / "sample-report.md").read_text("utf-8")
    assert [e.check for e in report.evidence if e.check not in sample] == []

    rates = [e.figures["false-alarm rate"] for e in report.evidence if e.kind == "statistical"]
    assert sum(rates) <= FALSE_ALARM_BUDGET

    scripts = list((folder / "smt").glob("*.smt2"))
    assert len(scripts) == sum(len(e.obligations) for e in report.evidence) >= 40
    for script in sorted(scripts)[::10]:  # cvc5 rechecks them all
        solver = z3.Solver(ctx=z3.Context())
        solver.from_file(str(script))
        assert solver.check() == z3.unsat, script.name

    # Alone, backwards and in another process, each sampling check gives the same figures.
    found = {e.check: e for e in report.evidence}
    for one in reversed(discover(FOLDER)):
        if one.kind == "property" or (one.kind == "statistical" and one.claim.startswith("lemma")):
            assert run_check(one, Settings()) == found[one.id]
