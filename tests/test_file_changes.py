"""Files of answers that are copied, corrected, overwritten or deleted between two runs."""

from collections import Counter
from contextlib import suppress

import pandas as pd
import pytest

from crowdpac.learning import AwaitingAnswers, FileCrowd, NoGuaranteeWarning, carry_over
from folders import (
    NAMELESS,
    SCORES,
    STATUS,
    X,
    answered,
    as_csv,
    lines,
    paid,
    plain,
    put,
    stop,
    votes,
    wanted,
)
from folders import crowd as crowd
from folders import second_round as second_round
from pools import Workers, learn

LOST = "that no file surely has now"


FIRST = ("a.csv", "x,yes,007 x,no,bo")
IDS = "Input.item,Answer.label,WorkerId,AssignmentId,AssignmentStatus"
WITH_IDS = ("a.csv", "x,yes,ann,A1,Submitted x,no,bo,A2,Submitted", IDS)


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
        (FIRST, [("a.csv", "")], (0, 0), 2),
        (FIRST, [("b.csv", "y,,di")], (1, 1), 3),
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
        (WITH_IDS, [("a.csv", "x,no,bo,A2,Rejected x,yes,ann,A1,Approved", IDS)], (1, 0), 2),
        (WITH_IDS, [("b.csv", "x,yes,ann,A3,Approved", IDS)], (1, 1), 3),
        (WITH_IDS, [("b.csv", "x,yes,ann,A3,Rejected", IDS)], (1, 1), 3),
        (("a.csv", "x,no,,A1,Approved", IDS), [("b.csv", "x,no,,A1,Rejected", IDS)], (0, 0), 1),
        (WITH_IDS, [("b.csv", "x,yes,ann,A1,Rejected", IDS)], (0, 1), 2),
        (WITH_IDS, [("a.csv", f"{WITH_IDS[1]} {WITH_IDS[1]} y,no,bo,A3,Approved", IDS)], (1, 2), 3),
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
        (FIRST, ("a.csv", "y,yes,di"), LOST),
        (WITH_IDS, ("fresh/b.csv", "x,yes,ann,A1,Rejected", IDS), "ids of earlier ones"),
        (
            ("a.csv", "x,yes,A1 x,no,A2 x,no,A3", "item,label,AssignmentId"),
            ("b.csv", "x,yes,A1 x,no,A3", "item,label,AssignmentId"),
            "dropped",
        ),
        (FIRST, ("a.csv", "x,no,007 y,yes,di"), LOST),
        (FIRST, ("b.csv", "y,no,bo,Submitted y,no,bo,Rejected", STATUS), "line 3: an earlier row"),
        (WITH_IDS, ("a.csv", f"{WITH_IDS[1]} x,no,bo,A2,Rejected", IDS), "line 4: an earlier row"),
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
    (crowd.answers / "fresh").mkdir()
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
        assert "empty file" in advice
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


def test_numbers_that_start_anew_in_each_file_are_not_taken_for_ids(crowd):
    (crowd.answers / "fresh").mkdir()
    for name, text in (("a.csv", "x,yes,1"), ("b.csv", "y,no,1"), ("fresh/c.csv", "y,no,1")):
        put(crowd, name, text, "item,label,annotation_id")
        stop(crowd)
    assert (paid(crowd), votes(crowd)) == (3, (1, 2))


def test_a_repeat_with_an_id_of_its_own_is_read_and_paid_for(crowd):
    put(crowd, "a.csv", "x,yes,ann,A1 x,no,ann,A2 y,no,ann,A3", "item,label,worker,AssignmentId")
    assert (paid(crowd), votes(crowd)) == (3, (1, 1))


@pytest.mark.parametrize("edit", [corrected, anonymised, lambda table: table.drop(index=5)])
@pytest.mark.parametrize("columns", [["item", "label", "worker"], ["item", "label"]])
def test_an_original_that_is_restored_beside_its_edit_stops_the_run(crowd, edit, columns):
    table = reply(crowd, "a")
    table[columns].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd)
    if (edited := edit(table.copy())[columns]).equals(table[columns]):
        edited = corrected(edited)
    edited.to_csv(crowd.answers / "a.csv", index=False)
    table[columns].to_csv(crowd.answers / "original.csv", index=False)
    with pytest.raises(ValueError, match=f"may repeat|has changed|{LOST}"):
        learn(X, crowd)


