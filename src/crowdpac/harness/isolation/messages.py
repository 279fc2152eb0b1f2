"""What the command and a child say to each other. Each message is a pickle on a line."""

import base64
import pickle
from dataclasses import dataclass, field
from typing import Any

import cloudpickle

STOP = b"\n"  # an empty line tells the keeper to end the worker


@dataclass(frozen=True)
class Target:
    """The first message to a worker: which code to load. By default it is the reference."""

    name: str | None = None  # a file or a module, either with an optional :attribute
    cmd: str | None = None
    pickled: bytes | None = None  # an Implementation, for which `name` then merely stands
    for_bench: bool = False  # look for the functions that are measured, `rank` among them


@dataclass(frozen=True)
class Loaded:
    functions: tuple[str, ...]
    hypothesis_classes: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Status:
    """What a running job is at. Each one is a sign of life, and its time starts at the first."""

    case: dict[str, str] = field(default_factory=dict)
    legal: bool = True  # false while the crowd breaks its promise on purpose
    votes: int = 0
    over_budget: str | None = None  # the name of a count that has passed its budget
    share: float = 0.0  # roughly how much of the job is done, or 0 if that is unknown
    found: dict[str, Any] | None = None  # the evidence of a violation that is still being shrunk


@dataclass(frozen=True)
class Silent:
    """The code under test has neither asked nor returned since the last message."""

    stack: str


@dataclass(frozen=True)
class Done:
    value: Any  # of a job. After a Target it is a Loaded, or a text that says why not.


@dataclass(frozen=True)
class Ended:
    """From the keeper: the worker is gone, and so is all that it started."""

    code: int


Message = Status | Silent | Done | Ended


def encoded(message: object) -> bytes:
    return base64.b64encode(cloudpickle.dumps(message)) + b"\n"  # a job may hold a lambda


def decoded(line: bytes) -> Any:
    return pickle.loads(base64.b64decode(line))
