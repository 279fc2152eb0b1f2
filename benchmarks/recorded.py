"""CPU time and peak memory of `crowdpac crowd` on made-up files of a million rows (Unix only).

Exits 1 if a file takes more than 10 CPU seconds, the start of Python included.
"""

import gzip
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

ROWS = 1_000_000
MOST_SECONDS = 10


def labels(items: int) -> Iterator[str]:
    yield "item,worker,label,truth"
    for row in range(ROWS):
        item = row % items
        yield f"image{item}.jpg,w{row // items},{item % 2 ^ (random.random() < 0.2)},{item % 2}"


def comparisons(items: int, sides: bool) -> Iterator[str]:
    yield "worker,left,right,choice" if sides else "worker,winner,loser"
    for _ in range(ROWS):
        x, y = random.sample(range(items), 2)
        winner, loser = (x, y) if (x > y) ^ (random.random() < 0.2) else (y, x)
        worker = random.randrange(5000)
        yield f"w{worker},i{x},i{y},i{winner}" if sides else f"w{worker},i{winner},i{loser}"


def battles(models: int) -> Iterator[str]:
    for row in range(ROWS):
        x, y = random.sample(range(models), 2)
        winner = "model_a" if (x > y) ^ (random.random() < 0.2) else "model_b"
        sides = {"question_id": row // 10, "model_a": f"i{x}", "model_b": f"i{y}"}
        yield json.dumps(sides | {"winner": winner, "judge": f"w{random.randrange(5000)}"})


def scores(items: int) -> Iterator[str]:
    yield "item,score"
    yield from (f"i{item},{item / 8}" for item in range(items))


def written(path: Path, lines: Iterable[str]) -> str:
    with gzip.open(path, "wt") if path.suffix == ".gz" else path.open("w") as file:
        file.writelines(f"{line}\n" for line in lines)
    return str(path)


def measure(arguments: list[str]) -> tuple[float, float]:
    command = [sys.executable, "-m", "crowdpac", "crowd", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return usage.ru_utime + usage.ru_stime, megabytes


def main() -> int:
    random.seed(0)
    cases = {
        "labels, 50,000 items": (labels(50_000), 0),
        "labels, 1,000,000 items": (labels(ROWS), 0),
        "left and right, 100 items": (comparisons(100, sides=True), 100),
        "left and right, 1,500 items": (comparisons(1500, sides=True), 1500),
        "winner and loser, 200,000 items": (comparisons(200_000, sides=False), 200_000),
        "labels, 50,000 items, in gzip": (labels(50_000), 0),
        "JSON lines, 100 items": (battles(100), 100),
    }
    slowest = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, (rows, scored) in cases.items():
            arguments = [written(Path(folder, "answers.gz" if "gzip" in name else "answers"), rows)]
            if scored:
                arguments += ["--truth", written(Path(folder, "truth.csv"), scores(scored))]
            seconds, megabytes = measure(arguments)
            print(f"{name:<34}{seconds:5.1f} CPU s {megabytes:6.0f} MB", flush=True)
            slowest = max(slowest, seconds)
    return int(slowest > MOST_SECONDS)


if __name__ == "__main__":
    raise SystemExit(main())
