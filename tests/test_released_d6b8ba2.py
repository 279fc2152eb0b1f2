"""What was public at d6b8ba2 keeps working, and what that release stored still opens.

This file passes against an install of that commit, and released/d6b8ba2 holds files that the
release wrote. Neither is to be edited to suit a change: a failure here is a broken promise.
"""

# The old paths are redirected when they are imported, which an editor cannot follow.
# pyright: reportMissingImports=false

import dataclasses
import json
import lzma
import pickle
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.svm import SVC

from crowdpac import reference, spec
from crowdpac.cli.api import LoadError, check, parametrize_with_checks
from crowdpac.harness.adapters import FeatureRows, judge, labeller, votes_needed
from crowdpac.harness.data import DataTask
from crowdpac.harness.recorded import Options, Recording, ReplayCrowd, read

STORED = Path(__file__).parent / "released" / "d6b8ba2"
DATA = Path(__file__).parent.parent / "examples" / "data"
REPORTS = ("paper", "target", "restricted", "program", "object")
SETTINGS = {
    **{"seed": 3, "profile": "thorough", "timeout": 200.0, "cost_factor": 2.0},
    **{"alpha": 0.3, "beta": 0.2, "delta": 0.05, "max_n": 20},
}


def stored(name):
    return lzma.decompress((STORED / f"{name}.json.xz").read_bytes())


def evidence_in(record):
    return [item for claim in record["claims"] for item in claim["evidence"]]


def flags(prefix):
    return " ".join(f"--{prefix}{k.replace('_', '-')} {value}" for k, value in SETTINGS.items())


def require_settings(record):
    assert (record["seed"], record["profile"], record["cost_factor"]) == (3, "thorough", 2)
    assert record["restriction"] == {"alpha": 0.3, "beta": 0.2, "delta": 0.05, "max_n": 20}


def require_all_of(old, new):
    """`new` may have more fields than `old`, at any depth, and is otherwise the same."""
    if isinstance(old, dict):
        for name, value in old.items():
            require_all_of(value, new[name])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            require_all_of(*pair)
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old)


@pytest.fixture
def user(user):
    for name in ("mine.py", "program.py"):
        shutil.copy(STORED / name, user.folder)
    return user


@pytest.mark.parametrize("name", REPORTS)
def test_a_stored_report_opens_and_stays_as_it_was(user, name):
    (user.folder / "old").mkdir()
    (user.folder / "old" / "report.json").write_bytes(stored(name))
    assert user.run("crowdpac report old").returncode == 0
    assert (user.folder / "old" / "report.json").read_bytes() == stored(name)
    evidence = evidence_in(json.loads(stored(name)))
    junit = (user.folder / "old" / "junit.xml").read_text("utf-8")
    assert junit.count("<testcase ") == len(evidence)
    for page in ("report.md", "report.html"):
        text = (user.folder / "old" / page).read_text("utf-8")
        assert [e["check"] for e in evidence if e["applies"] and e["check"] not in text] == []
    scripts = list((user.folder / "old").glob("smt/*.smt2"))
    assert len(scripts) == sum(len(item["obligations"]) for item in evidence)


@pytest.mark.parametrize("name", ["target", "restricted", "program"])
def test_a_stored_command_replays_its_failure(user, name):
    old = next(e for e in evidence_in(json.loads(stored(name))) if e["outcome"] == "failed")
    assert user.run(old["command"]).returncode == 1
    assert user.evidence()[old["check"]]["outcome"] == "failed"


def test_a_stored_python_call_replays_its_failure():
    old = next(e for e in evidence_in(json.loads(stored("object"))) if e["outcome"] == "failed")
    implementation = SimpleNamespace(sort=lambda xs, crowd, delta, rng: xs)
    report = eval(old["command"], {"check": check, "implementation": implementation})
    assert [e.check for e in report.evidence if e.outcome == "failed"] == [old["check"]]


