"""Theorem 7, and what the paper concludes from it and from Theorem 4."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step
from crowdpac.properties.proofs.algebra import scaled
from crowdpac.properties.proofs.classifiers import theorem_6
from crowdpac.properties.proofs.lessons import (
    first_fits,
    lesson_is_cheap,
    proposition_12,
    proposition_16,
    theorem_4,
    third_fits,
)
from crowdpac.properties.proofs.main_cost import (
    first_term,
    first_term_is_bounded,
    main_comparison_overhead,
    main_label_overhead,
    second_factor,
)
from crowdpac.properties.proofs.overheads import (
    factors_are_positive,
    labels_grow_slowly,
    labels_vanish,
    m_is_large,
    sorting_overhead,
)
from crowdpac.properties.proofs.samples import root_of_epsilon
from crowdpac.properties.proofs.second_phase import proposition_15
from crowdpac.properties.proofs.second_sizes import second_is_cheap
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import (
    Classifier,
    error_on_D_2,
    errs_on_D_3_at_most,
    majority_errs,
)
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.goals import is_weak, within
from crowdpac.spec.formal.language import Event, Pr, Run, given, ln, sqrt, then
from crowdpac.spec.formal.learning import phase_1, phase_2, phase_3
from crowdpac.spec.formal.orders import (
    ONE_SAMPLE,
    label_factor,
    label_growth,
    label_order,
    m,
    main_order,
    n,
    second_sample,
    sorting_factor,
    sorting_order,
    span,
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_small
from crowdpac.spec.formal.votes import World, after


@lemma
def boosting_is_enough(h1: Classifier, h2: Event, h3: Event, p: Setting) -> None:
    """This is Theorem 6 at s/2."""
    s = sqrt(p.epsilon)
    given(is_legal(p), is_weak(h1, p), error_on_D_2(h1, h2) <= s / 2)
    given(errs_on_D_3_at_most(h1, h2, h3, s / 2))
    then(Pr(majority_errs(h1, h2, h3)) <= p.epsilon)
    by(theorem_6(h1, h2, h3, s / 2), root_of_epsilon(p.epsilon))


@lemma
def main_is_cheap(p: Setting) -> None:
    """The orders of the three phases add up."""
    given(is_legal(p), is_small(p.epsilon))
    then(within(costs.main(p), main_order(p)))
    lessons = code.first_lesson(p), code.third_lesson(p)
    by([lesson_is_cheap(each, sqrt(p.epsilon), second_sample(p.beta), p) for each in lessons])
    by(
        second_is_cheap(p),
        second_factor(p.beta),
        first_fits(p),
        third_fits(p),
        root_of_epsilon(p.epsilon),
    )


@proves(statements.theorem_7)
def theorem_7(world: World, p: Setting) -> None:
    """Each phase risks delta/3, and three weak classifiers have a majority within epsilon."""
    by(lambda run: three_phases(world, run, p), main_is_cheap(p))
    by(m_is_large(p), main_label_overhead(p), main_comparison_overhead(first_term(p), p))


def three_phases(world: World, run: Run, p: Setting) -> Any:
    _, h1 = phase_1(world, run[0], p)
    later, last = after(world, run[0]), after(after(world, run[0]), run[1])
    h2 = phase_2(later, run[1], h1, p).errs
    return [
        case(proposition_12(world, p), on=run[0]),
        case(proposition_15(later, h1, p), on=run[1]),
        case(proposition_16(last, h1.base_errs, h2, p), on=run[2]),
        boosting_is_enough(h1, h2, phase_3(last, run[2], h1, h2, p).errs, p),
    ]


@proves(statements.theorem_1)
def theorem_1(world: World, p: Setting) -> None:
    """The bounds of Theorem 4, divided by m."""
    size, labels, sorting = n(p.epsilon, p), label_factor(ONE_SAMPLE), sorting_factor(ONE_SAMPLE)
    by(
        lambda run: [
            [case(theorem_4(world, p)), theorem_4(world, p)],
            [
                factors_are_positive(ONE_SAMPLE, p.beta),
                labels_grow_slowly(size, p),
                labels_vanish(p),
                sorting_overhead(p),
            ],
            scaled(labels, label_order(size, p.delta, p.alpha), vanishing(p) * m(p)),
            scaled(
                sorting,
                sorting_order(size, p.beta),
                span(p.delta) * lg(size) ** 2 / p.beta**2 * m(p),
            ),
        ]
    )


@proves(statements.remark_5)
def remark_5(world: World, p: Setting) -> None:
    """The labels of Theorem 4, in terms of d/epsilon."""
    size = n(p.epsilon, p)
    by(
        lambda run: [
            [case(theorem_4(world, p)), theorem_4(world, p)],
            [factors_are_positive(ONE_SAMPLE, p.beta), labels_grow_slowly(size, p)],
            scaled(label_factor(ONE_SAMPLE), label_order(size, p.delta, p.alpha), label_growth(p)),
        ]
    )
    by(labels_vanish(p))


@proves(statements.theorem_2)
def theorem_2(world: World, p: Setting) -> None:
    """For a fixed d, the first term of Theorem 7's overhead is bounded."""
    by(
        lambda run: [
            [case(theorem_7(world, p)), main_is_cheap(p)],
            first_term_is_bounded(p),
            main_label_overhead(p),
            main_comparison_overhead((4 + ln(p.d)) ** 2, p),
        ]
    )


@proves(statements.remark_9)
def remark_9(world: World, p: Setting) -> None:
    """Once epsilon is at most 1/ln^4 d, that term has a bound that is free of d."""
    step("The term is at most 25.", first_term(p) <= 25, first_term_is_bounded(p))
    by(
        lambda run: [
            [case(theorem_7(world, p)), main_is_cheap(p)],
            main_label_overhead(p),
            main_comparison_overhead(25, p),
        ]
    )
