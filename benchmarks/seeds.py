"""Run the quick profile on 20 seeds, once each. Exits with 1 unless every check always passes."""

import sys

from crowdpac.cli.api import check

SEEDS = range(1, 21)

bad = 0
for seed in SEEDS:
    report = check(seed=seed, jobs=2)
    others = [f"{e.check}: {e.outcome}" for e in report.evidence if e.outcome != "passed"]
    print(f"seed {seed}: {len(report.evidence) - len(others)} checks passed", *others, flush=True)
    bad += bool(others)
print(f"{len(SEEDS) - bad} of {len(SEEDS)} seeds passed")
sys.exit(bool(bad))
