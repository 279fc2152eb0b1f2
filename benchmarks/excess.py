"""The smallest excess over delta that the checks catch, for each function and range of delta.

Run it with PYTHONPATH=tests. `--thorough` measures that profile.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from tabulate import tabulate

from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.targets.implementation import Implementation
from crowdpac.spec.contracts import CONTRACTS
from planted.excess import Exceeds
from planted.judging import CHECKS

EXCESSES = (1.5, 2, 3, 5, 10, 100, 1e4, 1e8)
DELTAS = {"δ ≥ 1e-3": (1e-3, 1), "1e-20 ≤ δ ≤ 1e-6": (1e-20, 1e-6), "δ ≤ 1e-40": (0, 1e-40)}
FUNCTIONS = [function for function in CONTRACTS if hasattr(Exceeds, function)]
PROFILE = "thorough" if "--thorough" in sys.argv else "quick"
SEEDS = range(3)


def is_caught(function, excess, deltas, seed):
    """By the audit alone, which is the check that is meant for this."""
    (audit,) = (c for c in CHECKS if c.function == function and c.id.endswith("rare_failures"))
    code = Implementation({function: getattr(Exceeds(excess, deltas), function)})
    evidence = run_check(audit, Settings("planted", seed=seed, profile=PROFILE), code)
    return evidence.outcome == "failed" and evidence.aspect == "correctness"


def smallest(cell):
    function, deltas = cell
    for excess in EXCESSES:
        if all(is_caught(function, excess, DELTAS[deltas], seed) for seed in SEEDS):
            return f"{excess:g}"
    return "none"


if __name__ == "__main__":
    functions = [name for name in FUNCTIONS if name in sys.argv] or FUNCTIONS
    cells = list(product(functions, DELTAS))
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = dict(zip(cells, pool.map(smallest, cells), strict=True))
    rows = [[f"`{name}`", *(found[name, deltas] for deltas in DELTAS)] for name in functions]
    print(tabulate(rows, [PROFILE, *DELTAS], tablefmt="github", disable_numparse=True))
