"""Proposition 15: Phase 2 gives h2 an error of at most sqrt(epsilon)/2 on D_2."""

from fractions import Fraction

import numpy as np

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import ball, ceiling, ln
from crowdpac.maths.walk_laws import never_reaches
from crowdpac.properties import growth
from crowdpac.properties.phase_trials import (
    DELTA,
    MISJUDGED,
    OVER_BUDGET,
    S,
    phase_rates,
    surely_above,
)
from crowdpac.properties.proofs import second_phase
from crowdpac.spec import formulas, printed
from crowdpac.spec.records import WHOLE


def error_in_training(on_I, on_C, kept_there, kept_elsewhere):
    """The error of h2 on the distribution of W.

    It errs on a share on_I of the mistakes of h1 and on_C of the rest. Filter keeps the former
    at the rate kept_there, and the other mistakes of h1 at the rate kept_elsewhere.
    """
    there, elsewhere = on_I * kept_there, (1 - on_I) * kept_elsewhere
    return (there / (there + elsewhere) + on_C) / 2


@of_paper("proposition-15", "proof", WHOLE, erratum="E11")
def test_proof():
    """h2 errs on sqrt(epsilon)/2 of D_2 at most, at the printed cost, but for delta/3."""
    return proved(second_phase.proposition_15)


@of_paper("proposition-15", "counterexample", "the step from W to D_2", erratum="E11")
def test_small_error_in_training_is_not_enough():
    """An h2 with the printed error on the distribution of W can err far more on D_2.

    The crowd lies only about those mistakes of h1 on which h2 errs too, so Filter drops most of
    them. With h1 and h3 at their own bounds, the majority then misses epsilon.
    """
    root, margin = Fraction(1, 10), Fraction(1, 10)
    N = formulas.odd(ceiling(ln(1 / root**2) / ball(margin**2)))  # as printed, but with no ties
    kept = never_reaches(1, N, Fraction(1, 2) - margin)  # lies never get ahead
    allowed, p = printed.second_error(root), formulas.weak_error(root)
    on_I = 2 * allowed / (kept + 2 * allowed * (1 - kept))
    assert error_in_training(on_I, 0, kept, 1) == allowed
    on_D_2, of_majority = on_I / 2, p * on_I + p * (1 - on_I) * p
    assert on_D_2 > p
    assert of_majority > root**2
    return counterexample(
        f"epsilon = {float(root**2)}, beta = {float(margin)} and an h2 of error "
        f"{float(allowed)} on the distribution of W",
        f"an error of at most {float(p)} on D_2",
        f"it can be {float(on_D_2):.3f}, and that of the majority "
        f"{float(of_majority / root**2):.2f} epsilon",
    )


@of_paper("proposition-15", "exact", "the bounds on queries, for fixed delta", aspect="cost")
def test_budget_has_the_claimed_order():
    """Phase 2 adds only O(n(epsilon)) comparisons to labelling n(sqrt(epsilon)) instances."""
    return growth.phase_growth(2, lambda eps: formulas.n(eps, growth.DELTA, growth.D))


@of_reference("proposition-15", "statistical", "the error of h2, and the cost", erratum="E11")
def test_phase_2(context):
    """With the worst legal learners and crowds, h2 is good on D_2 and Phase 2 in its budget.

    Phase 1 may have failed first, which adds its delta/3 to both bounds.
    """
    too_high = "the error of h2 on D_2 is too high"

    def score(trial):
        xs = trial.fresh()
        mistake = trial.wrong(trial.learnt.h1, xs)
        D_I, D_C = xs[mistake], xs[~mistake]
        size = min(len(D_I), len(D_C))
        from_I = context.rng.binomial(size, 1 / 2)
        D_2 = np.concatenate([D_I[:from_I], D_C[: size - from_I]])
        return {
            too_high: surely_above(trial.wrong(trial.learnt.h2, D_2), S / 2),
            OVER_BUDGET: trial.over_budget(2),
        }

    bounds = {too_high: 2 * DELTA / 3 + MISJUDGED, OVER_BUDGET: 2 * DELTA / 3}
    return phase_rates(context, score, bounds)
