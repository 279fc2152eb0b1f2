"""Time and memory of the reference on the simulator, against their targets.

Run it as `python benchmarks/speed.py`, on Linux or macOS. It exits 1 if a target is missed.
Times are the least of a few repeats: CPU time, but wall time for `crowdpac --help`.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

from tabulate import tabulate
from threadpoolctl import threadpool_limits  # comes with scikit-learn

from crowdpac import reference
from crowdpac.studies.cost.scenario import Scenario, Simulation

REPEATS = 3


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(REPEATS))


def learn(epsilon: float) -> None:
    Simulation(Scenario(epsilon), (0,)).run(reference.learn)


def show_help() -> None:
    command = [sys.executable, "-m", "crowdpac", "--help"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def main() -> int:
    learn(0.1)  # imports the linear programs, and their BLAS
    with threadpool_limits(1):  # idle BLAS threads spin, which would count as CPU time
        coarse, fine = (seconds(partial(learn, epsilon)) for epsilon in (1e-3, 1e-4))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    at_most = [
        ("`learn` at epsilon = 1e-4 (s)", fine, 10),
        ("its peak memory (GB)", gigabytes, 2),
        ("its time against epsilon = 1e-3 (times)", fine / coarse, 15),
        ("`crowdpac --help` (s)", seconds(show_help, time.perf_counter), 0.3),
    ]
    rows = [(name, got, f"at most {aim}", got <= aim) for name, got, aim in at_most]
    table = [(*row[:3], "met" if row[3] else "MISSED") for row in rows]
    print(tabulate(table, ("what", "measured", "target", ""), "github", floatfmt=".3g"))
    return 0 if all(row[3] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
