"""Proposition 15: if the lies are local, W is an independent sample of at least c times D_2."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, positive, scaled
from crowdpac.properties.proofs.chance import always, any_run, count_range, fewer, is_probability
from crowdpac.properties.proofs.classifiers import conditional
from crowdpac.properties.proofs.counting import fate_of, lucky, lucky_share
from crowdpac.properties.proofs.filter_cost import filter_is_sound
from crowdpac.properties.proofs.labelling import cost_rises, labels_well
from crowdpac.properties.proofs.lists import lists_outlast
from crowdpac.properties.proofs.samples import m_fits, root_of_epsilon
from crowdpac.properties.proofs.second_sizes import draws_are_rounded, second_fits, second_is_cheap
from crowdpac.properties.proofs.sifting import keep_rate, rarely_unlucky, rounds_fit, rounds_suffice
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
from crowdpac.spec.formal.goals import is_weak
from crowdpac.spec.formal.language import Event, Pr, Run, decreases, given, sqrt, then
from crowdpac.spec.formal.learning import (
    asked_of_loop,
    enters_W_I,
    lie_differently,
    lies_are_local,
    phase_2,
    second_filter,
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
    independent,
    mass,
    mixed,
    mixture_sampling,
    outlast,
    rejection_sampling,
)
from crowdpac.spec.formal.votes import World, after, says_yes


def survives(world: World, U: Run, h1: Classifier, p: Setting) -> Event:
    """A draw ends in W_I under the one rule. Unlike the real test, this one reads no other draw."""
    return lambda draw: kept_mistake(after(after(world, U), draw), second_sieve(U, h1, p))(draw)


def training(world: World, U: Run, h1: Classifier, p: Setting) -> Source:
    return mixed(accepted(survives(world, U, h1, p)), accepted(is_right(h1)))


@lemma
def stays_alike(
    one: World, other: World, run: Run, left: int, lead: int, beyond: bool, beta: float
) -> None:
    """The same lies give the same votes."""
    given(count(lie_differently(one, other), run, left) <= 0)
    here, there = [stays(liars, run, left, lead, beyond, beta) for liars in (one, other)]
    then(here == there)
    decreases(left)
    unlike, vote = lie_differently(one, other), 1 if says_yes(one, beyond, beta)(run[0]) else -1
    by(unfold(here, there, count(unlike, run, left)), count_range(unlike, run[1], left - 1))
    by(stays_alike(one, other, run[1], left - 1, lead + vote, beyond, beta))


def differ(a: Event, b: Event) -> Event:
    return lambda draw: a(draw) != b(draw)


@lemma
def pass_alike(a: Event, b: Event, draws: Run, n: int) -> None:
    """Two tests that agree on the draws give one list."""
    given(count(differ(a, b), draws, n) <= 0)
    then(passing(a, draws, n) == passing(b, draws, n), count(a, draws, n) == count(b, draws, n))
    decreases(n)
    by([unfold(passing(test, draws, n), count(test, draws, n)) for test in (a, b)])
    by(unfold(count(differ(a, b), draws, n)), count_range(differ(a, b), draws[1], n - 1))
    by(pass_alike(a, b, draws[1], n - 1))


@lemma
def kept_alike(one: World, other: World, sieve: Sieve, draw: Run) -> None:
    """A mistake is kept just if it stays, which the votes on its near support settle."""
    given(count(lie_differently(one, other), draw[2], sieve.N) <= 0)
    then(kept_mistake(one, sieve)(draw) == kept_mistake(other, sieve)(draw))
    by([unfold(fate_in(liars, sieve, draw).returned) for liars in (one, other)])
    by(stays_alike(one, other, draw[2], sieve.N, 0, False, sieve.beta))


@lemma
def survivors(world: World, U: Run, h1: Classifier, region: Event, p: Setting) -> None:
    """Only mistakes survive, and in any region a share c of them does."""
    given(is_legal(p))
    size, own, test = code.second_draws(p).S_2, filter_setting(p), survives(world, U, h1, p)
    sieve = second_sieve(U, h1, p)
    then(
        errs_within(region, test) >= keep_rate(p.beta) * errs_within(region, errs(h1)),
        Pr(test) <= error(h1),
    )
    step(
        "There are rounds.",
        sieve.N >= 1,
        second_fits(p),
        rounds_fit(size, own),
        rounds_suffice(size, own),
    )
    step(
        "Lucky mistakes survive.",
        errs_within(region, lucky(h1, sieve.N, p.beta)) <= errs_within(region, test)
        and Pr(test) <= error(h1),
        lambda draw: fate_of(after(after(world, U), draw), sieve)(draw),
    )
    by(lucky_share(h1, region, sieve.N, p.beta))


@lemma
def density_is_bounded(seen: float, kept: float, c: float, there: float, mistakes: float) -> None:
    """Filter keeps c of the mistakes on which h2 errs too, and at most all the others."""
    given(0 < kept <= mistakes, seen * kept >= c * there, c > 0, there >= 0)
    then(seen >= c * (there / mistakes))
    share = there / mistakes
    step(
        "Name the error on all mistakes.",
        share >= 0 and share * mistakes == there and c * share >= 0,
    )
    by(
        scaled(c * share, kept, mistakes),
        cancelled(kept, c * share, seen),
        scaled(c, share * mistakes, there),
    )


@lemma
def error_carries_over(world: World, U: Run, h1: Classifier, h2: Event, p: Setting) -> None:
    """W is a sample of independent draws, on which any classifier shows c of its error on D_2."""
    given(is_legal(p), is_weak(h1, p))
    W, test, c = training(world, U, h1, p), survives(world, U, h1, p), keep_rate(p.beta)
    then(independent(W), mass(W, h2) >= c * error_on_D_2(h1, h2), c > 0, 0 < error(h1) < 1)
    then(Pr(test) > 0, Pr(is_right(h1)) > 0)
    there, on_C = errs_within(h2, errs(h1)), errs_within(h2, is_right(h1)) / (1 - error(h1))
    step(
        "Both tests pass some draws.",
        0 < c <= 1 and 0 < error(h1) < 1 and Pr(test) > 0 and Pr(is_right(h1)) == 1 - error(h1),
        [root_of_epsilon(p.epsilon), rarely_unlucky(0, p.beta), is_probability(errs(h1))],
        [survivors(world, U, h1, always, p), positive(c, error(h1))],
    )
    step(
        "Errors are not negative.",
        there >= 0 and errs_within(h2, is_right(h1)) >= 0,
        lambda draw: [],
    )
    step(
        "W_I shows c of the error on the mistakes of h1.",
        independent(accepted(test)) and mass(accepted(test), h2) >= c * (there / error(h1)),
        [rejection_sampling(test, h2, U, 0), survivors(world, U, h1, h2, p)],
        density_is_bounded(mass(accepted(test), h2), Pr(test), c, there, error(h1)),
    )
    step(
        "W_C shows all of the error on the rest.",
        independent(accepted(is_right(h1))) and mass(accepted(is_right(h1)), h2) >= c * on_C,
        rejection_sampling(is_right(h1), h2, U, 0),
        [conditional(errs_within(h2, is_right(h1)), 1 - error(h1)), scaled(on_C, c, 1)],
        cancelled(1 - error(h1), on_C, mass(accepted(is_right(h1)), h2)),
    )
    by(mixture_sampling(accepted(test), accepted(is_right(h1)), h2, U, 0, 0, 0))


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
    by(fewer(differ(real, local), strays(world, run, h1, p), run[1][1], n, why))
    by(pass_alike(real, local, run[1][1], n), error_carries_over(world, run[0], h1, always, p))
    by(rejection_sampling(local, always, run[1][1], n))
    by(rejection_sampling(is_right(h1), always, run[1][2], S_C))
    by(mixture_sampling(accepted(local), accepted(is_right(h1)), always, run[1], size, a, b))


@proves(statements.proposition_15)
def proposition_15(world: World, h1: Classifier, p: Setting) -> None:
    """Filter, the lists, the labelling and the learner each risk delta/12."""
    by(lambda run: second_cases(world, run, h1, p))
    by(second_fits(p), error_carries_over(world, any_run(), h1, always, p), second_is_cheap(p))


def second_cases(world: World, run: Run, h1: Classifier, p: Setting) -> Any:
    lesson, draws = code.second_lesson(p), code.second_draws(p)
    sifted, h2 = second_filter(world, run, h1, p), phase_2(world, run, h1, p).errs
    size, seen = sifted.from_loop + draws.S_C, after(after(after(world, run[0]), run[1]), run[2])
    W = training(world, run[0], h1, p)
    return [
        case(
            filter_is_sound(world, h1, draws.S_2, filter_setting(p)), on=(run[0], run[1][1], run[2])
        ),
        [case(lists_outlast(world, h1, p)), W_is_the_mixture(world, run, h1, p)],
        case(labels_well(seen, size, lesson.labelling_delta, p), on=run[3]),
        case(assumption_1(W, lesson.size, lesson.epsilon, lesson.delta), on=run[1]),
        [second_fits(p), draws_are_rounded(p), m_fits(lesson.epsilon, lesson.delta, p)],
        [
            error_carries_over(world, run[0], h1, h2, p),
            cancelled(keep_rate(p.beta), error_on_D_2(h1, h2), sqrt(p.epsilon) / 2),
        ],
        cost_rises(size, costs.most_listed(p), lesson.labelling_delta, p),
    ]
