"""The helpers in properties/ compute what they say, and can turn a check red."""

import math

import numpy as np
import pytest

from crowdpac.maths.conclusions import Undecided
from crowdpac.properties import phase_trials
from crowdpac.properties.growth import growth


def test_a_constant_is_bounded_and_a_logarithm_is_not():
    assert growth(bounded={"ratio": lambda eps: 3 + eps}).kind == "exact"
    with pytest.raises(AssertionError, match="still rising"):
        growth(bounded={"ratio": lambda eps: math.log(1 / eps)})


def test_a_logarithm_hidden_under_a_falling_term_is_undecided():
    with pytest.raises(Undecided, match="too short"):
        growth(bounded={"ratio": lambda eps: math.log(1 / eps) + 1e40 * eps})


@pytest.mark.parametrize("curve", [lambda _: 1, lambda eps: 1 + eps**0.1])
def test_a_ratio_that_levels_off_does_not_vanish(curve):
    with pytest.raises(AssertionError, match="goes from"):
        growth(vanishing={"ratio": curve})


@pytest.mark.parametrize(
    ("mistakes", "below", "above"), [(800, True, False), (1000, False, False), (1200, False, True)]
)
def test_an_error_is_judged_only_when_the_draws_are_clear(mistakes, below, above):
    wrong = np.arange(10_000) < mistakes
    assert phase_trials.surely_below(wrong, 0.1) == below
    assert phase_trials.surely_above(wrong, 0.1) == above
