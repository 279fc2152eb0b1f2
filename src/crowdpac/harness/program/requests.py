"""The arguments of one call to an outside program, and the answers to its requests."""

from typing import Any

import numpy as np

from crowdpac.crowds.simulation.meter import Meter
from crowdpac.harness.program import messages
from crowdpac.spec.interface import Classifier, Crowd, Task


class Arguments:
    """A crowd, a task and classifiers cannot be written down, so they stay here and answer."""

    def __init__(self, function: str, arguments: dict[str, Any]) -> None:
        self._function, self._arguments = function, arguments
        self._classifiers: dict[int, Classifier] = {}
        self._meter: Meter = getattr(arguments.get("crowd"), "meter", None) or Meter()

    def call(self) -> messages.Call:
        fields: dict[str, Any] = {}
        for name, value in self._arguments.items():
            match name:
                case "crowd":
                    fields |= {"alpha": float(value.alpha), "beta": float(value.beta)}
                case "task":
                    fields["hypothesis_class"] = value.hypothesis_class
                    fields["vc_dimension"] = value.vc_dimension
                case "h":
                    fields["h"] = self._handle(value)
                case "rng":  # a seed that suits the generators of any language
                    fields["seed"] = int(value.integers(1, 2**31))
                case _:
                    fields[name] = np.asarray(value).tolist()
        return messages.Call(self._function, **fields)

    def charge(self, effort: int) -> None:
        with self._meter.lock:
            self._meter.batch_effort += effort

    def answer(self, request: messages.Request) -> Any:
        """A request that has no answer is a ValueError."""
        match request:
            # The crowd's scalar path is many times faster than a batch of one.
            case messages.Compare(xs=[x], ys=[y]):
                return [int(self._crowd.compare(x, y, request.votes))]
            case messages.Label(xs=[x]):
                return [int(self._crowd.label(x, request.votes))]
            case messages.Compare(xs=xs, ys=ys):
                if len(xs) != len(ys) and 1 not in (len(xs), len(ys)):
                    raise ValueError(f"xs has {len(xs):,} ids, but ys has {len(ys):,}")
                return self._crowd.compare(_array(xs), _array(ys), request.votes).tolist()
            case messages.Label(xs=xs):
                return self._crowd.label(_array(xs), request.votes).tolist()
            case messages.Sample(n=n):
                return self._task.sample(n).tolist()
            case messages.Features(xs=xs):
                return self._task.features(_array(xs)).tolist()
            case messages.SampleSize(epsilon=epsilon, delta=delta):
                return self._task.sample_size(epsilon, delta)
            case messages.Fit(xs=xs, ys=ys, epsilon=epsilon, delta=delta):
                return self._handle(self._task.fit(_array(xs), _array(ys), epsilon, delta))
            case messages.Classify(h=h, xs=xs):
                if h not in self._classifiers:
                    raise ValueError(f"{h} is not the handle of a classifier in this call")
                return self._classifiers[h](_array(xs)).tolist()

    def _handle(self, h: Classifier) -> int:
        handle = len(self._classifiers) + 1
        self._classifiers[handle] = h
        return handle

    @property
    def _crowd(self) -> Crowd:
        crowd: Crowd = self._given("crowd")
        return crowd

    @property
    def _task(self) -> Task:
        task: Task = self._given("task")
        return task

    def _given(self, name: str) -> Any:
        if name not in self._arguments:
            raise ValueError(f"{self._function} has no {name} to ask")
        return self._arguments[name]


def _array(numbers: list[int]) -> Any:
    return np.array(numbers, dtype=np.int64)
