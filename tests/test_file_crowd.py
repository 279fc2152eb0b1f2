"""A crowd that answers through files."""

import csv
import gzip
import json
import pickle
import re
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np
import pandas as pd
import pytest

from crowdpac.crowds.live.entries import Entry
from crowdpac.crowds.live.journal import Journal
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.recorded import Options
from crowdpac.learning import (
    AwaitingAnswers,
    FileCrowd,
    JournalError,
    NoGuaranteeWarning,
    OutOfBudget,
    carry_over,
)
from pools import Workers, learn, plane, wrong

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


def votes(crowd, journal="journal.jsonl"):
    """The ayes and noes that count, by the journal's documented lines."""
    found = Counter()
    for entry in map(json.loads, (crowd.folder / journal).read_text().splitlines()):
        sign = {"answers": 1, "withdrawn": -1}.get(entry.get("type"), 0)
        found.update({k: sign * entry.get("answer", entry).get(k, 0) for k in ("ayes", "noes")})
    return found["ayes"], found["noes"]


def paid(crowd, rows=X, **options):
    """The answers that have come and are paid for."""
    stop(crowd, rows, **options)
    entries = map(msgspec.json.Decoder(Entry).decode, lines(crowd)[1:])
    return Ledger(Journal(entries=list(entries)), None, range(len(rows))).spent.labels


def lines(crowd):
    return (crowd.folder / "journal.jsonl").read_bytes().splitlines()


def answered(crowd, workers):
    """One row for each wanted vote: the question, the vote and a fresh worker."""
    for row in questions(crowd):
        question = tuple(int(row[key]) for key in ("item", "left", "right") if key in row)
        for _ in range(int(row["votes_wanted"])):
            yield question, workers.vote(*question), f"w{workers.asked[tuple(sorted(question))]}"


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


@pytest.fixture
def crowd(tmp_path):
    """It has asked for the same number of votes on each of some rows."""
    crowd = FileCrowd(tmp_path / "job", 0.3)
    stop(crowd)
    return crowd


def put(crowd, name, text, header="item,label,worker"):
    """x and y stand for two rows that are asked about."""
    x, y, *_ = dict.fromkeys(json.loads(lines(crowd)[2])["totals"][k][0][0] for k in (0, 1))
    rows = [row.replace("x,", f"{x},").replace("y,", f"{y},") for row in text.split()]
    (crowd.answers / name).write_text("\n".join([header, *rows]) if rows else "")


NAMELESS = "item,label"
STATUS = "Input.item,Answer.label,WorkerId,AssignmentStatus"
LOST = "that no file surely has now"
FIRST = ("a.csv", "x,yes,007 x,no,bo")


