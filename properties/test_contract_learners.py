"""The contracts of `learn_natural` and `learn`: Theorems 4 and 7, end to end."""

from dataclasses import replace
from functools import partial
from itertools import product

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.cases import CERTAIN, LYING, SELDOM
from crowdpac.harness.conformance.learning_cases import DRAWS, FITS, BoostingCase, NaturalCase
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.space import Space
from crowdpac.spec.contracts import HYPOTHESIS_CLASSES
from crowdpac.spec.legal import DELTA, Range

LABEL, ACROSS = "a label", "a comparison across the threshold"
MARGIN_OF = {LABEL: "alpha", ACROSS: "beta"}
PLAIN = {"atoms": 0, "spread": 1.0}
EPSILON = (Range(0.03, 0.9), Range(0.03, 0.3), Range(1e-4, 0.9))
of_learner = partial(of_function, prefix="contract_learners")


def ordinary_tasks(context, case, seconds):
    lying = partial(case, crowd=LYING, alpha=0.3, beta=0.3)
    typical = lying(epsilon=0.1, delta=0.05, positives="any")
    cases = [
        case(epsilon=0.9, delta=0.5),
        case(epsilon=0.2),
        *(case(epsilon=0.2, delta=1e-4, positives=share) for share in ("all", "none", "few")),
        case(epsilon=0.1, delta=1e-4, atoms=4),
        case(epsilon=0.1, delta=1e-4, spread=1e-10, positives="any"),
        *(
            case(epsilon=0.1, delta=1e-4, of="intervals", positives=p)
            for p in ("half", "few", "none")
        ),
        *(case(epsilon=0.1, delta=1e-4, of="halfspaces", d=d) for d in (1, 3, 8)),
        case(epsilon=0.1, delta=1e-4, of="halfspaces", spread=0.01),
        lying(epsilon=0.2, delta=0.01, alpha=0.025, beta=0.5),
        typical,
        lying(epsilon=0.3, delta=0.01, of="intervals"),
        lying(epsilon=0.3, delta=0.01, of="halfspaces"),
        case(epsilon=0.4, delta=DELTA.low),
        case(epsilon=0.02, delta=0.01, positives="any"),
        lying(epsilon=0.4, delta=0.01, alpha=0.5, beta=0.025),
        case(epsilon=0.002, delta=0.01, positives="any"),
    ]
    delta = (CERTAIN, Range(0.005, 0.3), DELTA)
    space = Space(case, epsilon=EPSILON, delta=delta, recurring_ids=SELDOM)
    return keeps_contract(context, cases, space, seconds, trials=4, typical=typical)


def worst_learner(context, case, seconds):
    """The worst legal learner punishes a short sample, one wrong label, and a wasted delta."""
    worst = partial(case, learner="worst")
    cases = [
        worst(epsilon=0.4, delta=1e-6),
        worst(epsilon=0.4, delta=1e-3, atoms=5),
        worst(epsilon=0.3, delta=0.01, crowd=LYING, alpha=0.05, of="halfspaces", d=8),
        worst(epsilon=0.4, delta=0.1, crowd=LYING, beta=0.15),
        worst(epsilon=0.4, delta=DELTA.low, of="intervals"),
        worst(epsilon=0.02, delta=0.01),
    ]
    learner, delta = ("worst", "worst, moving"), (Range(0.005, 0.3), DELTA)
    space = Space(case, learner=learner, epsilon=EPSILON, delta=delta, **PLAIN)
    return keeps_contract(context, cases, space, seconds, trials=4)


def rare_failures(context, case, epsilon, tilted, gaps, seconds):
    """Bad luck with a vote, with the base learner, or with the draws of a learner's own fit.

    Each of `tilted` is an epsilon, a delta, the margin of the tilted votes, and what is tilted.
    """
    worst = partial(case, learner="worst", crowd=LYING, epsilon=epsilon.high)
    typical = worst(alpha=0.2, delta=1e-18, tilt=LABEL)
    cases = [replace(gap, tilt=DRAWS) for gap in gaps]
    cases += [
        worst(epsilon=e, delta=d, tilt=tilt, **({MARGIN_OF[tilt]: g} if tilt != FITS else {}))
        for e, d, g, tilt in tilted
    ]
    margin, tilts = Range(0.025, 0.49), (LABEL, ACROSS, FITS, DRAWS)
    fixed = {"learner": "worst", "crowd": LYING, "positives": "half", **PLAIN}
    space = Space(case, epsilon=epsilon, alpha=margin, beta=margin, tilt=tilts, **fixed)
    return keeps_contract(context, cases, space, seconds, trials=12, typical=typical)


