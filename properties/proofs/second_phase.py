"""Phase 2: its lists outlast the coins (Lemma 26), and W is a good sample (Proposition 15).

If the lies are local, W is an independent sample of at least c times D_2.
"""

from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance, reals, second_sizes, sifting
from crowdpac.properties.proofs.algebra import cancelled, multiplied, scaled
from crowdpac.properties.proofs.chance import always, complement
from crowdpac.properties.proofs.filtering import filter_is_sound, plan_fits
from crowdpac.properties.proofs.labelling import cost_rises, labelling_succeeds
from crowdpac.properties.proofs.samples import m_bounds
from crowdpac.properties.proofs.second_sizes import least_length, wanted
from crowdpac.properties.proofs.sifting import fate_of, keep_rate, lucky
from crowdpac.properties.proofs.tails import Trials, has_rate, joint_chernoff, many_successes
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import (
    Classifier,
    error,
    error_on_D_2,
    errs,
    errs_within,
    is_right,
)
from crowdpac.spec.formal.filtering import (
    Sieve,
    fate_in,
    filter_setting,
    kept_mistake,
    liars_of,
    stays,
)
from crowdpac.spec.formal.goals import have_lengths, is_weak
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, ln, sqrt
from crowdpac.spec.formal.learning import (
    Lists,
    asked_of_loop,
    enters_W_I,
    lie_differently,
    lies_are_local,
    lists_last,
    phase_2,
    second_filter,
    second_lists,
    second_sieve,
    strays,
    training_set,
)
from crowdpac.spec.formal.sequences import count, passing
from crowdpac.spec.formal.setting import Setting, is_legal
from crowdpac.spec.formal.trusted import (
    Source,
    accepted,
    assumption_1,
    drawn,
    exp_tangent,
    exp_taylor,
    exp_undoes_ln,
    heads,
    independent,
    mass,
    mixed,
    mixture_sampling,
    outlast,
    rejection_sampling,
)
from crowdpac.spec.formal.votes import World, after, says_yes


@lemma
def lists_are_long(h1: Classifier, p: Setting) -> None:
    """The true rates are no lower than the least ones, so each list has a mean of at least G."""
    given(is_legal(p), is_weak(h1, p))
    draws, G = code.second_draws(p), least_length(code.second_lesson(p).size, p.delta)
    N, s = code.filter_plan(draws.S_2, filter_setting(p)).N, sqrt(p.epsilon)
    sure, right = Pr(lucky(h1, N, p.beta)), Pr(is_right(h1))
    then(asked_of_loop(p) * sure >= G, draws.S_C * right >= G)
    then(asked_of_loop(p) >= 0, draws.S_C >= 0, N >= 1)
    (mistakes, correct), low = wanted(p), keep_rate(p.beta) * s / 6
    by(second_sizes.wanted_fits(p), sifting.rates(h1, draws.S_2, filter_setting(p)))
    by(chance.is_probability(errs(h1)))
    by(second_sizes.draws_are_rounded(p), multiplied(mistakes, low, asked_of_loop(p), sure))
    by(multiplied(correct, 1 - s / 2, draws.S_C, right), second_sizes.second_fits(p))
    by(plan_fits(draws.S_2, filter_setting(p)))


@lemma
def tilt(y: float) -> None:
    """By Taylor's bound on exp(-y), a fair coin has the rate y at this lambda."""
    given(0 < y <= 1 / 3)
    u = 2 * y - 3 * y**2
    lam = -ln(1 - u)
    then(0 < u < 1, lam >= 0, exp(lam) + 1 <= 2 * exp(y), exp(-lam) == 1 - u)
    by(exp_taylor(-y), reals.exp_is_positive(y))
    by(exp_undoes_ln(1 - u), reals.exp_is_positive(lam), reals.ln_bounds(1 - u))


