"""All claims at a glance: grouped by how they stand as printed, under names that fit a phone."""

from crowdpac.spec.records import Claim, ClaimResult, Report

# The one word that stands for each group, and what it means.
GROUPS = {
    "sound": "It stands as printed.",
    "false": "Its statement is wrong.",
    "slip": "Its pseudocode has a slip.",
    "gap": "Its proof has a gap.",
    "inherited": "It uses something faulty.",
}
SHORT_NAMES = {
    **{"Assumption": "Asm", "Corollary": "Cor", "Definition": "Def", "Lemma": "Lem"},
    **{"Proposition": "Prop", "Remark": "Rem", "Theorem": "Thm"},
}


def group(claim: Claim) -> str:
    """Only a statement with a fault of its own is called false."""
    if claim.as_printed == "holds":
        return "sound"
    return claim.fault if claim.fault in ("slip", "inherited") else claim.as_printed


def groups(report: Report) -> dict[str, list[ClaimResult]]:
    """The claims of each group that has any."""
    found = {word: [claim for claim in report.claims if group(claim) == word] for word in GROUPS}
    return {word: claims for word, claims in found.items() if claims}


def short_name(claim: Claim) -> str:
    return " ".join(SHORT_NAMES.get(word, word) for word in claim.number.split(" "))
