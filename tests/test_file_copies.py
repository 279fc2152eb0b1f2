"""Files that repeat earlier answers, and new answers that only look as if they did."""

from collections import Counter
from contextlib import suppress

import pandas as pd
import pytest

from crowdpac.learning import AwaitingAnswers, FileCrowd, NoGuaranteeWarning, carry_over
from folders import (
    LOST,
    NAMELESS,
    SCORES,
    X,
    anonymised,
    answered,
    as_csv,
    corrected,
    paid,
    plain,
    put,
    reply,
    stop,
    votes,
    wanted,
)
from folders import crowd as crowd
from folders import second_round as second_round
from pools import Workers, learn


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


def test_a_second_download_is_not_taken_for_new_answers_in_the_fresh_folder(second_round):
    crowd, table = second_round
    (crowd.answers / "fresh").mkdir()
    table.to_csv(crowd.answers / "fresh/a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table.to_csv(crowd.answers / "fresh/a (1).csv", index=False)
    with pytest.raises(ValueError, match=r"may repeat.*unrelated name"):
        learn(X, crowd, epsilon=0.05)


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


@pytest.mark.parametrize("part", [slice(45), slice(20, 70)])
def test_a_part_of_a_round_under_other_names_stops_the_run(second_round, part):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    anonymised(table[part]).to_csv(crowd.answers / "b.csv", index=False)
    with pytest.raises(ValueError, match=r"b\.csv may repeat the answers of a\.csv"):
        learn(X, crowd, epsilon=0.05)


def test_a_corrected_copy_without_workers_is_not_taken_for_a_fixed_overlap(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table.loc[::7, "label"] = table.label[::7].map({"yes": "no", "no": "yes"})
    table[["item", "label"]].to_csv(crowd.answers / "cleaned.csv", index=False)
    with pytest.raises(ValueError, match=r"may repeat the answers of a\.csv"):
        learn(X, crowd, epsilon=0.05)
