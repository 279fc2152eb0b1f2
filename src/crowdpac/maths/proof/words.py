"""The words of a proof. Like those of a statement they are read, not run.

A lemma is a function: its docstring says why it is true, `given` and `then` state it, each `step`
shows something on the way, and `by` gives the reasons for the conclusion. A reason is a call of a
fact or a lemma, an `unfold`, or a list of reasons. A call of the lemma itself is the induction
hypothesis. A reason `lambda run: ...` argues about an arbitrary run, and the union bound does the
rest.
"""

from collections.abc import Callable
from typing import Any, ParamSpec

from crowdpac.spec.formal.language import ROLES, Run, decreases, given, marks, only_read, then

# With the three that it shares with statements, a proof finds all its words here.
__all__ = [
    "arguments",
    "by",
    "case",
    "decreases",
    "given",
    "lemma",
    "proves",
    "step",
    "then",
    "unfold",
]

Parameters = ParamSpec("Parameters")
PROOFS: dict[object, Any] = {}  # for a lemma, the statement of spec/formal that it proves

_word = marks("word")


def lemma(function: Callable[Parameters, None]) -> Callable[Parameters, Any]:
    ROLES[function] = "lemma"
    return function


def proves(
    statement: Callable[Parameters, None],
) -> Callable[[Callable[Parameters, None]], Callable[Parameters, Any]]:
    """A lemma that has no `given` or `then` of its own, but those of the statement."""

    def declare(function: Callable[Parameters, None]) -> Callable[Parameters, Any]:
        PROOFS[function] = statement
        return lemma(function)

    return declare


def step(sentence: str, claim: bool, *reasons: Any) -> None:
    """Later steps of the same lemma know the claim, but not its reasons."""
    only_read("step")


def by(*reasons: Any) -> None:
    only_read("by")


@_word
def unfold(*calls: Any) -> Any:
    """The equations that define these calls."""
    only_read("unfold")


@_word
def case(
    bound: Any,
    on: Run | tuple[Run, ...] | None = None,
    when: bool = True,
    at_most: float | None = None,
) -> Any:
    """One way for a run to fail, whose probability the cited `bound` limits.

    `on` names the part of the run on which it is played, and `when` the condition under which it
    matters. If the cited limit depends on the run, `at_most` gives one that does not.
    """
    only_read("case")


@_word
def arguments(function: Callable[[float], float], *within: Any) -> list[float]:
    """What the function is applied to in these terms, or in the definitions at their heads.

    A proof that cites its lemmas at these survives a harmless change to a formula.
    """
    only_read("arguments")
