"""The bounds on cost, divided by m. Here delta is fixed, and y stands for d/epsilon."""

from crowdpac.maths.proof.words import by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import (
    cancelled,
    divided,
    fourth_power,
    multiplied,
    per_square,
    positive,
    scaled,
)
from crowdpac.properties.proofs.classifiers import conditional
from crowdpac.properties.proofs.logarithms import (
    label_order_grows,
    least_size,
    lg_bounds,
    lg_of_product,
)
from crowdpac.properties.proofs.reals import (
    fourth_root,
    ln_bounds,
    ln_of_inverse,
    ln_of_quotient,
    sqrt_squares,
)
from crowdpac.properties.proofs.samples import (
    demand,
    floor_fits,
    m_fits,
    n_at_the_root,
    n_fits,
    root_of_epsilon,
    scale,
    scale_bounds,
)
from crowdpac.spec.formal.language import given, implies, ln, sqrt, then
from crowdpac.spec.formal.orders import (
    LOOP,
    ONE_SAMPLE,
    label_factor,
    label_growth,
    label_order,
    label_spread,
    lg,
    loop_factor,
    m,
    main_comparisons,
    main_label_factor,
    main_labels,
    main_overhead,
    main_sorting_factor,
    n,
    n_root,
    second_sample,
    sorting_factor,
    sorting_order,
    sorting_spread,
    span,
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_small


@lemma
def m_is_large(p: Setting) -> None:
    """Up to epsilon = 1/e, the term d ln(1/epsilon)/epsilon is at least y."""
    given(is_legal(p), is_small(p.epsilon))
    y, T = p.d / p.epsilon, demand(p.epsilon, p.delta, p.d)
    then(m(p) >= 2 * T >= 2 * y, y >= 1 / p.epsilon > 1, m(p) <= 8 * T)
    step("y is large.", y >= 1 / p.epsilon > 1)
    by(unfold(m(p)), m_fits(p.epsilon, p.delta, p.d), scale_bounds(p.epsilon, p.delta, p.d))
    by(scaled(p.d, 1, ln(1 / p.epsilon)), divided(p.d, p.epsilon, T))


@lemma
def n_is_moderate(p: Setting) -> None:
    """The terms of n that come from delta are at most 4/delta, and the other at most y^2."""
    given(is_legal(p), is_small(p.epsilon))
    y, whole, most = p.d / p.epsilon, n(p.epsilon, p), span(p.delta)
    then(
        0 <= whole <= most * m(p),
        whole <= most * (y * y),
        0 <= n_root(p) <= most * (y * y),
        most >= 1,
    )
    T, Z, u, v = (
        demand(p.epsilon, p.delta, p.d),
        scale(p.epsilon, p.delta, p.d),
        1 / p.epsilon,
        1 / p.delta,
    )
    step(
        "The inverses.",
        most == 1000 * v and 3 / p.delta == 3 * v and v > 1 and y == p.d * u and p.epsilon * u == 1,
        unfold(most),
    )
    step(
        "The terms.", y * ln(u) + ln(v) * u == T and T + least_size(p.delta) * u == Z, unfold(T, Z)
    )
    step(
        "n against m.",
        4 * (v * T) >= Z and T + 3 * v * u >= Z,
        [
            m_is_large(p),
            floor_fits(p.delta),
            scaled(u, least_size(p.delta), 3 * v),
            scaled(v, u, T),
            scaled(T, 1, v),
        ],
    )
    step(
        "n against y.",
        0 <= Z <= 5 * (v * (y * y)),
        [
            m_is_large(p),
            ln_of_inverse(p.epsilon),
            ln_of_inverse(p.delta),
            scaled(y, ln(u), y),
            scaled(u, ln(v), v),
        ],
        [
            scaled(y, 1, y),
            scaled(v, u, y * y),
            scaled(y * y, 1, v),
            scale_bounds(p.epsilon, p.delta, p.d),
        ],
    )
    s = sqrt(p.epsilon)
    step(
        "At the root.",
        0 <= n_root(p) <= 32 * Z,
        root_is_smaller(p),
        n_fits(s, p),
        root_of_epsilon(p.epsilon),
    )
    by(
        n_fits(p.epsilon, p),
        m_is_large(p),
        scaled(v, 2 * T, m(p)),
        scaled(v, 0, T),
        scaled(most, m(p), m(p)),
    )


@lemma
def root_is_smaller(p: Setting) -> None:
    """Both its numerator and its factor 1/epsilon are smaller at the root."""
    given(is_legal(p))
    s, at_root, whole = (
        sqrt(p.epsilon),
        scale(sqrt(p.epsilon), p.delta, p.d),
        scale(p.epsilon, p.delta, p.d),
    )
    then(at_root <= whole)
    step(
        "The numerators.",
        s * at_root <= s * (s * whole) and whole >= 0,
        [
            root_of_epsilon(p.epsilon),
            scale_bounds(s, p.delta, p.d),
            scale_bounds(p.epsilon, p.delta, p.d),
        ],
    )
    by(root_of_epsilon(p.epsilon), cancelled(s, at_root, s * whole), scaled(whole, s, 1))


@lemma
def lg_of_size(size: float, y: float, most: float) -> None:
    """A square doubles the logarithm."""
    given(y >= 1, most >= 1, 0 <= size <= most * (y * y))
    then(1 <= lg(size) <= 2 * lg(most) * lg(y), lg(most) >= 1)
    by(
        lg_of_product(size, most, y * y),
        lg_of_product(y * y, y, y),
        lg_bounds(most),
        scaled(y, 0, y),
    )
    by(scaled(lg(most), lg(y * y), 2 * lg(y)))


@lemma
def labels_grow_slowly(size: float, p: Setting) -> None:
    """The labels for either n grow like lg y lg lg y."""
    given(is_legal(p), is_small(p.epsilon), size == n(p.epsilon, p) or size == n_root(p))
    then(label_order(size, p.delta, p.alpha) <= label_growth(p))
    y, stretch = p.d / p.epsilon, 2 * lg(span(p.delta))
    own, growth = lg(size) * lg(lg(size) / p.delta), lg(y) * lg(lg(y))
    step(
        "The inverse.",
        1 / p.delta * stretch == stretch / p.delta
        and p.delta * (1 / p.delta) == 1
        and 1 / p.delta > 0,
    )
    step(
        "Without the margin.",
        own <= growth * (stretch * lg(stretch / p.delta)),
        [n_is_moderate(p), m_is_large(p), lg_of_size(size, y, span(p.delta))],
        label_order_grows(size, p.delta, y, 1, stretch, 1 / p.delta),
    )
    by(unfold(label_order(size, p.delta, p.alpha), label_growth(p), label_spread(p.delta, p.alpha)))
    by(per_square(1, own, growth, stretch * lg(stretch / p.delta), p.alpha))


@lemma
def logarithms_are_small(y: float) -> None:
    """lg y is at most 4 times the fourth root of y."""
    given(y >= 1)
    then(0 <= lg(y) * lg(lg(y)) <= 32 * sqrt(y), sqrt(y) >= 1, sqrt(y) * sqrt(y) == y)
    q = sqrt(sqrt(y))
    step(
        "The roots.",
        q >= 1 and sqrt(y) >= 1 and q * q == sqrt(y) and sqrt(y) * sqrt(y) == y,
        sqrt_squares(y),
        sqrt_squares(sqrt(y)),
    )
    step("The fourth root.", q**4 == y)
    by(
        fourth_root(y, q),
        lg_bounds(y),
        lg_bounds(lg(y)),
        multiplied(lg(y), lg(lg(y)), 4 * q, 8 * q),
    )


@lemma
def spread_is_positive(delta: float, alpha: float) -> None:
    """It is made of positive factors."""
    given(0 < delta < 1, alpha > 0)
    then(label_spread(delta, alpha) >= 0)
    stretch = 2 * lg(span(delta))
    by(
        unfold(label_spread(delta, alpha), span(delta)),
        positive(1000, delta),
        lg_bounds(span(delta)),
        positive(stretch, delta),
    )
    by(
        lg_bounds(stretch / delta),
        positive(stretch, lg(stretch / delta)),
        per_square(0, 0, 1, stretch * lg(stretch / delta), alpha),
    )


@lemma
def labels_vanish(p: Setting) -> None:
    """The labels are O(sqrt y), and m is at least y."""
    given(is_legal(p), is_small(p.epsilon))
    y, spread = p.d / p.epsilon, label_spread(p.delta, p.alpha)
    then(label_growth(p) <= vanishing(p) * y <= vanishing(p) * m(p), vanishing(p) >= 0)
    step(
        "The root.",
        sqrt(y) >= 1 and sqrt(y) * sqrt(y) == y and spread >= 0,
        logarithms_are_small(y),
        m_is_large(p),
        spread_is_positive(p.delta, p.alpha),
    )
    step(
        "The o(1).",
        vanishing(p) >= 0 and vanishing(p) * sqrt(y) == 32 * spread,
        unfold(vanishing(p)),
        conditional(32 * spread, sqrt(y)),
    )
    step("Times y.", vanishing(p) * y == 32 * spread * sqrt(y))
    by(
        unfold(label_growth(p)),
        logarithms_are_small(y),
        m_is_large(p),
        scaled(vanishing(p), y, m(p)),
    )
    by(scaled(spread, lg(y) * lg(lg(y)), 32 * sqrt(y)))


@lemma
def sorting_overhead(p: Setting) -> None:
    """n is at most a constant times m."""
    given(is_legal(p), is_small(p.epsilon))
    size = n(p.epsilon, p)
    then(sorting_order(size, p.beta) <= span(p.delta) * lg(size) ** 2 / p.beta**2 * m(p))
    by(
        unfold(sorting_order(size, p.beta)),
        n_is_moderate(p),
        scaled(lg(size) ** 2, size, span(p.delta) * m(p)),
    )
    by(
        lg_bounds(size),
        positive(lg(size), lg(size)),
        per_square(1, size * lg(size) ** 2, m(p), span(p.delta) * lg(size) ** 2, p.beta),
    )


def first_term(p: Setting) -> float:
    return sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2


@lemma
def weak_sorting_overhead(term: float, p: Setting) -> None:
    """n at sqrt(epsilon) is at most a constant times sqrt(epsilon) m."""
    given(is_legal(p), is_small(p.epsilon), first_term(p) <= term)
    then(sorting_order(n_root(p), p.beta) <= sorting_spread(p.delta, p.beta) * (term * m(p)))
    s, y, most, size = sqrt(p.epsilon), p.d / p.epsilon, span(p.delta), n_root(p)
    wide, constant = 2 * lg(most) * lg(y), 16 * most * (2 * lg(most)) ** 2
    step(
        "The size.",
        0 <= size <= 16 * s * (most * m(p)),
        [
            root_of_epsilon(p.epsilon),
            n_at_the_root(p),
            n_is_moderate(p),
            scaled(s, n(p.epsilon, p), most * m(p)),
        ],
    )
    step(
        "Its logarithm.",
        0 <= lg(size) ** 2 <= wide**2 and constant >= 0,
        [
            n_is_moderate(p),
            m_is_large(p),
            lg_of_size(size, y, most),
            multiplied(lg(size), lg(size), wide, wide),
        ],
        [scaled(lg(most), 0, lg(most)), scaled(most, 0, lg(most) ** 2)],
    )
    step(
        "Without the margin.",
        size * lg(size) ** 2 <= term * m(p) * constant,
        [multiplied(size, lg(size) ** 2, 16 * s * (most * m(p)), wide**2), m_is_large(p)],
        [scaled(constant, 0, m(p)), scaled(constant * m(p), first_term(p), term)],
    )
    by(unfold(sorting_order(size, p.beta), sorting_spread(p.delta, p.beta)))
    by(per_square(1, size * lg(size) ** 2, term * m(p), constant, p.beta))


@lemma
def factors_are_positive(C: float, beta: float) -> None:
    """They are made of positive factors."""
    given(C >= 0, beta > 0)
    then(label_factor(C) >= 0, sorting_factor(C) >= 0, loop_factor(C, beta) >= 0)
    step(
        "Labels.",
        label_factor(C) >= 0,
        unfold(label_factor(C)),
        lg_bounds(C),
        scaled(C, 0, lg(C)),
        lg_bounds(C * lg(C)),
        positive(lg(C), lg(C * lg(C))),
    )
    step("Sorting.", sorting_factor(C) >= 0, unfold(sorting_factor(C)))
    by(unfold(loop_factor(C, beta)), per_square(0, 0, 1, LOOP * C, beta))


@lemma
def main_factors_are_positive(beta: float) -> None:
    """They are sums of positive factors."""
    given(beta > 0)
    then(
        main_label_factor(beta) >= 0,
        main_sorting_factor(beta) >= 0,
        loop_factor(second_sample(beta), beta) >= 0,
    )
    step("The sample.", second_sample(beta) >= 0, unfold(second_sample(beta)))
    by(factors_are_positive(ONE_SAMPLE, beta), factors_are_positive(second_sample(beta), beta))


@lemma
def main_overheads(term: float, p: Setting) -> None:
    """Each factor multiplies the bound for its order."""
    given(is_legal(p), is_small(p.epsilon), first_term(p) <= term)
    labels, sorting, loop = (
        main_label_factor(p.beta),
        main_sorting_factor(p.beta),
        loop_factor(second_sample(p.beta), p.beta),
    )
    then(
        main_labels(p)
        <= labels * label_growth(p)
        <= labels * vanishing(p) * (p.d / p.epsilon)
        <= labels * vanishing(p) * m(p)
    )
    then(main_comparisons(p) <= main_overhead(term, p.delta, p.beta) * m(p))
    y = p.d / p.epsilon
    step(
        "The factors.",
        labels >= 0 and sorting >= 0 and loop >= 0,
        main_factors_are_positive(p.beta),
    )
    step(
        "The comparisons.",
        main_comparisons(p)
        <= (sorting * sorting_spread(p.delta, p.beta) * term + loop * span(p.delta)) * m(p),
        [
            weak_sorting_overhead(term, p),
            n_is_moderate(p),
            scaled(loop, n(p.epsilon, p), span(p.delta) * m(p)),
        ],
        scaled(
            sorting,
            sorting_order(n_root(p), p.beta),
            sorting_spread(p.delta, p.beta) * (term * m(p)),
        ),
    )
    by(
        unfold(main_overhead(term, p.delta, p.beta)),
        labels_grow_slowly(n_root(p), p),
        labels_vanish(p),
    )
    by(scaled(labels, label_order(n_root(p), p.delta, p.alpha), label_growth(p)))
    by(
        scaled(labels, label_growth(p), vanishing(p) * y),
        scaled(labels, vanishing(p) * y, vanishing(p) * m(p)),
    )


@lemma
def first_term_is_bounded(p: Setting) -> None:
    """With q the fourth root of epsilon, q lg y is at most 4 + q ln d."""
    given(is_legal(p))
    then(
        first_term(p) <= (4 + ln(p.d)) ** 2,
        implies(p.epsilon * ln(p.d) ** 4 <= 1, first_term(p) <= 25),
    )
    s, q, y = sqrt(p.epsilon), sqrt(sqrt(p.epsilon)), p.d / p.epsilon
    step(
        "The roots.",
        0 < q < 1 and q * q == s and s * s == p.epsilon,
        root_of_epsilon(p.epsilon),
        root_of_epsilon(s),
    )
    step(
        "The inverses.",
        y >= 1 and q * (1 / q) == 1 and ln(p.d) >= 0,
        ln_bounds(p.d),
        divided(p.d, p.epsilon, 1),
    )
    step(
        "The logarithm.",
        1 <= lg(y) <= ln(p.d) + 4 * (1 / q) - 2,
        [
            root_of_epsilon(p.epsilon),
            root_of_epsilon(s),
            ln_of_inverse(q),
            ln_of_quotient(p.d, p.epsilon),
            lg_bounds(y),
        ],
    )
    x, t = q * lg(y), q * ln(p.d)
    step(
        "Times q.",
        0 <= x <= 4 + t and t <= ln(p.d),
        scaled(q, lg(y), ln(p.d) + 4 * (1 / q) - 2),
        scaled(q, 0, lg(y)),
        scaled(ln(p.d), q, 1),
    )
    step("The squares.", first_term(p) == x * x and p.epsilon * ln(p.d) ** 4 == t**4)
    by(multiplied(x, x, 4 + ln(p.d), 4 + ln(p.d)), multiplied(x, x, 5, 5), fourth_power(t))
