"""Proposition 3: Compare-and-Label is right and cheap, with the votes that the reference takes."""

from crowdpac.maths.proof.words import arguments, by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import multiplied, scaled
from crowdpac.properties.proofs.chance import any_of
from crowdpac.properties.proofs.reals import (
    fourth_root,
    ln_bounds,
    ln_of_multiple,
    ln_of_product,
    ln_rises,
    logarithms_near,
    share_of_delta,
)
from crowdpac.properties.proofs.samples import (
    comparisons_within,
    floor_fits,
    labels_within,
    least_size,
    lg_bounds,
    lg_rises,
    sorting_bound,
)
from crowdpac.properties.proofs.search import (
    bit_length_is_logarithmic,
    bit_length_rises,
    search_is_right,
    window,
)
from crowdpac.properties.proofs.sorting import (
    decay,
    is_slow,
    missorts,
    one_level,
    pairs_are_counted,
    rarely_missorts,
    rarely_slow,
    risked,
)
from crowdpac.properties.proofs.votes import enough_votes
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.costs import Queries, lg
from crowdpac.spec.formal.goals import fails, is_right_within, within
from crowdpac.spec.formal.labelling import Outcome, Sorted, compare_and_label
from crowdpac.spec.formal.language import Of, Pr, bit_length, given, implies, ln, then
from crowdpac.spec.formal.orders import LABELS, label_order, labelling_for
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World, after, any_between, unsafe


def takes_about(votes: int, x: float, margin: float) -> bool:
    """Enough votes for Hoeffding's bound to be 1/x, and not more than 40 times as many."""
    return 1 <= ln(x) / (2 * margin**2) <= votes <= 40 * (ln(x) / (2 * margin**2))


@lemma
def one_vote_at_least(x: float, margin: float) -> None:
    """So rounding up adds no more than a factor."""
    given(x >= 2, is_margin(margin))
    then(2 * ln(x) >= 1, ln(x) / (2 * margin**2) >= 1)
    by(ln_bounds(x))


@lemma
def k1_fits(n: int, delta: float, beta: float) -> None:
    """The reference's k1, after rounding."""
    given(n >= 2, 0 < delta < 1, is_margin(beta))
    x, k1 = 3006 * n * ln(n) / delta, code.comparison_votes(n, delta, beta)
    then(takes_about(k1, x, beta), x >= 2)
    step(
        "The argument of ln is at least 2.",
        x >= 3006 and 2 * x >= 3006 * n and n * ln(n) >= 1,
        ln_bounds(n),
    )
    by(unfold(k1), one_vote_at_least(x, beta), logarithms_near(x, k1), ln_bounds(n))


@lemma
def k2_fits(n: int, delta: float, alpha: float) -> None:
    """The reference's k2, after rounding, for as many probes as n has binary digits."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    x, k2 = 3 * bit_length(n) / delta, code.label_votes(n, delta, alpha)
    then(takes_about(k2, x, alpha), x >= 2)
    step("The argument of ln is at least 2.", x >= 2, bit_length_is_logarithmic(n))
    by(unfold(k2), one_vote_at_least(x, alpha), logarithms_near(x, k2))


@lemma
def votes_are_counted(n: int, delta: float, alpha: float, beta: float) -> None:
    """A set that is too small for a formula takes no votes."""
    given(0 < delta < 1, is_margin(alpha), is_margin(beta))
    k1, k2 = code.comparison_votes(n, delta, beta), code.label_votes(n, delta, alpha)
    then(k1 >= 0, k2 >= 0, implies(n < 2, k1 == 0), implies(n < 1, k2 == 0))
    step("It is so by definition.", (n >= 2 or k1 == 0) and (n >= 1 or k2 == 0), unfold(k1, k2))
    by(k1_fits(n, delta, beta), k2_fits(n, delta, alpha))


@lemma
def votes_rise(a: int, b: int, delta: float, alpha: float, beta: float) -> None:
    """Each formula is a rounded multiple of a logarithm, whose argument rises with the size."""
    given(0 <= a <= b, 0 < delta < 1, is_margin(alpha), is_margin(beta))
    k1, K1 = [code.comparison_votes(n, delta, beta) for n in (a, b)]
    k2, K2 = [code.label_votes(n, delta, alpha) for n in (a, b)]
    then(0 <= k1 <= K1, 0 <= k2 <= K2)
    x, X, y, Y = [arguments(ln, votes)[0] for votes in (k1, K1, k2, K2)]
    step("That of k1 rises.", implies(a >= 2, 0 < x <= X), ln_rises(a, b), ln_bounds(a))
    step(
        "That of k2 rises.",
        implies(a >= 1, 0 < y <= Y),
        [bit_length_rises(a, b), bit_length_is_logarithmic(a)],
    )
    step("So k1 rises.", implies(a >= 2, k1 <= K1), unfold(k1, K1), ln_rises(x, X))
    step("So k2 rises.", implies(a >= 1, k2 <= K2), unfold(k2, K2), ln_rises(y, Y))
    by([votes_are_counted(n, delta, alpha, beta) for n in (a, b)])


@lemma
def sort_is_right(n: int, delta: float, beta: float) -> None:
    """k1 makes one majority wrong with probability delta/(3006 n ln n)."""
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    k1 = code.comparison_votes(n, delta, beta)
    e, weight = Pr(unsafe(k1, beta)), 3006 * n * ln(n)
    then(Pr(missorts(n, k1, beta)) <= delta / 24)
    step(
        "One majority risks its share of delta.",
        implies(n >= 2, weight * e <= delta),
        k1_fits(n, delta, beta),
        enough_votes(k1, beta, weight / delta),
    )
    by(rarely_missorts(n, k1, beta), unfold(risked(n, e)), ln_bounds(n))


@lemma
def probes_are_safe(n: int, delta: float, alpha: float) -> None:
    """k2 gives each probe its share of delta/3."""
    given(n >= 0, 0 < delta < 1, is_margin(alpha))
    k2, probes = code.label_votes(n, delta, alpha), bit_length(n)
    then(Pr(lambda run: count(unsafe(k2, alpha), run, probes) > 0) <= delta / 3)
    step(
        "One probe risks its share of delta.",
        implies(n >= 1, 3 * probes * Pr(unsafe(k2, alpha)) <= delta),
        [k2_fits(n, delta, alpha), enough_votes(k2, alpha, 3 * probes / delta)],
    )
    by(any_of(unsafe(k2, alpha), probes), bit_length_is_logarithmic(n), unfold(probes))


@lemma
def votes_times(votes: int, asked: float, x: float, log: float, most: float, margin: float) -> None:
    """A bound on ln x and one on the queries bound all votes."""
    given(margin > 0, 0 <= votes <= 40 * (x / (2 * margin**2)), x <= log, 0 <= asked <= most)
    then(asked * votes <= 20 * (most * log / margin**2))


@lemma
def few_labels(n: int, delta: float, alpha: float) -> None:
    """There are at most 2 lg n probes."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    k2, probes, w = code.label_votes(n, delta, alpha), bit_length(n), lg(n) / delta
    x, order = 3 * probes / delta, label_order(n, delta, alpha)
    then(probes * k2 <= LABELS * order, k2 >= 0)
    step(
        "The probes are the binary digits of n.",
        1 <= probes <= 2 * lg(n),
        [bit_length_is_logarithmic(n), lg_bounds(n)],
    )
    step("So ln x is O(lg(lg n/delta)).", ln(x) <= 5 * lg(w), ln_of_multiple(x, 6, w), lg_bounds(w))
    step("k2 is at most a multiple of it.", takes_about(k2, x, alpha), k2_fits(n, delta, alpha))
    step("Regroup the factors.", 2 * lg(n) * (5 * lg(w)) / alpha**2 == 10 * order, unfold(order))
    by(votes_times(k2, probes, ln(x), 5 * lg(w), 2 * lg(n), alpha))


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
            [unfold(outcome(run), start), votes_are_counted(n, delta, alpha, beta)],
            search_is_right(after(world, run), run[1], S, start, bit_length(n)),
            bit_length_rises(window(start), n),
        ]
    )