@pytest.mark.parametrize(
    ("first", "later", "counted", "price"),
    [
        (FIRST, [("a (1).csv", FIRST[1])], (1, 1), 2),
        (FIRST, [("a.csv", "x,yes,7 x,no,BO")], (1, 1), 2),
        (FIRST, [("a.csv", "x,yes,007 x,yes,bo")], (2, 0), 2),
        (FIRST, [("a.csv", None), ("fixed.csv", "x,no,007 x,no,bo")], (0, 2), 2),
        (FIRST, [("b.csv", "x,yes,007 x,no,bo y,yes,bo")], (2, 1), 3),
        (FIRST, [("a.csv", None), ("b.csv", "x,yes,007 x,no,bo y,yes,bo")], (2, 1), 3),
        (FIRST, [("b.csv", "x,no,007 y,yes,di")], (2, 1), 4),
        (FIRST, [("a.csv", "y,yes,di")], (2, 1), 3),
        (FIRST, [("a.csv", "")], (0, 0), 2),
        (FIRST, [("a.csv", "y,,di")], (1, 1), 3),
        (("a.csv", "x,,ann x,no,bo"), [("b.csv", "x,yes,ann x,no,bo")], (1, 1), 2),
        (("a.csv", "x,yes x,? x, y,", NAMELESS), [], (1, 0), 4),
        (("a.csv", "x,yes,ann x,, y,,NA"), [], (1, 0), 3),
        (
            ("a.csv", "x,yes,ann,A1 y,no,ann,A2 y,no,bo,A3", "item,label,worker,AssignmentId"),
            [],
            (1, 2),
            3,
        ),
        (("a.csv", "x,yes,3 y,,3", "item,label,votes_wanted"), [], (1, 0), 1),
        (("a.csv", "x,yes,3 x,,3 y,,3", "item,label,votes_wanted"), [], (1, 0), 3),
        (FIRST, [("a.csv", "x,no,007 y,yes,di")], (2, 1), 4),
        (FIRST, [("a.csv", "x,yes,007,Approved x,no,bo,Rejected", STATUS)], (1, 0), 2),
        (FIRST, [("b.csv", "x,yes,007,Approved x,no,bo,Rejected", STATUS)], (1, 0), 2),
        (("a.csv", "x,yes", NAMELESS), [("a.csv", "x,yes x,no", NAMELESS)], (1, 1), 2),
        (
            ("a.csv", "x,yes x,no", NAMELESS),
            [("a.csv", ""), ("b.csv", "x,no x,no", NAMELESS)],
            (0, 2),
            2,
        ),
        (("a.csv", "x,yes x,no", NAMELESS), [FIRST], (1, 1), 2),
        (
            ("a.csv", "x,yes", "item,rater1"),
            [("b.csv", "x,no,no", "item,rater1,rater2")],
            (1, 2),
            3,
        ),
    ],
)
def test_what_counts_is_what_the_files_say_now(crowd, first, later, counted, price):
    put(crowd, *first)
    stop(crowd)
    for name, text, *header in later:
        (crowd.answers / name).unlink() if text is None else put(crowd, name, text, *header)
    for _ in range(2):
        assert (paid(crowd), votes(crowd)) == (price, counted)


@pytest.mark.parametrize(
    ("first", "later", "cause"),
    [
        (FIRST, ("b.csv", "x,no,007 x,no,bo"), r"has changed.* that a\.csv has"),
        (FIRST, ("a.csv", "x,no,bo"), "may repeat"),
        (FIRST, ("rejections.csv", "x,no,bo,Rejected", STATUS), "correction in the earlier file"),
        (
            ("a.csv", "x,yes", NAMELESS),
            ("b.csv", "x,yes x,no", NAMELESS),
            r"may repeat the answers of a\.csv",
        ),
        (("a.csv", "x,yes", NAMELESS), ("a.csv", "y,no", NAMELESS), LOST),
        (("a.csv", "x,yes", NAMELESS), ("a.csv", "x,no", NAMELESS), LOST),
        (("a.csv", "x,yes x,no", NAMELESS), ("a.csv", "x,no x,no", NAMELESS), LOST),
    ],
)
def test_a_file_with_two_readings_stops_the_run_and_changes_nothing(crowd, first, later, cause):
    put(crowd, *first)
    stop(crowd)
    before = lines(crowd)
    put(crowd, *later)
    with pytest.raises(ValueError, match=cause):
        learn(X, crowd)
    assert lines(crowd) == before


@pytest.mark.parametrize("is_kept", [True, False])
def test_a_file_that_is_gone_is_kept_or_withdrawn_as_the_user_says(crowd, is_kept):
    put(crowd, *FIRST)
    stop(crowd)
    (crowd.answers / "a.csv").unlink()
    with pytest.raises(ValueError, match=r"a\.csv had 2 answers.*empty file.*carry_over"):
        learn(X, crowd)
    carry_over(crowd.folder / "journal.jsonl") if is_kept else put(crowd, "a.csv", "")
    assert (paid(crowd), votes(crowd)) == (2, (is_kept, is_kept))
    put(crowd, "a.csv", "y,yes,di")
    assert (paid(crowd), votes(crowd)) == (3, (is_kept + 1, is_kept))


