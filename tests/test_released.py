"""What users stored with a release still opens, whole.

Each folder in released/ was written by the commit that it is named for. None is to be edited to
suit a change: a failure here is a broken promise. The tests fix what was stored, and leave later
code free to ask for other numbers of answers.
"""

import csv
import json
import lzma
import pickle
import shutil
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from crowdpac import check, learn_from_crowd
from crowdpac.cli.main import main
from crowdpac.learning import AwaitingAnswers, CrowdClassifier, FileCrowd, FunctionCrowd
from crowdpac.reports import stored

RELEASED = Path(__file__).parent / "released"
JOB = RELEASED / "4ae1544"
POOL = json.loads((JOB / "pool.json").read_bytes())
X, SCORES = np.array(POOL["X"]), np.array(POOL["scores"])
MARGIN = 0.35
REPORTS = [
    *(f"d6b8ba2/{name}" for name in ("paper", "target", "restricted", "program", "object")),
    *(f"4ae1544/{name}" for name in ("paper", "passing", "target", "restricted")),
]


def content_of(report):
    return lzma.decompress((RELEASED / f"{report}.json.xz").read_bytes())


def evidence_in(report):
    claims = json.loads(content_of(report))["claims"]
    return [item for claim in claims for item in claim["evidence"]]


def first_failure(report):
    return next(item for item in evidence_in(report) if item["outcome"] == "failed")


def require_all_of(old, new):
    """`new` may have more fields than `old`, at any depth, and is otherwise the same."""
    if isinstance(old, dict):
        for name, value in old.items():
            require_all_of(value, new[name] if isinstance(new, dict) else getattr(new, name))
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            require_all_of(*pair)
    else:
        assert new == old


@pytest.mark.parametrize("report", REPORTS)
def test_every_field_of_a_report_is_read_and_written_again(report):
    old = json.loads(content_of(report))
    opened = stored.decode(content_of(report))
    require_all_of(old, opened)
    require_all_of(old, json.loads(stored.encode(opened)))


@pytest.mark.parametrize("report", REPORTS)
def test_a_report_is_drawn_again_and_stays_as_it_was(tmp_path, report):
    (tmp_path / "report.json").write_bytes(content_of(report))
    assert main(["report", str(tmp_path)]) == 0
    assert (tmp_path / "report.json").read_bytes() == content_of(report)
    evidence = evidence_in(report)
    assert (tmp_path / "junit.xml").read_text("utf-8").count("<testcase ") == len(evidence)
    text = (tmp_path / "report.html").read_text("utf-8")
    assert [e["check"] for e in evidence if e["applies"] and e["check"] not in text] == []
    summary = (tmp_path / "report.md").read_text("utf-8")
    failures = (e["check"] for e in evidence if e["outcome"] in ("failed", "undecided"))
    assert [name for name in failures if name not in summary] == []
    scripts = list(tmp_path.glob("smt/*.smt2"))
    assert len(scripts) == sum(len(item["obligations"]) for item in evidence)


@pytest.mark.parametrize("report", ["4ae1544/target", "4ae1544/restricted", "d6b8ba2/program"])
def test_a_stored_command_replays_its_failure(user, report):
    for script in ("4ae1544/mine.py", "d6b8ba2/program.py"):
        shutil.copy(RELEASED / script, user.folder)
    old = first_failure(report)
    assert user.run(old["command"]).returncode == 1
    assert user.evidence()[old["check"]]["outcome"] == "failed"


def test_a_stored_python_call_replays_its_failure():
    old = first_failure("d6b8ba2/object")
    implementation = SimpleNamespace(sort=lambda xs, crowd, delta, rng: xs)
    report = eval(old["command"], {"check": check, "implementation": implementation})
    assert [e.check for e in report.evidence if e.outcome == "failed"] == [old["check"]]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("name", ["guaranteed", "unguaranteed"])
def test_a_pickled_model_predicts_the_same_and_has_the_same_account(name):
    old = json.loads((JOB / f"{name}.json").read_bytes())
    model = pickle.loads((JOB / f"{name}.pickle").read_bytes())
    assert isinstance(model, CrowdClassifier)
    assert model.predict(X).tolist() == old["predict"]
    assert model.decision_function(X) == pytest.approx(old["decision_function"])
    assert model.guaranteed == old["guaranteed"]
    require_all_of(old["account"], model.account_)
    require_all_of(old["account"]["spent"], model.spent)
    assert f"{model.spent.labels:,} labels" in str(model.account_)


