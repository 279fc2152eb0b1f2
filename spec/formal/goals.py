"""What the statements mean by success."""

from crowdpac.spec import formulas
from crowdpac.spec.formal.classifiers import Classifier, error, error_on_D_2, errs_on_D_3_at_most
from crowdpac.spec.formal.filtering import FilterOutcome
from crowdpac.spec.formal.labelling import Outcome
from crowdpac.spec.formal.language import Event, Pr, implies, ln, sqrt
from crowdpac.spec.formal.learning import Learnt
from crowdpac.spec.formal.orders import (
    ONE_SAMPLE,
    comparisons_for,
    labels_for,
    loop_for,
    m,
    main_label_factor,
    main_overhead,
    n_root,
    second_sample,
    spends,
    vanishing,
)
from crowdpac.spec.formal.setting import Setting, is_small


def fails(succeeds: Event) -> float:
    return Pr(lambda run: not succeeds(run))


def learns(learnt: Learnt, p: Setting) -> bool:
    return learnt.outcome.right and implies(learnt.lies_are_local, Pr(learnt.errs) <= p.epsilon)


def is_cheap(outcome: Outcome, labels: float, comparisons: float, p: Setting) -> bool:
    return implies(is_small(p.epsilon), spends(outcome, labels, comparisons))


def learns_within(learnt: Learnt, labels: float, comparisons: float, p: Setting) -> bool:
    return learns(learnt, p) and is_cheap(learnt.outcome, labels, comparisons, p)


def has_overheads(learnt: Learnt, labels: float, comparisons: float, p: Setting) -> bool:
    return learns_within(learnt, labels * m(p), comparisons * m(p), p)


def labels_set(outcome: Outcome, size: int, C: float, p: Setting) -> bool:
    """It is right and asks few labels, and few comparisons too if the set has the least size."""
    few_labels = outcome.labels <= labels_for(C, size, p)
    few_comparisons = outcome.comparisons <= comparisons_for(C, size, p)
    large = size >= formulas.quicksort_floor(p.delta)
    return outcome.right and few_labels and implies(large, few_comparisons)


def is_one_lesson(outcome: Outcome, p: Setting) -> bool:
    """It is right, and costs what labelling the paper's n at sqrt(epsilon) does."""
    labels = labels_for(ONE_SAMPLE, n_root(p), p)
    comparisons = comparisons_for(ONE_SAMPLE, n_root(p), p)
    return outcome.right and is_cheap(outcome, labels, comparisons, p)


def is_weak(h: Classifier, p: Setting) -> bool:
    return sqrt(p.epsilon) / 6 <= error(h) <= sqrt(p.epsilon) / 2


def phase_1_succeeds(outcome: Outcome, h1: Classifier, p: Setting) -> bool:
    return is_one_lesson(outcome, p) and is_weak(h1, p)


def phase_2_succeeds(learnt: Learnt, h1: Classifier, p: Setting) -> bool:
    C, outcome = second_sample(p.beta), learnt.outcome
    labels = 3 * labels_for(C, n_root(p), p)
    comparisons = 3 * comparisons_for(C, n_root(p), p) + loop_for(C, p)
    weak = implies(learnt.lies_are_local, error_on_D_2(h1, learnt.errs) <= sqrt(p.epsilon) / 2)
    return outcome.right and weak and is_cheap(outcome, labels, comparisons, p)


def phase_3_succeeds(learnt: Learnt, h1: Classifier, h2: Event, p: Setting) -> bool:
    weak = errs_on_D_3_at_most(h1, h2, learnt.errs, sqrt(p.epsilon) / 2)
    return is_one_lesson(learnt.outcome, p) and weak


def has_right_size(result: FilterOutcome, size: int, p: Setting) -> bool:
    fewest, most = formulas.filtered_range(size, sqrt(p.epsilon), p.beta)
    return bool(fewest <= result.from_U + result.from_loop <= most)


def size_follows(result: FilterOutcome, size: int, p: Setting) -> bool:
    return implies(result.U.right, has_right_size(result, size, p))


def filter_succeeds(result: FilterOutcome, size: int, C: float, p: Setting) -> bool:
    labels = 2 * labels_for(C, n_root(p), p)
    comparisons = 2 * comparisons_for(C, n_root(p), p) + loop_for(C, p)
    cheap = spends(result.total, labels, comparisons)
    return result.total.right and has_right_size(result, size, p) and cheap


def against_comparing(learnt: Learnt, p: Setting) -> bool:
    """Per d + 1/epsilon, its labels are o(1) and its comparisons Theta(ln(1/epsilon))."""
    yardstick, accuracy = p.d + 1 / p.epsilon, ln(1 / p.epsilon)
    labels = main_label_factor(p.beta) * vanishing(p) * p.d
    most = main_overhead((4 + ln(p.d)) ** 2, p.delta, p.beta)
    m_at_most = 16 * (p.d + ln(1 / p.delta)) * accuracy * yardstick
    return learns_within(
        learnt, labels * yardstick, most * m_at_most, p
    ) and learnt.outcome.comparisons >= accuracy * yardstick / (p.d + 1)
