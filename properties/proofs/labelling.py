"""Proposition 3: Compare-and-Label is right and cheap, with the votes that the reference takes."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied, positive, quotient_grows, scaled
from crowdpac.properties.proofs.chance import any_of
from crowdpac.properties.proofs.logarithms import (
    comparisons_within,
    labels_within,
    lg_bounds,
    sorting_bound,
)
from crowdpac.properties.proofs.reals import (
    decays,
    exp_rises,
    fourth_root,
    ln_bounds,
    ln_of_multiple,
    ln_of_product,
    logarithms_near,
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
    missorts,
    one_level,
    pairs_are_counted,
    rarely_missorts,
    rarely_slow,
    risked,
)
from crowdpac.properties.proofs.votes import enough_votes
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.goals import fails
from crowdpac.spec.formal.labelling import (
    Outcome,
    Sorted,
    compare_and_label,
    finds_threshold,
    labels_asked,
    pairs,
)
from crowdpac.spec.formal.language import Event, Pr, bit_length, given, implies, ln, then
from crowdpac.spec.formal.orders import LABELS, label_order, lg
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World, after, any_between, count, unsafe


def takes_about(votes: int, x: float, margin: float) -> bool:
    """Enough votes for Hoeffding's bound to be 1/x, and not more than 40 times as many."""
    return ln(x) / (2 * margin**2) <= votes <= 40 * (ln(x) / (2 * margin**2))


@lemma
def one_vote_at_least(x: float, margin: float) -> None:
    """So rounding up adds no more than a factor."""
    given(x >= 2, is_margin(margin))
    then(2 * ln(x) >= 1, ln(x) / (2 * margin**2) >= 1)
    by(
        ln_bounds(x),
        multiplied(margin, margin, 1 / 2, 1 / 2),
        positive(margin, margin),
        divided(ln(x), 2 * margin**2, 1),
    )


@lemma
def k1_fits(n: int, delta: float, beta: float) -> None:
    """The reference's k1, after rounding."""
    given(n >= 2, 0 < delta < 1, is_margin(beta))
    x, k1 = 3006 * n * ln(n) / delta, code.comparison_votes(n, delta, beta)
    then(takes_about(k1, x, beta), x >= 2)
    step(
        "The argument.",
        x >= 2 and n * ln(n) >= 1,
        ln_bounds(n),
        divided(3006 * n * ln(n), delta, 2),
    )
    by(unfold(k1), one_vote_at_least(x, beta), logarithms_near(x, k1))


