"""Lemma 22: under an eta fraction of S lies between the supports, with probability 1 - delta/8."""

import math
from fractions import Fraction
from itertools import combinations, product

from hypothesis import strategies

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import at_most, ball, ceiling, ln
from crowdpac.maths.interval_law import at_least_inside, misses
from crowdpac.maths.ranges import all_within
from crowdpac.properties.filter_trials import S_ROOT, rarely
from crowdpac.properties.inputs import GENERATORS, fractions, samples
from crowdpac.properties.proofs import intervals
from crowdpac.properties.scripted_crowds import OutvotedCrowd
from crowdpac.reference.filtering import run_filter, supports
from crowdpac.spec import formulas, printed_algorithms
from crowdpac.spec.records import WHOLE, Plot, Series

SIZE, S, DELTA = 10_000, Fraction(1, 10), Fraction(1, 10)  # the witness; epsilon = S^2


def too_wide(eta, size, negatives, b):
    return at_least_inside(math.ceil(eta * size), size, negatives, min(b, size))


def witness_b(formula):
    return ceiling(formula(ball(S), ball(DELTA), ln))


def tail_plot():
    eta, bs = S / 4, tuple(range(20, 501, 10))
    curves = (
        ("exact", "line", lambda b: too_wide(eta, SIZE, SIZE // 2, b)),
        ("printed bound", "bound", lambda b: 2 * math.exp(-b * eta)),
        ("repaired bound", "bound", lambda b: 2 * math.exp(-b * eta / 2)),
    )
    return Plot(
        "At least 2.5% of 10,000 instances lie between the supports",
        "size b of U",
        "probability",
        tuple(Series(name, bs, tuple(float(f(b)) for b in bs), style) for name, style, f in curves),
        log_y=True,
        marks={"printed b": witness_b(printed_algorithms.b), "repaired b": witness_b(formulas.b)},
    )


@of_paper("lemma-22", "proof", WHOLE, erratum="E4")
def test_proof():
    """For every S and threshold, an eta fraction lies inside with probability delta/8 at most."""
    return proved(intervals.lemma_22)


@of_paper("lemma-22", "counterexample", "the size of U", erratum="E4")
def test_printed_size_is_too_small():
    """The gap around the threshold is wider than a typical one, so the printed b falls short."""
    b = witness_b(printed_algorithms.b)
    chance = too_wide(S / 4, SIZE, SIZE // 2, b)
    assert chance > DELTA / 8
    return counterexample(
        f"|S| = {SIZE:,}, half negative, epsilon = 0.01, delta = 0.1, b = {b}",
        f"too wide an interval with probability at most {float(DELTA / 8)}",
        f"it is {float(chance):.5f}",
    )


@of_paper("lemma-22", "exact", "the repaired statement, by its hypergeometric law", erratum="E4")
def test_repaired_size_suffices(context):
    """Twice the printed size is enough, for Lemma 22 and in Filter's line 1."""
    sizes = context.by_profile((10, 300, SIZE), (1, 2, 10, 100, 300, 1000, SIZE, 10**6))
    etas = [Fraction(1, k) for k in context.by_profile((4, 10, 40), (4, 5, 10, 40, 100, 400))]
    cases = {}
    for size, eta, delta in product(sizes, etas, [Fraction(k, 10**4) for k in (9999, 1000, 1)]):
        lemma = formulas.interval_sample(ball(eta), ball(delta), ln)
        line_1 = formulas.b(ball(4 * eta), ball(delta), ln)
        for negatives, b in product((0, 1, size // 50, size // 2, size), (lemma, line_1)):
            name = f"{negatives} of {size} negative, eta = {eta}, delta = {float(delta)}"
            chance = too_wide(eta, size, negatives, ceiling(b))
            cases[f"{name}, b = {ceiling(b)}"] = chance, delta / 8
    over = f"|S| up to {sizes[-1]:,}, eta down to {etas[-1]}, thresholds from end to end"
    return all_within(over, cases, [tail_plot()])


@of_paper("lemma-22", "counterexample", "a missing support", erratum="E9")
def test_a_support_can_be_missing():
    """When positives are rare, U seldom has one, and then x+ does not exist."""
    chance = misses(10, SIZE, witness_b(printed_algorithms.b))
    assert chance > DELTA
    return counterexample(
        f"10 positives in |S| = {SIZE:,}, epsilon = 0.01, delta = 0.1",
        "a leftmost positive x+ in U",
        f"there is none with probability {float(chance):.3f}",
    )


@of_reference("lemma-22", "statistical", "the interval of the running Filter", erratum="E4")
def test_reference_interval_is_narrow(context):
    """An s/4 fraction of S lies between the supports with probability at most delta/8."""

    def wide(trial):
        return trial.inside >= trial.size * S_ROOT / 4

    return rarely(context, 0.4, {"the interval is too wide": (wide, 0.4 / 8)})


@of_paper("lemma-22", "property", "the repaired statement, at any threshold", erratum="E4")
def test_any_set_gets_a_narrow_interval(context):
    """For any S, eta and delta, the interval holds an eta fraction at most delta/8 of the time."""

    def holds(size, share, eta, delta):
        b = ceiling(formulas.interval_sample(ball(eta), ball(delta), ln))
        assert at_most(too_wide(eta, size, round(share * size), b), delta / 8), "Too often wide."

    sizes, etas = strategies.integers(1, SIZE), fractions("0.02", "1")
    shares, deltas = fractions("0", "1"), fractions("0.001", "0.999")
    return for_all(context, holds, size=sizes, share=shares, eta=etas, delta=deltas)


@of_paper("lemma-22", "property", "the law that the exact check uses")
def test_the_law_counts_subsets(context):
    """The hypergeometric law gives the share of all subsets U that leave so many inside."""

    def holds(negatives, positives, b, count):
        size = negatives + positives
        subsets = list(combinations(range(size), b := min(b, size)))
        inside = [
            min([x for x in U if x >= negatives], default=size)
            - max([x for x in U if x < negatives], default=-1)
            - 1
            for U in subsets
        ]
        share = Fraction(sum(found >= count for found in inside), len(subsets))
        assert at_least_inside(count, size, negatives, b) == share, "The law miscounts."

    some, any_ = strategies.integers(1, 5), strategies.integers(0, 5)
    return for_all(context, holds, negatives=any_, positives=some, b=some, count=some)


@of_reference("lemma-22", "property", "the supports, given right majorities", erratum="E9")
def test_the_supports_enclose_the_threshold(context):
    """U meets the lemma's premise or is all of S, and no two of it are closer to the threshold."""

    def holds(S, epsilon, delta, rng):
        crowd = OutvotedCrowd(S.ascending, S.negatives, [1])
        found = run_filter(rng.permutation(len(S.ascending)), S.h, crowd, epsilon, delta, rng)
        premise = formulas.interval_sample(math.sqrt(epsilon) / 4, delta)
        assert len(set(found.U)) >= min(premise, len(S.ascending)), "U is too small."
        below, above = S.ascending[: S.negatives], S.ascending[S.negatives :]
        nearest = [next((x for x in xs if x in found.U), None) for xs in (below[::-1], above)]
        assert list(supports(found.U, found.U_labels)) == nearest, "A support is wrong."

    large = strategies.floats(0.7, 0.99)
    return for_all(context, holds, S=samples(60), epsilon=large, delta=large, rng=GENERATORS)
