"""Proposition 16: Phase 3 gives h3 an error of at most sqrt(epsilon)/2 on D_3."""

import z3

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.maths.prover import Step, prove
from crowdpac.properties.growth import phase_growth
from crowdpac.properties.phase_trials import (
    DELTA,
    MISJUDGED,
    OVER_BUDGET,
    S,
    phase_rates,
    surely_above,
)
from crowdpac.properties.symbols import LEGAL_DELTA, LEGAL_S, blurred_error, delta, s
from crowdpac.spec import formulas


@of_paper("proposition-16", "proof", "that D_3 can be sampled, the target error, and delta")
def test_phase_3_is_well_defined():
    """h1 and h2 always disagree somewhere, and the learner is asked for what is promised."""
    apart, eta = z3.Real("apart"), formulas.first_error(s)  # how often h1' and h2 disagree
    step = formulas.outer_phase_delta(delta)
    return prove(
        Step(
            "the coin makes h1 and h2 disagree on sqrt(epsilon)/6 of the draws",
            [LEGAL_S, apart >= 0, apart <= 1],
            blurred_error(apart, eta) >= s / 6,
        ),
        Step("the target is at most sqrt(epsilon)/2", [LEGAL_S], formulas.weak_error(s) <= s / 2),
        Step("two steps share delta/3", [LEGAL_DELTA], z3.And(step > 0, 2 * step <= delta / 3)),
    )


@of_paper("proposition-16", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """Phase 3 costs no more, up to constants, than labelling n(sqrt(epsilon)) instances."""
    return phase_growth(3)


@of_reference("proposition-16", "statistical", "the error of h3, and the cost", erratum="E2")
def test_phase_3(context):
    """With the worst legal learners and crowds, h3 is good on D_3 and Phase 3 in its budget."""
    too_high = "the error of h3 on D_3 is too high"

    def score(trial):
        learnt, xs = trial.learnt, trial.fresh()
        D_3 = xs[learnt.h1(xs) != learnt.h2(xs)]
        return {
            too_high: surely_above(trial.wrong(learnt.h3, D_3), S / 2),
            OVER_BUDGET: trial.over_budget(3),
        }

    return phase_rates(context, score, {too_high: DELTA / 3 + MISJUDGED, OVER_BUDGET: DELTA / 3})
