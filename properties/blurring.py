"""The error of Algorithm 3 in exact arithmetic, for the witnesses of E3."""

from crowdpac.spec import formulas
from crowdpac.spec.formulas import Number


def blurred_error(xi: Number, eta: Number) -> Number:
    """The error of Algorithm 3's result, when the classifier that it is given has error xi."""
    heads = formulas.bias(eta)
    return xi * heads + (1 - xi) * (1 - heads)