def test_a_file_that_was_once_emptied_takes_new_answers_like_any_other(crowd):
    for text in ("x,yes,ann", "", "x,yes,bo", "x,yes,bo x,yes,cy"):
        put(crowd, "a.csv", text)
        price = paid(crowd)
    assert (price, votes(crowd)) == (3, (2, 0))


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


def test_the_readers_notes_reach_the_user(crowd):
    put(crowd, "a.csv", "x,no,u,Rejected x,yes,v,Approved x,yes,v,Approved", STATUS)
    message = str(pickle.loads(pickle.dumps(stop(crowd))))
    assert re.search(r"a\.csv.* 2: .*reject", message)
    assert (paid(crowd), votes(crowd)) == (3, (1, 0))


def renamed(table):
    return table.replace({"worker": {"w1": "robert"}})


def anonymised(table):
    return table.assign(worker="person " + table.worker)


def rounded(table):
    return table.assign(worker="1.00008E+17")


def reviewed(table):
    return table.assign(status=["rejected"] * 2 + ["approved"] * (len(table) - 2))


def corrected(table):
    table.loc[0, "label"] = {"yes": "no", "no": "yes"}[table.label[0]]
    return table


def reversed_(table):
    return table.replace({"label": {"yes": "no", "no": "yes"}})


@pytest.fixture
def second_round(tmp_path):
    """The crowd, and the answers of its first round. All its questions are asked again."""
    stop(crowd := FileCrowd(tmp_path), epsilon=0.05)
    return crowd, pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES)))


@pytest.mark.parametrize("edit", [renamed, anonymised, rounded, reviewed, corrected, reversed_])
@pytest.mark.parametrize("columns", [["item", "label", "worker"], ["item", "label"]])
@pytest.mark.parametrize("way", ["in place", "old file deleted", "old file emptied", "beside"])
def test_an_edited_round_is_never_taken_for_the_next_one(second_round, edit, columns, way):
    crowd, table = second_round
    table[columns].to_csv(old := crowd.answers / "a.csv", index=False)
    assert stop(crowd, epsilon=0.05).round == 2
    assert wanted(crowd).keys() == set(table.item)
    new = edit(table.copy()).filter([*columns, "status"])
    if way != "beside":
        old.write_text("") if way == "old file emptied" else old.unlink()
    new.to_csv(old if way == "in place" else crowd.answers / "b.csv", index=False)
    try:
        message = str(stop(crowd, epsilon=0.05))
    except ValueError as error:
        advice = str(error)
        assert "empty file" in advice or "Delete the file that is out of date" in advice
        assert way != "old file emptied"
        assert not (way == "in place" and edit is reviewed)
        if way == "in place":
            old.rename(crowd.answers / "b.csv")
        old.write_text("")
        message = str(stop(crowd, epsilon=0.05))
    assert "Round 2 still lacks" in message
    kept = table[2 * (edit is reviewed) :] if edit is reviewed else new
    assert votes(crowd) == (sum(kept.label == "yes"), sum(kept.label == "no"))
    assert paid(crowd, epsilon=0.05) == len(table)


def reply(crowd, tag):
    """The round that is out, answered by workers who have not answered before."""
    table = pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES, seed=tag)))
    return table.assign(worker=table.worker + tag)


@pytest.mark.parametrize("edit", [corrected, lambda table: table.drop(index=5)])
def test_an_edited_export_replaces_all_the_earlier_ones_as_it_brings_new_answers(tmp_path, edit):
    crowd, table = FileCrowd(tmp_path), pd.DataFrame()
    stop(crowd, epsilon=0.05)
    for number in range(3):
        table = pd.concat([table, reply(crowd, f".{number}")], ignore_index=True)
        if number == 2:
            edit(table.copy()).to_csv(crowd.answers / "last.csv", index=False)
            with pytest.raises(ValueError, match=r"dropped .* that [01]\.csv has"):
                learn(X, crowd, epsilon=0.05)
            for path in crowd.answers.glob("?.csv"):
                path.write_text("")
        else:
            table.to_csv(crowd.answers / f"{number}.csv", index=False)
        assert "is new" in str(stop(crowd, epsilon=0.05))
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table), len(edit(table)))