def test_saving_a_round_over_the_reviewed_export_does_not_revive_its_rejections(second_round):
    crowd, table = second_round
    table["AssignmentId"] = [f"A{number}" for number in table.index]
    table.to_csv(crowd.answers / "a.csv", index=False)
    table.assign(status=["approved", "rejected", "approved"] * (len(table) // 3)).to_csv(
        latest := crowd.answers / "latest.csv", index=False
    )
    stop(crowd, epsilon=0.05)
    (later := reply(crowd, "b")).to_csv(latest, index=False)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)
    carry_over(crowd.folder / "journal.jsonl")
    stop(crowd, epsilon=0.05)
    assert sum(votes(crowd)) == len(table) * 2 // 3 + len(later)


def test_two_files_that_are_corrected_at_once_each_replace_their_own(crowd):
    tables = {}
    for tag in "ab":
        tables[tag] = reply(crowd, tag)[["item", "label"]]
        tables[tag].to_csv(crowd.answers / f"{tag}.csv", index=False)
        stop(crowd)
    for tag in "ba":
        (crowd.answers / f"{tag}.csv").write_text("")
        tables[tag].drop(index=[1, 7]).to_csv(crowd.answers / f"new-{tag}.csv", index=False)
    bill = sum(map(len, tables.values()))
    assert (paid(crowd), sum(votes(crowd))) == (bill, bill - 4)


def test_a_download_with_only_a_header_withdraws_nothing(crowd):
    put(crowd, *FIRST)
    stop(crowd)
    (crowd.answers / "a.csv").write_text("item,label,worker\n")
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd)
    assert votes(crowd) == (1, 1)


@pytest.mark.parametrize("bots", [slice(5, 45, 5), slice(5, 95, 3), slice(None)])
def test_kept_answers_are_named_and_stop_counting_once_a_full_export_lacks_them(tmp_path, bots):
    crowd, rounds = FileCrowd(tmp_path), []
    stop(crowd, epsilon=0.05)
    for tag in "abc":
        rounds.append(reply(crowd, tag))
        rounds[-1].to_csv(crowd.answers / "a.csv", index=False)
        carry_over(crowd.folder / "journal.jsonl")
        assert ("'a.csv.0.kept'" in str(stop(crowd, epsilon=0.05))) == (tag != "a")
    bill, rounds[0] = sum(map(len, rounds)), rounds[0].drop(index=rounds[0].index[bots])
    pd.concat(rounds).to_csv(crowd.answers / "a.csv", index=False)
    if len(rounds[0]) < 90:
        with pytest.raises(ValueError, match=r"a\.csv\.0\.kept.*empty file"):
            learn(X, crowd, epsilon=0.05)
        (crowd.answers / "a.csv.0.kept").write_text("")
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (bill, sum(map(len, rounds)))
    assert ".kept" not in str(stop(crowd, epsilon=0.05))


def test_a_later_export_rejects_an_answer_and_can_only_take_that_back_alone(crowd):
    for name, status, ayes in (("c", "Approved", 1), ("b", "Rejected", 0)):
        put(crowd, f"{name}.csv", f"x,yes,ann,{status} x,no,bo,Approved", STATUS)
        assert ("rejected or dropped 1 answer" in str(stop(crowd))) == (not ayes)
        assert (paid(crowd), votes(crowd)) == (2, (ayes, 1))
    put(crowd, "a.csv", "x,yes,ann,Approved x,no,bo,Approved", STATUS)
    with pytest.raises(ValueError, match=r"no longer rejects answers that b\.csv has"):
        learn(X, crowd)
    put(crowd, "b.csv", "")
    assert (paid(crowd), votes(crowd)) == (2, (1, 1))


@pytest.mark.parametrize(
    ("first", "later", "counted"),
    [
        ("x,yes,ann,A1,Submitted", "x,yes,ann,A1,Rejected", 0),
        ("x,,ann,A1,Submitted", "x,yes,ann,A1,Approved", 1),
    ],
)
def test_deleting_the_later_export_does_not_bring_the_earlier_back(crowd, first, later, counted):
    for name, text in (("a.csv", first), ("b.csv", later)):
        put(crowd, name, text, IDS)
        stop(crowd)
    (crowd.answers / "b.csv").unlink()
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd)
    carry_over(crowd.folder / "journal.jsonl")
    for _ in range(2):
        assert (paid(crowd), votes(crowd)) == (1, (counted, 0))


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
        with pytest.raises(ValueError, match=r"b\.csv may repeat .* a\.csv\.0\.kept"):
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