@lemma
def k2_fits(n: int, delta: float, alpha: float) -> None:
    """The reference's k2, after rounding, for as many probes as n has binary digits."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    x, k2 = 3 * bit_length(n) / delta, code.label_votes(n, delta, alpha)
    then(takes_about(k2, x, alpha), x >= 2)
    step(
        "The argument.",
        x >= 2 and bit_length(n) >= 1,
        bit_length_is_logarithmic(n),
        divided(3 * bit_length(n), delta, 2),
    )
    by(unfold(k2), one_vote_at_least(x, alpha), logarithms_near(x, k2))


@lemma
def spends_share(chance: float, weight: float, delta: float) -> None:
    """A chance of delta/weight, taken `weight` times, is delta."""
    given(weight > 0, delta > 0, chance <= 1 / (weight / delta))
    then(weight * chance <= delta)


@lemma
def sort_is_right(n: int, delta: float, beta: float) -> None:
    """k1 makes one majority wrong with probability delta/(3006 n ln n)."""
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    k1 = code.comparison_votes(n, delta, beta)
    e, weight = Pr(unsafe(k1, beta)), 3006 * n * ln(n)
    then(Pr(missorts(n, k1, beta)) <= delta / 24)
    step(
        "One majority.",
        implies(n >= 2, weight * e <= delta),
        [
            k1_fits(n, delta, beta),
            enough_votes(k1, beta, weight / delta),
            spends_share(e, weight, delta),
            ln_bounds(n),
        ],
    )
    by(rarely_missorts(n, k1, beta), unfold(risked(n, e)), ln_bounds(n))


def some_probe_is_unsafe(n: int, delta: float, alpha: float) -> Event:
    return lambda run: (
        count(unsafe(code.label_votes(n, delta, alpha), alpha), run, bit_length(n)) > 0
    )


@lemma
def probes_are_safe(n: int, delta: float, alpha: float) -> None:
    """k2 gives each probe its share of delta/3."""
    given(n >= 0, 0 < delta < 1, is_margin(alpha))
    k2, probes = code.label_votes(n, delta, alpha), bit_length(n)
    e = Pr(unsafe(k2, alpha))
    then(Pr(some_probe_is_unsafe(n, delta, alpha)) <= delta / 3)
    step(
        "One probe.",
        implies(n >= 1, 3 * probes * e <= delta),
        [k2_fits(n, delta, alpha), enough_votes(k2, alpha, 3 * probes / delta)],
        [spends_share(e, 3 * probes, delta), bit_length_is_logarithmic(n)],
    )
    by(any_of(unsafe(k2, alpha), probes), bit_length_is_logarithmic(n), unfold(probes))


@lemma
def label_order_is_positive(n: float, delta: float, alpha: float) -> None:
    """It is made of positive factors."""
    given(n >= 0, delta > 0, alpha > 0)
    then(label_order(n, delta, alpha) > 0)
    by(
        unfold(label_order(n, delta, alpha)),
        lg_bounds(n),
        lg_bounds(lg(n) / delta),
        positive(lg(n), delta),
    )
    by(
        positive(lg(n), lg(lg(n) / delta)),
        positive(alpha, alpha),
        positive(lg(n) * lg(lg(n) / delta), alpha**2),
    )


@lemma
def votes_times(
    votes: float, queries: float, x: float, log: float, most: float, margin: float
) -> None:
    """A bound on ln x and one on the queries bound all votes."""
    given(margin > 0, 0 <= votes <= 40 * (x / (2 * margin**2)), x <= log, 0 <= queries <= most)
    then(queries * votes <= 20 * (most * log / margin**2))
    unit = 1 / margin**2
    step("The unit.", unit > 0 and x / (2 * margin**2) == x * unit / 2)
    step("The product.", most * log / margin**2 == most * log * unit)
    by(scaled(unit, x, log), multiplied(queries, votes, most, 20 * log * unit))


@lemma
def few_labels(n: int, delta: float, alpha: float) -> None:
    """There are at most 2 lg n probes."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    k2, probes, w = code.label_votes(n, delta, alpha), bit_length(n), lg(n) / delta
    then(probes * k2 <= LABELS * label_order(n, delta, alpha), k2 >= 0)
    x = 3 * probes / delta
    step("The probes.", 1 <= probes <= 2 * lg(n), bit_length_is_logarithmic(n), lg_bounds(n))
    step(
        "The logarithm in k2.",
        ln(x) <= 5 * lg(w),
        [quotient_grows(3 * probes, delta, lg(n), delta, 6, 1), positive(3 * probes, delta)],
        [ln_of_multiple(x, 6, w), lg_bounds(w)],
    )
    step(
        "The votes.",
        takes_about(k2, x, alpha) and k2 >= 0,
        k2_fits(n, delta, alpha),
        one_vote_at_least(x, alpha),
    )
    step("Regrouped.", 2 * lg(n) * (5 * lg(w)) / alpha**2 == 10 * (lg(n) * lg(w) / alpha**2))
    by(
        votes_times(k2, probes, ln(x), 5 * lg(w), 2 * lg(n), alpha),
        unfold(label_order(n, delta, alpha)),
    )


def is_labelled(outcome: Outcome, n: int, delta: float, alpha: float) -> bool:
    return outcome.right and outcome.labels <= LABELS * label_order(n, delta, alpha)


@lemma
def labels_rightly(world: World, n: int, delta: float, alpha: float, beta: float) -> None:
    """If the sort is right and all probes are safe, the search is right within its probes."""
    given(n >= 0, 0 < delta < 1, is_margin(alpha), is_margin(beta))
    then(
        fails(
            lambda run: is_labelled(
                compare_and_label(world, run, n, delta, alpha, beta), n, delta, alpha
            )
        )
        <= 3 * delta / 8
    )
    k2 = code.label_votes(n, delta, alpha)
    S, start = Sorted(n, any_between(world, 0, n), k2, alpha), code.start_of_search(n, k2)
    by(
        lambda run: [
            case(sort_is_right(n, delta, beta), on=run[0]),
            case(probes_are_safe(n, delta, alpha), on=run[1]),
            [unfold(compare_and_label(world, run, n, delta, alpha, beta)), search_starts(S)],
            [
                search_is_right(after(world, run), run[1], S, start, bit_length(n)),
                bit_length_rises(window(start), n),
            ],
            [few_labels(n, delta, alpha), label_order_is_positive(n, delta, alpha)],
            # An empty set has no k2, and needs none.
            unfold(
                finds_threshold(after(world, run), run[1], S, start),
                labels_asked(after(world, run), run[1], S, start),
            ),
        ]
    )


