"""Declaring checks, and finding them in a folder of property modules."""

import importlib.util
import inspect
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from crowdpac.harness.checks.settings import Settings
from crowdpac.maths.conclusions import Conclusion
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.errata import ERRATA
from crowdpac.spec.records import (
    FALSE_ALARM_BUDGET,
    WHOLE,
    Aspect,
    Evidence,
    Kind,
    Outcome,
    Subject,
)

LEAST_SHARES = 100

Body = Callable[..., Conclusion]


@dataclass(frozen=True)
class Check:
    """A function of no argument, or of a `Context`, and what it is evidence for."""

    body: Body
    claim: str
    subject: Subject
    kind: Kind
    covers: str = WHOLE
    erratum: str | None = None
    aspect: Aspect = "correctness"
    prefix: str | None = None  # the first part of its id, where that is not its claim
    function: str | None = None

    def __post_init__(self) -> None:
        for what, name, known in (
            ("claim", self.claim, CLAIMS),
            ("erratum", self.erratum, ERRATA),
            ("function", self.function, CONTRACTS),
        ):
            if name is not None and name not in known:
                raise ValueError(f"{self.id} names the unknown {what} {name!r}")
        if not self.body.__doc__:
            raise ValueError(f"{self.id} needs a docstring that says what it shows")

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker finds the check again by its file, whatever name pytest imported that by."""
        return _find, (self.path, self.id)

    @property
    def path(self) -> Path:
        return Path(self.body.__code__.co_filename)

    @property
    def line(self) -> int:
        return self.body.__code__.co_firstlineno

    @property
    def id(self) -> str:
        """As in `lemma_20.proof`. It seeds the check and stands in commands, so keep it."""
        prefix = self.prefix or self.claim.replace("-", "_")
        return f"{prefix}.{self.body.__name__.removeprefix('test_')}"

    @property
    def name(self) -> str:
        """Under pytest."""
        return self.body.__name__ + (f"[{self.function}]" if self.function else "")

    @property
    def rank(self) -> int:
        return [None, *CONTRACTS].index(self.function)

    def in_scope(self, settings: Settings) -> bool:
        """Other people's code is judged by its contracts alone."""
        return settings.checks_reference or self.function is not None

    def not_provided(self, settings: Settings) -> Evidence:
        summary = f"{self.function} is not provided."
        return self.evidence(settings, "not-run", summary, applies=False)

    def evidence(self, settings: Settings, outcome: Outcome, summary: str, **more: Any) -> Evidence:
        first_paragraph = (inspect.getdoc(self.body) or "").split("\n\n")[0]
        return Evidence(
            check=self.id,
            claim=self.claim,
            subject=self.subject,
            kind=self.kind,
            outcome=outcome,
            function=self.function,
            statement=" ".join(first_paragraph.split()),
            covers=self.covers,
            summary=summary,
            source=f"{self.path.parent.name}/{self.path.name}:{self.line}",
            command=settings.command(self.id),
            **{"aspect": self.aspect, "erratum": self.erratum, **more},
        )


def of_paper(claim: str, kind: Kind, *details: Any, **named: Any) -> Callable[[Body], Check]:
    """Declare evidence about a statement of the paper. The details are those of a `Check`."""
    return lambda body: Check(body, claim, "paper", kind, *details, **named)


def of_reference(claim: str, kind: Kind, *details: Any, **named: Any) -> Callable[[Body], Check]:
    """Declare evidence about the inner steps of our own code, which others need not share."""
    return lambda body: Check(body, claim, "implementation", kind, *details, **named)


def of_function(
    function: str, claim: str, covers: str, kind: Kind = "statistical", **named: Any
) -> Callable[[Body], Check]:
    """Declare evidence that a function of any implementation keeps its contract."""
    named = {"prefix": f"contract_{function}", "function": function} | named
    return of_reference(claim, kind, covers, **named)


def of_functions(
    functions: Iterable[str], claim: str, covers: str, **named: Any
) -> Callable[[Body], tuple[Check, ...]]:
    """The same for several functions that share a body. It finds its own in `context.function`."""
    return lambda body: tuple(of_function(f, claim, covers, **named)(body) for f in functions)


def declared(value: object) -> list[Check]:
    """The checks that a name of a module stands for. For most names there are none."""
    values = value if isinstance(value, tuple) else (value,)
    return list(values) if all(isinstance(one, Check) for one in values) else []


@cache
def checks_in(path: Path) -> tuple[Check, ...]:
    spec = importlib.util.spec_from_file_location(f"crowdpac_checks.{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return tuple(check for value in vars(module).values() for check in declared(value))


def _find(path: Path, check_id: str) -> Check:
    return next(check for check in checks_in(path) if check.id == check_id)


def false_alarm_share(checks: Iterable[Check]) -> float:
    """What each check that samples may spend, given all checks that exist, selected or not.

    Up to LEAST_SHARES of them, adding one leaves the figures of the others as they were.
    """
    sampling = sum(check.kind in ("statistical", "property") for check in checks)
    return FALSE_ALARM_BUDGET / max(sampling, LEAST_SHARES)


@cache
def discover(folder: Path) -> tuple[Check, ...]:
    """Every check in the folder: those of the paper, then those of each function in turn."""
    checks = [check for path in sorted(folder.glob("test_*.py")) for check in checks_in(path)]
    if twice := [id_ for id_, count in Counter(c.id for c in checks).items() if count > 1]:
        raise ValueError(f"two checks in {folder} have the id {twice[0]}")
    return tuple(sorted(checks, key=lambda check: check.rank))
