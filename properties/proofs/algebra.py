"""Products, quotients and powers. Solvers need such steps spelt out when the terms are large."""

from crowdpac.maths.proof.words import by, decreases, given, lemma, then, unfold
from crowdpac.spec.formal.language import power


@lemma
def scaled(a: float, x: float, y: float) -> None:
    """Multiplying by a number that is not negative preserves an inequality."""
    given(a >= 0, x <= y)
    then(a * x <= a * y)


@lemma
def cancelled(a: float, x: float, y: float) -> None:
    """A positive factor cancels from both sides of an inequality."""
    given(a > 0, a * x <= a * y)
    then(x <= y)


@lemma
def multiplied(x: float, y: float, X: float, Y: float) -> None:
    """Bounds on two factors bound their product."""
    given(0 <= x <= X, 0 <= y <= Y)
    then(0 <= x * y <= X * Y)


@lemma
def per_square(a: float, x: float, b: float, y: float, margin: float) -> None:
    """Dividing by the square of a margin preserves an inequality."""
    given(margin > 0, a * x <= b * y)
    then(a * (x / margin**2) <= b * (y / margin**2))


@lemma
def power_bounds(x: float, k: int, n: int) -> None:
    """By induction on n, no further factor x brings a power of x nearer to 1."""
    given(x >= 0, 0 <= k <= n)
    early, late = power(x, k), power(x, n)
    then(1 <= early <= late if x >= 1 else 0 <= late <= early <= 1)
    then((late == 1) == (n == 0 or x == 1))
    decreases(n)
    by(unfold(late), power_bounds(x, min(k, n - 1), n - 1))