def test_every_stored_check_id_is_still_known():
    """Unknown ids are refused before anything runs, so one cheap claim shows that all are known."""
    old = evidence_in(json.loads(stored("paper")))
    assert all(e["command"] == f"crowdpac check --only {e['check']} --seed 0" for e in old)
    assert check(only=[e["check"] for e in old], claims=["theorem-6"]).verdict == "passed"


def test_a_new_report_has_every_field_of_format_1(user):
    def fields(value, path=""):
        if isinstance(value, list):
            return set().union(*(fields(item, path) for item in value))
        if not isinstance(value, dict) or path.endswith((".figures", ".case", ".marks")):
            return {path}
        return {path}.union(*(fields(item, f"{path}.{name}") for name, item in value.items()))

    old, new = set(), set()
    for name, words in (("paper", "--claim lemma-22"), ("target", "mine.py --only sort")):
        user.run(f"crowdpac check {words}")
        old, new = old | fields(json.loads(stored(name))), new | fields(user.report())
        assert user.report()["format"] == 1
    assert old - new == set()


def test_the_options_of_check(user):
    selection = "--claim proposition-3 --claim lemma-13 --only majority --jobs 2 --out there"
    assert user.run(f"crowdpac check mine.py {selection} {flags('')}").returncode == 0
    require_settings(json.loads((user.folder / "there" / "report.json").read_bytes()))


def test_the_options_of_pytest(user):
    options = f"--crowdpac-out there {flags('crowdpac-')} -k contract_majority.long_lists"
    assert user.run(f"pytest properties --crowdpac-impl mine.py {options}").returncode == 0
    require_settings(json.loads((user.folder / "there" / "report.json").read_bytes()))
    program = "--crowdpac-cmd 'python program.py'"
    assert user.run(f"pytest properties {program} {options}").returncode == 1


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("crowdpac check missing.py", 2),
        ("crowdpac check slow.py --timeout 0.5 --only contract_majority.long_lists", 3),
        (
            "crowdpac init && crowdpac init other.py && test -f crowdpac_adapter.py -a -f other.py",
            0,
        ),
        ("crowdpac init mine.py", 2),
        ("crowdpac claims && crowdpac claims lemma-20 && crowdpac claims E3", 0),
        ("crowdpac claims lemma-99", 2),
        ("crowdpac report", 2),
        ("crowdpac votes --accuracy 0.8 --n 20 --delta 0.01", 0),
        ("crowdpac votes --accuracy 0.4 --n 20", 2),
        ("crowdpac cost --eps 0.3 --learners --impl slow.py --timeout 1", 1),
        ("crowdpac cost --eps 2", 2),
        ("crowdpac crowd missing.csv", 2),
        ("python -m crowdpac.cli claims", 0),
    ],
)
def test_exit_codes(user, command, code):
    user.write(
        "slow.py",
        """
        import time
        def majority(votes): return time.sleep(0.1) or (1 if votes.sum() > 0 else -1)
        def learn(task, crowd, epsilon, delta, rng): time.sleep(99)
        """,
    )
    done = user.run(command)
    assert done.returncode == code, done.stdout + done.stderr


def test_the_options_and_fields_of_cost(user):
    done = user.run(
        "crowdpac cost --epsilon 0.2 --eps 0.003 --delta 0.2 --alpha 0.4 --beta 0.35 --d 1 "
        "--task thresholds --crowd adaptive --label-price 2 --comparison-price 3 "
        "--learners main natural frugal majority awasthi --impl crowdpac.reference.frugal "
        "--timeout 100 --cost-factor 2 --trials 1 --seed 4 --jobs 2 --memory 2 --plot p.png --json"
    )
    record = json.loads(done.stdout)
    setting = {
        **{"format": 1, "delta": 0.2, "d": 1, "alpha": 0.4, "beta": 0.35, "task": "thresholds"},
        **{"crowd": "adaptive", "label_price": 2, "comparison_price": 3, "trials": 1, "seed": 4},
    }
    require_all_of(setting | {"impl": "crowdpac.reference.frugal"}, record)
    learners = {"main", "natural", "frugal", "majority", "awasthi", "your learn"}
    assert {row["learner"] for row in record["rows"]} == learners
    assert set(record["rows"][0]) >= {
        *("epsilon", "m", "learner", "labels", "comparisons", "draws", "rounds", "error", "price"),
        *("label_overhead", "comparison_overhead"),
    }
    assert set(record["ranking_changes"][0]) >= {"epsilon", "between", "cheaper", "dearer"}
    assert (user.folder / "p.png").read_bytes().startswith(b"\x89PNG")


