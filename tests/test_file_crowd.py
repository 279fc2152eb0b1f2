"""A crowd that answers through files."""

import csv
import gzip
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crowdpac.crowds.live.inbox import collect
from crowdpac.crowds.live.journal import Journal
from crowdpac.crowds.live.ledger import Ledger, Prices
from crowdpac.crowds.recorded import Options
from crowdpac.learning import AwaitingAnswers, FileCrowd, JournalError, OutOfBudget
from pools import Workers, learn, outcome, plane

X, SCORES = plane(40)


def stop(crowd, rows=X, **options):
    with pytest.raises(AwaitingAnswers) as stopped:
        learn(rows, crowd, **options)
    return stopped.value


def questions(crowd):
    with crowd.questions.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def wanted(crowd):
    return {int(row["item"]): int(row["votes_wanted"]) for row in questions(crowd)}


def journaled(folder):
    entries = map(json.loads, (folder / "journal.jsonl").read_text().splitlines())
    return sum(entry.get("ayes", 0) + entry.get("noes", 0) for entry in entries)


def answered(crowd, workers):
    """One row for each wanted vote: the question, the vote and a fresh worker."""
    for row in questions(crowd):
        question = tuple(int(row[key]) for key in ("item", "left", "right") if key in row)
        for _ in range(int(row["votes_wanted"])):
            yield question, workers.vote(*question), f"w{workers.asked[question]}"


def plain(question, aye, worker):
    if len(question) == 1:
        return {"item": question[0], "label": "yes" if aye else "no", "worker": worker}
    winner, loser = question if aye else question[::-1]
    return {"winner": winner, "loser": loser, "worker": worker}


def turned(question, aye, worker):
    if len(question) == 1:
        return {"task": float(question[0]), "answer": 1 if aye else -1}
    return {"left": question[1], "right": question[0], "choice": "right" if aye else "left"}


def platform(given, said, worker_column):
    def row(question, aye, worker):
        keys = ["item"] if len(question) == 1 else ["left", "right"]
        words = ("no", "yes") if len(question) == 1 else ("right", "left")
        inputs = dict(zip(keys, question, strict=True)) | {"votes_wanted": 3}
        cells = {given + key: value for key, value in inputs.items()}
        return {worker_column: worker, **cells, said: words[aye]}

    return row


def as_csv(path, rows, **options):
    pd.DataFrame(rows).to_csv(path.with_suffix(".csv"), index=False, **options)


def as_gzipped_lines(path, rows):
    path.with_suffix(".jsonl.gz").write_bytes(
        gzip.compress("\n".join(map(json.dumps, rows)).encode())
    )


FORMS = [
    (plain, as_csv),
    (plain, as_gzipped_lines),
    (platform("Input.", "Answer.category", "WorkerId"), as_csv),
    (
        platform("INPUT:", "OUTPUT:result", "ASSIGNMENT:worker_id"),
        lambda p, r: as_csv(p, r, sep="\t"),
    ),
    (platform("", "answer", "worker"), lambda p, r: as_csv(p, r, sep=";", encoding="utf-16")),
    (turned, as_csv),
]


