"""Theorem 6: the majority of three classifiers of error p has error at most 3 p^2 - 2 p^3."""

import z3

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths.prover import Step, prove
from crowdpac.spec import formulas
from crowdpac.spec.records import WHOLE

# The errors of h1 on D_X, of h2 on D_I and on D_C, and of h3 on D_3.
p, e1, on_I, on_C, e3 = z3.Reals("p e1 on_I on_C e3")
RATES = [z3.And(rate >= 0, rate <= 1) for rate in (e1, on_I, on_C, e3)]
BOTH_WRONG = e1 * on_I
DISAGREE = e1 * (1 - on_I) + (1 - e1) * on_C
ERROR = BOTH_WRONG + DISAGREE * e3


@of_paper("theorem-6", "proof", WHOLE)
def test_majority_of_three():
    """Whatever the four conditional errors are, the majority's error is within the bound."""
    wrong = z3.Bools("wrong_1 wrong_2 wrong_3")
    cases = z3.If(wrong[0] == wrong[1], wrong[0], wrong[2])
    return prove(
        Step(
            "the majority errs where h1 and h2 both do, or where they disagree and h3 errs",
            [],
            (z3.Sum([z3.If(vote, 1, 0) for vote in wrong]) >= 2) == cases,
        ),
        Step(
            "those two cases weigh at most 3 p^2 - 2 p^3",
            [*RATES, 2 * p < 1, e1 <= p, (on_I + on_C) / 2 <= p, e3 <= p],
            formulas.boosted_error(p) >= ERROR,
        ),
    )


@of_paper("theorem-6", "proof", "that the bound cannot be improved")
def test_bound_is_tight():
    """Three classifiers that err independently at rate p reach the bound, which is below p."""
    legal = [p > 0, 2 * p < 1]
    independent = [rate == p for rate in (e1, on_I, on_C, e3)]
    return prove(
        Step("it is reached", [*legal, *independent], formulas.boosted_error(p) == ERROR),
        Step("it is a gain", legal, formulas.boosted_error(p) < p),
    )