def test_the_options_and_fields_of_crowd(user):
    votes, scores = (shlex.quote(str(DATA / f"made_up_{x}.csv")) for x in ("comparisons", "scores"))
    done = user.run(
        f"crowdpac crowd {votes} --truth {scores} --json --level 0.05 --list 10 "
        "--column worker=worker --choices names --truth-order higher-wins --tie tie "
        "--empty skipped --keep-repeats --encoding utf-8"
    )
    require_all_of(json.loads((STORED / "crowd.json").read_bytes()), json.loads(done.stdout))
    user.write("pets.csv", "item,label\na,cat\nb,dog\n")
    assert user.run("crowdpac crowd pets.csv --positive cat").returncode == 0


def test_the_python_call(user, monkeypatch):
    monkeypatch.chdir(user.folder)
    report = check(
        target="mine.py", claims="proposition-3", only=["majority"], out="there", jobs=2, **SETTINGS
    )
    require_settings(vars(report))
    assert (user.folder / "there" / "report.html").exists()
    assert isinstance(report, spec.Report)
    assert isinstance(report.claims[0], spec.ClaimResult)
    assert isinstance(report.evidence[0], spec.Evidence)
    assert pickle.loads(pickle.dumps(report)) == report
    failed = check(cmd="python3 program.py")
    assert any(isinstance(item.finding, spec.Finding) for item in failed.evidence)
    with pytest.raises(LoadError):
        check(Path("missing.py"))
    assert issubclass(LoadError, ValueError)


def test_the_decorator():
    mark = parametrize_with_checks(target=str(STORED / "mine.py"), seed=1)
    name, cases = mark.args
    tests = {case.id: case.values[0] for case in cases}
    assert name == "check"
    tests["contract_majority.long_lists"]()
    with pytest.raises(pytest.fail.Exception, match="wrong order"):
        tests["contract_sort.lying_crowds"]()


def test_the_records_and_protocols():
    old = json.loads(stored("target"))
    evidence = next(item for item in evidence_in(old) if item["finding"])
    for record, fields in (
        (spec.Report, old),
        (spec.ClaimResult, old["claims"][0]),
        (spec.Evidence, evidence),
        (spec.Finding, evidence["finding"]),
    ):
        require_all_of(fields, dataclasses.asdict(record(**fields)))
    assert {"label", "compare"} <= set(dir(spec.Crowd))
    assert {"sample", "features", "sample_size", "fit"} <= set(dir(spec.Task))
    assert all((spec.Classifier, spec.Ids, spec.Signs, spec.Counts))


@pytest.fixture
def line():
    """A task, its crowd, and the truth, for 200 points that are positive above 0."""
    rng = np.random.default_rng(0)
    X = np.linspace(-1, 1, 200)[:, None]
    task = DataTask(X=X, classifier=SVC(kernel="linear", C=1e6), rng=rng, vc_dimension=2)
    crowd = task.simulated_crowd(scores=X[:, 0], alpha=0.4, beta=0.4)
    return task, {"crowd": crowd, "rng": rng}, lambda xs: np.where(task.rows(xs=xs) >= 100, 1, -1)