@lemma
def few_pairs(n: int, delta: float) -> None:
    """16 lg(n/delta) levels make n^2 (7/8)^levels at most delta/3."""
    given(n >= 0, 0 < delta < 1)
    w = n / delta
    levels, base = 16 * lg(w), ln(8) - ln(7)
    then(Pr(is_slow(n, levels)) <= delta / 3)
    step("The argument.", w >= n and w * delta == n)
    step(
        "The exponent.",
        implies(n >= 1, levels * base >= ln(3 * w * w)),
        [lg_bounds(w), one_level(0), scaled(levels, 1 / 8, base), positive(w, w)],
        [ln_of_product(w * w, w, w), ln_of_multiple(3 * w * w, 3, w * w)],
    )
    step(
        "The share.",
        implies(
            n >= 1,
            3 * w * w > 0
            and n * n * (1 / (3 * w * w)) <= delta / 3
            and 1 / (3 * w * w) * (3 * w * w) == 1,
        ),
    )
    by(
        rarely_slow(n, levels),
        lg_bounds(w),
        unfold(decay(levels)),
        decays(levels * base, 3 * w * w, 1 / (3 * w * w)),
    )
    by(
        exp_rises(-levels * base, -(levels * base)),
        scaled(n * n, decay(levels), 1 / (3 * w * w)),
        scaled(n, 0, n),
    )


@lemma
def few_comparisons(n: int, found: int, delta: float, beta: float) -> None:
    """The logarithm in k1 is at most 28 lg(n/delta)."""
    w, k1 = n / delta, code.comparison_votes(n, delta, beta)
    given(n >= 0, 0 < delta < 1, is_margin(beta), 0 <= found <= n * (16 * lg(w)))
    given(implies(n <= 1, found == 0))
    then(0 <= k1 * found <= sorting_bound(n, delta, beta))
    x, shape = 3006 * n * ln(n) / delta, n * lg(w) ** 2 / beta**2
    step("The argument.", w >= n and x == 3006 * w * ln(n))
    step(
        "The logarithm.",
        implies(n >= 2, ln(x) <= 28 * lg(w)),
        [k1_fits(n, delta, beta), ln_bounds(n), scaled(w, ln(n), w), positive(w, w), lg_bounds(w)],
        [ln_of_product(w * w, w, w), ln_of_multiple(x, 3006, w * w), fourth_root(3006, 8)],
    )
    step(
        "The votes.",
        implies(n >= 2, takes_about(k1, x, beta) and k1 >= 0),
        k1_fits(n, delta, beta),
        one_vote_at_least(x, beta),
    )
    step("Regrouped.", shape >= 0 and n * (16 * lg(w)) * (28 * lg(w)) / beta**2 == 448 * shape)
    by(votes_times(k1, found, ln(x), 28 * lg(w), n * (16 * lg(w)), beta), scaled(k1, 0, found))
    by(unfold(sorting_bound(n, delta, beta)))


def is_good(outcome: Outcome, n: int, delta: float, p: Setting) -> bool:
    cheap = 0 <= outcome.comparisons <= sorting_bound(n, delta, p.beta)
    return is_labelled(outcome, n, delta, p.alpha) and cheap


@lemma
def labels_well(world: World, n: int, delta: float, p: Setting) -> None:
    """The labelling is right, and the sort is not slow."""
    given(is_legal(p), n >= 0, 0 < delta < 1)
    then(
        fails(
            lambda run: is_good(
                compare_and_label(world, run, n, delta, p.alpha, p.beta), n, delta, p
            )
        )
        <= delta
    )
    by(
        lambda run: [
            case(labels_rightly(world, n, delta, p.alpha, p.beta)),
            case(few_pairs(n, delta), on=run[0]),
            unfold(compare_and_label(world, run, n, delta, p.alpha, p.beta)),
            [pairs_are_counted(run[0], n), few_comparisons(n, pairs(run[0], n), delta, p.beta)],
        ]
    )


def costs_within(size: float, share: float, C: float, n: float, p: Setting) -> Any:
    """That a good outcome on a set of up to C n instances costs what the paper allows for n."""
    return [labels_within(size, share, C, n, p), comparisons_within(size, share, C, n, p)]


@proves(statements.proposition_3)
def proposition_3(world: World, size: int, p: Setting) -> None:
    """A good outcome has the printed orders of cost."""
    by(
        lambda run: [
            case(labels_well(world, size, p.delta, p)),
            [costs_within(size, p.delta, 1, size, p), floor_fits(p.delta)],
        ]
    )
