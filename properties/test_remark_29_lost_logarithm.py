"""Remark 29: against d + 1/epsilon, the comparison overhead is ln(1/epsilon), not O(1) (E7)."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.maths.exact import ball, ln
from crowdpac.properties.helpers import witnesses
from crowdpac.properties.proofs.theorems import remark_29
from crowdpac.spec import printed


@of_paper("remark-29", "proof", erratum="E7", prefix="remarks_11_29")
def test_proof_of_remark_29():
    """Against d + 1/epsilon the comparison overhead is ln(1/epsilon), from above and below."""
    return proved(remark_29)


@of_paper("remark-29", "counterexample", "the comparison overhead", "E7", "cost", "remarks_11_29")
def test_printed_sample_outgrows_the_yardstick():
    """One comparison for each of n instances is already more than O(d + 1/epsilon)."""
    return witnesses.comparisons_outgrow_the_bound(
        lambda eps: printed.n(ball(eps), ball(witnesses.DELTA), 1, ln),
        r"$n_{\epsilon,\delta}$ instances, if the hidden constant is 1",
    )
