"""Proposition 15: Phase 2 learns h2 from a distribution that is at least c times D_2."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, multiplied, over_margin, scaled
from crowdpac.properties.proofs.chance import always, any_run, count_range
from crowdpac.properties.proofs.counting import lucky
from crowdpac.properties.proofs.filter_cost import (
    filter_fits,
    filter_is_cheap,
    filter_is_sound,
    n_is_large,
    overhead_of_U,
    rounds_add_up,
)
from crowdpac.properties.proofs.filtering import b_fits
from crowdpac.properties.proofs.labelling import cost_rises, costs_within, labels_well
from crowdpac.properties.proofs.lessons import sample_is_small
from crowdpac.properties.proofs.lists import (
    W_is_large,
    draws_are_rounded,
    draws_fit,
    least_length,
    length_terms,
    list_length_fits,
    lists_outlast,
    second_counts,
    second_fits,
    sizes,
    wanted,
)
from crowdpac.properties.proofs.logarithms import least_size
from crowdpac.properties.proofs.mixture import W_is_the_mixture, error_carries_over, training
from crowdpac.properties.proofs.reals import exp_is_positive, ln_of_multiple, share_of_delta
from crowdpac.properties.proofs.samples import (
    floor_fits,
    m_fits,
    n_fits,
    root_of_epsilon,
    scale,
    scale_bounds,
)
from crowdpac.properties.proofs.sifting import keep_rate
from crowdpac.properties.proofs.tails import many_successes
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import Classifier, error_on_D_2, is_right
from crowdpac.spec.formal.costs import most_slow
from crowdpac.spec.formal.filtering import filter_setting
from crowdpac.spec.formal.goals import have_lengths, within
from crowdpac.spec.formal.language import Of, Pr, Run, exp, given, ln, sqrt, then
from crowdpac.spec.formal.learning import Lists, asked_of_loop, phase_2, second_filter, second_lists
from crowdpac.spec.formal.orders import filtering_for, n_root, second_sample
from crowdpac.spec.formal.setting import Setting, is_legal, is_small
from crowdpac.spec.formal.trusted import assumption_1
from crowdpac.spec.formal.votes import World, after


@lemma
def second_unit(p: Setting) -> None:
    """W is within a constant times 1/beta^2 of the paper's n."""
    given(is_legal(p), is_small(p.epsilon))
    lesson, s, u = code.second_lesson(p), sqrt(p.epsilon), 1 / p.beta
    then(
        lesson.size <= 1040 * 24**2 * (u * u * n_root(p)),
        u >= 2,
        u * p.beta == 1,
        second_sample(p.beta) == 10**12 * u**3,
    )
    step(
        "Write u for 1/beta.",
        u >= 2 and u * p.beta == 1 and second_sample(p.beta) == 10**12 * u**3,
        unfold(second_sample(p.beta)),
    )
    step(
        "The error and the confidence are within 24/beta.",
        lesson.epsilon * (24 * u) >= s and lesson.delta * (24 * u) >= p.delta,
        [
            second_fits(p),
            scaled(u, p.beta * s / 16, lesson.epsilon),
            scaled(s, 1, u * p.beta),
            scaled(lesson.delta, 2, u),
        ],
    )
    by(second_fits(p), root_of_epsilon(p.epsilon), sample_is_small(lesson, s, 24 * u, p))


