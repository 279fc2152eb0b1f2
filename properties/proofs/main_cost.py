"""The overheads of Algorithm 2. Here delta is fixed, and y stands for d/epsilon."""

from typing import Any

from crowdpac.maths.proof.words import by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import divided, fourth_power, multiplied, per_square, scaled
from crowdpac.properties.proofs.logarithms import lg_bounds
from crowdpac.properties.proofs.overheads import (
    factors_are_positive,
    labels_grow_slowly,
    labels_vanish,
    lg_of_size,
    m_is_large,
    n_is_moderate,
)
from crowdpac.properties.proofs.reals import ln_bounds, ln_of_inverse, ln_of_quotient
from crowdpac.properties.proofs.samples import n_at_the_root, root_of_epsilon
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import given, implies, ln, sqrt, then
from crowdpac.spec.formal.orders import (
    label_growth,
    label_order,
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
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin, is_small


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
        "The size is O(s m).",
        0 <= size <= 16 * s * (most * m(p)),
        [
            root_of_epsilon(p.epsilon),
            n_at_the_root(p),
            n_is_moderate(p),
            scaled(s, n(p.epsilon, p), most * m(p)),
        ],
    )
    step(
        "Its logarithm is O(lg y).",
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
        "So the bound is met before the division by beta^2.",
        size * lg(size) ** 2 <= term * m(p) * constant,
        [multiplied(size, lg(size) ** 2, 16 * s * (most * m(p)), wide**2), m_is_large(p)],
        [scaled(constant, 0, m(p)), scaled(constant * m(p), first_term(p), term)],
    )
    by(unfold(sorting_order(size, p.beta), sorting_spread(p.delta, p.beta)))
    by(per_square(1, size * lg(size) ** 2, term * m(p), constant, p.beta))


@lemma
def second_factor(beta: float) -> None:
    """A margin is below 1."""
    given(is_margin(beta))
    then(second_sample(beta) >= 10**12)
    by(unfold(second_sample(beta)))


def is_positive(beta: float) -> Any:
    return [second_factor(beta), factors_are_positive(second_sample(beta), beta)]


@lemma
def main_label_overhead(p: Setting) -> None:
    """The factor multiplies each bound on the order of the labels."""
    given(is_legal(p), is_small(p.epsilon))
    factor, y = main_label_factor(p.beta), p.d / p.epsilon
    then(main_order(p).labels <= factor * label_growth(p) <= factor * vanishing(p) * y)
    then(main_order(p).labels <= factor * vanishing(p) * m(p))
    step("The factor is not negative.", factor >= 0, is_positive(p.beta))
    by(labels_grow_slowly(n_root(p), p), labels_vanish(p))
    by(scaled(factor, label_order(n_root(p), p.delta, p.alpha), label_growth(p)))
    by([scaled(factor, label_growth(p), vanishing(p) * x) for x in (y, m(p))])


@lemma
def main_comparison_overhead(term: float, p: Setting) -> None:
    """Sorting and the loop each give one term of the overhead."""
    given(is_legal(p), is_small(p.epsilon), first_term(p) <= term)
    then(main_order(p).comparisons <= main_overhead(term, p.delta, p.beta) * m(p))
    C = second_sample(p.beta)
    sorting, loop = 5 * sorting_factor(C), loop_factor(C, p.beta)
    order, spread = sorting_order(n_root(p), p.beta), sorting_spread(p.delta, p.beta)
    step("No factor is negative.", sorting >= 0 and loop >= 0, is_positive(p.beta))
    step(
        "Each multiplies the bound for its order.",
        main_order(p).comparisons <= (sorting * spread * term + loop * span(p.delta)) * m(p),
        [weak_sorting_overhead(term, p), scaled(sorting, order, spread * (term * m(p)))],
        [n_is_moderate(p), scaled(loop, n(p.epsilon, p), span(p.delta) * m(p))],
    )
    overhead = main_overhead(term, p.delta, p.beta)
    by(
        unfold(overhead),
        scaled(m(p), sorting * spread * term + loop * span(p.delta), overhead),
        m_is_large(p),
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
        "q lies between 0 and 1.",
        0 < q < 1 and q * q == s and s * s == p.epsilon,
        root_of_epsilon(p.epsilon),
        root_of_epsilon(s),
    )
    step(
        "y and d are at least 1.",
        y >= 1 and q * (1 / q) == 1 and ln(p.d) >= 0,
        ln_bounds(p.d),
        divided(p.d, p.epsilon, 1),
    )
    step(
        "ln(1/epsilon) is 4 ln(1/q), which is under 4/q.",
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
        "Multiply by q.",
        0 <= x <= 4 + t and t <= ln(p.d),
        scaled(q, lg(y), ln(p.d) + 4 * (1 / q) - 2),
        scaled(q, 0, lg(y)),
        scaled(ln(p.d), q, 1),
    )
    step(
        "The term and the premise are powers of these.",
        first_term(p) == x * x and p.epsilon * ln(p.d) ** 4 == t**4,
    )
    by(multiplied(x, x, 4 + ln(p.d), 4 + ln(p.d)), multiplied(x, x, 5, 5), fourth_power(t))
