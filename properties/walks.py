"""The chance that an instance stays in Filter's loop, for the witnesses of E6 and E11."""

from fractions import Fraction

from crowdpac.harness.exact import binomial_at_least


def never_outvoted(rounds: int, p: Fraction) -> Fraction:
    """The chance that tags which say "stay" with probability p < 1 are never in the minority.

    By reflection, the paths that fall behind and end with k such tags are as many as all paths
    with k + 1.
    """
    half = (rounds + 1) // 2
    reflected = binomial_at_least(half + 1, rounds, p) * (1 - p) / p
    return binomial_at_least(half, rounds, p) - reflected
