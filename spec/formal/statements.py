"""The formal statement of each claim, repaired where the errata say so.

A claim counts as proved only if the kernel's theorem is the very statement below. `world` stands
for any liars, however they adapt. The error of Algorithm 2 is claimed only for runs on which their
lies are local, as E11 assumes.
"""

from crowdpac.spec import formulas, printed, voting_rules
from crowdpac.spec.formal import certificate, classics, code, costs, frugal, orders
from crowdpac.spec.formal.classifiers import (
    Classifier,
    blurred,
    disagree,
    error,
    error_on_D_2,
    errs_on_D_3_at_most,
    majority_errs,
)
from crowdpac.spec.formal.costs import lg
from crowdpac.spec.formal.filtering import fate, run_filter
from crowdpac.spec.formal.goals import (
    against_comparing,
    fails,
    filter_succeeds,
    has_order,
    has_order_of_set,
    have_lengths,
    in_yardsticks,
    is_right_within,
    is_weak,
    learns,
    main_succeeds,
    natural_succeeds,
    overheads,
    phase_1_succeeds,
    phase_2_succeeds,
    phase_3_succeeds,
    size_follows,
    within,
)
from crowdpac.spec.formal.labelling import Outcome, compare_and_label, pairs
from crowdpac.spec.formal.language import Event, Of, Pr, exp, given, implies, ln, sqrt, then
from crowdpac.spec.formal.learning import (
    Learnt,
    Lists,
    learn,
    learn_natural,
    lists_last,
    phase_1,
    phase_2,
    phase_3,
    second_lists,
)
from crowdpac.spec.formal.orders import FILTER, ONE_SAMPLE, m, n, n_root
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin, is_small
from crowdpac.spec.formal.votes import World, after, vote_with


def definition_1(reliable: Event, says: Event, truth: bool, excess: float, noise: float) -> None:
    """One vote, after any past: whether its worker is reliable, and whether it says yes."""
    slips = Pr(lambda vote: reliable(vote) and says(vote) != truth)
    given(Pr(reliable) >= 1 / 2 + excess, slips <= noise * Pr(reliable), noise <= 1)
    right, margin = Pr(lambda vote: says(vote) == truth), formulas.reliable_margin(excess, noise)
    then(right >= 1 / 2 + margin == (1 - noise) * (1 / 2 + excess))
    # So it has the law of a vote of the models, of which all other statements speak.
    then(Pr(says) == Pr(vote_with(classics.imitator(truth, right), truth, margin)))


