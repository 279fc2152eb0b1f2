"""Proposition 12: Phase 1 gives h1 an error between sqrt(epsilon)/6 and sqrt(epsilon)/2."""

from fractions import Fraction

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.properties.blurring import blurred_error
from crowdpac.properties.growth import phase_growth
from crowdpac.properties.phase_trials import (
    DELTA,
    MISJUDGED,
    OVER_BUDGET,
    S,
    phase_rates,
    surely_above,
    surely_below,
)
from crowdpac.properties.proofs import lessons
from crowdpac.spec import formulas, printed
from crowdpac.spec.records import WHOLE


@of_paper("proposition-12", "proof", WHOLE, erratum="E3")
def test_proof():
    """The error of h1 is in the printed range, at the printed cost, but for delta/3."""
    return proved(lessons.proposition_12)


@of_paper("proposition-12", "counterexample", "the upper bound", erratum="E3")
def test_printed_phase_overshoots():
    """A learner that uses up its allowance leaves no room for the coin's mistakes."""
    root = Fraction(1, 10)
    eta, (_, high) = printed.first_error(root), formulas.h1_error_range(root)
    error = blurred_error(eta, eta)
    assert error > high
    return counterexample(
        f"epsilon = {float(root**2)} and an h1' of error {float(eta)}",
        f"an error of at most {float(high)} for h1",
        f"it is {float(error):.4f}",
    )


@of_paper("proposition-12", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """Phase 1 costs no more, up to constants, than labelling n(sqrt(epsilon)) instances."""
    return phase_growth(1)


@of_reference("proposition-12", "statistical", "the error of h1, and the cost", erratum="E3")
def test_phase_1(context):
    """With the worst legal learners and crowds, h1 is in its range and Phase 1 in its budget."""
    out_of_range = "the error of h1 is out of its range"

    def score(trial):
        wrong = trial.wrong(trial.learnt.h1, trial.fresh())
        return {
            out_of_range: surely_below(wrong, S / 6) or surely_above(wrong, S / 2),
            OVER_BUDGET: trial.over_budget(1),
        }

    bounds = {out_of_range: DELTA / 3 + 2 * MISJUDGED, OVER_BUDGET: DELTA / 3}
    return phase_rates(context, score, bounds)
