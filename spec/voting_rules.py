"""The formulas of the algorithms that are not the paper's, which the docs explain."""

import math
from dataclasses import dataclass

from crowdpac.spec import formulas
from crowdpac.spec.plan import SampleSize

CUT_OFF_SHARE = 0.1  # of a vote's error, for the majority that decides when no side gets ahead
BATCHES = 4  # a vote of average length is asked for in about this many parts
FIRST_EPSILON = 1 / 4  # the frugal learner starts at an error of at most this


def majority_votes(margin: float, error: float, queries: int = 1) -> int:
    """Votes on each query, so that some majority is wrong with probability at most `error`."""
    return formulas.odd((math.log(queries) - math.log(error)) / (2 * margin**2))  # Hoeffding


@dataclass(frozen=True)
class Race:
    """Take `lead` votes, then `step` at a time, until a side leads by `lead` or `most` are in."""

    lead: int
    step: int
    most: int


def winning_lead(margin: float, error: float) -> int:
    """A lead that the wrong side ever has with probability at most `error`.

    With r = (1/2 - margin)/(1/2 + margin), it ever leads by k with probability at most r^k. On
    average the right side needs k/(2 margin) votes to do so.
    """
    confidence = -math.log(error)
    return 1 if margin == 1 / 2 else max(1, math.ceil(confidence / (2 * math.atanh(2 * margin))))


def race(margin: float, error: float) -> Race:
    """A race that the wrong side wins with probability at most `error`."""
    lead = winning_lead(margin, (1 - CUT_OFF_SHARE) * error)
    step = 2 * max(1, round(lead / (4 * margin * BATCHES)))  # even, so that a lead is hit exactly
    return Race(lead, step, majority_votes(margin, CUT_OFF_SHARE * error))


def fallback_delta(delta: float) -> float:
    """For the reference, should it have to take over from the frugal sort or search."""
    return delta / 50


def certificate_error(delta: float, race: int, expected: int) -> float:
    """For the race of this number, counted from 1. However many there are, they share the rest.

    The shares telescope, and half of the whole goes to the first `expected` races.
    """
    rest = delta - fallback_delta(delta)
    return rest * expected / ((expected + race - 1) * (expected + race))


def frugal_delta(delta: float) -> float:
    """For each of the five ways to fail: a fit, a guess, a stop, a comparison, a label."""
    return delta / 5


@dataclass(frozen=True)
class Stage:
    """The frugal learner labels `size` instances in all, then fits to `epsilon` and `delta`."""

    epsilon: float
    delta: float
    size: int


def stages(sample_size: SampleSize, epsilon: float, delta: float) -> list[Stage]:
    """The error halves down to epsilon. Late stages are dear, so they get most of delta."""
    halvings = max(0, math.floor(math.log2(FIRST_EPSILON / epsilon)))
    plan: list[Stage] = []
    size = 0
    for k in range(halvings, -1, -1):
        stage_epsilon, stage_delta = epsilon * 2**k, frugal_delta(delta) / ((k + 1) * (k + 2))
        size = max(size + 1, sample_size(stage_epsilon, stage_delta))
        plan.append(Stage(stage_epsilon, stage_delta, size))
    return plan


def guess_error(before: Stage, stage: Stage) -> float:
    """For the race that confirms a guess. Only a wrong guess can be wrongly confirmed."""
    wrong_guesses = before.epsilon * (stage.size - before.size)  # at most, on average
    return stage.delta / max(1, wrong_guesses)


def comparison_error(size: int, delta: float) -> float:
    """For any other comparison. Each of `size` instances meets fewer than `size` others."""
    return frugal_delta(delta) / size**2


def label_error(size: int, delta: float) -> float:
    """For the label of a pivot. Each of `size` instances is a pivot once at most."""
    return frugal_delta(delta) / size
