"""The overheads: the bounds on cost, divided by m. Here delta is fixed, and y is d/epsilon."""

from crowdpac.maths.proof.words import by, given, lemma, step, then, unfold
from crowdpac.properties.proofs import reals, samples
from crowdpac.properties.proofs.algebra import multiplied, per_square, scaled
from crowdpac.properties.proofs.samples import demand, least_size, scale
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import implies, ln, sqrt
from crowdpac.spec.formal.orders import (
    label_factor,
    label_growth,
    label_order,
    label_spread,
    loop_factor,
    m,
    main_label_factor,
    main_order,
    main_overhead,
    n,
    n_root,
    second_sample,
    sorting_factor,
    sorting_order,
    sorting_spread,
    span,
    squared_logarithm,
    vanishing,
)
from crowdpac.spec.formal.setting import K, Setting, is_legal, is_small


@lemma
def m_is_large(p: Setting) -> None:
    """Up to epsilon = 1/e, the term d ln(1/epsilon)/epsilon of m is at least y."""
    given(is_legal(p), is_small(p.epsilon))
    y, T = p.d / p.epsilon, demand(p.epsilon, p.delta, p.d)
    then(2 * y <= 2 * T <= K() * T <= m(p) <= 8 * (K() * T), y >= 1 / p.epsilon > 1)
    by(unfold(m(p)), samples.m_formula_bounds(p.epsilon, p.delta, p.d))
    by(samples.scale_bounds(p.epsilon, p.delta, p.d))


@lemma
def n_is_moderate(p: Setting) -> None:
    """For a fixed delta, n is at most a constant times m, and at most a constant times y^2."""
    given(is_legal(p), is_small(p.epsilon))
    y, whole, most = p.d / p.epsilon, n(p.epsilon, p), span(p.delta)
    then(0 <= whole <= most * m(p), whole <= most * (y * y), most >= 1)
    then(0 <= n_root(p) <= most * (y * y))
    T, Z = demand(p.epsilon, p.delta, p.d), scale(p.epsilon, p.delta, p.d)
    u, v = 1 / p.epsilon, 1 / p.delta
    step("Write u for 1/epsilon.", y == p.d * u and p.epsilon * u == 1)
    step("Write v for 1/delta.", most == 1500 * K() * v and 3 / p.delta == 3 * v > 3, unfold(most))
    step(
        "Without their constant, m and n consist of these terms.",
        y * ln(u) + ln(v) * u == T and T + least_size(p.delta) * u == Z,
        unfold(T, Z),
    )
    step(
        "The least size is at most 3 v.",
        4 * (v * T) >= Z and T + 3 * v * u >= Z,
        [m_is_large(p), samples.least_size_bounds(p.delta)],
    )
    step(
        "Each logarithm is less than its argument.",
        0 <= Z <= 5 * (v * (y * y)),
        [reals.ln_bounds(u), reals.ln_bounds(v), scaled(y, 1, y), scaled(y * y, 1, v)],
        samples.scale_bounds(p.epsilon, p.delta, p.d),
    )
    step("At the root, n is hardly larger.", 0 <= n_root(p) <= 16 * whole, samples.n_at_the_root(p))
    step("The constant covers both factors.", most >= 3000 * v)
    by(samples.n_bounds(p.epsilon, p), m_is_large(p), scaled(K(), Z, 4 * (v * T)))
    by(scaled(K(), Z, 5 * (v * (y * y))), scaled(y, 0, y))


@lemma
def lg_of_size(size: float, p: Setting) -> None:
    """Either n is at most a constant times y^2, so its logarithm is O(lg y)."""
    given(is_legal(p), is_small(p.epsilon), size == n(p.epsilon, p) or size == n_root(p))
    y, most = p.d / p.epsilon, span(p.delta)
    then(1 <= lg(size) <= 2 * lg(most) * lg(y), lg(most) >= 1, size >= 0, most >= 1)
    by(n_is_moderate(p), samples.lg_of_product(size, most, y * y))
    by(samples.lg_of_product(y * y, y, y), samples.lg_bounds(most))


@lemma
def labels_grow_slowly(size: float, p: Setting) -> None:
    """The order of the labels for either n grows like lg y lg lg y."""
    given(is_legal(p), is_small(p.epsilon), size == n(p.epsilon, p) or size == n_root(p))
    then(label_order(size, p.delta, p.alpha) <= label_growth(p))
    y, v, stretch = p.d / p.epsilon, 1 / p.delta, 2 * lg(span(p.delta))
    own, growth = lg(size) * lg(lg(size) / p.delta), lg(y) * lg(lg(y))
    step("Write v for 1/delta.", v * stretch == stretch / p.delta and p.delta * v == 1 and v > 0)
    step(
        "The bound holds before the division by alpha^2.",
        own <= growth * (stretch * lg(stretch / p.delta)),
        [lg_of_size(size, p), samples.label_order_grows(size, p.delta, y, 1, stretch, v)],
    )
    by(unfold(label_order(size, p.delta, p.alpha), label_growth(p), label_spread(p.delta, p.alpha)))
    by(per_square(1, own, growth, stretch * lg(stretch / p.delta), p.alpha))


