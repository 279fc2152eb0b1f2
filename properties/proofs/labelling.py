"""Proposition 3: Compare-and-Label is right and cheap, with the votes that the reference takes."""

from crowdpac.maths.proof.words import arguments, by, case, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import reals, samples, search, sorting
from crowdpac.properties.proofs.algebra import multiplied, per_square, scaled
from crowdpac.properties.proofs.chance import union_of_many
from crowdpac.properties.proofs.samples import least_size, sorting_bound
from crowdpac.properties.proofs.search import window
from crowdpac.properties.proofs.sorting import decay, is_slow, missorts, risked
from crowdpac.properties.proofs.votes import enough_votes
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.goals import fails, is_right_within, within
from crowdpac.spec.formal.labelling import Outcome, Sorted, compare_and_label
from crowdpac.spec.formal.language import Of, Pr, bit_length, implies, ln
from crowdpac.spec.formal.orders import LABELS, label_order, labelling_for
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World, after, any_between, unsafe


def takes_about(votes: int, x: float, margin: float) -> bool:
    """Enough votes for Hoeffding's bound to be 1/x, and not more than 40 times as many."""
    return 1 <= ln(x) / (2 * margin**2) <= votes <= 40 * (ln(x) / (2 * margin**2))


@lemma
def k1_bounds(n: int, delta: float, beta: float) -> None:
    """After rounding, k1 is within a constant of the votes that make Hoeffding's bound 1/x."""
    given(0 < delta < 1, is_margin(beta))
    x, k1 = 3006 * n * ln(n) / delta, code.comparison_votes(n, delta, beta)
    then(implies(n >= 2, takes_about(k1, x, beta) and x >= 2), implies(n < 2, k1 == 0), k1 >= 0)
    by(unfold(k1), reals.ln_bounds(x), reals.logarithms_near(x, k1), reals.ln_bounds(n))


@lemma
def k2_bounds(n: int, delta: float, alpha: float) -> None:
    """After rounding, k2 is within a constant of the votes that make Hoeffding's bound 1/x."""
    given(0 < delta < 1, is_margin(alpha))
    x, k2 = 3 * bit_length(n) / delta, code.label_votes(n, delta, alpha)
    then(implies(n >= 1, takes_about(k2, x, alpha) and x >= 2), implies(n < 1, k2 == 0), k2 >= 0)
    step("An instance takes a probe.", implies(n >= 1, x >= 2), search.bit_length_is_logarithmic(n))
    by(unfold(k2), reals.ln_bounds(x), reals.logarithms_near(x, k2))


@lemma
def sort_is_right(n: int, delta: float, beta: float) -> None:
    """With k1 votes on each pair, quicksort errs with probability at most delta/24."""
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    k1 = code.comparison_votes(n, delta, beta)
    e, weight = Pr(unsafe(k1, beta)), 3006 * n * ln(n)
    then(Pr(missorts(n, k1, beta)) <= delta / 24)
    step(
        "One majority is unsafe with probability at most delta/(3006 n ln n).",
        implies(n >= 2, weight * e <= delta),
        [k1_bounds(n, delta, beta), enough_votes(k1, beta, weight / delta)],
    )
    by(sorting.rarely_missorts(n, k1, beta), unfold(risked(n, e)), reals.ln_bounds(n))


@lemma
def labels_rightly(world: World, n: int, delta: float, p: Setting) -> None:
    """If the sort is right and every probe is safe, the search labels all instances rightly."""
    given(is_legal(p), n >= 0, 0 < delta < 1)
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, n, delta, p.alpha, p.beta)
    k2, probes = code.label_votes(n, delta, p.alpha), bit_length(n)
    labelled = lambda run: outcome(run).right and outcome(run).labels <= probes * k2
    then(fails(labelled) <= 3 * delta / 8)
    S, start = Sorted(n, any_between(world, 0, n), k2, p.alpha), code.start_of_search(n, k2)
    lost, votes = unsafe(k2, p.alpha), k2_bounds(n, delta, p.alpha)
    step(
        "With k2 votes each, the probes together risk at most delta/3.",
        0 <= probes * Pr(lost) <= delta / 3 and probes >= 0,
        [votes, enough_votes(k2, p.alpha, 3 * probes / delta)],
        [search.bit_length_is_logarithmic(n), unfold(probes)],
    )
    by(lambda run: case(sort_is_right(n, delta, p.beta), on=run[0]))
    by(lambda run: [case(union_of_many(lost, probes), on=run[1]), unfold(outcome(run), start)])
    by(lambda run: [search.search_is_right(after(world, run), run[1], S, start, probes), votes])
    by(lambda run: search.bit_length_rises(window(start), n))


