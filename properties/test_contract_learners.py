"""The contracts of `learn_natural` and `learn`: Theorems 4 and 7, end to end."""

from functools import partial

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.audit import audit
from crowdpac.harness.conformance.contract import keeps_budget, keeps_contract
from crowdpac.harness.conformance.learning_cases import LearningCase
from crowdpac.harness.conformance.tilt import Probe

LYING = "always lying"
natural, boosted = partial(LearningCase, natural=True), partial(LearningCase, natural=False)


def ordinary_tasks(case):
    """No crowd here adapts to other instances, as Theorem 7's repair assumes (E11)."""
    return [
        case(epsilon=0.9, delta=0.5),
        case(epsilon=0.2),
        case(epsilon=0.2, delta=1e-4, threshold=0),
        case(epsilon=0.2, delta=1e-4, threshold=1),
        case(epsilon=0.1, delta=1e-4, atoms=4),
        case(epsilon=0.1, delta=1e-4, of="intervals"),
        case(epsilon=0.1, delta=1e-4, of="halfspaces"),
        case(epsilon=0.2, delta=0.01, crowd=LYING, alpha=0.05),
        case(epsilon=0.3, delta=0.01, crowd=LYING, alpha=0.3, beta=0.3, of="intervals"),
        case(epsilon=0.3, delta=0.01, crowd=LYING, alpha=0.3, beta=0.3, of="halfspaces"),
        case(epsilon=0.02, delta=0.01, optional=True),
        case(epsilon=0.02, delta=0.01, crowd=LYING, beta=0.05, optional=True),
        case(
            epsilon=0.01, crowd="Massart noise", alpha=0.1, beta=0.2, of="intervals", optional=True
        ),
        case(epsilon=0.01, crowd=LYING, alpha=0.2, beta=0.3, of="halfspaces", optional=True),
    ]


def exacting_tasks(case):
    """The worst legal learner punishes a short sample, one wrong label, and a wasted delta."""
    worst = partial(case, learner="worst")
    return [
        worst(epsilon=0.4, delta=1e-6),
        worst(epsilon=0.3, delta=0.01, crowd=LYING, alpha=0.05, of="halfspaces"),
        worst(epsilon=0.4, delta=0.1, crowd=LYING, beta=0.15),
    ]


def costly_tasks(case):
    return [
        case(epsilon=0.2, delta=0.01, crowd=LYING, alpha=0.1),
        case(epsilon=0.3, delta=0.01, crowd=LYING, beta=0.25, of="intervals"),
        case(epsilon=0.1, delta=0.01, of="halfspaces"),
        case(epsilon=0.01, delta=0.01),
    ]


@of_function("learn_natural", "theorem-4", "the error, with consistent learners")
def test_natural_ordinary_tasks(context):
    """learn_natural learns thresholds, intervals and halfspaces to epsilon."""
    return keeps_contract(context, ordinary_tasks(natural), trials=3)


@of_function("learn_natural", "theorem-4", "the error, with the worst legal learner")
def test_natural_worst_learner(context):
    """learn_natural needs nothing of the base learner beyond Assumption 1."""
    tight = natural(epsilon=0.02, delta=0.01, learner="worst")
    return keeps_contract(context, [*exacting_tasks(natural), tight], trials=50)


@of_function("learn_natural", "theorem-4", "the error, at a tiny delta")
def test_natural_rare_failures(context):
    """learn_natural takes enough labels for a delta of 1e-30."""
    case = natural(epsilon=0.4, learner="worst", crowd=LYING, alpha=0.1, delta=1e-30)
    return audit(context, [Probe(case)], runs=16)


@of_function("learn_natural", "theorem-4", "labels, comparisons and draws", aspect="cost")
def test_natural_cost(context):
    """learn_natural stays within its budgets."""
    small = natural(epsilon=0.001, delta=0.01, learner="worst", optional=True)
    return keeps_budget(context, [*costly_tasks(natural), small])


@of_function("learn", "theorem-7", "the error, with consistent learners")
def test_ordinary_tasks(context):
    """learn learns thresholds, intervals and halfspaces to epsilon."""
    return keeps_contract(context, ordinary_tasks(boosted), trials=1)


@of_function("learn", "theorem-7", "the error, with the worst legal learner")
def test_worst_learner(context):
    """learn needs nothing of the base learner beyond Assumption 1."""
    return keeps_contract(context, exacting_tasks(boosted), trials=20)


@of_function("learn", "theorem-7", "the error, at an epsilon where every phase counts")
def test_small_epsilon(context):
    """learn reaches a small epsilon with the worst legal learner, which one phase alone cannot."""
    cases = [
        boosted(epsilon=0.004, delta=0.01, learner="worst"),
        boosted(epsilon=0.004, delta=0.01, learner="worst, moving"),
        boosted(epsilon=0.001, delta=0.01, learner="worst", optional=True),
        boosted(epsilon=0.001, delta=0.01, learner="worst, moving", optional=True),
        boosted(epsilon=0.002, delta=0.01, learner="worst", crowd=LYING, beta=0.1, optional=True),
    ]
    return keeps_contract(context, cases, trials=2)


@of_function("learn", "theorem-7", "the error, at a tiny delta")
def test_rare_failures(context):
    """learn takes enough labels for a delta of 1e-50, in every phase.

    Each phase gets only a few of the runs. At this delta the mirrored ones count as well.
    """
    case = boosted(
        epsilon=0.03, learner="worst", crowd=LYING, alpha=0.1, delta=1e-50, optional=True
    )
    return audit(context, [Probe(case)], runs=20, pilot=[boosted(epsilon=0.03, delta=0.01)])


@of_function("learn", "theorem-7", "labels, comparisons and draws", aspect="cost")
def test_cost(context):
    """learn stays within its budgets, which at a small epsilon rule out sorting a whole sample."""
    small = boosted(epsilon=1e-4, delta=0.1, learner="worst", optional=True)
    return keeps_budget(context, [*costly_tasks(boosted), small])
