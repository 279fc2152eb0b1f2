"""The contracts of `learn_natural` and `learn`: Theorems 4 and 7, end to end."""

from functools import partial
from itertools import product

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.cases import LYING
from crowdpac.harness.conformance.learning_cases import (
    BELOW,
    DRAWS,
    FAR,
    BoostingCase,
    NaturalCase,
)
from crowdpac.harness.conformance.search import keeps_contract
from crowdpac.harness.conformance.space import Space
from crowdpac.properties.helpers import learner_searches as searches
from crowdpac.properties.helpers.learner_searches import (
    ACROSS,
    BOTH,
    GREEDY,
    LABEL,
    MODEST,
    TIGHT,
    WORST,
)
from crowdpac.spec.contracts import HYPOTHESIS_CLASSES
from crowdpac.spec.legal import DELTA, Range

of_learner = partial(of_function, prefix="contract_learners")


@of_learner("learn_natural", "theorem-4", "the error, with consistent learners")
def test_natural_ordinary_tasks(context):
    """learn_natural learns thresholds, intervals and halfspaces to epsilon."""
    return searches.ordinary_tasks(context, NaturalCase, seconds=2.6)


@of_learner("learn_natural", "theorem-4", "the error, with the worst legal learner")
def test_natural_worst_learner(context):
    """learn_natural needs nothing of the base learner beyond Assumption 1."""
    small = partial(NaturalCase, learner="worst", epsilon=0.005, delta=0.01)
    return searches.worst_learner(
        context, NaturalCase, 1.4, [small(of=c) for c in HYPOTHESIS_CLASSES]
    )


@of_learner("learn_natural", "theorem-4", "the error, at any delta")
def test_natural_rare_failures(context):
    """learn_natural takes enough labels, comparisons and draws at any delta down to 1e-50."""
    worst = partial(NaturalCase, learner="worst", crowd=LYING, epsilon=0.4, alpha=0.15, beta=0.15)
    cases = [worst(delta=d, tilt=t) for d, t in product((1e-5, DELTA.low), (LABEL, ACROSS))]
    # A union bound that is too short shows only on a large sample.
    cases += [worst(epsilon=e, delta=0.01, beta=0.05, tilt=ACROSS) for e in (0.02, 0.012)]
    gap = partial(NaturalCase, tilt=DRAWS)
    cases += [
        gap(epsilon=epsilon, delta=delta, of=of)
        for (epsilon, delta), of in product(((0.3, 1e-12), (0.07, 1e-4)), HYPOTHESIS_CLASSES)
    ]
    cases += [gap(epsilon=0.1, delta=1e-6, positives=p) for p in ("few", "nearly all")]
    return searches.rare_failures(context, NaturalCase, 4.2, Range(0.1, 0.4), cases)


@of_learner("learn_natural", "theorem-4", "labels, comparisons and draws", aspect="cost")
def test_natural_cost(context):
    """learn_natural stays within its budgets."""
    return searches.cost(context, NaturalCase, seconds=1, smallest=0.002)


@of_learner("learn", "theorem-7", "the error, with consistent learners")
def test_ordinary_tasks(context):
    """learn learns thresholds, intervals and halfspaces to epsilon."""
    return searches.ordinary_tasks(context, BoostingCase, seconds=4)


@of_learner("learn", "theorem-7", "the error, with the worst legal learner")
def test_worst_learner(context):
    """learn needs nothing of the base learner beyond Assumption 1."""
    return searches.worst_learner(context, BoostingCase, seconds=3.5)


@of_learner("learn", "theorem-7", "the error, at an epsilon where every phase counts")
def test_small_epsilon(context):
    """learn reaches a small epsilon with the worst legal learner, which one phase alone cannot."""
    small = partial(BoostingCase, learner=GREEDY, epsilon=0.005, delta=0.01)
    cases = [
        small(epsilon=0.03, delta=0.1),
        small(learner="worst", epsilon=0.01, delta=0.1),
        small(place=FAR),
        small(learner=BOTH, place=BELOW, of="intervals"),
        small(epsilon=0.01, delta=0.1, place=FAR, **TIGHT),
        small(learner=MODEST, epsilon=0.002),
        small(epsilon=0.002, positives="few", of="intervals"),
        small(epsilon=0.002, place=BELOW, of="halfspaces", d=2),
        small(epsilon=0.001, delta=0.001),
        small(epsilon=0.0002, delta=0.003),
        small(learner=MODEST, epsilon=0.004, delta=0.03, crowd=LYING, beta=0.16, place=FAR),
    ]
    space = Space(BoostingCase, epsilon=Range(1e-4, 0.03), delta=Range(1e-4, 0.1), **WORST)
    return keeps_contract(context, cases, space, seconds=8, trials=8)


@of_learner("learn", "theorem-7", "the error, at any delta")
def test_rare_failures(context):
    """learn takes enough labels, comparisons and draws in every phase, at a tiny delta too."""
    worst = partial(BoostingCase, learner="worst", crowd=LYING)
    cases = [
        worst(epsilon=0.4, delta=1e-41, alpha=0.3, tilt=LABEL),
        BoostingCase(epsilon=0.25, delta=1e-6, tilt=DRAWS),
        BoostingCase(epsilon=0.004, delta=1e-8, positives="few", tilt=DRAWS),
    ]
    return searches.rare_failures(context, BoostingCase, 8, Range(0.02, 0.1), cases)


@of_learner("learn", "theorem-7", "labels, comparisons and draws", aspect="cost")
def test_cost(context):
    """learn stays within its budgets, which at a small epsilon rule out sorting a whole sample."""
    return searches.cost(context, BoostingCase, seconds=2, smallest=1e-4)