@lemma
def few_pairs(n: int, delta: float) -> None:
    """Quicksort exceeds the allowed number of levels with probability at most delta/3."""
    given(n >= 0, 0 < delta < 1)
    w, levels, base = n / delta, costs.most_levels(n, delta), ln(8) - ln(7)
    then(Pr(is_slow(n, levels)) <= delta / 3)
    x = 3 * n * w
    step(
        "So many levels make (7/8)^levels at most delta/(3 n^2).",
        levels >= 0 and implies(n >= 1, levels * base >= ln(x)),
        [samples.lg_bounds(w), samples.lg_bounds(n), sorting.one_level(0)],
        scaled(levels, 1 / 8, base),
        [reals.ln_of_product(n * w, n, w), reals.ln_of_multiple(x, 3, n * w)],
    )
    by(sorting.rarely_slow(n, levels), unfold(decay(levels)))
    by(reals.share_of_delta(levels * base, x, 1))


def cost_of(n: int, delta: float, p: Setting) -> costs.Queries:
    return costs.labelling(n, delta, p.alpha, p.beta)


@lemma
def labelling_succeeds(world: World, n: int, delta: float, p: Setting) -> None:
    """Compare-and-Label is right within its cost, unless it errs or the sort is slow."""
    given(is_legal(p), n >= 0, 0 < delta < 1)
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, n, delta, p.alpha, p.beta)
    then(fails(lambda run: is_right_within(outcome(run), cost_of(n, delta, p))) <= 3 * delta / 4)
    by(lambda run: [case(labels_rightly(world, n, delta, p)), case(few_pairs(n, delta), on=run[0])])
    by(lambda run: unfold(outcome(run).comparisons, cost_of(n, delta, p)))
    by(lambda run: [k1_bounds(n, delta, p.beta), sorting.pairs_are_not_negative(run[0], n)])


@lemma
def cost_rises(a: int, b: int, delta: float, p: Setting) -> None:
    """A larger set costs no less to label, since no factor of the cost falls with the size."""
    given(is_legal(p), 0 <= a <= b, 0 < delta < 1)
    then(within(cost_of(a, delta, p), cost_of(b, delta, p)))
    k1, K1 = [code.comparison_votes(n, delta, p.beta) for n in (a, b)]
    k2, K2 = [code.label_votes(n, delta, p.alpha) for n in (a, b)]
    x, X, y, Y = [arguments(ln, votes)[0] for votes in (k1, K1, k2, K2)]
    step(
        "The argument in k1 rises.",
        implies(a >= 2, 0 < x <= X),
        reals.ln_rises(a, b),
        reals.ln_bounds(a),
    )
    digits = [search.bit_length_rises(a, b), search.bit_length_is_logarithmic(a)]
    step("So does the argument of the logarithm in k2.", implies(a >= 1, 0 < y <= Y), digits)
    step("Hence k1 does not fall.", implies(a >= 2, k1 <= K1), unfold(k1, K1), reals.ln_rises(x, X))
    step("Nor does k2.", implies(a >= 1, k2 <= K2), unfold(k2, K2), reals.ln_rises(y, Y))
    votes = [[k1_bounds(n, delta, p.beta), k2_bounds(n, delta, p.alpha)] for n in (a, b)]
    step("A set too small for a formula takes no votes.", 0 <= k1 <= K1 and 0 <= k2 <= K2, votes)
    few, many = [costs.most_levels(n, delta) for n in (a, b)]
    by(unfold(cost_of(a, delta, p), cost_of(b, delta, p)), digits)
    by(multiplied(bit_length(a), k2, bit_length(b), K2), multiplied(k1, a * few, K1, b * many))
    by(samples.lg_rises(a, b), samples.lg_rises(a / delta, b / delta), multiplied(a, few, b, many))


