"""The exact binomial test: its false alarms, its power, and when it is no pass."""

import pytest
from scipy.stats import binom

from crowdpac.maths.betting import POWER
from crowdpac.maths.conclusions import Undecided, Violation
from crowdpac.maths.statistics import binomial_rate, statistical


@pytest.mark.parametrize(("trials", "bound"), [(50, 0.1), (400, 0.5), (1000, 0.003)])
def test_the_binomial_test_is_exact(trials, bound):
    rates = [binomial_rate("x", hits, trials, bound, 1e-8) for hits in range(trials + 1)]
    first = [rate.rejected for rate in rates].index(True)
    assert binom.sf(first - 1, trials, bound) <= 1e-8 < binom.sf(first - 2, trials, bound)
    assert binom.sf(first - 1, trials, rates[0].detectable) == pytest.approx(POWER)


def test_a_test_that_could_not_reject_is_no_pass():
    with pytest.raises(Undecided):
        statistical([binomial_rate("x", 3, 3, 0.5, 1e-8)])
    with pytest.raises(Violation):
        statistical([binomial_rate("x", 40, 40, 0.5, 1e-8)])
