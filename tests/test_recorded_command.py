"""`crowdpac crowd`: its statistics against other computations, and its figures on real crowds."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom, binomtest, fisher_exact

from crowdpac.cli.main import main
from crowdpac.crowds.recorded import cycles as recorded_cycles

ROOT = Path(__file__).parents[1]
REAL = ROOT.parent / "shared" / "data"


@pytest.fixture
def report(capsys):
    def run(*words):
        assert main(["crowd", *map(str, words)]) == 0
        text = " ".join(capsys.readouterr().out.split())
        assert main(["crowd", *map(str, words), "--json"]) == 0
        found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
        assert f"Verdict: {found['verdict']}" in text
        return found

    return run


@pytest.fixture
def tallied(tmp_path, report):
    """The report on a header and rows, each row given with the number of its copies."""

    def run(header, rows, *options):
        path = tmp_path / "answers.csv"
        path.write_text(header + "\n" + "".join(f"{row}\n" * n for row, n in rows), "utf-8")
        return report(path, *options)

    return run


@pytest.fixture
def labelled(tallied):
    """The report on items with the given numbers of (right, wrong) votes."""
    return lambda *votes: tallied(
        "item,label,truth",
        [(f"{i},{1 - k},1", n) for i, pair in enumerate(votes) for k, n in enumerate(pair)],
    )


def test_refutation_is_corrected_for_the_number_of_queries(labelled):
    alone, among_two = labelled((0, 5)), labelled((0, 5), (5, 0))
    assert (alone["verdict"], alone["worst_queries"][0]["p_value"]) == (
        "refuted",
        pytest.approx(1 / 32),
    )
    assert (among_two["verdict"], among_two["under_half_right"]) == ("too few answers", 1)


def test_the_margin_is_the_least_lower_bound(labelled):
    found = labelled((45, 5), (90, 30), (12, 0))
    intervals = [
        binomtest(k, n).proportion_ci(1 - 2 * 0.05 / 3) for k, n in ((45, 50), (90, 120), (12, 12))
    ]
    assert found["verdict"] == "supported"
    assert found["margin"] == pytest.approx(min(each.low for each in intervals) - 0.5)
    assert found["margin_at_most"] == pytest.approx(min(each.high for each in intervals) - 0.5)
    assert found["pooled_margin"] == pytest.approx(147 / 182 - 0.5)


def test_one_weak_query_withholds_support(labelled):
    found = labelled((500, 0), (500, 0), (3, 0), (2, 2))
    assert (found["verdict"], found["margin"]) == ("too few answers", None)
    assert (found["under_half_right"], found["exactly_half_right"]) == (0, 1)


def test_exact_risk_of_either_false_verdict(labelled):
    n = 14
    found = [labelled((k, n - k)) for k in range(n + 1)]
    refuted = [k for k in range(n + 1) if found[k]["verdict"] == "refuted"]
    assert 0 < binom.pmf(refuted, n, 0.5).sum() <= 0.05
    for margin in np.linspace(0, 0.29, 30):
        overstated = [k for k in range(n + 1) if (found[k]["margin"] or 0) > margin]
        assert 0 < binom.pmf(overstated, n, 0.5 + margin).sum() <= 0.05


def test_no_support_where_truth_or_votes_are_lacking(tallied, tmp_path):
    assert tallied("item,label,truth", [("a,1,1", 50), ("b,1,", 50)])["verdict"] == "needs truth"
    found = tallied("item,label,truth", [("a,1,1", 50), ("b,tie,1", 50)])
    assert (found["verdict"], found["queries_without_votes"]) == ("too few answers", 1)
    (tmp_path / "truth.csv").write_text("item,score\na,2\nb,1\nc,1\n")
    found = tallied("winner,loser", [("a,b", 50), ("b,c", 50)], "--truth", tmp_path / "truth.csv")
    assert (found["verdict"], found["queries_with_equal_scores"]) == ("needs truth", 1)


@pytest.mark.parametrize(("votes", "verdict"), [(6, "needs truth"), (7, "refuted")])
def test_without_truth_only_a_clear_cycle_refutes(tallied, votes, verdict):
    found = tallied("winner,loser", [("a,b", 30), ("b,c", 30), ("c,d", 30), ("d,a", votes)])
    assert found["verdict"] == verdict
    assert (found["cycles"]["example"], found["cycles"]["triangles"]) == (list("abcd"), 0)
    for unknowable in ("under_half_right", "beyond_chance", "pooled_margin", "position"):
        assert found[unknowable] is None


@pytest.mark.parametrize("most_dense", [0, 100])
def test_triangles_match_enumeration(tallied, monkeypatch, most_dense):
    monkeypatch.setattr(recorded_cycles, "MOST_DENSE_ITEMS", most_dense)
    rng = np.random.default_rng(0)
    wins = {tuple(rng.permutation(pair)) for pair in itertools.combinations(range(12), 2)}
    cycles = sum(
        {(a, b), (b, c), (c, a)} <= wins for a, b, c in itertools.permutations(range(12), 3)
    )
    found = tallied("winner,loser", [(f"{a},{b}", 1) for a, b in wins])
    assert found["cycles"]["triangles"] == cycles // 3 > 0


def test_better_items_put_first_are_no_position_bias(tallied):
    rows = [("p,q,left", 90), ("p,q,right", 10)]
    assert tallied("left,right,choice", rows)["position"]["p_value"] is None
    position = tallied("left,right,choice", [*rows, ("q,p,right", 9), ("q,p,left", 1)])["position"]
    assert (position["favours"], position["p_value"]) == (None, 1)
    assert position["first_share"] == pytest.approx(91 / 110)


def test_position_bias_on_one_pair_is_fishers_test(tallied):
    rows = [("p,q,p", 18), ("p,q,q", 3), ("q,p,p", 6), ("q,p,q", 11)]
    position = tallied("left,right,choice", rows)["position"]
    expected = 2 * fisher_exact([[18, 3], [6, 11]], "greater").pvalue
    assert (position["favours"], position["p_value"]) == ("first", pytest.approx(expected))


def test_position_bias_on_swapped_couples_is_a_sign_test(tallied):
    sides = ["left"] * 3 + ["right"] * 16
    rows = [(f"{pair},{s}", 1) for i, s in enumerate(sides) for pair in (f"p,q{i}", f"q{i},p")]
    position = tallied("left,right,choice", rows)["position"]
    expected = 2 * sum(math.comb(19, k) for k in range(4)) / 2**19
    assert (position["favours"], position["p_value"]) == ("second", pytest.approx(expected))


@pytest.mark.parametrize("ending", ["0", "0\nb,\x1b[2J,1,1\nb,1,1,1", "\x1b[2J"])
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_no_control_character_reaches_the_terminal(tmp_path, capsys, ending, options):
    path = tmp_path / "answers.csv"
    path.write_text(f'item,label,x\x07,truth\n"a\x1b[31m\t\x9b\u202e\r",1,0,{ending}\n', "utf-8")
    main(["crowd", str(path), "--ignore", "x", *options])
    text = "".join(capsys.readouterr())
    assert "\\x1b" in text or "\\u001b" in text
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--level", "nan"], "--level"),
        (["--list", "-1"], "--list"),
        (["--column", "item"], "ROLE=HEADER"),
        (["--column", "colour=item"], "none of the roles"),
        (["--column", "worker=who"], "no column for worker ('who')"),
        (["--encoding", "runes"], "unknown encoding: runes"),
        (["--truth", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_options_exit_2(capsys, options, message):
    assert main(["crowd", str(ROOT / "examples/data/made_up_labels.csv"), *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(not REAL.is_dir(), reason="the real sets are not at ../shared/data")
@pytest.mark.parametrize(
    ("name", "expected", "accuracy"),
    [
        ("bluebirds", (108, 26, 4, "refuted"), 0.636),
        ("sp_amt", (500, 26, 5, "refuted"), 0.893),
        ("country_population", (105, 14, 0, "too few answers"), 0.739),
    ],
)
def test_real_crowds(report, name, expected, accuracy):
    answers, *truth = sorted((REAL / name).glob("*.csv"))
    found = report(answers, *(f"--truth={path}" for path in truth))
    keys = ("queries", "under_half_right", "beyond_chance", "verdict")
    assert tuple(found[key] for key in keys) == expected
    assert found["pooled_margin"] + 0.5 == pytest.approx(accuracy, abs=5e-4)