def test_a_download_with_only_a_header_withdraws_nothing(crowd):
    put(crowd, *FIRST)
    stop(crowd)
    (crowd.answers / "a.csv").write_text("item,label,worker\n")
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd)
    put(crowd, "a.csv", "y,yes,di")
    assert (paid(crowd), votes(crowd)) == (3, (2, 1))


def test_a_later_export_rejects_an_answer_and_can_only_take_that_back_alone(crowd):
    for name, status, ayes in (("c", "Approved", 1), ("b", "Rejected", 0)):
        put(crowd, f"{name}.csv", f"x,yes,ann,{status} x,no,bo,Approved", STATUS)
        assert ("rejected or dropped 1 answer" in str(stop(crowd))) == (not ayes)
        assert (paid(crowd), votes(crowd)) == (2, (ayes, 1))
    put(crowd, "a.csv", "x,yes,ann,Approved x,no,bo,Approved", STATUS)
    with pytest.raises(ValueError, match=r"no longer rejects answers that b\.csv has"):
        learn(X, crowd)
    (crowd.answers / "b.csv").unlink()
    assert (paid(crowd), votes(crowd)) == (2, (1, 1))


@pytest.mark.parametrize("start", [10, -10])
def test_answers_that_fall_outside_the_dates_of_an_export_are_not_lost(second_round, start):
    crowd, table = second_round
    table.to_csv(path := crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    pd.concat([table[start:], later := reply(crowd, "b")]).to_csv(path, index=False)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)
    carry_over(crowd.folder / "journal.jsonl")
    assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == len(table) + len(later)


def test_nameless_answers_in_the_place_of_deleted_ones_are_paid_for(second_round):
    crowd, table = second_round
    table[["item", "label"]].to_csv(path := crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    both = pd.concat([table.drop(index=[3, 20, 40]), later := reply(crowd, "b")])
    path.write_text("")
    both[["item", "label"]].to_csv(crowd.answers / "b.csv", index=False)
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table) + len(later), len(both))


def test_a_nameless_export_that_hides_new_answers_behind_dropped_ones_is_paid_for(second_round):
    """On no question does it gain more answers than it loses, so it only seems to shrink."""
    crowd, table = second_round
    table[["item", "label"]].to_csv(path := crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    again = table.iloc[[3, 20, 40]]
    pd.concat([table.drop(index=[3, 20, 40, 50]), again])[["item", "label"]].to_csv(
        path, index=False
    )
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)
    path.rename(crowd.answers / "b.csv")
    path.write_text("")
    assert paid(crowd, epsilon=0.05) >= len(table) + len(again)
    assert sum(votes(crowd)) == len(table) - 1


@pytest.mark.parametrize("name", ["a (1).csv", "b.csv"])
def test_a_round_that_is_skipped_twice_is_paid_for_twice(second_round, name):
    crowd, table = second_round
    table.assign(label="?").to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table.assign(label="?").to_csv(path := crowd.answers / name, index=False)
    with pytest.raises(ValueError, match="fresh/"):
        learn(X, crowd, epsilon=0.05)
    (crowd.answers / "fresh").mkdir()
    path.rename(crowd.answers / "fresh" / name)
    with pytest.warns(NoGuaranteeWarning, match="too small"):
        assert learn(X, crowd, epsilon=0.05).spent.labels == 2 * len(table)


def test_a_unanimous_round_that_is_saved_over_its_equal_stops_the_run(tmp_path):
    stop(crowd := FileCrowd(tmp_path))
    table = pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES, 0.5)))
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    assert stop(crowd).round == 2
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd)


