"""`crowdpac bench` as its user meets it, and what `crowdpac check` makes of approximate code."""

import json
import shlex
import sys
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.judges.simulated import flat
from crowdpac.harness.adapters import votes_needed
from crowdpac.harness.isolation.progress import Progress
from crowdpac.harness.targets.implementation import Implementation, LoadError, implementation_of
from crowdpac.spec.contracts import MEASURED
from crowdpac.studies.bench.trial import BenchSetting, play
from crowdpac.studies.runner import Experiment, attempt
from planted.judging import evidence_on

DATA = Path(__file__).parents[1] / "examples" / "data"
SMALL = ("--n", "12", "--trials", "3")
WINS = """
    import numpy as np

    def rank(xs, crowd, budget, rng):
        wins = crowd.compare(xs[:, None], xs, budget // len(xs) ** 2).sum(axis=1)
        return xs[np.argsort(wins, kind="stable")]
"""
# It asks the queries of WINS, in the same order.
PROGRAM = """
    import json, sys

    def send(**message):
        print(json.dumps(message), flush=True)

    send(type="hello", protocol=1, functions=["rank"])
    for call in map(json.loads, sys.stdin):
        xs, n = call["xs"], len(call["xs"])
        firsts = [x for x in xs for _ in xs]
        send(type="compare", id=1, xs=firsts, ys=xs * n, votes=call["budget"] // n**2)
        ayes = json.loads(sys.stdin.readline())["value"]
        wins = {x: sum(ayes[i * n : i * n + n]) for i, x in enumerate(xs)}
        send(type="result", value=sorted(xs, key=wins.get))
"""


@pytest.fixture
def bench(user, capsys, monkeypatch):
    monkeypatch.chdir(user.folder)
    user.write("wins.py", WINS)
    return lambda *words: (main(["bench", *map(str, words)]), *capsys.readouterr())


def figures(out, target):
    return [row | {"target": ""} for row in json.loads(out)["rows"] if row["target"] == target]


def test_a_file_and_a_program_meet_the_same_worlds_whatever_runs_beside_them(bench, user):
    user.write("program.py", PROGRAM)
    cmd = shlex.join([sys.executable, "-IS", "program.py"])
    options = (*SMALL, "--judge", "persistent", "--judge", "flat", "--budget", 14400, 144, "--json")
    code, both, err = bench("wins.py", "--cmd", cmd, *options)
    assert (code, err) == (0, "")
    assert figures(both, cmd) == figures(both, "wins.py")
    alone = bench("--cmd", cmd, *SMALL, "--budget", 144, "--json")[1]
    assert figures(alone, cmd)[0] in figures(both, cmd)

    record = json.loads(both)
    assert [judge["breaks_assumption"] for judge in record["judges"]] == [True, False]
    ours = {row["target"] for row in record["rows"] if not row["yours"]}
    assert ours == {"shuffle", "reference", "frugal", "information limit"}
    _, persistent, few, many = figures(both, cmd)
    assert max(persistent["kendall_tau"], few["kendall_tau"]) < many["kendall_tau"]
    assert (many["judge"], many["n"], many["budget"]) == ("flat", 12, 14400)
    assert (many["votes"], many["rounds"]) == (14400, 1)
    assert set(many["intervals"]) == {"kendall_tau", "top_k", "exact_share", "votes", "rounds"}


def test_accidents_mark_their_rows_and_the_text_of_users_stays_text(bench, user):
    name = "_a$b$<i>\x1b.py"
    source = """
        import os, time

        def rank(xs, crowd, budget, rng):
            print("\\x1b[2J", flush=True)
            if budget == 1:
                os._exit(7)
            if budget == 2:
                time.sleep(1000)
            if budget == 3:
                raise KeyError
            return xs

        def find_threshold(xs, crowd, delta, rng):
            raise ValueError("\\x1b[31mred")
    """
    user.write(name, source)
    options = ("--budget", 1, 2, 3, 4, "--timeout", 1, "--min-tau", -1, "--plot", "plot.svg")
    code, out, err = bench(name, *SMALL, *options)
    assert (code, err) == (1, "")
    for words in ("exited with code 7", "it hung", "it raised KeyError", r"\x1b[31mred"):
        assert words in out
    assert out.count("the row is marked") == 4
    assert "(frugal)" in out
    assert "\x1b" not in out
    assert "verdict" not in out
    texts = set(ElementTree.parse("plot.svg").getroot().itertext())
    assert {r" _a$b$<i>\x1b.py", "(shuffle)", "information limit", "Kendall's tau"} <= texts


