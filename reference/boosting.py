"""Algorithm 2, the main algorithm: three weak classifiers and their majority."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from crowdpac.reference.anti_concentration import anti_anti_concentrate
from crowdpac.reference.filtering import run_filter
from crowdpac.reference.labelling import compare_and_label
from crowdpac.reference.spending import Account
from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.budgets import Cost
from crowdpac.spec.interface import Classifier, Crowd, Ids, Signs, Task, signs
from crowdpac.spec.parameters import require_margin, require_probability
from crowdpac.spec.plan import sizes


@dataclass(frozen=True)
class Boosted:
    """The classifier Maj(h1, h2, h3), with what it takes to check each phase."""

    h1: Classifier
    h2: Classifier
    h3: Classifier
    spent: tuple[Cost, Cost, Cost]
    list_lengths: tuple[int, int]  # |W_I| and |W_C|
    ran_short: bool  # one of those lists was too short, so h2 is h1' (E11)

    def __call__(self, xs: Ids) -> Signs:
        return majority_of(np.sum([np.equal(h(xs), 1) for h in (self.h1, self.h2, self.h3)], 0), 3)


def learn(task: Task, crowd: Crowd, epsilon: float, delta: float, rng: Generator) -> Boosted:
    """Return a classifier of error at most epsilon, with probability at least 1 - delta.

    It assumes that lies about one instance do not depend on the other instances of S_2 (E11).
    """
    require_probability(epsilon=epsilon, delta=delta)
    require_margin(alpha=crowd.alpha, beta=crowd.beta)
    s = math.sqrt(epsilon)
    size = sizes(task.sample_size, crowd.beta, epsilon, delta)  # E2, E11
    delta_6, delta_12 = formulas.outer_phase_delta(delta), formulas.middle_phase_delta(delta)

    first = Account(task, crowd)  # Phase 1
    eta = formulas.first_error(s)  # E3: s/3, not s/2
    S_1 = compare_and_label(first.sample(size.S_1), first, delta_6, rng)  # line 1
    h1_prime = task.fit(*S_1, eta, delta_6)  # line 2
    h1 = anti_anti_concentrate(h1_prime, eta, rng)  # line 3

    second = Account(task, crowd)  # Phase 2
    filtered = run_filter(second.sample(size.S_2), h1, second, epsilon, delta_12, rng)  # line 4
    S_I = filtered.S_I[~np.isin(filtered.S_I, filtered.U)]  # E11: U has shaped the filter
    S_C = second.sample(size.S_C)  # line 5
    S_all, y = compare_and_label(np.concatenate([S_I, S_C]), second, delta_12, rng)  # line 6
    mistakes = S_all[y != h1(S_all)]
    W_I, W_C = S_I[np.isin(S_I, mistakes)], S_C[~np.isin(S_C, mistakes)]  # line 7; E11
    W = mix(W_I, W_C, size.W, rng)  # line 8
    if W is None:
        h2 = h1_prime
    else:
        eps_2 = formulas.second_error(s, crowd.beta)  # E11: c s/2, not s/2
        h2 = task.fit(W, signs(np.isin(W, S_all[y == 1])), eps_2, delta_12)  # line 9

    third = Account(task, crowd)  # Phase 3
    disputed = draw_disagreements(third.sample, h1, h2, size.S_3, s)
    S_3 = compare_and_label(disputed, third, delta_6, rng)  # line 10
    h3 = task.fit(*S_3, formulas.weak_error(s), delta_6)  # line 11

    spent = (first.spent, second.spent, third.spent)
    return Boosted(h1, h2, h3, spent, (len(W_I), len(W_C)), ran_short=W is None)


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
    """Draw from D_3 by rejection. It ends: h1's coin makes at least s/6 of the draws disagree."""
    found = np.empty(0, dtype=np.int64)
    while len(found) < size:
        xs = sample(formulas.rejection_batch(size, s))
        found = np.concatenate([found, xs[np.not_equal(h1(xs), h2(xs))]])
    return found[:size]