@pytest.mark.parametrize("name", ["a.csv", "b.csv"])
def test_an_accurate_round_under_other_names_is_not_counted_twice(second_round, name):
    crowd, _ = second_round
    table = pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES, 0.47)))
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    anonymised(table).to_csv(crowd.answers / name, index=False)
    with suppress(ValueError, AwaitingAnswers):
        learn(X, crowd, epsilon=0.05)
    assert sum(votes(crowd)) == len(table)


def test_nameless_downloads_that_overlap_stop_the_run(second_round):
    crowd, table = second_round
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    both = pd.concat([table[-15:], reply(crowd, "b")])
    both[["item", "label"]].to_csv(crowd.answers / "b.csv", index=False)
    with pytest.raises(ValueError, match=r"may repeat the answers of a\.csv"):
        learn(X, crowd, epsilon=0.05)


def test_an_export_of_only_the_last_rows_stops_the_run(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table[30:].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match="only copies or corrects some"):
        learn(X, crowd, epsilon=0.05)
    table[:0].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)
    carry_over(crowd.folder / "journal.jsonl")
    assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == len(table)


def test_the_fresh_folder_takes_a_paid_repeat_and_guards_a_reused_name(crowd):
    (crowd.answers / "fresh").mkdir()
    put(crowd, "a.csv", "x,yes,ann")
    stop(crowd)
    put(crowd, "fresh/a.csv", "x,yes,ann")
    put(crowd, "fresh/b.csv", "y,yes", NAMELESS)
    assert (paid(crowd), votes(crowd)) == (3, (2, 0))
    put(crowd, "fresh/b.csv", "y,yes y,no", NAMELESS)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd)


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


def test_the_end_of_a_round_that_stays_in_a_growing_export_is_paid_for_once(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    rows, bill = table[-6:], len(table)
    for tag in "bcd":
        stop(crowd, epsilon=0.05)
        if tag == "b":
            carry_over(crowd.folder / "journal.jsonl")
        rows, bill = pd.concat([rows, later := reply(crowd, tag)]), bill + len(later)
        rows.to_csv(crowd.answers / "a.csv", index=False)
    assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == bill


def test_most_rows_deleted_as_new_ones_come_stop_the_run(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    both = pd.concat([table[table.worker == "w1"], reply(crowd, "b")])
    both.to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)


def test_an_open_round_is_not_sent_out_at_a_price_that_passes_the_budget(crowd):
    budget = sum(wanted(crowd).values())
    carry_over(crowd.folder / "journal.jsonl")
    with pytest.raises(OutOfBudget):
        learn(X, crowd, budget=budget, label_price=2)


def test_repeats_that_are_saved_over_their_originals_are_not_taken_for_a_deletion(crowd):
    rows = [plain((x,), k < 2, f"w{k}") for x, count in wanted(crowd).items() for k in range(count)]
    as_csv(crowd.answers / "a", rows)
    stop(crowd)
    counts = wanted(crowd)
    as_csv(
        crowd.answers / "a", [r for r in rows if int(r["worker"][1:]) < counts.get(r["item"], 0)]
    )
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd)


@pytest.mark.parametrize("is_run_between", [True, False])
def test_a_shuffled_export_of_the_kept_answers_counts_none_twice(second_round, is_run_between):
    crowd, table = second_round
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    (crowd.answers / "a.csv").unlink()
    carry_over(crowd.folder / "journal.jsonl")
    if is_run_between:
        stop(crowd, epsilon=0.05)
    both = pd.concat([table, reply(crowd, "b")]).sample(frac=1, random_state=0)
    both[["item", "label"]].to_csv(crowd.answers / "b.csv", index=False)
    if is_run_between:
        with pytest.raises(ValueError, match=r"b\.csv may repeat .* kept from a\.csv"):
            learn(X, crowd, epsilon=0.05)
    else:
        assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == len(both)


