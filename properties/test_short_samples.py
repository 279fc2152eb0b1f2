"""E2 in the main algorithm: every phase gives the learner fewer labels than it needs."""

from fractions import Fraction

import numpy as np

from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.crowds.simulation.worst_learner import WorstTask
from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import at_most, ball, ceiling, ln
from crowdpac.spec import formulas, printed

S, DELTA = Fraction(1, 10), Fraction(1, 10)
CASE = f"K = {formulas.K}, d = 1, epsilon = {float(S**2)} and delta = {float(DELTA)}"


def starved_learner(rng, name, share):
    """Assumption 1 promises nothing below m labels, so a legal learner may err everywhere."""
    eps = formulas.weak_error(S)
    n = ceiling(printed.n(ball(eps), ball(share), 1, ln))
    world = threshold_world(rng)
    task = WorstTask(world, rng)
    m = task.sample_size(float(eps), float(share))
    xs, fresh = task.sample(n), task.sample(1000)
    h = task.fit(xs, world.truth(xs), float(eps), float(share))
    assert n < m
    assert np.all(h(fresh) != world.truth(fresh))
    return counterexample(
        CASE,
        f"an error of at most {float(eps)} for {name}",
        f"the learner gets {n} labels where it needs {m}, and a legal one then errs everywhere",
    )


@of_paper("proposition-15", "counterexample", "the error of h2", erratum="E2")
def test_phase_2_starves_the_learner(context):
    """W is smaller than Assumption 1 asks for."""
    return starved_learner(context.rng, "h2", formulas.middle_phase_delta(DELTA))


@of_paper("proposition-16", "counterexample", "the error of h3", erratum="E2")
def test_phase_3_starves_the_learner(context):
    """S_3 is smaller than Assumption 1 asks for."""
    return starved_learner(context.rng, "h3", formulas.outer_phase_delta(DELTA))


@of_paper("theorem-7", "counterexample", "the error", erratum="E2")
def test_no_practical_delta_escapes():
    """For every delta of practical use, no call of the learner gets the m labels that it needs.

    Then h2 and h3 may both err everywhere, and so does the majority. As m - n is concave in
    ln(1/delta), it is positive between any two points at which it is.
    """
    eps, exponent = ball(formulas.weak_error(S)), 3950
    for share in (formulas.middle_phase_delta, formulas.outer_phase_delta):
        for delta in (Fraction(1), Fraction(1, 10**exponent)):
            n, m = (size(eps, ball(share(delta)), 1, ln) for size in (printed.n, formulas.m))
            assert not at_most(m, n)
    return counterexample(
        f"any delta from 1e-{exponent} to 1, whatever K, d and epsilon",
        "an error of at most epsilon with any standard learner",
        "n < m in all three phases, so a legal learner can make the majority err everywhere",
    )
