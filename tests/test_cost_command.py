import io
import json
import shlex
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from crowdpac.cli.main import main
from crowdpac.studies.cost import learners as cost_learners
from crowdpac.studies.cost.learners import LEARNERS
from crowdpac.studies.cost.scenario import Scenario, Simulation
from crowdpac.studies.cost.study import CostRow, ranking_changes

SMALL = ["--task", "thresholds", "--eps", "0.2", "--trials", "1"]
HEAD = "import os, sys, time\ndef learn(task, crowd, epsilon, delta, rng):\n    "


@pytest.fixture
def cost(capfd):
    def run(*words):
        code = main(["cost", *map(str, words)])
        return code, *capfd.readouterr()

    return run


@pytest.fixture
def record(cost):
    def run(*words):
        code, out, _ = cost("--json", *words)
        assert code == 0
        return json.loads(out)

    return run


@pytest.fixture
def own(tmp_path):
    def write(source):
        (tmp_path / "mine.py").write_text(source, encoding="utf-8")
        return "--learners", "--impl", tmp_path / "mine.py"

    return write


def test_a_row_is_what_the_meter_counts_in_a_run_of_its_own_whatever_the_jobs(record):
    words = ("--eps", 0.2, "--trials", 2, "--seed", 7, "--label-price", 5, "--d", 2, "--jobs", 2)
    rows = record(*words)["rows"]
    assert {row["learner"] for row in rows} == set(LEARNERS)
    assert [row["price"] for row in rows] == sorted(row["price"] for row in rows)
    for row in rows:
        learn = LEARNERS[row["learner"]].learn
        a, b = (Simulation(Scenario(0.2, d=2), (7, trial)).measure(learn) for trial in (0, 1))
        for name in ("labels", "comparisons", "draws", "rounds"):
            assert row[name] == (getattr(a, name) + getattr(b, name)) / 2
        assert row["error"] == max(a.error, b.error)
        assert row["price"] == 5 * row["labels"] + row["comparisons"]
        assert row["comparison_overhead"] == row["comparisons"] / 56  # 10 (2 ln 5 + ln 10)


def test_the_error_is_the_classifiers():
    simulation = Simulation(Scenario(1e-4, d=1, task="thresholds"), (0,))
    trial = simulation.measure(lambda *_: simulation.world.wrong_on(lambda x: x < 0.25))
    assert trial.error == pytest.approx(0.25, abs=0.003)


def test_a_sweep_names_and_plots_where_the_ranking_changes(cost, tmp_path):
    plot = tmp_path / "sweep.svg"
    code, out, err = cost(*SMALL, "--eps", 0.003, "--learners", "main", "natural", "--plot", plot)
    assert (code, err) == (0, "")  # no progress bar, as this is no terminal
    assert "main is cheaper than natural below about epsilon" in out
    assert "main < natural" in "".join(ElementTree.parse(plot).getroot().itertext())


def test_a_terminal_gets_a_progress_bar(cost, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    cost(*SMALL)
    assert "0/6" in terminal.getvalue()


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ((4, 1, 1), (1, 4, 4), [(10**-1.5, "a")]),
        ((4, 1, 4), (1, 4, 1), [(10**-1.5, "a"), (10**-2.5, "b")]),
        ((4, 2, 1), (1, 2, 4), [(0.01, "a")]),
        ((1, 2, 1), (4, 2, 4), []),
        ((0, 0, 0), (0, 1, 2), []),
    ],
)
def test_a_change_of_ranking_is_a_crossing(a, b, expected):
    rows = [
        CostRow(epsilon, 1, name, 0, 0, 0, 0, 0, price, 0, 0)
        for name, prices in (("a", a), ("b", b))
        for epsilon, price in zip((0.1, 0.01, 0.001), prices, strict=True)
    ]
    found = [(change.epsilon, change.cheaper) for change in ranking_changes(rows)]
    assert found == [(pytest.approx(epsilon), name) for epsilon, name in expected]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--eps 0.1 1e-7 --memory 4", "GB of memory, and the limit is 4 GB"),
        ("--eps 1e-320", "too much memory"),
        ("--d 1000000000", "GB of memory"),
        ("--eps 1e-8 --memory 1e9", "the limit is 2,147,483,648 ids"),
        ("--eps 1e-9 --learners --impl mine.py", "mine.py at epsilon = 1e-09"),
        ("--eps 0.1 nan", "epsilon must lie in"),
        ("--delta 1e-310", "delta must be at least"),
        ("--alpha 0.6", "alpha must lie in"),
        ("--beta 1e-9", "beta must be at least"),
        ("--d 0", "d must be an integer >= 1"),
        ("--task intervals --d 3", "intervals have d = 2"),
        ("--label-price -1", "--label-price must lie in"),
        ("--comparison-price inf", "--comparison-price must lie in"),
        ("--jobs 0", "--jobs must be"),
        ("--trials 0", "--trials must be"),
        ("--seed -1", "--seed must be"),
        ("--timeout nan", "--timeout must be above 0"),
        ("--learners", "nothing to run"),
        ("--plot sweep.gif", "must end in .svg or .png"),
        ("--plot no/such/folder.png", "a folder that exists"),
    ],
)
def test_a_bad_request_is_refused_before_any_run(cost, monkeypatch, words, message):
    monkeypatch.setattr(Simulation, "__init__", lambda *_: pytest.fail("a run was started"))
    code, out, err = cost(*words.split())
    assert (code, out) == (2, "")
    assert message in err


