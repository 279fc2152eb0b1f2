"""Label one sample and learn from it: Theorem 4, and Propositions 12 and 16."""

from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs.chance import always, any_run, count_is_monotone
from crowdpac.properties.proofs.classifiers import always_disagree, lemma_20
from crowdpac.properties.proofs.labelling import cost_order, labelling_succeeds
from crowdpac.properties.proofs.overheads import labels_grow_slowly, m_is_large, sorting_overhead
from crowdpac.properties.proofs.reals import ln_bounds, share_of_delta, square_root
from crowdpac.properties.proofs.samples import are_rates, m_bounds, n_bounds, scale_grows
from crowdpac.properties.proofs.tails import many_successes
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import blurred, disagree
from crowdpac.spec.formal.goals import fails, is_right_within, within
from crowdpac.spec.formal.language import Event, Of, Pr, Run, ln, sqrt
from crowdpac.spec.formal.learning import Learnt, drawn_until, phase_3, taught
from crowdpac.spec.formal.orders import ONE_SAMPLE, labelling_for, n
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal
from crowdpac.spec.formal.trusted import (
    Source,
    accepted,
    assumption_1,
    in_sequence,
    independent,
    mass,
    plain,
    plain_sampling,
    rejection_sampling,
)
from crowdpac.spec.formal.votes import World, after


def is_sized_for(lesson: code.Lesson, d: float) -> bool:
    needed = code.sample_size(lesson.epsilon, lesson.delta, d)
    return needed <= lesson.size <= 4 * needed + 1000


def is_modest(lesson: code.Lesson, epsilon: float, p: Setting) -> bool:
    """It is legal, has the sample that it needs, and aims no more than 24 times too high."""
    shares = p.delta / 24 <= lesson.delta < 1 and p.delta / 24 <= lesson.labelling_delta < 1
    return epsilon / 24 <= lesson.epsilon < 1 and shares and is_sized_for(lesson, p.d)


def risks(lesson: code.Lesson) -> float:
    return lesson.delta + lesson.labelling_delta


@lemma
def first_fits(p: Setting) -> None:
    """Phase 1 learns to the error eta = s/3 at which it blurs, and risks at most delta/3."""
    given(is_legal(p))
    lesson, s, eta = code.first_lesson(p), sqrt(p.epsilon), code.blur_eta(p)
    then(is_modest(lesson, s, p), lesson.epsilon <= eta == s / 3, risks(lesson) <= p.delta / 3)
    by(unfold(lesson, eta), square_root(p.epsilon), m_bounds(lesson.epsilon, lesson.delta, p))


@lemma
def third_fits(p: Setting) -> None:
    """Phase 3 learns to an error of s/2, and risks at most delta/3."""
    given(is_legal(p))
    lesson, s = code.third_lesson(p), sqrt(p.epsilon)
    then(is_modest(lesson, s, p), lesson.epsilon <= s / 2, risks(lesson) <= p.delta / 3)
    by(unfold(lesson), square_root(p.epsilon), m_bounds(lesson.epsilon, lesson.delta, p))


@lemma
def sample_is_small(lesson: code.Lesson, epsilon: float, A: float, p: Setting) -> None:
    """An error and a confidence within a factor A take at most 1040 A^2 times n."""
    error, share = lesson.epsilon, lesson.delta
    given(is_legal(p), 0 < epsilon < 1, 2 * ln(1 / epsilon) >= 1, A >= 1, is_sized_for(lesson, p.d))
    given(are_rates(error, share, p.d), error * A >= epsilon, share * A >= p.delta)
    then(0 <= lesson.size <= 1040 * (A * A * n(epsilon, p)))
    by(m_bounds(error, share, p), scale_grows(error, share, epsilon, A, p), n_bounds(epsilon, p))


@lemma
def lesson_is_cheap(lesson: code.Lesson, epsilon: float, C: float, p: Setting) -> None:
    """The sample is within a constant of the paper's n, so labelling it has the order for n."""
    given(is_legal(p), 0 < epsilon < 1, 2 * ln(1 / epsilon) >= 1)
    given(is_modest(lesson, epsilon, p), C >= ONE_SAMPLE)
    size, share = n(epsilon, p), lesson.labelling_delta
    then(within(costs.lesson(lesson, p), labelling_for(C, size, p)))
    by(n_bounds(epsilon, p), sample_is_small(lesson, epsilon, 24, p))
    by(cost_order(lesson.size, share, C, size, p))


@lemma
def lesson_is_learnt(
    world: World, source: Source, lesson: code.Lesson, epsilon: float, p: Setting
) -> None:
    """The learner does well on right labels by Assumption 1, and gets them by Proposition 3."""
    given(is_legal(p), epsilon > 0, is_modest(lesson, epsilon, p), independent(source))
    learnt: Of[Learnt] = lambda run: taught(world, run, source, lesson, p)
    labelled: Event = lambda run: is_right_within(learnt(run).outcome, costs.lesson(lesson, p))
    failure = fails(lambda run: labelled(run) and mass(source, learnt(run).errs) <= lesson.epsilon)
    size, share = lesson.size, lesson.labelling_delta
    then(failure <= risks(lesson) - share / 4)
    by(lambda run: case(assumption_1(source, size, lesson.epsilon, lesson.delta), on=run[0]))
    by(lambda run: case(labelling_succeeds(after(world, run[0]), size, share, p), on=run[1]))
    by(lambda run: m_bounds(lesson.epsilon, lesson.delta, p))


