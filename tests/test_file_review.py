"""A review of the answers may judge workers, but must not follow the majority."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from crowdpac.learning import AwaitingAnswers
from folders import SCORES, X, as_csv, paid, plain, stop, votes
from folders import crowd as crowd
from folders import second_round as second_round
from pools import learn

REVIEWS = {
    "rejected": lambda table, bad: table.assign(status=np.where(bad, "rejected", "approved")),
    "deleted": lambda table, bad: table[~bad],
    "cleared": lambda table, bad: table.assign(label=table.label.mask(bad, "")),
    "corrected": lambda table, bad: table.assign(
        label=table.label.mask(bad, table.label.map({"yes": "no", "no": "yes"}))
    ),
}


@pytest.fixture
def answers(second_round):
    """Six answers to each question, and which of them are outvoted."""
    _, table = second_round
    table = pd.concat([table, table.assign(worker=table.worker + "b")], ignore_index=True)
    is_outvoted = table.groupby(["item", "label"]).label.transform("size") < 3
    return table.assign(status="approved"), is_outvoted


def replace_first(crowd, table):
    (crowd.answers / "a.csv").write_text("")
    table.to_csv(crowd.answers / "b.csv", index=False)


@pytest.fixture
def seen(second_round, answers):
    crowd, _ = second_round
    answers[0].to_csv(crowd.answers / "a.csv", index=False)
    stop(crowd, epsilon=0.05)
    return crowd


@pytest.mark.parametrize("review", REVIEWS)
def test_a_review_that_follows_the_majority_stops_until_it_is_undone(seen, answers, review):
    table, is_outvoted = answers
    replace_first(seen, REVIEWS[review](table, is_outvoted))
    with pytest.raises(ValueError, match=f"changes {is_outvoted.sum()} of the "):
        learn(X, seen, epsilon=0.05)
    replace_first(seen, table)
    assert paid(seen, epsilon=0.05) == sum(votes(seen)) == len(table)


@pytest.mark.parametrize("left_out", [[], ["worker"]])
def test_also_if_the_first_export_has_the_rejections(second_round, answers, left_out):
    (crowd, _), (table, is_outvoted) = second_round, answers
    reviewed = REVIEWS["rejected"](table, is_outvoted | (table.index % 20 == 0))
    reviewed.drop(columns=left_out).to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match="that other workers outvote"):
        learn(X, crowd, epsilon=0.05)


@pytest.mark.parametrize("review", REVIEWS)
def test_a_review_that_ignores_the_majority_goes_on(seen, answers, review):
    table, _ = answers
    replace_first(seen, REVIEWS[review](table, table.index % 5 == 0))
    assert paid(seen, epsilon=0.05) == len(table)


def test_workers_with_few_answers_may_be_rejected_only_in_a_blind_review(second_round, answers):
    (crowd, _), (table, is_outvoted) = second_round, answers
    table["worker"] += (table.item.rank(method="dense") // 4).astype(str)
    agrees_little = is_outvoted.groupby(table.worker).transform("mean") > 0.3
    REVIEWS["rejected"](table, agrees_little).to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match="blind_review=True"):
        learn(X, crowd, epsilon=0.05)
    stop(replace(crowd, blind_review=True), epsilon=0.05)
    assert sum(votes(crowd)) == sum(~agrees_little)


def test_with_gold_any_review_goes_on(seen, answers):
    table, is_outvoted = answers
    replace_first(seen, REVIEWS["deleted"](table, is_outvoted))
    with pytest.raises(AwaitingAnswers):
        learn(X, seen, epsilon=0.05, gold=lambda row: SCORES[row] > 0)
    assert sum(votes(seen)) == sum(~is_outvoted)


def test_a_liar_may_be_rejected_as_a_whole(second_round):
    crowd, table = second_round
    lies = [plain((x,), SCORES[x] < 0, "liar") | {"status": "rejected"} for x in set(table.item)]
    as_csv(crowd.answers / "a", [*table.assign(status="approved").to_dict("records"), *lies])
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table) + len(lies), len(table))


@pytest.mark.parametrize("name", ["rejected/a.csv", "round 1_Rejects.csv", "ignore/a.csv"])
def test_answers_that_only_a_name_sets_aside_stop_the_run(second_round, name):
    crowd, table = second_round
    (path := crowd.answers / name).parent.mkdir(exist_ok=True)
    table.to_csv(path, index=False)
    with pytest.raises(ValueError, match="named as if its answers should not count"):
        learn(X, crowd, epsilon=0.05)
    table.assign(status="rejected").to_csv(path, index=False)
    assert (paid(crowd, epsilon=0.05), sum(votes(crowd))) == (len(table), 0)


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [("qc", "ok", "bad"), ("mine", "", "reject"), ("mine", "x", ""), ("keep", "sure", "nope")],
)
def test_a_home_made_review_of_whole_workers_is_not_passed_over(second_round, header, good, bad):
    crowd, table = second_round
    table[header] = np.where(table.worker == table.worker[0], bad, good)
    table.to_csv(crowd.answers / "a.csv", index=False)
    with pytest.raises(ValueError, match=f"could change the numbers:\n  .{header}"):
        learn(X, crowd, epsilon=0.05)