@lemma
def few_labels(n: int, delta: float, alpha: float) -> None:
    """The search asks for O(lg n lg(lg n/delta)/alpha^2) labels."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    k2, probes, w = code.label_votes(n, delta, alpha), bit_length(n), lg(n) / delta
    x, order = 3 * probes / delta, label_order(n, delta, alpha)
    then(probes * k2 <= LABELS * order)
    step(
        "Probes are few.",
        1 <= probes <= 2 * lg(n),
        search.bit_length_is_logarithmic(n),
        samples.lg_bounds(n),
    )
    step(
        "So ln x is O(lg(lg n/delta)).",
        ln(x) <= 5 * lg(w),
        reals.ln_of_multiple(x, 6, w),
        samples.lg_bounds(w),
    )
    step("Each probe takes few votes.", takes_about(k2, x, alpha), k2_bounds(n, delta, alpha))
    step("Regroup the factors.", 2 * lg(n) * (5 * lg(w)) / alpha**2 == 10 * order, unfold(order))
    by(multiplied(probes, k2, 2 * lg(n), 40 * (ln(x) / (2 * alpha**2))))


@lemma
def few_comparisons(n: int, delta: float, beta: float) -> None:
    """The sort compares at most 16 n lg(n/delta) pairs, with that many votes each."""
    w, k1, levels = n / delta, code.comparison_votes(n, delta, beta), costs.most_levels(n, delta)
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    then(k1 * (n * levels) <= sorting_bound(n, delta, beta))
    x, unit, pairs = 3006 * n * ln(n) / delta, lg(w) / beta**2, n * lg(w)
    small = w >= n and implies(n >= 2, 0 < x <= 3006 * (w * w))
    step("The argument x of the logarithm in k1 is at most 3006 w^2.", small, reals.ln_bounds(n))
    same = ln(x) / (2 * beta**2) == ln(x) / beta**2 / 2 and n * lg(w) ** 2 / beta**2 == unit * pairs
    step("Regroup the factors.", same)
    step(
        "Hence k1 is O(lg w/beta^2).",
        0 <= k1 <= 560 * unit,
        [reals.ln_of_product(w * w, w, w), reals.ln_of_multiple(x, 3006, w * w)],
        reals.ln_by_fourth_root(3006, 8),
        [samples.lg_bounds(w), k1_bounds(n, delta, beta), per_square(1, ln(x), 28, lg(w), beta)],
    )
    by(unfold(sorting_bound(n, delta, beta)), samples.lg_rises(n, w))
    by(multiplied(k1, n * levels, 560 * unit, 16 * pairs))


@lemma
def cost_order(size: int, share: float, C: float, n: float, p: Setting) -> None:
    """The cost of labelling up to C n instances has the order that the paper allows for n."""
    given(is_legal(p), 0 <= size <= C * n, n >= 0, C >= 1, 0 < share < 1, share * C >= p.delta)
    cost, order = cost_of(size, share, p), labelling_for(C, n, p)
    then(cost.labels <= order.labels)
    then(implies(n >= least_size(p.delta), cost.comparisons <= order.comparisons))
    by(unfold(cost), few_labels(size, share, p.alpha), few_comparisons(size, share, p.beta))
    by(k2_bounds(size, share, p.alpha), samples.labels_within(size, share, C, n, p))
    by(samples.comparisons_within(size, share, C, n, p))


@proves(statements.proposition_3)
def proposition_3(world: World, size: int, p: Setting) -> None:
    """Compare-and-Label is right within its cost, and that cost has the printed orders."""
    by(labelling_succeeds(world, size, p.delta, p), cost_order(size, p.delta, 1, size, p))
    by(samples.least_size_bounds(p.delta))
