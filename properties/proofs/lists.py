"""Lemma 26: the lists of Phase 2 outlast the coins, with the sizes that the reference uses."""

from typing import Any

from crowdpac.maths.proof.words import arguments, by, case, lemma, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, divided, multiplied, positive, scaled
from crowdpac.properties.proofs.chance import below, complement, count_range, is_probability
from crowdpac.properties.proofs.counting import loop_counts, lucky, rates
from crowdpac.properties.proofs.filtering import b_fits, plan_fits
from crowdpac.properties.proofs.lessons import is_sized_for, m_is_positive
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_rises,
    ln_bounds,
    ln_of_multiple,
    ln_rises,
    logarithms_near,
    share_of_delta,
    sqrt_squares,
)
from crowdpac.properties.proofs.samples import demand, m_fits, root_of_epsilon, scale_bounds
from crowdpac.properties.proofs.sifting import keep_rate
from crowdpac.properties.proofs.tails import Tilted, has_rate, joint_moment
from crowdpac.spec import formulas, plan
from crowdpac.spec.formal import code
from crowdpac.spec.formal.classifiers import Classifier, errs, is_right
from crowdpac.spec.formal.filtering import filter_setting, liars_of
from crowdpac.spec.formal.goals import is_weak
from crowdpac.spec.formal.language import (
    Event,
    Of,
    Pr,
    Run,
    count,
    definition,
    exp,
    given,
    ln,
    sqrt,
    then,
)
from crowdpac.spec.formal.learning import (
    Lists,
    asked_of_loop,
    lists_last,
    second_lists,
    second_sieve,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.trusted import exp_tangent, exp_taylor, exp_undoes_ln, heads
from crowdpac.spec.formal.votes import World


@definition
def least_length(W: float, delta: float) -> float:
    """The G of E11."""
    L = ln(24 / delta)
    return W / 2 + sqrt(3 * W * L / 2) + 2 * L


@lemma
def length_terms(W: float, delta: float) -> None:
    """The root in G lies between 2L and W."""
    L = ln(24 / delta)
    given(0 < delta < 1, W >= 4 * L)
    root = sqrt(3 * W * L / 2)
    then(L >= 1 / 2, root * root == 3 * W * L / 2, 2 * L <= root <= W)
    step("24/delta is above 2.", L >= 1 / 2, ln_bounds(24 / delta), divided(24, delta, 2))
    by(sqrt_squares(3 * W * L / 2), positive(W, L))


@lemma
def list_length_fits(W: int, delta: float) -> None:
    """The formula for G."""
    given(0 < delta < 1, 4 * ln(24 / delta) <= W)
    G = formulas.list_length(W, delta)
    then(W / 2 <= least_length(W, delta) <= G <= 50 * W, W > 0)
    step("delta is below 1.", 24 / delta > 24)
    by(unfold(least_length(W, delta)), length_terms(W, delta), logarithms_near(24 / delta, G))
    by([sqrt_squares(x) for x in arguments(sqrt, G)])


@lemma
def draws_fit(G: float, s: float, beta: float) -> None:
    """The formulas for the draws give each list a mean length of G."""
    given(G > 0, 0 < s < 1, is_margin(beta))
    mistakes, correct = formulas.mistake_draws(G, s, beta), formulas.correct_draws(G, s)
    then(
        mistakes * (keep_rate(beta) * s / 6) >= G,
        s * mistakes >= 6 * G,
        beta * (s * mistakes) <= 50 * G,
    )
    then(correct * (1 - s / 2) >= G, 0 < correct <= 10 * G, mistakes > 0)


def sizes(p: Setting) -> Any:
    return plan.sizes(code.standard_task(p.d).sample_size, p.beta, p.epsilon, p.delta)


@lemma
def second_fits(p: Setting) -> None:
    """The reference's errors and shares of delta in Phase 2."""
    given(is_legal(p))
    lesson, draws, s = code.second_lesson(p), code.second_draws(p), sqrt(p.epsilon)
    then(
        p.beta * s / 16 <= lesson.epsilon <= keep_rate(p.beta) * s / 2,
        0 < lesson.epsilon <= s / 2 < 1 / 2,
    )
    then(
        p.delta / 48 <= lesson.delta <= p.delta / 12,
        p.delta / 48 <= lesson.labelling_delta <= p.delta / 12,
    )
    then(p.delta / 48 <= draws.delta <= p.delta / 12, draws.epsilon == p.epsilon)
    then(is_sized_for(lesson, p.d), lesson.size == sizes(p).W)
    step("s lies between 0 and 1.", 0 < s < 1, root_of_epsilon(p.epsilon))
    step(
        "h2 is learnt to c s/2 or better.",
        p.beta * s / 16 <= lesson.epsilon <= keep_rate(p.beta) * s / 2
        and 0 < lesson.epsilon <= s / 2,
        unfold(lesson.epsilon),
    )
    by(unfold(lesson, draws.epsilon, draws.delta), m_is_positive(lesson, p.d))


@lemma
def W_is_large(p: Setting) -> None:
    """Its lesson has an error of s/2 and a confidence of delta/12 at most."""
    given(is_legal(p))
    lesson, s, L = code.second_lesson(p), sqrt(p.epsilon), ln(24 / p.delta)
    W, terms = lesson.size, p.d * ln(1 / s) + ln(12 / p.delta)
    then(W / 4 >= L >= 1 / 2, s * W >= 4 * terms, ln(12 / p.delta) >= max(ln(1 / p.delta), 1 / 2))
    T, u, v = demand(lesson.epsilon, lesson.delta, p.d), 1 / lesson.epsilon, 1 / lesson.delta
    step(
        "So their inverses are large.",
        u >= max(2, 1 / s) and 0 < 1 / p.delta <= 12 / p.delta <= v and 12 / p.delta >= 12,
        second_fits(p),
    )
    step(
        "So are their logarithms.",
        ln(u) + ln(v) >= L >= 1 / 2 and p.d * ln(u) + ln(v) >= terms,
        [ln_of_multiple(24 / p.delta, 2, v), ln_rises(2, u), ln_bounds(24 / p.delta)],
        [ln_rises(1 / s, u), scaled(p.d, ln(1 / s), ln(u)), ln_rises(12 / p.delta, v)],
        root_of_epsilon(p.epsilon),
    )
    by(second_fits(p), m_fits(lesson.epsilon, lesson.delta, p.d), ln_bounds(12 / p.delta))
    by(scale_bounds(lesson.epsilon, lesson.delta, p.d), ln_rises(1 / p.delta, 12 / p.delta))
    by(scaled(T, lesson.epsilon, 1 / 2), multiplied(2 * lesson.epsilon, 2 * T, s, W))


def wanted(p: Setting) -> tuple[float, float]:
    """The draws that the formulas ask for, outside U and for S_C."""
    G, s = formulas.list_length(sizes(p).W, p.delta), sqrt(p.epsilon)
    return formulas.mistake_draws(G, s, p.beta), formulas.correct_draws(G, s)


@lemma
def draws_are_rounded(p: Setting) -> None:
    """The reference rounds them up, and adds the draws that Filter takes for U."""
    given(is_legal(p))
    draws, (mistakes, correct), s = code.second_draws(p), wanted(p), sqrt(p.epsilon)
    b, W = formulas.b(s, draws.delta), sizes(p).W
    then(0 < mistakes <= asked_of_loop(p) <= draws.S_2 <= 4 * (b + mistakes) + 1000)
    then(0 < correct <= draws.S_C <= 4 * correct + 1000, s * mistakes >= 3 * W)
    step(
        "Filter gets the same epsilon.",
        draws.epsilon == p.epsilon and 0 < draws.delta < 1 and 0 < s < 1,
        second_fits(p),
        root_of_epsilon(p.epsilon),
    )
    step(
        "All are positive.",
        mistakes > 0 and correct > 0 and b > 0 and s * mistakes >= 3 * W,
        [second_fits(p), W_is_large(p), list_length_fits(W, p.delta), b_fits(s, draws.delta, p.d)],
        draws_fit(formulas.list_length(W, p.delta), s, p.beta),
    )
    by(unfold(draws, code.filter_plan(draws.S_2, filter_setting(p)).b))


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
