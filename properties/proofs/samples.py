"""The orders of growth, and the paper's m and n: a larger argument costs only a factor."""

from crowdpac.maths.proof.words import arguments, by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import (
    cancelled,
    multiplied,
    per_square,
    quotient_grows,
    scaled,
)
from crowdpac.properties.proofs.reals import (
    exp_of_sum,
    exp_rises,
    ln_bounds,
    ln_of_multiple,
    ln_of_product,
    ln_rises,
    sqrt_squares,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal import code
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import definition, exp, given, implies, ln, sqrt, then
from crowdpac.spec.formal.orders import (
    LABELS,
    comparisons_for,
    label_factor,
    label_order,
    labels_for,
    n,
    n_root,
    sorting_factor,
    sorting_order,
)
from crowdpac.spec.formal.setting import K, Setting, is_legal
from crowdpac.spec.formal.trusted import examples_needed, exp_tangent, exp_undoes_ln


@lemma
def lg_bounds(x: float) -> None:
    """lg x is at least 1, and from x = 1 on within 2 of ln x."""
    given(x >= 0)
    then(
        1 <= lg(x) <= 1 + x, implies(x > 0, ln(x) <= lg(x) - 1), implies(x >= 1, lg(x) <= 2 + ln(x))
    )
    by(unfold(lg(x)), ln_bounds(1 + x), ln_rises(x, 1 + x), ln_of_multiple(1 + x, 2, x))


@lemma
def lg_rises(x: float, y: float) -> None:
    """So does ln."""
    given(0 <= x <= y)
    then(1 <= lg(x) <= lg(y))
    by(unfold(lg(x), lg(y)), ln_rises(1 + x, 1 + y), lg_bounds(x))


@lemma
def lg_of_product(z: float, x: float, y: float) -> None:
    """1 + x y is at most (1 + x)(1 + y)."""
    given(x >= 0, y >= 0, 0 <= z <= x * y)
    then(1 <= lg(z) <= lg(x) + lg(y) - 1, lg(z) <= lg(x) * lg(y))
    step(
        "So the logarithms add.",
        lg(z) <= lg(x) + lg(y) - 1,
        unfold(lg(x), lg(y), lg(z)),
        ln_of_multiple(1 + z, 1 + x, 1 + y),
    )
    by(lg_bounds(x), lg_bounds(y), lg_bounds(z))


@lemma
def label_order_grows(
    size: float, share: float, n: float, delta: float, stretch: float, C: float
) -> None:
    """A factor on lg n comes out of both logarithms, and one on 1/delta out of the second."""
    given(size >= 0, n >= 0, delta > 0, share > 0, share * C >= delta, stretch >= 0, C >= 0)
    given(lg(size) <= stretch * lg(n))
    inner, outer = lg(size) / share, lg(n) / delta
    then(0 <= lg(size) * lg(inner) <= stretch * lg(C * stretch) * (lg(n) * lg(outer)))
    step(
        "The inner argument grows by both factors.",
        0 <= inner <= C * stretch * outer and outer >= 0,
        lg_bounds(size),
    )
    by(lg_of_product(inner, C * stretch, outer))
    by(multiplied(lg(size), lg(inner), stretch * lg(n), lg(C * stretch) * lg(outer)))


@lemma
def labels_within(size: float, share: float, C: float, n: float, p: Setting) -> None:
    """The bound on the labels of a set is within that for the paper's n."""
    given(is_legal(p), 0 <= size <= C * n, n >= 0, C >= 1, share > 0, share * C >= p.delta)
    own, papers = lg(size) * lg(lg(size) / share), lg(n) * lg(lg(n) / p.delta)
    then(0 <= LABELS * label_order(size, share, p.alpha) <= labels_for(C, n, p))
    step(
        "It is so before the division by alpha^2.",
        0 <= LABELS * own <= label_factor(C) * papers,
        [unfold(label_factor(C)), lg_of_product(size, C, n)],
        label_order_grows(size, share, n, p.delta, lg(C), C),
    )
    by(unfold(label_order(size, share, p.alpha), label_order(n, p.delta, p.alpha)))
    by(per_square(LABELS, own, label_factor(C), papers, p.alpha), per_square(0, 0, 1, own, p.alpha))


@definition
def sorting_bound(n: float, delta: float, beta: float) -> float:
    """The comparisons of Algorithm 1, for any n. From its least size on, lg(n/delta) is O(lg n)."""
    return 9000 * (n * lg(n / delta) ** 2 / beta**2)


@definition
def least_size(delta: float) -> float:
    return exp(ln(3 / delta) / 1000)


@lemma
def confidence_is_cheap(n: float, delta: float) -> None:
    """The least size makes ln(1/delta) at most 1000 ln n."""
    given(0 < delta < 1, n >= least_size(delta))
    then(n > 0, n / delta >= 0, lg(n / delta) <= 1001 * lg(n))
    step(
        "Take the logarithm of the least size.",
        n > 0 and ln(3 / delta) <= 1000 * ln(n),
        [unfold(least_size(delta)), exp_undoes_ln(n)],
        exp_rises(ln(3 / delta) / 1000, ln(n)),
    )
    step("3/delta comes out as a factor.", 1 + n / delta <= 3 / delta * (1 + n))
    by(unfold(lg(n / delta), lg(n)), ln_of_multiple(1 + n / delta, 3 / delta, 1 + n), lg_bounds(n))


@lemma
def comparisons_within(size: float, share: float, C: float, n: float, p: Setting) -> None:
    """The bound on the comparisons of a set is within that for the paper's n."""
    given(is_legal(p), 0 <= size <= C * n, C >= 1, share > 0, share * C >= p.delta)
    given(n >= least_size(p.delta))
    then(sorting_bound(size, share, p.beta) <= comparisons_for(C, n, p))
    own, wide = lg(size / share), lg(C * C) * (1001 * lg(n))
    step(
        "C comes out of the logarithm twice.",
        0 <= own <= wide,
        confidence_is_cheap(n, p.delta),
        lg_of_product(size / share, C * C, n / p.delta),
    )
    step(
        "So the bound is met before the division by beta^2.",
        9000 * (size * own**2) <= sorting_factor(C) * (n * lg(n) ** 2),
        [unfold(sorting_factor(C)), multiplied(size, own**2, C * n, wide**2)],
    )
    by(unfold(sorting_bound(size, share, p.beta), sorting_order(n, p.beta)))
    by(per_square(9000, size * own**2, sorting_factor(C), n * lg(n) ** 2, p.beta))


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
        ln_bounds(1 / epsilon),
        ln_bounds(1 / delta),
        floor_fits(delta),
    )
    step(
        "Multiply the two sums by epsilon.",
        epsilon * T == accuracy + ln(1 / delta) and epsilon * Z == epsilon * T + least_size(delta),
        unfold(T, Z),
    )
    by(scaled(epsilon, Z, T))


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
        scale_bounds(epsilon, delta, d),
        [(ln_rises(x, inverse), ln_of_multiple(x, 4, inverse)) for x in arguments(ln, size)],
    )


@lemma
def m_fits(epsilon: float, delta: float, p: Setting) -> None:
    """The sample size is K times that, rounded up."""
    given(is_legal(p), 0 < epsilon < 1, 0 < delta < 1)
    T, Z = demand(epsilon, delta, p.d), scale(epsilon, delta, p.d)
    unit, size = formulas.m(epsilon, delta, p.d) / formulas.K, code.sample_size(epsilon, delta, p.d)
    then(0 < 2 * T <= K() * T == examples_needed(epsilon, delta) <= size <= 4 * (K() * Z) + 1)
    step("T is the fraction in m.", K() * T == examples_needed(epsilon, delta), unfold(T))
    by(unfold(size), formula_fits(epsilon, delta, p.d), scaled(K(), unit, 4 * Z))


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
        ln_of_multiple(1 / error, A, 1 / epsilon),
    )
    step(
        "So do the two terms of delta.",
        ln(1 / share) + least_size(share) <= 2 * A * (ln(1 / delta) + root),
        ln_of_multiple(1 / share, A, 1 / delta),
        least_size_grows(share, delta, A),
        scale_bounds(epsilon, delta, d),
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
