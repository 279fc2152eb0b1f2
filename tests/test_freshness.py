"""Judges whose votes are not fresh: they repeat their answers, or are stuck in an outage."""

from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier

from crowdpac.learning import FunctionCrowd, NoGuaranteeWarning, OutOfBudget
from crowdpac.learning.freshness import _log_likelihood_ratios
from pools import Workers, learn, plane

pytestmark = pytest.mark.filterwarnings("error::crowdpac.learning.NoGuaranteeWarning")


@pytest.mark.parametrize("alpha", [None, 0.3])
def test_a_judge_that_repeats_itself_is_not_asked_again_and_again(alpha):
    X, scores = plane(400)
    with pytest.warns(NoGuaranteeWarning, match="never disagreed with itself"):
        model = learn(X, FunctionCrowd(lambda row: scores[row] > 0, alpha), epsilon=0.05)
    assert (model.guaranteed, model.spent.labels <= 600) == (False, True)
    model = learn(X, FunctionCrowd(lambda row: scores[row] > 0, 0.5))
    assert "agrees with the judge's one answer" in str(model.account_)


@pytest.mark.parametrize("fresh_calls", [0, 60])
def test_a_judge_behind_a_cache_gets_no_guarantee_after_a_restart_or_a_late_start(
    tmp_path, fresh_calls
):
    X, scores = plane(400)
    workers, cache = Workers(scores, 0.25), {}

    def label(row):
        vote = workers.vote(row)
        return vote if workers.asked.total() < fresh_calls else cache.setdefault(row, vote)

    options = {"classifier": KNeighborsClassifier(1), "journal": tmp_path / "journal"}
    with pytest.raises(OutOfBudget):
        learn(X, FunctionCrowd(label), budget=100, **options)
    cache.clear()
    with pytest.warns(NoGuaranteeWarning, match="never disagreed with itself, or no longer"):
        learn(X, FunctionCrowd(label), **options)


def test_the_repeated_votes_of_a_judge_that_was_repaired_earn_no_guarantee():
    X, scores = plane(300)
    workers, cache = Workers(scores), {}

    def label(row):
        vote = workers.vote(row)
        return cache.setdefault(row, vote) if workers.asked.total() < 120 else vote

    with pytest.warns(NoGuaranteeWarning, match="repair the judge and name a new journal"):
        learn(X, FunctionCrowd(label), epsilon=0.05)


@pytest.mark.parametrize("start", [20, 250, 400, 650])
@pytest.mark.parametrize("stuck_on", [True, False])
def test_a_judge_that_is_stuck_in_an_outage_gets_no_guarantee(stuck_on, start):
    """The outage may fill the first votes of rows, or the last ones of close races."""
    X, scores = plane(300)
    workers = Workers(scores, 0.35)

    def label(row):
        vote = workers.vote(row)
        return stuck_on if start < workers.asked.total() <= start + 100 else vote

    with pytest.warns(NoGuaranteeWarning, match="stuck on one answer"):
        learn(X, FunctionCrowd(label), KNeighborsClassifier(1), 0.05)


def test_short_outages_that_recur_get_no_guarantee_together():
    X, scores = plane(300)
    workers = Workers(scores, 0.45)

    def label(row):
        vote = workers.vote(row)
        return vote and workers.asked.total() % 300 >= 30

    with pytest.warns(NoGuaranteeWarning, match="stuck on one answer"):
        learn(X, FunctionCrowd(label), KNeighborsClassifier(1), 0.05)


@pytest.mark.parametrize(
    ("share", "down", "up"), [(0.07, 100, 30), (0.07, 60, 70), (0.5, 5, 5), (0.5, 12, 4)]
)
def test_a_judge_that_goes_on_and_off_gets_no_guarantee(share, down, up):
    """No streak need be long for its class: it is the other answers that come in clusters."""
    X, scores = plane(400)
    workers = Workers(scores - np.quantile(scores, 1 - share), 0.4)

    def label(row):
        return workers.vote(row) and workers.asked.total() % (down + up) >= down

    with pytest.warns(NoGuaranteeWarning, match="stuck on one answer"):
        learn(X, FunctionCrowd(label), epsilon=0.05)


@pytest.mark.parametrize("stuck_on", [1, -1])
def test_the_likelihood_ratio_of_outages_is_1_on_average_over_all_orders(stuck_on):
    """The rate of false alarms rests on this. Two tallies take turns here."""
    orders = product(set(permutations([1, -1, -1, -1])), set(permutations([1, 1, 0, -1])))
    jobs = ([(tally, order[tally][i]) for i in range(4) for tally in (0, 1)] for order in orders)
    ratios = np.exp([_log_likelihood_ratios(steps, stuck_on) for steps in jobs])
    assert np.mean(ratios, axis=0) == pytest.approx(1)
    assert np.max(ratios) > 2


@pytest.mark.parametrize("start", [20, 40, 150, 300, 450])
def test_a_lasting_outage_does_not_pass_for_a_common_class(start):
    X, scores = plane(400)
    workers = Workers(scores - np.quantile(scores, 0.93), 0.49)
    crowd = FunctionCrowd(lambda row: workers.vote(row) and workers.asked.total() < start)
    with pytest.warns(NoGuaranteeWarning, match="stuck on one answer"):
        learn(X, crowd, epsilon=0.05)


def test_a_function_is_asked_each_question_once_before_any_again():
    X, scores = plane(300)
    workers, rows = Workers(scores), []
    learn(X, FunctionCrowd(lambda row: rows.append(row) or workers.vote(row)), epsilon=0.05)
    assert len(set(rows[:30])) == 30


def test_labels_that_repeat_get_no_guarantee_from_fresh_comparisons():
    X, scores = plane(200)
    crowd = FunctionCrowd(lambda row: scores[row] > 0, compare=Workers(scores).vote)
    with pytest.warns(NoGuaranteeWarning, match="never disagreed with itself"):
        assert learn(X, crowd, label_price=100).account_.route == "comparisons"


@pytest.mark.parametrize("seed", range(10))
def test_a_fresh_judge_is_not_called_repeating_on_two_distinct_rows(seed):
    scores = np.tile([-1.0, 1.0], 20)
    assert learn(scores[:, None], Workers(scores, 0.42, seed)).guaranteed


def test_a_batch_is_asked_each_row_once_and_for_single_votes_after_its_first_call():
    X, scores = plane(400)
    workers, calls = Workers(scores), []

    def label(xs, votes):
        calls.append((xs.tolist(), votes))
        return [sum(workers.vote(row) for _ in range(votes)) for row in xs]

    assert learn(X, SimpleNamespace(label=label), epsilon=0.05).guaranteed
    assert all(len(set(rows)) == len(rows) for rows, _ in calls)
    assert {votes for _, votes in calls[1:]} == {1}
