import numpy as np
import pytest

from crowdpac.maths.betting import CONFIDENCE, POWER, Bets


def bets_on(scores, bound):
    bets = Bets({"x": bound})
    for score in scores:
        bets.settle({"x": score})
        yield bets


@pytest.mark.parametrize("height", [0.2, 1, 20])
def test_scores_whose_mean_is_the_bound_are_seldom_rejected_however_long_one_watches(height):
    runs = height * (np.random.default_rng(0).random((200, 150)) < 0.1 / height)
    alarms = sum(any(bets.rejected(0.2) for bets in bets_on(run, 0.1)) for run in runs)
    assert alarms <= 0.2 * len(runs)


def test_the_rate_that_it_says_it_would_catch_is_caught():
    *_, bets = bets_on(np.zeros(100), 0.05)
    runs = np.random.default_rng(0).random((300, 100)) < bets.detectable("x", 1e-8)
    caught = np.mean([bool(list(bets_on(run, 0.05))[-1].rejected(1e-8)) for run in runs])
    assert caught == pytest.approx(POWER, abs=0.06)


def test_the_upper_bound_holds_at_every_moment():
    runs = np.random.default_rng(0).random((60, 30)) < 0.3
    missed = [any(bets.upper_bound("x") < 0.3 for bets in bets_on(run, 0.5)) for run in runs]
    assert np.mean(missed) <= 1 - CONFIDENCE
    *_, bets = bets_on(np.zeros(1000), 0.5)
    assert bets.upper_bound("x") == pytest.approx(1 - (0.05 / 1001) ** (1 / 1000))