@pytest.mark.parametrize("name", ["a.csv", "b.csv"])
def test_a_round_with_many_paid_repeats_is_not_taken_for_a_later_export(second_round, name):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    later = pd.concat([table, reply(crowd, "b").drop_duplicates("item")]).sort_values("item")
    assert Counter(later.item) == wanted(crowd)
    later.to_csv(crowd.answers / name, index=False)
    with pytest.raises(ValueError, match="fresh/"):
        learn(X, crowd, epsilon=0.05)


def test_an_older_export_is_not_counted_beside_the_kept_newer_one(second_round):
    crowd, table = second_round
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table[["item", "label"]][:30].to_csv(crowd.answers / "a.csv", index=False)
    carry_over(crowd.folder / "journal.jsonl")
    with pytest.raises(ValueError, match="may repeat"):
        learn(X, crowd, epsilon=0.05)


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


def test_a_renamed_file_is_not_mistaken_for_an_equal_one_that_comes_with_it(crowd):
    put(crowd, "b.csv", "x,yes,ann")
    stop(crowd)
    (crowd.answers / "b.csv").rename(crowd.answers / "e.csv")
    put(crowd, "b.csv", "")
    put(crowd, "d.csv", "x,yes,bo")
    assert (paid(crowd), votes(crowd)) == (2, (2, 0))


def test_the_rest_of_a_round_is_not_taken_for_its_first_part_with_more_rows(second_round):
    crowd, table = second_round
    table[["item", "label"]][:1].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table.assign(label=table.label[0])[["item", "label"]][1:].to_csv(
        crowd.answers / "a.csv", index=False
    )
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd, epsilon=0.05)


@pytest.mark.parametrize("text", ["x,yes", "x,yes y,no"])
def test_a_few_equal_answers_under_a_name_that_is_reused_are_not_lost(crowd, text):
    (crowd.answers / "fresh").mkdir()
    put(crowd, "a.csv", "x,yes", NAMELESS)
    put(crowd, "fresh/1.csv", "y,yes", NAMELESS)
    stop(crowd)
    put(crowd, "a.csv", text, NAMELESS)
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd)
    (crowd.answers / "a.csv").rename(crowd.answers / "fresh/2.csv")
    put(crowd, "a.csv", "x,yes", NAMELESS)
    for _ in range(2):
        assert paid(crowd) == sum(votes(crowd)) == 2 + len(text.split())


def test_a_second_download_is_not_taken_for_new_answers_in_the_fresh_folder(second_round):
    crowd, table = second_round
    (crowd.answers / "fresh").mkdir()
    table.to_csv(crowd.answers / "fresh/a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table.to_csv(crowd.answers / "fresh/a (1).csv", index=False)
    with pytest.raises(ValueError, match=r"may repeat.*unrelated name"):
        learn(X, crowd, epsilon=0.05)


def test_answers_that_await_their_review_count(crowd):
    put(crowd, "a.csv", "x,yes,ann,submitted x,no,bo,rejected", "item,label,worker,status")
    assert (paid(crowd), votes(crowd)) == (2, (1, 0))


def test_a_small_correction_beside_its_file_stops_the_run(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    corrected(table[:3].copy()).to_csv(crowd.answers / "late.csv", index=False)
    with pytest.raises(ValueError, match=r"late\.csv may repeat"):
        learn(X, crowd, epsilon=0.05)


def test_a_row_that_is_deleted_and_restored_is_paid_for_once(second_round):
    crowd, table = second_round
    table["worker"] += table["item"].astype(str)
    for rows in (table, table[1:], table):
        rows.to_csv(crowd.answers / "a.csv", index=False)
        assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table), len(rows))


