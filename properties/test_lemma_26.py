"""Lemma 26: Phase 2 collects enough mistakes of h1, and enough right answers."""

import math
from fractions import Fraction
from itertools import accumulate, product

import z3

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.maths import logarithm
from crowdpac.maths.conclusions import counterexample, exact
from crowdpac.maths.exact import at_most, ball, ln
from crowdpac.maths.prover import Step, prove
from crowdpac.properties import growth
from crowdpac.properties.phase_trials import DELTA, phase_rates
from crowdpac.properties.symbols import LEGAL_BETA, LEGAL_DELTA, LEGAL_S, beta, delta, s
from crowdpac.spec import formulas, plan, printed


@of_paper("lemma-26", "counterexample", "a coin that is tossed on every call", erratum="E9")
def test_a_fresh_coin_empties_the_list():
    """If h1 tosses again in line 7, W_I does not grow as epsilon falls.

    With a perfect h1' and a perfect crowd, all mistakes of h1 are the coin's. One that Filter
    found is still a mistake in line 7 only if the coin falls the same way twice.
    """
    root, share = ball(Fraction(1, 100)), formulas.middle_phase_delta(ball(Fraction(1, 10)))
    flip = 1 - formulas.bias(printed.first_error(root))
    S_2, S_C = (printed.n(eps, share, 1, ln) for eps in (root * root, root))
    coin_kept, tossed_again = (S_2 + S_C) * flip, (S_2 * flip + S_C) * flip
    assert at_most(S_C / 4, coin_kept)
    assert at_most(tossed_again, root * S_C)
    return counterexample(
        f"K = {formulas.K}, d = 1, epsilon = {float(root * root):g} and every Theta constant at 1",
        f"a W_I of the order of n = {float(S_C):.0f}",
        f"its mean size is {float(tossed_again):.1f} if the coin is tossed again, and "
        f"{float(coin_kept):.1f} if it is kept",
    )


@of_paper("lemma-26", "proof", "the sizes, given Bernstein's inequality", erratum="E11")
def test_sizes_are_enough():
    """Each list has mean length G or more, and G is enough for the coins but for delta/24.

    The coins that fall on one side, less that list's length, are a sum of independent terms
    within 1 of their means. Its mean is m/2 - G and its variance at most m/4 + G. More draws only
    make a list longer.
    """
    G, m, error, kept, root = z3.Reals("G m error kept root")
    low, high = formulas.h1_error_range(s)
    h1 = [LEGAL_S, G > 0, error >= low, error <= high]
    L, roots = logarithm.ln(24 / delta), []

    def sqrt(x):
        roots.append(z3.And(root >= 0, root * root == x))
        return root

    length = formulas.list_length(m, delta, logarithm.ln, sqrt)
    gap, variance = length - m / 2, m / 4 + length
    return prove(
        Step(
            "the mean length of W_I",
            [*h1, LEGAL_BETA, kept >= formulas.keep_rate(beta)],
            formulas.mistake_draws(G, s, beta) * error * kept >= G,
        ),
        Step("the mean length of W_C", h1, formulas.correct_draws(G, s) * (1 - error) >= G),
        Step(
            "Bernstein's exponent is at least ln(24/delta)",
            [LEGAL_DELTA, *roots],
            z3.And(gap > 0, gap * gap >= L * (2 * variance + 2 * gap / 3)),
            {"m >= ln(24/delta) > 0, as m >= 2 ln(12/delta)": z3.And(m >= L, L > 0)},
        ),
        Step(
            "two lists share one step's delta",
            [LEGAL_DELTA],
            2 * delta / 24 <= formulas.middle_phase_delta(delta),
        ),
    )


def binomial_law(trials, p, below):
    """Pr[Binomial(trials, p) = k] for k < below, as balls."""
    odds = p / (1 - p)
    return accumulate(
        range(below - 1),
        lambda law, k: law * odds * (trials - k) / (k + 1),
        initial=(1 - p) ** trials,
    )


def runs_short(coins, draws, rate):
    """The chance that the heads of fair coins outnumber a list of Binomial(draws, rate) items."""
    _, *heads = binomial_law(coins, ball(Fraction(1, 2)), coins + 1)
    shorter = accumulate(binomial_law(draws, ball(rate), coins))
    return sum(a * b for a, b in zip(heads, shorter, strict=True))


@of_paper("lemma-26", "exact", "the chance that a list runs short", erratum="E9")
def test_lists_rarely_run_short(context):
    """With the coin kept, and h1 and Filter at their worst, a list runs short at most delta/12."""
    roots = [Fraction(k, 100) for k in context.by_profile((99, 30), (99, 70, 30, 10, 3))]
    margins = (Fraction(1, 10), Fraction(1, 2))
    deltas = (Fraction(99, 100), Fraction(1, 10), Fraction(1, 10**6))
    shares = []
    for root, margin, allowed in product(roots, margins, deltas):
        size = plan.sizes(growth.sample_size(1), float(margin), float(root**2), float(allowed))
        b = math.ceil(formulas.b(float(root), formulas.middle_phase_delta(float(allowed))))
        short = runs_short(size.W, size.S_2 - b, formulas.keep_rate(margin) * root / 6)
        short += runs_short(size.W, size.S_C, 1 - root / 2)
        case = f"epsilon = {root**2}, beta = {margin}, delta = {allowed}"
        assert at_most(short, allowed / 12), f"A list runs short too often at {case}."
        shares.append(float(short / ball(allowed / 12)))
    over = (
        f"d = 1, epsilon from {float(roots[-1] ** 2):g} to 0.98, beta = 0.1 and 0.5, "
        "delta from 1e-6 to 0.99"
    )
    return exact(over, len(shares), f"a probability of {max(shares):.2g} times the bound")


@of_paper("lemma-26", "exact", "the order of the mean lengths", aspect="cost")
def test_lists_have_the_claimed_order():
    """The mean length of either list stays within a constant factor of n(sqrt(epsilon))."""

    def longest(mean):
        def curve(eps):
            root = math.sqrt(eps)
            size = plan.sizes(growth.sample_size(), growth.BETA, eps, growth.DELTA)
            return mean(size, root) / formulas.n(root, growth.DELTA, growth.D)

        return curve

    return growth.growth(
        bounded={
            "W_I/n": longest(lambda size, root: size.S_2 * formulas.h1_error_range(root)[1]),
            "W_C/n": longest(lambda size, _root: size.S_C),
        }
    )


@of_reference("lemma-26", "statistical", "the lengths of W_I and W_C", erratum="E9")
def test_both_lists_last(context):
    """With the worst legal learners and crowds, neither list runs short.

    To the lemma's delta/12 the bound adds delta/3 for Phase 1, and delta/6 for Filter and the
    labelling, which the lemma takes to have succeeded.
    """
    short = "a list runs short"
    return phase_rates(
        context, lambda trial: {short: trial.learnt.ran_short}, {short: 7 * DELTA / 12}
    )
