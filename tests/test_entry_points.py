"""The four ways to the checks, as a user in another folder meets them."""

import importlib.metadata
import shlex
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import msgspec
import pytest

from crowdpac.cli.api import LoadError, check
from crowdpac.cli.main import main
from crowdpac.harness.targets.loading import load
from planted import sorting_bugs

RIGHT = "def majority(votes):\n    return 1 if votes.sum() > 0 else -1\n"
WRONG_SEARCH = """
    def find_threshold(xs, crowd, delta, rng):
        return int((crowd.label(xs[:5], 999) < 500).sum())
"""


def test_init_writes_an_adapter_that_passes_and_overwrites_nothing(user):
    assert user.run("crowdpac init").returncode == 0
    done = user.run("crowdpac check crowdpac_adapter.py --jobs 2")
    assert done.returncode == 0, done.stdout
    assert "crowdpac_adapter.py" in done.stdout.splitlines()[0]
    assert user.report()["provided"] == ["majority", "sort", "find_threshold", "compare_and_label"]
    assert {e["outcome"] for e in user.evidence().values() if e["function"] == "learn"} == {
        "not-run"
    }
    assert {e["subject"] for e in user.evidence().values()} == {"implementation"}
    assert user.run("crowdpac init").returncode == 2


def test_the_replay_command_finds_the_same_failure(user):
    user.write("my code/search.py", WRONG_SEARCH)
    done = user.run("crowdpac check 'my code/search.py' --seed 5 --max-n 50 --delta 0.01")
    failed = [e for e in user.evidence().values() if e["outcome"] == "failed"][-1]
    assert done.returncode == 1
    assert failed["command"] in done.stdout
    assert user.run(failed["command"]).returncode == 1
    assert user.evidence()[failed["check"]] == failed


def test_pytest_and_the_command_agree_whatever_the_local_configuration(user):
    user.write("mine.py", WRONG_SEARCH)
    user.write(
        "pytest.ini",
        """
        [pytest]
        python_files = check_*.py
        python_functions = should_*
        testpaths = elsewhere
        filterwarnings = error
        addopts = --strict-markers
        """,
    )
    assert user.run("crowdpac check mine.py").returncode == 1
    by_command = user.evidence()
    for workers in ("", "-n 2"):
        (user.folder / "crowdpac-report" / "report.json").unlink()
        done = user.run(f"pytest properties --crowdpac-impl mine.py {workers}")
        assert done.returncode == 1, done.stdout + done.stderr
        assert "checking mine.py" in done.stdout
        assert "[100%]" in done.stdout
        assert user.evidence() == by_command


def test_pytest_selects_by_the_name_that_the_report_prints(user):
    user.write("mine.py", RIGHT)
    done = user.run("pytest properties --crowdpac-impl mine.py -k contract_majority.long_lists")
    assert "= 1 passed" in done.stdout


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_a_program_need_not_keep_a_classifier_past_the_next_call():
    program = Path(__file__).parent.parent / "examples" / "javascript" / "main.mjs"
    report = check(cmd=shlex.join(["node", str(program)]), only="anti_anti_concentrate")
    assert report.verdict == "passed"


def test_the_users_own_suite(user):
    user.write(
        "test_mine.py",
        """
        from crowdpac.cli.api import parametrize_with_checks

        class Mine:
            def majority(self, votes):
                return 1 if sum(votes) > 0 else -1

        @parametrize_with_checks(Mine())
        def test_conformance(check):
            check()
        """,
    )
    done = user.run("pytest --import-mode=importlib")
    assert "1 failed, 1 passed" in done.stdout
    assert not (user.folder / "crowdpac-report").exists()


def test_the_python_call_takes_an_object_and_its_replay_works():
    implementation = SimpleNamespace(sort=sorting_bugs.descending)
    report = check(implementation, only="contract_sort.perfect_crowd", cost_factor=float("inf"))
    (failed,) = (e for e in report.evidence if e.outcome == "failed")
    assert (report.verdict, report.provided) == ("failed", ("sort",))
    assert failed in eval(failed.command).evidence
    assert msgspec.json.decode(msgspec.json.encode(report), type=type(report)) == report


def test_an_unrelated_pytest_run_loads_nothing_heavy(user):
    user.write(
        "test_other.py",
        """
        import sys
        def test_other():
            ours = {name for name in sys.modules if name.startswith("crowdpac.")}
            assert ours == {"crowdpac.harness", "crowdpac.harness.pytest_plugin"}
            assert not {"numpy", "z3", "scipy"} & set(sys.modules)
        """,
    )
    done = user.run("pytest -q")
    assert done.returncode == 0, done.stdout
    assert "crowdpac" not in done.stdout


