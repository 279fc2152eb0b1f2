"""Files of answers that are overwritten, cut or deleted between two runs."""

import pandas as pd
import pytest

from crowdpac.learning import FileCrowd, carry_over
from folders import (
    FIRST,
    IDS,
    LOST,
    NAMELESS,
    SCORES,
    X,
    answered,
    as_csv,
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


def test_a_unanimous_round_that_is_saved_over_its_equal_stops_the_run(tmp_path):
    stop(crowd := FileCrowd(tmp_path))
    table = pd.DataFrame(plain(*each) for each in answered(crowd, Workers(SCORES, 0.5)))
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    assert stop(crowd).round == 2
    table[["item", "label"]].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd)


def test_an_export_of_only_the_last_rows_stops_the_run(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table[30:].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match="only copies or corrects their"):
        learn(X, crowd, epsilon=0.05)
    table[:0].to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=LOST):
        learn(X, crowd, epsilon=0.05)
    carry_over(crowd.folder / "journal.jsonl")
    assert paid(crowd, epsilon=0.05) == sum(votes(crowd)) == len(table)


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


def test_a_row_that_is_deleted_and_restored_is_paid_for_once(second_round):
    crowd, table = second_round
    table["worker"] += table["item"].astype(str)
    for rows in (table, table[1:], table):
        rows.to_csv(crowd.answers / "a.csv", index=False)
        assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table), len(rows))


def test_deleted_answers_that_their_worker_gives_again_are_paid_for_again(second_round):
    crowd, table = second_round
    table["worker"] += table["item"].astype(str)
    kept, redone = table.drop(index=[3, 20, 40]), table.iloc[[3, 20, 40]]
    for rows in (table, kept, pd.concat([kept, redone])):
        rows.to_csv(crowd.answers / "a.csv", index=False)
        bill = paid(crowd, epsilon=0.05)
    assert (bill, sum(votes(crowd))) == (len(table) + len(redone), len(table))


def test_a_few_nameless_answers_that_seem_to_complete_a_deleted_file_stop_the_run(second_round):
    crowd, table = second_round
    table[2:].to_csv(crowd.answers / "rest.csv", index=False)
    (crowd.answers / "fresh").mkdir()
    row = f"{table.item[0]},yes\n"
    (path := crowd.answers / "fresh/a.csv").write_text(f"{NAMELESS}\n{row}")
    stop(crowd, epsilon=0.05)
    path.unlink()
    (crowd.answers / "b.csv").write_text(f"{NAMELESS}\n{row}{row}")
    with pytest.raises(ValueError, match=f"may repeat|{LOST}"):
        learn(X, crowd, epsilon=0.05)


def test_a_carry_over_for_a_new_price_does_not_keep_deleted_rows(second_round):
    crowd, table = second_round
    table.to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    table[:-9].to_csv(crowd.answers / "a.csv", index=False)
    carry_over(crowd.folder / "journal.jsonl")
    with pytest.raises(ValueError, match="empty file"):
        learn(X, crowd, epsilon=0.05, label_price=2)


def test_a_kept_file_that_is_restored_to_the_fresh_folder_is_not_counted_twice(crowd):
    (crowd.answers / "fresh").mkdir()
    put(crowd, "fresh/a.csv", "x,yes y,no", NAMELESS)
    stop(crowd)
    (crowd.answers / "fresh/a.csv").unlink()
    carry_over(crowd.folder / "journal.jsonl")
    stop(crowd)
    put(crowd, "fresh/a.csv", "x,yes y,no", NAMELESS)
    with pytest.raises(ValueError, match=r"may repeat the answers of fresh/a\.csv\.0\.kept"):
        learn(X, crowd)
