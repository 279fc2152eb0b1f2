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
from crowdpac.properties.workings import tex
from crowdpac.spec import formulas, printed
from crowdpac.spec.records import WHOLE


@of_paper("proposition-12", "proof", WHOLE, erratum="E3")
def test_proof():
    """With probability at least 1 - delta/3, the repaired phase puts the error of h1 in the printed
    range, at the cost of the repaired statement.
    """
    return proved(lessons.proposition_12)


@of_paper("proposition-12", "counterexample", "the upper bound", erratum="E3")
def test_printed_phase_overshoots():
    """A learner that uses up its allowance leaves no room for the coin's mistakes."""
    root = Fraction(1, 10)
    eta, (_, high) = printed.first_error(root), formulas.h1_error_range(root)
    error = blurred_error(eta, eta)
    assert error > high
    flip = 1 - formulas.bias(eta)
    return counterexample(rf"""
        Take $\epsilon = {tex(root**2)}$. The printed phase runs at
        $\eta = \sqrt{{\epsilon}}/2 = {tex(eta)}$, so the learner may return an $h_1'$ with just
        that error. Algorithm 3 flips each answer with probability $\eta/(2 - \eta) = {flip}$. So
        the error of $h_1$ is ${tex(eta)} \cdot {1 - flip} + {tex(1 - eta)} \cdot {flip} \approx
        {tex(error)}$. The paper allows $\sqrt{{\epsilon}}/2 = {tex(high)}$.
    """)


@of_paper("proposition-12", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """As epsilon falls, the budget of Phase 1 grows no faster than the stated orders."""
    return phase_growth(1)


@of_reference("proposition-12", "statistical", "the error of h1, and the cost", erratum="E3")
def test_phase_1(context):
    """With the worst legal learners and crowds, the error of h1 leaves its range, or Phase 1 its
    budget, no more often than allowed.
    """
    out_of_range = "the error of h1 is out of its range"

    def score(trial):
        wrong = trial.wrong(trial.learnt.h1, trial.fresh())
        return {
            out_of_range: surely_below(wrong, S / 6) or surely_above(wrong, S / 2),
            OVER_BUDGET: trial.over_budget(1),
        }

    bounds = {out_of_range: DELTA / 3 + 2 * MISJUDGED, OVER_BUDGET: DELTA / 3}
    return phase_rates(context, score, bounds)
