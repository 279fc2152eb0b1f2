"""The contract of `filter_mistakes`: Lemma 13, repaired, and the cost in Proposition 14."""

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.contract import keeps_budget, keeps_contract
from crowdpac.harness.conformance.filter_cases import FilterCase
from crowdpac.harness.conformance.tilt import Probe

LYING, NEAR = "always lying", "lying near the threshold"
AROUND, ABOVE = "around the threshold", "above the threshold"


@of_function("filter_mistakes", "lemma-13", "under a perfect crowd")
def test_perfect_crowd(context):
    """With beta = 1/2, filter_mistakes returns every mistake, wherever it lies."""
    cases = [
        *(FilterCase(n=n, epsilon=0.81, mistakes=AROUND) for n in (0, 1, 2, 5, 40)),
        FilterCase(n=900, epsilon=0.81, threshold=0),
        FilterCase(n=900, epsilon=0.81, threshold=1),
        FilterCase(n=900, epsilon=0.64, mistakes=AROUND, atoms=10),
        FilterCase(n=3000, epsilon=0.64, mistakes=ABOVE, most_error=False),
        FilterCase(n=3000, epsilon=0.25, mistakes=AROUND),
    ]
    return keeps_contract(context, cases, trials=6)


@of_function("filter_mistakes", "lemma-13", "under lying crowds")
def test_lying_crowds(context):
    """filter_mistakes keeps enough mistakes and few other ids where the bounds are tight."""
    cases = [
        FilterCase(n=300, epsilon=0.81, crowd=LYING, alpha=0.05, mistakes=AROUND),
        FilterCase(n=600, epsilon=0.995, crowd=LYING, beta=0.1, delta=0.01),
        FilterCase(n=600, epsilon=0.5, crowd="always saying yes", alpha=0.2, beta=0.2, delta=0.01),
        FilterCase(n=600, epsilon=0.5, crowd="always saying no", alpha=0.2, beta=0.2, delta=0.01),
        FilterCase(n=1000, epsilon=0.25, crowd=NEAR, beta=0.3, delta=0.01, mistakes=AROUND),
        FilterCase(n=1500, epsilon=0.25, crowd=LYING, alpha=0.3, beta=0.3, delta=0.01),
        FilterCase(n=1500, epsilon=0.25, crowd=LYING, alpha=0.4, beta=0.45, delta=0.001),
        FilterCase(n=3000, epsilon=0.04, crowd=LYING, beta=0.2, delta=0.01, mistakes=ABOVE),
        FilterCase(n=8000, epsilon=0.01, crowd=LYING, beta=0.1, delta=0.01, optional=True),
        FilterCase(n=40_000, epsilon=1e-4, crowd=LYING, beta=0.05, delta=1e-4, optional=True),
    ]
    return keeps_contract(context, cases, trials=8)


@of_function("filter_mistakes", "lemma-13", "at a tiny delta")
def test_rare_failures(context):
    """filter_mistakes takes enough labels for a delta of 1e-30, at every step."""
    case = FilterCase(n=4000, epsilon=0.64, crowd=LYING, alpha=0.1, delta=1e-30, mistakes=AROUND)
    return audit(context, [Probe(case)], runs=30)


@of_function("filter_mistakes", "proposition-14", "labels and comparisons", aspect="cost")
def test_cost(context):
    """filter_mistakes stays within its budgets: it cannot afford to sort or to label all of xs."""
    cases = [
        FilterCase(n=1000, epsilon=0.25, crowd=LYING, alpha=0.4, beta=0.2, delta=0.01),
        FilterCase(n=20_000, epsilon=0.01, crowd=LYING, alpha=0.1, beta=0.4, delta=0.01),
        FilterCase(n=1_000_000, epsilon=1e-4, delta=0.1, optional=True),
    ]
    return keeps_budget(context, cases)
