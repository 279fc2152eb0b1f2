"""How much `frugal.learn` saves against the reference's `learn`, in its worst seed.

Run it as `python benchmarks/frugal.py`. It exits 1 if a target is missed.
"""

import argparse
import sys
from statistics import fmean

from tabulate import tabulate

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.studies.cost.scenario import Scenario, Simulation

TARGET = 10  # times fewer comparisons, with no more labels
HEADERS = (
    "epsilon",
    "comparisons, times fewer: mean",
    "worst",
    "labels: frugal's most",
    "reference's fewest",
    "frugal's largest error/epsilon",
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="runs of the frugal learner")
    parser.add_argument("--reference-seeds", type=int, default=10, help="runs of the reference")
    arguments = parser.parse_args()
    rows, met = [], True
    for epsilon in (1e-3, 1e-4):
        ours, theirs = (
            [Simulation(Scenario(epsilon), (seed,)).measure(learn) for seed in range(seeds)]
            for learn, seeds in (
                (frugal.learn, arguments.seeds),
                (reference.learn, arguments.reference_seeds),
            )
        )
        mean = fmean(t.comparisons for t in theirs) / fmean(t.comparisons for t in ours)
        # The reference's cheapest run against the frugal learner's most expensive.
        worst = min(t.comparisons for t in theirs) / max(t.comparisons for t in ours)
        most, fewest = max(t.labels for t in ours), min(t.labels for t in theirs)
        rows.append((epsilon, mean, worst, most, fewest, max(t.error for t in ours) / epsilon))
        met &= worst >= TARGET and most <= fewest
    print(tabulate(rows, HEADERS, "github", floatfmt=".3g"))
    print("Every target is met." if met else "A target is MISSED.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