def cost(context, case, smallest, seconds):
    cases = [
        case(epsilon=0.2, delta=0.01, crowd=LYING, alpha=0.1),
        case(epsilon=0.3, delta=0.01, crowd=LYING, beta=0.25, of="intervals"),
        case(epsilon=0.1, delta=0.01, of="halfspaces"),
        case(epsilon=0.01, delta=0.01),
        smallest,
    ]
    space = Space(case, epsilon=Range(1e-4, 0.4), delta=Range(DELTA.low, 0.01))
    return keeps_budget(context, cases, space, seconds)


@of_learner("learn_natural", "theorem-4", "the error, with consistent learners")
def test_natural_ordinary_tasks(context):
    """learn_natural learns thresholds, intervals and halfspaces to epsilon."""
    return ordinary_tasks(context, NaturalCase, seconds=3)


@of_learner("learn_natural", "theorem-4", "the error, with the worst legal learner")
def test_natural_worst_learner(context):
    """learn_natural needs nothing of the base learner beyond Assumption 1."""
    return worst_learner(context, NaturalCase, seconds=1.6)


@of_learner("learn_natural", "theorem-4", "the error, at any delta")
def test_natural_rare_failures(context):
    """learn_natural takes enough labels, comparisons and draws at any delta down to 1e-50."""
    tilted = [*product([0.4], (0.01, 1e-5, 1e-12, DELTA.low), [0.15], (LABEL, ACROSS, FITS))]
    # A union bound that is too short shows only on a large sample.
    tilted += [(epsilon, 0.01, 0.05, ACROSS) for epsilon in (0.02, 0.012)]
    gaps = [
        NaturalCase(epsilon=epsilon, delta=delta, of=of)
        for (epsilon, delta), of in product(((0.3, 1e-12), (0.07, 1e-4)), HYPOTHESIS_CLASSES)
    ]
    gaps += [NaturalCase(epsilon=0.1, delta=1e-6, positives=p) for p in ("few", "nearly all")]
    return rare_failures(context, NaturalCase, Range(0.1, 0.4), tilted, gaps, seconds=4.2)


@of_learner("learn_natural", "theorem-4", "labels, comparisons and draws", aspect="cost")
def test_natural_cost(context):
    """learn_natural stays within its budgets."""
    return cost(context, NaturalCase, NaturalCase(epsilon=0.002, delta=0.01), seconds=1)


@of_learner("learn", "theorem-7", "the error, with consistent learners")
def test_ordinary_tasks(context):
    """learn learns thresholds, intervals and halfspaces to epsilon."""
    return ordinary_tasks(context, BoostingCase, seconds=2.6)


@of_learner("learn", "theorem-7", "the error, with the worst legal learner")
def test_worst_learner(context):
    """learn needs nothing of the base learner beyond Assumption 1."""
    return worst_learner(context, BoostingCase, seconds=1)


@of_learner("learn", "theorem-7", "the error, at an epsilon where every phase counts")
def test_small_epsilon(context):
    """learn reaches a small epsilon with the worst legal learner, which one phase alone cannot."""
    learners = ("worst", "worst, moving")
    cases = [
        *(BoostingCase(epsilon=0.004, delta=1e-3, learner=learner) for learner in learners),
        BoostingCase(epsilon=0.01, delta=1e-3, learner="worst", crowd=LYING, beta=0.15),
        *(BoostingCase(epsilon=0.001, delta=1e-3, learner=learner) for learner in learners),
    ]
    epsilon, delta = Range(1e-4, 0.03), Range(1e-4, 0.1)
    space = Space(BoostingCase, learner=learners, epsilon=epsilon, delta=delta, **PLAIN)
    return keeps_contract(context, cases, space, seconds=1.4)


@of_learner("learn", "theorem-7", "the error, at any delta")
def test_rare_failures(context):
    """learn takes enough labels, comparisons and draws in every phase, at a tiny delta too.

    Only at a small epsilon does one failed phase spoil the majority of the three.
    """
    tilted = ((0.08, 1e-12, 0.15, ACROSS), (0.08, 1e-30, 0.5, FITS))
    gaps = [
        BoostingCase(epsilon=0.25, delta=1e-6),
        BoostingCase(epsilon=0.004, delta=1e-8, positives="few"),
    ]
    return rare_failures(context, BoostingCase, Range(0.02, 0.08), tilted, gaps, seconds=3.6)


@of_learner("learn", "theorem-7", "labels, comparisons and draws", aspect="cost")
def test_cost(context):
    """learn stays within its budgets, which at a small epsilon rule out sorting a whole sample."""
    smallest = BoostingCase(epsilon=1e-4, delta=1e-4)
    return cost(context, BoostingCase, smallest, seconds=2)