def theorem_1(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = orders.label_factor(ONE_SAMPLE) * orders.vanishing(p)
    comparisons = orders.sorting_factor(ONE_SAMPLE) * orders.squared_logarithm(p)
    most = overheads(labels, comparisons, p)
    then(fails(lambda run: natural_succeeds(learn_natural(world, run, p), most, p)) <= p.delta)


def theorem_2(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = orders.main_label_factor(p.beta) * orders.vanishing(p)
    comparisons = orders.main_overhead((4 + ln(p.d)) ** 2, p.delta, p.beta)
    most = overheads(labels, comparisons, p)
    then(fails(lambda run: main_succeeds(learn(world, run, p), most, p)) <= p.delta)


def proposition_3(world: World, size: int, p: Setting) -> None:
    """Algorithm 1 runs on `size` instances."""
    given(is_legal(p), size >= 0)
    outcome: Of[Outcome] = lambda run: compare_and_label(world, run, size, p.delta, p.alpha, p.beta)
    cost = costs.labelling(size, p.delta, p.alpha, p.beta)
    then(fails(lambda run: is_right_within(outcome(run), cost)) <= p.delta)
    then(has_order_of_set(cost, size, 1, p))


def theorem_4(world: World, p: Setting) -> None:
    given(is_legal(p))
    cost = costs.lesson(code.natural_lesson(p), p)
    size, small = n(p.epsilon, p), is_small(p.epsilon)
    then(fails(lambda run: natural_succeeds(learn_natural(world, run, p), cost, p)) <= p.delta)
    then(has_order(cost, orders.labelling_for(ONE_SAMPLE, size, p), p))
    # The two overheads follow from these.
    then(implies(small, m(p) >= p.d / p.epsilon))
    then(implies(small, orders.label_order(size, p.delta, p.alpha) <= orders.label_growth(p)))
    then(implies(small, orders.sorting_order(size, p.beta) <= orders.squared_logarithm(p) * m(p)))


def remark_5(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    labels = orders.label_factor(ONE_SAMPLE) * orders.label_growth(p)
    learnt: Of[Learnt] = lambda run: learn_natural(world, run, p)
    succeeds = lambda run: learns(learnt(run), p) and learnt(run).outcome.labels <= labels
    then(fails(succeeds) <= p.delta, orders.label_growth(p) <= orders.vanishing(p) * m(p))


def theorem_6(h1: Classifier, h2: Event, h3: Event, p: float) -> None:
    """The events h2 and h3 are the sets of instances on which those classifiers err."""
    given(0 < error(h1) <= p < 1 / 2, error_on_D_2(h1, h2) <= p, errs_on_D_3_at_most(h1, h2, h3, p))
    then(Pr(majority_errs(h1, h2, h3)) <= formulas.boosted_error(p) == 3 * p**2 - 2 * p**3)


def theorem_7(world: World, p: Setting) -> None:
    """Algorithm 2 succeeds within an explicit cost, which has the stated order and overheads."""
    given(is_legal(p))
    order, small = orders.main_order(p), is_small(p.epsilon)
    then(fails(lambda run: main_succeeds(learn(world, run, p), costs.main(p), p)) <= p.delta)
    then(has_order(costs.main(p), order, p))
    # The two overheads follow from these.
    then(implies(small, m(p) >= p.d / p.epsilon))
    then(implies(small, order.labels <= orders.main_label_factor(p.beta) * orders.label_growth(p)))
    overhead = orders.main_overhead(sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2, p.delta, p.beta)
    then(implies(small, order.comparisons <= overhead * m(p)))


def remark_9(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon), p.epsilon * ln(p.d) ** 4 <= 1)
    labels = orders.main_label_factor(p.beta) * orders.vanishing(p)
    comparisons = orders.main_overhead(25, p.delta, p.beta)
    most = overheads(labels, comparisons, p)
    then(fails(lambda run: main_succeeds(learn(world, run, p), most, p)) <= p.delta)
    then(sqrt(p.epsilon) * lg(p.d / p.epsilon) ** 2 <= 25)


def remark_11(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    then(fails(lambda run: against_comparing(learn(world, run, p), p)) <= p.delta, in_yardsticks(p))


def proposition_12(world: World, p: Setting) -> None:
    given(is_legal(p))
    cost = costs.lesson(code.first_lesson(p), p)
    then(fails(lambda run: phase_1_succeeds(*phase_1(world, run, p), cost, p)) <= p.delta / 3)
    then(has_order(cost, orders.labelling_for(ONE_SAMPLE, n_root(p), p), p))


def lemma_13(world: World, inside: bool, mistake: bool, size: int, p: Setting) -> None:
    """One draw, which may lie `inside` the supports, and on which h may make a `mistake`."""
    given(is_legal(p))
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    leaks = Pr(lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).at_line_13)
    kept = Pr(lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).returned)
    then(N % 2 == 1, implies(inside or not mistake, leaks <= formulas.leak_rate(s) <= s / 4))
    then(implies(mistake, kept >= 4 * p.beta / (1 + 2 * p.beta) >= formulas.keep_rate(p.beta)))


def proposition_14(world: World, h: Classifier, size: int, C: float, p: Setting) -> None:
    s = sqrt(p.epsilon)
    given(is_legal(p), is_small(p.epsilon), is_weak(h, p), C >= 1)
    given(formulas.least_filter_input(s, p.beta, p.delta) <= size <= C * n(p.epsilon, p))
    cost = costs.filtering(size, p)
    succeeds = lambda run: filter_succeeds(run_filter(world, run, h, size, p), size, cost, p)
    then(fails(succeeds) <= p.delta, within(cost, orders.filtering_for(2, FILTER * C, p)))
    # So Theta(n(epsilon)) draws give Theta(n(sqrt(epsilon))) instances.
    then(n_root(p) / 16 <= s * n(p.epsilon, p) <= 32 * n_root(p))


def proposition_15(world: World, h1: Classifier, p: Setting) -> None:
    given(is_legal(p), is_weak(h1, p))
    cost = costs.second_phase(p)
    succeeds = lambda run: phase_2_succeeds(phase_2(world, run, h1, p), h1, cost, p)
    then(fails(succeeds) <= p.delta / 3)
    then(has_order(cost, orders.filtering_for(3, orders.second_sample(p.beta), p), p))


def proposition_16(world: World, base: Event, h2: Event, p: Setting) -> None:
    """`base` and h2 are where the fits of Phases 1 and 2 err."""
    given(is_legal(p))
    h1, cost = blurred(base, code.blur_eta(p)), costs.lesson(code.third_lesson(p), p)
    succeeds = lambda run: phase_3_succeeds(phase_3(world, run, h1, h2, p), h1, h2, cost, p)
    then(fails(succeeds) <= p.delta / 3)
    then(has_order(cost, orders.labelling_for(ONE_SAMPLE, n_root(p), p), p))
    then(Pr(disagree(h1, h2)) >= sqrt(p.epsilon) / 6)  # so D_3 exists, and can be drawn from


def lemma_20(base: Event, eta: float, c: float) -> None:
    """`base` is the set of instances on which the given classifier errs."""
    given(Pr(base) <= eta, 0 < eta <= c <= 1)
    result, (low, high) = error(blurred(base, eta)), formulas.blurred_error_range(eta)
    then(printed.c1(c) * eta <= result <= high <= 3 * eta / 2)
    then(implies(eta <= 1 / 2, eta / 2 <= low <= result))


def lemma_21(world: World, h: Classifier, size: int, p: Setting) -> None:
    given(is_legal(p), size >= 0)
    b, delta_U = code.filter_plan(size, p).b, code.filter_plan(size, p).delta_U
    cost = costs.labelling(b, delta_U, p.alpha, p.beta)
    succeeds = lambda run: is_right_within(run_filter(world, run, h, size, p).U, cost)
    then(fails(succeeds) <= p.delta / 8, has_order_of_set(cost, b, FILTER, p))
    then(b == size or b >= formulas.quicksort_floor(p.delta))


def lemma_22(size: int, negatives: int, b: int, eta: float, delta: float) -> None:
    """U takes b of `size` instances, of which `negatives` are negative."""
    given(0 <= negatives <= size, 0 <= b <= size, size >= 1, eta > 0, 0 < delta < 1)
    given(b >= formulas.interval_sample(eta, delta) or b == size)
    inside: Of[int] = lambda run: classics.left_inside(run, b, size, negatives, size - negatives)
    then(Pr(lambda run: inside(run) >= eta * size) <= delta / 8)


def corollary_24(world: World, h: Classifier, size: int, p: Setting) -> None:
    s = sqrt(p.epsilon)
    given(is_legal(p), is_weak(h, p), size >= formulas.least_filter_input(s, p.beta, p.delta))
    succeeds = lambda run: size_follows(run_filter(world, run, h, size, p), size, p)
    fewest, most = formulas.filtered_range(size, s, p.beta)
    then(fails(succeeds) <= p.delta / 4)
    then(fewest >= formulas.keep_rate(p.beta) * s * size / 12, most <= 3 * s * size / 2)


def lemma_26(world: World, h1: Classifier, p: Setting) -> None:
    given(is_legal(p), is_weak(h1, p))
    lists: Of[Lists] = lambda run: second_lists(world, run, h1, p)
    right: Event = lambda run: lists(run).outcome.right
    then(Pr(lambda run: right(run) and not lists_last(lists(run), run, p)) <= p.delta / 12)
    W, most = code.second_lesson(p).size, costs.most_listed(p)
    then(Pr(lambda run: right(run) and not have_lengths(lists(run), W / 4, most)) <= p.delta / 12)
    # For a fixed delta, both ends have the order of n at sqrt(epsilon).
    then(n_root(p) <= 32 * formulas.quicksort_floor(p.delta) * W)
    then(implies(is_small(p.epsilon), most <= orders.second_sample(p.beta) * n_root(p)))


def remark_29(world: World, p: Setting) -> None:
    given(is_legal(p), is_small(p.epsilon))
    then(fails(lambda run: against_comparing(learn(world, run, p), p)) <= p.delta, in_yardsticks(p))


def lemma_30(size: int, c: float) -> None:
    given(size >= 1, c > 1)
    bound = printed.quicksort_pairs(size, c)
    then(Pr(lambda run: pairs(run, size) > bound) <= size**-c)


def lemma_31(bets: int, i: int, N: int, p: float) -> None:
    given(bets >= 1, i >= 0, N >= 0, i + N >= 1, 0 <= p <= 1)
    gap = classics.chance_of_ruin(i, N, p) - Pr(lambda run: classics.is_ruined(run, bets, i, N, p))
    then(0 <= gap <= classics.length_of_game(i, N, p) / bets)  # so the gap tends to 0


def lemma_32(trials: classics.Chances, size: int, eta: float, a: float) -> None:
    given(size >= 0, 0 <= eta <= 1, 0 <= a <= 1)
    many = Pr(lambda run: classics.successes(trials, run, size) >= (1 + a) * eta * size)
    few = Pr(lambda run: classics.successes(trials, run, size) <= (1 - a) * eta * size)
    unlikely = classics.chances_lie_in(trials, size, 0, eta)
    likely = classics.chances_lie_in(trials, size, eta, 1)
    upper, lower = formulas.chernoff_exponents(a, eta, size)
    then(implies(unlikely, many <= exp(upper)))
    then(implies(likely, few <= exp(lower)))


def frugal_guarantee(p: Setting) -> None:
    """Not the paper's: no race of our frugal learner can be lost, and its result is good."""
    given(is_legal(p))
    succeeds = lambda run: frugal.races_are_safe(run, p) and Pr(frugal.result(run, p)) <= p.epsilon
    then(fails(succeeds) <= p.delta)


def frugal_certificate(world: World, assertions: int, races: certificate.RaceSeries) -> None:
    """Not the paper's: our frugal sort and search seldom certify a wrong guess."""
    given(is_margin(races.margin), 0 < races.delta < 1, races.expected >= 1)
    given(races.number >= 1, races.longest >= 0)
    certified: Event = lambda run: certificate.is_certified(
        after(world, run), run, assertions, races
    )
    right: Event = lambda run: certificate.is_right(after(world, run), assertions)
    fallback = voting_rules.fallback_delta(races.delta)
    then(Pr(lambda run: certified(run) and not right(run)) <= races.delta - fallback, fallback > 0)
