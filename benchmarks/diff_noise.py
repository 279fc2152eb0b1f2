"""How far chance alone moves the ratios of `crowdpac diff`. The argument is how many seeds."""

import sys
from itertools import permutations

from tabulate import tabulate

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.targets.implementation import implementation_of
from crowdpac.properties import FOLDER
from crowdpac.reports.diff import compare_counts

RATIOS = ("ratio", "on_large", "highest")
seeds = range(int(sys.argv[1]) if sys.argv[1:] else 30)
rows = []
for module in (frugal, reference):
    code = implementation_of(module)
    for check in discover(FOLDER):
        if check.aspect == "cost" and check.function in code.functions:
            runs = [run_check(check, Settings(seed=seed), code) for seed in seeds]
            changes = [change for pair in permutations(runs, 2) for change in compare_counts(*pair)]
            passes = sum(run.outcome == "passed" for run in runs)
            highest = (max(getattr(c, name) for c in changes) for name in RATIOS)
            rows.append((module.__name__, check.function, passes, *highest))
columns = ("Code", "Function", "Passes", "Highest mean ratio", "On large cases", "On one case")
print(tabulate(rows, columns, floatfmt=".2f"))
