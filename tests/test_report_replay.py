"""A replay never takes the place of a report."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from crowdpac.cli.main import main
from crowdpac.reports import files, stored

REPORT = stored.decode(Path(__file__).with_name("report_format_1.json").read_bytes())
CHECK = "contract_majority.every_short_list"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def folder(user, monkeypatch):
    """The default folder, with the record of a whole run of other code."""
    monkeypatch.chdir(user.folder)
    user.write("mine.py", "def majority(votes):\n    return 1\n")
    user.write("crowdpac-report/report.json", stored.encode(REPORT).decode())
    return user.folder / "crowdpac-report"


def test_the_printed_command_leaves_both_reports_even_if_it_breaks_off(user, folder):
    assert main(["check", "mine.py", "--out", "there"]) == 1
    before = contents(folder), contents(Path("there"))
    failed = next(item for item in files.read(Path("there")).evidence if item.outcome == "failed")
    replay = shlex.split(failed.command)[1:]
    assert main(replay) == 1
    assert failed in files.read(folder / "replay").evidence
    user.write("mine.py", "def majority(:")
    assert main(replay) == 2
    assert not (folder / "replay" / "report.json").exists()
    assert (contents(folder), contents(Path("there"))) == before


def test_a_folder_that_is_named_is_used(folder):
    assert main(["check", "mine.py", "--only", CHECK, "--out", "crowdpac-report"]) == 1
    assert files.read(folder).selection == f"--only {CHECK}"


@pytest.mark.parametrize(
    ("last", "selection", "is_replay", "is_kept"),
    [
        ({}, "", False, False),
        ({}, "--only sort", False, True),
        ({"selection": "--only sort"}, "--only a.b", True, True),
        ({"selection": "--only sort"}, "--claim lemma-20", False, False),
        ({"selection": "-k a"}, "-k a", True, False),
        ({"selection": "-k a", "implementation": "other.py"}, "-k a", True, True),
        ({"format": 2}, "--only sort", False, True),
        (None, "--only a.b", True, False),
    ],
)
def test_which_report_a_run_replaces(tmp_path, last, selection, is_replay, is_kept):
    (folder := tmp_path / "crowdpac-report").mkdir()
    if last is not None:
        (folder / "report.json").write_bytes(stored.encode(replace(REPORT, **last)))
    chosen = files.default_folder(tmp_path, REPORT.implementation, selection, is_replay)
    assert chosen == (folder / "replay" if is_kept else folder)
