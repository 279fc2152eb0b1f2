"""The frugal sort and search. tests/test_frugal.py runs their contracts."""

import numpy as np
import pytest

from crowdpac.algorithms import frugal
from crowdpac.algorithms.beliefs import Beliefs
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.properties.helpers.scripted_crowds import UnrulyCrowd
from crowdpac.spec import budgets


def spent(function, n, margin, seed=0, delta=0.05, **options):
    rng = np.random.default_rng(seed)
    world, ascending = ranked_world(rng, n, int(rng.integers(n + 1)))
    crowd = SimulatedCrowd(world, margin, margin, rng)
    function(ascending, crowd, delta, rng, **options)
    return crowd.meter


def test_the_sort_is_within_half_again_of_the_information_limit():
    meters = [spent(frugal.sort, 1000, 0.3, seed) for seed in range(3)]
    assert np.mean([meter.comparisons for meter in meters]) <= 66_000
    assert np.mean([meter.rounds for meter in meters]) <= 2000


def test_the_search_takes_55_labels_at_most():
    assert np.mean([spent(frugal.find_threshold, 1000, 0.3, s).labels for s in range(100)]) <= 55


def test_haste_trades_votes_for_rounds():
    slow, fast = (spent(frugal.compare_and_label, 300, 0.3, haste=haste) for haste in (1, 4))
    assert fast.rounds < slow.rounds / 2
    assert slow.comparisons < fast.comparisons < 2 * slow.comparisons


@pytest.mark.parametrize("haste", [0, 0.5, 17, float("nan")])
def test_a_haste_out_of_range_is_refused_before_any_vote(haste):
    crowd = UnrulyCrowd([1])
    with pytest.raises(ValueError, match="haste must lie in"):
        frugal.compare_and_label(range(5), crowd, 0.1, np.random.default_rng(0), haste=haste)
    assert crowd.asked == []


@pytest.mark.parametrize("script", [[0], [1], [0, 1], [1, 1, 0, 0], [1, 0, 0]])
@pytest.mark.parametrize("xs", [range(2), range(20), [7] * 12], ids=["2", "20", "one id"])
def test_any_answers_end_within_the_budget(script, xs):
    crowd = UnrulyCrowd(script, 10**6, 0.4, 0.4)
    order, signs = frugal.compare_and_label(xs, crowd, 0.1, np.random.default_rng(0))
    assert sorted(order) == sorted(xs)
    assert list(signs) == sorted(signs)
    bound = budgets.compare_and_label(len(xs), 0.4, 0.4, 0.1)
    for size, most in ((1, bound.labels), (2, bound.comparisons)):
        assert sum(k for q, _, k in crowd.asked if len(q) == size) <= budgets.ALLOWANCE * most


def test_beliefs_follow_bayes_rule_while_they_have_knots_to_spare():
    rng, beliefs, exact = np.random.default_rng(0), Beliefs(1, 99, 0.3), np.ones(100)
    only = np.zeros(1, dtype=np.int64)
    for cut, lead in zip(rng.integers(1, 100, 20), rng.choice([-2, -1, 1], 20), strict=True):
        beliefs.update(only, np.array([cut]), np.array([lead]))
        exact[cut:] *= 4.0**lead
        exact /= exact.sum()
        gap, before, own = (value[0] for value in beliefs.median(only))
        assert (before, own) == pytest.approx((exact[:gap].sum(), exact[gap]))
        assert before - 1e-9 <= 1 / 2 <= before + own + 1e-9
