"""Algorithm 4, Filter."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.labelling import compare_and_label
from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.interface import Classifier, Counts, Crowd, Ids, Signs
from crowdpac.spec.parameters import require_probability


@dataclass(frozen=True)
class Filtered:
    """The result S_I, in the order of S, and the sets that Lemmas 21 and 22 speak of."""

    S_I: Ids
    U: Ids
    U_labels: Signs
    S_in: Ids


def filter_mistakes(
    xs: ArrayLike, h: Classifier, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Ids:
    """Return most of the ids that h gets wrong, and few of the others (Lemma 13)."""
    return run_filter(np.asarray(xs, dtype=np.int64), h, crowd, epsilon, delta, rng).S_I


def run_filter(
    S: Ids, h: Classifier, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Filtered:
    require_probability(epsilon=epsilon, delta=delta)
    delta_U, delta_in = formulas.filter_deltas(delta)  # E12: delta/8 for U

    b = min(len(S), math.ceil(formulas.b(math.sqrt(epsilon), delta)))  # line 1; E4, E9
    chosen = rng.choice(len(S), b, replace=False)  # line 2
    U, U_labels = compare_and_label(S[chosen], crowd, delta_U, rng)  # line 3
    x_minus, x_plus = U[U_labels == -1][-1:], U[U_labels == 1][:1]  # E9: either may be missing

    N = formulas.odd(formulas.rounds(epsilon, crowd.beta))  # line 4; E5
    S_I, S_in = _sift(np.delete(S, chosen), h, x_minus, x_plus, N, crowd)  # lines 5 to 14

    S_in, S_in_labels = compare_and_label(S_in, crowd, delta_in, rng)  # line 15
    labelled, y = np.concatenate([U, S_in]), np.concatenate([U_labels, S_in_labels])
    S_I = np.concatenate([S_I, labelled[y != h(labelled)]])  # line 16
    return Filtered(_in_order_of(S, S_I), U, U_labels, S_in)


def _in_order_of(S: Ids, some: Ids) -> Ids:
    """On whole ids, np.isin would sort all of S. On their low bits, it uses a table."""
    likely = S[np.isin(S % 2**20, some % 2**20)]
    return likely[np.isin(likely, some)]


def _sift(
    xs: Ids, h: Classifier, x_minus: Ids, x_plus: Ids, N: int, crowd: Crowd
) -> tuple[Ids, Ids]:
    """Lines 5 to 14, for all instances at once. Return S_I and S_in."""
    predicted = np.asarray(h(xs))
    over_minus = over_plus = np.zeros(len(xs), dtype=np.int64)  # votes for x > x-, for x > x+

    def votes_over(support: Ids, votes: int, if_missing: int) -> Counts | int:
        # E9: a missing support lies beyond every instance, which takes no query to know.
        return crowd.compare(xs, support[0], votes) if len(support) and len(xs) else if_missing

    for t in range(1, N + 1, 2):  # lines 7 and 9: an even t decides nothing
        votes = min(t, 2)
        over_minus = over_minus + votes_over(x_minus, votes, if_missing=votes)  # line 8
        over_plus = over_plus + votes_over(x_plus, votes, if_missing=0)  # E6: always ask both
        stays = np.where(  # line 10
            predicted == -1, majority_of(over_minus, t) == 1, majority_of(over_plus, t) == -1
        )
        xs, predicted = xs[stays], predicted[stays]
        over_minus, over_plus = over_minus[stays], over_plus[stays]
        if len(xs) == 0:
            break

    # Line 12. E5: only the instances that never left the loop have N tags.
    inside = (majority_of(over_minus, N) == 1) & (majority_of(over_plus, N) == -1)
    return xs[~inside], xs[inside]  # line 13