def test_the_functions_on_sets(line):
    task, given, truth = line
    xs = task.sample(n=50)
    ascending = reference.sort(xs=xs, delta=1e-6, **given)
    assert task.rows(ascending).tolist() == sorted(task.rows(xs))
    assert reference.find_threshold(xs=ascending, delta=1e-6, **given) == np.sum(truth(xs) == -1)
    ids, signs = reference.compare_and_label(xs=xs, delta=1e-6, **given)
    assert (ids.tolist(), signs.tolist()) == (ascending.tolist(), truth(ids).tolist())
    assert reference.majority(votes=[1, -1, 1]) == 1
    h = reference.anti_anti_concentrate(h=truth, eta=0.4, rng=given["rng"])
    found = reference.filter_mistakes(xs=xs, h=h, epsilon=0.5, delta=1e-6, **given)
    assert found.tolist() == xs[h(xs) != truth(xs)].tolist() != []
    assert (ascending.dtype, signs.dtype, found.dtype) == (np.int64, np.int8, np.int64)


def test_the_learners(line):
    from crowdpac.reference import awasthi, majority_vote
    from crowdpac.reference.frugal import learn as frugal

    task, given, truth = line
    h = reference.learn(task=task, epsilon=0.2, delta=0.1, **given)
    for name in ("labels", "comparisons", "draws"):
        assert sum(getattr(phase, name) for phase in h.spent) == getattr(task.meter.spent, name) > 0
    xs = task.sample(500)
    assert (h(xs) == np.sign(h.h1(xs) + h.h2(xs) + h.h3(xs))).all()
    assert (len(h.spent), h.ran_short) == (3, False)
    for learn in (reference.learn_natural, frugal, majority_vote.learn, awasthi.learn):
        assert np.mean(learn(task=task, epsilon=0.2, delta=0.1, **given)(xs) != truth(xs)) <= 0.2


def test_the_adapters(line):
    task, given, truth = line
    rows, crowd = FeatureRows(task=task), given["crowd"]
    X = rows.sample(n=20)
    xs = rows.ids(rows=X)
    low, high = xs[X.argmin()], xs[X.argmax()]
    assert votes_needed(margin=0.3, queries=190, delta=0.05) == 27
    assert judge(crowd=crowd, votes=99)(high, low) is True
    assert labeller(crowd=crowd, votes=99)(low) == -1
    assert (rows.classifier(predict=lambda X: X[:, 0])(xs) == truth(xs)).all()


def test_recorded_answers():
    options = Options(
        columns={"worker": "worker"},
        positive=None,
        choices="names",
        truth_order="higher-wins",
        tie=["tie"],
        empty=["skipped"],
        keep_repeats=True,
        encoding="utf-8",
    )
    recording = read(
        path=DATA / "made_up_comparisons.csv", truth=DATA / "made_up_scores.csv", options=options
    )
    assert isinstance(recording, Recording)
    assert set(vars(recording)) >= {
        *("kind", "items", "queries", "ayes", "noes", "truth", "scores", "signed", "x_first"),
        *("x_first_ayes", "left_out", "columns", "notes"),
    }
    assert recording.names(0) == ("anvil", "barrel")
    crowd = ReplayCrowd(recording, margin=0.1, rng=0)
    assert (crowd.alpha, crowd.beta, sorted(crowd.items)) == (0.1, 0.1, list(recording.items))
    assert 0 <= crowd.compare(xs=0, ys=1, votes=5) <= 5


def test_pickles_name_their_classes_by_modules_that_still_exist():
    for module, name, record in (
        ("crowdpac.spec.records", "Report", spec.Report),
        ("crowdpac.harness.recorded.records", "Options", Options),
        ("crowdpac.harness.recorded.records", "Recording", Recording),
        ("crowdpac.harness.recorded.replay", "ReplayCrowd", ReplayCrowd),
    ):
        assert pickle.loads(f"c{module}\n{name}\n.".encode()) is record


def test_the_stored_command_of_a_retired_check_runs_its_successor():
    report = check(only="lemma_22.repaired_proof")
    assert [e.check for e in report.evidence if e.outcome == "passed"] == ["lemma_22.proof"]
