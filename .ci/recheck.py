"""Ask a second solver, cvc5, about every step in a report: `python .ci/recheck.py DIR`.

It exits 1 if cvc5 refutes a step or cannot read one, or confirms fewer than 98% of them.
"""

import os
import resource
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cvc5

LEAST_CONFIRMED = 0.98
SECONDS = 1  # of CPU time, for one step under one strategy
# No single strategy settles all non-linear steps, so they are tried in turn.
STRATEGIES = (
    {},
    {"nl-cov": "true", "nl-ext": "none"},
    {"ackermann": "true", "incremental": "false"},
)


def answer(path: Path, options: dict[str, str]) -> str:
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in options.items():
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, parser.getSymbolManager())
    return said.split()[0]


def answer_in_time(path: Path, options: dict[str, str]) -> str:
    """cvc5 can overrun its own time limit, so it runs in a child that the system stops."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
        try:
            os.write(writing, answer(path, options).encode())
        except Exception:
            os.write(writing, b"unreadable")
        os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        said = pipe.read()
    os.waitpid(child, 0)
    return said or "unknown"


def verdict(path: Path) -> str:
    answers = (answer_in_time(path, options) for options in STRATEGIES)
    return next((said for said in answers if said != "unknown"), "unknown")


def main(folder: str) -> int:
    paths = sorted(Path(folder, "smt").glob("*.smt2"))
    with ProcessPoolExecutor(2) as pool:
        verdicts = dict(zip(paths, pool.map(verdict, paths), strict=True))
    for path, said in verdicts.items():
        if said != "unsat":
            print(f"{said}: {path.name} {path.read_text('utf-8').splitlines()[0]}")
    counts = Counter(verdicts.values())
    print(f"cvc5 confirms {counts['unsat']} of {len(paths)} steps.")
    enough = bool(paths) and counts["unsat"] >= LEAST_CONFIRMED * len(paths)
    return 0 if enough and set(counts) <= {"unsat", "unknown"} else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
