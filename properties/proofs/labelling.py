"""Proposition 3: Compare-and-Label is right and cheap, with the votes that the reference takes."""

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import multiplied, positive, quotient_grows, scaled
from crowdpac.properties.proofs.logarithms import (
    comparisons_within,
    labels_within,
    least_size,
    lg_bounds,
    lg_rises,
    sorting_bound,
)
from crowdpac.properties.proofs.majorities import (
    k1_fits,
    k2_fits,
    one_vote_at_least,
    probes_are_safe,
    sort_is_right,
    takes_about,
    votes_are_counted,
    votes_rise,
)
from crowdpac.properties.proofs.reals import (
    decays,
    exp_rises,
    fourth_root,
    ln_bounds,
    ln_of_multiple,
    ln_of_product,
)
from crowdpac.properties.proofs.samples import floor_fits
from crowdpac.properties.proofs.search import (
    bit_length_is_logarithmic,
    bit_length_rises,
    search_is_right,
    search_starts,
    window,
)
from crowdpac.properties.proofs.sorting import (
    decay,
    is_slow,
    one_level,
    pairs_are_counted,
    rarely_slow,
)
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.costs import Queries, lg
from crowdpac.spec.formal.goals import fails, is_right_within, within
from crowdpac.spec.formal.labelling import (
    Outcome,
    Sorted,
    compare_and_label,
    finds_threshold,
    labels_asked,
    pairs,
)
from crowdpac.spec.formal.language import Of, Pr, bit_length, given, implies, ln, then
from crowdpac.spec.formal.orders import LABELS, label_order, labelling_for
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World, after, any_between


@lemma
def votes_times(
    votes: float, queries: float, x: float, log: float, most: float, margin: float
) -> None:
    """A bound on ln x and one on the queries bound all votes."""
    given(margin > 0, 0 <= votes <= 40 * (x / (2 * margin**2)), x <= log, 0 <= queries <= most)
    then(queries * votes <= 20 * (most * log / margin**2))
    unit = 1 / margin**2
    step(
        "Dividing is multiplying by a positive unit.",
        unit > 0 and x / (2 * margin**2) == x * unit / 2,
    )
    step("The bound has the same unit.", most * log / margin**2 == most * log * unit)
    by(scaled(unit, x, log), multiplied(queries, votes, most, 20 * log * unit))


