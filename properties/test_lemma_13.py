"""Lemma 13: Filter keeps the mistakes of h, and little else.

Each bound turns on one walk, the lead of right votes over wrong ones about one support. A lead of
+1 or -1 comes after an odd number of votes, so line 10 never misses it.
"""

from fractions import Fraction
from itertools import product

import numpy as np

from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.conclusions import counterexample
from crowdpac.maths.exact import at_most, ball, ceiling, ln, sqrt
from crowdpac.maths.ranges import all_within
from crowdpac.maths.statistics import binomial_rate, statistical
from crowdpac.maths.walk_laws import best_attack, best_attack_by_search, never_reaches
from crowdpac.properties.inputs import fractions
from crowdpac.properties.proofs import sifting
from crowdpac.properties.workings import tex
from crowdpac.reference.filtering import run_filter
from crowdpac.spec import formulas, printed_algorithms
from crowdpac.spec.records import WHOLE

BELOW, INSIDE, ABOVE = (-1, -1), (1, -1), (1, 1)  # what a worker can say of an instance
HALF = Fraction(1, 2)


def printed_N(epsilon, beta):
    return ceiling(printed_algorithms.rounds(ball(epsilon), ball(beta), ln))


def printed_attack(N, beta, truth, goal, tie_is_inside=False):
    """The best chance to give an instance that h calls negative one of the fates in `goal`."""

    def wins(workers):
        return printed_algorithms.fate(workers, -1, tie_is_inside) in goal

    return best_attack_by_search(N, beta, truth, (BELOW, INSIDE, ABOVE), wins)


def attack_on_right_instance(N, beta):
    """The best chance to keep it in the loop: the right votes must never get ahead."""
    return best_attack(N, beta, lambda lead: False if lead == 1 else None, lambda _lead: True)


def attack_on_inside_instance(N, beta):
    """The best chance to have it placed outside: most of all N votes must be wrong."""
    return best_attack(N, beta, lambda _lead: None, lambda lead: lead < 0)


def attack_on_mistake(N, beta):
    """The best chance to have it dropped: the wrong votes must get ahead once."""
    return best_attack(N, beta, lambda lead: True if lead == -1 else None, lambda _lead: False)


def settings(context):
    """Each epsilon and beta of the exact checks, with its N and a name."""
    betas = [Fraction(k, 20) for k in context.by_profile((4, 6, 8, 10), range(2, 11))]
    for epsilon, beta in product([Fraction(k, 1000) for k in (999, 970, 810, 100, 1)], betas):
        N = formulas.odd(ceiling(formulas.rounds(ball(epsilon), ball(beta), ln)))
        yield epsilon, beta, N, f"epsilon = {float(epsilon)}, beta = {float(beta)}"


@of_paper("lemma-13", "proof", WHOLE, erratum="E5")
def test_proof():
    """Whatever the liars do, a mistake is kept with probability at least c, and a right or an
    inside instance reaches line 13 with probability at most sqrt(epsilon)/4.
    """
    return proved(sifting.lemma_13)


@of_paper("lemma-13", "counterexample", "the third bound, for the returned set", erratum="E5")
def test_a_mistake_inside_the_interval_is_returned():
    """A perfect crowd sends a mistake inside the interval to S_in, and line 16 returns it."""
    epsilon = Fraction(1, 10)
    reaches_line_16 = 1 - printed_attack(3, HALF, INSIDE, {"dropped", "S_I"})
    bound = formulas.leak_rate(sqrt(epsilon))
    assert not at_most(reaches_line_16, bound)
    return counterexample(rf"""
        Take $\epsilon = {tex(epsilon)}$, a perfect crowd, and a mistake of $h$ between $x^-$ and
        $x^+$. Every vote puts it between them, so line 12 adds it to $S_{{in}}$. Line 15 labels it,
        and line 16 adds it to $S_I$. So it enters $S_I$ with probability {reaches_line_16}, where
        the paper allows $\sqrt{{\epsilon}}/4 \approx {tex(bound)}$.
    """)


