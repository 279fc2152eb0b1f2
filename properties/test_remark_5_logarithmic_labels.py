"""Remark 5: the labels of the natural approach grow only like log(d/epsilon)."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import theorems


@of_paper("remark-5", "proof", prefix="theorem_4")
def test_proof_of_remark_5():
    """The labels are O(log(d/epsilon) log log(d/epsilon)), so their overhead vanishes."""
    return proved(theorems.remark_5)
