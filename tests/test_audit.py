import numpy as np
import pytest
from scipy.special import bdtr

from crowdpac.harness.checks.context import Context
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.set_cases import SortCase
from crowdpac.harness.conformance.tilt import Probe
from crowdpac.harness.targets.implementation import Implementation
from crowdpac.maths.conclusions import Violation
from planted import parts

PAIR = Probe(SortCase(n=2, negatives=1, crowd="always lying", beta=0.1, delta=1e-30), 0, True)


def estimate(greater):
    def sort(xs, crowd, delta, rng):
        return xs[::-1] if greater(crowd, *xs) else xs

    settings = Settings(profile="thorough")
    context = Context(np.random.default_rng(0), settings, Implementation({"sort": sort}), "sort")
    try:
        return "passed", audit(context, [PAIR]).figures["estimated failure probability"]
    except Violation as violation:
        return "failed", violation.figures["estimated failure probability"]


@pytest.mark.parametrize(("votes", "outcome"), [(3501, "passed"), (1751, "failed")])
@pytest.mark.parametrize("batched", [False, True])
def test_estimate_matches_the_binomial_tail(votes, outcome, batched):
    def greater(crowd, a, b):
        return 2 * np.sum(crowd.compare([a] if batched else a, b, votes)) > votes

    verdict, found = estimate(greater)
    assert verdict == outcome
    assert 0.1 < found / bdtr(votes // 2, votes, 0.6) < 10


@pytest.mark.parametrize(("lead", "outcome"), [(171, "passed"), (85, "failed")])
def test_estimate_matches_the_ruin_probability(lead, outcome):
    verdict, found = estimate(
        lambda crowd, a, b: parts.race(lambda k: crowd.compare(a, b, k), lead)
    )
    assert verdict == outcome
    assert 0.5 < found * (1 + 1.5**lead) < 2


def test_an_exception_under_the_illegal_crowd_is_no_finding():
    def greater(crowd, a, b):
        ayes = crowd.compare(a, b, 4001)
        if abs(ayes - 2000) < 150:
            raise RuntimeError("this crowd has no margin")
        return ayes > 2000

    assert estimate(greater)[0] == "passed"
