"""Theorem 1, informal: the natural approach takes few labels, and O(log^2 n) comparisons each."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import theorems


@of_paper("theorem-1", "proof", prefix="theorems_1_2")
def test_proof_of_theorem_1():
    """The natural approach learns with overheads of o(1) and O(log^2 n)."""
    return proved(theorems.theorem_1)
