"""Algorithm 4, Filter."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from crowdpac.reference.labelling import compare_and_label
from crowdpac.reference.voting import majority_of
from crowdpac.spec import formulas
from crowdpac.spec.interface import Classifier, Counts, Crowd, Ids, Mask, Signs
from crowdpac.spec.parameters import require_margin, require_probability


@dataclass(frozen=True)
class Filtered:
    """The result S_I, in the order of S, and the sets that Lemmas 21 and 22 speak of."""

    S_I: Ids
    U: Ids
    U_labels: Signs
    S_in: Ids


@dataclass(frozen=True)
class LoopTally:
    """The instances that are still in the loop, after t votes on each of them and each support."""

    xs: Ids
    predicted: Signs  # h(x)
    t: int
    over_minus: Counts  # votes for x > x-
    over_plus: Counts  # votes for x > x+

    def only(self, stay: Mask) -> "LoopTally":
        return LoopTally(
            self.xs[stay], self.predicted[stay], self.t, self.over_minus[stay], self.over_plus[stay]
        )


def filter_mistakes(
    xs: ArrayLike, h: Classifier, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Ids:
    """Return most of the ids that h gets wrong, and few of the others (Lemma 13)."""
    return run_filter(np.asarray(xs, dtype=np.int64), h, crowd, epsilon, delta, rng).S_I


def run_filter(
    S: Ids, h: Classifier, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> Filtered:
    U, U_labels = label_subset(S, crowd, epsilon, delta, rng)
    x_minus, x_plus = supports(U, U_labels)
    others = S[~np.isin(S, U)]
    suspects, S_in = sift_by_supports(others, h, x_minus, x_plus, crowd, epsilon, rng)

    _, delta_in = formulas.filter_deltas(delta)
    S_in, S_in_labels = compare_and_label(S_in, crowd, delta_in, rng)  # line 15
    labelled, y = np.concatenate([U, S_in]), np.concatenate([U_labels, S_in_labels])
    S_I = np.concatenate([suspects, labelled[y != h(labelled)]])  # line 16
    return Filtered(S[np.isin(S, S_I)], U, U_labels, S_in)


def find_supports(
    xs: ArrayLike, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> tuple[int | None, int | None]:
    """Lines 1 to 3 alone: a negative and a positive with few ids between them (Lemmas 21, 22)."""
    return supports(*label_subset(np.asarray(xs, dtype=np.int64), crowd, epsilon, delta, rng))


def label_subset(
    S: Ids, crowd: Crowd, epsilon: float, delta: float, rng: Generator
) -> tuple[Ids, Signs]:
    """Choose U at random, and return it in ascending order with its labels."""
    require_probability(epsilon=epsilon, delta=delta)
    delta_U, _ = formulas.filter_deltas(delta)  # E12: delta/8
    b = min(len(S), math.ceil(formulas.b(math.sqrt(epsilon), delta)))  # line 1; E4, E9
    chosen = rng.choice(len(S), b, replace=False)  # line 2
    return compare_and_label(S[chosen], crowd, delta_U, rng)  # line 3


def supports(U: Ids, labels: Signs) -> tuple[int | None, int | None]:
    """x- and x+: the highest negative and the lowest positive. Either may be missing (E9)."""
    negatives, positives = U[labels == -1], U[labels == 1]
    return negatives[-1] if len(negatives) else None, positives[0] if len(positives) else None


def sift_by_supports(
    xs: ArrayLike,
    h: Classifier,
    x_minus: int | None,
    x_plus: int | None,
    crowd: Crowd,
    epsilon: float,
    rng: Generator,
) -> tuple[Ids, Ids]:
    """Lines 4 to 13: the suspects, and the ids that seem to lie between the supports (Lemma 13)."""
    require_probability(epsilon=epsilon)
    require_margin(beta=crowd.beta)
    N = formulas.odd(formulas.rounds(epsilon, crowd.beta))  # line 4; E5
    tally = sift(np.asarray(xs, dtype=np.int64), h, x_minus, x_plus, N, crowd)
    inside = lies_between_supports(tally)  # E5: only those that never left the loop have N tags
    return tally.xs[~inside], tally.xs[inside]  # line 13


def sift(
    xs: Ids, h: Classifier, x_minus: int | None, x_plus: int | None, N: int, crowd: Crowd
) -> LoopTally:
    """Run the loop for all instances at once, and return those that never left it."""
    no_votes = np.zeros(len(xs), dtype=np.int64)
    tally = LoopTally(xs, np.asarray(h(xs)), 0, no_votes, no_votes)  # lines 5 and 6
    while tally.t < N and len(tally.xs):  # line 7
        votes = 1 if tally.t == 0 else 2  # line 9: an even t decides nothing, so it is not awaited
        tally = vote(tally, x_minus, x_plus, votes, crowd)
        tally = tally.only(~agrees_with_h(tally))
    return tally


def vote(
    tally: LoopTally, x_minus: int | None, x_plus: int | None, votes: int, crowd: Crowd
) -> LoopTally:
    """Line 8. Both comparisons are always asked (E6), unless their support is missing (E9)."""
    over_minus = votes if x_minus is None else crowd.compare(tally.xs, x_minus, votes)
    over_plus = 0 if x_plus is None else crowd.compare(tally.xs, x_plus, votes)
    return replace(
        tally,
        t=tally.t + votes,
        over_minus=tally.over_minus + over_minus,
        over_plus=tally.over_plus + over_plus,
    )


def agrees_with_h(tally: LoopTally) -> Mask:
    """Line 10: the crowd puts x outside the supports, on the side where h puts it."""
    below = majority_of(tally.over_minus, tally.t) == -1
    above = majority_of(tally.over_plus, tally.t) == 1
    agrees: Mask = (below & (tally.predicted == -1)) | (above & (tally.predicted == 1))
    return agrees


def lies_between_supports(tally: LoopTally) -> Mask:
    """Line 12: the crowd puts x above x- and below x+."""
    above_minus = majority_of(tally.over_minus, tally.t) == 1
    below_plus = majority_of(tally.over_plus, tally.t) == -1
    between: Mask = above_minus & below_plus
    return between