@of_paper("lemma-13", "counterexample", "the first bound, with the printed N", erratum="E5")
def test_the_printed_N_is_too_small():
    """The algorithm's N lacks the 16 of the proof's, and lets too many right instances through."""
    epsilon, beta = Fraction(97, 100), Fraction(1, 5)
    N = printed_N(epsilon, beta)
    leak, bound = printed_attack(N, beta, BELOW, {"S_I"}), formulas.leak_rate(sqrt(epsilon))
    assert not at_most(leak, bound)
    return counterexample(rf"""
        Take $\epsilon = {tex(epsilon)}$ and $\beta = {tex(beta)}$. The printed number of rounds is
        $N = \lceil \ln(1/{tex(epsilon)})/{tex(beta)}^2 \rceil = {N}$. Take an instance below $x^-$
        that $h$ gets right. If the one worker lies and puts it above $x^+$, line 13 adds it to
        $S_I$. That has the probability $1/2 - {tex(beta)} = {tex(leak)}$, where the paper allows
        $\sqrt{{\epsilon}}/4 \approx {tex(bound)}$.
    """)


@of_paper("lemma-13", "counterexample", "line 13, with an even N", erratum="E5")
def test_an_even_N_fails_under_either_tie_rule():
    """If ties count as outside, line 13 takes too much; if they count as inside, too little."""
    s, beta = Fraction(9, 10), Fraction(1, 3)
    N = printed_N(s * s, beta)
    leak = printed_attack(N, beta, INSIDE, {"S_I"}, tie_is_inside=False)
    kept = 1 - printed_attack(N, beta, ABOVE, {"dropped", "S_in"}, tie_is_inside=True)
    assert leak > formulas.leak_rate(s)
    assert kept < formulas.keep_rate(beta)
    return counterexample(rf"""
        Take $\epsilon = {tex(s * s)}$ and $\beta = c_0 = {beta}$, so that the printed number of
        rounds is $N = \lceil \ln(1/{tex(s * s)})/({beta})^2 \rceil = {N}$. Let $h$ call the
        instance negative. Suppose first that a tie in line 12 counts as outside the interval. Then
        one lie sends an instance from inside to line 13, with probability
        $1 - ({HALF + beta})^{{{N}}} = {leak}$. The paper allows $\sqrt{{\epsilon}}/4 =
        {formulas.leak_rate(s)}$. Now let a tie count as inside. Then one lie keeps a mistake above
        $x^+$ from line 13, so it gets there with probability $({HALF + beta})^{{{N}}} = {kept}$.
        The paper promises $4c_0/(1 + 2c_0) = {formulas.keep_rate(beta)}$.
    """)


@of_paper("lemma-13", "counterexample", "line 12, after an exit", erratum="E5")
def test_line_12_reads_tags_never_drawn():
    """An instance that leaves the loop early does not have the N tags that line 12 reads."""
    epsilon = Fraction(1, 10)
    N = printed_N(epsilon, HALF)
    drawn = printed_algorithms.exit_round([BELOW] * N, predicted=-1)
    assert drawn < N
    return counterexample(rf"""
        Take $\epsilon = {tex(epsilon)}$ and a perfect crowd, so that $\beta = {HALF}$ and $N =
        \lceil \ln(1/{tex(epsilon)})/({HALF})^2 \rceil = {N}$. An instance below $x^-$ that $h$ gets
        right leaves the loop in round {drawn}. Line 12 then asks for the majority of {N} tags, of
        which {N - drawn} were never drawn.
    """)


@of_paper("lemma-13", "exact", "the first and third bounds, about line 13", erratum="E5")
def test_little_else_is_kept(context):
    """Under any liars, an instance that h gets right or that lies inside the interval reaches line
    13 with probability at most sqrt(epsilon)/4.

    The right instance must never have a lead of +1; the inside one must end on a wrong majority.
    """
    cases = {}
    for epsilon, beta, N, name in settings(context):
        bound = formulas.leak_rate(sqrt(epsilon))
        stays, misplaced = attack_on_right_instance(N, beta), attack_on_inside_instance(N, beta)
        cases |= {f"{name}, outside": (stays, bound), f"{name}, inside": (misplaced, bound)}
    return all_within("epsilon from 0.001 to 0.999, by dynamic programming", cases)


@of_paper("lemma-13", "exact", "the second bound, inside the interval too", erratum="E5")
def test_mistakes_are_kept(context):
    """Under any liars, a mistake is kept with probability at least c. Always lying is worst."""
    cases = {}
    for _, beta, N, name in settings(context):
        dropped = attack_on_mistake(N, beta)
        assert dropped == 1 - never_reaches(1, N, HALF - beta), f"A better attack at {name}."
        cases[name] = formulas.keep_rate(beta), 1 - dropped
    return all_within("epsilon from 0.001 to 0.999, by dynamic programming", cases)


