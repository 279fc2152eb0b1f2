"""exp, ln and sqrt, from the trusted facts about exp."""

from typing import Any

from crowdpac.maths.proof.words import arguments, by, decreases, given, lemma, step, then, unfold
from crowdpac.spec.formal.language import exp, implies, ln, power, sqrt
from crowdpac.spec.formal.trusted import exp_adds, exp_tangent, exp_undoes_ln


@lemma
def exp_is_positive(x: float) -> None:
    """The numbers exp(x) and exp(-x) multiply to exp(0), and one of them is at least 1."""
    then(exp(x) > 0, exp(x) * exp(-x) == 1, exp(0) == 1)
    step("exp(0) is its own square, and at least 1.", exp(0) == 1, exp_adds(0, 0), exp_tangent(0))
    by(exp_adds(x, -x), exp_tangent(x), exp_tangent(-x))


@lemma
def exp_of_sum(total: float, x: float, y: float) -> None:
    """The exponential of a sum is the product of two positive exponentials."""
    given(total == x + y)
    then(exp(total) == exp(x) * exp(y), exp(x) > 0, exp(y) > 0)
    by(exp_adds(x, y), exp_is_positive(x), exp_is_positive(y))


@lemma
def exp_rises(x: float, y: float) -> None:
    """The exponential is strictly increasing, since exp(y) = exp(x) exp(y - x)."""
    then((x <= y) == (exp(x) <= exp(y)), (y <= x) == (exp(y) <= exp(x)), exp(x) > 0)
    by(exp_of_sum(y, x, y - x), exp_tangent(y - x), exp_of_sum(x, y, x - y), exp_tangent(x - y))


@lemma
def ln_rises(x: float, y: float) -> None:
    """The logarithm is strictly increasing, since its inverse is."""
    given(x > 0, y > 0)
    then((x <= y) == (ln(x) <= ln(y)), (y <= x) == (ln(y) <= ln(x)))
    by(exp_undoes_ln(x), exp_undoes_ln(y), exp_rises(ln(x), ln(y)))


@lemma
def ln_of_product(product: float, x: float, y: float) -> None:
    """The logarithm turns a product into a sum, since both sides have the same exponential."""
    given(x > 0, y > 0, product == x * y)
    then(ln(product) == ln(x) + ln(y))
    by(exp_undoes_ln(x), exp_undoes_ln(y), exp_undoes_ln(product))
    by(exp_adds(ln(x), ln(y)), exp_rises(ln(product), ln(x) + ln(y)))


@lemma
def ln_bounds(x: float) -> None:
    """These bounds on ln x follow from 1 + t <= exp(t), at t = ln x and at t = -ln x."""
    given(x > 0)
    then(ln(x) <= x - 1 <= x * ln(x), (x >= 1) == (ln(x) >= 0), implies(x >= 2, 2 * ln(x) >= 1))
    by(exp_undoes_ln(x), exp_is_positive(ln(x)), exp_tangent(ln(x)), exp_tangent(-ln(x)))


@lemma
def ln_of_multiple(x: float, factor: float, y: float) -> None:
    """A factor on the argument adds its own logarithm, which is at most the factor less 1."""
    given(0 < x <= factor * y, y > 0, factor > 0)
    then(ln(x) <= ln(y) + ln(factor), ln(x) <= ln(y) + factor - 1)
    by(ln_rises(x, factor * y), ln_of_product(factor * y, factor, y), ln_bounds(factor))


@lemma
def square_root(x: float) -> None:
    """The root exp(ln(x)/2) is positive, and its square is exp(ln x) = x."""
    given(x > 0)
    s = sqrt(x)
    then(s > 0, s * s == x, (x < 1) == (s < 1), ln(1 / x) == 2 * ln(1 / s))
    by(unfold(s), exp_of_sum(ln(x), ln(x) / 2, ln(x) / 2), exp_undoes_ln(x))
    by(ln_of_product(1 / x, 1 / s, 1 / s))


@lemma
def power_as_exp(x: float, n: int) -> None:
    """By induction on n, each factor x adds ln x to the exponent."""
    given(x > 0, n >= 0)
    then(power(x, n) == exp(n * ln(x)))
    decreases(n)
    by(unfold(power(x, n)), power_as_exp(x, n - 1), exp_is_positive(0), exp_undoes_ln(x))
    by(exp_of_sum(n * ln(x), ln(x), (n - 1) * ln(x)))


@lemma
def ln_by_fourth_root(x: float, q: float) -> None:
    """The logarithm of x is at most 4 ln q, and ln q is at most q - 1."""
    given(q > 0, 0 < x <= q**4)
    then(ln(x) <= 4 * (q - 1))
    by(ln_of_product(q * q, q, q), ln_of_multiple(x, q * q, q * q), ln_bounds(q))


@lemma
def share_of_delta(t: float, parts: float, delta: float) -> None:
    """An exponent of at least ln(parts/delta) makes a tail bound at most delta/parts."""
    given(parts > 0, delta > 0, t >= ln(parts / delta))
    then(0 < exp(-t) <= delta / parts)
    x = parts / delta
    by(exp_undoes_ln(x), exp_is_positive(ln(x)), exp_rises(-t, -ln(x)))


@lemma
def ln_is_near(x: float, y: float) -> None:
    """The logarithm is increasing, a factor of 16 adds at most 15, and a square doubles it."""
    given(x > 0, y > 0)
    then(implies(x >= y, ln(x) >= ln(y)), implies(x <= 16 * y, ln(x) <= ln(y) + 15))
    then(implies(x <= y * y, ln(x) <= 2 * ln(y)))
    by(ln_rises(x, y), ln_of_multiple(x, 16, y), ln_of_multiple(x, y, y))


def logarithms_near(y: float, *formulas: Any) -> Any:
    """How each logarithm in the formulas compares with ln y. So their constants may change."""
    return [ln_is_near(x, y) for x in arguments(ln, *formulas)]
