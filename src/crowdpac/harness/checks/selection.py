"""Which checks a run is to make. What is asked for by name is never left out in silence."""

import difflib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from crowdpac.harness.checks.declaring import Check
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.messages import Loaded
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.contracts import CONTRACTS

Names = str | Iterable[str]


@dataclass(frozen=True)
class Selection:
    claims: Names = ()
    only: Names = ()  # checks, or functions
    require: Names = ()  # functions that the code must have

    @property
    def options(self) -> str:
        """As on the command line, and empty for a whole run."""
        chosen = (("--claim", self.claims), ("--only", self.only))
        return " ".join(f"{option} {name}" for option, names in chosen for name in _each(names))

    def of(self, checks: Iterable[Check], settings: Settings, code: Loaded) -> list[Check]:
        """The checks to run. A ValueError says which name is unknown, or cannot be checked."""
        checks = [check for check in checks if check.in_scope(settings)]
        claims = _known("claim", self.claims, list(CLAIMS))
        only = _known("check or function", self.only, [*(c.id for c in checks), *CONTRACTS])
        for function in _known("function", self.require, list(CONTRACTS)):
            _need_one_of([function], f"{function} is required", settings, code)
        wanted = [
            check
            for check in checks
            if (not claims or check.claim in claims)
            and (not only or check.id in only or check.function in only)
        ]
        if not wanted:
            raise ValueError(f"no check of {settings.implementation} is among those selected")
        for name in (*claims, *only):
            if needed := {c.function for c in wanted if name in (c.claim, c.id, c.function)}:
                _need_one_of(needed, f"{name} was asked for", settings, code)
        return [check for check in wanted if check.function in (None, *code.functions)]


def _need_one_of(
    needed: Collection[str | None], why: str, settings: Settings, code: Loaded
) -> None:
    if not any(function in needed for function in (None, *code.functions)):
        lacking = ", ".join(function for function in CONTRACTS if function in needed)
        raise ValueError(f"{why}, but {settings.implementation} lacks {lacking}.")


def _known(what: str, given: Names, known: Sequence[str]) -> list[str]:
    for name in (names := _each(given)):
        if name not in known:
            close = " or ".join(difflib.get_close_matches(name, known, cutoff=0))
            raise ValueError(f"there is no {what} {name!r} to check. Did you mean {close}?")
    return names


def _each(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
