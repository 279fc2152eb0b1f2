"""The paper's m and n, and how they grow when epsilon and delta shrink by a factor."""

from crowdpac.maths.proof.words import arguments, by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, quotient_grows, scaled
from crowdpac.properties.proofs.logarithms import least_size
from crowdpac.properties.proofs.reals import (
    exp_of_sum,
    exp_rises,
    ln_bounds,
    ln_of_inverse,
    ln_of_multiple,
    ln_of_product,
    ln_rises,
    sqrt_squares,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal import code
from crowdpac.spec.formal.language import definition, given, ln, sqrt, then
from crowdpac.spec.formal.orders import n, n_root
from crowdpac.spec.formal.setting import K, Setting, is_legal
from crowdpac.spec.formal.trusted import examples_needed, exp_tangent, exp_undoes_ln


@definition
def demand(epsilon: float, delta: float, d: float) -> float:
    """m without its constant."""
    return (d * ln(1 / epsilon) + ln(1 / delta)) / epsilon


@definition
def scale(epsilon: float, delta: float, d: float) -> float:
    """n without its constant."""
    return (d * ln(1 / epsilon) + ln(1 / delta) + least_size(delta)) / epsilon


def are_rates(epsilon: float, delta: float, d: float) -> bool:
    return 0 < epsilon < 1 and 0 < delta < 1 and d >= 1


@lemma
def floor_fits(delta: float) -> None:
    """The least size of Proposition 3 is a root of 3/delta."""
    given(0 < delta < 1)
    root, x = least_size(delta), ln(3 / delta)
    then(1 <= root <= 3 / delta, root <= formulas.quicksort_floor(delta) <= 4 * root)
    step("delta is below 1.", 3 / delta > 1)
    by(
        unfold(root),
        ln_bounds(3 / delta),
        exp_tangent(x / 1000),
        exp_rises(x / 1000, x),
        exp_undoes_ln(3 / delta),
    )


@lemma
def least_size_grows(share: float, delta: float, A: float) -> None:
    """A factor under a root is less than itself."""
    given(share > 0, delta > 0, A >= 1, share * A >= delta)
    then(least_size(share) <= A * least_size(delta))
    x, y = ln(3 / share) / 1000, ln(3 / delta) / 1000
    step("The argument grows by A at most.", 0 < 3 / share <= A * (3 / delta) and 3 / delta > 0)
    by(
        unfold(least_size(share), least_size(delta)),
        ln_of_multiple(3 / share, A, 3 / delta),
        ln_bounds(A),
    )
    by(exp_rises(x, ln(A) + y), exp_of_sum(ln(A) + y, ln(A), y), exp_undoes_ln(A))


@lemma
def scale_bounds(epsilon: float, delta: float, d: float) -> None:
    """Each of the three terms is positive."""
    given(are_rates(epsilon, delta, d))
    T, Z, accuracy = demand(epsilon, delta, d), scale(epsilon, delta, d), d * ln(1 / epsilon)
    then(epsilon * T == accuracy + ln(1 / delta), epsilon * Z == epsilon * T + least_size(delta))
    then(
        0 < T <= Z,
        1 <= least_size(delta) <= epsilon * Z <= Z,
        accuracy >= ln(1 / epsilon) > 0,
        ln(1 / delta) > 0,
    )
    step(
        "Both logarithms and the root are positive.",
        accuracy >= ln(1 / epsilon) > 0 and ln(1 / delta) > 0 and least_size(delta) >= 1,
        [
            ln_of_inverse(epsilon),
            ln_of_inverse(delta),
            floor_fits(delta),
            scaled(ln(1 / epsilon), 1, d),
        ],
    )
    step(
        "Multiply the two sums by epsilon.",
        epsilon * T == accuracy + ln(1 / delta) and epsilon * Z == epsilon * T + least_size(delta),
        unfold(T, Z),
    )
    by(scaled(epsilon, T, 0), scaled(epsilon, Z, T), scaled(Z, epsilon, 1))


@lemma
def formula_fits(epsilon: float, delta: float, d: float) -> None:
    """The formula for m, without its constant."""
    given(are_rates(epsilon, delta, d))
    T, size = demand(epsilon, delta, d), formulas.m(epsilon, delta, d) / formulas.K
    Z, inverse = scale(epsilon, delta, d), 1 / delta
    then(0 < T <= size <= 4 * (T + 1 / epsilon) <= 4 * Z)
    step(
        "Multiply the formula by epsilon.",
        epsilon * T <= epsilon * size <= 4 * (epsilon * T + 1) <= 4 * (epsilon * Z) and T > 0,
        [scale_bounds(epsilon, delta, d), ln_of_inverse(delta)],
        [(ln_rises(x, inverse), ln_of_multiple(x, 4, inverse)) for x in arguments(ln, size)],
    )
    step("Divide it again.", epsilon * (T + 1 / epsilon) == epsilon * T + 1)
    by(cancelled(epsilon, T, size), cancelled(epsilon, size, 4 * (T + 1 / epsilon)))
    by(cancelled(epsilon, T + 1 / epsilon, Z))


@lemma
def m_fits(epsilon: float, delta: float, p: Setting) -> None:
    """The sample size is K times that, rounded up."""
    given(is_legal(p), 0 < epsilon < 1, 0 < delta < 1)
    T, Z = demand(epsilon, delta, p.d), scale(epsilon, delta, p.d)
    unit, size = formulas.m(epsilon, delta, p.d) / formulas.K, code.sample_size(epsilon, delta, p.d)
    then(0 < 2 * T <= K() * T == examples_needed(epsilon, delta) <= size <= 4 * (K() * Z) + 1)
    step("T is the fraction in m.", K() * T == examples_needed(epsilon, delta), unfold(T))
    by(unfold(size), formula_fits(epsilon, delta, p.d), scaled(T, 2, K()))
    by(scaled(K(), T, unit), scaled(K(), unit, 4 * Z))


@lemma
def n_fits(epsilon: float, p: Setting) -> None:
    """The formula for n."""
    given(is_legal(p), 0 < epsilon < 1)
    Z, whole = scale(epsilon, p.delta, p.d), n(epsilon, p)
    then(2 * Z <= K() * Z <= whole <= 16 * (K() * Z), whole >= least_size(p.delta) >= 1)
    T = demand(epsilon, p.delta, p.d)
    first, unit = [size(epsilon, p.delta, p.d) / formulas.K for size in (formulas.m, formulas.n)]
    step(
        "Its first term is m.",
        epsilon * T <= epsilon * first <= 4 * (epsilon * Z),
        formula_fits(epsilon, p.delta, p.d),
        [scaled(epsilon, T, first), scaled(epsilon, first, 4 * Z)],
    )
    step(
        "Multiply all of it by epsilon.",
        epsilon * Z <= epsilon * unit <= 16 * (epsilon * Z),
        [scale_bounds(epsilon, p.delta, p.d), floor_fits(p.delta)],
    )
    by(cancelled(epsilon, Z, unit), cancelled(epsilon, unit, 16 * Z), unfold(whole))
    by(scaled(K(), Z, unit), scaled(K(), unit, 16 * Z), scaled(Z, 2, K()))
    by(scale_bounds(epsilon, p.delta, p.d))


@lemma
def ln_of_inverse_grows(part: float, whole: float, A: float) -> None:
    """A factor off a rate adds less than itself to the logarithm of the inverse."""
    given(part > 0, whole > 0, A >= 1, part * A >= whole)
    then(ln(1 / part) <= ln(1 / whole) + A - 1)
    step("The inverse grows by A at most.", 0 < 1 / part <= A * (1 / whole) and 1 / whole > 0)
    by(ln_of_multiple(1 / part, A, 1 / whole))


@lemma
def scale_grows(
    error: float, share: float, epsilon: float, delta: float, d: float, A: float
) -> None:
    """The numerator grows by 2 A at most, and the denominator shrinks by A."""
    given(are_rates(error, share, d), are_rates(epsilon, delta, d), 2 * ln(1 / epsilon) >= 1)
    given(A >= 1, error * A >= epsilon, share * A >= delta)
    small, large = scale(epsilon, delta, d), scale(error, share, d)
    then(large <= 2 * A * A * small)
    accuracy, root = ln(1 / epsilon), least_size(delta)
    step(
        "The term of the error grows by 2 A at most.",
        d * ln(1 / error) <= 2 * A * (d * accuracy),
        [
            ln_of_inverse_grows(error, epsilon, A),
            scaled(A - 1, 1 / 2, accuracy),
            scaled(d, ln(1 / error), 2 * A * accuracy),
        ],
    )
    step(
        "So do the two terms of delta.",
        ln(1 / share) + least_size(share) <= 2 * A * (ln(1 / delta) + root),
        [
            ln_of_inverse_grows(share, delta, A),
            least_size_grows(share, delta, A),
            scale_bounds(epsilon, delta, d),
        ],
        [scaled(A, 1, root), scaled(ln(1 / delta), 1, A)],
    )
    top = d * ln(1 / error) + ln(1 / share) + least_size(share)
    bottom = d * accuracy + ln(1 / delta) + root
    step(
        "Both are positive.",
        top > 0 and bottom > 0,
        scale_bounds(epsilon, delta, d),
        scale_bounds(error, share, d),
    )
    by(unfold(small, large), quotient_grows(top, error, bottom, epsilon, 2 * A, A))


@lemma
def root_of_epsilon(epsilon: float) -> None:
    """The logarithm of a square root is half that of the number."""
    given(0 < epsilon < 1)
    s = sqrt(epsilon)
    then(0 < s < 1, s * s == epsilon, ln(1 / epsilon) == 2 * ln(1 / s))
    step("The root lies between 0 and 1.", 0 < s < 1 and s * s == epsilon, sqrt_squares(epsilon))
    step("Its inverse is the root of the inverse.", 1 / epsilon == 1 / s * (1 / s) and 1 / s > 0)
    by(ln_of_product(1 / epsilon, 1 / s, 1 / s))


@lemma
def n_at_the_root(p: Setting) -> None:
    """n at sqrt(epsilon) is sqrt(epsilon) times n at epsilon, up to constants."""
    given(is_legal(p))
    s, at_root = sqrt(p.epsilon), scale(sqrt(p.epsilon), p.delta, p.d)
    whole = scale(p.epsilon, p.delta, p.d)
    then(n_root(p) / 16 <= s * n(p.epsilon, p) <= 32 * n_root(p))
    step(
        "The numerators are within a factor of 2.",
        s * at_root <= s * (s * whole) <= s * (2 * at_root),
        [
            root_of_epsilon(p.epsilon),
            scale_bounds(s, p.delta, p.d),
            scale_bounds(p.epsilon, p.delta, p.d),
        ],
    )
    by(root_of_epsilon(p.epsilon), n_fits(s, p), n_fits(p.epsilon, p))
    by(cancelled(s, at_root, s * whole), cancelled(s, s * whole, 2 * at_root))
    by(scaled(K(), at_root, s * whole), scaled(K(), s * whole, 2 * at_root))
    by(scaled(s, K() * whole, n(p.epsilon, p)), scaled(s, n(p.epsilon, p), 16 * (K() * whole)))
