"""Proposition 12: Phase 1 gives h1 an error between sqrt(epsilon)/6 and sqrt(epsilon)/2."""

from fractions import Fraction

import z3

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.prover import Step, prove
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
from crowdpac.properties.symbols import LEGAL_DELTA, LEGAL_S, blurred_error, delta, s
from crowdpac.spec import formulas, printed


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


@of_paper("proposition-12", "proof", "the range, given Assumption 1 and right labels", erratum="E3")
def test_repaired_phase_gives_the_printed_range():
    """At eta = sqrt(epsilon)/3, Lemma 20 gives the printed range, and two steps share delta/3."""
    xi, eta = z3.Real("xi"), formulas.first_error(s)
    (low, high), (floor, top) = formulas.h1_error_range(s), formulas.blurred_error_range(eta)
    error, step = blurred_error(xi, eta), formulas.outer_phase_delta(delta)
    return prove(
        Step("Lemma 20 applies", [LEGAL_S], z3.And(eta > 0, 2 * eta <= 1)),
        Step("its range is within that of h1", [LEGAL_S], z3.And(low <= floor, top <= high)),
        Step("so is the error", [LEGAL_S, xi >= 0, xi <= eta], z3.And(low <= error, error <= high)),
        Step(
            "that range is within the printed one", [LEGAL_S], z3.And(s <= 6 * low, 2 * high <= s)
        ),
        Step("two steps share delta/3", [LEGAL_DELTA], z3.And(step > 0, 2 * step <= delta / 3)),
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
