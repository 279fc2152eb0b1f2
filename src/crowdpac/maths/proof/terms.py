"""The terms of the logic: arithmetic, unknown functions, and events, which are sets of runs.

There are no quantifiers. A variable that is free in a theorem stands for every value. Equal terms
are one object, so comparing them is `is`.
"""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

BOOL, INT, REAL, RUN, EVENT = "Bool", "Int", "Real", "Run", "Event"
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}


@dataclass(frozen=True, eq=False)
class Symbol:
    """A function of which nothing is known. Two of one name are still two functions."""

    name: str
    domain: tuple[str, ...]
    sort: str


@dataclass(frozen=True, eq=False)
class Variable:
    name: str


@dataclass(frozen=True, eq=False)
class Term:
    """Make one with the functions below, which check the sorts."""

    head: Any  # an operator's name, a Symbol, a Variable, a Fraction or a truth value
    sort: str
    arguments: tuple["Term", ...]
    free: frozenset["Term"] = field(init=False)
    depth: int = field(init=False)  # how deeply events are nested in it

    def __post_init__(self) -> None:
        free = frozenset[Term]().union(*(argument.free for argument in self.arguments))
        depth = max((argument.depth for argument in self.arguments), default=0)
        if self.head == "event":
            free, depth = free - {self.arguments[0]}, depth + 1
        is_variable = isinstance(self.head, Variable)
        object.__setattr__(self, "free", frozenset({self}) if is_variable else free)
        object.__setattr__(self, "depth", depth)

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value until it is proved")

    @property
    def is_literal(self) -> bool:
        return isinstance(self.head, Fraction | bool)


PR = Symbol("Pr", (EVENT,), REAL)
PART = Symbol("part", (RUN, INT), RUN)


@cache
def _term(head: Any, sort: str, *arguments: Term) -> Term:
    return Term(head, sort, arguments)


TRUE, FALSE = _term(True, BOOL), _term(False, BOOL)


def variable(name: str, sort: str) -> Term:
    """A new variable, distinct from every other."""
    return Term(Variable(name), sort, ())


def literal(value: bool | int | Fraction) -> Term:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return _term(Fraction(value), INT if isinstance(value, int) else REAL)


def cast(term: Term, sort: str) -> Term:
    """An integer can stand for a real. Nothing else changes its sort."""
    if term.sort == sort:
        return term
    if (term.sort, sort) != (INT, REAL):
        raise TypeError(f"a term of sort {term.sort} stands where {sort} is needed")
    if term.is_literal:
        return _term(term.head, REAL)
    if term.head in ("+", "-", "*"):  # so that solvers see n - 1 as the real n, less 1
        return make(term.head, *(cast(argument, REAL) for argument in term.arguments))
    return _term("to_real", REAL, term)


def make(head: Any, *arguments: Term) -> Term:
    """Apply a symbol or an operator. An operator on literals is computed."""
    if isinstance(head, Symbol):
        if len(arguments) != len(head.domain):
            raise TypeError(f"{head.name} takes {len(head.domain)} arguments")
        return _term(head, head.sort, *map(cast, arguments, head.domain))
    if head in ARITHMETIC or head in COMPARISONS:
        return _binary(head, *arguments)
    if head in ("and", "or"):
        neutral, decisive = (TRUE, FALSE) if head == "and" else (FALSE, TRUE)
        kept = [cast(argument, BOOL) for argument in arguments if argument is not neutral]
        if decisive in kept:
            return decisive
        return _term(head, BOOL, *kept) if len(kept) > 1 else next(iter(kept), neutral)
    match head, arguments:
        case "not", (truth,):
            truth = cast(truth, BOOL)
            return literal(not truth.head) if truth.is_literal else _term(head, BOOL, truth)
        case "ite", (test, yes, no):
            sort = REAL if REAL in (yes.sort, no.sort) else yes.sort
            test, yes, no = cast(test, BOOL), cast(yes, sort), cast(no, sort)
            if test.is_literal or yes is no:
                return no if test is FALSE else yes
            return _term(head, sort, test, yes, no)
        case "to_real", (whole,):
            return cast(whole, REAL)
        case "to_int", (number,):  # rounds down
            return _term(head, INT, cast(number, REAL))
        case "div" | "mod", (whole, by) if by.is_literal and by.head > 0:
            return _term(head, INT, cast(whole, INT), cast(by, INT))
        case "happens", (what, run) if (what.sort, run.sort) == (EVENT, RUN):
            if what.head == "event":
                return substitute(what.arguments[1], {what.arguments[0]: run})
            return _term(head, BOOL, what, run)
    raise TypeError(f"{head} does not apply to {[argument.sort for argument in arguments]}")


def implies(premise: Term, conclusion: Term) -> Term:
    return make("or", make("not", premise), conclusion)


def event(run: Term, condition: Term) -> Term:
    """The set of the runs that meet the condition.

    Its bound variable is named by its depth. So it differs from those of the events within it,
    and two events that differ only in that name are one term.
    """
    if not isinstance(run.head, Variable) or (run.sort, condition.sort) != (RUN, BOOL):
        raise TypeError("an event is a condition on a variable run")
    bound = _bound_variable(condition.depth)
    if bound in condition.free - {run}:
        raise TypeError("the bound variable of an event has got outside it")
    return _term("event", EVENT, bound, substitute(condition, {run: bound}))


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace each key by its value, all at once. No variable is captured."""
    done = {old: cast(new, old.sort) for old, new in values.items()}
    affected = frozenset[Term]().union(*(old.free for old in values))

    def visit(here: Term) -> Term:
        if here.free.isdisjoint(affected):
            return here
        if here not in done:
            if here.head == "event":
                run = variable("run", RUN)
                done[here] = event(run, visit(make("happens", here, run)))
            elif here.arguments:
                done[here] = make(here.head, *map(visit, here.arguments))
        return done.get(here, here)

    return visit(term)


def subterms(*roots: Term) -> Iterator[Term]:
    """Each subterm once, from left to right. It does not look into events."""
    seen, waiting = set(), list(reversed(roots))
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            yield term
            if term.head != "event":
                waiting += reversed(term.arguments)


@cache
def _bound_variable(depth: int) -> Term:
    return variable(f"run{depth}", RUN)


def _binary(head: str, left: Term, right: Term) -> Term:
    sort = REAL if head == "/" or REAL in (left.sort, right.sort) else left.sort
    if head != "=" and sort not in (INT, REAL):
        raise TypeError(f"{head} needs numbers, not {sort}")
    left, right = cast(left, sort), cast(right, sort)
    computable = left.is_literal and right.is_literal and not (head == "/" and right.head == 0)
    if head in COMPARISONS:
        if computable:
            return literal(COMPARISONS[head](left.head, right.head))
        return _term(head, BOOL, left, right)
    if computable:
        return _term(ARITHMETIC[head](left.head, right.head), sort)
    return _term(head, sort, left, right)