def test_a_container_limits_the_default_memory(monkeypatch, tmp_path):
    (tmp_path / "unlimited").write_text("max\n")
    (tmp_path / "limited").write_text("1000\n")
    paths = [tmp_path / name for name in ("unlimited", "missing", "limited")]
    monkeypatch.setattr(cost_learners, "CONTAINER_LIMITS", paths)
    assert cost_learners.default_memory() == 500


def test_the_users_learner_meets_the_same_world_and_may_be_async_and_print(record, own):
    impl = own(
        "from crowdpac.algorithms import awasthi\n"
        "async def learn(*arguments):\n"
        "    print('not JSON')\n"
        "    return awasthi.learn(*arguments)\n"
    )
    yours, ours = record(*SMALL, *impl, "--learners", "awasthi")["rows"]
    assert yours == {**ours, "learner": "your learn"}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("raise KeyError('\\x1b[2J')", "KeyError: '\\x1b[2J' (in learn, "),
        ("os._exit(7)", "exited with code 7"),
        ("return None", "returned NoneType, not a classifier"),
        ("return lambda xs: xs * 0", "neither -1 nor +1"),
        ("return lambda xs: crowd.label(xs) * 2 - 1", "after the learner had returned"),
        ("while True: crowd.label(task.sample(10), 99)", "labels, and was stopped"),
        ("task.sample(10**12)", "draws, and was stopped"),
    ],
)
def test_a_failing_learner_gets_a_message(cost, own, body, message):
    code, out, err = cost(*SMALL, *own(HEAD + body))
    assert (code, out) == (1, "")
    assert message in err
    assert "Traceback" not in err


def test_a_silent_learner_is_stopped(cost, own):
    code, _, err = cost(*SMALL, *own(HEAD + "time.sleep(999)"), "--timeout", 2)
    assert code == 1
    assert "your learn at epsilon = 0.2 failed: it hung: after 2 s" in err


def test_a_failure_of_our_own_is_not_blamed_on_the_user(cost, monkeypatch):
    broken = replace(LEARNERS["races"], learn=abs)
    monkeypatch.setitem(LEARNERS, "races", broken)
    code, out, err = cost(*SMALL, "--learners", "races")
    assert (code, out) == (2, "")
    assert "races failed: it raised TypeError" in err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def majority(votes): return 1", "neither learn nor learn_natural"),
        ("hypothesis_classes = ['intervals']\n" + HEAD + "pass", "Choose one with --task"),
        ("def learn(task): pass", "wrong signature"),
    ],
)
def test_a_target_that_cannot_run_is_refused(cost, own, source, message):
    code, _, err = cost(*SMALL, *own(source))
    assert code == 2
    assert message in err


def test_a_program_is_measured_too(record):
    program = Path(__file__).parent.parent / "examples" / "javascript" / "main.mjs"
    rows = record(*SMALL, "--learners", "--cmd", shlex.join(["node", str(program)]))["rows"]
    assert rows
    assert all(0 < row["labels"] < row["comparisons"] for row in rows)


def test_comparisons_pay_from_the_price_that_is_named(record):
    found = record("--eps", 0.1, "--learners", "frugal", "races")
    (even,) = found["break_evens"]
    assert (even["learner"], even["baseline"]) == ("frugal", "races")
    one, other = (even["ratio"] * row["labels"] + row["comparisons"] for row in found["rows"])
    assert one == pytest.approx(other)


def test_comparisons_never_pay_a_learner_that_needs_more_labels_too(record):
    found = record("--eps", "0.5", "--learners", "main", "races", "--trials", "1")
    assert found["break_evens"] == [
        {"epsilon": 0.5, "ratio": None, "learner": None, "baseline": "races"}
    ]