@pytest.mark.parametrize(("min_tau", "code"), [(0.6, 0), (0.999, 1)])
def test_the_gate_is_for_the_users_rows_alone(bench, min_tau, code):
    judge = ("--judge", DATA / "made_up_comparisons.csv", "--truth", DATA / "made_up_scores.csv")
    found, out, _ = bench("wins.py", *judge, "--trials", 3, "--budget", 144, "--min-tau", min_tau)
    assert found == code
    assert ("Short of --min-tau" in out) == bool(code)
    assert "It breaks the paper's assumption" in out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "nothing to measure"),
        ("wins.py --cmd=", "is empty"),
        ("wins.py --accuracy nan", "--accuracy must be"),
        ("wins.py --accuracy 0.5", "--accuracy must be"),
        ("wins.py --n 1", "--n must be"),
        ("wins.py --n 1000000000", "--n must be"),
        ("wins.py --n 100000 --trials 1000", "too large"),
        ("wins.py --trials 0", "--trials must be"),
        ("wins.py --budget 5 -1", "--budget must be"),
        ("wins.py --top-k 101", "--top-k must be"),
        ("wins.py --min-tau 2", "--min-tau must be"),
        ("wins.py --seed -1", "--seed must be"),
        ("wins.py --timeout 0", "--timeout must be"),
        ("wins.py --plot a.pdf", "--plot must end"),
        ("wins.py --judge flta", "none of flat"),
        ("wins.py --judge wins.py", "wins.py"),
        ("wins.py --truth wins.py", "--truth is for"),
        ("missing.py", "cannot load missing.py"),
    ],
)
def test_bad_requests_are_refused_with_their_cause(bench, words, cause):
    code, out, err = bench(*words.split())
    assert (code, out) == (2, "")
    assert cause in err


def swallowing(xs, crowd, budget, rng):
    try:
        crowd.compare(xs[0], xs[1], budget + 1)
    except BaseException:
        return xs


def with_labels(xs, crowd, budget, rng):
    crowd.compare(xs[0], xs[1], budget)
    crowd.label(xs[0])
    return xs


@pytest.mark.parametrize(
    ("name", "function", "problem"),
    [
        ("rank", swallowing, "asked for 11 votes, and its budget was 10"),
        ("rank", with_labels, "overspent"),
        ("rank", lambda xs, *_: xs[1:], "lost ids"),
        ("rank", lambda xs, *_: [xs[0]] * len(xs), "more than once"),
        ("rank", lambda xs, *_: np.argsort(xs), "look like positions"),
        ("rank", lambda *_: sys.exit(3), "SystemExit"),
        ("compare_and_label", lambda xs, *_: xs, "did not return a pair"),
        ("find_threshold", lambda *_: 6, "no count"),
        ("find_threshold", lambda *_: float("nan"), "no count"),
    ],
)
def test_a_bad_result_gives_no_figures(name, function, problem):
    setting = BenchSetting(name, flat(5, 0.8), 10 if name == "rank" else None, 0.05)
    experiment = Experiment("mine", name, partial(play, setting))
    assert problem in attempt(experiment, (0, 0), Implementation({name: function}), Progress())


def test_check_ignores_rank():
    class Code:
        def rank(self):
            """It has the wrong signature, which matters to bench alone."""

    with pytest.raises(LoadError, match="`crowdpac bench` measures it"):
        implementation_of(Code())
    with pytest.raises(LoadError, match="wrong signature"):
        implementation_of(Code(), MEASURED)
    Code.sort = staticmethod(by_wins)
    found = implementation_of(Code())
    assert (list(found.functions), found.notes) == (["sort"], ())


def by_wins(xs, crowd, delta, rng):
    return xs[np.argsort(crowd.compare(xs[:, None], xs).sum(axis=1))]


def by_one_pivot(xs, crowd, delta, rng):
    """Every majority is right, but most pairs are never compared."""
    votes = votes_needed(crowd.beta, len(xs), delta)
    above = 2 * crowd.compare(xs[1:], xs[:1], votes) > votes
    return [*xs[1:][~above], *xs[:1], *xs[1:][above]]


@pytest.mark.parametrize(("sort", "lacks_pairs"), [(by_one_pivot, True), (by_wins, False)])
def test_check_points_to_bench_for_a_lack_of_pairs_and_not_of_votes(sort, lacks_pairs):
    (evidence,) = evidence_on(Implementation({"sort": sort}), "failure_rate")
    assert evidence.outcome == "failed"
    assert ("crowdpac bench" in evidence.finding.hint) == lacks_pairs


def test_a_row_for_comparison_that_takes_too_long_is_marked_and_trips_no_gate(bench, user):
    user.write("same.py", "def rank(xs, crowd, budget, rng): return xs")
    setting = ("--n", 20_000, "--trials", 1, "--judge", "bradley-terry", "--timeout", 1)
    code, out, _ = bench("same.py", *setting, "--min-tau", -1, "--json", "--plot", "rows.svg")
    assert code == 0
    assert "raise --timeout" in figures(out, "frugal")[0]["problem"]
    assert (user.folder / "rows.svg").exists()