@lemma
def few_pairs(n: int, delta: float) -> None:
    """So many levels make n^2 (7/8)^levels at most delta/3."""
    given(n >= 0, 0 < delta < 1)
    w, levels, base = n / delta, costs.most_levels(n, delta), ln(8) - ln(7)
    then(Pr(is_slow(n, levels)) <= delta / 3)
    x = 3 * n * w
    step(
        "They shrink by 3 n^2/delta.",
        levels >= 0 and implies(n >= 1, levels * base >= ln(x)),
        [lg_bounds(w), lg_bounds(n), one_level(0), scaled(levels, 1 / 8, base)],
        [ln_of_product(n * w, n, w), ln_of_multiple(x, 3, n * w)],
    )
    step(
        "That leaves delta/3 of n^2.",
        implies(n >= 1, x > 0 and n * n * (1 / x) <= delta / 3),
    )
    by(rarely_slow(n, levels), unfold(decay(levels)), share_of_delta(levels * base, x, 1))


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
        [ln_bounds(n), lg_bounds(w)],
        [ln_of_product(w * w, w, w), ln_of_multiple(x, 3006, w * w), fourth_root(3006, 8)],
    )
    step("Regroup the factors.", n * (16 * lg(w)) * (28 * lg(w)) / beta**2 == 448 * shape)
    by(votes_times(k1, n * levels, ln(x), 28 * lg(w), n * (16 * lg(w)), beta))
    by(k1_fits(n, delta, beta), votes_are_counted(n, delta, beta, beta))
    by(unfold(sorting_bound(n, delta, beta)), lg_rises(n, w))


def cost_of(n: int, delta: float, p: Setting) -> Queries:
    return costs.labelling(n, delta, p.alpha, p.beta)


@lemma
def labels_well(world: World, n: int, delta: float, p: Setting) -> None:
    """The labelling is right, and the sort is not slow."""
    given(is_legal(p), n >= 0, 0 < delta < 1)
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, n, delta, p.alpha, p.beta)
    then(fails(lambda run: is_right_within(outcome(run), cost_of(n, delta, p))) <= 3 * delta / 4)
    by(
        lambda run: [
            case(labels_rightly(world, n, delta, p.alpha, p.beta)),
            case(few_pairs(n, delta), on=run[0]),
            unfold(outcome(run).comparisons, cost_of(n, delta, p)),
            votes_are_counted(n, delta, p.alpha, p.beta),
            pairs_are_counted(run[0], n),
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
    by(bit_length_rises(a, b))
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
    by(votes_are_counted(size, share, p.alpha, p.beta), labels_within(size, share, C, n, p))
    by(comparisons_within(size, share, C, n, p))


@proves(statements.proposition_3)
def proposition_3(world: World, size: int, p: Setting) -> None:
    """The labelling goes well, and its cost has the printed orders."""
    by(labels_well(world, size, p.delta, p), costs_within(size, p.delta, 1, size, p))
    by(floor_fits(p.delta))
