"""The bounds on cost, divided by m. Here delta is fixed, and y stands for d/epsilon."""

from crowdpac.maths.proof.words import by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied, per_square, positive, scaled
from crowdpac.properties.proofs.classifiers import conditional
from crowdpac.properties.proofs.logarithms import (
    label_order_grows,
    least_size,
    lg_bounds,
    lg_of_product,
)
from crowdpac.properties.proofs.reals import fourth_root, ln_of_inverse, sqrt_squares
from crowdpac.properties.proofs.samples import (
    demand,
    floor_fits,
    formula_fits,
    n_at_the_root,
    n_fits,
    root_of_epsilon,
    scale,
    scale_bounds,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import given, ln, sqrt, then
from crowdpac.spec.formal.orders import (
    LOOP,
    label_factor,
    label_growth,
    label_order,
    label_spread,
    loop_factor,
    m,
    n,
    n_root,
    sorting_factor,
    sorting_order,
    span,
    vanishing,
)
from crowdpac.spec.formal.setting import K, Setting, is_legal, is_small


@lemma
def m_is_large(p: Setting) -> None:
    """Up to epsilon = 1/e, the term d ln(1/epsilon)/epsilon is at least y."""
    given(is_legal(p), is_small(p.epsilon))
    y, T = p.d / p.epsilon, demand(p.epsilon, p.delta, p.d)
    then(2 * y <= 2 * T <= K() * T <= m(p) <= 8 * (K() * T), y >= 1 / p.epsilon > 1)
    unit = formulas.m(p.epsilon, p.delta, p.d) / formulas.K
    step("y is large.", y >= 1 / p.epsilon > 1)
    by(unfold(m(p)), formula_fits(p.epsilon, p.delta, p.d), scale_bounds(p.epsilon, p.delta, p.d))
    by(scaled(p.d, 1, ln(1 / p.epsilon)), divided(p.d, p.epsilon, T))
    by(scaled(T, 2, K()), scaled(K(), T, unit), scaled(K(), unit, 8 * T))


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
    T, Z, u = demand(p.epsilon, p.delta, p.d), scale(p.epsilon, p.delta, p.d), 1 / p.epsilon
    v = 1 / p.delta
    step(
        "Write u and v for the two inverses.",
        most == 1500 * K() * v
        and 3 / p.delta == 3 * v
        and v > 1
        and y == p.d * u
        and p.epsilon * u == 1,
        unfold(most),
    )
    step(
        "These are the terms of m and n.",
        y * ln(u) + ln(v) * u == T and T + least_size(p.delta) * u == Z,
        unfold(T, Z),
    )
    step(
        "The least size is at most 3 v.",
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
        "Each logarithm is less than its argument.",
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
        "n is hardly larger at the root.",
        0 <= n_root(p) <= 16 * whole,
        [n_at_the_root(p), root_of_epsilon(p.epsilon), n_fits(p.epsilon, p), scaled(whole, s, 1)],
    )
    step("The span covers both constants.", most >= 3000 * v, scaled(v, 2, K()))
    by(n_fits(p.epsilon, p), m_is_large(p), scaled(K(), Z, 4 * (v * T)), scaled(v, K() * T, m(p)))
    by(scaled(m(p), 64 * v, most), scaled(K(), Z, 5 * (v * (y * y))))
    by(scaled(y * y, 1280 * K() * v, most), scaled(y, 0, y))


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
        "1/delta is the factor on the confidence.",
        1 / p.delta * stretch == stretch / p.delta
        and p.delta * (1 / p.delta) == 1
        and 1 / p.delta > 0,
    )
    step(
        "The bound is met before the division by alpha^2.",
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
        "Both roots are at least 1.",
        q >= 1 and sqrt(y) >= 1 and q * q == sqrt(y) and sqrt(y) * sqrt(y) == y,
        sqrt_squares(y),
        sqrt_squares(sqrt(y)),
    )
    step("So q is the fourth root.", q**4 == y)
    by(
        fourth_root(y, q),
        lg_bounds(y),
        lg_bounds(lg(y)),
        multiplied(lg(y), lg(lg(y)), 4 * q, 8 * q),
    )


@lemma
def spread_is_positive(delta: float, alpha: float) -> None:
    """It is made of positive factors."""
    given(0 < delta < 1, alpha > 0, K() > 0)
    then(label_spread(delta, alpha) >= 0)
    stretch = 2 * lg(span(delta))
    by(
        unfold(label_spread(delta, alpha), span(delta)),
        positive(1500 * K(), delta),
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
        "y is the square of its root.",
        sqrt(y) >= 1 and sqrt(y) * sqrt(y) == y and spread >= 0,
        logarithms_are_small(y),
        m_is_large(p),
        spread_is_positive(p.delta, p.alpha),
    )
    step(
        "Multiply the o(1) by that root.",
        vanishing(p) >= 0 and vanishing(p) * sqrt(y) == 32 * spread,
        unfold(vanishing(p)),
        conditional(32 * spread, sqrt(y)),
    )
    step("Multiply by it again.", vanishing(p) * y == 32 * spread * sqrt(y))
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


@lemma
def factors_are_positive(C: float, beta: float) -> None:
    """They are made of positive factors."""
    given(C >= 0, beta > 0)
    then(label_factor(C) >= 0, sorting_factor(C) >= 0, loop_factor(C, beta) >= 0)
    step(
        "That of the labels is a product of logarithms.",
        label_factor(C) >= 0,
        unfold(label_factor(C)),
        lg_bounds(C),
        scaled(C, 0, lg(C)),
        lg_bounds(C * lg(C)),
        positive(lg(C), lg(C * lg(C))),
    )
    step("That of sorting is C times a square.", sorting_factor(C) >= 0, unfold(sorting_factor(C)))
    by(unfold(loop_factor(C, beta)), per_square(0, 0, 1, LOOP * C, beta))
