"""Lemma 20: Algorithm 3 moves an error of at most eta into a band around eta."""

from fractions import Fraction

import z3

from crowdpac.harness.checks import of_paper
from crowdpac.harness.prover import Step, prove, refute
from crowdpac.harness.results import counterexample
from crowdpac.spec import formulas
from crowdpac.spec.records import WHOLE

xi, eta = z3.Reals("xi eta")  # the error of h', and its bound
LEGAL = [xi >= 0, xi <= eta, eta > 0, eta <= 1]


def blurred_error(xi, eta):
    heads = formulas.bias(eta)
    return xi * heads + (1 - xi) * (1 - heads)


@of_paper("lemma-20", "counterexample", "the upper bound", erratum="E3")
def test_printed_upper_bound_is_false():
    """The error can exceed the printed c2 eta, which is eta when c = 1/2."""
    refute(Step("the printed bound", [*LEGAL, 2 * eta <= 1], blurred_error(xi, eta) <= eta))
    quarter = Fraction(1, 4)
    error = blurred_error(quarter, quarter)
    assert error > quarter
    return counterexample("xi = eta = 1/4, c = 1/2", f"an error <= {quarter}", f"it is {error}")


@of_paper("lemma-20", "proof", WHOLE, erratum="E3")
def test_repaired_range():
    """The error lies between eta/2 and 3 eta/2."""
    low, high = formulas.blurred_error_range(eta)
    return prove(
        Step(
            "lambda is a probability",
            LEGAL,
            z3.And(formulas.bias(eta) >= 0, formulas.bias(eta) <= 1),
        ),
        Step("the lower bound", [*LEGAL, 2 * eta <= 1], blurred_error(xi, eta) >= low),
        Step("the upper bound", LEGAL, blurred_error(xi, eta) <= high),
    )
