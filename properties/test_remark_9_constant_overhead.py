"""Remark 9: once epsilon <= 1/ln^4 d, the comparison overhead of Algorithm 2 is constant."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import theorems


@of_paper("remark-9", "proof", prefix="theorem_7")
def test_proof_of_remark_9():
    """If epsilon <= 1/ln^4 d, the comparison overhead has a bound that depends on neither epsilon
    nor d.
    """
    return proved(theorems.remark_9)
