"""What the statements mean by success."""

from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs, orders
from crowdpac.spec.formal.classifiers import Classifier, error, error_on_D_2, errs_on_D_3_at_most
from crowdpac.spec.formal.costs import Queries
from crowdpac.spec.formal.filtering import FilterOutcome
from crowdpac.spec.formal.labelling import Outcome
from crowdpac.spec.formal.language import Event, Pr, implies, ln, sqrt
from crowdpac.spec.formal.learning import Learnt, Lists, asked_of_loop
from crowdpac.spec.formal.orders import m
from crowdpac.spec.formal.setting import K, Setting, is_small


def fails(succeeds: Event) -> float:
    return Pr(lambda run: not succeeds(run))


def within(spent: Outcome | Queries, most: Queries) -> bool:
    return spent.labels <= most.labels and spent.comparisons <= most.comparisons


def is_right_within(outcome: Outcome, most: Queries) -> bool:
    """The order and all labels are right, at no more than this cost."""
    return outcome.right and within(outcome, most) and outcome.comparisons >= 0


def learns(learnt: Learnt, p: Setting) -> bool:
    return learnt.outcome.right and implies(learnt.lies_are_local, Pr(learnt.errs) <= p.epsilon)


def natural_succeeds(learnt: Learnt, most: Queries, p: Setting) -> bool:
    """Its error is at most epsilon, within these queries, its own draws and one fit."""
    runs = learnt.draws <= code.natural_lesson(p).size and learnt.fits <= 1
    return learns(learnt, p) and within(learnt.outcome, most) and runs


def main_succeeds(learnt: Learnt, most: Queries, p: Setting) -> bool:
    """Its error is at most epsilon if lies are local (E11), within these queries and three fits."""
    runs = learnt.draws <= costs.main_draws(p) and learnt.fits <= 3
    return learns(learnt, p) and within(learnt.outcome, most) and runs


def overheads(labels: float, comparisons: float, p: Setting) -> Queries:
    return Queries(labels * m(p), comparisons * m(p))


def has_order_of_set(cost: Queries, size: int, C: float, p: Setting) -> bool:
    """The labels have the printed order, and so do the comparisons from the least size on."""
    order, large = orders.labelling_for(C, size, p), size >= formulas.quicksort_floor(p.delta)
    return cost.labels <= order.labels and implies(large, cost.comparisons <= order.comparisons)


def has_order(cost: Queries, order: Queries, p: Setting) -> bool:
    """For epsilon <= 1/e, the cost is within that order of growth."""
    return implies(is_small(p.epsilon), within(cost, order))


def is_weak(h: Classifier, p: Setting) -> bool:
    """Its error lies in the range that Phase 1 promises."""
    return sqrt(p.epsilon) / 6 <= error(h) <= sqrt(p.epsilon) / 2


def phase_1_succeeds(learnt: Learnt, h1: Classifier, most: Queries, p: Setting) -> bool:
    return is_right_within(learnt.outcome, most) and is_weak(h1, p)


def have_lengths(lists: Lists, least: float, most: int) -> bool:
    return least <= lists.W_I <= most and least <= lists.W_C <= most


def phase_2_succeeds(learnt: Learnt, h1: Classifier, most: Queries, p: Setting) -> bool:
    """If lies are local, h2 is weak on D_2. The cost is within its bound."""
    weak = error_on_D_2(h1, learnt.errs) <= sqrt(p.epsilon) / 2
    compares_all = learnt.outcome.comparisons >= asked_of_loop(p)  # which Remark 29 turns on
    cost = is_right_within(learnt.outcome, most) and compares_all
    return cost and implies(learnt.lies_are_local, weak)


def phase_3_succeeds(learnt: Learnt, h1: Classifier, h2: Event, most: Queries, p: Setting) -> bool:
    weak = errs_on_D_3_at_most(h1, h2, learnt.errs, sqrt(p.epsilon) / 2)
    return is_right_within(learnt.outcome, most) and weak and learnt.draws <= costs.third_draws(p)


def has_right_size(result: FilterOutcome, size: int, p: Setting) -> bool:
    """The size of S_I lies in the range of Corollary 24."""
    fewest, most = formulas.filtered_range(size, sqrt(p.epsilon), p.beta)
    return bool(fewest <= result.from_U + result.from_loop <= most)


def size_follows(result: FilterOutcome, size: int, p: Setting) -> bool:
    return implies(result.U.right, has_right_size(result, size, p))


def filter_succeeds(result: FilterOutcome, size: int, most: Queries, p: Setting) -> bool:
    return is_right_within(result.total, most) and has_right_size(result, size, p)


def against_comparing(learnt: Learnt, p: Setting) -> bool:
    """Its labels are o(1) times d/epsilon, and its comparisons O(m). They are also this many."""
    labels = orders.main_label_factor(p.beta) * orders.vanishing(p) * (p.d / p.epsilon)
    comparisons = orders.main_overhead((4 + ln(p.d)) ** 2, p.delta, p.beta) * m(p)
    many = learnt.outcome.comparisons >= ln(1 / p.epsilon) * (p.d + 1 / p.epsilon) / (p.d + 1)
    return main_succeeds(learnt, Queries(labels, comparisons), p) and many


def in_yardsticks(p: Setting) -> bool:
    """Per d + 1/epsilon, d/epsilon is O(1) and m is O(ln(1/epsilon))."""
    yardstick, factor = p.d + 1 / p.epsilon, 8 * K() * (p.d + ln(1 / p.delta))
    return p.d / p.epsilon <= p.d * yardstick and m(p) <= factor * ln(1 / p.epsilon) * yardstick
