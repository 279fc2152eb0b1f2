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