def plain_lesson(world: World, lesson: code.Lesson, epsilon: float, p: Setting) -> Any:
    """A lesson on plain draws is cheap, and its error on them is its error on D_X."""
    draws = plain(in_sequence())
    return [
        lambda run: case(lesson_is_learnt(world, draws, lesson, epsilon, p)),
        lambda run: plain_sampling(in_sequence(), taught(world, run, draws, lesson, p).errs),
        [plain_sampling(in_sequence(), always), lesson_is_cheap(lesson, epsilon, ONE_SAMPLE, p)],
    ]


@proves(statements.theorem_4)
def theorem_4(world: World, p: Setting) -> None:
    """The natural approach is one lesson on plain draws."""
    lesson = code.natural_lesson(p)
    risk = risks(lesson)
    step(
        "The lesson has an error of epsilon, and its two risks add up to at most delta.",
        is_modest(lesson, p.epsilon, p) and lesson.epsilon <= p.epsilon and risk <= p.delta,
        [unfold(lesson), m_bounds(lesson.epsilon, lesson.delta, p)],
    )
    by(plain_lesson(world, lesson, p.epsilon, p))
    by(m_is_large(p), labels_grow_slowly(n(p.epsilon, p), p), sorting_overhead(p))


@proves(statements.proposition_12)
def proposition_12(world: World, p: Setting) -> None:
    """Phase 1 is one lesson on plain draws, and Lemma 20 moves its error into the range."""
    lesson, fits = code.first_lesson(p), [first_fits(p), square_root(p.epsilon)]
    base: Of[Event] = lambda run: taught(world, run, plain(in_sequence()), lesson, p).errs
    by(plain_lesson(world, lesson, sqrt(p.epsilon), p), fits)
    by(lambda run: [lemma_20(base(run), code.blur_eta(p), 1), fits])


@lemma
def stops_in_time(test: Event, run: Run, size: int, batch: int, so_far: int, most: int) -> None:
    """The loop ends with the batch in which enough draws have passed."""
    given(batch >= 1, count(test, run, most - batch) >= size, so_far <= most)
    then(drawn_until(test, run, size, batch, so_far, most) <= most)
    decreases(most - so_far)
    by(unfold(drawn_until(test, run, size, batch, so_far, most)))
    by(count_is_monotone(test, test, run, most - batch, so_far))
    by(stops_in_time(test, run, size, batch, so_far + batch, most))


@lemma
def draws_suffice(test: Event, p: Setting) -> None:
    """By Chernoff's bound, the draws before the last batch seldom yield less than the sample."""
    s, lesson = sqrt(p.epsilon), code.third_lesson(p)
    size, share = lesson.size, lesson.labelling_delta
    given(Pr(test) >= s / 6 > 0, size >= 1, 0 < share < 1)
    batch, most, L = costs.third_batch(p), costs.third_draws(p), ln(4 / share)
    then(Pr(lambda run: drawn_until(test, run, size, batch, 0, most) > most) <= share / 4)
    n, enough = most - batch, 12 * (size + L) / s
    step("The logarithm L is not negative.", L >= 0, ln_bounds(4 / share))
    step("The draws and the batch are rounded up.", n >= enough and batch >= 1, unfold(most, batch))
    by(lambda run: case(many_successes(test, n, 2 * (size + L), L)), share_of_delta(L, 4, share))
    by(lambda run: stops_in_time(test, run, size, batch, 0, most))


@proves(statements.proposition_16)
def proposition_16(world: World, base: Event, h2: Event, p: Setting) -> None:
    """Phase 3 is one lesson on the draws that rejection sampling accepts."""
    h1, lesson, s = blurred(base, code.blur_eta(p)), code.third_lesson(p), sqrt(p.epsilon)
    apart, fits = disagree(h1, h2), [third_fits(p), m_bounds(lesson.epsilon, lesson.delta, p)]
    step(
        "The coin of h1 makes it disagree with h2 on a share of at least s/6.",
        Pr(apart) >= s / 6 > 0,
        [first_fits(p), square_root(p.epsilon), always_disagree(base, h2, code.blur_eta(p))],
    )
    by(lambda run: case(lesson_is_learnt(world, accepted(apart), lesson, s, p)))
    by(lambda run: [case(draws_suffice(apart, p), on=run[0]), fits])
    by(lambda run: rejection_sampling(apart, phase_3(world, run, h1, h2, p).errs, run, 0))
    by(fits, rejection_sampling(apart, always, any_run(), 0))
    by(square_root(p.epsilon), lesson_is_cheap(lesson, s, ONE_SAMPLE, p))
