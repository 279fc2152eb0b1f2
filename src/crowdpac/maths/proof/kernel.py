"""The only maker of theorems.

There is one probability space. Its outcome, a run, is an endless tree whose parts run[0], run[1],
... are independent runs again. Pr is the probability of an event on that space. The rules are:

- `trust` takes a statement on faith, and every theorem that uses it remembers so.
- `Theorem.at` puts terms in place of variables.
- `define` makes a new function, which may call itself.
- `prove` lets z3 derive each step from what it cites, by strong induction if need be. A step
  about probabilities can be shown on every single run, which is the union bound.
- `sequence` bounds the chance that a later step fails, whatever the earlier ones came to.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass

from crowdpac.maths.conclusions import Undecided
from crowdpac.maths.proof import smtlib, terms
from crowdpac.maths.proof.terms import PART, PR, TRUE, Symbol, Term, implies, literal, make
from crowdpac.spec.records import Obligation

UNION_BOUND, SEQUENCING = "union_bound", "sequencing"  # spec/formal/trusted.py states both
_SEAL = object()


class Refused(Undecided):
    """The proof misuses a rule. That says nothing about the statement."""


@dataclass(frozen=True)
class Statement:
    """For all values of the variables that meet `given`, `then` is true."""

    name: str
    variables: tuple[Term, ...]
    given: Term
    then: Term

    def __post_init__(self) -> None:
        _require_distinct(self.variables, self.given, self.then)


@dataclass(frozen=True, eq=False)
class Theorem:
    seal: InitVar[object]
    formula: Term
    trusts: frozenset[Statement | str] = frozenset()
    obligations: tuple[Obligation, ...] = ()  # with those of all that it cites, in order

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise Refused("Only the kernel makes theorems.")

    def at(self, values: Mapping[Term, Term]) -> "Theorem":
        _require_theorems([self])
        _require_distinct(tuple(values))
        formula = terms.substitute(self.formula, values)
        return Theorem(_SEAL, formula, self.trusts, self.obligations)


@dataclass(frozen=True)
class Step:
    """A claim that follows from the premises, the steps before it, and what it cites."""

    name: str
    text: str  # the claim, as its author wrote it
    claim: Term
    by: Sequence[Theorem] = ()
    smaller: Sequence[Sequence[Term]] = ()  # values at which the induction hypothesis is used
    run: Term | None = None  # if there is one, the claim is shown on that arbitrary run
    place: str = ""  # its file and line


def trust(fact: Statement) -> Theorem:
    return Theorem(_SEAL, implies(fact.given, fact.then), frozenset({fact}))


def define(
    name: str,
    variables: Sequence[Term],
    sort: str,
    body: Callable[[Symbol], Term],
    measure: Sequence[Term] = (),
) -> tuple[Symbol, Theorem]:
    """A new function f, and the equation f(variables) = body(f) wherever no divisor is 0.

    A call of f at which the measure is not smaller gets an unknown value. So some function meets
    the equation, whatever the body is. The body never sees the new symbol, so it cannot reach f
    through another definition either.
    """
    domain = tuple(variable.sort for variable in variables)
    unknown, new = Symbol(f"{name}.stuck", domain, sort), Symbol(name, domain, sort)
    value = terms.cast(body(unknown), sort)
    _require_distinct(variables, value, *measure)

    def guarded(term: Term) -> Term:
        if term.head == "event":
            run = terms.variable("run", terms.RUN)
            return terms.event(run, guarded(make("happens", term, run)))
        arguments = [guarded(argument) for argument in term.arguments]
        if term.head is unknown:
            descends = _is_smaller(measure, variables, arguments)
            return make("ite", descends, make(new, *arguments), make(unknown, *arguments))
        return make(term.head, *arguments) if arguments else term

    value = guarded(value) if measure else value
    return new, Theorem(_SEAL, implies(_is_defined(value), make("=", make(new, *variables), value)))


def prove(statement: Statement, steps: Sequence[Step], measure: Sequence[Term] = ()) -> Theorem:
    """The last step must claim the conclusion. It also has to show that no divisor is 0."""
    formula = implies(statement.given, statement.then)
    if not steps or steps[-1].claim is not statement.then or steps[-1].run is not None:
        raise Refused(f"The proof of {statement.name} does not end in its conclusion.")
    if _model(smtlib.script([statement.given]), statement.name) is None:
        raise Refused(f"The premises of {statement.name} contradict each other.")
    _require_distinct(statement.variables, *measure)

    def hypothesis(values: Sequence[Term]) -> Term:
        there = terms.substitute(formula, dict(zip(statement.variables, values, strict=True)))
        return implies(_is_smaller(measure, statement.variables, values), there)

    shown: list[Term] = []
    trusts: set[Statement | str] = set()
    obligations: list[Obligation] = []
    for number, step in enumerate(steps, 1):
        _require_theorems(step.by)
        known = [*(cited.formula for cited in step.by), *map(hypothesis, step.smaller), *shown]
        goal = step.claim
        if step.run is not None:
            fixed = (*statement.variables, *shown, step.claim)
            if any(step.run in term.free for term in fixed) or step.run not in step.run.free:
                raise Refused(f"{statement.name} takes a particular run for an arbitrary one.")
            goal = _on_one_run(step.claim, step.run)
            trusts.add(UNION_BOUND)
        goal = implies(statement.given, goal)
        if number == len(steps):
            goal = make("and", goal, _is_defined(formula))
        for cited in step.by:
            trusts |= cited.trusts
            obligations += cited.obligations
        obligations.append(_discharge(statement.name, step, [*known, make("not", goal)]))
        shown.append(implies(statement.given, step.claim))
    return Theorem(_SEAL, formula, frozenset(trusts), tuple(dict.fromkeys(obligations)))


def sequence(
    run: Term, before: Term, failure: Term, parts: Term | Sequence[Term], bound: Term
) -> Theorem:
    """Pr[before, and Pr(failure) <= bound, and failure happens] <= bound Pr[before].

    `failure` is an event that is played on some parts of the run: on one part, or on several as
    its own parts 0, 1, and so on. It and `before` may depend on the rest of the run, but not on
    those parts, and the bound may not depend on the run at all.
    """
    paths = [parts] if isinstance(parts, Term) else list(parts)
    for index, path in enumerate(paths):
        others = (before, failure, *paths[:index], *paths[index + 1 :])
        if run not in _ancestry(path) or any(_reads(other, path, run) for other in others):
            raise Refused("A step must be played on a part of the run that nothing else reads.")
    if run in bound.free:
        raise Refused("The bound on a step may not depend on the run.")
    if isinstance(parts, Term):
        happens = make("happens", failure, parts)
    else:
        own = terms.variable("own", terms.RUN)
        placed = {make(PART, own, literal(index)): path for index, path in enumerate(paths)}
        happens = terms.substitute(make("happens", failure, own), placed)
        if own in happens.free:
            raise Refused("The step reads more parts than it is given.")
    is_rare = make("<=", make(PR, failure), bound)
    both = make(PR, terms.event(run, make("and", before, is_rare, happens)))
    most = make("*", bound, make(PR, terms.event(run, before)))
    formula = implies(make("<=", literal(0), bound), make("<=", both, most))
    return Theorem(_SEAL, formula, frozenset({SEQUENCING}))


def _ancestry(path: Term) -> list[Term]:
    """run[1][0], run[1] and run, for the path run[1][0]."""
    if path.head is PART and path.arguments[1].is_literal:
        return [path, *_ancestry(path.arguments[0])]
    return [path]


def _reads(term: Term, path: Term, run: Term) -> bool:
    """Whether the term looks at that part of the run, at a part within it, or at one around it."""
    if run not in term.free:
        return False
    if run in _ancestry(term):
        return term in _ancestry(path) or path in _ancestry(term)
    return any(_reads(argument, path, run) for argument in term.arguments)


def _on_one_run(claim: Term, run: Term) -> Term:
    """The claim with 1 or 0 for each probability, as its event happens on the run or not.

    Averaging over all runs gives the claim back, so long as it says that sums of probabilities
    are equal or at most each other. Everything else in it is left as the constant that it is.
    """

    def indicator(side: Term) -> Term:
        if side.head is PR:
            return make("ite", make("happens", side.arguments[0], run), literal(1), literal(0))
        if side.head in ("+", "-"):
            return make(side.head, *map(indicator, side.arguments))
        return side

    if claim.head == "and":
        return make("and", *(_on_one_run(part, run) for part in claim.arguments))
    if claim.head == "or":  # Only one alternative may vary with the run.
        return make("or", *claim.arguments[:-1], _on_one_run(claim.arguments[-1], run))
    if claim.head in ("<=", "="):
        return make(claim.head, *map(indicator, claim.arguments))
    return claim


def _is_smaller(measure: Sequence[Term], variables: Sequence[Term], values: Sequence[Term]) -> Term:
    """The lexicographic order on tuples of natural numbers, in which no descent is endless."""
    smaller = terms.FALSE
    for old in reversed(measure):
        if old.sort != terms.INT:
            raise Refused("A measure must be an integer, as reals can descend for ever.")
        new = terms.substitute(old, dict(zip(variables, values, strict=True)))
        falls = make("and", make("<=", literal(0), new), make("<", new, old))
        smaller = make("or", falls, make("and", make("=", new, old), smaller))
    return smaller


def _is_defined(term: Term) -> Term:
    """That no divisor is 0 where Python would reach it. Solvers give x/0 an arbitrary value."""
    if term.head == "event":
        return _is_defined(make("happens", term, terms.variable("run", terms.RUN)))
    each = [_is_defined(argument) for argument in term.arguments]
    if term.head == "/":
        return make("and", *each, _is_not_zero(term.arguments[1]))
    if all(condition is TRUE for condition in each):
        return TRUE
    if term.head == "ite":
        return make("and", each[0], make("ite", term.arguments[0], each[1], each[2]))
    if term.head in ("and", "or"):
        goes_on = [a if term.head == "and" else make("not", a) for a in term.arguments]
        return make("and", *(implies(make("and", *goes_on[:i]), c) for i, c in enumerate(each)))
    return make("and", *each)


def _is_not_zero(term: Term) -> Term:
    if term.head in ("*", "/"):
        return make("and", *map(_is_not_zero, term.arguments))
    return make("not", make("=", term, literal(0)))


def _require_theorems(cited: Sequence[object]) -> None:
    if not all(type(one) is Theorem for one in cited):
        raise Refused("Only a theorem of the kernel can be cited.")


def _require_distinct(variables: Sequence[Term], *users: Term) -> None:
    if len(set(variables)) < len(variables) or any(v not in v.free for v in variables):
        raise Refused("Variables must be distinct, and no other terms.")
    if stray := {v.head.name for user in users for v in user.free - set(variables)}:
        raise Refused(f"{min(stray)} is not among the variables.")


def _model(script: str, what: str) -> dict[str, str] | None:
    try:
        return smtlib.solve(script)
    except Undecided as reason:
        raise Undecided(f"{reason} on {what}.") from None


def _discharge(lemma: str, step: Step, assertions: Sequence[Term]) -> Obligation:
    name, script = f"{lemma}: {step.name}", smtlib.script(assertions)
    if (model := _model(script, f"{name} ({step.place})")) is not None:
        # The values refute only this step from these reasons, and not the statement.
        values = ", ".join(f"{variable} = {value}" for variable, value in model.items())
        raise Undecided(
            f"The step at {step.place} does not follow, or divides by zero. {name} "
            f"It claims {step.text}. Its reasons leave open: {values or 'that this is false'}."
        )
    header = f"; {' '.join(name.split())}\n; Expected answer: unsat.\n"
    facts = (fact for cited in step.by if not cited.obligations for fact in cited.trusts)
    assumes = {fact if isinstance(fact, str) else fact.name for fact in facts}
    return Obligation(name, step.text, header + script, tuple(sorted(assumes)))
