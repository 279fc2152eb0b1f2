"""A crowd that answers through files: the questions that go out, and the answers that are read."""

import gzip
import json
import pickle
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from crowdpac.crowds.recorded import Options
from crowdpac.learning import AwaitingAnswers, FileCrowd, JournalError, carry_over
from folders import (
    NAMELESS,
    SCORES,
    STATUS,
    X,
    answered,
    as_csv,
    paid,
    plain,
    put,
    questions,
    stop,
    votes,
    wanted,
)
from folders import crowd as crowd
from pools import Workers, learn, wrong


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
def test_answers_in_parts_and_in_any_form_are_counted_once(tmp_path, price):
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
        size = max(30, len(waiting) // 2)
        part, waiting, files = waiting[:size], waiting[size:], files + 1
        row, write = FORMS[files % len(FORMS)]
        write(crowd.answers / f"part-{files}", [row(*answer) for answer in part])
    assert len(rounds) > len(set(rounds)) > 1
    assert model.spent.labels + model.spent.comparisons == workers.asked.total()
    assert sum(votes(crowd)) == workers.asked.total()
    assert wrong(model, X, SCORES) <= model.account_.most_wrong
    assert not crowd.questions.exists()


def test_one_judge_may_count_many_times_if_asked(crowd):
    put(crowd, "a.csv", "x,yes,model x,yes,model")
    for keep_repeats, counted in ((False, 1), (True, 2), (False, 1)):
        assert paid(FileCrowd(crowd.folder, 0.3, options=Options(keep_repeats=keep_repeats))) == 2
        assert votes(crowd) == (counted, 0)


def test_corrected_names_of_the_labels_correct_the_votes(crowd):
    put(crowd, "a.csv", "x,cat,ann")
    for labels, counted in ((("dog", "cat"), (1, 0)), (("cat", "dog"), (0, 1))):
        assert (paid(FileCrowd(crowd.folder, 0.3, labels=labels)), votes(crowd)) == (1, counted)


def test_the_labels_may_be_numbers_and_an_item_may_have_decimals(crowd):
    (crowd.answers / "a.csv").write_text("item,label\n7.00,1\n8.00,0\n9.00,0\n")
    assert (paid(FileCrowd(crowd.folder, 0.3, labels=(0, 1))), votes(crowd)) == (3, (1, 2))


@pytest.mark.parametrize("word", ["N/A", "null", "?", "tie"])
@pytest.mark.parametrize(("turn", "counted"), [(1, (1, 2)), (-1, (2, 1))])
def test_a_label_is_a_vote_even_if_its_word_usually_means_none(crowd, word, turn, counted):
    put(crowd, "a.csv", f"x,{word} x,{word} y,cat", NAMELESS)
    crowd = FileCrowd(crowd.folder, 0.3, labels=(word, "cat")[::turn])
    assert (paid(crowd), votes(crowd)) == (3, counted)


@pytest.mark.parametrize(
    ("header", "row", "counted"),
    [
        ("item,rater1,rater2", "1,cat,dog", (1, 1)),
        ("item,rater1,rater2", "1,dog,", (0, 1)),
        ("left,right,rater1,rater2", "1,2,left,right", (1, 1)),
        ("left,right,rater1", "1,2,left", (1, 0)),
    ],
)
@pytest.mark.parametrize("is_labelled", [True, False])
def test_a_wide_round_of_one_row_is_read(crowd, header, row, counted, is_labelled):
    put(crowd, "a.csv", row, header)
    labels = ("dog", "cat") if is_labelled or "item" in header else None
    stop(FileCrowd(crowd.folder, 0.3, labels=labels))
    assert votes(crowd) == counted


def test_numbered_columns_of_votes_are_places_and_no_workers(crowd):
    crowd = FileCrowd(crowd.folder, 0.3, options=Options(raters=["vote1", "vote2"]))
    put(crowd, "a.csv", "x,yes,no x,no,no", "item,vote1,vote2")
    assert "changes an answer" not in str(stop(crowd))
    assert votes(crowd) == (1, 3)


def test_the_readers_notes_reach_the_user(crowd):
    put(crowd, "a.csv", "x,no,u,Rejected x,yes,v,Approved x,yes,v,Approved", STATUS)
    message = str(pickle.loads(pickle.dumps(stop(crowd))))
    assert re.search(r"a\.csv.* 2: .*reject", message)
    assert (paid(crowd), votes(crowd)) == (3, (1, 0))


def test_a_note_stands_once_for_all_its_files_and_names_an_option_of_the_crowd(crowd):
    for name in "abcdefgh":
        put(crowd, f"{name}.csv", f"x,no,{name},Rejected x,yes,{name}2,Approved", STATUS)
    put(crowd, "failed.csv", "")
    _, *notes = str(stop(crowd)).splitlines()
    assert len(notes) == 3
    assert re.search(r"h\.csv.*see Options\.keep_rejected\. .* 7 other files", notes[0])
    assert notes[-1].endswith("failed.csv: it has no answers.")


def test_an_assignment_may_be_a_page_of_items(crowd):
    page = "x,yes,ann,A1 y,no,ann,A1 x,yes,bo,A2 y,yes,bo,A2 x,no,bo,A3 y,no,bo,A3"
    for name in ("a.csv", "b.csv"):
        put(crowd, name, page, "item,label,worker,AssignmentId")
        assert "not read" not in str(stop(crowd))
        assert (paid(crowd), votes(crowd)) == (6, (3, 1))


def test_a_linked_folder_is_read_and_a_file_beside_the_questions_is_named(crowd, tmp_path):
    (tmp_path / "downloads").mkdir()
    (crowd.answers / "link").symlink_to(tmp_path / "downloads")
    put(crowd, "link/a.csv", "x,yes,ann")
    put(crowd, "../b.csv", "x,yes,bo")
    assert re.findall(r"([^/]+) is not read", str(stop(crowd))) == ["b.csv"]
    assert votes(crowd) == (1, 0)


@pytest.mark.parametrize("columns", [{}, {"choice": "Answer.choice"}])
def test_a_file_with_both_kinds_of_question_is_refused(crowd, columns):
    header = "WorkerId,Input.item,Input.left,Input.right,Answer.label,Answer.choice"
    put(crowd, "a.csv", "ann,1,,,yes, ann,,1,2,,left", header)
    with pytest.raises(ValueError, match="split it"):
        learn(X, FileCrowd(crowd.folder, 0.3, options=Options(columns=columns)))


@pytest.mark.parametrize("is_starred", [True, False])
def test_a_starred_annotation_is_not_dropped_in_silence(crowd, is_starred):
    result = [{"from_name": "label", "type": "choices", "value": {"choices": ["yes"]}}]
    annotations = [
        {"completed_by": worker, "result": result, "ground_truth": is_starred and worker == 1}
        for worker in (1, 2)
    ]
    task = {"id": 7, "data": {"item": "3", "votes_wanted": "3"}, "annotations": annotations}
    (crowd.answers / "a.json").write_text(json.dumps([task]))
    if is_starred:
        with pytest.raises(ValueError, match="take the stars off"):
            learn(X, crowd)
    else:
        assert (paid(crowd), votes(crowd)) == (2, (2, 0))


def test_answers_that_await_their_review_count(crowd):
    put(crowd, "a.csv", "x,yes,ann,submitted x,no,bo,rejected", "item,label,worker,status")
    assert (paid(crowd), votes(crowd)) == (2, (1, 0))


def test_the_sides_of_each_comparison_are_drawn(tmp_path):
    stop(crowd := FileCrowd(tmp_path), label_price=100, comparison_price=1)
    lower = Counter()
    for row in questions(crowd):
        lower[int(row["left"]) < int(row["right"])] += int(row["votes_wanted"])
    assert 0.35 < lower[True] / lower.total() < 0.65


def test_a_new_round_may_get_the_answers_of_an_earlier_one(tmp_path):
    crowd, rounds = FileCrowd(tmp_path, 0.3), []
    for number in range(3):
        rounds.append(stop(crowd, X[:1]).round)
        rows = [{"item": 0, "label": k % 2} for k in range(wanted(crowd)[0])]
        as_csv(crowd.answers / str(number), rows)
    assert rounds == [1, 2, 3]


def test_more_answers_than_were_wanted_are_used_and_save_rounds(crowd):
    rows = [(x, SCORES[x] > 0, f"w{k}") for x in range(len(X)) for k in range(9)]
    as_csv(crowd.answers / "all", [plain((x,), aye, worker) for x, aye, worker in rows])
    model = learn(X, crowd)
    assert (model.guaranteed, model.spent.labels) == (True, 9 * len(X))


def test_later_answers_that_outvote_a_race_reopen_it(crowd):
    for name, scores, count in (("a", SCORES - 1, 6), ("b", SCORES, 60)):
        rows = [plain((x,), scores[x] > 0, f"{name}{k}") for x in range(40) for k in range(count)]
        as_csv(crowd.answers / name, rows)
        model = learn(X, crowd)
        assert wrong(model, X, scores) <= model.account_.most_wrong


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
    with pytest.raises(JournalError, match=r"another X.* new folder"):
        learn(X[::-1], crowd, journal=tmp_path / journal)


def test_counted_answers_under_other_workers_are_not_counted_again(crowd):
    def reading(worker, ignored):
        return FileCrowd(
            crowd.folder, 0.3, options=Options(columns={"worker": worker}, ignore=[ignored])
        )

    text = ("x,u1,ann,yes x,u2,bo,yes", "item,user,name,label")
    put(crowd, "a.csv", *text)
    stop(reading("user", "name"))
    assert (paid(reading("name", "user")), votes(crowd)) == (2, (2, 0))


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


@pytest.mark.parametrize("header", ["", ",right_answer"])
def test_answers_typed_under_any_header_are_not_overwritten(crowd, header):
    first, *rest = crowd.questions.read_text().splitlines()
    crowd.questions.write_text(text := "\n".join([first + header, *(f"{r},yes" for r in rest)]))
    with pytest.raises(ValueError, match="has been edited"):
        learn(X, crowd)
    assert crowd.questions.read_text() == text


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    risky = ["=1+1", " @SUM(A1)", "-2+3", "+x", "\t=1", "'tis", "007", "1/2", "1e5", "TRUE"]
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


def test_answers_about_other_texts_do_not_count(tmp_path):
    def showing(signature, turn=1):
        return FileCrowd(
            tmp_path, 0.3, show=[f"a.org/cat{x}?s={signature}" for x in range(40)][::turn]
        )

    stop(crowd := showing("a"))
    rows = [row | {"label": "yes"} for row in questions(crowd)]
    as_csv(crowd.answers / "a", [row | {"shown_text": f"dog {row['item']}"} for row in rows])
    with pytest.raises(ValueError, match="other texts under 'shown_text'"):
        learn(X, crowd)
    as_csv(crowd.answers / "a", rows)
    assert paid(showing("b")) == len(rows)
    with pytest.raises(JournalError, match=r"show was.*new folder"):
        learn(X, showing("b", turn=-1))
    carry_over(tmp_path / "journal.jsonl")
    assert paid(showing("b", turn=-1)) == len(rows)


@pytest.mark.parametrize(
    "texts",
    [
        [f"{sign}{x}" for x in range(20) for sign in "+-"],
        [f"it was {mood * x}" for x in range(1, 21) for mood in "\U0001f600\U0001f621"],
        [f"a.org/picture?id={x}" for x in range(40)],
    ],
)
def test_texts_that_change_only_in_signs_or_in_a_query_are_other_texts(tmp_path, texts):
    stop(FileCrowd(tmp_path, 0.3, show=texts))
    with pytest.raises(JournalError, match="show was"):
        learn(X, FileCrowd(tmp_path, 0.3, show=[texts[x ^ 1] for x in range(40)]))


def test_a_shown_text_is_never_taken_for_the_answer(tmp_path):
    stop(crowd := FileCrowd(tmp_path, 0.3, show=[f"text {row}" for row in range(len(X))]))
    x = next(iter(wanted(crowd)))
    (crowd.answers / "a.csv").write_text(
        "annotation_id,annotator,id,item,lead_time,sentiment,shown_text\n"
        f"1,1,1,{x},2.5,yes,text {x}\n2,2,1,{x},3.5,no,text {x}\n"
    )
    stop(crowd)
    assert votes(crowd) == (1, 1)
