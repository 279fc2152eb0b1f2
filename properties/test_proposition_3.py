"""Proposition 3: k1 and k2 votes are enough for Compare-and-Label, and what they cost.

Until its first wrong majority, a run is the run under a perfect crowd. So it fails with
probability at most the mean number of majorities in that run, times the chance that one is wrong.
"""

from fractions import Fraction
from itertools import product

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths import quicksort_law
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.exact import at_most, ball, ceiling, exp, ln, majority_wrong
from crowdpac.maths.ranges import all_within
from crowdpac.properties import growth
from crowdpac.properties.proofs import certificate, labelling
from crowdpac.properties.workings import tex
from crowdpac.spec import budgets, formulas, printed_algorithms
from crowdpac.spec.records import WHOLE, Plot, Series

MARGINS = [Fraction(k, 20) for k in (1, 2, 4, 6, 9, 10)]


def hoeffding(votes, margin):
    return exp(-2 * votes * margin**2)


@of_paper("proposition-3", "proof", WHOLE, erratum="E1")
def test_proof():
    """For every n, with probability at least 1 - delta, the repaired Algorithm 1 gets the order and
    the labels right, at the cost of the repaired statement.
    """
    return proved(labelling.proposition_3)


@of_paper("proposition-3", "proof", "the certificate of our frugal sort and search")
def test_proof_for_the_frugal_certificate():
    """Our frugal sort and search guess a result and have the crowd certify it. However the guess
    was made, it is both certified and wrong with probability under delta.
    """
    return proved(certificate.frugal_certificate)


@of_paper("proposition-3", "exact", "Hoeffding's bound on one majority")
def test_majority_tails(context):
    """A majority of k votes is wrong or tied with probability at most exp(-2 k margin^2)."""
    most = context.by_profile(120, 1000)
    cases = {
        f"k = {k}, margin {margin}": (majority_wrong(k, margin), hoeffding(k, margin))
        for margin, k in product(MARGINS, range(1, most + 1))
    }
    ks = tuple(range(1, 120, 2))
    series = tuple(
        Series(f"{name}, margin {float(m)}", ks, tuple(float(law(k, m)) for k in ks), style)
        for m in MARGINS[1:3]
        for name, law, style in (
            ("exact", majority_wrong, "line"),
            ("Hoeffding", hoeffding, "bound"),
        )
    )
    plot = Plot("A wrong majority", "votes", "probability", series, log_y=True)
    return all_within(f"1 to {most} votes, six margins from 0.05 to 0.5", cases, [plot])


@of_paper("proposition-3", "exact", "the rounding of every number of votes")
def test_votes_are_rounded_up_to_odd():
    """Rounding never loses a vote, adds fewer than two, and leaves no room for a tie."""
    wanted = [Fraction(k, 8) for k in range(1, 801)]
    for x in wanted:
        votes = formulas.odd(x)
        assert votes % 2 == 1, f"{x} votes are rounded to {votes}, which can tie."
        assert x <= votes < x + 2, f"{x} votes are rounded to {votes}."
    least = min(formulas.odd(x) - x for x in wanted)
    return exact("every multiple of 1/8 up to 100", len(wanted), f"{least} votes added")


@of_paper("proposition-3", "exact", "the probability of failure, with exact tails")
def test_failure_is_at_most_delta(context):
    """With whole numbers of votes, the sort and the search each fail with probability at most
    delta/3.
    """
    sizes, margins = (2, 3, 10, 1000), context.by_profile(MARGINS[2:], MARGINS)
    cases = {}
    for n, margin, digits in product(sizes, margins, (1, 6, 30)):
        delta, probes = Fraction(1, 10**digits), formulas.probes(n)
        k1 = formulas.k1(ball(n), ball(margin), ball(delta), ln)
        k2 = formulas.k2(probes, ball(margin), ball(delta), ln)
        for step, k, count in (("sort", k1, quicksort_law.mean_pairs(n)), ("search", k2, probes)):
            failure = count * majority_wrong(formulas.odd(ceiling(k)), margin)
            cases[f"the {step}, n = {n}, margin {margin}, delta = 1e-{digits}"] = failure, delta / 3
    over = f"n from 2 to 1,000, margins from {float(margins[0])}, delta from 0.1 to 1e-30"
    return all_within(over, cases)


@of_paper("proposition-3", "counterexample", "the k1 of the proof", erratum="E13")
def test_the_proof_uses_another_k1():
    """Algorithm 1 gives a pair too few votes for the union bound in the proof."""
    n, beta, delta = ball(100), ball(Fraction(1, 10)), ball(Fraction(1, 10))
    pairs = printed_algorithms.quicksort_pairs(n, 1000, ln)
    k1 = formulas.k1(n, beta, delta, ln)
    wrong = hoeffding(k1, beta)
    union = pairs * wrong
    assert not at_most(union, delta / 3)
    return counterexample(rf"""
        Take $n = {tex(n)}$, $\beta = {tex(beta)}$ and $\delta = {tex(delta)}$. Algorithm 1 gives
        each pair $k_1 = \ln(3006 n \ln(n)/\delta)/(2\beta^2) \approx {tex(k1)}$ votes. The proof
        bounds the chance of a wrong majority by $\exp(-2 k_1 \beta^2) \approx {tex(wrong)}$, and
        adds this up over $1002 n \log_{{8/7}} n \approx {tex(pairs)}$ pairs. That gives
        ${tex(wrong)} \cdot {tex(pairs)} \approx {tex(union)}$, where the proof needs
        $\delta/3 \approx {tex(delta / 3)}$.
    """)


@of_paper("proposition-3", "counterexample", "the least size of S", erratum="E13")
def test_the_least_size_is_not_needed():
    """A set below the printed least size is still sorted with probability 1 - delta."""
    n, beta, digits = 2, Fraction(2, 5), 400
    delta = Fraction(1, 10**digits)
    least = formulas.quicksort_floor(ball(delta))
    assert not at_most(least, n)
    k1 = formulas.odd(ceiling(formulas.k1(n, ball(beta), ball(delta), ln)))
    wrong = majority_wrong(k1, beta)
    assert wrong <= delta
    return counterexample(rf"""
        Take $n = {n}$, $\beta = {tex(beta)}$ and $\delta = 10^{{-{digits}}}$. The paper asks for $n
        \ge (3/\delta)^{{1/1000}} \approx {tex(least)}$, which does not hold here. Yet the one pair
        gets {k1} votes, and their majority is wrong with probability under
        $10^{{{ceiling(ln(wrong) / ln(10))}}}$. That is far less than $\delta$, so the order is
        right without the premise.
    """)


@of_paper("proposition-3", "exact", "both O() bounds, at a fixed delta", aspect="cost")
def test_budgets_have_the_printed_order():
    """The budgets grow no faster than ln n ln ln n labels and n ln^2 n comparisons."""

    def cost(n):
        return budgets.compare_and_label(n, growth.ALPHA, growth.BETA, growth.DELTA)

    return growth.growth(
        bounded={
            growth.LABELS: lambda n: cost(n).labels / growth.label_shape(n),
            growth.COMPARISONS: lambda n: cost(n).comparisons / growth.sorting_shape(n),
        },
        along=[2**k for k in range(4, 101, 4)],
        over=f"n from 2^4 to 2^100, with {growth.FIXED}",
    )
