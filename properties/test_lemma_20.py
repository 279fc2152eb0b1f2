"""Lemma 20: Algorithm 3 moves an error of at most eta into a band around eta."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies

from crowdpac import reference
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.properties.blurring import blurred_error
from crowdpac.properties.inputs import GENERATORS, SEEDS, fractions, samples
from crowdpac.properties.proofs import classifiers
from crowdpac.spec import formulas, printed
from crowdpac.spec.records import WHOLE, Plot, Series

HALF = Fraction(1, 2)  # the c of Phase 1


@of_paper("lemma-20", "proof", WHOLE, erratum="E3")
def test_proof():
    """The error lies between c_1 eta and 3 eta/2, and is at least eta/2 when eta <= 1/2."""
    return proved(classifiers.lemma_20)


@of_paper("lemma-20", "proof", "that neither constant can be improved", erratum="E3")
def test_repaired_range_is_tight():
    """For eta <= 1/2, the error can come within eta^2 of either end of [eta/2, 3 eta/2]."""
    return proved(classifiers.band_is_tight)


@of_paper("lemma-20", "counterexample", "the upper bound", erratum="E3")
def test_printed_upper_bound_is_false():
    """The error can exceed the printed upper bound, c_2 eta."""
    c2 = printed.c2(HALF)
    eta = Fraction(1, 4)
    error, bound = blurred_error(eta, eta), c2 * eta
    assert error > bound
    flip = 1 - formulas.bias(eta)
    return counterexample(rf"""
        Take $\eta = {eta}$ and $c = {HALF}$, and let $h'$ have the error $\eta$. An answer is
        flipped with probability $\eta/(2 - \eta) = {flip}$. Now $h$ errs where a wrong answer is
        kept or a right one is flipped, so its error is $({eta}) \cdot ({1 - flip}) + ({1 - eta})
        \cdot ({flip}) = {error}$. The paper has $c_2 = {c2}$, and so allows only
        $c_2 \eta = {bound}$.
    """)


@of_paper("lemma-20", "exact", "the extreme errors of h'", erratum="E3")
def test_error_against_both_bounds():
    """At each eta tried, the worst h' breaks the printed upper bound and keeps the repaired one."""
    etas = [Fraction(k, 100) for k in range(1, 50)]
    least, most = [blurred_error(0, x) for x in etas], [blurred_error(x, x) for x in etas]
    lows, highs = zip(*map(formulas.blurred_error_range, etas), strict=True)
    claimed = [printed.c2(HALF) * x for x in etas]
    for x, *ascending in zip(etas, lows, least, claimed, most, highs, strict=True):
        assert ascending == sorted(set(ascending)), f"eta = {x}"

    def series(name, values, style):
        return Series(name, tuple(map(float, etas)), tuple(map(float, values)), style)

    plot = Plot(
        "The error after Anti-Anti-Concentrate",
        "eta",
        "error",
        (
            series("h' of error eta", most, "line"),
            series("perfect h'", least, "line"),
            series("repaired upper bound", highs, "bound"),
            series("printed upper bound", claimed, "bound"),
            series("lower bound", lows, "bound"),
        ),
    )
    closest = max(error / high for error, high in zip(most, highs, strict=True))
    nearest = f"an error of {float(closest):.1%} of the repaired upper bound"
    return exact("eta from 0.01 to 0.49, with c = 1/2", len(etas), nearest, [plot])


@of_paper("lemma-20", "property", "the statement, on finite distributions", erratum="E3")
def test_any_distribution_lands_in_the_band(context):
    """On any distribution, if h' errs at most eta, then h errs between eta/2 and 3 eta/2."""

    def holds(right, wrong, least_eta):
        mass = sum(right) + sum(wrong)
        eta = max(least_eta, Fraction(sum(wrong), mass))
        heads, (low, high) = formulas.bias(eta), formulas.blurred_error_range(eta)
        error = sum(m * (1 - heads) for m in right) + sum(m * heads for m in wrong)
        assert low <= error / mass <= high, "The error is outside the band."

    # These are the masses of the atoms. The wrong ones weigh half at most, as eta does.
    right = strategies.lists(strategies.integers(30, 1000), min_size=1, max_size=5)
    wrong = strategies.lists(strategies.integers(1, 10), max_size=3)
    return for_all(context, holds, right=right, wrong=wrong, least_eta=fractions("0.001", "0.5"))


@of_reference("lemma-20", "property", "that h is a function", erratum="E9")
def test_each_instance_keeps_its_coin(context):
    """h gives an instance the same sign in any batch, at any place, however often it is asked."""

    def holds(S, eta, rng):
        h, xs = reference.anti_anti_concentrate(S.h, eta, rng), np.array(S.ascending, np.int64)
        again = rng.permutation(2 * len(xs))[: len(xs)] // 2
        assert np.array_equal(h(xs[again]), h(xs)[again]), "h changed its mind."

    return for_all(context, holds, S=samples(), eta=strategies.floats(0.01, 0.5), rng=GENERATORS)


@of_reference("lemma-20", "property", "that the coins do not depend on h'")
def test_the_coins_ignore_the_classifier(context):
    """With the same coins, any two classifiers are flipped on the same instances."""

    def holds(S, eta, seed):
        def flipped(h):
            blurred = reference.anti_anti_concentrate(h, eta, np.random.default_rng(seed))
            return [blurred(np.array([x])) != h(np.array([x])) for x in S.ascending]

        assert flipped(S.h) == flipped(S.truth), "The flips depend on h'."

    return for_all(context, holds, S=samples(12), eta=strategies.floats(0.01, 0.5), seed=SEEDS)
