"""Proof by z3: the premises must be satisfiable, and the negation of the conclusion must not.

z3 leaves x/0 uninterpreted, so every divisor must provably be non-zero under the premises. What
is solved is the very SMT-LIB script that is written beside the report.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import z3

from crowdpac.maths.conclusions import Conclusion, Undecided, Violation
from crowdpac.spec.records import Finding, Obligation

Term = Any
TIMEOUT_MS = 20_000


@dataclass(frozen=True)
class Step:
    """If `given`, then `then`, for all values of the variables."""

    name: str
    given: Sequence[Term]
    then: Term
    # Instances of facts about exp and ln, which z3 does not know, by the fact in words.
    assuming: Mapping[str, Term] = field(default_factory=dict)

    @property
    def premises(self) -> list[Term]:
        return [*self.given, *self.assuming.values()]


def prove(*steps: Step) -> Conclusion:
    """The end of a proof check."""
    if not steps:
        raise Undecided("There is nothing to prove.")
    obligations = tuple(_discharge(step) for step in steps)
    summary = f"Proved by z3: {'; '.join(step.name for step in steps)}."
    return Conclusion("proof", summary, {"obligations": len(steps)}, obligations)


def refute(step: Step) -> dict[str, str]:
    """Values at which the step is false. It is a violation if there are none."""
    model = _solve(_script([*step.premises, *_divisors_non_zero(step), z3.Not(step.then)]), step)
    if model is None:
        raise Violation(Finding(problem=f"z3 finds no counterexample to: {step.name}."))
    return model


def _discharge(step: Step) -> Obligation:
    if not z3.is_bool(step.then):
        raise Undecided(f"The conclusion of {step.name!r} was computed by Python, not left to z3.")
    if _solve(_script(step.premises), step) is None:
        raise Violation(Finding(problem=f"The premises contradict each other: {step.name}."))
    divisors = _divisors_non_zero(step)
    script = _script(
        [*step.premises, z3.Not(z3.And(*divisors, step.then) if divisors else step.then)]
    )
    formula = str(z3.Implies(z3.And(*step.premises), step.then) if step.premises else step.then)
    if (model := _solve(script, step)) is not None:
        problem = f"False, or a division by zero: {step.name}."
        raise Violation(Finding(problem=problem, case=model, expected=formula))
    comments = [step.name, "Expected answer: unsat.", *(f"Assumes: {a}" for a in step.assuming)]
    header = "".join(f"; {comment}\n" for comment in comments)
    return Obligation(step.name, formula, header + script, tuple(step.assuming))


def _script(assertions: Sequence[Term]) -> str:
    # A context of its own makes the text, and z3's search, independent of earlier proofs.
    context = z3.Context()
    solver = z3.Solver(ctx=context)
    solver.add(*(z3.BoolSort().cast(term).translate(context) for term in assertions))
    return f"(set-logic ALL)\n{solver.sexpr()}(check-sat)\n"


def _solve(script: str, step: Step) -> dict[str, str] | None:
    """A model of the script, or None if it has none."""
    solver = z3.Solver(ctx=z3.Context())
    solver.set(timeout=TIMEOUT_MS)
    solver.from_string(script)
    answer = solver.check()
    if answer == z3.unknown:
        raise Undecided(f"z3 could not decide {step.name!r}: {solver.reason_unknown()}.")
    if answer == z3.unsat:
        return None
    model = solver.model()
    return dict(sorted((str(v), str(model[v])) for v in model.decls() if v.arity() == 0))


def _divisors_non_zero(step: Step) -> list[Term]:
    terms = {t.get_id(): t for root in (*step.premises, step.then) for t in _subterms(root)}
    divisors = [t.arg(1) for t in terms.values() if z3.is_div(t) or z3.is_idiv(t) or z3.is_mod(t)]
    return [d != 0 for d in divisors if not z3.is_true(z3.simplify(d != 0))]


def _subterms(term: Term) -> Iterator[Term]:
    if z3.is_app(term):
        yield term
        for child in term.children():
            yield from _subterms(child)