@lemma
def labels_vanish(p: Setting) -> None:
    """The labels are at most a constant times the root of y, and m is at least y."""
    given(is_legal(p), is_small(p.epsilon))
    y, spread = p.d / p.epsilon, label_spread(p.delta, p.alpha)
    root, growth = sqrt(y), lg(y) * lg(lg(y))
    then(label_growth(p) <= vanishing(p) * y <= vanishing(p) * m(p), vanishing(p) >= 0)
    step(
        "Both lg y and its own lg are at most a constant times the fourth root of y.",
        0 <= growth <= 32 * root and root >= 1 and root * root == y,
        [reals.square_root(y), reals.square_root(root), reals.ln_by_fourth_root(y, sqrt(root))],
        [samples.lg_bounds(y), samples.lg_bounds(lg(y))],
    )
    step(
        "The o(1) is a positive constant over the root of y.",
        spread >= 0 and vanishing(p) >= 0 and vanishing(p) * root == 32 * spread,
        unfold(spread, span(p.delta), vanishing(p)),
        [samples.lg_bounds(span(p.delta)), samples.lg_bounds(2 * lg(span(p.delta)) / p.delta)],
    )
    by(unfold(label_growth(p)), m_is_large(p))


@lemma
def sorting_overhead(p: Setting) -> None:
    """The order of the comparisons is n lg^2 n/beta^2, and n is at most a constant times m."""
    given(is_legal(p), is_small(p.epsilon))
    then(sorting_order(n(p.epsilon, p), p.beta) <= squared_logarithm(p) * m(p))
    by(unfold(sorting_order(n(p.epsilon, p), p.beta)), n_is_moderate(p))


@lemma
def factors_are_positive(C: float, beta: float) -> None:
    """Each of these constants is a product of numbers that are not negative."""
    given(C >= 0, beta > 0)
    then(label_factor(C) >= 0, sorting_factor(C) >= 0, loop_factor(C, beta) >= 0)
    by(unfold(label_factor(C), sorting_factor(C), loop_factor(C, beta)))
    by(samples.lg_bounds(C), samples.lg_bounds(C * lg(C)))


def first_term(p: Setting) -> float:
    return sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2


@lemma
def weak_sorting_overhead(term: float, p: Setting) -> None:
    """Sorting n instances at the root of epsilon has an overhead of O(s lg^2 y)."""
    given(is_legal(p), is_small(p.epsilon), first_term(p) <= term)
    then(sorting_order(n_root(p), p.beta) <= sorting_spread(p.delta, p.beta) * (term * m(p)))
    s, y, most, size = sqrt(p.epsilon), p.d / p.epsilon, span(p.delta), n_root(p)
    wide, constant = 2 * lg(most) * lg(y), 16 * most * (2 * lg(most)) ** 2
    bound = 16 * s * (most * m(p))
    step("The size is O(s m).", 0 <= size <= bound, samples.n_at_the_root(p), n_is_moderate(p))
    step("Its lg is O(lg y).", 0 <= lg(size) ** 2 <= wide**2 and constant >= 0, lg_of_size(size, p))
    step(
        "So the bound holds before the division by beta^2.",
        size * lg(size) ** 2 <= term * m(p) * constant,
        [multiplied(size, lg(size) ** 2, bound, wide**2), m_is_large(p)],
    )
    by(unfold(sorting_order(size, p.beta), sorting_spread(p.delta, p.beta)))
    by(per_square(1, size * lg(size) ** 2, term * m(p), constant, p.beta))


@lemma
def main_overheads(term: float, p: Setting) -> None:
    """Sorting and the loop each give one term of the overhead of comparisons."""
    given(is_legal(p), is_small(p.epsilon), first_term(p) <= term)
    factor, y, C = main_label_factor(p.beta), p.d / p.epsilon, second_sample(p.beta)
    order, overhead = main_order(p), main_overhead(term, p.delta, p.beta)
    labels = order.labels <= factor * label_growth(p) <= factor * vanishing(p) * y
    then(labels, order.labels <= factor * vanishing(p) * m(p), order.comparisons <= overhead * m(p))
    positive = factor >= 0 and sorting_factor(C) >= 0 and loop_factor(C, p.beta) >= 0
    step("No factor is negative.", positive, unfold(C), factors_are_positive(C, p.beta))
    step(
        "So the bounds on the order of the labels can be multiplied by their factor.",
        labels and order.labels <= factor * vanishing(p) * m(p),
        [labels_grow_slowly(n_root(p), p), labels_vanish(p)],
    )
    by(unfold(overhead), weak_sorting_overhead(term, p), n_is_moderate(p))


@lemma
def first_term_is_bounded(p: Setting) -> None:
    """The term is the square of q lg y, and the condition on epsilon says that q ln d <= 1."""
    given(is_legal(p))
    term, log = first_term(p), ln(p.d)
    then(term <= (4 + log) ** 2, implies(p.epsilon * log**4 <= 1, term <= 25))
    s, q, y = sqrt(p.epsilon), sqrt(sqrt(p.epsilon)), p.d / p.epsilon
    roots = [reals.square_root(p.epsilon), reals.square_root(s)]
    step("The root q is below 1.", 0 < q < 1 and q * q == s and s * s == p.epsilon, roots)
    step(
        "Both y and d are at least 1.",
        y >= 1 and q * (1 / q) == 1 and log >= 0,
        reals.ln_bounds(p.d),
    )
    step(
        "Since ln(1/epsilon) is 4 ln(1/q), which is under 4/q, this bounds lg y.",
        1 <= lg(y) <= log + 4 * (1 / q) - 2,
        [roots, reals.ln_bounds(1 / q), reals.ln_of_product(y, p.d, 1 / p.epsilon)],
        samples.lg_bounds(y),
    )
    step("Multiply by q.", 0 <= q * lg(y) <= 4 + q * log and q * log <= log)
