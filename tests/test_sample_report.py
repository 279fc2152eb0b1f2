"""docs/sample-report.md is the reference's real report. Lost evidence shows as a difference."""

from pathlib import Path

import z3

from crowdpac.cli.api import check
from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from crowdpac.reports.markdown import VARYING_SECTION
from crowdpac.spec.records import FALSE_ALARM_BUDGET

SAMPLE = Path(__file__).parent.parent / "docs" / "sample-report.md"


def steady_part(path):
    return path.read_text(encoding="utf-8").split(VARYING_SECTION)[0].splitlines()


def test_a_whole_run(tmp_path):
    """One test for several things, because the run takes most of a minute."""
    report = check(out=tmp_path)

    assert [claim.status for claim in report.claims] == ["passed"] * 25
    assert steady_part(tmp_path / "report.md") == steady_part(SAMPLE), "run `make sample`"

    rates = [e.figures["false-alarm rate"] for e in report.evidence if e.kind == "statistical"]
    assert sum(rates) <= FALSE_ALARM_BUDGET

    scripts = list((tmp_path / "smt").glob("*.smt2"))
    assert len(scripts) == sum(len(e.obligations) for e in report.evidence) >= 40
    for script in scripts:
        solver = z3.Solver(ctx=z3.Context())
        solver.from_file(str(script))
        assert solver.check() == z3.unsat, script.name

    # Alone, backwards and in another process, each sampling check gives the same figures.
    found = {e.check: e for e in report.evidence}
    for one in reversed(discover(FOLDER)):
        if one.kind == "property" or (one.kind == "statistical" and one.claim.startswith("lemma")):
            assert run_check(one, Settings()) == found[one.id]
