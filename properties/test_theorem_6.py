"""Theorem 6: the majority of three classifiers of error p has error at most 3 p^2 - 2 p^3."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import classifiers
from crowdpac.spec.records import WHOLE


@of_paper("theorem-6", "proof", WHOLE)
def test_proof():
    """The majority of any three such classifiers errs at most 3 p^2 - 2 p^3."""
    return proved(classifiers.theorem_6)


@of_paper("theorem-6", "proof", "that the bound cannot be improved")
def test_bound_is_tight():
    """Three classifiers that err independently at rate p reach the bound, which is below p."""
    return proved(classifiers.boosting_is_tight)
