"""`crowdpac cost`: simulate each learner, and show what it would spend."""

import argparse
import math
import os
import sys
from pathlib import Path

from crowdpac.cli.options import require_plot_file
from crowdpac.crowds.live.ledger import Prices
from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.harness.isolation.messages import Target
from crowdpac.reports.plots import draw
from crowdpac.spec.parameters import require_count
from crowdpac.studies.cost import finite_pool, views
from crowdpac.studies.cost.learners import GB, LEARNERS, default_memory
from crowdpac.studies.cost.scenario import FIXED_DIMENSIONS, TASKS, Scenario
from crowdpac.studies.cost.study import measure
from crowdpac.studies.cost.users_learner import LearnerFailed, Limits
from crowdpac.text import one_line, visible

LEARNER_FAILED = 1
HIGHEST_PRICE = 1e15  # keeps every total finite


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def number(group: argparse._ArgumentGroup, name: str, default: float, text: str) -> None:
        kind = type(default)
        text += f" (default: {default:g})"
        metavar = "N" if kind is int else "X"
        group.add_argument(name, type=kind, default=default, metavar=metavar, help=text)

    setting = parser.add_argument_group("the setting")
    setting.add_argument(
        "--epsilon",
        "--eps",
        type=float,
        nargs="+",
        action="extend",
        metavar="X",
        help="the error to reach; several values make a sweep (default: 0.01)",
    )
    number(setting, "--delta", Scenario.delta, "the chance to miss it")
    number(setting, "--alpha", Scenario.alpha, "a label is right with probability 1/2 + alpha")
    number(setting, "--beta", Scenario.beta, "a comparison is right with probability 1/2 + beta")
    setting.add_argument(
        "--d", type=int, metavar="N", help=f"the dimension of halfspaces (default: {Scenario.d})"
    )
    setting.add_argument(
        "--task", choices=TASKS, default=Scenario.task, help="what to learn (default: %(default)s)"
    )
    setting.add_argument(
        "--crowd",
        choices=list(ADVERSARIES),
        default=Scenario.crowd,
        metavar="NAME",
        help="what the other workers do: %(choices)s (default: %(default)s)",
    )
    setting.add_argument(
        "--pool",
        type=int,
        metavar="N",
        help="price learn_from_crowd on N rows, in place of the learners that draw without end",
    )
    number(setting, "--label-price", 1.0, "the price of one label")
    number(setting, "--comparison-price", 1.0, "the price of one comparison")

    learners = parser.add_argument_group("the learners")
    learners.add_argument(
        "--learners",
        nargs="*",
        choices=list(LEARNERS),
        default=list(LEARNERS),
        metavar="NAME",
        help="any of %(choices)s; main is the paper's Algorithm 2 (default: all)",
    )
    yours = learners.add_mutually_exclusive_group().add_argument
    yours("--impl", metavar="TARGET", help="add your own: path/to/file.py or package.module")
    yours(
        "--cmd", metavar="COMMAND", help="add your own program, which speaks crowdpac's JSON lines"
    )
    number(learners, "--timeout", 60.0, "seconds for one run of yours")
    number(learners, "--cost-factor", 1.0, "scales the queries after which yours is stopped")

    runs = parser.add_argument_group("runs and output")
    number(runs, "--trials", 3, "runs of each learner at each epsilon")
    number(runs, "--seed", 0, "the same seed gives the same figures")
    number(runs, "--jobs", 1, "runs at a time, as far as cores and memory allow")
    runs.add_argument(
        "--memory", type=float, metavar="GB", help="the most to use (default: half the machine's)"
    )
    runs.add_argument("--plot", type=Path, metavar="FILE", help="draw the sweep, as .svg or .png")
    runs.add_argument("--json", action="store_true", help="print JSON instead of tables")


def run(arguments: argparse.Namespace) -> int:
    scenarios = _scenarios(arguments)
    _validate(arguments)
    prices = Prices(arguments.label_price, arguments.comparison_price)
    memory = default_memory() if arguments.memory is None else arguments.memory * GB
    if arguments.pool is not None:
        return _price_pool(arguments, scenarios, prices, memory)
    limits = Limits(arguments.timeout, arguments.cost_factor, memory)
    target = Target(arguments.impl, arguments.cmd)
    method = {name: getattr(arguments, name) for name in ("impl", "cmd", "trials", "seed")}
    try:
        rows = measure(
            scenarios,
            list(dict.fromkeys(arguments.learners)),
            None if target == Target() else target,
            limits,
            prices,
            seeds=_seeds(arguments),
            jobs=min(arguments.jobs, os.cpu_count() or 1),
        )
    except LearnerFailed as failure:
        print(f"crowdpac cost: {visible(str(failure))}", file=sys.stderr)
        return LEARNER_FAILED
    except ValueError as error:  # it may quote the user's code
        raise ValueError(visible(str(error))) from None

    if arguments.json:
        print(views.as_json(rows, scenarios[0], prices, **method))
    else:
        print(views.as_text(rows, scenarios[0], prices, arguments.trials))
    if arguments.plot:
        draw(views.as_plot(rows, scenarios[0], prices), arguments.plot)
        if not arguments.json:
            print(f"Plot: {one_line(str(arguments.plot))}")
    return 0


def _price_pool(
    arguments: argparse.Namespace, scenarios: list[Scenario], prices: Prices, memory: float
) -> int:
    size = require_count("--pool", arguments.pool, least=1)
    given = [name for name in ("impl", "cmd", "plot") if getattr(arguments, name) is not None]
    if given := given + ["learners"] * (arguments.learners != list(LEARNERS)):
        raise ValueError(f"--pool prices learn_from_crowd alone, and does not go with --{given[0]}")
    rows = finite_pool.measure(scenarios, size, prices, _seeds(arguments), memory)
    if arguments.json:
        method = {"trials": arguments.trials, "seed": arguments.seed}
        print(views.pool_as_json(rows, size, scenarios[0], prices, **method))
    else:
        print(views.pool_as_text(rows, size, scenarios[0], prices, arguments.trials))
    return 0


def _seeds(arguments: argparse.Namespace) -> list[tuple[int, int]]:
    return [(arguments.seed, trial) for trial in range(arguments.trials)]


def _scenarios(arguments: argparse.Namespace) -> list[Scenario]:
    d = FIXED_DIMENSIONS.get(arguments.task, Scenario.d) if arguments.d is None else arguments.d
    shared = {
        name: getattr(arguments, name) for name in ("delta", "alpha", "beta", "task", "crowd")
    }
    epsilons = sorted(set(arguments.epsilon or [0.01]), reverse=True)
    return [Scenario(epsilon, d=d, **shared) for epsilon in epsilons]


def _validate(arguments: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the runs."""
    for name, least in (("trials", 1), ("jobs", 1), ("seed", 0)):
        require_count(f"--{name}", getattr(arguments, name), least)
    for name in ("label-price", "comparison-price"):
        if not 0 <= (value := getattr(arguments, name.replace("-", "_"))) <= HIGHEST_PRICE:
            raise ValueError(f"--{name} must lie in [0, {HIGHEST_PRICE:g}], got {value!r}")
    for name in ("timeout", "cost-factor", "memory"):
        if (value := getattr(arguments, name.replace("-", "_"))) is not None and not value > 0:
            raise ValueError(f"--{name} must be above 0, got {value!r}")
    if arguments.memory == math.inf:
        raise ValueError("--memory must be finite")
    if not arguments.learners and arguments.impl is None and arguments.cmd is None:
        raise ValueError("there is nothing to run: name --learners, or give --impl or --cmd")
    require_plot_file(arguments.plot)
