"""The few words that formal statements add to Python. docs/proofs.md shows them in use."""

import math
from collections.abc import Callable
from typing import Literal, NoReturn, Protocol, TypeVar

Function = TypeVar("Function", bound=Callable[..., object])
Value = TypeVar("Value")
Role = Literal["definition", "unknown", "fact", "rule", "lemma", "word"]
ROLES: dict[object, Role] = {}

ln, exp = math.log, math.exp


class Run(Protocol):
    """All the chance that some step can use. Its parts are independent runs again.

    A sequence of runs is written as a list is in Lisp: run[0] is its first, run[1] the rest.
    """

    def __getitem__(self, part: int) -> "Run": ...

    def uniform(self) -> float: ...


Of = Callable[[Run], Value]  # a random variable
Event = Callable[[Run], bool]


def marks(role: Role) -> Callable[[Function], Function]:
    def mark(function: Function) -> Function:
        ROLES[function] = role
        return function

    return mark


definition = marks("definition")  # a proof sees its body only where it unfolds it
unknown = marks("unknown")  # a proof never sees its body, and so is about every such function


def only_read(name: str) -> NoReturn:
    raise TypeError(f"{name} has a meaning for the prover, but cannot be run")


def Pr(event: Event) -> float:
    """The probability of the event."""
    only_read("Pr")


def given(*premises: bool) -> None:
    """The premises of a statement, whose parameters stand for all values."""
    only_read("given")


def then(*conclusions: bool) -> None:
    only_read("then")


def decreases(*measure: int) -> None:
    """What falls, and stays a natural number, in each recursive call. Ties go to the next one."""


def implies(premise: bool, conclusion: bool) -> bool:
    return not premise or conclusion


@definition
def sqrt(x: float) -> float:
    """What math.sqrt means. Below 0 it has no known value, as ln has none."""
    return exp(ln(x) / 2) if x > 0 else 0 if x == 0 else ln(x)


@definition
def power(x: float, n: int) -> float:
    """What x**n means for a whole n >= 0."""
    decreases(n)
    return 1 if n <= 0 else x * power(x, n - 1)


@definition
def bit_length(n: int) -> int:
    """What n.bit_length() means for n >= 0."""
    decreases(n)
    return 0 if n <= 0 else 1 + bit_length(n // 2)
