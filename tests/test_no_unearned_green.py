"""Ways to end up with exit code 0, or a green report, that the code under test has not earned."""

import errno
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import crowdpac
from crowdpac.reports import files, terminal
from planted.correct import OwnLearner

RIGHT = "def majority(votes):\n    return 1 if votes.sum() > 0 else -1\n"
WRONG = "def majority(votes):\n    return 1\n"
SHORT = "contract_majority.every_short_list"
FILES = {"report.json", "report.html", "report.md", "junit.xml"}


@pytest.fixture(scope="module")
def passing_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("passing")
    (folder / "mine.py").write_text(RIGHT, encoding="utf-8")
    crowdpac.assert_conforms(folder / "mine.py", only=SHORT, out=folder / "crowdpac-report")
    return folder


@pytest.fixture
def green(user, passing_run):
    """The folder of a passing report."""
    user.write("mine.py", RIGHT)
    return shutil.copytree(passing_run / "crowdpac-report", user.folder / "crowdpac-report")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_pytest_runs_the_checks_though_properties_is_not_named(user):
    user.write("bad.py", WRONG)
    user.write("test_own.py", "def test_own():\n    assert 1 + 1 == 2\n")
    done = user.run("pytest --crowdpac-impl bad.py")
    assert (done.returncode, user.report()["verdict"]) == (1, "failed")
    assert "2 failed, 1 passed" in done.stdout


def test_pytest_keeps_the_users_own_folder_called_properties(user):
    user.write("mine.py", RIGHT)
    user.write("properties/__init__.py", "")
    user.write("properties/test_own.py", "def test_own():\n    assert 1 + 1 == 3\n")
    done = user.run("pytest properties --crowdpac-impl mine.py")
    assert done.returncode == 1
    assert "1 failed, 2 passed" in done.stdout


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("-k sort", 1, "sort is not provided. But -k asks for it."),
        ("-k 'sort or short_list'", 1, "sort is not provided. But -k asks for it."),
        ("-k rare_fail", 1, "Nothing was checked"),
        ("--crowdpac-require sort", 4, "sort is required"),
        ("-k 'not sort and not long' --crowdpac-require majority", 0, "1 passed"),
    ],
)
def test_pytest_does_not_pass_what_is_missing(user, options, code, words):
    user.write("mine.py", RIGHT)
    done = user.run(f"pytest properties --crowdpac-impl mine.py {options}")
    assert done.returncode == code
    assert words in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("def majority(:", "crowdpac check mine.py"),
        ("def majority(:", "pytest properties --crowdpac-impl mine.py"),
        (WRONG, "crowdpac check mine.py | true"),
    ],
)
def test_a_run_that_breaks_off_sets_the_last_report_aside(user, green, text, command):
    before = contents(green)
    user.write("mine.py", text)
    user.run(command)
    assert contents(green) == {f"{name}.previous": content for name, content in before.items()}


def test_a_full_disk_leaves_no_green_report_and_the_next_run_tidies_up(green, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    report = files.read(green)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        with pytest.raises(OSError, match="No space"):
            files.write_all(report, green)
    assert not FILES & set(contents(green))
    files.write_all(report, green)
    assert set(contents(green)) == FILES


@pytest.mark.parametrize("option", ["--fixtures", "--setup-plan", "--collect-only", "--help"])
def test_pytest_leaves_the_report_alone_when_it_runs_no_test(user, green, option):
    before = contents(green)
    assert user.run(f"pytest properties --crowdpac-impl mine.py {option}").returncode == 0
    assert contents(green) == before


def test_the_python_call_warns_of_a_misspelt_function_and_of_assert():
    code = SimpleNamespace(majority=lambda votes: 1, srot=sorted)
    with pytest.warns(UserWarning, match=r"srot is not checked. Did you mean sort\("):
        report = crowdpac.check(code, only=SHORT)
    assert "srot is not checked" in terminal.summary(report)
    with pytest.warns(UserWarning, match="this one's is 'failed'. Use crowdpac.assert_conforms"):
        assert report


def test_assert_conforms_raises_with_the_finding():
    code = SimpleNamespace(majority=lambda votes: 1)
    with pytest.raises(AssertionError, match="did not return the more frequent sign"):
        crowdpac.assert_conforms(code)
    with pytest.raises(ValueError, match="sort is required"):
        crowdpac.assert_conforms(code, require="sort")
    with pytest.raises(ValueError, match="give a target"):
        crowdpac.assert_conforms(None)


def test_the_verdict_names_the_classes_that_were_left_out():
    report = crowdpac.check(OwnLearner(), only="contract_learners.natural_cost")
    assert report.classes_left_out == ("intervals", "halfspaces")
    verdict = " ".join(terminal.summary(report).partition("Verdict:")[2].split())
    assert "for learn_natural, without intervals and halfspaces." in verdict
