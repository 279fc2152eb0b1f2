"""False alarms and power, against Bernoulli sources of known rate."""

import numpy as np
import pytest
from scipy.stats import binom

from crowdpac.maths.betting import POWER
from crowdpac.maths.conclusions import Undecided, Violation
from crowdpac.maths.statistics import (
    PATIENCE,
    binomial_rate,
    rejection_probability,
    sequential_rates,
    statistical,
)


def run_test(rng, rate, bound, level, planned):
    return sequential_rates(lambda: {"x": rng.random() < rate}, {"x": bound}, level, planned)[0]


@pytest.mark.parametrize("bound", [1e-12, 0.01, 0.1, 0.5, 0.8])
@pytest.mark.parametrize("level", [0.1, 1e-8])
@pytest.mark.parametrize("planned", [1, 70])
def test_false_alarms_at_the_bound_are_within_the_level(bound, level, planned):
    assert 0 < rejection_probability(np.array([bound]), bound, level, planned, PATIENCE)[0] <= level


@pytest.mark.parametrize("rate", [0.2, 0.35, 0.5])
def test_the_running_test_rejects_as_often_as_computed(rate):
    rng, runs = np.random.default_rng(1), 300
    rejections = sum(run_test(rng, rate, 0.2, 0.1, 15).rejected for _ in range(runs))
    computed = rejection_probability(np.array([rate]), 0.2, 0.1, 15, PATIENCE)[0]
    low, high = binom.interval(1 - 1e-6, runs, computed)
    assert low <= rejections <= high


def test_the_reported_rate_is_caught_with_the_reported_power():
    rng, runs = np.random.default_rng(2), 200
    detectable = run_test(rng, 0.0, 0.1, 1e-8, 40).detectable
    rejections = sum(run_test(rng, detectable, 0.1, 1e-8, 40).rejected for _ in range(runs))
    assert detectable < 0.5
    assert rejections >= binom.ppf(1e-6, runs, POWER)


def test_it_stops_early_either_way():
    rng = np.random.default_rng(3)
    assert run_test(rng, 1.0, 1e-12, 1e-8, 1000).trials == 1
    out_of_effort = sequential_rates(
        lambda: {"x": 0}, {"x": 0.1}, 1e-8, 1000, out_of_effort=lambda: True
    )[0]
    assert (out_of_effort.trials, out_of_effort.rejected) == (1, False)
    assert out_of_effort.detectable >= POWER  # and it owns up to how little one trial shows


def test_scores_between_0_and_1_count_by_their_mean():
    over, under = sequential_rates(lambda: {"a": 0.4, "b": 0.2}, {"a": 0.25, "b": 0.25}, 1e-8, 1)
    assert (over.rejected, under.rejected, over.false_alarm) == (True, False, 5e-9)


@pytest.mark.parametrize(("trials", "bound"), [(50, 0.1), (400, 0.5), (1000, 0.003)])
def test_the_binomial_test_is_exact(trials, bound):
    rates = [binomial_rate("x", hits, trials, bound, 1e-8) for hits in range(trials + 1)]
    first = [rate.rejected for rate in rates].index(True)
    assert binom.sf(first - 1, trials, bound) <= 1e-8 < binom.sf(first - 2, trials, bound)
    assert binom.sf(first - 1, trials, rates[0].detectable) == pytest.approx(POWER)


def test_a_test_that_could_not_reject_is_no_pass():
    with pytest.raises(Undecided):
        statistical([binomial_rate("x", 3, 3, 0.5, 1e-8)])
    with pytest.raises(Undecided):  # 0.9 ** PATIENCE is above 1e-8
        statistical(sequential_rates(lambda: {"x": 1}, {"x": 0.9}, 1e-8, 1))
    with pytest.raises(Violation):
        statistical([binomial_rate("x", 40, 40, 0.5, 1e-8)])
