"""Remarks 11 and 29: the cost of Algorithm 2 against d + 1/epsilon, from above and below."""

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied, per_square, scaled
from crowdpac.properties.proofs.counting import loop_rounds
from crowdpac.properties.proofs.filtering import plan_fits
from crowdpac.properties.proofs.lessons import first_fits, third_fits
from crowdpac.properties.proofs.lists import second_fits
from crowdpac.properties.proofs.main_cost import (
    first_term_is_bounded,
    main_comparison_overhead,
    main_factors_are_positive,
    main_label_overhead,
)
from crowdpac.properties.proofs.majorities import votes_are_counted
from crowdpac.properties.proofs.overheads import labels_vanish, m_is_large
from crowdpac.properties.proofs.reals import ln_bounds, ln_of_inverse, ln_rises
from crowdpac.properties.proofs.samples import demand, m_fits, root_of_epsilon, scale_bounds
from crowdpac.properties.proofs.second_phase import there_are_draws
from crowdpac.properties.proofs.sorting import pairs_are_counted
from crowdpac.properties.proofs.theorems import main_is_cheap, theorem_7
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.filtering import filter_setting, liars_of, sieve_from
from crowdpac.spec.formal.labelling import compare_and_label, pairs
from crowdpac.spec.formal.language import Run, given, ln, sqrt, then
from crowdpac.spec.formal.learning import asked_of_loop, learn, phase_1, second_filter
from crowdpac.spec.formal.orders import (
    loop_factor,
    m,
    main_comparisons,
    main_label_factor,
    main_labels,
    main_overhead,
    main_sorting_factor,
    second_sample,
    sorting_spread,
    span,
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_small
from crowdpac.spec.formal.votes import World, after


@lemma
def loop_is_long(p: Setting) -> None:
    """W has more than ln(1/s)/s examples, and the loop takes 3/s instances for each."""
    given(is_legal(p))
    s, lesson, accuracy = sqrt(p.epsilon), code.second_lesson(p), ln(1 / p.epsilon)
    then(asked_of_loop(p) >= accuracy * (p.d + 1 / p.epsilon) / (p.d + 1))
    T, u, loop = demand(lesson.epsilon, lesson.delta, p.d), 1 / p.epsilon, asked_of_loop(p)
    step(
        "The error of h2 is at most s.",
        0 < lesson.epsilon <= s < 1 and s * s == p.epsilon,
        second_fits(p),
        root_of_epsilon(p.epsilon),
    )
    step(
        "So its inverse is at least 1/s.",
        0 < 1 / s <= 1 / lesson.epsilon and u > 1 and u * p.epsilon == 1,
    )
    step(
        "That makes W at least ln(1/epsilon)/s.",
        s * lesson.size >= accuracy > 0,
        [
            second_fits(p),
            root_of_epsilon(p.epsilon),
            ln_rises(1 / s, 1 / lesson.epsilon),
            ln_of_inverse(p.epsilon),
        ],
        [
            m_fits(lesson.epsilon, lesson.delta, p.d),
            scale_bounds(lesson.epsilon, lesson.delta, p.d),
        ],
        [scaled(T, lesson.epsilon, s), scaled(s, 2 * T, lesson.size)],
    )
    step(
        "The loop has 1/s times as many instances.",
        accuracy * u <= loop,
        [there_are_draws(p), scaled(s, 3 * lesson.size, s * loop), scaled(loop, s * s, p.epsilon)],
        [scaled(u, accuracy, p.epsilon * loop), scaled(loop, u * p.epsilon, 1)],
    )
    by(divided(accuracy * (p.d + u), p.d + 1, loop), scaled(p.d + 1, accuracy * u, loop))
    by(scaled(accuracy, 0, p.d), scaled(accuracy * p.d, 1, u))


@lemma
def never_refunds(world: World, run: Run, size: int, delta: float, p: Setting) -> None:
    """A sort asks for no fewer than no votes."""
    given(is_legal(p), 0 < delta < 1)
    k1, found = code.comparison_votes(size, delta, p.beta), pairs(run[0], size)
    outcome = compare_and_label(world, run, size, delta, p.alpha, p.beta)
    then(outcome.comparisons >= 0)
    by(unfold(outcome.comparisons), pairs_are_counted(run[0], size), scaled(k1, 0, found))
    by(votes_are_counted(size, delta, p.alpha, p.beta))


@lemma
def compares_every_draw(world: World, run: Run, p: Setting) -> None:
    """Each draw of S_2 outside U takes a comparison in the loop, on every run."""
    given(is_legal(p))
    then(learn(world, run, p).outcome.comparisons >= asked_of_loop(p))
    _, h1 = phase_1(world, run[0], p)
    later, last, second = after(world, run[0]), after(after(world, run[0]), run[1]), run[1]
    draws, own = code.second_draws(p), filter_setting(p)
    sifted = second_filter(later, second, h1, p)
    filtering, one = code.filter_plan(draws.S_2, own), code.first_lesson(p)
    three, liars = code.third_lesson(p), liars_of(later, second[0], second[1][1])
    seen = after(after(after(later, second[0]), second[1]), second[2])
    by(first_fits(p), second_fits(p), third_fits(p), there_are_draws(p), plan_fits(draws.S_2, own))
    by(
        loop_rounds(
            liars,
            sieve_from(second[0], h1, draws.S_2, own),
            second[1][1],
            asked_of_loop(p),
        )
    )
    by(
        never_refunds(after(world, run[0][0]), run[0][1], one.size, one.labelling_delta, p),
        never_refunds(
            after(after(later, second[0][0]), second[1][1]),
            second[0][1],
            filtering.b,
            filtering.delta_U,
            p,
        ),
        never_refunds(liars, second[2], sifted.inside, filtering.delta_in, p),
        never_refunds(
            seen, second[3], sifted.from_loop + draws.S_C, code.second_lesson(p).labelling_delta, p
        ),
        never_refunds(after(last, run[2][0]), run[2][1], three.size, three.labelling_delta, p),
    )


@lemma
def against_the_yardstick(p: Setting) -> None:
    """d/epsilon is at most d yardsticks, and m at most 16 (d + ln(1/delta)) ln(1/epsilon)."""
    given(is_legal(p), is_small(p.epsilon))
    u, accuracy, confidence = 1 / p.epsilon, ln(1 / p.epsilon), ln(1 / p.delta)
    yardstick, T = p.d + u, demand(p.epsilon, p.delta, p.d)
    then(p.d / p.epsilon <= p.d * yardstick, m(p) <= 16 * (p.d + confidence) * accuracy * yardstick)
    step(
        "Write u for 1/epsilon.",
        p.d / p.epsilon == p.d * u and (p.d * accuracy + confidence) * u == T and u > 0,
        unfold(T),
    )
    by(
        m_is_large(p),
        ln_of_inverse(p.delta),
        scaled(p.d, u, yardstick),
        scaled(confidence, 1, accuracy),
        scaled(p.d, 0, accuracy),
    )
    by(multiplied(p.d * accuracy + confidence, u, (p.d + confidence) * accuracy, yardstick))


@lemma
def overhead_is_positive(term: float, p: Setting) -> None:
    """It bounds the comparisons, over a positive m."""
    given(is_legal(p), term >= 0)
    then(main_overhead(term, p.delta, p.beta) >= 0)
    most, spread = span(p.delta), sorting_spread(p.delta, p.beta)
    step("The span is positive.", most >= 0, unfold(most))
    step(
        "So is the spread.",
        spread >= 0,
        unfold(spread),
        scaled(most, 0, lg(most) ** 2),
        per_square(0, 0, 1, 16 * most * (2 * lg(most)) ** 2, p.beta),
    )
    by(
        unfold(main_overhead(term, p.delta, p.beta)),
        main_factors_are_positive(p.beta),
        scaled(main_sorting_factor(p.beta), 0, spread),
    )
    by(
        scaled(main_sorting_factor(p.beta) * spread, 0, term),
        scaled(loop_factor(second_sample(p.beta), p.beta), 0, most),
    )


@proves(statements.remark_29)
def remark_29(world: World, p: Setting) -> None:
    """From above these are the bounds of Theorem 7. From below, the loop alone is that dear."""
    term, yardstick = (4 + ln(p.d)) ** 2, p.d + 1 / p.epsilon
    labels = main_label_factor(p.beta) * vanishing(p)
    overhead = main_overhead(term, p.delta, p.beta)
    most = 16 * (p.d + ln(1 / p.delta)) * ln(1 / p.epsilon) * yardstick
    step(
        "The labels are o(1) times d/epsilon.",
        main_labels(p) <= labels * p.d * yardstick,
        [main_label_overhead(p), against_the_yardstick(p), labels_vanish(p)],
        [main_factors_are_positive(p.beta), scaled(main_label_factor(p.beta), 0, vanishing(p))],
        scaled(labels, p.d / p.epsilon, p.d * yardstick),
    )
    step(
        "The comparisons are a constant times m.",
        main_comparisons(p) <= overhead * most,
        [
            first_term_is_bounded(p),
            main_comparison_overhead(term, p),
            against_the_yardstick(p),
            ln_bounds(p.d),
        ],
        [
            overhead_is_positive(term, p),
            scaled(4 + ln(p.d), 0, 4 + ln(p.d)),
            scaled(overhead, m(p), most),
        ],
    )
    by(lambda run: [case(theorem_7(world, p)), compares_every_draw(world, run, p)])
    by(lambda run: [main_is_cheap(p), loop_is_long(p)])


@proves(statements.remark_11)
def remark_11(world: World, p: Setting) -> None:
    """Remark 29 works this remark out."""
    by(remark_29(world, p))
