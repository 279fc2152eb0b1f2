"""Four simulated judges. On a random pair in a random order, all are right equally often."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from crowdpac.crowds.judges.judge import Judge, side

STEEPEST = 100.0  # a slope at which even neighbours are never confused, in floating point


def flat(n: int, accuracy: float) -> Judge:
    description = f"Every vote is a fresh draw, and is right with probability {accuracy:g}."
    margin = accuracy - 0.5
    return Judge("flat", n, accuracy, lambda x, y: 0.5 + margin * side(x, y), description)


def bradley_terry(n: int, accuracy: float) -> Judge:
    slope = _slope(n, accuracy)
    breach = f"a vote on two neighbours is right with probability {expit(slope):.3f}."
    return Judge(
        "bradley-terry",
        n,
        accuracy,
        lambda x, y: expit(slope * (x - y) / 2),
        f"Near items are harder. The mean accuracy over all pairs is {accuracy:g}.",
        breach if accuracy < 1 else None,
    )


def persistent(n: int, accuracy: float) -> Judge:
    return replace(
        flat(n, accuracy),
        name="persistent",
        persists=True,
        description=f"Each query has one answer, which is right with probability {accuracy:g}.",
        breach="asking again gives the same answer, and no fresh draw." if accuracy < 1 else None,
    )


def position(n: int, accuracy: float) -> Judge:
    lean = 2 * (1 - accuracy)
    breach = (
        f"with the lower item first, a vote is right with probability {1 - lean:.3g}, "
        f"and not the {accuracy:g} that the targets are told."
    )
    return Judge(
        "position",
        n,
        accuracy,
        lambda x, y: 1 - (1 - lean) * (x < y),
        f"A share {lean:.3g} of the votes go to the first item shown, or to the label +1. "
        "The others are right.",
        breach if accuracy < 1 else None,
    )


JUDGES = {
    "flat": flat,
    "bradley-terry": bradley_terry,
    "persistent": persistent,
    "position": position,
}


def _slope(n: int, accuracy: float) -> float:
    """The log-odds that one rank of distance adds, if the mean over all pairs is `accuracy`."""
    gaps = np.arange(1, n)

    def excess(slope: float) -> float:
        return float(np.average(expit(slope * gaps), weights=n - gaps)) - accuracy

    return STEEPEST if accuracy == 1 else float(brentq(excess, 0, STEEPEST))
