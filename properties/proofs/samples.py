"""The orders of growth, and the paper's m and n: a larger argument costs only a factor."""

from crowdpac.maths.proof.words import arguments, by, given, lemma, step, then, unfold
from crowdpac.properties.proofs.algebra import cancelled, multiplied, per_square, scaled
from crowdpac.properties.proofs.reals import (
    exp_of_sum,
    exp_rises,
    ln_bounds,
    ln_of_multiple,
    ln_rises,
    square_root,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal import code
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import definition, exp, implies, ln, sqrt
from crowdpac.spec.formal.orders import (
    LABELS,
    label_factor,
    label_order,
    labelling_for,
    n,
    n_root,
    sorting_factor,
    sorting_order,
)
from crowdpac.spec.formal.setting import K, Setting, is_legal
from crowdpac.spec.formal.trusted import examples_needed, exp_tangent, exp_undoes_ln


@lemma
def lg_bounds(x: float) -> None:
    """The function lg x = 1 + ln(1 + x) is at least 1, and from x = 1 on within 2 of ln x."""
    given(x >= 0)
    then(1 <= lg(x) <= 1 + x, implies(x > 0, ln(x) <= lg(x) - 1))
    then(implies(x >= 1, lg(x) <= 2 + ln(x)))
    by(unfold(lg(x)), ln_bounds(1 + x), ln_rises(x, 1 + x), ln_of_multiple(1 + x, 2, x))


@lemma
def lg_rises(x: float, y: float) -> None:
    """The function lg is increasing, since ln is."""
    given(0 <= x <= y)
    then(1 <= lg(x) <= lg(y))
    by(unfold(lg(x), lg(y)), ln_rises(1 + x, 1 + y), lg_bounds(x))


@lemma
def lg_of_product(z: float, x: float, y: float) -> None:
    """The lg of a product is at most the sum of the two, since 1 + x y <= (1 + x)(1 + y)."""
    given(x >= 0, y >= 0, 0 <= z <= x * y)
    then(1 <= lg(z) <= lg(x) + lg(y) - 1, lg(z) <= lg(x) * lg(y))
    by(unfold(lg(x), lg(y), lg(z)), ln_of_multiple(1 + z, 1 + x, 1 + y))
    by(lg_bounds(x), lg_bounds(y), lg_bounds(z))


@lemma
def label_order_grows(
    size: float, share: float, n: float, delta: float, A: float, C: float
) -> None:
    """A factor A on lg n comes out of both logarithms, and a factor C on 1/delta out of one."""
    given(size >= 0, delta > 0, share > 0, A >= 0, C >= 0)
    given(share * C >= delta, lg(size) <= A * lg(n))
    inner, outer = lg(size) / share, lg(n) / delta
    then(0 <= lg(size) * lg(inner) <= A * lg(C * A) * (lg(n) * lg(outer)))
    grows = 0 <= inner <= C * A * outer and outer >= 0
    step("The inner argument grows by both factors.", grows, lg_bounds(size))
    by(lg_of_product(inner, C * A, outer))
    by(multiplied(lg(size), lg(inner), A * lg(n), lg(C * A) * lg(outer)))


@lemma
def labels_within(size: float, share: float, C: float, n: float, p: Setting) -> None:
    """The bound on the labels for up to C n instances is a constant times the order for n."""
    given(is_legal(p), 0 <= size <= C * n, n >= 0, C >= 1, share > 0, share * C >= p.delta)
    own, papers = lg(size) * lg(lg(size) / share), lg(n) * lg(lg(n) / p.delta)
    then(0 <= LABELS * label_order(size, share, p.alpha) <= labelling_for(C, n, p).labels)
    step(
        "The bound holds before the division by alpha^2.",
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
    """The least size of S in Proposition 3, which is the 1000th root of 3/delta."""
    return exp(ln(3 / delta) / 1000)


@lemma
def comparisons_within(size: float, share: float, C: float, n: float, p: Setting) -> None:
    """The bound on the comparisons for up to C n instances is a constant times the order for n."""
    given(is_legal(p), 0 <= size <= C * n, C >= 1, share > 0, share * C >= p.delta)
    given(n >= least_size(p.delta))
    then(sorting_bound(size, share, p.beta) <= labelling_for(C, n, p).comparisons)
    own, wide, x = lg(size / share), lg(C * C) * (1001 * lg(n)), 3 / p.delta
    step(
        "From the least size on, ln(3/delta) is at most 1000 ln n.",
        n > 0 and ln(x) <= 1000 * ln(n),
        [unfold(least_size(p.delta)), exp_undoes_ln(n), exp_rises(ln(x) / 1000, ln(n))],
    )
    step(
        "So dividing n by delta costs only a factor in the logarithm.",
        n / p.delta >= 0 and lg(n / p.delta) <= 1001 * lg(n),
        [unfold(lg(n / p.delta), lg(n)), ln_of_multiple(1 + n / p.delta, x, 1 + n), lg_bounds(n)],
    )
    step("So does C^2.", 0 <= own <= wide, lg_of_product(size / share, C * C, n / p.delta))
    step(
        "Hence the bound holds before the division by beta^2.",
        9000 * (size * own**2) <= sorting_factor(C) * (n * lg(n) ** 2),
        [unfold(sorting_factor(C)), multiplied(size, own**2, C * n, wide**2)],
    )
    by(unfold(sorting_bound(size, share, p.beta), sorting_order(n, p.beta)))
    by(per_square(9000, size * own**2, sorting_factor(C), n * lg(n) ** 2, p.beta))


@definition
def demand(epsilon: float, delta: float, d: float) -> float:
    """The paper's m without its constant K."""
    return (d * ln(1 / epsilon) + ln(1 / delta)) / epsilon


@definition
def scale(epsilon: float, delta: float, d: float) -> float:
    """The paper's n without its constant K."""
    return (d * ln(1 / epsilon) + ln(1 / delta) + least_size(delta)) / epsilon


def are_rates(epsilon: float, delta: float, d: float) -> bool:
    return 0 < epsilon < 1 and 0 < delta < 1 and d >= 1


@lemma
def least_size_bounds(delta: float) -> None:
    """A root of 3/delta lies between 1 and 3/delta, and the formula is within 4 times that root."""
    given(0 < delta < 1)
    root, x = least_size(delta), ln(3 / delta)
    then(1 <= root <= 3 / delta, root <= formulas.quicksort_floor(delta) <= 4 * root)
    by(unfold(root), ln_bounds(3 / delta), exp_tangent(x / 1000))
    by(exp_rises(x / 1000, x), exp_undoes_ln(3 / delta))


@lemma
def least_size_grows(share: float, delta: float, A: float) -> None:
    """Dividing delta by A multiplies the least size by a root of A, which is at most A."""
    given(share > 0, delta > 0, A >= 1, share * A >= delta)
    then(least_size(share) <= A * least_size(delta))
    x, y = ln(3 / share) / 1000, ln(3 / delta) / 1000
    by(unfold(least_size(share), least_size(delta)), ln_of_multiple(3 / share, A, 3 / delta))
    by(exp_rises(x, ln(A) + y), exp_of_sum(ln(A) + y, ln(A), y), exp_undoes_ln(A), ln_bounds(A))


@lemma
def scale_bounds(epsilon: float, delta: float, d: float) -> None:
    """Each of the three terms of n is positive, and m consists of the first two."""
    given(are_rates(epsilon, delta, d))
    T, Z, accuracy = demand(epsilon, delta, d), scale(epsilon, delta, d), d * ln(1 / epsilon)
    root, confidence = least_size(delta), ln(1 / delta)
    sums = epsilon * T == accuracy + confidence and epsilon * Z == epsilon * T + root
    positive = accuracy >= ln(1 / epsilon) > 0 and confidence > 0
    then(sums, positive, 0 < T <= Z, 1 <= root <= epsilon * Z <= Z)
    step("Both logarithms are positive.", positive, ln_bounds(1 / epsilon), ln_bounds(1 / delta))
    step("Multiply the two definitions by epsilon.", sums, unfold(T, Z))
    by(scaled(epsilon, Z, T), least_size_bounds(delta))


@lemma
def m_formula_bounds(epsilon: float, delta: float, d: float) -> None:
    """Without its constant, the formula for m has the two terms of T, each up to a factor."""
    given(are_rates(epsilon, delta, d))
    T, size = demand(epsilon, delta, d), formulas.m(epsilon, delta, d) / formulas.K
    Z, inverse = scale(epsilon, delta, d), 1 / delta
    then(0 < T <= size <= 4 * (T + 1 / epsilon) <= 4 * Z)
    by(scale_bounds(epsilon, delta, d))
    by([(ln_rises(x, inverse), ln_of_multiple(x, 4, inverse)) for x in arguments(ln, size)])


@lemma
def m_bounds(epsilon: float, delta: float, p: Setting) -> None:
    """The sample size, which is m rounded up, meets Assumption 1 and is O(n)."""
    given(is_legal(p), 0 < epsilon < 1, 0 < delta < 1)
    T, Z = demand(epsilon, delta, p.d), scale(epsilon, delta, p.d)
    unit, size = formulas.m(epsilon, delta, p.d) / formulas.K, code.sample_size(epsilon, delta, p.d)
    then(0 < 2 * T <= K() * T == examples_needed(epsilon, delta) <= size <= 4 * (K() * Z) + 1)
    step("Assumption 1 asks for K T.", K() * T == examples_needed(epsilon, delta), unfold(T))
    by(unfold(size), m_formula_bounds(epsilon, delta, p.d), scaled(K(), unit, 4 * Z))


@lemma
def n_bounds(epsilon: float, p: Setting) -> None:
    """The first term of the formula for n is m, and its second is the least size over epsilon."""
    given(is_legal(p), 0 < epsilon < 1)
    Z, whole = scale(epsilon, p.delta, p.d), n(epsilon, p)
    then(2 * Z <= K() * Z <= whole <= 16 * (K() * Z), whole >= least_size(p.delta) >= 1)
    by(unfold(whole), scale_bounds(epsilon, p.delta, p.d))
    by(m_formula_bounds(epsilon, p.delta, p.d), least_size_bounds(p.delta))


@lemma
def scale_grows(error: float, share: float, epsilon: float, A: float, p: Setting) -> None:
    """Dividing epsilon and delta by at most A multiplies n by at most 2 A^2."""
    given(is_legal(p), 0 < error < 1, 0 < share < 1, 0 < epsilon < 1, 2 * ln(1 / epsilon) >= 1)
    given(A >= 1, error * A >= epsilon, share * A >= p.delta)
    small, large = scale(epsilon, p.delta, p.d), scale(error, share, p.d)
    then(large <= 2 * A * A * small)
    x, X = p.d * ln(1 / error), p.d * ln(1 / epsilon)
    y, Y = ln(1 / share) + least_size(share), ln(1 / p.delta) + least_size(p.delta)
    terms = [scale_bounds(epsilon, p.delta, p.d), scale_bounds(error, share, p.d)]
    step("All terms of the numerators are positive.", x > 0 and X > 0 and y > 0 and Y > 1, terms)
    step(
        "The term in epsilon and the two terms in delta each grow by a factor of at most 2 A.",
        x <= 2 * A * X and y <= 2 * A * Y,
        ln_of_multiple(1 / error, A, 1 / epsilon),
        [ln_of_multiple(1 / share, A, 1 / p.delta), least_size_grows(share, p.delta, A), terms[0]],
    )
    sums = error * large == x + y and epsilon * small == X + Y and large >= 0
    step("These terms make up the two numerators.", sums, terms)
    by(scaled(large, epsilon, error * A), scaled(A, x + y, 2 * A * (X + Y)))
    by(cancelled(epsilon, large, 2 * A * A * small))


@lemma
def n_at_the_root(p: Setting) -> None:
    """As ln(1/epsilon) is 2 ln(1/s), the numerators of the two n are within a factor of 2."""
    given(is_legal(p))
    s = sqrt(p.epsilon)
    then(n_root(p) / 16 <= s * n(p.epsilon, p) <= 32 * n_root(p))
    then(n_root(p) >= least_size(p.delta) >= 1, 0 < s < 1)
    by(square_root(p.epsilon), n_bounds(s, p), n_bounds(p.epsilon, p))
    by([scale_bounds(x, p.delta, p.d) for x in (s, p.epsilon)])
