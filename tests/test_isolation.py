"""Accidents of the code under test give a clear finding, and the run goes on."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from crowdpac.harness.targets.implementation import Implementation
from crowdpac.reports import problems
from planted.judging import evidence_on
from processes import eventually, is_running

MAJORITY = "def majority(votes):\n    return 1 if votes.sum() > 0 else -1\n"
SPAWN = """
import pathlib, subprocess
pathlib.Path("pid").write_text(str(subprocess.Popen(["sleep", "500"]).pid))
"""


@pytest.mark.parametrize(
    ("body", "problem", "quoted"),
    [
        ("while True: pass", "has hung", "while True"),
        ("import ctypes; ctypes.string_at(0)", "signal 11", "in sort"),
        ("print('last words'); import os; os._exit(7)", "exited with code 7", "last words"),
    ],
    ids=["hang", "segfault", "os._exit"],
)
def test_fatal_accidents(user, body, problem, quoted):
    user.write(
        "mine.py",
        f"{SPAWN}from crowdpac.reference import find_threshold\n"
        f"def sort(xs, crowd, delta, rng):\n    {body}\n",
    )
    only = "--only contract_sort.perfect_crowd --only contract_find_threshold.cost"
    done = user.run(f"crowdpac check mine.py {only} --timeout 4")
    evidence = user.evidence()
    finding = evidence["contract_sort.perfect_crowd"]["finding"]
    assert done.returncode == 1
    assert problem in finding["problem"]
    assert quoted in finding["traceback"]
    assert "harness" not in finding["traceback"]
    assert finding["case"]["xs"].startswith("n = 0")
    assert evidence["contract_find_threshold.cost"]["outcome"] == "passed"
    assert eventually(lambda: not is_running((user.folder / "pid").read_text()))


def test_slow_code_is_undecided(user):
    user.write(
        "mine.py",
        """
        import time
        def majority(votes):
            time.sleep(0.2)
            return 1 if votes.sum() > 0 else -1
        """,
    )
    done = user.run("crowdpac check mine.py --only contract_majority.long_lists --timeout 1")
    assert done.returncode == 3
    assert user.evidence()["contract_majority.long_lists"]["summary"].startswith("Slow")


def test_a_violation_stands_if_the_time_runs_out_while_it_is_shrunk(user):
    user.write(
        "mine.py",
        """
        import time
        failed = False
        def sort(xs, crowd, delta, rng):
            global failed
            time.sleep(100 * failed)
            failed = len(xs) > 1
            return xs[:1]
        """,
    )
    done = user.run("crowdpac check mine.py --only contract_sort.perfect_crowd --timeout 1")
    assert (done.returncode, "sort lost ids" in done.stdout) == (1, True)


def test_time_spent_suspended_does_not_count(user):
    waits = (
        "    open('waiting', 'w').close()\n    while not os.path.exists('go'): time.sleep(0.05)\n"
    )
    user.write("mine.py", "import os, time\n" + MAJORITY.replace("\n", f"\n{waits}", 1))
    command = "crowdpac check mine.py --only contract_majority.every_short_list --timeout 5"
    with subprocess.Popen(command.split(), cwd=user.folder, env=user.environment) as run:
        assert eventually((user.folder / "waiting").exists)
        run.send_signal(signal.SIGSTOP)
        time.sleep(6)
        run.send_signal(signal.SIGCONT)
        time.sleep(0.5)
        (user.folder / "go").touch()
    assert run.returncode == 0


def test_code_that_swallows_its_overrun_is_not_merely_slow(user):
    user.write(
        "mine.py",
        """
        def find_threshold(xs, crowd, delta, rng):
            while True:
                try:
                    crowd.label(xs, 1000)
                except BaseException:
                    pass
        """,
    )
    done = user.run("crowdpac check mine.py --only contract_find_threshold.cost --timeout 2")
    assert done.returncode == 1
    assert "over its budget of labels" in done.stdout


def test_noise_is_harmless_on_any_console(user):
    user.write(
        "mine.py",
        """
        import os, sys
        def majority(votes):
            print("\\u03b5 " * 2000); os.write(1, b"\\xff\\x00"); sys.stdin.read()
            if len(votes) == 100:
                raise ValueError("\\u03b4 \\ud800 \\x1b[31m")
            return 1 if votes.sum() > 0 else -1
        """,
    )
    done = user.run("crowdpac check mine.py", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (1, "")
    assert "ValueError: \\u03b4" in done.stdout
    assert "\x1b" not in done.stdout
    assert user.evidence()["contract_majority.every_short_list"]["outcome"] == "passed"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interruption_leaves_a_report_and_no_process(user, how):
    waits = "    open('waiting', 'w').close()\n    while True: pass\n"
    user.write("mine.py", f"{SPAWN}{MAJORITY}def sort(xs, crowd, delta, rng):\n{waits}")
    command = ["crowdpac", "check", "mine.py"]
    with subprocess.Popen(
        command, cwd=user.folder, env=user.environment, stdout=subprocess.PIPE
    ) as run:
        next(line for line in run.stdout if b"long_lists" in line)
        assert eventually((user.folder / "waiting").exists)
        os.kill(run.pid, how)
        run.communicate(timeout=120)
    assert eventually(lambda: not is_running((user.folder / "pid").read_text()))
    if how != signal.SIGKILL:
        assert (run.returncode, user.report()["interrupted"]) == (3, True)
        assert user.evidence()["contract_majority.long_lists"]["outcome"] == "passed"
        assert user.evidence()["contract_sort.perfect_crowd"]["outcome"] == "not-run"


def asks_for_ever(xs, crowd, *_):
    while len(xs):
        crowd.compare(xs, xs[0], 1000)
    return xs


def draws_for_ever(task, *_):
    while True:
        task.sample(10**12)


def exits(*_):
    raise SystemExit(0)


@pytest.mark.parametrize(
    ("function", "code", "words"),
    [
        ("learn", draws_for_ever, "over its budget of draws"),
        ("sort", exits, "raised SystemExit"),
        ("sort", lambda xs, crowd, *_: crowd.compare(5, 6), "5 is not the id of any instance"),
        ("sort", lambda xs, *_: None, "wrong shape"),
        ("sort", lambda xs, *_: xs[:, None], "wrong shape"),
        ("sort", lambda xs, *_: [str(x) for x in xs], "something other than ids"),
        ("sort", lambda xs, *_: [*xs, *xs], "more than once"),
        ("find_threshold", lambda *_: [0], "not a number"),
        ("find_threshold", lambda *_: float("nan"), "miscounted"),
        ("compare_and_label", lambda xs, *_: xs, "did not return a pair"),
        ("compare_and_label", lambda xs, *_: (xs, [0] * len(xs)), "0/1 labels"),
        ("anti_anti_concentrate", lambda *_: 3, "did not return a classifier"),
        ("learn", lambda *_: lambda xs: [1], "wrong number of signs"),
    ],
)
def test_lesser_accidents(function, code, words):
    evidence = next(evidence_on(Implementation({function: code})))
    assert evidence.outcome == "failed"
    assert words in str(evidence.finding)


def test_an_endless_loop_shows_where_it_spins():
    finding = next(evidence_on(Implementation({"sort": asks_for_ever}), "cost")).finding
    assert finding.problem == "sort did not end, and went over its budget of comparisons."
    assert "crowd.compare(xs, xs[0], 1000)" in finding.traceback


def test_only_a_finding_with_the_same_cause_is_shortened():
    def found(sort, check):
        return next(evidence_on(Implementation({"sort": sort}), check))

    first, again = (found(lambda xs, *_: xs[:1], check) for check in ("perfect_crowd", "cost"))
    assert problems.is_brief(again, [first])
    assert not problems.is_brief(found(lambda xs, *_: xs, "cost"), [first])


def test_a_traceback_has_only_the_users_frames():
    finding = next(evidence_on(Implementation({"sort": lambda xs, c, *_: c.label(xs, -1)}))).finding
    files = [line.split('"')[1] for line in finding.traceback.splitlines() if "File " in line]
    assert [Path(file).name for file in files] == ["test_isolation.py"]


def test_endless_draws_without_a_budget_do_not_fill_the_memory():
    evidence = next(
        evidence_on(Implementation({"learn": draws_for_ever}), cost_factor=float("inf"))
    )
    assert evidence.outcome == "undecided"
