"""The steps of the argument in docs/learning.md, each where it is tight."""

from fractions import Fraction
from functools import partial
from math import comb

import numpy as np
import pytest
from scipy.stats import binomtest

from crowdpac.crowds.live.calls import call_crowd
from crowdpac.crowds.live.journal import Journal
from crowdpac.crowds.live.ledger import Ledger, Prices
from crowdpac.learning import plan as plans
from crowdpac.learning.plan import Plan, plan
from crowdpac.learning.races import Races
from crowdpac.learning.routes import ROUTES, Margins
from crowdpac.learning.stages import Fitted, learn_pool

FALSE_ALARM = 1e-6


class Liars:
    """Rows are in ascending order, and each vote is wrong as often as the margin allows."""

    def __init__(self, negatives, margin, rng):
        self.negatives, self.margin, self.rng = negatives, margin, rng

    def label(self, xs, votes):
        return self.compare(xs, self.negatives - 1 / 2, votes)

    def compare(self, xs, ys, votes):
        return self.rng.binomial(votes, 1 / 2 + np.sign(xs - ys) * self.margin)

    def ledger(self):
        return Ledger(partial(call_crowd, self), Journal(), Prices(1, 1))


def at_most(failures, trials, rate):
    return binomtest(failures, trials, rate, alternative="greater").pvalue > FALSE_ALARM


def test_the_shares_make_up_delta():
    assert plans.LOST_RACES + plans.NEAR_TIES + plans.TESTS <= 1


@pytest.mark.parametrize("size", [1, 2, 19, 400, 10**6])
@pytest.mark.parametrize("epsilon", [1e-9, 0.05, 0.99])
def test_the_batches_make_up_the_pool(size, epsilon):
    found = plan(size, epsilon, 0.1)
    assert (sum(found.batches), min(found.batches) > 0) == (size, True)
    assert found.allowed / size <= epsilon < (found.allowed + 1) / size


@pytest.mark.parametrize(("batch", "rest"), [(1, 1), (5, 0), (10, 30), (30, 10), (25, 25)])
def test_the_bound_on_unseen_mistakes_fails_no_more_often_than_allowed(batch, rest):
    """Exactly, for each number of mistakes that the classifier may have."""
    stage, total = Plan(batch + rest, 0, 0.25, (batch,)), batch + rest
    bounds = [stage.most_unseen(wrong, batch, rest) for wrong in range(batch + 1)]
    assert bounds == sorted(bounds)  # so counting a near tie as a mistake is safe
    chances = [
        sum(
            Fraction(comb(mistakes, k) * comb(total - mistakes, batch - k), comb(total, batch))
            for k in range(min(batch, mistakes) + 1)
            if mistakes - k > bounds[k]
        )
        for mistakes in range(total + 1)
    ]
    assert max(chances) <= stage.test_error
    assert max(chances) > stage.test_error / 2 or total < 10


@pytest.mark.parametrize(("margin", "error"), [(0.3, 0.016), (0.1, 0.04), (0.5, 0.1)])
def test_a_race_is_lost_or_left_open_no_more_often_than_allowed(margin, error):
    races = Races(Liars(0, margin, np.random.default_rng(0)).ledger())
    winners = races.run([(x,) for x in range(20_000)], margin, error)
    assert at_most(int(np.sum(winners == -1)), 20_000, error)
    assert at_most(len(races.near_ties), 20_000, error * plans.NEAR_TIES / plans.LOST_RACES)


def run(route, margin, delta, learner, seed, size=200):
    rng = np.random.default_rng(seed)
    ledger = Liars(size // 2, margin, rng).ledger()
    return learn_pool(plan(size, 0.1, delta), route, Margins(margin, margin), ledger, learner, rng)


TRUTH = np.repeat(np.int8([-1, 1]), 100)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", range(5))
def test_the_races_of_a_run_stay_within_their_share(route, seed, monkeypatch):
    errors, race = [], Races.run

    def noted(self, questions, margin, error):
        errors.append(len(questions) * error)
        return race(self, questions, margin, error)

    monkeypatch.setattr(Races, "run", noted)
    monkeypatch.setattr(Plan, "hopeless", lambda *_: False)  # so that every stage is run
    _, account = run(route, 0.5, 0.1, lambda rows, ys: Fitted(None, -TRUTH), seed)
    assert (account.labels == TRUTH).all()
    assert plans.LOST_RACES * 0.1 / 4 < sum(errors) <= plans.LOST_RACES * 0.1 * (1 + 1e-9)


def test_a_classifier_that_is_just_too_bad_is_seldom_vouched_for():
    """It fits its labels, and hides one mistake too many among the rows that it has not seen."""

    def learner(rows, ys):
        signs = TRUTH.copy()
        signs[np.setdiff1d(np.arange(200), rows)[:21]] *= -1
        return Fitted(None, signs)

    runs = [run("labels", 0.5, 0.5, learner, seed) for seed in range(300)]
    assert all(account.most_wrong is not None for _, account in runs)
    broken = sum(int(np.sum(h.signs != TRUTH) > account.most_wrong) for h, account in runs)
    assert broken > 0  # so the test is near enough to the bound to matter
    assert at_most(broken, 300, plans.TESTS * 0.5)


def test_a_refit_is_not_trusted_where_it_differs_from_the_fit_that_was_tested():
    def learner(rows, ys):
        signs = TRUTH.copy()
        if len(rows) > plan(200, 0.1, 0.1).batches[0]:
            signs[np.setdiff1d(np.arange(200), rows)] *= -1
        return Fitted(None, signs)

    h, account = run("labels", 0.5, 0.1, learner, 0)
    assert account.ending == "reached"
    assert (h.signs == TRUTH).all()
