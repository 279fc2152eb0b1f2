"""The contract of `anti_anti_concentrate`: Lemma 20, repaired."""

import numpy as np

from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.maths.statistics import binomial_rate, figures_of, statistical
from crowdpac.harness.running.checks import of_function
from crowdpac.harness.simulation.worlds import threshold_world
from crowdpac.spec import formulas

# eta, the error of h, the threshold, and the draws that measure the new error. The band is tight
# below when h is perfect, and above when h is as bad as allowed and eta is small.
CASES = (
    (0.5, 0.0, 0.5, 20_000),
    (0.5, 0.5, 0.5, 10_000),
    (0.25, 0.0, 0.0, 20_000),
    (0.25, 0.0, 1.0, 20_000),
    (0.25, 0.25, 0.3, 20_000),
    (0.1, 0.05, 0.5, 20_000),
    (0.1, 0.0, 0.5, 50_000),
    (0.05, 0.05, 0.5, 80_000),
    (0.004, 0.0, 0.5, 50_000),
    (0.004, 0.004, 0.9, 50_000),
)


def rates_of(attempt, eta, error, threshold, draws, false_alarm):
    world = threshold_world(attempt.run.rng, threshold)
    blurred = attempt.call(world.wrong_on(lambda x: x < error), eta, attempt.fresh_rng())
    xs = world.draws.take(draws)
    errors = int(np.sum(attempt.stable_signs(blurred, xs) != world.truth(xs)))

    low, high = formulas.blurred_error_range(eta)
    where = f"at eta = {eta:g}, err(h) = {error:g}"
    rates = [
        binomial_rate(f"the error {where}", errors, draws, high, false_alarm / 2),
        binomial_rate(f"the accuracy {where}", draws - errors, draws, 1 - low, false_alarm / 2),
    ]
    if any(rate.rejected for rate in rates):
        got = f"{errors / draws:.4g}, measured on {draws:,} fresh draws"
        wrong = Wrong("left the band", f"an error in [{low:g}, {high:g}]", got)
        violation = attempt.violation(wrong)
        violation.figures = figures_of(rates)
        raise violation
    return rates


@of_function("anti_anti_concentrate", "lemma-20", "both ends of the band")
def test_error_band(run):
    """The new classifier keeps its answers, and its error lies in [eta/2, 3 eta/2]."""
    rates = []
    for eta, error, threshold, draws in CASES:
        h = f"error {error:g} on [0, 1], which is positive above {threshold:g}"
        attempt = Attempt(run, {"h": h, "eta": f"{eta:g}"})
        size, share = draws * run.by_profile(1, 20), run.false_alarm / len(CASES)
        with attempt.conclusive():
            rates += rates_of(attempt, eta, error, threshold, size, share)
    return statistical(rates)
