"""Models of the natural approach and of Algorithm 2.

Each classifier is fitted to the very list of instances that the run has collected. If a label or a
list has gone wrong on the way, nothing is known of it.
"""

from dataclasses import dataclass

from crowdpac.spec.formal import code, costs, trusted
from crowdpac.spec.formal.classifiers import Classifier, blurred, disagree, is_right, majority_errs
from crowdpac.spec.formal.filtering import (
    FilterOutcome,
    Sieve,
    filter_setting,
    filtered,
    kept_mistake,
    liars_of,
    sieve_from,
)
from crowdpac.spec.formal.labelling import Outcome, both, compare_and_label
from crowdpac.spec.formal.language import Event, Run, decreases, definition, only_read, unknown
from crowdpac.spec.formal.sequences import Sample, count, interleaved, passing
from crowdpac.spec.formal.setting import Setting
from crowdpac.spec.formal.trusted import Source
from crowdpac.spec.formal.votes import World, after, lie, spoilt


@dataclass(frozen=True)
class Learnt:
    """What a learner spent, where its result errs, and how often it drew and fitted."""

    outcome: Outcome
    errs: Event
    draws: int
    fits: int  # calls of the standard learner
    lies_are_local: bool  # the premise of E11, which only Phase 2 needs


@unknown
def any_classifier(world: World) -> Event:
    """Where a fit errs once it was given a wrong label. Nothing is known of it."""
    only_read("any_classifier")


def fitted(world: World, right: bool, sample: Sample, lesson: code.Lesson) -> Event:
    return trusted.fit(sample, lesson.epsilon, lesson.delta) if right else any_classifier(world)


def taught(world: World, run: Run, source: Source, lesson: code.Lesson, p: Setting) -> Learnt:
    """Draw a sample with run[0], label it with run[1], and hand it to the standard learner."""
    seen, size = after(world, run[0]), lesson.size
    labelled = compare_and_label(seen, run[1], size, lesson.labelling_delta, p.alpha, p.beta)
    h = fitted(after(world, run), labelled.right, trusted.drawn(source, run[0], size), lesson)
    return Learnt(labelled, h, size, 1, True)


def learn_natural(world: World, run: Run, p: Setting) -> Learnt:
    return taught(world, run, trusted.plain(trusted.in_sequence()), code.natural_lesson(p), p)


def phase_1(world: World, run: Run, p: Setting) -> tuple[Learnt, Classifier]:
    """Lines 1 to 3 of Algorithm 2: the first fit, and h1."""
    learnt = taught(world, run, trusted.plain(trusted.in_sequence()), code.first_lesson(p), p)
    return learnt, blurred(learnt.errs, code.blur_eta(p))


# In Phase 2, run[0] is U. run[1] holds the coins of W, the rest of S_2, and S_C. Filter labels
# S_in with run[2], and line 6 labels with run[3].


def second_filter(world: World, run: Run, h1: Classifier, p: Setting) -> FilterOutcome:
    size = code.second_draws(p).S_2
    return filtered(world, run[0], run[1][1], run[2], h1, size, filter_setting(p))


def second_sieve(U: Run, h1: Classifier, p: Setting) -> Sieve:
    return sieve_from(U, h1, code.second_draws(p).S_2, filter_setting(p))


def asked_of_loop(p: Setting) -> int:
    """The draws of S_2 that are not in U."""
    size = code.second_draws(p).S_2
    return size - code.filter_plan(size, filter_setting(p)).b


def enters_W_I(world: World, run: Run, h1: Classifier, p: Setting) -> Event:
    """The mistakes of h1 that Filter keeps, under liars who know all of S_2."""
    return kept_mistake(liars_of(world, run[0], run[1][1]), second_sieve(run[0], h1, p))


@dataclass(frozen=True)
class Lists:
    """The labelling up to line 6, and the lengths of the two lists of line 7."""

    outcome: Outcome
    W_I: int
    W_C: int


