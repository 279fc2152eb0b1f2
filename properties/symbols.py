"""The paper's parameters as z3 variables, and the terms that several proofs share."""

import z3

from crowdpac.spec import formulas
from crowdpac.spec.formulas import Number

epsilon, s, delta, beta, d = z3.Reals("epsilon s delta beta d")  # s is sqrt(epsilon)

LEGAL_EPSILON = z3.And(epsilon > 0, epsilon < 1)
LEGAL_S = z3.And(s > 0, s < 1)
LEGAL_DELTA = z3.And(delta > 0, delta < 1)
LEGAL_BETA = z3.And(beta > 0, 2 * beta <= 1)


def blurred_error(xi: Number, eta: Number) -> Number:
    """The error of Algorithm 3's result, when the classifier that it is given has error xi."""
    heads = formulas.bias(eta)
    return xi * heads + (1 - xi) * (1 - heads)
