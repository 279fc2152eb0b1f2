"""Models of the natural approach and of Algorithm 2.

Each classifier is the one that the learner fits to right labels. The real run has the same one
if its outcome is right and, from Phase 2 on, if its lies are local.
"""

from dataclasses import dataclass

from crowdpac.spec.formal import code
from crowdpac.spec.formal.classifiers import Classifier, blurred, disagree, is_right, majority_errs
from crowdpac.spec.formal.filtering import (
    FilterOutcome,
    filtered,
    kept_mistake,
    liars_of,
    sieve_from,
)
from crowdpac.spec.formal.labelling import Outcome, both, compare_and_label
from crowdpac.spec.formal.language import Event, Run
from crowdpac.spec.formal.setting import Setting, aiming_at
from crowdpac.spec.formal.trusted import Source, accepted, fit, in_sequence, mixed, plain, uniform
from crowdpac.spec.formal.votes import World, after, count


@dataclass(frozen=True)
class Learnt:
    outcome: Outcome
    errs: Event
    lies_are_local: bool  # the premise of E11, which only Phase 2 needs


def taught(world: World, run: Run, source: Source, lesson: code.Lesson, p: Setting) -> Learnt:
    """Draw a sample with run[0], label it with run[1], and hand it to the standard learner."""
    drawn, size = after(world, run[0]), lesson.size
    return Learnt(
        compare_and_label(drawn, run[1], size, lesson.labelling_delta, p.alpha, p.beta),
        fit(source, run[0], size, lesson.epsilon, lesson.delta, p.d),
        True,
    )


def learn_natural(world: World, run: Run, p: Setting) -> Learnt:
    return taught(world, run, plain(in_sequence()), code.natural_lesson(p), p)


def phase_1(world: World, run: Run, p: Setting) -> tuple[Outcome, Classifier]:
    learnt = taught(world, run, plain(in_sequence()), code.first_lesson(p), p)
    return learnt.outcome, blurred(learnt.errs, code.blur_eta(p))


# In Phase 2, run[0] is U. run[1] holds the coins of W, the rest of S_2, and S_C. Filter labels
# S_in with run[2], and line 6 labels with run[3].


def filter_setting(p: Setting) -> Setting:
    return aiming_at(p, code.second_draws(p).epsilon, code.second_draws(p).delta)


def second_filter(world: World, run: Run, h1: Classifier, p: Setting) -> FilterOutcome:
    size = code.second_draws(p).S_2
    return filtered(world, run[0], run[1][1], run[2], h1, size, filter_setting(p))


def heads(coin: Run) -> bool:
    return uniform(coin) < 1 / 2


def lists_last(world: World, run: Run, h1: Classifier, p: Setting) -> bool:
    """Line 8: each coin finds an unused instance in W_I or W_C."""
    size, coins = code.second_lesson(p).size, run[1][0]
    W_I = second_filter(world, run, h1, p).mistakes_from_loop
    W_C = count(is_right(h1), run[1][2], code.second_draws(p).S_C)
    return count(heads, coins, size) <= W_I and size - count(heads, coins, size) <= W_C


def survives(world: World, U: Run, h1: Classifier, p: Setting) -> Event:
    """A draw ends in W_I, under liars who know only U and that draw, and follow one rule."""
    sieve = sieve_from(U, h1, code.second_draws(p).S_2, filter_setting(p))
    return lambda draw: kept_mistake(after(after(world, U), draw), sieve)(draw)


def lies_are_local(world: World, run: Run, h1: Classifier, p: Setting) -> bool:
    """The real liars let the same mistakes into W_I as those of `survives` would."""
    size, own = code.second_draws(p).S_2, filter_setting(p)
    real = kept_mistake(liars_of(world, run[0], run[1][1]), sieve_from(run[0], h1, size, own))
    local, n = survives(world, run[0], h1, p), size - code.filter_plan(size, own).b
    return count(lambda draw: real(draw) != local(draw), run[1][1], n) <= 0


def phase_2(world: World, run: Run, h1: Classifier, p: Setting) -> Learnt:
    lesson, sifted = code.second_lesson(p), second_filter(world, run, h1, p)
    size = sifted.from_loop + code.second_draws(p).S_C
    seen = after(after(after(world, run[0]), run[1]), run[2])
    labelled = compare_and_label(seen, run[3], size, lesson.labelling_delta, p.alpha, p.beta)
    W = mixed(accepted(survives(world, run[0], h1, p)), accepted(is_right(h1)))
    return Learnt(
        both(both(sifted.total, labelled), Outcome(lists_last(world, run, h1, p), 0, 0)),
        fit(W, run[1], lesson.size, lesson.epsilon, lesson.delta, p.d),
        lies_are_local(world, run, h1, p),
    )


def phase_3(world: World, run: Run, h1: Classifier, h2: Event, p: Setting) -> Learnt:
    return taught(world, run, accepted(disagree(h1, h2)), code.third_lesson(p), p)


def learn(world: World, run: Run, p: Setting) -> Learnt:
    """Algorithm 2. Its `errs` is a set of draws, as h1 tosses a coin for each."""
    first, h1 = phase_1(world, run[0], p)
    second = phase_2(after(world, run[0]), run[1], h1, p)
    third = phase_3(after(after(world, run[0]), run[1]), run[2], h1, second.errs, p)
    outcome = both(both(first, second.outcome), third.outcome)
    return Learnt(outcome, majority_errs(h1, second.errs, third.errs), second.lies_are_local)
