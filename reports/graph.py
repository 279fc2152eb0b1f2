"""The claims as a layered graph: each stands one row above the highest that it rests on."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from crowdpac.spec.records import Claim

NODE_WIDTH, NODE_HEIGHT, ROW_HEIGHT, GAP = 144, 30, 68, 14
STARTS = 20
SWEEPS = (-1, 1, -1, 1, -1)  # towards the neighbours below, then those above

# A place in a row: a claim (its id twice), or an edge (its two ends) that passes through the row.
Slot = tuple[str, str, int]


@dataclass(frozen=True)
class Edge:
    upper: str
    lower: str
    path: str  # in SVG's notation


@dataclass(frozen=True)
class Layout:
    width: int
    height: int
    centres: dict[str, tuple[int, int]]
    edges: tuple[Edge, ...]
    node: tuple[int, int] = (NODE_WIDTH, NODE_HEIGHT)


def depths(claims: Sequence[Claim]) -> dict[str, int]:
    """The longest chain of claims under each. A cycle raises graphlib's CycleError."""
    rests_on = {claim.id: claim.rests_on for claim in claims}
    depth: dict[str, int] = {}
    for id_ in TopologicalSorter(rests_on).static_order():
        depth[id_] = max((depth[lower] + 1 for lower in rests_on[id_]), default=0)
    return depth


def layout(claims: Sequence[Claim]) -> Layout:
    pairs = _direct_pairs(claims)
    row = depths(claims)
    # A claim sits right under the lowest that needs it, which keeps the edges short.
    for id_ in sorted(row, key=row.__getitem__, reverse=True):
        row[id_] = min((row[up] - 1 for up, low in pairs if low == id_), default=row[id_])
    nodes = {claim.id: (claim.id, claim.id, row[claim.id]) for claim in claims}
    chains = [
        [nodes[up], *((up, low, r) for r in range(row[up] - 1, row[low], -1)), nodes[low]]
        for up, low in pairs
    ]
    x = _positions([*nodes.values(), *(slot for chain in chains for slot in chain[1:-1])], chains)
    top = max(row.values(), default=0)
    at = {slot: (x[slot], (top - slot[2]) * ROW_HEIGHT + NODE_HEIGHT // 2 + GAP) for slot in x}
    return Layout(
        width=max(x.values(), default=0) + NODE_WIDTH // 2 + GAP,
        height=top * ROW_HEIGHT + NODE_HEIGHT + 2 * GAP,
        centres={id_: at[slot] for id_, slot in nodes.items()},
        edges=tuple(Edge(c[0][0], c[-1][0], _path([at[slot] for slot in c])) for c in chains),
    )


def _direct_pairs(claims: Sequence[Claim]) -> list[tuple[str, str]]:
    """Each claim with each that it rests on, unless a longer chain says so already."""
    rests_on = {claim.id: dict.fromkeys(claim.rests_on) for claim in claims}
    below: dict[str, set[str]] = {}
    for id_ in TopologicalSorter(rests_on).static_order():
        below[id_] = set(rests_on[id_]).union(*(below[lower] for lower in rests_on[id_]))
    return [
        (upper, lower)
        for upper, lowers in rests_on.items()
        for lower in lowers
        if not any(lower in below[other] for other in lowers)
    ]


def _positions(slots: list[Slot], chains: list[list[Slot]]) -> dict[Slot, int]:
    """From a few starts, move each slot to the mean of its neighbours. Keep the tidiest."""
    links = [link for chain in chains for link in pairwise(chain)]
    near = {slot: [a if b == slot else b for a, b in links if slot in (a, b)] for slot in slots}
    rows = [[slot for slot in slots if slot[2] == r] for r in sorted({slot[2] for slot in slots})]
    width = max((sum(map(_room, row)) for row in rows), default=0)
    tried, shuffler = [], random.Random(0)
    for _ in range(STARTS):
        x: dict[Slot, int] = {}
        for row in rows:
            x |= _spread({slot: width / 2 + shuffler.random() for slot in row}, width)
        for side in SWEEPS:
            for row in rows[::-side]:
                pulls = {s: [n for n in near[s] if n[2] == s[2] + side] or near[s] for s in row}
                x |= _spread({s: fmean([x[n] for n in pulls[s]] or [width]) for s in row}, width)
        tried.append(x)
    return min(tried, key=lambda x: _untidiness(x, links))


def _spread(wanted: dict[Slot, float], width: int) -> dict[Slot, int]:
    """Positions near the wanted ones without overlap: the mean of packing left and right."""
    order = sorted(wanted, key=wanted.__getitem__)
    packings = []
    for slots, mirrored in ((order, False), (order[::-1], True)):
        edge, rest, packed = 0.0, sum(map(_room, slots)), {}
        for slot in slots:
            centre = width - wanted[slot] if mirrored else wanted[slot]
            start = min(max(edge, centre - _room(slot) / 2), width - rest)
            edge, rest = start + _room(slot), rest - _room(slot)
            packed[slot] = width - (start + edge) / 2 if mirrored else (start + edge) / 2
        packings.append(packed)
    return {slot: round(fmean(packed[slot] for packed in packings)) for slot in order}


def _untidiness(x: dict[Slot, int], links: list[tuple[Slot, Slot]]) -> tuple[int, int]:
    crossings = sum(
        a[2] == c[2] and x[a] < x[c] and x[b] > x[d] for a, b in links for c, d in links
    )
    return crossings, sum(abs(x[a] - x[b]) for a, b in links)


def _room(slot: Slot) -> int:
    return NODE_WIDTH + GAP if slot[0] == slot[1] else 2 * GAP


def _path(points: list[tuple[int, int]]) -> str:
    half = NODE_HEIGHT // 2
    curves = [
        f"{x1},{y1 + half} C{x1},{(y1 + y2) // 2} {x2},{(y1 + y2) // 2} {x2},{y2 - half}"
        for (x1, y1), (x2, y2) in pairwise(points)
    ]
    return "M" + " L".join(curves)