@pytest.fixture
def here(user, monkeypatch):
    """For `load`, which imports into this process."""
    monkeypatch.chdir(user.folder)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return user


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("def find_treshold(xs, crowd, delta, rng): ...", "Did you mean find_threshold(xs, crowd"),
        ("def sort(xs, crowd): ...", "must be sort(xs, crowd, delta, rng)"),
        ("def sort(xs, delta, crowd, rng): ...", "wrong order"),
        (f"{RIGHT}hypothesis_classes = ['treshold']", "'treshold', which is none of"),
        (f"{RIGHT}hypothesis_classes = ('thresholds', 'halfspace')", "'halfspace', which is none"),
        (f"{RIGHT}hypothesis_classes = ()", "hypothesis_classes is empty"),
        (f"{RIGHT}hypothesis_classes = 3", "names 3, which is none of"),
        ("sort = 3", "not a function"),
        ("import no_such_module", "No module named 'no_such_module'"),
        ("def sort(:", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
    ],
)
def test_a_target_that_cannot_be_checked_says_why(here, text, words):
    here.write("broken.py", text)
    with pytest.raises(LoadError) as error:
        load("broken.py")
    assert words in str(error.value)


def test_every_form_of_target(here):
    here.write("users_package/__init__.py", "")
    here.write("users_package/helper.py", RIGHT)
    here.write(
        "users_package/main.py",
        "from .helper import majority\nclass Voter:\n    majority = staticmethod(majority)\n"
        "voter = Voter()",
    )
    for where in ("users_package/main.py", "users_package.main"):
        for attribute in ("", ":Voter", ":voter"):
            assert list(load(where + attribute).functions) == ["majority"]


@pytest.mark.parametrize(
    ("definition", "meant"),
    [
        ("findThreshold(xs, crowd, delta, rng)", "find_threshold"),
        ("find_treshhold(a, b, c, d)", "find_threshold"),
        ("srot(xs, crowd, delta)", "sort"),
        ("compare_label(xs, crowd, delta, rng)", "compare_and_label"),
        ("anti_concentrate(h, eta, rng)", "anti_anti_concentrate"),
        ("find_support(xs, crowd, epsilon, delta, rng)", "find_supports"),
        ("learn_phase2(task, crowd, h1, epsilon, delta, rng)", "learn_phase_2"),
        ("lean(task, crowd, epsilon, delta, rng)", "learn"),
    ],
)
def test_a_misspelt_function_is_refused(here, definition, meant):
    here.write("typo.py", f"{RIGHT}def {definition}: ...")
    with pytest.raises(LoadError, match=rf"Did you mean {meant}\(") as error:
        load("typo.py")
    assert str(error.value).count("Did you mean") == 1


def test_honest_helpers_are_left_alone(here):
    on_a_set = ("qsort", "sort_ids", "sorted_ids", "_srot", "threshold", "search")
    on_a_task = ("phase_1", "supports", "learner", "learn_phase", "learn_phase_4", "learn_from")
    lines = [
        "from math import sqrt",
        "class Sort:\n    def __init__(self, xs, crowd, delta, rng): ...",
        "def compareAndLabel(S, delta): ...",
        "def find_support(ids, signs): ...",
        *(f"def {name}(xs, crowd, delta, rng): ..." for name in on_a_set),
        *(f"def {name}(task, crowd, epsilon, delta, rng): ..." for name in on_a_task),
        "def learn_phase_1(task, crowd, epsilon, delta, rng): ...",
        "def majority_of(votes): ...",
    ]
    here.write("honest.py", "\n".join(lines))
    assert list(load("honest.py").functions) == ["learn_phase_1"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("missing.py", "no such file"),
        ("mine.pl", "use --cmd"),
        ("mine.py --only srot", "Did you mean sort"),
        ("mine.py --only sort", "sort was asked for, but mine.py lacks sort."),
        ("mine.py --only majority --only sort", "mine.py lacks sort."),
        ("mine.py --only majority --only contract_sort.cost", "mine.py lacks sort."),
        ("mine.py --require majority --require learn", "learn is required, but mine.py lacks"),
        ("mine.py --require srot", "Did you mean sort"),
        ("mine.py:nothing", "no attribute 'nothing'"),
        ("mine.py --claim lemma-99", "no claim 'lemma-99'"),
        ("mine.py --claim proposition-3 --claim theorem-7", "mine.py lacks learn."),
        ("mine.py --delta 1", "delta must"),
        ("mine.py --alpha nan", "alpha must"),
        ("mine.py --seed -1", "seed must"),
        ("mine.py --jobs 0", "jobs must"),
        ("mine.py --profile slow", "profile must"),
        ("mine.py --out mine.py", "mine.py"),
        ("mine.py --cmd node", "not both"),
    ],
)
def test_a_run_that_cannot_start_exits_with_2(here, capsys, monkeypatch, options, words):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    here.write("mine.py", RIGHT)
    here.write("mine.pl", "")
    assert main(["check", *options.split()]) == 2
    assert words in capsys.readouterr().err


def test_the_package_has_a_version_and_the_check(user):
    import crowdpac

    assert crowdpac.check is check
    assert crowdpac.__version__ == importlib.metadata.version("crowdpac")
    for command in ("crowdpac", "python -m crowdpac"):
        assert user.run(f"{command} --version").stdout == f"crowdpac {crowdpac.__version__}\n"
    with pytest.raises(AttributeError, match="chekc"):
        crowdpac.chekc  # noqa: B018