def learn(crowd, **options):
    return learn_from_crowd(X, LogisticRegression(C=100), crowd, 0.1, 0.1, **options)


def truth(row, other=None):
    return bool(SCORES[row] > (0 if other is None else SCORES[other]))


def answers_in(journal):
    """All the answers to each question, and the right ones, read as docs/crowd.md describes."""
    every, right = Counter(), Counter()
    for entry in map(json.loads, journal.read_bytes().splitlines()):
        if entry.get("type") == "answers":
            question = tuple(sorted(entry["question"]))
            every[question] += sum(entry.get(side, 0) for side in ("ayes", "noes", "ties"))
            right[question] += entry.get("ayes" if truth(*question) else "noes", 0)
    return every, right


def require_nothing_asked_again(journal, asked, asked_afresh):
    """The questions whose stored answers are all right take fewer votes than in a fresh run."""
    every, right = answers_in(journal)
    unanimous = [question for question in every if every[question] == right[question]]
    assert sum(asked[q] for q in unanimous) < sum(asked_afresh[q] for q in unanimous)


def require_finished(model, answers):
    """The run has ended well, and has counted each of these answers once."""
    labels = sum(count for question, count in answers.items() if len(question) == 1)
    assert (model.spent.labels, model.spent.comparisons) == (labels, answers.total() - labels)
    assert model.guaranteed
    assert np.mean(model.predict(X) != np.sign(SCORES)) <= 0.1


def finish_by_function(compares, **options):
    """The model, and the votes that it took from a judge who errs on every seventh."""
    asked = Counter()

    def judge(*question):
        asked[tuple(sorted(question))] += 1
        return truth(*question) != (asked.total() % 7 == 0)

    comparing = (judge, MARGIN) if compares else ()
    return learn(FunctionCrowd(judge, MARGIN, *comparing), **options), asked


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("finished.jsonl", {"compares": False}),
        ("interrupted.jsonl", {"compares": True, "label_price": 50}),
    ],
)
def test_a_journal_is_resumed(tmp_path, name, options):
    journal = Path(shutil.copy(JOB / name, tmp_path))
    model, asked = finish_by_function(journal=journal, **options)
    require_finished(model, answers_in(JOB / name)[0] + asked)
    require_nothing_asked_again(JOB / name, asked, finish_by_function(**options)[1])
    assert journal.read_bytes().startswith((JOB / name).read_bytes())


def learn_through(folder):
    shown = [f"Message {row}" for row in range(len(X))]
    return learn(FileCrowd(folder, MARGIN, show=shown, labels=("ham", "spam")))


def wanted_in(folder):
    with (folder / "questions.csv").open(encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        return Counter({(int(row["item"]),): int(row["votes_wanted"]) for row in rows})


def answer(folder, name):
    """New workers, who are always right, answer the questions that are out."""
    wanted = wanted_in(folder)
    with (folder / "answers" / f"{name}.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["worker", "item", "label"])
        for (row,), votes in wanted.items():
            said = "spam" if truth(row) else "ham"
            table.writerows([f"{name}-{worker}", row, said] for worker in range(votes))
    return wanted


def finish_by_files(folder):
    asked = Counter()
    for number in range(100):
        try:
            return learn_through(folder), asked
        except AwaitingAnswers:
            asked += answer(folder, f"later-{number}")
    pytest.fail("The job does not end.")


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(JOB / "folder", tmp_path / "folder"))


def test_a_folder_takes_in_no_file_twice_and_still_waits_for_its_open_round(folder):
    with pytest.raises(AwaitingAnswers):
        learn_through(folder)
    assert answers_in(folder / "journal.jsonl") == answers_in(JOB / "folder" / "journal.jsonl")
    assert wanted_in(folder) == wanted_in(JOB / "folder")
    assert [path.name for path in folder.glob("[!.]*.csv")] == ["questions.csv"]


def test_a_folder_is_finished_once_its_open_round_comes_back(folder, tmp_path):
    journal = JOB / "folder" / "journal.jsonl"
    open_round = answer(folder, "rest-of-round-3")
    model, asked = finish_by_files(folder)
    require_finished(model, answers_in(journal)[0] + open_round + asked)
    require_nothing_asked_again(journal, asked, finish_by_files(tmp_path / "afresh")[1])
    assert (folder / "journal.jsonl").read_bytes().startswith(journal.read_bytes())
