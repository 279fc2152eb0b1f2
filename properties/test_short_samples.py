"""E2 in the main algorithm: every phase gives the learner fewer labels than it needs."""

from fractions import Fraction

import numpy as np

from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.crowds.simulation.worst_learner import WorstTask
from crowdpac.harness.checks.declaring import of_paper
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import at_most, ball, ceiling, ln
from crowdpac.properties.workings import ONE_DIMENSION, needed_m, printed_n, tex
from crowdpac.spec import formulas, printed

S, DELTA = Fraction(1, 10), Fraction(1, 10)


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
    return counterexample(rf"""
        Take {ONE_DIMENSION}, $\epsilon = {tex(S**2)}$ and $\delta = {tex(DELTA)}$. The phase fits
        ${name}$ to the error $\sqrt{{\epsilon}}/2 = {tex(eps)}$, and lets that fail with
        probability $\delta/{DELTA / share} = {share}$. It gives the learner the paper's sample
        size, ${printed_n(eps, share)} = {n}$ labels. Assumption 1 promises nothing for fewer than
        ${needed_m(eps, share)} = {m}$. So a legal learner may return an ${name}$ that errs
        everywhere, where the paper claims an error of at most ${tex(eps)}$.
    """)


@of_paper("proposition-15", "counterexample", "the error of h2", erratum="E2")
def test_phase_2_starves_the_learner(context):
    """W is smaller than Assumption 1 asks for."""
    return starved_learner(context.rng, "h_2", formulas.middle_phase_delta(DELTA))


@of_paper("proposition-16", "counterexample", "the error of h3", erratum="E2")
def test_phase_3_starves_the_learner(context):
    """The sample of Phase 3 is smaller than Assumption 1 asks for."""
    return starved_learner(context.rng, "h_3", formulas.outer_phase_delta(DELTA))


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

    def sides(delta):
        gamma = ball(formulas.outer_phase_delta(Fraction(delta)))
        return f"{tex(formulas.quicksort_floor(gamma))} < {tex(ln(1 / gamma))}"

    return counterexample(rf"""
        Take any $K$, $d$ and $\epsilon$, and any $\delta$ from $10^{{-{exponent}}}$ to 1. Each
        phase lets its fit fail with a probability $\gamma$, which is $\delta/6$ or $\delta/12$. The
        printed sample is smaller than Assumption 1 asks for exactly if
        $(3/\gamma)^{{1/1000}} < \ln(1/\gamma)$. For $\gamma = \delta/6$ this reads ${sides(1)}$ at
        $\delta = 1$, and ${sides(Fraction(1, 10**exponent))}$ at the other end. It holds in between
        by convexity, and for $\delta/12$ too. So a legal learner may err everywhere in Phases 2 and
        3, and then the majority does. The paper claims an error of at most $\epsilon$.
    """)