@of_paper("lemma-13", "counterexample", "the ruin formula in the proof", erratum="E13")
def test_the_ruin_formula_is_not_the_value():
    """Lemma 31 is about a game without a time limit, not about N steps."""
    p, N = Fraction(2, 3), 3
    formula, value = printed_algorithms.ruin(p, 1, N), 1 - never_reaches(1, N, 1 - p)
    assert value != formula
    odds = p / (1 - p)
    return counterexample(rf"""
        Take $\beta = {p - HALF}$ and $N = {N}$, so that a vote is right with probability ${p}$, and
        the odds are ${odds}$. The proof gives the ruin formula as the probability that the wrong
        votes get ahead within $N$ rounds: $(1 - {odds}^{{{N}}})/(1 - {odds}^{{{N + 1}}}) =
        {formula}$. But they do so only if the first vote is wrong, or if one right vote is followed
        by two wrong ones. That has the probability ${1 - p} + ({p}) \cdot ({1 - p})^2 = {value}$.
        So the formula is only an upper bound.
    """)


@of_paper("lemma-13", "exact", "the ruin formula in the proof", erratum="E13")
def test_the_ruin_formula_is_an_upper_bound():
    """Ruin within N steps is no more likely than ruin against N dollars."""
    cases = {
        f"p = {p}, N = {N}": (1 - never_reaches(1, N, 1 - p), printed_algorithms.ruin(p, 1, N))
        for p, N in product([Fraction(k, 20) for k in range(11, 20)], range(1, 41))
    }
    return all_within("beta from 0.05 to 0.45, N up to 40", cases)


@of_reference("lemma-13", "statistical", "the first two bounds, in runs of Filter")
def test_reference_keeps_mistakes_at_rate_c(context):
    """Under liars who always lie, the reference drops a mistake with probability at most 1 - c, and
    keeps a right instance with probability at most sqrt(epsilon)/4.

    These liars have no memory, so once U is right the instances of one run are independent trials.
    """
    s, betas, rates = 0.5, context.by_profile((0.2, 0.35), (0.05, 0.1, 0.2, 0.35)), []
    level = context.false_alarm / (
        3 * len(betas)
    )  # two tests for each beta, and Filter's own delta
    for beta in betas:
        world = threshold_world(context.rng)
        S = world.draws.take(context.by_profile(30_000, 300_000))
        h = world.wrong_on(lambda x: abs(x - 1 / 2) > (1 - formulas.h1_error_range(s)[1]) / 2)
        crowd = SimulatedCrowd(world, 0.1, beta, context.rng, "always lying")
        filtered = run_filter(S, h, crowd, s * s, level, context.rng)
        sifted = S[~np.isin(S, filtered.U)]
        mistake, kept = h(sifted) != world.truth(sifted), np.isin(sifted, filtered.S_I)
        for name, hits, bound in (
            ("a mistake is dropped", ~kept[mistake], 1 - formulas.keep_rate(beta)),
            ("a right instance is kept", kept[~mistake], formulas.leak_rate(s)),
        ):
            name = f"{name} at beta = {beta}"
            rates.append(binomial_rate(name, int(hits.sum()), len(hits), bound, level))
    return statistical(rates)


@of_paper("lemma-13", "property", "all three bounds, against the best adversary", erratum="E5")
def test_no_adversary_beats_the_rates(context):
    """For epsilon from 0.01 and beta from 0.2, no liars can break any of the three bounds."""

    def holds(epsilon, beta):
        N = formulas.odd(ceiling(formulas.rounds(ball(epsilon), ball(beta), ln)))
        leak = max(attack_on_right_instance(N, beta), attack_on_inside_instance(N, beta))
        assert at_most(leak, formulas.leak_rate(sqrt(epsilon))), "Too much else is kept."
        assert 1 - attack_on_mistake(N, beta) >= formulas.keep_rate(beta), "Mistakes are lost."

    return for_all(context, holds, epsilon=fractions("0.01", "0.999"), beta=fractions("0.2", "0.5"))