@lemma
def second_sets_are_small(p: Setting) -> None:
    """G is O(W), and both s |S_2| and |S_C| are O(G/beta)."""
    given(is_legal(p), is_small(p.epsilon))
    draws, own, C = code.second_draws(p), filter_setting(p), second_sample(p.beta)
    s = sqrt(p.epsilon)
    then(filter_fits(draws.S_2, own, C, p), most_slow(draws.S_2, own) + draws.S_C <= C * n_root(p))
    then(code.second_lesson(p).labelling_delta * C >= p.delta)
    u, W, (mistakes, correct) = 1 / p.beta, sizes(p).W, wanted(p)
    G, unit = formulas.list_length(W, p.delta), u * (u * u * n_root(p))
    b = formulas.b(s, draws.delta)
    step(
        "Measure all sizes in n/beta^3.",
        n_root(p) >= 1
        and 8 * n_root(p) <= 2 * (u * u * n_root(p)) <= unit
        and C * n_root(p) == 10**12 * unit
        and C >= 10**12,
        [
            second_unit(p),
            n_is_large(p),
            multiplied(2, 2, u, u),
            scaled(n_root(p), 4, u * u),
            scaled(u * u * n_root(p), 2, u),
            multiplied(1, 1, u * u, u),
        ],
    )
    step(
        "G is O(W), and the formulas are multiples of it.",
        0 < G <= 4 * 10**7 * (u * u * n_root(p))
        and correct <= 10 * G
        and p.beta * (s * mistakes) <= 50 * G,
        [
            second_unit(p),
            second_fits(p),
            W_is_large(p),
            list_length_fits(W, p.delta),
            root_of_epsilon(p.epsilon),
            draws_fit(G, s, p.beta),
        ],
    )
    step(
        "The draws for the mistakes take one more 1/beta.",
        s * mistakes <= 2 * 10**9 * unit,
        [second_unit(p), over_margin(s * mistakes, 2 * 10**9 * (u * u * n_root(p)), p.beta, u)],
    )
    step(
        "U and the confidence are O(n).",
        0 <= code.filter_plan(draws.S_2, own).b <= 10**8 * unit
        and 0 < b <= 10**8 * unit
        and ln(8 / draws.delta) <= 10**6 * unit,
        [
            second_fits(p),
            draws_are_rounded(p),
            overhead_of_U(draws.S_2, draws.delta, 768, p),
            root_of_epsilon(p.epsilon),
            b_fits(s, draws.delta, p.d),
        ],
    )
    step(
        "S_2 is the sum of the two.",
        s * draws.S_2 <= 10**10 * unit,
        [
            draws_are_rounded(p),
            root_of_epsilon(p.epsilon),
            scaled(s, draws.S_2, 4 * (b + mistakes) + 1000),
            scaled(b, s, 1),
        ],
    )
    by(unfold(most_slow(draws.S_2, own)), draws_are_rounded(p), second_fits(p))
    by(scaled(draws.delta, 10**12, C), scaled(code.second_lesson(p).labelling_delta, 10**12, C))


@lemma
def W_has_its_order(p: Setting) -> None:
    """W has the two terms of m, and the third term of n is at most a factor."""
    given(is_legal(p))
    W, s, root = code.second_lesson(p).size, sqrt(p.epsilon), least_size(p.delta)
    then(n_root(p) <= 32 * formulas.quicksort_floor(p.delta) * W)
    by(W_is_large(p), root_of_epsilon(p.epsilon), scale_bounds(s, p.delta, p.d), n_fits(s, p))
    by(scaled(root, 2, s * W), scaled(s * W, 1, root), floor_fits(p.delta))
    by(cancelled(s, scale(s, p.delta, p.d), root * W))
    by(scaled(W, root, formulas.quicksort_floor(p.delta)))


@proves(statements.lemma_26)
def lemma_26(world: World, h1: Classifier, p: Setting) -> None:
    """A list is seldom under half its mean, and W_I lies within the slow draws of Filter."""
    draws, W, own = code.second_draws(p), code.second_lesson(p).size, filter_setting(p)
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    off = lambda run: not have_lengths(lists(run), W / 4, costs.most_listed(p))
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


@lemma
def second_is_cheap(p: Setting) -> None:
    """Its costs are those of Filter and one more labelling."""
    given(is_legal(p), is_small(p.epsilon))
    draws, C = code.second_draws(p), second_sample(p.beta)
    then(within(costs.second_phase(p), filtering_for(3, C, p)))
    by(second_fits(p), draws_are_rounded(p), second_sets_are_small(p), n_is_large(p))
    by(filter_is_cheap(draws.S_2, draws.delta, C, p), rounds_add_up(draws.S_2, filter_setting(p)))
    by(costs_within(costs.most_listed(p), code.second_lesson(p).labelling_delta, C, n_root(p), p))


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
        case(assumption_1(W, lesson.size, lesson.epsilon, lesson.delta, p.d), on=run[1]),
        [second_fits(p), draws_are_rounded(p), m_fits(lesson.epsilon, lesson.delta, p.d)],
        [
            error_carries_over(world, run[0], h1, h2, p),
            cancelled(keep_rate(p.beta), error_on_D_2(h1, h2), sqrt(p.epsilon) / 2),
        ],
        cost_rises(size, costs.most_listed(p), lesson.labelling_delta, p),
    ]