def test_workers_who_each_answered_once_are_no_small_team(tmp_path):
    stop(crowd := FileCrowd(tmp_path), X[:1])
    as_csv(crowd.answers / "a", [plain((0,), k % 2, f"w{k}") for k in range(wanted(crowd)[0])])
    assert "too small" not in str(stop(crowd, X[:1]))


def run_to_the_end(crowd, deliver, margin=0.3):
    """`deliver` gets the number of the run and the workers. Returns the model and the bill."""
    workers = Workers(SCORES, margin)
    for number in range(200):
        try:
            return learn(X, crowd), workers.asked.total()
        except AwaitingAnswers:
            deliver(number, workers)
    pytest.fail("The job does not end.")


@pytest.mark.parametrize("margin", [0.3, 0.47, 0.5])
def test_cumulative_exports_and_second_downloads_change_nothing(tmp_path, margin):
    crowd, rows = FileCrowd(tmp_path), []

    def deliver(number, workers):
        rows.extend(plain(*each) for each in answered(crowd, workers))
        for name in (f"{number}", f"{number} (1)"):
            as_csv(crowd.answers / name, rows)

    model, bill = run_to_the_end(crowd, deliver, margin)
    assert (model.guaranteed, model.spent.labels, sum(votes(crowd))) == (True, bill, bill)


@pytest.mark.parametrize("name", ["{}.csv", "fresh/{}.csv", "always.csv"])
def test_three_nameless_answers_to_each_question_are_never_lost(tmp_path, name):
    crowd = FileCrowd(tmp_path)

    def deliver(number, workers):
        rows = [[x, *("yes" if workers.vote(x) else "no" for _ in "123")] for x in wanted(crowd)]
        (crowd.answers / "fresh").mkdir(exist_ok=True)
        path = crowd.answers / name.format(number)
        old = path.read_bytes() if path.exists() else None
        pd.DataFrame(rows, columns=["item", "rater1", "rater2", "rater3"]).to_csv(path, index=False)
        try:
            with suppress(AwaitingAnswers):
                learn(X, crowd)
            assert old is None or old == path.read_bytes(), "The old answers went unnoticed."
        except ValueError:
            assert "fresh" not in name
        else:
            if old is None:
                return
        path.rename(crowd.answers / "fresh" / f"{number}.csv")
        if old:
            path.write_bytes(old)

    model, bill = run_to_the_end(crowd, deliver)
    assert (model.guaranteed, model.spent.labels, sum(votes(crowd))) == (True, bill, bill)


def test_a_renamed_file_and_one_with_only_a_header_change_nothing(crowd):
    put(crowd, "a.csv", "x,yes x,no", NAMELESS)
    stop(crowd)
    (crowd.answers / "a.csv").rename(crowd.answers / "b.csv")
    (crowd.answers / "c.csv").write_text("item,label\n")
    assert (paid(crowd), votes(crowd)) == (2, (1, 1))


def test_a_lower_budget_gives_the_best_model_while_a_round_is_out(second_round):
    with pytest.raises(OutOfBudget):
        learn(X, second_round[0], epsilon=0.05, budget=0)
    assert second_round[0].questions.exists()


def wide(rows):
    answers = pd.DataFrame(rows).assign(place=lambda t: t.groupby("item").cumcount() + 1)
    return answers.pivot(index="item", columns="place", values="label").add_prefix("rater")


def small_team(rows):
    answers = pd.DataFrame(rows)
    return answers.assign(worker=answers.groupby("item").cumcount() % 3).set_index("item")


def skipping(rows):
    answers = pd.DataFrame(rows).assign(worker=lambda t: t.worker + " of " + t["item"].astype(str))
    return answers.assign(label=answers.label.mask(answers.index % 5 == 0)).set_index("item")


def rejected(rows):
    return pd.DataFrame(rows).assign(status="rejected").set_index("item")


