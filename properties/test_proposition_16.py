"""Proposition 16: Phase 3 gives h3 an error of at most sqrt(epsilon)/2 on D_3."""

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.growth import phase_growth
from crowdpac.properties.phase_trials import (
    DELTA,
    MISJUDGED,
    OVER_BUDGET,
    S,
    phase_rates,
    surely_above,
)
from crowdpac.properties.proofs import lessons
from crowdpac.spec.records import WHOLE


@of_paper("proposition-16", "proof", WHOLE, erratum="E2")
def test_proof():
    """With probability at least 1 - delta/3, the repaired phase gives h3 an error of at most
    sqrt(epsilon)/2 on D_3, at the cost of the repaired statement.
    """
    return proved(lessons.proposition_16)


@of_paper("proposition-16", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """As epsilon falls, the budget of Phase 3 grows no faster than the stated orders."""
    return phase_growth(3)


@of_reference("proposition-16", "statistical", "the error of h3, and the cost", erratum="E2")
def test_phase_3(context):
    """With the worst legal learners and crowds, h3 errs too much on D_3, or Phase 3 exceeds its
    budget, no more often than allowed.
    """
    too_high = "the error of h3 on D_3 is too high"

    def score(trial):
        learnt, xs = trial.learnt, trial.fresh()
        D_3 = xs[learnt.h1(xs) != learnt.h2(xs)]
        return {
            too_high: surely_above(trial.wrong(learnt.h3, D_3), S / 2),
            OVER_BUDGET: trial.over_budget(3),
        }

    return phase_rates(context, score, {too_high: DELTA / 3 + MISJUDGED, OVER_BUDGET: DELTA / 3})
