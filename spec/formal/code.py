"""What the reference really computes, cut out of its source: sizes, votes, shares of delta.

Each is taken at the place where it is used, so it has passed through all the rounding and all the
calls on its way there. The loop of the binary search is taken whole.
"""

import math
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from crowdpac.reference import (
    anti_concentration,
    binary_search,
    boosting,
    filtering,
    labelling,
    natural,
    quicksort,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal.excerpts import QUERY, loop_in, value_in
from crowdpac.spec.formal.language import definition
from crowdpac.spec.formal.setting import Setting, at_own_K


@dataclass(frozen=True)
class Instances:
    """Stands in for an array of `size` instances, of which only the length can be read."""

    size: int

    def __len__(self) -> int:
        return self.size


@definition
def sample_size(epsilon: float, delta: float, d: float) -> int:
    return math.ceil(at_own_K(formulas.m(epsilon, delta, d)))


def standard_task(d: float) -> Any:
    """Stands in for a task whose learner asks for the m of Assumption 1."""
    return SimpleNamespace(sample_size=lambda epsilon, delta: sample_size(epsilon, delta, d))


def margins(p: Setting) -> Any:
    """Stands in for a crowd that is not asked anything."""
    return SimpleNamespace(alpha=p.alpha, beta=p.beta)


# Algorithm 1


@definition
def comparison_votes(n: int, delta: float, beta: float) -> int:
    """k1, when Compare-and-Label is given n instances."""
    if n < 2:
        return 0
    passed = value_in(labelling.compare_and_label, "sort(delta=HERE)", delta=delta)
    S, crowd = Instances(n), SimpleNamespace(beta=beta)
    # split stays pinned whole, as its query and its majority must use the same number.
    k1: int = value_in(quicksort.sort, "split(k1=HERE)", S=S, crowd=crowd, delta=passed)
    return k1


@definition
def label_votes(n: int, delta: float, alpha: float) -> int:
    """k2, when Compare-and-Label is given n instances."""
    if n < 1:
        return 0
    passed = value_in(labelling.compare_and_label, "find_threshold(delta=HERE)", delta=delta)
    S, crowd = Instances(n), SimpleNamespace(alpha=alpha)
    search = binary_search.find_threshold
    k2: int = value_in(search, "crowd.label(_, HERE)", S=S, crowd=crowd, delta=passed)
    return k2


@dataclass(frozen=True)
class Search:
    """The binary search at the test of its loop, or with its result if it is done."""

    done: bool
    result: int
    t_min: int
    t_max: int


@definition
def start_of_search(n: int, k2: int) -> Search:
    return Search(*loop_in(binary_search.find_threshold, "t_min, t_max", S=Instances(n), k2=k2))


def probe(n: int, k2: int, t_min: int, t_max: int) -> tuple[int, int]:
    """The position that one turn of the loop asks about, and how many votes it takes."""
    search, S = binary_search.find_threshold, Instances(n)
    position, votes = value_in(search, QUERY, S=S, k2=k2, t_min=t_min, t_max=t_max)
    return position, votes


def after_probe(n: int, k2: int, t_min: int, t_max: int, ayes: int) -> Search:
    search, S = binary_search.find_threshold, Instances(n)
    return Search(*loop_in(search, "t_min, t_max", S=S, k2=k2, ayes=ayes, t_min=t_min, t_max=t_max))


# Algorithms 3 and 4


@definition
def coin_bias(eta: float) -> float:
    """The probability that Anti-Anti-Concentrate keeps an answer."""
    bias: float = value_in(anti_concentration.anti_anti_concentrate, "_toss(_, _) < HERE", eta=eta)
    return bias


@dataclass(frozen=True)
class FilterPlan:
    b: int
    delta_U: float
    N: int
    delta_in: float


@definition
def filter_plan(size: int, p: Setting) -> FilterPlan:
    run_filter, subset = filtering.run_filter, filtering.label_subset
    epsilon, delta = value_in(
        run_filter, "label_subset(epsilon=HERE, delta=HERE)", epsilon=p.epsilon, delta=p.delta
    )
    passed, S = (
        value_in(run_filter, "sift_by_supports(epsilon=HERE)", epsilon=p.epsilon),
        Instances(size),
    )
    return FilterPlan(
        value_in(subset, "rng.choice(_, HERE, replace=False)", S=S, epsilon=epsilon, delta=delta),
        value_in(subset, "compare_and_label(delta=HERE)", delta=delta),
        value_in(filtering.sift_by_supports, "sift(N=HERE)", crowd=margins(p), epsilon=passed),
        value_in(run_filter, "compare_and_label(xs=S_in, delta=HERE)", delta=p.delta),
    )


# The natural approach, and Algorithm 2


@dataclass(frozen=True)
class Lesson:
    """A sample that is labelled with one confidence, and learnt with another."""

    size: int
    labelling_delta: float
    epsilon: float
    delta: float


def passed_on(delta: float) -> float:
    passed: float = value_in(
        labelling.labels_as_drawn, "compare_and_label(delta=HERE)", delta=delta
    )
    return passed


@definition
def natural_lesson(p: Setting) -> Lesson:
    learn, task = natural.learn_natural, standard_task(p.d)
    return Lesson(
        value_in(learn, "task.sample(HERE)", task=task, epsilon=p.epsilon, delta=p.delta),
        passed_on(value_in(learn, "labels_as_drawn(delta=HERE)", delta=p.delta)),
        *value_in(learn, "task.fit(_, _, HERE, HERE)", epsilon=p.epsilon, delta=p.delta),
    )


def in_phase(phase: Any, call: str, pattern: str, p: Setting) -> Any:
    """A value within a phase, given the sizes, epsilon and delta of that call in `learn`."""
    size, epsilon, delta = value_in(
        boosting.learn,
        call,
        task=standard_task(p.d),
        crowd=margins(p),
        epsilon=p.epsilon,
        delta=p.delta,
    )
    return value_in(phase, pattern, crowd=margins(p), size=size, epsilon=epsilon, delta=delta)


def in_phase_1(pattern: str, p: Setting) -> Any:
    return in_phase(boosting.phase_1, "phase_1(size=HERE, epsilon=HERE, delta=HERE)", pattern, p)


def in_phase_2(pattern: str, p: Setting) -> Any:
    return in_phase(boosting.phase_2, "phase_2(size=HERE, epsilon=HERE, delta=HERE)", pattern, p)


def in_phase_3(pattern: str, p: Setting) -> Any:
    return in_phase(boosting.phase_3, "phase_3(size=HERE, epsilon=HERE, delta=HERE)", pattern, p)


@definition
def first_lesson(p: Setting) -> Lesson:
    return Lesson(
        in_phase_1("task.sample(HERE)", p),
        passed_on(in_phase_1("labels_as_drawn(delta=HERE)", p)),
        *in_phase_1("task.fit(_, _, HERE, HERE)", p),
    )


@definition
def blur_eta(p: Setting) -> float:
    eta: float = in_phase_1("anti_anti_concentrate(eta=HERE)", p)
    return eta


@dataclass(frozen=True)
class SecondDraws:
    """What Phase 2 draws, and what it asks of Filter."""

    S_2: int
    epsilon: float
    delta: float
    S_C: int


@definition
def second_draws(p: Setting) -> SecondDraws:
    S_2, epsilon, delta = in_phase_2("run_filter(S=task.sample(HERE), epsilon=HERE, delta=HERE)", p)
    return SecondDraws(S_2, epsilon, delta, in_phase_2("S_C = task.sample(HERE)", p))


@definition
def second_lesson(p: Setting) -> Lesson:
    """Its size is that of W. What gets labelled is S_I and S_C."""
    return Lesson(
        in_phase_2("mix(size=HERE)", p),
        in_phase_2("compare_and_label(delta=HERE)", p),
        *in_phase_2("task.fit(_, _, HERE, HERE)", p),
    )


@definition
def third_lesson(p: Setting) -> Lesson:
    return Lesson(
        in_phase_3("draw_disagreements(size=HERE)", p),
        passed_on(in_phase_3("labels_as_drawn(delta=HERE)", p)),
        *in_phase_3("task.fit(_, _, HERE, HERE)", p),
    )