@pytest.mark.parametrize("price", [1, 50])
def test_answers_in_parts_and_in_any_form_give_the_result_of_a_direct_run(tmp_path, price):
    crowd, workers = FileCrowd(tmp_path, 0.4, 0.4), Workers(SCORES, 0.4)
    rng, waiting, files, rounds = np.random.default_rng(0), [], 0, []
    while True:
        try:
            model = learn(X, crowd, label_price=price)
            break
        except AwaitingAnswers as stopped:
            message, number = str(stopped), stopped.round
        assert ("is new" in message) == (number not in rounds) == (not waiting)
        rounds.append(number)
        if waiting:
            assert sum(int(row["votes_wanted"]) for row in questions(crowd)) == len(waiting)
        waiting = waiting or list(answered(crowd, workers))
        rng.shuffle(waiting)
        size = max(10, len(waiting) // 2)
        part, waiting, files = waiting[:size], waiting[size:], files + 1
        row, write = FORMS[files % len(FORMS)]
        for old in crowd.answers.iterdir():  # The journal has them, so they are no longer needed.
            old.unlink()
        write(crowd.answers / f"part-{files}", [row(*answer) for answer in part])
    assert len(rounds) > len(set(rounds)) > 1
    assert outcome(model) == outcome(learn(X, Workers(SCORES, 0.4), label_price=price))
    assert not crowd.questions.exists()


@pytest.fixture
def crowd(tmp_path):
    """It has asked for the same number of votes on each of some rows."""
    crowd = FileCrowd(tmp_path / "job", 0.3)
    stop(crowd)
    return crowd


def test_a_worker_counts_once_across_files_and_runs(crowd):
    (x, votes), *_ = wanted(crowd).items()
    for name in ("a.csv", "a (1).csv"):
        (crowd.answers / name).write_text(f"item,label,worker\n{x},yes,ann\n{x},yes,bo\n")
    message = str(pickle.loads(pickle.dumps(stop(crowd))))
    assert "still lacks" in message
    assert "counts once: ask others" in message
    assert wanted(crowd)[x] == votes - 2
    (crowd.answers / "b.csv").write_text(f"item,label,worker\n{x},no,ann\n{x},yes,cy\n")
    stop(crowd)
    assert wanted(crowd)[x] == votes - 3


def test_one_judge_may_count_many_times_if_asked(crowd):
    (x, votes), *_ = wanted(crowd).items()
    (crowd.answers / "a.csv").write_text("item,label,worker\n" + f"{x},yes,model\n" * 3)
    for keep_repeats, counted in ((False, 1), (True, 3), (True, 3), (False, 3)):
        stop(FileCrowd(crowd.folder, 0.3, options=Options(keep_repeats=keep_repeats)))
        assert wanted(crowd)[x] == votes - counted


@pytest.mark.parametrize("worker", ["", "ann"])
def test_a_new_reading_of_a_counted_file_is_refused(crowd, tmp_path, worker):
    (x, votes), *_ = wanted(crowd).items()
    (crowd.answers / "a.csv").write_text(f"item,label,worker\n{x},cat,{worker}\n")
    stop(FileCrowd(crowd.folder, 0.3, labels=("dog", "cat")))
    corrected = FileCrowd(crowd.folder, 0.3, labels=("cat", "dog"))
    with pytest.raises(ValueError, match="name a new journal"):
        learn(X, corrected)
    stop(corrected, journal=tmp_path / "new.jsonl")
    assert wanted(crowd)[x] == votes - 1


@pytest.mark.parametrize("keeps_the_first", [True, False])
def test_a_part_without_workers_is_not_counted_again_under_another_name(crowd, keeps_the_first):
    x, *_ = wanted(crowd)
    (first := crowd.answers / "monday.csv").write_text(f"item,label\n{x},yes\n")
    stop(crowd)
    (crowd.answers / "tuesday.csv").write_text(f"item,label\n{x},yes\n{x},no\n")
    if not keeps_the_first:
        first.unlink()
    with pytest.raises(ValueError, match="repeats every answer of monday"):
        learn(X, crowd)


def test_a_new_round_may_get_the_answers_of_an_earlier_one(tmp_path):
    crowd, rounds = FileCrowd(tmp_path, 0.3), []
    for number in range(3):
        rounds.append(stop(crowd, X[:1]).round)
        rows = [{"item": 0, "label": k % 2} for k in range(wanted(crowd)[0])]
        as_csv(crowd.answers / str(number), rows)
    assert rounds == [1, 2, 3]


def test_a_file_without_workers_may_grow_but_not_change_or_be_copied(crowd):
    (x, votes), *_ = wanted(crowd).items()
    path = crowd.answers / "a.csv"
    for count in (1, 1, 3, votes):
        path.write_text("item,label\n" + f"{x},yes\n" * count)
        stop(crowd)
        assert wanted(crowd).get(x, 0) == votes - count
    copy = shutil.copy(path, crowd.answers / "b.csv")
    with pytest.raises(ValueError, match=r"b\.csv repeats every answer of a\.csv"):
        learn(X, crowd)
    copy.unlink()
    path.write_text(f"item,label\n{x},no\n")
    with pytest.raises(ValueError, match="has changed since it was read"):
        learn(X, crowd)


def test_more_answers_than_were_wanted_are_used_and_save_rounds(crowd):
    rows = [(x, SCORES[x] > 0, f"w{k}") for x in range(len(X)) for k in range(9)]
    as_csv(crowd.answers / "all", [plain((x,), aye, worker) for x, aye, worker in rows])
    model = learn(X, crowd)
    assert (model.guaranteed, model.spent.labels) == (True, 9 * len(X))


def test_no_more_is_ordered_than_the_budget_covers(tmp_path):
    crowd, workers = FileCrowd(tmp_path, 0.3), Workers(SCORES)
    stop(crowd, budget=50)
    assert 40 < sum(wanted(crowd).values()) <= 50
    as_csv(crowd.answers / "a", [plain(*answer) for answer in answered(crowd, workers)])
    with pytest.raises(OutOfBudget):
        learn(X, crowd, budget=workers.asked.total())
    assert stop(crowd, budget=500).round == 2


def test_answers_that_are_still_out_count_against_the_budget(crowd):
    *back, (last, votes) = wanted(crowd).items()
    budget = votes * (len(back) + 1)
    rows = [plain((x,), k > 0, f"w{k}") for x, _ in back for k in range(votes)]
    as_csv(crowd.answers / "a", rows)
    assert stop(crowd, budget=budget).round == 1
    assert wanted(crowd) == {last: votes}


@pytest.mark.parametrize(
    ("text", "labels", "cause"),
    [
        ("item,label\n40,yes\n", None, "'40' is not a row number from 0 to 39"),
        ("item,label\ncat.png,yes\n", None, "not a row number"),
        ("item,label\n1,cat\n2,dog\n", None, r"labels=\(negative, positive\)"),
        ("item,label\n1,unsure\n", ("dog", "cat"), "neither of"),
        ("item,label\n1,cat\n2,unsure\n", ("dog", "cat"), "neither of|'unsure'"),
        ("item,label\n1,yes\n2,no\n", ("dog", "cat"), "neither of|'yes'"),
    ],
)
def test_answers_that_cannot_be_placed_are_refused_and_not_journaled(crowd, text, labels, cause):
    (crowd.answers / "a.csv").write_text(text)
    before = (crowd.folder / "journal.jsonl").read_bytes()
    with pytest.raises(ValueError, match=cause):
        learn(X, FileCrowd(crowd.folder, 0.3, labels=labels))
    assert (crowd.folder / "journal.jsonl").read_bytes() == before


def test_named_labels_keep_their_sign_in_a_part_that_has_only_one(tmp_path):
    crowd = FileCrowd(tmp_path, 0.5, labels=("dog", "cat"))
    stop(crowd, X[:2])
    (crowd.answers / "a.csv").write_text("item,label\n0,Dog\n")
    (crowd.answers / "b.csv").write_text("item,label\n1,cat\n")
    assert learn(X[:2], crowd).account_.labels.tolist() == [-1, 1]


@pytest.mark.parametrize("journal", ["job/journal.jsonl", "another.jsonl"])
def test_a_folder_belongs_to_one_x_whatever_the_journal(crowd, tmp_path, journal):
    with pytest.raises(JournalError, match=r"another X.* Name a new folder"):
        learn(X[::-1], crowd, journal=tmp_path / journal)


@pytest.mark.parametrize(
    ("name", "options", "added", "counted"),
    [
        ("rejected", None, "H0,cy,Rejected,0,no\nH0,di,Approved,0,yes\n", 2),
        ("rejected_without_workers", None, "H0,Rejected,0,no\nH0,Approved,0,yes\n", 2),
        ("worker_called_who", Options(columns={"worker": "who"}), "0,bo,no\n0,cy,no\n", 3),
        ("item_called_id", Options(columns={"item": "id"}), "0,cy,no\n", 2),
        ("worker_called_user", None, "0,u3,cy,no\n", 2),
    ],
)
def test_a_folder_of_the_release_keeps_each_answer_once(tmp_path, name, options, added, counted):
    """Commit 4ae1544 made these folders. It had counted some answers on row 0."""
    folder = shutil.copytree(Path(__file__).parent / "forms" / "folders" / name, tmp_path / name)
    rows, path = np.arange(4.0)[:, None], folder / "answers" / "a.csv"
    if options:
        with pytest.raises(ValueError, match="safe in the journal"):
            learn(rows, FileCrowd(folder, 0.2))
    ignored = ["name"] if name == "worker_called_user" else []
    crowd = FileCrowd(folder, 0.2, options=options or Options(ignore=ignored))
    for text, new in (("", 0), ("", 0), (added, 1), ("", 1)):
        path.write_text(path.read_text() + text)
        stop(crowd, rows)
        assert journaled(folder) == counted + new
    if "without" not in name:
        shutil.copy(path, path.with_name("0.csv"))
        stop(crowd, rows)
    path.unlink()
    stop(crowd, rows)
    assert journaled(folder) == counted + 1


@pytest.mark.parametrize("columns", [{"worker": "name"}, {}])
def test_counted_answers_under_other_workers_are_not_counted_again(crowd, columns):
    x, *_ = wanted(crowd)
    (crowd.answers / "a.csv").write_text(f"item,user,name,label\n{x},u1,ann,yes\n")
    stop(crowd)
    options = Options(columns=columns, ignore=["user", "name"])
    with pytest.raises(ValueError, match="no longer their workers, such as 'u1'"):
        learn(X, FileCrowd(crowd.folder, 0.3, options=options))


def test_what_is_no_vote_is_reported_for_each_file(tmp_path):
    rows = ["u,Rejected,0,no", "v,Approved,0,yes", "v,Approved,0,yes", "w,Approved,0,tie"]
    header = "WorkerId,AssignmentStatus,Input.item,Answer.ok"
    (tmp_path / "a.csv").write_text("\n".join([header, *rows]))
    ledger = Ledger(None, Journal(), Prices(1, 1))
    left_out = collect(tmp_path, ledger, 1, None, Options())["a.csv"]
    assert {why for why, n in left_out.items() if n == 1} == {"rejected", "repeated", "ties"}
    assert ledger.tally((0,)) == (1, 0, 1)


@pytest.mark.parametrize("form", [{}, {"sep": ";", "encoding": "utf-16"}])
def test_questions_that_were_only_saved_again_are_not_taken_for_answers(crowd, form):
    as_csv(crowd.questions, questions(crowd), **form)
    assert stop(crowd).round == 1


def test_answers_typed_into_the_questions_are_not_overwritten(crowd):
    rows = [row | {"label": "yes"} for row in questions(crowd)]
    as_csv(crowd.questions, rows)
    with pytest.raises(ValueError, match="has been edited"):
        learn(X, crowd)
    crowd.questions.rename(crowd.answers / "typed.csv")
    stop(crowd)
    assert wanted(crowd) == {int(row["item"]): int(row["votes_wanted"]) - 1 for row in rows}


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    risky = ["=1+1", " @SUM(A1)", "-2+3", "+x", "\t=1", "007", "1/2", "1e5", "TRUE"]
    risky += ["Mar-1", "1-Jan", "SEPT2", "Jan 5", "1 PM", "5 €", "2026-01-02T03:04Z"]
    safe = ['a, "b"\nc', "naïve", "3 cats", "May", "1 egg", ""]
    texts = risky + safe
    crowd = FileCrowd(tmp_path, 0.3, show={"text": texts, "=size": [-1.5] * len(texts)})
    stop(crowd, X[: len(texts)], epsilon=0.01)
    rows = sorted(questions(crowd), key=lambda row: int(row["item"]))
    assert list(rows[0]) == ["item", "votes_wanted", "shown_text", "shown_=size"]
    assert [row["shown_text"] for row in rows] == [f"'{text}" for text in risky] + safe
    assert {row["shown_=size"] for row in rows} == {"-1.5"}
    assert crowd.questions.read_bytes().startswith(b"\xef\xbb\xbf")


def test_rows_are_shown_by_position_and_all_of_them_must_be(tmp_path):
    frame = pd.DataFrame({"url": [f"{x}.png" for x in range(40)]}, index=range(39, -1, -1))
    stop(crowd := FileCrowd(tmp_path, 0.3, show=frame))
    assert all(row["shown_url"] == f"{row['item']}.png" for row in questions(crowd))
    with pytest.raises(ValueError, match="each of the 40 rows"):
        learn(X, FileCrowd(tmp_path, 0.3, show=frame[:5]))
