"""The orders of growth in spec/formal/orders.py: a larger argument costs only a factor."""

from crowdpac.maths.proof.words import by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import multiplied, per_square, quotient_grows, scaled
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_rises,
    ln_bounds,
    ln_of_multiple,
    ln_rises,
)
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.language import definition, exp, given, implies, ln, then
from crowdpac.spec.formal.orders import (
    COMPARISONS,
    LABELS,
    comparisons_for,
    label_factor,
    label_order,
    labels_for,
    sorting_factor,
    sorting_order,
)
from crowdpac.spec.formal.setting import Setting, is_legal
from crowdpac.spec.formal.trusted import exp_undoes_ln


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
    by(lg_bounds(x), lg_bounds(y), lg_bounds(z), scaled(lg(x) - 1, 1, lg(y)))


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
        [lg_bounds(size), lg_bounds(n), quotient_grows(lg(size), share, lg(n), delta, stretch, C)],
    )
    by(lg_of_product(inner, C * stretch, outer), scaled(C, 0, stretch), lg_bounds(size))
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
        [unfold(label_factor(C)), lg_of_product(size, C, n), lg_bounds(C)],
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
        [unfold(least_size(delta)), exp_is_positive(ln(3 / delta) / 1000), exp_undoes_ln(n)],
        exp_rises(ln(3 / delta) / 1000, ln(n)),
    )
    step(
        "3/delta comes out as a factor.",
        n / delta > 0 and 1 + n / delta <= 3 / delta * (1 + n) and 3 / delta > 0,
    )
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
        [confidence_is_cheap(n, p.delta), quotient_grows(size, share, n, p.delta, C, C)],
        [lg_of_product(size / share, C * C, n / p.delta), lg_bounds(C * C), scaled(C, 0, C)],
        scaled(lg(C * C), lg(n / p.delta), 1001 * lg(n)),
    )
    step(
        "So the bound is met before the division by beta^2.",
        9000 * (size * own**2) <= sorting_factor(C) * (n * lg(n) ** 2),
        [
            unfold(sorting_factor(C)),
            multiplied(own, own, wide, wide),
            multiplied(size, own**2, C * n, wide**2),
        ],
        sorting_product(sorting_factor(C), C, lg(C * C), n, lg(n)),
    )
    by(unfold(sorting_bound(size, share, p.beta), sorting_order(n, p.beta)))
    by(per_square(9000, size * own**2, sorting_factor(C), n * lg(n) ** 2, p.beta))


@lemma
def sorting_product(factor: float, C: float, stretch: float, n: float, log: float) -> None:
    """The factors are only regrouped."""
    given(factor == COMPARISONS * C * stretch**2)
    wide = C * n * (stretch * (1001 * log)) ** 2
    then(1001**2 * (factor * (n * log**2)) == COMPARISONS * wide)
