"""Remark 11: the overheads against a learner that needs d + 1/epsilon queries. One grows (E7)."""

from crowdpac.crowds.simulation.tasks import sample_size
from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.helpers.witnesses import BETA, DELTA, comparisons_outgrow_the_bound
from crowdpac.properties.proofs.theorems import remark_11
from crowdpac.spec import plan


@of_paper("remark-11", "proof", erratum="E7", prefix="remarks_11_29")
def test_proof_of_remark_11():
    """Against d + 1/epsilon the labelling overhead vanishes, but the other is unbounded."""
    return proved(remark_11)


@of_paper("remark-11", "counterexample", "the comparison overhead", "E7", "cost", "remarks_11_29")
def test_repaired_algorithm_outgrows_it_too():
    """The other repairs do not rescue the remark: Phase 2 still compares too many instances."""
    return comparisons_outgrow_the_bound(
        lambda eps: plan.sizes(lambda *target: sample_size(*target, d=1), BETA, eps, DELTA).S_2,
        rf"the draws of the repaired Phase 2, here at $\beta = {BETA}$",
    )
