"""Algorithm 2, the main algorithm: three weak classifiers and their majority."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from crowdpac.reference.anti_concentration import anti_anti_concentrate
from crowdpac.reference.filtering import run_filter
from crowdpac.reference.labelling import compare_and_label, labels_as_drawn
from crowdpac.reference.spending import PhaseAccounts
from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Classifier, Crowd, Ids, Signs, Task, signs
from crowdpac.spec.parameters import require_margin, require_probability
from crowdpac.spec.plan import Sizes, sizes


@dataclass(frozen=True)
class Boosted:
    """The classifier Maj(h1, h2, h3), with what it takes to check each phase."""

    h1: Classifier
    h2: Classifier
    h3: Classifier
    spent: tuple[Cost, ...]  # by each phase
    ran_short: bool  # W_I or W_C was too short, so h2 is h1' (E11)

    def __call__(self, xs: Ids) -> Signs:
        ayes = np.sum([np.equal(h(xs), 1) for h in (self.h1, self.h2, self.h3)], axis=0)
        return majority_of(ayes, 3)


def learn(task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator) -> Boosted:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta.

    It assumes that the crowd treats each instance of S_2 alone, and all by one rule (E11).
    """
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha, beta=crowd.beta)
    size = sizes(task.sample_size, crowd.beta, epsilon, delta)  # E2, E11
    accounts = PhaseAccounts(task, crowd)

    h1_prime, h1 = phase_1(*accounts.next_phase(), size, epsilon, delta, rng)
    learnt = phase_2(*accounts.next_phase(), h1, size, epsilon, delta, rng)
    h2 = h1_prime if learnt is None else learnt
    h3 = phase_3(*accounts.next_phase(), h1, h2, size, epsilon, delta, rng)
    return Boosted(h1, h2, h3, accounts.spent, ran_short=learnt is None)


def phase_1(
    task: Task, crowd: Crowd, size: Sizes, epsilon: float, delta: float, rng: Generator
) -> tuple[Classifier, Classifier]:
    """Learn h1' from D_X, and blur it into h1, which makes neither few mistakes nor many."""
    eta = formulas.first_error(math.sqrt(epsilon))  # E3: a third of sqrt(epsilon), not a half
    delta_6 = formulas.outer_phase_delta(delta)
    S_1 = task.sample(size.S_1)  # line 1
    y = labels_as_drawn(S_1, crowd, delta_6, rng)
    h1_prime = task.fit(S_1, y, eta, delta_6)  # line 2
    return h1_prime, anti_anti_concentrate(h1_prime, eta, rng)  # line 3


def phase_2(
    task: Task,
    crowd: Crowd,
    h1: Classifier,
    size: Sizes,
    epsilon: float,
    delta: float,
    rng: Generator,
) -> Classifier | None:
    """Learn h2 from a sample of which h1 gets half wrong. None if that sample cannot be had."""
    delta_12 = formulas.middle_phase_delta(delta)
    filtered = run_filter(task.sample(size.S_2), h1, crowd, epsilon, delta_12, rng)  # line 4
    S_I = filtered.S_I[~np.isin(filtered.S_I, filtered.U)]  # E11: U has shaped the filter
    S_C = task.sample(size.S_C)  # line 5
    S_all, y = compare_and_label(np.concatenate([S_I, S_C]), crowd, delta_12, rng)  # line 6
    positives, mistakes = S_all[y == 1], S_all[y != h1(S_all)]
    W_I, W_C = S_I[np.isin(S_I, mistakes)], S_C[~np.isin(S_C, mistakes)]  # line 7; E11
    W = mix(W_I, W_C, size.W, rng)  # line 8
    if W is None:
        return None
    eps_2 = formulas.second_error(math.sqrt(epsilon), crowd.beta)  # E11: c times the printed one
    return task.fit(W, signs(np.isin(W, positives)), eps_2, delta_12)  # line 9


def phase_3(
    task: Task,
    crowd: Crowd,
    h1: Classifier,
    h2: Classifier,
    size: Sizes,
    epsilon: float,
    delta: float,
    rng: Generator,
) -> Classifier:
    """Learn h3 where h1 and h2 disagree, to settle the vote between them."""
    s, delta_6 = math.sqrt(epsilon), formulas.outer_phase_delta(delta)
    S_3 = draw_disagreements(task.sample, h1, h2, size.S_3, s)  # line 10
    y = labels_as_drawn(S_3, crowd, delta_6, rng)
    return task.fit(S_3, y, formulas.weak_error(s), delta_6)  # line 11


def mix(W_I: Ids, W_C: Ids, size: int, rng: Generator) -> Ids | None:
    """Toss `size` fair coins; each takes the next unused instance of one list.

    None if a list runs short. No instance is taken twice, which keeps W independent (E11).
    """
    heads = rng.random(size) < 1 / 2
    from_I = int(heads.sum())
    if from_I > len(W_I) or size - from_I > len(W_C):
        return None
    W = np.empty(size, dtype=np.int64)
    W[heads], W[~heads] = W_I[:from_I], W_C[: size - from_I]
    return W


def draw_disagreements(
    sample: Callable[[int], Ids], h1: Classifier, h2: Classifier, size: int, s: float
) -> Ids:
    """Draw from D_3 by rejection. s is sqrt(epsilon).

    It ends, because the coin in h1 makes at least a share s/6 of the draws disagree.
    """
    found = np.empty(0, dtype=np.int64)
    while len(found) < size:
        xs = sample(formulas.rejection_batch(size, s))
        found = np.concatenate([found, xs[np.not_equal(h1(xs), h2(xs))]])
    return found[:size]
