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
from crowdpac.properties.workings import tex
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
    """For any S and threshold, the repaired size of U leaves a fraction eta or more between the
    supports with probability at most delta/8.
    """
    return proved(intervals.lemma_22)


@of_paper("lemma-22", "counterexample", "the size of U", erratum="E4")
def test_printed_size_is_too_small():
    """The gap around the threshold is wider than a typical one, so the printed U is too small."""
    eta, b = S / 4, witness_b(printed_algorithms.b)
    chance = too_wide(eta, SIZE, SIZE // 2, b)
    assert chance > DELTA / 8
    asked, run = printed_algorithms.interval_sample(eta, DELTA), math.ceil(eta * SIZE)
    missed = misses(run, SIZE, b)
    return counterexample(rf"""
        Take $\eta = {tex(eta)}$, $\delta = {tex(DELTA)}$ and $\lvert S \rvert = {SIZE}$, with half
        of $S$ negative. Let $\lvert U \rvert = {b}$, which is more than the printed
        $\ln(16/\delta)/\eta \approx {tex(asked)}$. The interval is too wide if $U$ misses a run of
        $\eta \lvert S \rvert = {run}$ neighbours that touches the threshold. The chance that it
        misses one given run is the product of $1 - {run}/k$ for $k$ from {SIZE - b + 1} to {SIZE},
        about ${tex(missed)}$. That counts in full for the lowest run. Each of the {run} higher runs
        is a new case only if $U$ also holds the instance just below it, which has the chance
        ${b}/{SIZE - run}$. So the interval is too wide with probability ${tex(missed)} \cdot (1 +
        {run} \cdot {b}/{SIZE - run}) \approx {tex(chance)}$. The paper allows
        $\delta/8 = {tex(DELTA / 8)}$.
    """)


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
    positives, b = 10, witness_b(printed_algorithms.b)
    chance = misses(positives, SIZE, b)
    assert chance > DELTA
    return counterexample(rf"""
        Take $\lvert S \rvert = {SIZE}$ with only {positives} positives, and
        $\lvert U \rvert = {b}$. The paper takes for granted that $U$ has a lowest positive $x^+$.
        But $U$ holds no positive at all with probability about $(1 - {b}/{SIZE})^{{{positives}}}
        \approx {tex(chance)}$.
    """)


@of_reference("lemma-22", "statistical", "the interval of the running Filter", erratum="E4")
def test_reference_interval_is_narrow(context):
    """In the reference, which takes eta = sqrt(epsilon)/4 for a target error epsilon, a fraction
    eta or more of S lies between the supports with probability at most delta/8.
    """

    def wide(trial):
        return trial.inside >= trial.size * S_ROOT / 4

    return rarely(context, 0.4, {"the interval is too wide": (wide, 0.4 / 8)})


@of_paper("lemma-22", "property", "the repaired statement, at any threshold", erratum="E4")
def test_any_set_gets_a_narrow_interval(context):
    """With the repaired size of U, the interval is too wide with probability at most delta/8."""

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
    """U has the repaired size or is all of S, and the supports are its two instances next to the
    threshold.
    """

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
