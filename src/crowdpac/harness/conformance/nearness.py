"""Telling a sort that is roughly right from a shuffle, which fails the same checks.

A failure is mostly found on a few instances, where no order is "roughly" right. So the rejected
sort is called once more, on a larger set. That call has a generator and a pace of its own, and so
leaves the check's random numbers and its effort as they were.
"""

from dataclasses import replace

import numpy as np

from crowdpac.harness.checks.context import Context
from crowdpac.harness.checks.pace import SECOND, Pace
from crowdpac.harness.conformance.cases import LYING
from crowdpac.harness.conformance.set_cases import SortCase
from crowdpac.harness.conformance.trials import WRONG, Trials
from crowdpac.maths.orders import kendall_tau

CASE = SortCase(n=60, crowd=LYING, alpha=0.3, beta=0.3, delta=0.05)
FEWEST = 20  # instances, below which a shuffle is too often lucky
ROUGHLY_RIGHT = 0.35  # four standard deviations of a shuffle's tau, on 60 instances


def rough_order(context: Context) -> str:
    """A hint if that call's order is wrong but far better than chance, or else ""."""
    if (case := CASE.adapted(context)).n < FEWEST:
        return ""
    apart = replace(context, rng=np.random.default_rng(0), pace=Pace())
    faults = Trials(apart, case, context.false_alarm, most_effort=SECOND).play().faults
    ranks = faults[WRONG][1].ranks if WRONG in faults else None
    if ranks is None or (tau := kendall_tau(ranks)) < ROUGHLY_RIGHT:
        return ""
    return (
        f"In one more call, with n = {case.n} and beta = {case.beta:g}, the order was roughly "
        f"right: Kendall's tau was {tau:.3f}, where a shuffle has about 0. The contract asks for "
        "the exact order. To measure an approximate one, use `crowdpac bench`."
    )
