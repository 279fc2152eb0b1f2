"""`crowdpac bench`: measure rankers and searches side by side. Only --min-tau makes it exit 1."""

import argparse
import sys
from pathlib import Path

from crowdpac.cli.options import add_reading_options, add_repeated, reading_options
from crowdpac.cli.study_options import add_number, add_run_options, add_sweep, run_options, show
from crowdpac.crowds.judges.from_file import recorded
from crowdpac.crowds.judges.judge import Judge
from crowdpac.crowds.judges.simulated import JUDGES
from crowdpac.crowds.recorded import read
from crowdpac.harness.isolation.messages import Target
from crowdpac.spec.legal import DELTA, Range
from crowdpac.studies.bench import views
from crowdpac.studies.bench.study import VOTES_PER_ITEM, BenchPlan, below_gate, measure
from crowdpac.studies.runner import Schedule

BELOW_GATE = 1
ACCURACY, ITEMS = 0.8, 100
RANGES = {
    "accuracy": Range(0.525, 1.0),
    "n": Range(2, 100_000),
    "trials": Range(1, 10_000),
    "budget": Range(0, 10**9),
    "delta": DELTA,
    "min-tau": Range(-1.0, 1.0),
}
MOST_ITEMS = 1_000_000  # over all trials and judges, as our own sorts must order them all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help="path/to/file.py or package.module, with rank, sort or find_threshold",
    )
    add_repeated(parser, "--cmd", "COMMAND", "a program that speaks crowdpac's JSON lines")
    setting = parser.add_argument_group("the setting")
    add = setting.add_argument
    judges = f"{', '.join(JUDGES)}, or recorded answers; flat by default"
    add_repeated(setting, "--judge", "NAME|FILE", judges)
    add("--truth", type=Path, metavar="FILE", help="the true scores or labels of recorded items")
    add(
        "--accuracy",
        type=float,
        metavar="A",
        help=f"the mean share of right votes (default: {ACCURACY}, or a file's own)",
    )
    add("--n", type=int, metavar="N", help=f"items of a simulated judge (default: {ITEMS})")
    budget = f"the votes for rank; several make a sweep (default: {VOTES_PER_ITEM} n)"
    add_sweep(setting, ["--budget"], int, "VOTES", budget)
    add_number(setting, "--delta", 0.05, "for the functions without a budget")
    runs = add_run_options(parser, trials=20, timeout=30.0, timed="one run", plot="the tables")
    add = runs.add_argument
    add("--top-k", type=int, metavar="K", help="the recall of the K greatest (default: n/10)")
    add("--min-tau", type=float, metavar="X", help="exit 1 if a row of yours is lower, or marked")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    targets = [Target(name=name, for_bench=True) for name in dict.fromkeys(arguments.targets)]
    targets += [Target(cmd=cmd, for_bench=True) for cmd in dict.fromkeys(arguments.cmd)]
    _validate(arguments)
    plan = _plan(arguments, run_options(arguments))
    rows = measure(targets, plan)
    text, record = views.as_text(rows, plan), views.as_record(rows, plan)
    show(arguments, text, record, views.as_plots(rows, plan.judges))
    if not below_gate(rows, plan.min_tau):
        return 0
    if arguments.json:
        print(*views.gate_lines(rows, arguments.min_tau), sep="\n", file=sys.stderr)
    return BELOW_GATE


def _validate(arguments: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the runs."""
    if not arguments.targets and not arguments.cmd:
        raise ValueError("there is nothing to measure: name a TARGET, or give --cmd")
    if "" in (*arguments.targets, *arguments.cmd):
        raise ValueError("a TARGET or a --cmd is empty")
    for name, span in RANGES.items():
        given = getattr(arguments, name.replace("-", "_"))
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value not in span:
                raise ValueError(f"--{name} must be from {span}, got {value!r}")


def _plan(arguments: argparse.Namespace, schedule: Schedule) -> BenchPlan:
    names = list(dict.fromkeys(arguments.judge or ["flat"]))
    if arguments.truth is not None and all(name in JUDGES for name in names):
        raise ValueError("--truth is for a --judge FILE, and none is given")
    judges = tuple(_judge(name, arguments) for name in names)
    sizes = [judge.n for judge in judges]
    if arguments.n not in (None, *sizes):
        raise ValueError("--n is for simulated judges. A file is measured on all of its items.")
    if arguments.top_k is not None and arguments.top_k not in Range(1, min(sizes)):
        raise ValueError(f"--top-k must be from 1 to n = {min(sizes):,}, got {arguments.top_k}")
    if (items := sum(sizes) * arguments.trials) > MOST_ITEMS:
        raise ValueError(
            f"the request is too large: its trials have {items:,} items in all, and the limit is "
            f"{MOST_ITEMS:,}. Lower --n or --trials, or name fewer judges."
        )
    budgets = tuple(sorted(set(arguments.budget or ())))
    return BenchPlan(judges, budgets, arguments.delta, arguments.top_k, schedule, arguments.min_tau)


def _judge(name: str, arguments: argparse.Namespace) -> Judge:
    if name in JUDGES:
        return JUDGES[name](arguments.n or ITEMS, arguments.accuracy or ACCURACY)
    if not name or not Path(name).exists():
        raise ValueError(f"--judge {name!r} is no file, and none of {', '.join(JUDGES)}")
    judge = recorded(
        name, read(name, arguments.truth, reading_options(arguments)), arguments.accuracy
    )
    if judge.n not in RANGES["n"]:
        raise ValueError(f"{name} is too large: it must have {RANGES['n']} items, not {judge.n:,}")
    return judge
