"""Lemma 26: the lists of Phase 2 outlast the coins, with the sizes that the reference uses."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, multiplied, scaled
from crowdpac.properties.proofs.chance import below, complement, count_range, is_probability
from crowdpac.properties.proofs.counting import loop_counts, lucky, rates
from crowdpac.properties.proofs.filter_cost import filter_is_sound
from crowdpac.properties.proofs.filtering import plan_fits
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_rises,
    ln_bounds,
    ln_of_multiple,
    share_of_delta,
)
from crowdpac.properties.proofs.samples import root_of_epsilon
from crowdpac.properties.proofs.second_sizes import (
    W_has_its_order,
    W_is_large,
    draws_are_rounded,
    draws_fit,
    least_length,
    length_terms,
    list_length_fits,
    second_fits,
    second_sets_are_small,
    sizes,
    wanted,
)
from crowdpac.properties.proofs.sifting import keep_rate
from crowdpac.properties.proofs.tails import Tilted, has_rate, joint_moment, many_successes
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import Classifier, errs, is_right
from crowdpac.spec.formal.filtering import filter_setting, liars_of
from crowdpac.spec.formal.goals import have_lengths, is_weak
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, given, ln, sqrt, then
from crowdpac.spec.formal.learning import (
    Lists,
    asked_of_loop,
    lists_last,
    second_lists,
    second_sieve,
)
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal
from crowdpac.spec.formal.trusted import exp_tangent, exp_taylor, exp_undoes_ln, heads
from crowdpac.spec.formal.votes import World


@lemma
def lists_are_long(h1: Classifier, p: Setting) -> None:
    """Each list has a mean length of G."""
    given(is_legal(p), is_weak(h1, p))
    draws, W, s = code.second_draws(p), code.second_lesson(p).size, sqrt(p.epsilon)
    N = code.filter_plan(draws.S_2, filter_setting(p)).N
    sure = Pr(lucky(h1, N, p.beta))
    then(
        asked_of_loop(p) * sure >= least_length(W, p.delta),
        draws.S_C * Pr(is_right(h1)) >= least_length(W, p.delta),
    )
    then(asked_of_loop(p) >= 0, draws.S_C >= 0, N >= 1)
    mistakes, correct = wanted(p)
    low = keep_rate(p.beta) * s / 6
    step(
        "At the least rates, the formulas give G.",
        mistakes * low >= least_length(W, p.delta)
        and correct * (1 - s / 2) >= least_length(W, p.delta)
        and mistakes > 0
        and correct > 0,
        [
            second_fits(p),
            W_is_large(p),
            list_length_fits(sizes(p).W, p.delta),
            root_of_epsilon(p.epsilon),
        ],
        draws_fit(formulas.list_length(sizes(p).W, p.delta), s, p.beta),
    )
    step(
        "The true rates are no lower.",
        0 <= low <= sure and 0 <= 1 - s / 2 <= Pr(is_right(h1)),
        [second_fits(p), rates(h1, draws.S_2, filter_setting(p)), is_probability(errs(h1))],
    )
    by(draws_are_rounded(p), multiplied(mistakes, low, asked_of_loop(p), sure))
    by(multiplied(correct, 1 - s / 2, draws.S_C, Pr(is_right(h1))))
    by(second_fits(p), plan_fits(draws.S_2, filter_setting(p)))


@lemma
def tilt(y: float) -> None:
    """At this lam, a fair coin has the rate y, and a draw loses a share u of its chance."""
    given(0 < y <= 1 / 3)
    u = 2 * y - 3 * y**2
    lam = -ln(1 - u)
    then(0 < u < 1, lam >= 0, exp(lam) + 1 <= 2 * exp(y), exp(-lam) == 1 - u)
    parabola, mean = 1 - y + y**2 / 2, (exp(lam) + 1) / 2
    step("u lies between 0 and 1.", 0 < u < 1 and parabola > 0)
    step(
        "exp lam is the inverse of 1 - u.",
        exp(-lam) == 1 - u and exp(lam) * (1 - u) == 1 and lam >= 0,
        exp_undoes_ln(1 - u),
        exp_is_positive(lam),
        ln_bounds(1 - u),
    )
    step("Two polynomials in y compare.", (2 - u) * parabola <= 2 * (1 - u))
    step(
        "So the coin's moment is under the inverse of the parabola.",
        mean * parabola <= 1,
        cancelled(1 - u, mean * parabola, 1),
        scaled(parabola, exp(lam) * (1 - u), 1),
    )
    by(
        exp_taylor(-y),
        exp_is_positive(y),
        scaled(exp(y), exp(-y), parabola),
        cancelled(parabola, mean, exp(y)),
    )


@lemma
def best_tilt(W: float, G: float, L: float, root: float) -> None:
    """The exponent is a parabola in y. Its least value is -(G - W/2)^2/(3G)."""
    given(L > 0, root >= 2 * L, root * root == 3 * W * L / 2, W / 2 + root + 2 * L == G, W > 0)
    gap = G - W / 2
    y = gap / (3 * G)
    then(0 < y <= 1 / 3, W * y - G * (2 * y - 3 * y**2) <= -L)
    step("The vertex is a legal tilt.", 0 < y <= 1 / 3 and 3 * G * y == gap)
    step("The gap is wide enough.", gap * gap >= 3 * G * L, scaled(L, 2 * L, root))
    step(
        "So is its product with y.",
        gap * y >= L,
        cancelled(3 * G, L, gap * y),
        scaled(gap, gap, 3 * G * y),
    )
    by(scaled(y, 3 * G * y, gap))


@lemma
def list_lasts(coin: Event, W: int, item: Event, n: int, delta: float) -> None:
    """The moment method on the coins less the items, which needs no bound on either alone."""
    L, G = ln(24 / delta), least_length(W, delta)
    given(0 < delta < 1, W >= 4 * L, n >= 0, Pr(coin) == 1 / 2, n * Pr(item) >= G)
    then(Pr(lambda run: count(coin, run[0], W) > count(item, run[1], n)) <= delta / 24)
    y = (G - W / 2) / (3 * G)
    u = 2 * y - 3 * y**2
    lam, rate = -ln(1 - u), -u * Pr(item)
    step(
        "Take the best tilt.",
        0 < y <= 1 / 3 and W * y - G * u <= -L and W > 0,
        unfold(G),
        length_terms(W, delta),
        best_tilt(W, G, L, sqrt(3 * W * L / 2)),
    )
    step(
        "It gives the coins and the items their rates.",
        lam >= 0 and u > 0 and has_rate(coin, lam, y) and has_rate(item, -lam, rate),
        tilt(y),
        exp_tangent(rate),
    )
    step(
        "The items have a mean of G at least.",
        W * y + n * rate - 0 <= -L,
        scaled(u, G, n * Pr(item)),
    )
    by(
        lambda run: [
            case(joint_moment(Tilted(coin, W, lam, y), Tilted(item, n, -lam, rate), 0)),
            scaled(lam, count(item, run[1], n), count(coin, run[0], W)),
        ]
    )
    by(exp_rises(W * y + n * rate - 0, -L), share_of_delta(L, 24, delta))


@lemma
def lists_outlast(world: World, h1: Classifier, p: Setting) -> None:
    """W_I holds the lucky mistakes at least, whatever the liars do."""
    given(is_legal(p), is_weak(h1, p))
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    run_short = lambda run: lists(run).outcome.right and not lists_last(lists(run), run, p)
    then(Pr(run_short) <= p.delta / 12)
    draws, W, own = code.second_draws(p), code.second_lesson(p).size, filter_setting(p)
    sure = lucky(h1, code.filter_plan(draws.S_2, own).N, p.beta)
    step(
        "The coins are fair.",
        Pr(heads) == 1 / 2 and Pr(complement(heads)) == 1 / 2,
        below(1 / 2),
        is_probability(heads),
    )
    by(
        lambda run: [
            case(list_lasts(heads, W, sure, asked_of_loop(p), p.delta), on=(run[1][0], run[1][1])),
            case(
                list_lasts(complement(heads), W, is_right(h1), draws.S_C, p.delta),
                on=(run[1][0], run[1][2]),
            ),
            [second_counts(world, run, h1, p), W_is_large(p), count_range(heads, run[1][0], W)],
        ]
    )


def second_counts(world: World, run: Run, h1: Classifier, p: Setting) -> Any:
    """What bounds the length of W_I on this run, and the mean lengths of both lists."""
    liars, sieve = liars_of(world, run[0], run[1][1]), second_sieve(run[0], h1, p)
    return [loop_counts(liars, sieve, run[1][1], asked_of_loop(p)), lists_are_long(h1, p)]


@proves(statements.lemma_26)
def lemma_26(world: World, h1: Classifier, p: Setting) -> None:
    """A list is seldom under half its mean, and W_I lies within the slow draws of Filter."""
    draws, W, own = code.second_draws(p), code.second_lesson(p).size, filter_setting(p)
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    off: Event = lambda run: not have_lengths(lists(run), W / 4, costs.most_listed(p))
    sure, G = lucky(h1, code.filter_plan(draws.S_2, own).N, p.beta), least_length(W, p.delta)
    x, L = 24 / p.delta, ln(144 / p.delta)
    step("delta is below 1.", 0 < 144 / p.delta <= x * x and x > 0)
    step(
        "Half of G has room for the confidence.",
        G / 2 - L >= W / 4 and exp(-L) <= p.delta / 144,
        [unfold(G), W_is_large(p), length_terms(W, p.delta), ln_of_multiple(144 / p.delta, x, x)],
        share_of_delta(L, 144, p.delta),
    )
    step(
        "So both lengths are in their range.",
        Pr(lambda run: lists(run).outcome.right and off(run)) <= p.delta / 12,
        lambda run: [
            case(filter_is_sound(world, h1, draws.S_2, own), on=(run[0], run[1][1], run[2])),
            case(many_successes(sure, asked_of_loop(p), G, L), on=run[1][1]),
            case(many_successes(is_right(h1), draws.S_C, G, L), on=run[1][2]),
            [second_counts(world, run, h1, p), count_range(is_right(h1), run[1][2], draws.S_C)],
            [second_fits(p), draws_are_rounded(p)],
        ],
        [second_fits(p), exp_is_positive(-L)],
    )
    by(lists_outlast(world, h1, p), W_has_its_order(p), second_sets_are_small(p))