@lemma
def list_lasts(coin: Event, W: int, item: Event, n: int, delta: float) -> None:
    """Chernoff's method bounds the number of coins less the number of items."""
    L, G = ln(24 / delta), least_length(W, delta)
    given(0 < delta < 1, W >= 4 * L, n >= 0, Pr(coin) == 1 / 2, n * Pr(item) >= G)
    then(Pr(lambda run: count(coin, run[0], W) > count(item, run[1], n)) <= delta / 24)
    y = (G - W / 2) / (3 * G)
    u = 2 * y - 3 * y**2
    lam, rate = -ln(1 - u), -u * Pr(item)
    wide = G > W / 2 > 0 and (G - W / 2) ** 2 >= 3 * G * L
    step("The mean G is well above W/2.", wide, unfold(G), second_sizes.length_terms(W, delta))
    step("So at its vertex y, the exponent is at most -L.", 0 < y <= 1 / 3 and W * y - G * u <= -L)
    step(
        "Its lambda gives the coins and the items these rates.",
        lam >= 0 and u > 0 and has_rate(coin, lam, y) and has_rate(item, -lam, rate),
        [tilt(y), exp_tangent(rate)],
    )
    step("The items average G or more.", W * y + n * rate <= -L, scaled(u, G, n * Pr(item)))
    by(lambda run: case(joint_chernoff(Trials(coin, W, lam, y), Trials(item, n, -lam, rate), 0)))
    by(reals.exp_rises(W * y + n * rate, -L), reals.share_of_delta(L, 24, delta))


@lemma
def lists_outlast(world: World, h1: Classifier, p: Setting) -> None:
    """Whatever the liars do, the first list holds all lucky mistakes, so both lists last."""
    given(is_legal(p), is_weak(h1, p))
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    run_short = lambda run: lists(run).outcome.right and not lists_last(lists(run), run, p)
    then(Pr(run_short) <= p.delta / 12)
    draws, W, own = code.second_draws(p), code.second_lesson(p).size, filter_setting(p)
    sure, tails = lucky(h1, code.filter_plan(draws.S_2, own).N, p.beta), complement(heads)
    step(
        "The coins are fair.",
        Pr(heads) == Pr(tails) == 1 / 2,
        chance.below(1 / 2),
        chance.is_probability(heads),
    )
    first = list_lasts(heads, W, sure, asked_of_loop(p), p.delta)
    second = list_lasts(tails, W, is_right(h1), draws.S_C, p.delta)
    by(lambda r: [case(first, on=(r[1][0], r[1][1])), case(second, on=(r[1][0], r[1][2]))])
    by(lambda r: [second_counts(world, r, h1, p), second_sizes.W_is_large(p)])
    by(lambda r: chance.count_range(heads, r[1][0], W))


def second_counts(world: World, run: Run, h1: Classifier, p: Setting) -> Any:
    """What bounds the length of W_I on this run, and the mean lengths of both lists."""
    liars, sieve = liars_of(world, run[0], run[1][1]), second_sieve(run[0], h1, p)
    return [sifting.loop_counts(liars, sieve, run[1][1], asked_of_loop(p)), lists_are_long(h1, p)]


@proves(statements.lemma_26)
def lemma_26(world: World, h1: Classifier, p: Setting) -> None:
    """The lists outlast the coins, and both ends of their range have the order of n."""
    draws, W, own = code.second_draws(p), code.second_lesson(p).size, filter_setting(p)
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    off: Event = lambda run: not have_lengths(lists(run), W / 4, costs.most_listed(p))
    sure, G = lucky(h1, code.filter_plan(draws.S_2, own).N, p.beta), least_length(W, p.delta)
    x, L = 24 / p.delta, ln(144 / p.delta)
    step("The square of 24/delta is at least 144/delta.", 0 < 144 / p.delta <= x * x and x > 0)
    step(
        "Half of G has room for the confidence.",
        G / 2 - L >= W / 4 and exp(-L) <= p.delta / 144,
        [unfold(G), second_sizes.W_is_large(p), second_sizes.length_terms(W, p.delta)],
        reals.ln_of_multiple(144 / p.delta, x, x),
        reals.share_of_delta(L, 144, p.delta),
    )
    step(
        "A list is seldom under half its mean, and the first lies within the slow draws.",
        Pr(lambda run: lists(run).outcome.right and off(run)) <= p.delta / 12,
        lambda run: [
            case(filter_is_sound(world, h1, draws.S_2, own), on=(run[0], run[1][1], run[2])),
            case(many_successes(sure, asked_of_loop(p), G, L), on=run[1][1]),
            case(many_successes(is_right(h1), draws.S_C, G, L), on=run[1][2]),
            second_counts(world, run, h1, p),
            chance.count_range(is_right(h1), run[1][2], draws.S_C),
            [second_sizes.second_fits(p), second_sizes.draws_are_rounded(p)],
        ],
        [second_sizes.second_fits(p), reals.exp_is_positive(-L)],
    )
    by(lists_outlast(world, h1, p), second_sizes.W_has_its_order(p))
    by(second_sizes.second_is_cheap(p))


