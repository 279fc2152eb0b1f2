"""Theorem 7, and what the paper concludes from it and from Theorem 4."""

from typing import Any

from crowdpac.maths.proof.words import by, case, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import lessons, overheads, second_sizes
from crowdpac.properties.proofs.algebra import scaled
from crowdpac.properties.proofs.classifiers import theorem_6
from crowdpac.properties.proofs.overheads import first_term
from crowdpac.properties.proofs.reals import ln_bounds, square_root
from crowdpac.properties.proofs.samples import demand
from crowdpac.properties.proofs.second_phase import proposition_15
from crowdpac.properties.proofs.second_sizes import wanted
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.goals import in_yardsticks, within
from crowdpac.spec.formal.language import Run, ln, sqrt
from crowdpac.spec.formal.learning import asked_of_loop, phase_1, phase_2, phase_3
from crowdpac.spec.formal.orders import ONE_SAMPLE, main_order, second_sample
from crowdpac.spec.formal.setting import Setting, is_legal, is_small
from crowdpac.spec.formal.votes import World, after


@lemma
def main_is_cheap(p: Setting) -> None:
    """The orders of the three phases add up."""
    given(is_legal(p), is_small(p.epsilon))
    then(within(costs.main(p), main_order(p)))
    by(lessons.lesson_is_cheap(code.first_lesson(p), sqrt(p.epsilon), second_sample(p.beta), p))
    by(lessons.lesson_is_cheap(code.third_lesson(p), sqrt(p.epsilon), second_sample(p.beta), p))
    by(lessons.first_fits(p), lessons.third_fits(p), square_root(p.epsilon))
    by(second_sizes.second_is_cheap(p), unfold(second_sample(p.beta)))


def overheads_at(term: float, p: Setting) -> Any:
    """The cost of Algorithm 2 over m, for this bound on the first term."""
    return [main_is_cheap(p), overheads.main_overheads(term, p)]


@proves(statements.theorem_7)
def theorem_7(world: World, p: Setting) -> None:
    """Each phase risks delta/3, and three weak classifiers have a majority within epsilon."""
    by(lambda run: three_phases(world, run, p), overheads.m_is_large(p))
    by(overheads_at(first_term(p), p))


def three_phases(world: World, run: Run, p: Setting) -> Any:
    _, h1 = phase_1(world, run[0], p)
    later, last = after(world, run[0]), after(after(world, run[0]), run[1])
    h2 = phase_2(later, run[1], h1, p).errs
    return [
        case(lessons.proposition_12(world, p), on=run[0]),
        case(proposition_15(later, h1, p), on=run[1]),
        case(lessons.proposition_16(last, h1.base_errs, h2, p), on=run[2]),
        theorem_6(h1, h2, phase_3(last, run[2], h1, h2, p).errs, sqrt(p.epsilon) / 2),
        square_root(p.epsilon),
    ]


def natural_overheads(world: World, p: Setting) -> Any:
    """Theorem 4 is the only case. Its orders have positive factors, and that of labels is o(m)."""
    theorem = lessons.theorem_4(world, p)
    positive = overheads.factors_are_positive(ONE_SAMPLE, p.beta)
    return [case(theorem), theorem, positive, overheads.labels_vanish(p)]


@proves(statements.theorem_1)
def theorem_1(world: World, p: Setting) -> None:
    """Divide the bounds of Theorem 4 by m."""
    by(lambda run: natural_overheads(world, p))


@proves(statements.remark_5)
def remark_5(world: World, p: Setting) -> None:
    """Write the bound of Theorem 4 on the labels in terms of d/epsilon."""
    by(lambda run: natural_overheads(world, p), overheads.labels_vanish(p))


@proves(statements.theorem_2)
def theorem_2(world: World, p: Setting) -> None:
    """For a fixed d, the first term of Theorem 7's overhead is bounded."""
    term = (4 + ln(p.d)) ** 2
    by(lambda run: [case(theorem_7(world, p)), overheads.first_term_is_bounded(p)])
    by(lambda run: overheads_at(term, p))


@proves(statements.remark_9)
def remark_9(world: World, p: Setting) -> None:
    """Once epsilon is at most 1/ln^4 d, the first term of the overhead is free of d."""
    step("The first term is at most 25.", first_term(p) <= 25, overheads.first_term_is_bounded(p))
    by(lambda run: [case(theorem_7(world, p)), overheads_at(25, p)])


@lemma
def loop_is_long(p: Setting) -> None:
    """W has more than ln(1/epsilon)/s examples, and the loop takes 3/s instances for each."""
    given(is_legal(p))
    s, W, accuracy = sqrt(p.epsilon), code.second_lesson(p).size, ln(1 / p.epsilon)
    u, loop = 1 / p.epsilon, asked_of_loop(p)
    then(loop >= accuracy * (p.d + u) / (p.d + 1))
    step(
        "The sizes of Phase 2 give the loop at least ln(1/epsilon)/epsilon instances.",
        0 < accuracy <= p.epsilon * loop and u > 1,
        [square_root(p.epsilon), ln_bounds(1 / p.epsilon), scaled(ln(1 / s), 1, p.d)],
        [second_sizes.W_is_large(p), second_sizes.second_fits(p)],
        [second_sizes.draws_are_rounded(p), scaled(s, wanted(p)[0], loop)],
        scaled(s, W, s * loop),
    )
    step("Divide by epsilon.", accuracy * u <= loop)
    by(scaled(accuracy * p.d, 1, u))


@lemma
def against_the_yardstick(p: Setting) -> None:
    """Both bounds follow term by term, since d and ln(1/epsilon) are at least 1."""
    given(is_legal(p), is_small(p.epsilon))
    u, accuracy, confidence = 1 / p.epsilon, ln(1 / p.epsilon), ln(1 / p.delta)
    T = demand(p.epsilon, p.delta, p.d)
    then(in_yardsticks(p))
    in_u = p.d / p.epsilon == p.d * u and (p.d * accuracy + confidence) * u == T and u > 0
    step("Write u for 1/epsilon.", in_u, unfold(T))
    by(overheads.m_is_large(p), ln_bounds(1 / p.delta), scaled(p.d, 0, accuracy))


@proves(statements.remark_29)
def remark_29(world: World, p: Setting) -> None:
    """From above these are the bounds of Theorem 7. From below, the loop alone costs that much."""
    by(lambda run: [three_phases(world, run, p), loop_is_long(p)], against_the_yardstick(p))
    by(lambda run: [overheads.first_term_is_bounded(p), overheads_at((4 + ln(p.d)) ** 2, p)])


@proves(statements.remark_11)
def remark_11(world: World, p: Setting) -> None:
    """This is the statement of Remark 29."""
    by(remark_29(world, p))
