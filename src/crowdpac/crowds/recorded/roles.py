"""Which column plays which role: the names that exports use, and the user's own."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

ITEM = (
    "item task itemid taskid itemname question questionid object objectid instance unitid",
    "input.*",
    "hitid",
    "id name image imageid text",
)
TRUTH = "truth gold golden groundtruth gt truelabel goldlabel correctlabel correctanswer trueanswer"
ANSWER = "label answer response vote choice judgment judgement annotation workerlabel"
WORKER = "worker workerid performer annotator annotatorid rater raterid judge participant"


@dataclass(frozen=True)
class Shape:
    """A kind of table. Each role has tiers of headers, and the first tier to match decides."""

    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]


def _side(side: str, word: str, letter: str, digit: str) -> tuple[str, ...]:
    nouns = ("item", "option", "model", "image", "text")
    marks = (side, word, letter, digit)
    return (
        f"{side} {side}item {side}id {side}image",
        " ".join([word, f"{word}item", letter, *(noun + mark for noun in nouns for mark in marks)]),
    )


EXTRAS = {
    "worker": (WORKER, "user userid"),
    "truth": (TRUTH,),
    "status": ("assignmentstatus",),
}
PAIR_EXTRAS = {**EXTRAS, "tie": ("tie istie tied draw isdraw",)}
ANSWER_SHAPES = (
    Shape(
        {
            "left": _side("left", "first", "a", "1"),
            "right": _side("right", "second", "b", "2"),
            "choice": (f"{ANSWER} winner chosen selected preferred preference", "answer.* result"),
        },
        PAIR_EXTRAS,
    ),
    Shape(
        {
            "winner": ("winner winnerid", "chosen preferred"),
            "loser": ("loser loserid", "rejected"),
        },
        PAIR_EXTRAS,
    ),
    Shape({"item": ITEM, "label": (ANSWER, "answer.*")}, EXTRAS),
)
TRUE_LABELS = (Shape({"truth-item": ITEM, "truth-value": (TRUTH, "label answer class")}, {}),)
TRUE_ORDER = (
    Shape({"truth-item": ITEM, "truth-value": ("score truescore", f"{TRUTH} rank value")}, {}),
)
ROLES = tuple(
    dict.fromkeys(
        role for shape in ANSWER_SHAPES + TRUE_ORDER for role in (*shape.required, *shape.optional)
    )
)


def plain(header: str) -> str:
    """A header without its case, its punctuation, or Mechanical Turk's prefix."""
    return re.sub(r"^(input|answer)\.|[\W_]", "", header.strip().casefold())


def candidates(
    header: Sequence[str], shape: Shape, named: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each role of `shape`, the columns that could play it."""
    roles = {**shape.required, **shape.optional}
    folded = [cell.casefold() for cell in header]
    found = {
        role: [place for place, cell in enumerate(folded) if cell == name.strip().casefold()]
        for role, name in named.items()
        if role in roles
    }
    taken = {place for places in found.values() for place in places}
    free = {place: plain(cell) for place, cell in enumerate(header) if place not in taken}
    # Tier by tier, so that Input.truth is the truth before "input.*" can make it the item.
    for tier in range(max(map(len, roles.values()))):
        for role, tiers in roles.items():
            if role in named or found.get(role):
                continue
            words = tiers[tier].split() if tier < len(tiers) else []
            prefixes = tuple(word[:-1] for word in words if word.endswith("*"))
            found[role] = [p for p in free if free[p] in words or folded[p].startswith(prefixes)]
            free = {place: name for place, name in free.items() if place not in found[role]}
    return found
