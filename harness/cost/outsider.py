"""A trial of the user's own learner. It runs in a child process, so that it may crash or hang."""

import os
import pickle
import random
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from crowdpac.harness.cost.learners import LEARNERS, draws_within
from crowdpac.harness.cost.trial import Scenario, Simulation, Trial
from crowdpac.harness.running.calling import call, clipped, user_frames
from crowdpac.harness.running.implementation import LoadError
from crowdpac.harness.running.targets import load
from crowdpac.harness.simulation.meter import Meter, Overrun
from crowdpac.spec import Classifier, Ids, Signs, budgets, voting_rules
from crowdpac.spec.budgets import Cost

FUNCTIONS = ("learn", "learn_natural")
STDERR = 2
GRACE = 20  # seconds for a child to start, and to report its own timeout


class LearnerFailed(Exception):
    """The user's learner gave no classifier. The message is for the user."""


@dataclass(frozen=True)
class Outsider:
    target: str
    timeout: float  # seconds for one run
    cost_factor: float  # scales the limits on labels and comparisons
    memory: float

    def functions(self, task: str) -> tuple[str, ...]:
        """The learners that the target has. It is a ValueError if none can be run on `task`."""
        try:
            names: tuple[str, ...] = self._in_child(_learners_of, task)
        except LearnerFailed as failure:
            raise ValueError(f"cannot use {self.target}: {failure}") from None
        return names

    def trial(self, function: str, scenario: Scenario, seed: tuple[int, ...]) -> Trial:
        try:
            trial: Trial = self._in_child(_trial, function, scenario, seed, self.limit(scenario))
        except LearnerFailed as failure:
            where = f"{function} of {self.target} at epsilon = {scenario.epsilon:g}"
            raise LearnerFailed(f"{where} failed: {failure}") from None
        return trial

    def limit(self, scenario: Scenario) -> Cost:
        """More than any learner of ours asks for, so that one without comparisons can finish."""
        draws = int(LEARNERS["awasthi"].most_draws(scenario))
        labels = draws * voting_rules.majority_votes(scenario.alpha, scenario.delta, draws)
        comparisons = budgets.ALLOWANCE * max(
            budget(*scenario.for_budget).comparisons
            for budget in (budgets.learn, budgets.learn_natural)
        )
        factor = self.cost_factor
        return Cost(factor * labels, factor * comparisons, draws_within(scenario, self.memory))

    def _in_child(self, work: Callable[..., Any], *arguments: Any) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            question, answer = Path(folder, "question"), Path(folder, "answer")
            question.write_bytes(pickle.dumps((self.timeout, work, self.target, *arguments)))
            # -P: files in the working folder must not shadow the modules that we import.
            program = f"from {__name__} import serve; serve()"
            command = [sys.executable, "-P", "-c", program, str(question), str(answer)]
            try:  # what it prints must stay out of our table and our JSON
                child = subprocess.run(
                    command, stdin=subprocess.DEVNULL, stdout=STDERR, timeout=self.timeout + GRACE
                )
            except subprocess.TimeoutExpired:
                raise _late(self.timeout, "and did not respond") from None
            if not answer.exists():
                raise LearnerFailed(f"its process ended with exit code {child.returncode}.")
            result = pickle.loads(answer.read_bytes())
        if isinstance(result, LearnerFailed):
            raise result
        return result


def serve() -> None:
    """The child's side."""
    question, answer = map(Path, sys.argv[1:])
    del sys.argv[1:]
    timeout, work, *arguments = pickle.loads(question.read_bytes())
    meter, first = Meter(), threading.Lock()

    def finish(result: object) -> None:
        with first:
            answer.write_bytes(pickle.dumps(result))
            with suppress(ValueError, OSError):  # the user's code may have closed it
                sys.stdout.flush()
            os._exit(0)  # without waiting for the learner's threads

    def give_up() -> None:
        asked = f"having asked for {meter.labels:,} labels and {meter.comparisons:,} comparisons"
        finish(_late(timeout, asked))

    threading.Timer(timeout, give_up).start()
    try:
        finish(work(meter, *arguments))
    except (LearnerFailed, LoadError) as failure:
        finish(LearnerFailed(str(failure)))
    except BaseException as error:  # sys.exit() too
        finish(LearnerFailed(_describe(error)))


def _late(timeout: float, state: str) -> LearnerFailed:
    return LearnerFailed(
        f"it had not returned after {timeout:g} s, {state}. If it is only slow, raise --timeout."
    )


def _learners_of(_: Meter, target: str, task: str) -> tuple[str, ...]:
    implementation = load(target)
    if (classes := implementation.hypothesis_classes) is not None and task not in classes:
        raise LearnerFailed(f"it takes {list(classes)}, not {task}. Choose one with --task.")
    if not (names := tuple(name for name in FUNCTIONS if name in implementation.functions)):
        raise LearnerFailed(f"it has neither {' nor '.join(FUNCTIONS)}.")
    return names


def _trial(
    meter: Meter, target: str, function: str, scenario: Scenario, seed: tuple[int, ...], limit: Cost
) -> Trial:
    learn, meter.limit = load(target).functions[function], limit
    global_seed = int(np.random.default_rng(seed).integers(2**32))  # for code that ignores `rng`
    random.seed(global_seed)
    np.random.seed(global_seed)

    def guarded(*arguments: Any) -> Classifier:
        h = call(learn, *arguments)
        if not callable(h):
            raise LearnerFailed(f"it returned {type(h).__name__}, not a classifier.")
        if meter.excess(limit):  # it has swallowed the Overrun, as a worker thread may
            raise Overrun
        meter.limit = meter.spent
        return lambda xs: _predict(h, xs)

    try:
        return Simulation(scenario, seed, meter).trial(guarded)
    except BaseException:  # an Overrun may arrive wrapped in another exception
        if (name := meter.excess(meter.limit)) is None:
            raise
    if meter.limit is not limit:
        raise LearnerFailed(f"its classifier asked for more {name} after the learner had returned.")
    option = "--memory" if name == "draws" else "--cost-factor"
    raise LearnerFailed(
        f"it asked for more than {getattr(limit, name):,.0f} {name}, and was stopped. "
        f"If it does end, raise {option}."
    )


def _predict(h: Callable[..., Any], xs: Ids) -> Signs:
    ys = np.asarray(call(h, xs))
    if ys.shape != xs.shape or ys.dtype.kind not in "iuf" or not np.isin(ys, (-1, 1)).all():
        raise LearnerFailed(
            f"its classifier must give -1 or +1 for each of {len(xs):,} ids, "
            f"but gave {clipped(np.array2string(ys, threshold=8))}."
        )
    return ys


def _describe(error: BaseException) -> str:
    """The exception, and the last line of the user's that it passed."""
    text = clipped("".join(traceback.format_exception_only(error)).strip())
    frames = user_frames(traceback.extract_tb(error.__traceback__))
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    return f"{text} (in {own[-1].name}, {own[-1].filename}:{own[-1].lineno})" if own else text
