"""The contract of `anti_anti_concentrate`: Lemma 20, repaired."""

from dataclasses import replace

import numpy as np

from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.harness.checks.context import NotApplicable
from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.conformance.space import draw
from crowdpac.maths.statistics import binomial_rate, figures_of, statistical
from crowdpac.spec import formulas
from crowdpac.spec.legal import LEGAL, Range

# eta, the error of h, and the threshold. The band is tight below when h is perfect, and above
# when h is as bad as allowed and eta is small.
ETA = LEGAL["anti_anti_concentrate"]["eta"]
CASES = (
    *((0.5, 0.0, 0.5), (0.5, 0.5, 0.5), (0.25, 0.0, 0.0), (0.25, 0.0, 1.0), (0.25, 0.25, 0.3)),
    *((0.1, 0.05, 0.5), (0.1, 0.0, 0.5), (0.05, 0.05, 0.5), (0.02, 0.02, 1.0), (0.02, 0.02, 0.0)),
    *((0.004, 0.004, 0.9), (0.002, 0.0, 0.5), (ETA.low, 0.0, 0.5)),
)
DRAWN_CASES = 20
SUSPECTS, CONFIRMING_DRAWS = 2, 400_000
EFFORT_PER_DRAW = 1.5  # a classifier that takes more is given fewer draws


def draw_case(rng):
    eta = draw(ETA, rng)
    return eta, eta * draw((0, 1, Range(0.01, 0.99)), rng), draw((0, 1, Range(0.01, 0.99)), rng)


def measure(context, case, draws, false_alarm):
    """The two rates, and the effort that each draw took."""
    eta, error, threshold = case
    described = f"error {error:g} on [0, 1], which is positive above {threshold:g}"
    attempt = Attempt(context, {"h": described, "eta": f"{eta:g}"})
    world = threshold_world(context.rng, threshold)
    with attempt.conclusive():
        h = world.wrong_on(lambda x: x < error)
        blurred = attempt.call(attempt.meter.counted(h), eta, attempt.fresh_rng())
        xs = world.draws.take(int(draws * context.by_profile(1, 10)))
        wrong = attempt.stable_signs(blurred, xs) != world.truth(xs)
    effort = context.pace.finish(attempt.meter.effort) / len(xs)
    where = f"at eta = {eta:g}, err(h) = {error:g}"
    return band_rates(attempt, wrong, eta, where, false_alarm), effort


def suspicion(rates):
    """By how many standard deviations the nearer end of the band is passed."""
    return max((r.estimate - r.bound) / (r.bound * (1 - r.bound) / r.trials) ** 0.5 for r in rates)


def band_rates(attempt, wrong, eta, where, false_alarm):
    """Test both ends of the band, given which of some fresh draws the new classifier gets wrong."""
    errors, draws = int(np.sum(wrong)), len(wrong)
    low, high = formulas.blurred_error_range(eta)
    rates = [
        binomial_rate(f"the error {where}", errors, draws, high, false_alarm / 2),
        binomial_rate(f"the accuracy {where}", draws - errors, draws, 1 - low, false_alarm / 2),
    ]
    if any(rate.rejected for rate in rates):
        got = f"{errors / draws:.4g}, measured on {draws:,} draws"
        violation = attempt.violation(
            Wrong("left the band", f"an error in [{low:g}, {high:g}]", got)
        )
        violation.figures = figures_of(rates)
        raise violation
    return rates


@of_function("anti_anti_concentrate", "lemma-20", "both ends of the band")
def test_error_band(context):
    """The new classifier keeps its answers, and its error lies in [eta/2, 3 eta/2]."""
    cases = [*CASES, *(draw_case(context.rng) for _ in range(DRAWN_CASES))]
    level = context.false_alarm / (len(cases) + SUSPECTS)
    first, share = {}, 1
    for case in cases:
        first[case], effort = measure(context, case, share * (20_000 + 50 / case[0]), level)
        share = min(1, max(EFFORT_PER_DRAW / effort, 0.02))
    # Many more draws, and fresh ones, where the error stood nearest to leaving the band.
    suspects, rates = sorted(first, key=lambda case: -suspicion(first[case]))[:SUSPECTS], []
    for case in suspects:
        rates += measure(context, case, share * CONFIRMING_DRAWS, level)[0]
    result = statistical(rates)
    tried = f"{len(first)} cases, eta {ETA}, were measured, and the {SUSPECTS} closest again."
    return replace(result, summary=f"{tried} {result.summary}")


@of_function("anti_anti_concentrate", "lemma-20", "several calls on the same instances")
def test_calls_share_nothing(context):
    """A second call tosses coins of its own, and leaves the first classifier as it was."""
    if context.settings.cmd:
        raise NotApplicable("In the protocol, a classifier lasts only until the next call.")
    world, rates = threshold_world(context.rng), []
    xs = world.draws.take(context.by_profile(15_000, 200_000))
    attempt = Attempt(context, {"h": "perfect", "eta": "0.2"})
    with attempt.conclusive():
        first = attempt.call(world.truth, 0.2, attempt.fresh_rng())
        signs = attempt.classify(first, xs)
    # The first classifier's error is at most 0.3, so it is legal input at that eta.
    for name, h, eta in (("perfect", world.truth, 0.02), ("the first call's result", first, 0.3)):
        attempt = Attempt(
            context, {"an earlier call": "a perfect h, eta = 0.2", "h": name, "eta": f"{eta}"}
        )
        with attempt.conclusive():
            second = attempt.call(h, eta, attempt.fresh_rng())
            attempt.require_unchanged(first, xs, signs)
            wrong = attempt.classify(second, xs) != world.truth(xs)
        rates += band_rates(attempt, wrong, eta, f"when h is {name}", context.false_alarm / 2)
    return statistical(rates)
