"""Theorem 2, informal: Algorithm 2 takes few labels, and O(1) comparisons for each example."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import theorems


@of_paper("theorem-2", "proof", prefix="theorems_1_2")
def test_proof_of_theorem_2():
    """Algorithm 2 learns with overheads of o(1) and O(1)."""
    return proved(theorems.theorem_2)
