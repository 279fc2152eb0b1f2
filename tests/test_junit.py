"""junit.xml is green only after a pass, and both it and pytest's own file suit Jenkins."""

import lzma
import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest

from crowdpac.cli.api import check
from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.messages import Loaded
from crowdpac.properties import FOLDER
from crowdpac.reports import files, junit, stored

RELEASED = Path(__file__).parent / "released" / "d6b8ba2"
CHECK = "contract_majority.every_short_list"
TOTALS = {"tests", "failures", "errors"}
# What junit-10.xsd says of the elements that we or pytest write: the attributes that each must
# have, those that it may have, and its children.
RULES = {
    "testsuites": (set(), {"name", "time", *TOTALS}, {"testsuite"}),
    "testsuite": (
        {"name", *TOTALS},
        {"skipped", "time", "timestamp", "hostname"},
        {"properties", "testcase"},
    ),
    "properties": (set(), set(), {"property"}),
    "property": ({"name", "value"}, set(), set()),
    "testcase": ({"name"}, {"classname", "time"}, {"failure", "error", "skipped", "system-out"}),
    "system-out": (set(), set(), set()),
    **dict.fromkeys(("failure", "error", "skipped"), (set(), {"type", "message"}, set())),
}


def valid(xml):
    root = ElementTree.fromstring(xml)
    for element in root.iter():
        required, optional, children = RULES[element.tag]
        assert required <= set(element.attrib) <= required | optional, element.tag
        assert {child.tag for child in element} <= children, element.tag
        assert re.fullmatch(r"\d+(\.\d{1,3})?", element.get("time", "0"))
    return root


def times(root):
    return {case.get("name"): case.get("time") for case in root.iter("testcase")}


def run(outcome, interrupted=False):
    """A report of one check, whose outcome is None if it was not selected."""
    one, settings = next(c for c in discover(FOLDER) if c.id == CHECK), Settings("mine.py")
    found = [one.evidence(settings, outcome, "So it went.", seconds=1234.5)] if outcome else []
    code = Loaded(("majority",))
    return build_report([one], found, settings, code, datetime.now(UTC), interrupted)


@pytest.mark.parametrize(
    ("outcome", "interrupted", "expected"),
    [
        ("passed", False, ("1", "0", "0", "0")),
        ("failed", False, ("1", "1", "0", "0")),
        ("undecided", False, ("1", "0", "1", "0")),
        ("passed", True, ("2", "0", "1", "0")),
        (None, False, ("2", "0", "1", "1")),
    ],
)
def test_junit_is_green_only_after_a_pass(outcome, interrupted, expected):
    root = valid(junit.render(run(outcome, interrupted)))
    (suite,) = root
    assert tuple(suite.get(name) for name in ("tests", "failures", "errors", "skipped")) == expected
    assert all(root.get(name) == suite.get(name) for name in TOTALS)
    assert times(root)[CHECK] == ("1234.500" if outcome else "0.000")
    assert None not in times(root).values()


@pytest.mark.parametrize("seconds", [1e-5, -3.0, 1e17])
def test_any_duration_is_written_as_the_schema_wants(seconds):
    valid(junit.render(replace(run("passed"), seconds=seconds)))


def test_no_time_is_made_up_for_a_released_report():
    report = stored.decode(lzma.decompress((RELEASED / "target.json.xz").read_bytes()))
    expected = {e.check: "0.000" if e.outcome == "not-run" else None for e in report.evidence}
    assert times(valid(junit.render(report))) == expected


def test_a_check_that_ends_its_process_has_a_time_too(user):
    user.write("mine.py", "import os, time\ndef majority(votes): time.sleep(0.2); os._exit(1)")
    report = check(user.folder / "mine.py", only="contract_majority.long_lists")
    assert report.verdict == "failed"
    assert float(times(valid(junit.render(report)))["contract_majority.long_lists"]) >= 0.2


def test_a_selection_in_pytest_writes_both_files_and_leaves_the_whole_report(user):
    """One run serves all three, since pytest takes seconds to collect the checks."""
    whole = Path(__file__).with_name("report_format_1.json").read_bytes()
    (folder := user.folder / "crowdpac-report").mkdir()
    (folder / "report.json").write_bytes(whole)
    options = f"--crowdpac-impl crowdpac.reference -k {CHECK}"
    done = user.run(f"pytest properties {options} --junitxml=own.xml")
    assert done.returncode == 0, done.stdout + done.stderr

    (name,) = times(valid((user.folder / "own.xml").read_bytes()))
    assert "every_short_list" in name
    assert float(times(valid((folder / "replay" / "junit.xml").read_bytes()))[CHECK]) > 0

    assert str(folder / "replay" / "report.html") in done.stdout
    assert files.read(folder / "replay").selection == f"-k {CHECK}"
    assert sorted(path.name for path in folder.iterdir()) == ["replay", "report.json"]
    assert (folder / "report.json").read_bytes() == whole
