"""How long drawing every format takes, imports included.

Run `crowdpac check --out DIR` first, then `python benchmarks/drawing.py DIR`.
"""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crowdpac.reports import files

REPEATS = 5
TARGET_SECONDS = 3


def draw_once(folder: str) -> tuple[float, float]:
    """The CPU and wall seconds of `crowdpac report` in a new process."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-m", "crowdpac", "report", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return cpu, time.perf_counter() - start


def main(source: Path) -> None:
    evidence = files.read(source).evidence
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(source / files.RECORD, folder)
        times = [draw_once(folder) for _ in range(REPEATS)]
        size = Path(folder, "report.html").stat().st_size
    cpu, wall = map(statistics.median, zip(*times, strict=True))
    plots = sum(len(item.plots) for item in evidence)
    print(f"{len(evidence)} checks, {plots} plots, report.html of {size / 1000:.0f} kB")
    print(f"median of {REPEATS}: {cpu:.2f} s CPU, {wall:.2f} s wall (target: {TARGET_SECONDS} s)")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else files.DEFAULT_FOLDER))
