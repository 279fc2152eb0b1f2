"""The formal statement of each claim, repaired where the errata say so.

A claim counts as proved only if the kernel's theorem is the very statement below. `world` stands
for any liars, however they adapt.
"""

from crowdpac.spec import filter_size, formulas, printed, printed_algorithms
from crowdpac.spec.formal import classics, code, frugal, learning
from crowdpac.spec.formal.classifiers import (
    Classifier,
    blurred,
    disagree,
    error,
    error_on_D_2,
    errs_on_D_3_at_most,
    majority_errs,
)
from crowdpac.spec.formal.filtering import Filtered, fate, filtered
from crowdpac.spec.formal.labelling import Outcome, compare_and_label, pairs
from crowdpac.spec.formal.language import Event, Pr, Run, exp, given, implies, ln, sqrt, then
from crowdpac.spec.formal.learning import Learnt, learn, learn_natural
from crowdpac.spec.formal.orders import (
    FILTER,
    ONE_SAMPLE,
    comparisons_for,
    label_factor,
    label_growth,
    label_order,
    labels_for,
    lg,
    loop_for,
    m,
    main_comparisons,
    main_label_factor,
    main_labels,
    main_overhead,
    n,
    n_root,
    second_sample,
    sorting_factor,
    sorting_order,
    span,
    spends,
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_small
from crowdpac.spec.formal.votes import World, after


def fails(success: Event) -> float:
    return Pr(lambda run: not success(run))


def learns(learnt: Learnt, p: Setting) -> bool:
    return learnt.outcome.right and Pr(learnt.errs) <= p.epsilon


def learns_within(learnt: Learnt, labels: float, comparisons: float, p: Setting) -> bool:
    return learns(learnt, p) and implies(
        is_small(p.epsilon), spends(learnt.outcome, labels, comparisons)
    )


def labels_set(outcome: Outcome, size: int, C: float, p: Setting) -> bool:
    """It is right and asks few labels, and few comparisons too if the set has the least size."""
    few_comparisons = outcome.comparisons <= comparisons_for(C, size, p)
    large = size >= formulas.quicksort_floor(p.delta)
    return (
        outcome.right
        and outcome.labels <= labels_for(C, size, p)
        and implies(large, few_comparisons)
    )


def is_one_lesson(outcome: Outcome, p: Setting) -> bool:
    """It is right, and costs what labelling the paper's n at sqrt(epsilon) does."""
    labels, comparisons = (
        labels_for(ONE_SAMPLE, n_root(p), p),
        comparisons_for(ONE_SAMPLE, n_root(p), p),
    )
    return outcome.right and implies(is_small(p.epsilon), spends(outcome, labels, comparisons))


def is_weak(h: Classifier, p: Setting) -> bool:
    return sqrt(p.epsilon) / 6 <= error(h) <= sqrt(p.epsilon) / 2


def filter_run(world: World, run: Run, h: Classifier, size: int, p: Setting) -> Filtered:
    return filtered(world, run[0], run[1], run[2], h, size, p)


def has_right_size(result: Filtered, size: int, p: Setting) -> bool:
    s, c = sqrt(p.epsilon), formulas.keep_rate(p.beta)
    return bool(c * s * size / 12 <= result.from_U + result.from_loop <= 3 * s * size / 2)


def definition_1(margin: float, noise: float, share: float, slips: float) -> None:
    given(0 < margin <= 1 / 2, 1 / 2 + margin <= share <= 1, 0 <= slips <= noise < 1 / 2)
    right = Pr(lambda vote: classics.reliable_and_right(vote, share, slips))
    then(right >= 1 / 2 + formulas.reliable_margin(margin, noise))
    then(formulas.reliable_margin(margin, noise) == (1 - noise) * (1 / 2 + margin) - 1 / 2)


def theorem_1(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = label_factor(ONE_SAMPLE) * vanishing(p)
    comparisons = sorting_factor(ONE_SAMPLE) * (
        span(p.delta) * lg(n(p.epsilon, p)) ** 2 / p.beta**2
    )
    then(
        fails(
            lambda run: learns_within(
                learn_natural(world, run, p), labels * m(p), comparisons * m(p), p
            )
        )
        <= p.delta
    )


def theorem_2(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = main_label_factor(p.beta) * vanishing(p)
    comparisons = main_overhead((4 + ln(p.d)) ** 2, p.delta, p.beta)
    then(
        fails(lambda run: learns_within(learn(world, run, p), labels * m(p), comparisons * m(p), p))
        <= p.delta
    )


def proposition_3(world: World, size: int, p: Setting) -> None:
    given(is_legal(p), size >= 0)
    then(
        fails(
            lambda run: labels_set(
                compare_and_label(world, run, size, p.delta, p.alpha, p.beta), size, 1, p
            )
        )
        <= p.delta
    )


def theorem_4(world: World, p: Setting) -> None:
    given(is_legal(p))
    size = n(p.epsilon, p)
    labels, comparisons = labels_for(ONE_SAMPLE, size, p), comparisons_for(ONE_SAMPLE, size, p)
    then(
        fails(lambda run: learns_within(learn_natural(world, run, p), labels, comparisons, p))
        <= p.delta
    )
    # The overheads follow from these.
    then(implies(is_small(p.epsilon), m(p) >= p.d / p.epsilon))
    then(implies(is_small(p.epsilon), label_order(size, p.delta, p.alpha) <= label_growth(p)))
    overhead = span(p.delta) * lg(size) ** 2 / p.beta**2
    then(implies(is_small(p.epsilon), sorting_order(size, p.beta) <= overhead * m(p)))


def remark_5(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = label_factor(ONE_SAMPLE) * label_growth(p)
    then(
        fails(
            lambda run: (
                learns(learn_natural(world, run, p), p)
                and learn_natural(world, run, p).outcome.labels <= labels
            )
        )
        <= p.delta
    )
    then(label_growth(p) <= vanishing(p) * m(p))


def theorem_6(h1: Classifier, h2: Event, h3: Event, p: float) -> None:
    given(0 < error(h1) <= p < 1 / 2, error_on_D_2(h1, h2) <= p, errs_on_D_3_at_most(h1, h2, h3, p))
    then(Pr(majority_errs(h1, h2, h3)) <= formulas.boosted_error(p))
    then(formulas.boosted_error(p) == 3 * p**2 - 2 * p**3)


def theorem_7(world: World, p: Setting) -> None:
    given(is_legal(p))
    then(
        fails(
            lambda run: learns_within(learn(world, run, p), main_labels(p), main_comparisons(p), p)
        )
        <= p.delta
    )
    # The overheads follow from these.
    then(implies(is_small(p.epsilon), m(p) >= p.d / p.epsilon))
    then(
        implies(is_small(p.epsilon), main_labels(p) <= main_label_factor(p.beta) * label_growth(p))
    )
    overhead = main_overhead(sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2, p.delta, p.beta)
    then(implies(is_small(p.epsilon), main_comparisons(p) <= overhead * m(p)))


def remark_9(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon), p.epsilon * ln(p.d) ** 4 <= 1)
    labels, comparisons = (
        main_label_factor(p.beta) * vanishing(p),
        main_overhead(25, p.delta, p.beta),
    )
    then(
        fails(lambda run: learns_within(learn(world, run, p), labels * m(p), comparisons * m(p), p))
        <= p.delta
    )
    then(sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2 <= 25)


def against_comparing(learnt: Learnt, p: Setting) -> bool:
    """Per d + 1/epsilon, its labels are o(1) and its comparisons Theta(ln(1/epsilon))."""
    yardstick, accuracy = p.d + 1 / p.epsilon, ln(1 / p.epsilon)
    labels = main_label_factor(p.beta) * vanishing(p) * p.d
    most = main_overhead((4 + ln(p.d)) ** 2, p.delta, p.beta)
    m_at_most = 8 * (p.d + ln(1 / p.delta)) * accuracy * yardstick
    return learns_within(
        learnt, labels * yardstick, most * m_at_most, p
    ) and learnt.outcome.comparisons >= accuracy * yardstick / (p.d + 1)


def remark_11(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    then(fails(lambda run: against_comparing(learn(world, run, p), p)) <= p.delta)


def phase_1_succeeds(world: World, run: Run, p: Setting) -> bool:
    outcome, h1 = learning.phase_1(world, run, p)
    return is_one_lesson(outcome, p) and is_weak(h1, p)


def proposition_12(world: World, p: Setting) -> None:
    given(is_legal(p))
    then(fails(lambda run: phase_1_succeeds(world, run, p)) <= p.delta / 3)


def lemma_13(world: World, inside: bool, mistake: bool, size: int, p: Setting) -> None:
    given(is_legal(p), size >= 0)
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    leaks = Pr(lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).at_line_13)
    kept = Pr(lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).returned)
    then(N % 2 == 1, implies(inside or not mistake, leaks <= formulas.leak_rate(s) <= s / 4))
    then(implies(mistake, kept >= 4 * p.beta / (1 + 2 * p.beta) >= formulas.keep_rate(p.beta)))


def filters_cheaply(result: Filtered, C: float, p: Setting) -> bool:
    comparisons = 2 * comparisons_for(C, n_root(p), p) + loop_for(C, p)
    return result.total.right and spends(result.total, 2 * labels_for(C, n_root(p), p), comparisons)


def proposition_14(world: World, h: Classifier, size: int, C: float, p: Setting) -> None:
    s = sqrt(p.epsilon)
    given(is_legal(p), is_small(p.epsilon), is_weak(h, p), C >= 1)
    given(filter_size.enough(s, p.beta, p.delta) <= size <= C * n(p.epsilon, p))
    then(
        fails(
            lambda run: (
                filters_cheaply(filter_run(world, run, h, size, p), FILTER * C, p)
                and has_right_size(filter_run(world, run, h, size, p), size, p)
            )
        )
        <= p.delta
    )
    # So Theta(n(epsilon)) draws give Theta(n(sqrt(epsilon))) instances.
    then(n_root(p) / 16 <= s * n(p.epsilon, p) <= 32 * n_root(p))


def phase_2_succeeds(learnt: Learnt, h1: Classifier, p: Setting) -> bool:
    C, outcome = second_sample(p.beta), learnt.outcome
    labels = 3 * labels_for(C, n_root(p), p)
    comparisons = 3 * comparisons_for(C, n_root(p), p) + loop_for(C, p)
    weak = error_on_D_2(h1, learnt.errs) <= sqrt(p.epsilon) / 2
    return (
        outcome.right
        and weak
        and implies(is_small(p.epsilon), spends(outcome, labels, comparisons))
    )


def proposition_15(world: World, h1: Classifier, p: Setting) -> None:
    given(is_legal(p), is_weak(h1, p))
    then(
        fails(lambda run: phase_2_succeeds(learning.phase_2(world, run, h1, p), h1, p))
        <= p.delta / 3
    )


def phase_3_succeeds(learnt: Learnt, h1: Classifier, h2: Event, p: Setting) -> bool:
    weak = errs_on_D_3_at_most(h1, h2, learnt.errs, sqrt(p.epsilon) / 2)
    return is_one_lesson(learnt.outcome, p) and weak


def proposition_16(world: World, base: Event, h2: Event, p: Setting) -> None:
    given(is_legal(p))
    h1 = blurred(base, code.blur_eta(p))
    then(
        fails(lambda run: phase_3_succeeds(learning.phase_3(world, run, h1, h2, p), h1, h2, p))
        <= p.delta / 3
    )
    then(Pr(disagree(h1, h2)) >= sqrt(p.epsilon) / 6)  # so D_3 exists, and can be drawn from


def lemma_20(base: Event, eta: float, c: float) -> None:
    given(Pr(base) <= eta, 0 < eta <= c <= 1)
    result, (low, high) = error(blurred(base, eta)), formulas.blurred_error_range(eta)
    then(printed.c1(c) * eta <= result <= high <= 3 * eta / 2)
    then(implies(eta <= 1 / 2, eta / 2 <= low <= result))


def lemma_21(world: World, h: Classifier, size: int, p: Setting) -> None:
    given(is_legal(p), size >= 0)
    b = code.filter_plan(size, p).b
    then(
        fails(lambda run: labels_set(filter_run(world, run, h, size, p).U, b, FILTER, p))
        <= p.delta / 8
    )
    then(b == size or b >= formulas.quicksort_floor(p.delta))


def lemma_22(size: int, negatives: int, b: int, eta: float, delta: float) -> None:
    given(0 <= negatives <= size, 0 <= b <= size, size >= 1, eta > 0, 0 < delta < 1)
    given(b >= formulas.interval_sample(eta, delta) or b == size)
    then(
        Pr(
            lambda run: (
                classics.left_inside(run, b, size, negatives, size - negatives) >= eta * size
            )
        )
        <= delta / 8
    )


def size_follows(result: Filtered, size: int, p: Setting) -> bool:
    return implies(result.U.right, result.S_in.right and has_right_size(result, size, p))


def corollary_24(world: World, h: Classifier, size: int, p: Setting) -> None:
    given(is_legal(p), is_weak(h, p), size >= filter_size.enough(sqrt(p.epsilon), p.beta, p.delta))
    then(
        fails(lambda run: size_follows(filter_run(world, run, h, size, p), size, p)) <= p.delta / 4
    )


def lemma_26(world: World, h1: Classifier, p: Setting) -> None:
    given(is_legal(p), is_weak(h1, p))
    then(fails(lambda run: learning.lists_last(world, run, h1, p)) <= p.delta / 12)


def remark_29(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    then(fails(lambda run: against_comparing(learn(world, run, p), p)) <= p.delta)


def lemma_30(size: int, c: float) -> None:
    given(size >= 1, c > 1)
    then(Pr(lambda run: pairs(run, size) > printed_algorithms.quicksort_pairs(size, c)) <= size**-c)


def lemma_31(bets: int, i: int, N: int, p: float) -> None:
    given(bets >= 1, i >= 0, N >= 0, i + N >= 1, 0 <= p <= 1)
    gap = classics.chance_of_ruin(i, N, p) - Pr(lambda run: classics.is_ruined(run, bets, i, N, p))
    then(0 <= gap <= classics.length_of_game(i, N, p) / bets)  # so the gap tends to 0


def lemma_32(trials: classics.Trials, size: int, eta: float, a: float) -> None:
    given(size >= 0, 0 <= eta <= 1, 0 <= a <= 1)
    many = Pr(lambda run: classics.successes(trials, run, size) >= (1 + a) * eta * size)
    few = Pr(lambda run: classics.successes(trials, run, size) <= (1 - a) * eta * size)
    then(
        implies(classics.chances_lie_in(trials, size, 0, eta), many <= exp(-a * a * eta * size / 3))
    )
    then(
        implies(classics.chances_lie_in(trials, size, eta, 1), few <= exp(-a * a * eta * size / 2))
    )


def frugal_guarantee(p: Setting) -> None:
    """Not the paper's: our frugal learner has the error of Theorem 7, whatever the liars do."""
    given(is_legal(p))
    then(
        fails(
            lambda run: frugal.labels_are_right(run, p) and Pr(frugal.result(run, p)) <= p.epsilon
        )
        <= p.delta
    )
