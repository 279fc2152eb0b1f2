"""What a FileCrowd orders and pays for."""

import pandas as pd
import pytest

from crowdpac.learning import (
    AwaitingAnswers,
    FileCrowd,
    NoGuaranteeWarning,
    OutOfBudget,
    carry_over,
)
from folders import SCORES, X, answered, as_csv, plain, stop, votes, wanted
from folders import crowd as crowd
from folders import second_round as second_round
from pools import Workers, learn


def test_an_open_round_is_not_sent_out_at_a_price_that_passes_the_budget(crowd):
    budget = sum(wanted(crowd).values())
    carry_over(crowd.folder / "journal.jsonl")
    with pytest.raises(OutOfBudget, match=f"still asks for {budget} answers"):
        learn(X, crowd, budget=budget, label_price=2)


def test_workers_who_each_answered_once_are_no_small_team(tmp_path):
    stop(crowd := FileCrowd(tmp_path), X[:1])
    as_csv(crowd.answers / "a", [plain((0,), k % 2, f"w{k}") for k in range(wanted(crowd)[0])])
    assert "too small" not in str(stop(crowd, X[:1]))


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


def test_a_team_that_has_grown_is_asked_again(tmp_path):
    crowd, workers = FileCrowd(tmp_path), Workers(SCORES)
    for number in range(2):
        stop(crowd)
        rows = [plain(*each) for each in answered(crowd, workers)]
        small_team(rows).to_csv(crowd.answers / f"{number}.csv")
    with pytest.warns(NoGuaranteeWarning, match=r"add workers\. Then call"):
        learn(X, crowd)
    carry_over(tmp_path / "journal.jsonl")
    assert stop(crowd).round == 3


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
