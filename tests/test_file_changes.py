"""Files of answers that are corrected or reviewed between two runs."""

import pandas as pd
import pytest

from crowdpac.learning import FileCrowd
from folders import (
    FIRST,
    IDS,
    LOST,
    NAMELESS,
    STATUS,
    X,
    anonymised,
    corrected,
    lines,
    paid,
    put,
    reply,
    stop,
    votes,
    wanted,
)
from folders import crowd as crowd
from folders import second_round as second_round
from pools import learn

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
        (WITH_IDS, ("b.csv", "x,no,ann@a.org,A1,Approved", IDS), r"may repeat .* a\.csv"),
        (WITH_IDS, ("b.csv", "x,no,,A2,Rejected", IDS), r"may repeat .* a\.csv"),
        (WITH_IDS, ("b.csv", "x,no,di,A2,Approved y,no,di,,Approved", IDS), "may repeat"),
        (WITH_IDS, ("fresh/b.csv", "x,no,,A2,Rejected", IDS), "ids of earlier ones"),
        (FIRST, ("b.csv", "x,no,bo,Rejected y,no,di,Approved", STATUS), "may repeat"),
        (FIRST, ("b.csv", "1,2,di ,,bo", "winner,loser,worker"), "line 3: .* names no question"),
        (FIRST, ("b.csv", "1,2,di tie,tie,bo", "winner,loser,worker"), "names no question"),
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


def test_a_file_that_was_once_emptied_takes_new_answers_like_any_other(crowd):
    for text in ("x,yes,ann", "", "x,yes,bo", "x,yes,bo x,yes,cy"):
        put(crowd, "a.csv", text)
        price = paid(crowd)
    assert (price, votes(crowd)) == (3, (2, 0))


def renamed(table):
    return table.replace({"worker": {"w1": "robert"}})


def rounded(table):
    return table.assign(worker="1.00008E+17")


def reviewed(table):
    return table.assign(status=["rejected"] * 2 + ["approved"] * (len(table) - 2))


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


def test_a_small_correction_beside_its_file_stops_the_run(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    corrected(table[:3].copy()).to_csv(crowd.answers / "late.csv", index=False)
    with pytest.raises(ValueError, match=r"late\.csv may repeat"):
        learn(X, crowd, epsilon=0.05)


@pytest.mark.parametrize("columns", [["AssignmentId", "worker"], ["worker"], ["AssignmentId"], []])
def test_a_new_download_does_not_undo_the_rejections_typed_into_the_last(second_round, columns):
    crowd, table = second_round

    def save(rows, name="a.csv"):
        rows = rows.assign(AssignmentId=[f"A{number}" for number in range(len(rows))])
        rows.filter(["item", "label", "status", *columns]).to_csv(crowd.answers / name, index=False)

    save(reviewed(table))
    stop(crowd, epsilon=0.05)
    save(both := pd.concat([table, reply(crowd, "b")]))
    with pytest.raises(ValueError, match="empty file"):
        learn(X, crowd, epsilon=0.05)
    save(reviewed(both))
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(both), len(both) - 2)
    save(both, "b.csv")
    (crowd.answers / "a.csv").write_text("")
    assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == len(both)
