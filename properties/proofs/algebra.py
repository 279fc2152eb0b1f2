"""Products, quotients and powers. Solvers need such steps spelt out when the terms are large."""

from crowdpac.maths.proof.words import by, lemma, step, unfold
from crowdpac.spec.formal.language import decreases, given, implies, power, then


@lemma
def scaled(a: float, x: float, y: float) -> None:
    """A factor that is not negative keeps an order."""
    given(a >= 0, x <= y)
    then(a * x <= a * y)


@lemma
def multiplied(x: float, y: float, X: float, Y: float) -> None:
    """Bounds on two factors bound their product."""
    given(0 <= x <= X, 0 <= y <= Y)
    then(0 <= x * y <= X * Y)


@lemma
def positive(x: float, y: float) -> None:
    """Positive numbers have a positive product and quotient."""
    given(x > 0, y > 0)
    then(x * y > 0, x / y > 0)


@lemma
def divided(x: float, y: float, z: float) -> None:
    """A positive divisor can change sides."""
    given(y > 0)
    then((x / y <= z) == (x <= y * z), (z <= x / y) == (y * z <= x))


@lemma
def power_bounds(x: float, n: int) -> None:
    """A power stays on the side of 1 on which its base lies."""
    given(x >= 0)
    then(power(x, n) >= 0, implies(x <= 1, power(x, n) <= 1), implies(x >= 1, power(x, n) >= 1))
    then(implies(n >= 1 and x != 1, power(x, n) != 1))
    decreases(n)
    by(unfold(power(x, n)), power_bounds(x, n - 1))


@lemma
def power_is_monotone(x: float, k: int, n: int) -> None:
    """Each further factor moves a power away from 1."""
    given(x >= 0, 0 <= k <= n)
    then(implies(x >= 1, power(x, k) <= power(x, n)), implies(x <= 1, power(x, k) >= power(x, n)))
    decreases(n)
    by(unfold(power(x, n)), power_is_monotone(x, k, n - 1), power_bounds(x, n - 1))


@lemma
def shares_add(x: float, y: float, whole: float) -> None:
    """Parts of a whole are shares between 0 and 1."""
    given(whole > 0, 0 <= x <= x + y <= whole)
    then(0 <= x / whole <= (x + y) / whole <= 1, (x + y) / whole - x / whole == y / whole)


@lemma
def inverse_bound(x: float, inverse: float, low: float, high: float) -> None:
    """A lower bound on the inverse is an upper bound on the number."""
    given(x * inverse == 1, inverse >= low > 0, low * high >= 1)
    then(x <= high)


@lemma
def quotient_grows(x: float, y: float, X: float, Y: float, up: float, down: float) -> None:
    """A quotient grows by the factor on its numerator, times that off its denominator."""
    given(0 <= x <= up * X, X >= 0, y > 0, Y > 0, y * down >= Y)
    then(0 <= x / y <= down * up * (X / Y), X / Y >= 0)
    step("The inverse of y is within the factor.", 0 < 1 / y <= down * (1 / Y) and 1 / Y > 0)
    step("Quotients are products with them.", x / y == x * (1 / y) and X / Y == X * (1 / Y))
    by(multiplied(x, 1 / y, up * X, down * (1 / Y)), scaled(X, 0, 1 / Y))


@lemma
def per_square(a: float, x: float, b: float, y: float, margin: float) -> None:
    """Both sides are divided by the square of a margin."""
    given(margin > 0, a * x <= b * y)
    then(a * (x / margin**2) <= b * (y / margin**2))
    unit = 1 / margin**2
    step(
        "Dividing is multiplying by a positive unit.",
        unit > 0 and x / margin**2 == x * unit and y / margin**2 == y * unit,
    )
    by(scaled(unit, a * x, b * y))


@lemma
def cancelled(a: float, x: float, y: float) -> None:
    """A positive factor cancels."""
    given(a > 0, a * x <= a * y)
    then(x <= y)


@lemma
def fourth_power(x: float) -> None:
    """A number above 1 has powers above 1."""
    given(x**4 <= 1)
    then(x <= 1)


@lemma
def over_margin(x: float, bound: float, margin: float, inverse: float) -> None:
    """A factor changes sides as its inverse."""
    given(inverse >= 0, inverse * margin == 1, margin * x <= bound)
    then(x <= inverse * bound)
