"""Corollary 24 with its Theta() made explicit. s stands for sqrt(epsilon)."""

import math

from crowdpac.spec import formulas
from crowdpac.spec.formulas import Function, Number


def return_rates(s: Number, beta: Number) -> tuple[Number, Number]:
    """Between these lies the probability that Filter returns one draw from D_X."""
    least_error, most_error = formulas.h1_error_range(s)
    return formulas.keep_rate(beta) * least_error, most_error + formulas.leak_rate(s)


def size_range(size: Number, s: Number, beta: Number) -> tuple[Number, Number]:
    """Where |S_I| lies, with probability at least 1 - delta/4, if |S| = size is enough."""
    low, high = return_rates(s, beta)
    return size * low / 2, 2 * size * high


def enough(s: Number, beta: Number, delta: Number, ln: Function = math.log) -> Number:
    """The least |S| for which `size_range` is claimed."""
    return 8 * ln(16 / delta) / return_rates(s, beta)[0]
