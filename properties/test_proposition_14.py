"""Proposition 14: with probability 1 - delta, Filter returns the right amount, and cheaply."""

from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import ranked_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.exact import at_most, exp
from crowdpac.properties.filter_trials import rarely
from crowdpac.properties.inputs import GENERATORS, SCRIPTS
from crowdpac.properties.proofs import filter_cost
from crowdpac.properties.scripted_crowds import UnrulyCrowd
from crowdpac.properties.workings import tex
from crowdpac.reference.filtering import run_filter
from crowdpac.spec import formulas, printed_algorithms
from crowdpac.spec.interface import signs
from crowdpac.spec.records import WHOLE


@of_paper("proposition-14", "proof", WHOLE, erratum="E12")
def test_proof():
    """With probability at least 1 - delta, the repaired Filter returns a number of instances in the
    stated range, at the cost of the repaired statement.
    """
    return proved(filter_cost.proposition_14)


@of_paper("proposition-14", "counterexample", "the union bound", erratum="E12")
def test_printed_failures_exceed_delta():
    """The failure probabilities that the proof spends add up to more than delta."""
    line_3, line_15 = printed_algorithms.filter_deltas(Fraction(1))
    interval, tails, loop = Fraction(1, 8), Fraction(1, 8), Fraction(1, 4)
    total = line_3 + line_15 + interval + tails + loop
    assert total > 1
    return counterexample(rf"""
        Take any $\delta$, and charge each step the share of it that the step is given. Line 3 gets
        ${line_3}$ for labelling $U$, and line 15 gets ${line_15}$ for its labelling. Lemma 22 gets
        ${interval}$, the tails in Corollary 24 get ${tails}$, and the cost of the loop gets
        ${loop}$. The shares add up to ${line_3} + {line_15} + {interval} + {tails} + {loop} =
        {total}$, where the proof needs at most 1.
    """)


@of_paper("proposition-14", "counterexample", "the exponent in Case 2", erratum="E13")
def test_case_2_needs_a_constant():
    """S is free of mistakes more often than Case 2 of the proof allows."""
    s, size = Fraction(1, 10), 600
    error, _ = formulas.h1_error_range(s)
    allowed, none = exp(-s * size), (1 - error) ** size
    assert not at_most(none, allowed)
    return counterexample(rf"""
        Take $\epsilon = {tex(s**2)}$ and $\lvert S \rvert = {size}$, and let $h$ have the error
        $\sqrt{{\epsilon}}/6 = {error}$. Case 2 of the proof claims that $S$ holds
        $\Theta(\sqrt{{\epsilon}} \lvert S \rvert)$ mistakes, except with probability
        $\exp(-\sqrt{{\epsilon}} \lvert S \rvert) = \exp(-{s * size}) \approx {tex(allowed)}$. But
        it holds none at all with probability $(1 - {error})^{{{size}}} \approx {tex(none)}$.
    """)


@of_reference("proposition-14", "statistical", "the subset U and the size of S_I")
def test_reference_keeps_the_guarantee(context):
    """Under lying crowds, Filter errs on U or on the size of S_I with probability <= delta."""

    def fails(trial):
        return not (trial.U_is_right and trial.size_is_right)

    return rarely(context, 0.01, {"Filter fails": (fails, 0.01)})


@of_reference("proposition-14", "exact", "missing supports, and b above |S|", erratum="E9")
def test_reference_handles_the_undefined_cases(context):
    """Under a perfect crowd Filter returns just the mistakes, however small or one-sided S is."""
    cases = {(n, k) for n in (0, 1, 2, 5, 200) for k in (0, 1, n // 2, n - 1, n) if 0 <= k <= n}
    for (n, negatives), start in product(sorted(cases), range(3)):
        world, S = ranked_world(context.rng, n, negatives)
        mistakes = S[start::3]

        def h(xs, world=world, mistakes=mistakes):
            return signs((world.truth(xs) == 1) != np.isin(xs, mistakes))

        S_I = run_filter(
            S, h, SimulatedCrowd(world, 0.5, 0.5, context.rng), 0.5, 0.5, context.rng
        ).S_I
        assert np.array_equal(S_I, mistakes), f"Wrong with {negatives} of {n} negative."
    return exact("|S| from 0 to 200, thresholds at both ends", 3 * len(cases), "all are equalities")


@of_reference("proposition-14", "property", "termination and shape, on any answers")
def test_any_answers_give_a_subset(context):
    """Whatever the crowd says, Filter ends, returns ids of S once each, and labels none twice."""

    def holds(size, script, rng):
        S, N = rng.permutation(size), formulas.odd(formulas.rounds(0.9, 1 / 2))
        crowd = UnrulyCrowd(script, most_queries=size * (size + 2 * N))
        result = run_filter(S, lambda xs: signs(xs % 2), crowd, 0.9, 0.9, rng)
        for ids in (result.S_I.tolist(), [*result.U.tolist(), *result.S_in.tolist()]):
            assert len(set(ids) & set(S.tolist())) == len(ids), "An id is repeated or unknown."

    sizes = strategies.integers(0, 50)
    return for_all(context, holds, size=sizes, script=SCRIPTS, rng=GENERATORS)