def survives(world: World, U: Run, h1: Classifier, p: Setting) -> Event:
    """A draw ends in W_I under the one rule. Unlike the real test, this one reads no other draw."""
    return lambda draw: kept_mistake(after(after(world, U), draw), second_sieve(U, h1, p))(draw)


def training(world: World, U: Run, h1: Classifier, p: Setting) -> Source:
    return mixed(accepted(survives(world, U, h1, p)), accepted(is_right(h1)))


@lemma
def stays_alike(
    one: World, other: World, run: Run, left: int, lead: int, beyond: bool, beta: float
) -> None:
    """By induction on the rounds, the same lies give the same votes."""
    given(count(lie_differently(one, other), run, left) <= 0)
    here, there = [stays(liars, run, left, lead, beyond, beta) for liars in (one, other)]
    then(here == there)
    decreases(left)
    unlike, vote = lie_differently(one, other), 1 if says_yes(one, beyond, beta)(run[0]) else -1
    by(unfold(here, there, count(unlike, run, left)), chance.count_range(unlike, run[1], left - 1))
    by(stays_alike(one, other, run[1], left - 1, lead + vote, beyond, beta))


def differ(a: Event, b: Event) -> Event:
    return lambda draw: a(draw) != b(draw)


@lemma
def pass_alike(a: Event, b: Event, draws: Run, n: int) -> None:
    """By induction on n, two tests that agree on the draws give the same list."""
    given(count(differ(a, b), draws, n) <= 0)
    then(passing(a, draws, n) == passing(b, draws, n), count(a, draws, n) == count(b, draws, n))
    decreases(n)
    by([unfold(passing(test, draws, n), count(test, draws, n)) for test in (a, b)])
    by(unfold(count(differ(a, b), draws, n)), chance.count_range(differ(a, b), draws[1], n - 1))
    by(pass_alike(a, b, draws[1], n - 1))


def kept_alike(one: World, other: World, sieve: Sieve, draw: Run) -> Any:
    """A mistake is kept just if it stays, which the votes on its near support settle."""
    fates = [unfold(fate_in(liars, sieve, draw).returned) for liars in (one, other)]
    return [fates, stays_alike(one, other, draw[2], sieve.N, 0, False, sieve.beta)]


@lemma
def survivors(world: World, U: Run, h1: Classifier, region: Event, p: Setting) -> None:
    """In any region, at least the share of the mistakes that is lucky survives."""
    given(is_legal(p))
    test, sieve = survives(world, U, h1, p), second_sieve(U, h1, p)
    kept, only_mistakes = errs_within(region, test), Pr(test) <= error(h1)
    then(kept >= keep_rate(p.beta) * errs_within(region, errs(h1)), only_mistakes)
    step(
        "Every lucky mistake survives, and only mistakes do.",
        errs_within(region, lucky(h1, sieve.N, p.beta)) <= kept and only_mistakes,
        second_sizes.second_fits(p),
        sifting.rounds_suffice(code.second_draws(p).S_2, filter_setting(p)),
        lambda draw: fate_of(after(after(world, U), draw), sieve)(draw),
    )
    by(sifting.lucky_share(h1, region, sieve.N, p.beta))


