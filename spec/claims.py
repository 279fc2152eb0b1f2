"""The catalogue: every claim of the paper by its id, in the paper's order.

To add a claim, write it into the one module below that holds its part of the paper.
"""

from crowdpac.spec import claims_appendix, claims_learning, claims_phases
from crowdpac.spec.records import Claim

CLAIMS: dict[str, Claim] = {
    claim.id: claim
    for part in (claims_learning, claims_phases, claims_appendix)
    for claim in part.CLAIMS
}


def beneath(claim_id: str) -> list[str]:
    """Every claim that this one rests on, directly or not, in the paper's order."""
    direct = CLAIMS[claim_id].rests_on
    below = set(direct).union(*map(beneath, direct))
    return [other for other in CLAIMS if other in below]
