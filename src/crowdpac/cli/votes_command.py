"""`crowdpac votes`."""

import argparse
from decimal import Decimal

from tabulate import tabulate

from crowdpac.harness.adapters import votes_needed
from crowdpac.spec import formulas
from crowdpac.spec.contracts import FRESH_VOTES
from crowdpac.spec.parameters import require_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--accuracy", type=float, required=True, help="the chance that one vote is right"
    )
    parser.add_argument("--n", type=int, required=True, help="how many instances there are")
    parser.add_argument(
        "--delta", type=float, default=0.05, help="the chance of any wrong majority (default: 0.05)"
    )


def run(arguments: argparse.Namespace) -> int:
    accuracy, delta = arguments.accuracy, arguments.delta
    if not 0.5 < accuracy <= 1:
        raise ValueError(f"accuracy must lie in (1/2, 1], got {accuracy!r}")
    n = require_count("n", arguments.n, least=2)
    # In decimals, so that the table and the command have the very margin that was typed.
    margin = float(Decimal(repr(accuracy)) - Decimal("0.5"))
    depth = (n - 1).bit_length()
    jobs = {
        "one query": 1,
        "binary search for the threshold": formulas.probes(n),
        "a label for each instance": n,
        "merge sort or binary insertion": n * depth - 2**depth + 1,
        "any sort that asks no pair twice": n * (n - 1) // 2,
    }
    rows = [
        (job, queries, votes := votes_needed(margin, queries, delta), queries * votes)
        for job, queries in jobs.items()
    ]
    print(f"With votes that are right with probability {accuracy!r}, and n = {n:,}: this many")
    print(f"make every majority right, with probability at least 1 - {delta!r}.\n")
    print(tabulate(rows, ("job", "queries, at most", "votes for each", "votes in all"), intfmt=","))
    print(f"\nFrom exact binomial tails and a union bound.\n{FRESH_VOTES}")
    print("\nTo check code with a fixed number of votes at this setting:")
    print(
        f"crowdpac check TARGET --alpha {margin!r} --beta {margin!r} --delta {delta!r} --max-n {n}"
    )
    return 0
