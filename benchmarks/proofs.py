"""How long all proofs take together, on one core: `python benchmarks/proofs.py`."""

import time

from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER

TARGET = 30  # seconds of CPU time

if __name__ == "__main__":
    checks = [check for check in discover(FOLDER) if check.kind == "proof"]
    start = time.process_time()
    found = [run_check(check, Settings()) for check in checks]
    seconds = time.process_time() - start
    passed = sum(item.outcome == "passed" for item in found)
    steps = len({step for item in found for step in item.obligations})
    print(f"{passed} of {len(checks)} proofs, {steps} steps, {seconds:.1f} s (target {TARGET} s)")
