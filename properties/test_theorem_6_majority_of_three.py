"""Theorem 6, boosting by a majority of three (Schapire, 1990).

Let h1 err at most p < 1/2. Let h2 do so on D_2, where h1 is wrong half of the time, and h3 on D_3,
where h1 and h2 disagree. Then their majority errs at most 3 p^2 - 2 p^3.
"""

from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from crowdpac.harness.checks.declaring import of_paper, of_reference
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.properties.proofs import classifiers
from crowdpac.reference import boosting
from crowdpac.spec import formulas

# Eight positive instances, one for each way in which h1, h2 and h3 can be right or wrong.
VOTES = np.array(list(product((1, -1), repeat=3)))


@of_reference("theorem-6", "property", "the statement, on the reference's final vote")
def test_the_majority_errs_less(context):
    """On any distribution, the majority of such classifiers errs at most 3 p^2 - 2 p^3."""

    def holds(masses):
        def error(wrong, given):
            return Fraction(int(np.dot(masses, wrong & given)), int(np.dot(masses, given)))

        (wrong_1, wrong_2, wrong_3), anywhere = (VOTES == -1).T, np.full(8, True)
        on_D_2 = (error(wrong_2, given=wrong_1) + error(wrong_2, given=~wrong_1)) / 2
        p = max(error(wrong_1, anywhere), on_D_2, error(wrong_3, given=wrong_1 != wrong_2))
        assume(p < Fraction(1, 2))

        h1, h2, h3 = (votes.__getitem__ for votes in VOTES.T)
        majority = boosting.Boosted(h1, h2, h3, spent=(), ran_short=False)(np.arange(8))

        assert error(majority == -1, anywhere) <= formulas.boosted_error(p), "It errs too much."

    # Each further mistake makes an instance about a third as likely, which keeps p under 1/2.
    typical = 3 ** np.sum(VOTES == 1, axis=1)
    return for_all(
        context, holds, masses=st.tuples(*(st.integers(5 * m, 20 * m) for m in typical.tolist()))
    )


@of_paper("theorem-6", "proof")
def test_proof():
    """The majority of any three such classifiers errs at most 3 p^2 - 2 p^3."""
    return proved(classifiers.theorem_6)


@of_paper("theorem-6", "proof", "that the bound cannot be improved")
def test_bound_is_tight():
    """Three classifiers that err independently at rate p reach the bound, which is below p."""
    return proved(classifiers.boosting_is_tight)