@lemma
def error_carries_over(world: World, U: Run, h1: Classifier, h2: Event, p: Setting) -> None:
    """The mixture gives independent draws, and its second list shows the whole error of h2."""
    given(is_legal(p), is_weak(h1, p))
    W, test, c = training(world, U, h1, p), survives(world, U, h1, p), keep_rate(p.beta)
    then(independent(W), mass(W, h2) >= c * error_on_D_2(h1, h2), c > 0, 0 < error(h1) < 1)
    then(Pr(test) > 0, Pr(is_right(h1)) > 0)
    there, elsewhere = errs_within(h2, errs(h1)), errs_within(h2, is_right(h1))
    W_I, W_C = accepted(test), accepted(is_right(h1))
    step(
        "Both tests pass some draws.",
        0 < c <= 1 and 0 < error(h1) < 1 and Pr(test) > 0 and Pr(is_right(h1)) == 1 - error(h1),
        [reals.square_root(p.epsilon), chance.is_probability(errs(h1))],
        survivors(world, U, h1, always, p),
    )
    step("No error is negative.", there >= 0 and elsewhere >= 0, lambda draw: [])
    step(
        "The first list shows at least c times the error of h2 on the mistakes of h1.",
        independent(W_I) and mass(W_I, h2) >= c * (there / error(h1)),
        [rejection_sampling(test, h2, U, 0), survivors(world, U, h1, h2, p)],
    )
    by(rejection_sampling(is_right(h1), h2, U, 0), mixture_sampling(W_I, W_C, h2, U, 0, 0, 0))


@lemma
def W_is_the_mixture(world: World, run: Run, h1: Classifier, p: Setting) -> None:
    """Local liars keep the draws that the one rule keeps, so the coins mix the same two lists."""
    real, local = enters_W_I(world, run, h1, p), survives(world, run[0], h1, p)
    n, S_C, size = asked_of_loop(p), code.second_draws(p).S_C, code.second_lesson(p).size
    a, b = count(real, run[1][1], n), count(is_right(h1), run[1][2], S_C)
    given(is_legal(p), is_weak(h1, p), lies_are_local(world, run, h1, p))
    given(outlast(a, b, run[1][0], size))
    then(training_set(world, run, h1, p) == drawn(training(world, run[0], h1, p), run[1], size))
    liars, sieve = liars_of(world, run[0], run[1][1]), second_sieve(run[0], h1, p)
    why = lambda draw: kept_alike(liars, after(after(world, run[0]), draw), sieve, draw)
    by(chance.fewer(differ(real, local), strays(world, run, h1, p), run[1][1], n, why))
    by(pass_alike(real, local, run[1][1], n), error_carries_over(world, run[0], h1, always, p))
    by(rejection_sampling(local, always, run[1][1], n))
    by(rejection_sampling(is_right(h1), always, run[1][2], S_C))
    by(mixture_sampling(accepted(local), accepted(is_right(h1)), always, run[1], size, a, b))


@proves(statements.proposition_15)
def proposition_15(world: World, h1: Classifier, p: Setting) -> None:
    """Filter, the lists, the labelling and the learner each risk delta/12."""
    by(lambda run: second_cases(world, run, h1, p))
    by(second_sizes.second_fits(p), second_sizes.second_is_cheap(p))


def second_cases(world: World, run: Run, h1: Classifier, p: Setting) -> Any:
    lesson, draws, own = code.second_lesson(p), code.second_draws(p), filter_setting(p)
    sifted, h2 = second_filter(world, run, h1, p), phase_2(world, run, h1, p).errs
    size, seen = sifted.from_loop + draws.S_C, after(after(after(world, run[0]), run[1]), run[2])
    W = training(world, run[0], h1, p)
    return [
        case(filter_is_sound(world, h1, draws.S_2, own), on=(run[0], run[1][1], run[2])),
        [case(lists_outlast(world, h1, p)), W_is_the_mixture(world, run, h1, p)],
        case(labelling_succeeds(seen, size, lesson.labelling_delta, p), on=run[3]),
        case(assumption_1(W, lesson.size, lesson.epsilon, lesson.delta), on=run[1]),
        [second_sizes.second_fits(p), second_sizes.draws_are_rounded(p)],
        m_bounds(lesson.epsilon, lesson.delta, p),
        error_carries_over(world, run[0], h1, h2, p),
        cancelled(keep_rate(p.beta), error_on_D_2(h1, h2), sqrt(p.epsilon) / 2),
        cost_rises(size, costs.most_listed(p), lesson.labelling_delta, p),
    ]
