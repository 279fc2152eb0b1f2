"""The searches that the learners and the phases share. `case` is the kind of case to try."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.cases import CERTAIN, LYING, SELDOM, Case
from crowdpac.harness.conformance.learning_cases import BELOW, DRAWS, FAR, FITS, LearningCase
from crowdpac.harness.conformance.search import keeps_budget, keeps_contract
from crowdpac.harness.conformance.space import Space
from crowdpac.maths.conclusions import Conclusion
from crowdpac.spec.legal import DELTA, Range

LABEL, ACROSS = "a label", "a comparison across the threshold"
GREEDY, MOVING, BOTH = "worst, greedy", "worst, moving", "worst, greedy, moving"
MODEST = "worst, greedy, modest"
WORST = {"learner": ("worst", GREEDY, MOVING, BOTH, MODEST), "atoms": 0, "spread": 1.0}
# In many dimensions the sample is large for its delta, so a learner may err nearly as asked.
TIGHT: dict[str, Any] = {"learner": GREEDY, "of": "halfspaces", "d": 8}
EPSILON = (Range(0.03, 0.9), Range(0.03, 0.3), Range(1e-4, 0.9))
Kind = type[LearningCase]


def ordinary_tasks(
    context: Context, case: Kind, seconds: float, variants: Iterable[dict[str, Any]] = ({},)
) -> Conclusion:
    """The listed cases take the `variants` in turn."""
    lying = partial(case, crowd=LYING, alpha=0.3, beta=0.3)
    plain = partial(case, epsilon=0.1, delta=1e-4)
    cases = [
        case(epsilon=0.9, delta=0.5),
        case(epsilon=0.2),
        *(plain(positives=share, recurring_ids=True) for share in ("all", "none", "few")),
        plain(atoms=4),
        plain(spread=1e-10, positives="any"),
        *(plain(of="intervals", positives=share) for share in ("half", "few", "none")),
        *(plain(of="halfspaces", d=d) for d in (1, 3, 8)),
        plain(of="halfspaces", spread=0.01),
        lying(epsilon=0.2, delta=0.01, alpha=0.025, beta=0.5),
        lying(epsilon=0.3, delta=0.01, of="intervals"),
        lying(epsilon=0.3, delta=0.01, of="halfspaces"),
        case(epsilon=0.4, delta=DELTA.low),
        case(epsilon=0.02, delta=0.01, positives="any"),
        case(epsilon=0.002, delta=0.01, positives="any"),
        lying(epsilon=0.4, delta=0.01, alpha=0.5, beta=0.025),
    ]
    cases = [replace(one, **variant) for one, variant in zip(cases, cycle(variants))]
    typical = lying(epsilon=0.3, delta=0.04, beta=0.4, positives="any")
    typical = replace(typical, delta=typical.delta**2 / typical.allowed)
    delta = (CERTAIN, Range(0.005, 0.3), DELTA)
    space = Space(case, epsilon=EPSILON, delta=delta, recurring_ids=SELDOM)
    return keeps_contract(
        context, cases, space, seconds, trials=4, typical=typical, typical_trials=75
    )


def worst_learner(
    context: Context, case: Kind, seconds: float, more: Sequence[Case] = ()
) -> Conclusion:
    """It punishes a short sample, one wrong label, a loose epsilon and a wasted delta.

    At epsilon = 0.1, one failed phase is enough to spoil the majority of the three.
    """
    worst = partial(case, learner="worst", epsilon=0.1, delta=1e-3)
    cases = [
        worst(epsilon=0.8, delta=0.01),
        worst(epsilon=0.15, delta=1e-6),
        worst(atoms=5),
        *(worst(positives=share) for share in ("none", "all", "few")),
        worst(crowd=LYING, alpha=0.05, of="halfspaces", d=8),
        worst(epsilon=0.5, crowd=LYING, beta=0.3, place=FAR, delta=1e-6),
        worst(delta=0.1, crowd=LYING, beta=0.15, place=FAR),
        # A union bound over too few comparisons shows on a large sample, at a large delta.
        worst(epsilon=0.06, delta=0.2, crowd=LYING, beta=0.2, of="halfspaces", d=8),
        worst(delta=0.03, of="intervals", learner=BOTH, place=BELOW),
        worst(epsilon=0.04, delta=0.1, **TIGHT),
        worst(delta=DELTA.low),
        worst(epsilon=0.02, delta=0.01),
        *more,
    ]
    space = Space(case, epsilon=EPSILON, delta=(Range(0.005, 0.3), DELTA), **WORST)
    return keeps_contract(context, cases, space, seconds, trials=6)


def rare_failures(
    context: Context, case: Kind, seconds: float, epsilon: Range, more: Sequence[Case]
) -> Conclusion:
    """Bad luck with a vote, with the base learner, or with the draws of a learner's own fit.

    Filter survives most wrong labels, so with it the typical bad luck is that of the base learner.
    """
    worst = partial(case, learner="worst", crowd=LYING, epsilon=epsilon.high)
    cases = [
        *(worst(delta=delta, tilt=FITS) for delta in (0.01, DELTA.low)),
        # At a wide margin, Hoeffding's bound is so loose that a careless label stands out.
        *(worst(delta=delta, alpha=0.35, tilt=LABEL) for delta in (0.01, 1e-9, DELTA.low)),
        *(worst(delta=delta, beta=0.3, tilt=ACROSS) for delta in (0.01, 1e-12)),
        *more,
    ]
    margin, tilts = Range(0.025, 0.49), (LABEL, ACROSS, FITS, DRAWS)
    fixed = WORST | {"learner": "worst", "crowd": LYING, "positives": "half"}
    space = Space(case, epsilon=epsilon, alpha=margin, beta=margin, tilt=tilts, **fixed)
    has_filter = case.function in ("learn", "learn_phase_2")
    typical = worst(alpha=0.2, delta=1e-6, tilt=FITS if has_filter else LABEL)
    return keeps_contract(
        context, cases, space, seconds, trials=14, typical=typical, typical_trials=30
    )


def cost(context: Context, case: Kind, seconds: float, smallest: float) -> Conclusion:
    """One call at the `smallest` epsilon is all there is time for, so it gets the worst learner."""
    cases = [
        case(epsilon=0.4, delta=0.01),
        case(epsilon=0.2, delta=0.01, crowd=LYING, alpha=0.1),
        case(epsilon=0.3, delta=0.01, crowd=LYING, beta=0.25, of="intervals"),
        case(epsilon=0.1, delta=0.01, of="halfspaces"),
        case(epsilon=0.01, delta=0.01),
        case(epsilon=smallest, delta=1e-3, learner=GREEDY),
    ]
    space = Space(case, epsilon=Range(1e-4, 0.4), delta=Range(DELTA.low, 0.01))
    return keeps_budget(context, cases, space, seconds)
