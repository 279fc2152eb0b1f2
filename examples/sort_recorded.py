"""Sort items by replaying recorded votes, and trace each misplaced pair to the query behind it.

    python examples/sort_recorded.py                       # the made-up sample
    python examples/sort_recorded.py COMPARISONS SCORES

This measures a crowd. It is no verdict on the sort, whose guarantee needs a crowd that is mostly
right on every pair.
"""

import argparse
import io
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from tabulate import tabulate

from crowdpac import reference
from crowdpac.crowds.recorded import Recording, ReplayCrowd, read
from crowdpac.spec import Counts
from crowdpac.text import one_line

DATA = Path(__file__).parent / "data"
Pair = tuple[str, str]


class WatchedCrowd(ReplayCrowd):
    """Keeps, for each item, the pivots that it met and whether the majority put it above."""

    def __init__(self, recording: Recording, margin: float, rng: np.random.Generator) -> None:
        super().__init__(recording, margin=margin, rng=rng)
        self.met: dict[str, dict[str, bool]] = {name: {} for name in self.items}

    def compare(self, xs: ArrayLike, ys: ArrayLike, votes: int = 1) -> Counts:
        ayes: Counts = super().compare(xs, ys, votes)
        for x, pivot, count in np.broadcast(xs, ys, ayes):
            self.met[self.items[x]][self.items[pivot]] = 2 * count > votes
        return ayes


def culprit(crowd: WatchedCrowd, score: dict[str, float], low: str, high: str) -> Pair:
    """The query, as (true winner, true loser), that put `low` below the truly lower `high`.

    Quicksort parted the two at one pivot, which one of them may be. One fell on its wrong side.
    """
    for pivot, above in crowd.met[low].items():
        if not above and (pivot == high or crowd.met[high].get(pivot)):
            return (low, pivot) if score[low] > score[pivot] else (pivot, high)
    return low, high  # `low` was the pivot


def right_votes(recording: Recording) -> dict[tuple[str, ...], tuple[int, int]]:
    """For each (true winner, true loser): its right votes, and all its votes."""
    return {
        recording.names(query)[::truth]: (ayes if truth > 0 else noes, ayes + noes)
        for query, (truth, ayes, noes) in enumerate(
            zip(recording.truth, recording.ayes, recording.noes, strict=True)
        )
        if truth
    }


def measure(recording: Recording, margin: float, seed: int) -> None:
    if recording.scores is None or np.isnan(recording.scores).any():
        raise ValueError("this example needs comparisons, and a true score for every item")
    score = dict(zip(recording.items, recording.scores.tolist(), strict=True))
    rng = np.random.default_rng(seed)
    crowd = WatchedCrowd(recording, margin, rng)
    ids = reference.sort(np.arange(len(crowd.items)), crowd, 0.05, rng)
    order = [crowd.items[id_] for id_ in ids]
    inverted = [(low, high) for low, high in combinations(order, 2) if score[low] > score[high]]

    for note in recording.notes:
        print("Note:", one_line(note))
    print("Crowd, best first:", one_line(", ".join(reversed(order))))
    print("Truth, best first:", one_line(", ".join(sorted(order, key=lambda name: -score[name]))))
    print(f"{len(inverted)} of {len(order) * (len(order) - 1) // 2} pairs are in the wrong order.")
    votes, rows = right_votes(recording), []
    for pair, count in Counter(culprit(crowd, score, *pair) for pair in inverted).most_common():
        right, total = votes[pair]
        cause = "under half right" if 2 * right < total else "too close for this margin"
        rows.append((one_line(" > ".join(pair)), f"{right} of {total}", count, cause))
    if rows:
        print("\n" + tabulate(rows, ("query, in true order", "right", "pairs misplaced", "cause")))
    print("\nA measurement of these votes with one seed, not a verdict on the sort.")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may not know the items' alphabet
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(description="Sort items by replaying recorded votes.")
    parser.add_argument("comparisons", nargs="?", help="default: a made-up sample")
    parser.add_argument("scores", nargs="?", help="a table of item, score; higher wins")
    parser.add_argument("--margin", type=float, default=0.1, help="the beta that the sort is told")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    files = (arguments.comparisons, arguments.scores)
    if arguments.comparisons is None:
        files = (DATA / "made_up_comparisons.csv", DATA / "made_up_scores.csv")
    try:
        measure(read(*files), arguments.margin, arguments.seed)
    except (ValueError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