@lemma
def few_labels(n: int, delta: float, alpha: float) -> None:
    """There are at most 2 lg n probes."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    k2, probes, w = code.label_votes(n, delta, alpha), bit_length(n), lg(n) / delta
    then(probes * k2 <= LABELS * label_order(n, delta, alpha), k2 >= 0)
    x = 3 * probes / delta
    step(
        "The probes are the binary digits of n.",
        1 <= probes <= 2 * lg(n),
        bit_length_is_logarithmic(n),
        lg_bounds(n),
    )
    step(
        "So the logarithm in k2 is O(lg(lg n/delta)).",
        ln(x) <= 5 * lg(w),
        [quotient_grows(3 * probes, delta, lg(n), delta, 6, 1), positive(3 * probes, delta)],
        [ln_of_multiple(x, 6, w), lg_bounds(w)],
    )
    step(
        "k2 is at most a multiple of it.",
        takes_about(k2, x, alpha) and k2 >= 0,
        k2_fits(n, delta, alpha),
        one_vote_at_least(x, alpha),
    )
    step(
        "Regroup the factors.",
        2 * lg(n) * (5 * lg(w)) / alpha**2 == 10 * (lg(n) * lg(w) / alpha**2),
    )
    by(
        votes_times(k2, probes, ln(x), 5 * lg(w), 2 * lg(n), alpha),
        unfold(label_order(n, delta, alpha)),
    )


@lemma
def labels_rightly(world: World, n: int, delta: float, alpha: float, beta: float) -> None:
    """If the sort is right and all probes are safe, the search is right within its probes."""
    given(n >= 0, 0 < delta < 1, is_margin(alpha), is_margin(beta))
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, n, delta, alpha, beta)
    k2 = code.label_votes(n, delta, alpha)
    labelled = lambda run: outcome(run).right and outcome(run).labels <= bit_length(n) * k2
    then(fails(labelled) <= 3 * delta / 8)
    S, start = Sorted(n, any_between(world, 0, n), k2, alpha), code.start_of_search(n, k2)
    by(
        lambda run: [
            case(sort_is_right(n, delta, beta), on=run[0]),
            case(probes_are_safe(n, delta, alpha), on=run[1]),
            [unfold(outcome(run)), search_starts(S)],
            [
                search_is_right(after(world, run), run[1], S, start, bit_length(n)),
                bit_length_rises(window(start), n),
            ],
            votes_are_counted(n, delta, alpha, beta),
            # An empty set has no k2, and needs none.
            unfold(
                finds_threshold(after(world, run), run[1], S, start),
                labels_asked(after(world, run), run[1], S, start),
            ),
        ]
    )


@lemma
def few_pairs(n: int, delta: float) -> None:
    """So many levels make n^2 (7/8)^levels at most delta/3."""
    given(n >= 0, 0 < delta < 1)
    w, levels, base = n / delta, costs.most_levels(n, delta), ln(8) - ln(7)
    then(Pr(is_slow(n, levels)) <= delta / 3)
    x = 3 * n * w
    step("n/delta is at least n.", w >= n and w * delta == n)
    step(
        "They shrink by 3 n^2/delta.",
        levels >= 0 and implies(n >= 1, levels * base >= ln(x)),
        [lg_bounds(w), lg_bounds(n), one_level(0), scaled(levels, 1 / 8, base), positive(n, w)],
        [ln_of_product(n * w, n, w), ln_of_multiple(x, 3, n * w)],
    )
    step(
        "That leaves delta/3 of n^2.",
        implies(n >= 1, x > 0 and n * n * (1 / x) <= delta / 3 and 1 / x * x == 1),
    )
    by(rarely_slow(n, levels), unfold(decay(levels)), decays(levels * base, x, 1 / x))
    by(exp_rises(-levels * base, -(levels * base)), scaled(n * n, decay(levels), 1 / x))
    by(scaled(n, 0, n))


@lemma
def few_comparisons(n: int, delta: float, beta: float) -> None:
    """The logarithm in k1 is at most 28 lg(n/delta)."""
    w, k1 = n / delta, code.comparison_votes(n, delta, beta)
    levels = costs.most_levels(n, delta)
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    then(k1 * (n * levels) <= sorting_bound(n, delta, beta))
    x, shape = 3006 * n * ln(n) / delta, n * lg(w) ** 2 / beta**2
    step("n/delta is at least n.", w >= n and x == 3006 * w * ln(n))
    step(
        "So the argument is at most 3006 (n/delta)^2.",
        implies(n >= 2, ln(x) <= 28 * lg(w)),
        [k1_fits(n, delta, beta), ln_bounds(n), scaled(w, ln(n), w), positive(w, w), lg_bounds(w)],
        [ln_of_product(w * w, w, w), ln_of_multiple(x, 3006, w * w), fourth_root(3006, 8)],
    )
    step(
        "Regroup the factors.",
        shape >= 0 and n * (16 * lg(w)) * (28 * lg(w)) / beta**2 == 448 * shape,
    )
    by(votes_times(k1, n * levels, ln(x), 28 * lg(w), n * (16 * lg(w)), beta))
    by(k1_fits(n, delta, beta), votes_are_counted(n, delta, beta, beta))
    by(unfold(sorting_bound(n, delta, beta)), lg_rises(n, w), multiplied(n, levels, n, 16 * lg(w)))


def cost_of(n: int, delta: float, p: Setting) -> Queries:
    return costs.labelling(n, delta, p.alpha, p.beta)


@lemma
def labels_well(world: World, n: int, delta: float, p: Setting) -> None:
    """The labelling is right, and the sort is not slow."""
    given(is_legal(p), n >= 0, 0 < delta < 1)
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, n, delta, p.alpha, p.beta)
    then(fails(lambda run: is_right_within(outcome(run), cost_of(n, delta, p))) <= 3 * delta / 4)
    k1, most = code.comparison_votes(n, delta, p.beta), n * costs.most_levels(n, delta)
    by(
        lambda run: [
            case(labels_rightly(world, n, delta, p.alpha, p.beta)),
            case(few_pairs(n, delta), on=run[0]),
            unfold(outcome(run).comparisons, cost_of(n, delta, p)),
            [votes_are_counted(n, delta, p.alpha, p.beta), scaled(k1, pairs(run[0], n), most)],
            [pairs_are_counted(run[0], n), scaled(k1, 0, pairs(run[0], n))],
        ]
    )


@lemma
def cost_rises(a: int, b: int, delta: float, p: Setting) -> None:
    """Every factor does, so a bound on the size of a set bounds its cost."""
    given(is_legal(p), 0 <= a <= b, 0 < delta < 1)
    then(within(cost_of(a, delta, p), cost_of(b, delta, p)))
    k1, K1 = [code.comparison_votes(n, delta, p.beta) for n in (a, b)]
    k2, K2 = [code.label_votes(n, delta, p.alpha) for n in (a, b)]
    few, many = [costs.most_levels(n, delta) for n in (a, b)]
    step("Divide by delta.", 0 <= a / delta <= b / delta)
    by(unfold(cost_of(a, delta, p), cost_of(b, delta, p)), votes_rise(a, b, delta, p.alpha, p.beta))
    by(bit_length_rises(0, a), bit_length_rises(a, b), unfold(bit_length(0)))
    by(multiplied(bit_length(a), k2, bit_length(b), K2), multiplied(k1, a * few, K1, b * many))
    by(lg_rises(a, b), lg_rises(a / delta, b / delta), multiplied(a, few, b, many))


@lemma
def costs_within(size: int, share: float, C: float, n: float, p: Setting) -> None:
    """The cost of a set of up to C n instances has the order that the paper allows for n."""
    given(is_legal(p), 0 <= size <= C * n, n >= 0, C >= 1, 0 < share < 1, share * C >= p.delta)
    cost, order = cost_of(size, share, p), labelling_for(C, n, p)
    then(cost.labels <= order.labels)
    then(implies(n >= least_size(p.delta), cost.comparisons <= order.comparisons))
    by(unfold(cost), few_labels(size, share, p.alpha), few_comparisons(size, share, p.beta))
    by(votes_are_counted(size, share, p.alpha, p.beta))
    by(labels_within(size, share, C, n, p))
    by(comparisons_within(size, share, C, n, p))


@proves(statements.proposition_3)
def proposition_3(world: World, size: int, p: Setting) -> None:
    """The labelling goes well, and its cost has the printed orders."""
    by(labels_well(world, size, p.delta, p), costs_within(size, p.delta, 1, size, p))
    by(floor_fits(p.delta))