@pytest.mark.filterwarnings("ignore::crowdpac.learning.NoGuaranteeWarning")
@pytest.mark.parametrize("form", [wide, small_team, rejected, skipping])
def test_the_budget_counts_all_that_was_paid(tmp_path, form):
    crowd, workers, said = FileCrowd(tmp_path), Workers(SCORES), ""
    for number in range(30):
        try:
            model = learn(X, crowd, budget=200)
        except OutOfBudget as stopped:
            model = stopped.model
        except AwaitingAnswers as stopped:
            rows, said = [plain(*each) for each in answered(crowd, workers)], said + str(stopped)
            form(rows).to_csv(crowd.answers / f"{number}.csv")
            continue
        break
    assert model.spent.price == workers.asked.total() <= 200
    assert ("too small to settle" in said) == (form is small_team)
    assert sum(votes(crowd)) == workers.asked.total() or form is not wide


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
    with pytest.raises(JournalError, match=r"another X.* new folder"):
        learn(X[::-1], crowd, journal=tmp_path / journal)


@pytest.mark.parametrize(
    ("name", "options", "added", "counted"),
    [
        ("rejected", None, "H0,cy,Rejected,0,no\nH0,di,Approved,0,yes\n", 2),
        ("rejected_without_workers", None, "H0,Rejected,0,no\nH0,Approved,0,yes\n", 1),
        ("worker_called_who", Options(columns={"worker": "who"}), "0,bo,no\n0,cy,no\n", 2),
        ("item_called_id", Options(columns={"item": "id"}), "0,cy,no\n", 2),
        ("worker_called_user", Options(ignore=["name"]), "0,u3,cy,no\n", 2),
    ],
)
def test_a_folder_of_the_release_keeps_each_answer_once(tmp_path, name, options, added, counted):
    """Commit 4ae1544 made these folders. It had counted rejected answers and repeats on row 0."""
    folder = shutil.copytree(Path(__file__).parent / "forms" / "folders" / name, tmp_path / name)
    rows, path = np.arange(4.0)[:, None], folder / "answers" / "a.csv"
    crowd = FileCrowd(folder, 0.2, options=options or Options())
    for text, new in (("", 0), ("", 0), (added, 1), ("", 1)):
        path.write_text(path.read_text() + text)
        assert paid(crowd, rows) == len(path.read_text().split()) - 1
        assert sum(votes(crowd)) == counted + new
    if "without" not in name:
        shutil.copy(path, path.with_name("0.csv"))
        stop(crowd, rows)
    else:
        carry_over(folder / "journal.jsonl")
    path.unlink()
    stop(crowd, rows)
    assert sum(votes(crowd)) == counted + 1


def test_a_file_that_was_deleted_before_the_upgrade_keeps_its_answers(tmp_path):
    name = "rejected_without_workers"
    folder = shutil.copytree(Path(__file__).parent / "forms" / "folders" / name, tmp_path / name)
    (folder / "answers" / "a.csv").unlink()
    for _ in range(2):
        crowd = FileCrowd(folder, 0.2)
        assert (paid(crowd, np.arange(4.0)[:, None]), votes(crowd)) == (2, (1, 1))


def test_counted_answers_under_other_workers_are_not_counted_again(crowd):
    def reading(worker, ignored):
        return FileCrowd(
            crowd.folder, 0.3, options=Options(columns={"worker": worker}, ignore=[ignored])
        )

    text = ("x,u1,ann,yes x,u2,bo,yes", "item,user,name,label")
    put(crowd, "a.csv", *text)
    stop(reading("user", "name"))
    assert (paid(reading("name", "user")), votes(crowd)) == (2, (2, 0))


def test_rounds_that_the_release_saw_under_one_name_are_all_kept(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "forms/folders/rejected", tmp_path / "job")
    (folder / "answers" / "a.csv").write_text("item,worker,label\n0,bo,yes\n1,cy,no\n")
    crowd = FileCrowd(folder, 0.2)
    for _ in range(2):
        assert (paid(crowd, np.arange(4.0)[:, None]), votes(crowd)) == (3, (1, 2))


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
