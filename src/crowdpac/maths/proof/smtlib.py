"""Terms as an SMT-LIB script, and z3's answer to it.

A solver cannot look into an event. It sees an unknown function, one for each form of event,
applied to the values that the event mentions. That can lose a proof, but cannot invent one.
"""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from crowdpac.maths.conclusions import Undecided
from crowdpac.maths.proof.terms import BOOL, EVENT, INT, REAL, Symbol, Term, Variable

TIMEOUT_MS = 20_000
LONG = 60  # characters, from which a subterm is given a name and not written out again


def script(assertions: Sequence[Term]) -> str:
    """A script that stands alone and names the least logic that holds it."""
    writer = _Writer()
    asserted = [f"(assert {writer.write(assertion)})" for assertion in assertions]
    sorts = [f"(declare-sort {sort} 0)" for sort in sorted(writer.sorts - {BOOL, INT, REAL})]
    numbers = "I" * (INT in writer.sorts) + "R" * (REAL in writer.sorts)
    arithmetic = f"{'N' if writer.nonlinear else 'L'}{numbers}A" if numbers else ""
    logic = "QF_" + "UF" * bool(sorts or writer.functions or not numbers) + arithmetic
    logic = logic.replace("UFLIRA", "AUFLIRA")  # the standard has this one only with arrays
    return "\n".join([f"(set-logic {logic})", *sorts, *writer.lines, *asserted, "(check-sat)\n"])


@lru_cache(maxsize=4096)
def solve(text: str) -> dict[str, str] | None:
    """Values that satisfy the script, or None if there are none."""
    import z3  # here, so that a run without proofs never loads it

    # A context of its own makes z3's search independent of earlier proofs.
    solver = z3.Solver(ctx=z3.Context())
    solver.set(timeout=TIMEOUT_MS)
    solver.from_string(text)
    answer = solver.check()
    if answer == z3.unknown:
        raise Undecided(f"z3 gave up ({solver.reason_unknown()})")
    if answer == z3.unsat:
        return None
    model = solver.model()
    declared = set(re.findall(r"declare-fun (\S+) \(\) (?:Int|Real|Bool)", text))
    values = ((name.name(), str(model[name])) for name in model.decls() if name.name() in declared)
    return dict(sorted((name.removesuffix("_"), value) for name, value in values))


class _Writer:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.sorts: set[str] = set()
        self.functions = self.nonlinear = False
        self._written: dict[Term, str] = {}
        self._names: dict[Any, str] = {}
        self._uses: Counter[str] = Counter()

    def write(self, term: Term) -> str:
        if term not in self._written:
            self.sorts.add(term.sort)
            text = self._spell(term)
            if len(text) > LONG and term.sort != BOOL:
                name = self._new_name("term")
                self.lines.append(f"(define-fun {name} () {term.sort} {text})")
                text = name
            self._written[term] = text
        return self._written[term]

    def _spell(self, term: Term) -> str:
        head, arguments = term.head, term.arguments
        if isinstance(head, bool):
            return str(head).lower()
        if isinstance(head, Fraction):
            return _number(head, term.sort)
        if head == "event":
            head, arguments = _form(term)
        if head in ("*", "/") and not arguments[1].is_literal:
            self.nonlinear |= head == "/" or not arguments[0].is_literal
        written = [self.write(argument) for argument in arguments]
        if isinstance(head, Symbol | Variable) or head == "happens" or term.head == "event":
            head = self._declared(head, [argument.sort for argument in arguments], term.sort)
        return f"({head} {' '.join(written)})" if written else str(head)

    def _declared(self, head: Any, domain: list[str], sort: str) -> str:
        if head not in self._names:
            stem = head.name if isinstance(head, Symbol | Variable) else "happens"
            self._names[head] = name = self._new_name(EVENT if isinstance(head, tuple) else stem)
            self.lines.append(f"(declare-fun {name} ({' '.join(domain)}) {sort})")
            self.functions |= bool(domain)
        return self._names[head]

    def _new_name(self, stem: str) -> str:
        """The underscore keeps it apart from the solvers' own names, such as exp."""
        stem = "".join(c if c.isascii() and (c.isalnum() or c in "._") else "x" for c in stem)
        self._uses[stem] += 1
        return f"{stem}_{self._uses[stem] if self._uses[stem] > 1 else ''}"


@cache
def _form(event: Term) -> tuple[tuple[Any, ...], tuple[Term, ...]]:
    """The event with a hole for each largest subterm that no run enters, and those subterms."""
    filling: list[Term] = []

    def hollow(term: Term, bound: frozenset[Term]) -> Any:
        if term.free.isdisjoint(bound):
            filling.append(term)
            return term.sort
        if term.head == "event":
            bound |= {term.arguments[0]}
        return (term.head, *(hollow(argument, bound) for argument in term.arguments))

    run, condition = event.arguments
    return (run.head, hollow(condition, frozenset({run}))), tuple(filling)


def _number(value: Fraction, sort: str) -> str:
    text = f"{abs(value.numerator)}{'.0' if sort == REAL else ''}"
    if value.denominator != 1:
        text = f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text