def second_lists(world: World, run: Run, h1: Classifier, p: Setting) -> Lists:
    sifted, S_C = second_filter(world, run, h1, p), code.second_draws(p).S_C
    seen = after(after(after(world, run[0]), run[1]), run[2])
    size, delta = sifted.from_loop + S_C, code.second_lesson(p).labelling_delta
    outcome = both(sifted.total, compare_and_label(seen, run[3], size, delta, p.alpha, p.beta))
    W_I = count(enters_W_I(world, run, h1, p), run[1][1], asked_of_loop(p))
    W_C = count(is_right(h1), run[1][2], S_C)
    if outcome.right:
        return Lists(outcome, W_I, W_C)
    return Lists(outcome, spoilt(after(world, run), W_I), spoilt(after(seen, run[3]), W_C))


def lists_last(lists: Lists, run: Run, p: Setting) -> bool:
    """Line 8: each coin finds an unused instance in W_I or W_C."""
    return trusted.outlast(lists.W_I, lists.W_C, run[1][0], code.second_lesson(p).size)


def training_set(world: World, run: Run, h1: Classifier, p: Setting) -> Sample:
    """The W of line 8."""
    W_I = passing(enters_W_I(world, run, h1, p), run[1][1], asked_of_loop(p))
    W_C = passing(is_right(h1), run[1][2], code.second_draws(p).S_C)
    return interleaved(trusted.heads, run[1][0], code.second_lesson(p).size, W_I, W_C)


def lie_differently(one: World, other: World) -> Event:
    return lambda vote: lie(one, vote) != lie(other, vote)


def strays(world: World, run: Run, h1: Classifier, p: Setting) -> Event:
    """Some lie about this draw and its near support is not that of the one rule.

    The rule is what liars would say who have seen only U and that draw. It can be any rule.
    """
    real, N = liars_of(world, run[0], run[1][1]), second_sieve(run[0], h1, p).N
    return lambda draw: (
        count(lie_differently(real, after(after(world, run[0]), draw)), draw[2], N) > 0
    )


def lies_are_local(world: World, run: Run, h1: Classifier, p: Setting) -> bool:
    """The premise of E11, on this run."""
    return count(strays(world, run, h1, p), run[1][1], asked_of_loop(p)) <= 0


def phase_2(world: World, run: Run, h1: Classifier, p: Setting) -> Learnt:
    """Lines 4 to 9 of Algorithm 2."""
    lists, W = second_lists(world, run, h1, p), training_set(world, run, h1, p)
    outcome = both(lists.outcome, Outcome(lists_last(lists, run, p), 0, 0))
    h2 = fitted(after(world, run), outcome.right, W, code.second_lesson(p))
    draws = code.second_draws(p).S_2 + code.second_draws(p).S_C
    return Learnt(outcome, h2, draws, 1, lies_are_local(world, run, h1, p))


@definition
def drawn_until(test: Event, run: Run, size: int, batch: int, so_far: int, horizon: int) -> int:
    """Line 10 draws batches until `size` pass. Past the horizon, a proof knows nothing of it."""
    decreases(horizon - so_far)
    if count(test, run, so_far) >= size:
        return so_far
    return drawn_until(test, run, size, batch, so_far + batch, horizon)


def phase_3(world: World, run: Run, h1: Classifier, h2: Event, p: Setting) -> Learnt:
    """Lines 10 and 11 of Algorithm 2."""
    lesson, test = code.third_lesson(p), disagree(h1, h2)
    learnt = taught(world, run, trusted.accepted(test), lesson, p)
    draws = drawn_until(test, run[0], lesson.size, costs.third_batch(p), 0, costs.third_draws(p))
    return Learnt(learnt.outcome, learnt.errs, draws, learnt.fits, True)


def learn(world: World, run: Run, p: Setting) -> Learnt:
    """Algorithm 2. Its `errs` is a set of draws, as h1 tosses a coin for each."""
    first, h1 = phase_1(world, run[0], p)
    second = phase_2(after(world, run[0]), run[1], h1, p)
    third = phase_3(after(after(world, run[0]), run[1]), run[2], h1, second.errs, p)
    return Learnt(
        both(both(first.outcome, second.outcome), third.outcome),
        majority_errs(h1, second.errs, third.errs),
        first.draws + second.draws + third.draws,
        first.fits + second.fits + third.fits,
        second.lies_are_local,
    )
