"""Time and memory of the runs that users wait for. Run it on an idle Linux machine.

The targets, on one core: 150 s for `pytest properties`, and 15 s for a verdict, but 45 s for that
on `learn`. Code that asks single votes may take three times as long. The plugin may add 50 ms.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crowdpac.spec.contracts import CONTRACTS

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
VERDICTS = {
    "crowdpac.reference": list(CONTRACTS),
    "planted.correct:SingleVotes": [f for f in CONTRACTS if "crowd" in CONTRACTS[f].parameters],
}


def measure(command, cwd, one_core=False, **environment):
    """Seconds, and the peak memory in MB of the largest process."""
    core = {min(os.sched_getaffinity(0))}
    start = time.perf_counter()
    process = subprocess.Popen(
        [BIN / command[0], *command[1:]],
        cwd=cwd,
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        preexec_fn=(lambda: os.sched_setaffinity(0, core)) if one_core else None,
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"{command} failed"
    return time.perf_counter() - start, usage.ru_maxrss / 1024


with tempfile.TemporaryDirectory() as scratch:
    properties = ["pytest", "properties", "--crowdpac-out", scratch]
    print("quick, one core: {:.0f} s, {:.0f} MB".format(*measure(properties, ROOT, one_core=True)))

    for target, functions in VERDICTS.items():
        for function in functions:
            verdict = ["crowdpac", "check", target, "--only", function]
            seconds, _ = measure(verdict, scratch, one_core=True, PYTHONPATH=str(ROOT / "tests"))
            print(f"verdict on {function} of {target}, one core: {seconds:.1f} s")

    Path(scratch, "test_other.py").write_text("def test_other():\n    assert 1 + 1 == 2\n")
    extra = [
        measure(["pytest"], scratch)[0] - measure(["pytest", "-p", "no:crowdpac"], scratch)[0]
        for _ in range(21)
    ]
    print(
        f"added to an unrelated pytest run, median of 21: {1000 * statistics.median(extra):.0f} ms"
    )

    if "--thorough" in sys.argv:
        thorough = [*properties, "--crowdpac-profile", "thorough", "--numprocesses", "2"]
        print("thorough, two cores: {:.0f} s, {:.0f} MB".format(*measure(thorough, ROOT)))
