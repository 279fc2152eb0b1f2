"""Wrong versions of learn_natural and learn."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from crowdpac import reference
from crowdpac.reference import compare_and_label
from crowdpac.reference.boosting import draw_disagreements
from crowdpac.reference.quicksort import split
from planted import parts
from planted.boosting import Boosting
from planted.parts import bug, hoeffding


def natural(task, crowd, epsilon, delta, rng, size=None, label=compare_and_label):
    xs = task.sample(size or task.sample_size(epsilon, delta / 2))
    return task.fit(*label(xs, crowd, delta / 2, rng), epsilon, delta / 2)


@bug("learn_natural", "worst_learner")
def printed_sample_size(task, crowd, epsilon, delta, rng):
    size = 2 * (task.vc_dimension * math.log(1 / epsilon) + (3 / delta) ** 0.001) / epsilon
    return natural(task, crowd, epsilon, delta, rng, math.ceil(size))


@bug("learn_natural", "worst_learner")
def epsilon_and_delta_swapped(task, crowd, epsilon, delta, rng):
    return natural(task, crowd, max(delta, 1e-3), epsilon, rng)


@bug("learn_natural", "worst_learner")
def aims_at_twice_epsilon(task, crowd, epsilon, delta, rng):
    return natural(task, crowd, min(2 * epsilon, 0.95), delta, rng)


@bug("learn_natural", "worst_learner")
def learner_ignores_delta(task, crowd, epsilon, delta, rng):
    xs = task.sample(task.sample_size(epsilon, 0.4))
    return task.fit(*compare_and_label(xs, crowd, delta / 2, rng), epsilon, 0.4)


@bug("learn_natural")
def labels_paired_with_unsorted_ids(task, crowd, epsilon, delta, rng):
    def label(xs, *arguments):
        return xs, compare_and_label(xs, *arguments)[1]

    return natural(task, crowd, epsilon, delta, rng, label=label)


@bug("learn_natural")
def knows_only_its_sample(task, crowd, epsilon, delta, rng):
    xs, ys = compare_and_label(task.sample(task.sample_size(epsilon, delta)), crowd, delta, rng)
    return lambda later: np.where(np.isin(later, xs[ys == 1]), 1, -1)


@bug("learn_natural")
def classifier_asks_the_crowd(task, crowd, epsilon, delta, rng):
    return lambda xs: np.where(crowd.label(xs), 1, -1)


def vote_on_each(xs, crowd, delta, rng):
    votes = hoeffding(crowd.alpha, len(xs), delta)
    return xs, np.where(2 * crowd.label(xs, votes) > votes, 1, -1)


@bug("learn_natural", "cost")
def labels_the_whole_sample(task, crowd, epsilon, delta, rng):
    return natural(task, crowd, epsilon, delta, rng, label=vote_on_each)


@bug("learn_natural", "cost")
def draws_ten_times_too_many(task, crowd, epsilon, delta, rng):
    task.sample(9 * task.sample_size(epsilon, delta))
    return natural(task, crowd, epsilon, delta, rng)


@bug("learn", "worst_learner")
def stops_after_phase_1(task, crowd, epsilon, delta, rng):
    return natural(task, crowd, math.sqrt(epsilon) / 3, delta, rng)


@bug("learn", "small_epsilon")
def returns_h2(*arguments):
    return reference.learn(*arguments).h2


@bug("learn", "small_epsilon")
def skips_phase_3(*arguments):
    h = reference.learn(*arguments)
    return lambda xs: np.minimum(h.h1(xs), h.h2(xs))


@bug("learn", "worst_learner")
def three_classifiers_from_plain_samples(task, crowd, epsilon, delta, rng):
    hs = [natural(task, crowd, math.sqrt(epsilon) / 2, delta / 3, rng) for _ in range(3)]
    return lambda xs: np.sign(sum(h(xs) for h in hs))


@bug("learn", "worst_learner")
def waits_for_a_disagreement_without_the_coin(task, crowd, epsilon, delta, rng):
    h1, h2 = (natural(task, crowd, math.sqrt(epsilon) / 2, delta / 4, rng) for _ in range(2))
    while (h1(xs := task.sample(10_000)) == h2(xs)).all():
        pass
    return reference.learn(task, crowd, epsilon, delta / 2, rng)


@bug("learn", "worst_learner")
def margins_swapped(task, crowd, epsilon, delta, rng):
    crowd.alpha, crowd.beta = crowd.beta, crowd.alpha
    return reference.learn(task, crowd, epsilon, delta, rng)


@bug("learn", "cost")
def sorts_a_whole_sample(*arguments):
    return natural(*arguments)


def careless_labels(xs, crowd, delta, rng):
    return compare_and_label(xs, crowd, max(delta, 1e-4), rng)


@bug("learn_natural", "rare_failures")
def labelling_ignores_delta(*arguments):
    return natural(*arguments, label=careless_labels)


@bug("learn_natural", "worst_learner")
def sample_size_ignores_the_dimension(task, crowd, epsilon, delta, rng):
    size = math.ceil(2 * math.log(2 / (min(epsilon, 0.7) * delta)) / min(epsilon, 0.7))
    return natural(task, crowd, epsilon, delta, rng, size + 1)


@bug("learn", "rare_failures")
def phase_3_labelling_ignores_delta(task, crowd, epsilon, delta, rng):
    h, s = reference.learn(task, crowd, epsilon, delta / 2, rng), math.sqrt(epsilon)
    xs = draw_disagreements(task.sample, h.h1, h.h2, task.sample_size(s / 2, delta / 4), s)
    return replace(h, h3=task.fit(*careless_labels(xs, crowd, delta / 4, rng), s / 2, delta / 4))


@bug("learn_natural", "rare_failures")
def own_fit_on_half_the_draws(task, crowd, epsilon, delta, rng):
    if task.hypothesis_class != "thresholds":
        return natural(task, crowd, epsilon, delta, rng)
    xs = task.sample(math.ceil(math.log(2 / delta) / epsilon / 2))
    xs, ys = compare_and_label(xs, crowd, delta / 2, rng)
    low = task.features(xs[ys == 1])[:, 0].min(initial=np.inf)
    return lambda later: np.where(task.features(later)[:, 0] >= low, 1, -1)


@bug("learn_natural", "rare_failures")
def interval_sized_like_a_threshold(task, crowd, epsilon, delta, rng):
    if task.hypothesis_class != "intervals":
        return natural(task, crowd, epsilon, delta, rng)
    xs = task.sample(math.ceil(math.log(delta / 2) / math.log1p(-epsilon)))
    xs, ys = compare_and_label(xs, crowd, delta / 2, rng)
    inside = task.features(xs[ys == 1])[:, 0]
    low, high = inside.min(initial=np.inf), inside.max(initial=-np.inf)
    return lambda later: np.where((low <= (x := task.features(later)[:, 0])) & (x <= high), 1, -1)


@bug("learn", "rare_failures")
def stops_if_its_first_sample_has_no_positive(task, crowd, epsilon, delta, rng):
    xs = task.sample(task.sample_size(math.sqrt(epsilon) / 3, delta / 6))
    if (compare_and_label(xs, crowd, delta / 6, rng)[1] == -1).all():
        return lambda later: np.full(len(later), -1)
    return reference.learn(task, crowd, epsilon, delta / 2, rng)


@bug("learn_natural", "worst_learner")
def equal_rows_are_dropped(task, crowd, epsilon, delta, rng):
    def label(xs, *arguments):
        distinct = np.unique(task.features(xs), axis=0, return_index=True)[1]
        return compare_and_label(xs[distinct], *arguments)

    return natural(task, crowd, epsilon, delta, rng, label=label)


@bug("learn_natural", "rare_failures")
def union_bound_over_the_depth_of_the_sort(task, crowd, epsilon, delta, rng):
    def sort(xs, crowd, delta, rng):
        votes = hoeffding(crowd.beta, len(xs).bit_length(), delta)
        parts_of_xs = [rng.permutation(xs).tolist()]
        while len(parts_of_xs) < len(xs):
            parts_of_xs = split(parts_of_xs, crowd, votes)
        return [x for part in parts_of_xs for x in part]

    return natural(
        task, crowd, epsilon, delta, rng, label=partial(parts.compare_and_label, sort=sort)
    )


@bug("learn", "worst_learner")
def no_union_bound_over_the_pairs(task, crowd, epsilon, delta, rng):
    def sort(xs, crowd, delta, rng):
        parts_of_xs = [rng.permutation(xs).tolist()]
        while len(parts_of_xs) < len(xs):
            parts_of_xs = split(parts_of_xs, crowd, hoeffding(crowd.beta, 1, delta))
        return [x for part in parts_of_xs for x in part]

    def label(xs, crowd, delta, rng):
        ranked, ys = parts.compare_and_label(xs, crowd, delta, rng, sort=sort)
        return np.where(np.isin(xs, np.asarray(ranked)[ys == 1]), 1, -1)

    code = Boosting()
    code.label = label
    return code.learn(task, crowd, epsilon, delta, rng)
