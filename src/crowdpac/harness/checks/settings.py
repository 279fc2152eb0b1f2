"""The options of a run, the same for the command, for pytest and for the Python call."""

import math
import os
import shlex
import subprocess
from dataclasses import dataclass
from typing import Any

from crowdpac.spec.parameters import require_count, require_margin, require_probability

TIMEOUTS = {"quick": 90.0, "thorough": 900.0}  # seconds for one check, by profile
NUMBERS: dict[str, type] = {"seed": int, "max_n": int} | dict.fromkeys(
    ("timeout", "cost_factor", "alpha", "beta", "delta"), float
)


@dataclass(frozen=True)
class Settings:
    target: str | None = None
    cmd: str | None = None
    seed: int = 0
    profile: str = "quick"
    timeout: float | None = None
    cost_factor: float = 1.0
    alpha: float | None = None
    beta: float | None = None
    delta: float | None = None
    max_n: int | None = None
    in_memory: bool = False  # `target` merely names an object that no command can load

    def __post_init__(self) -> None:
        if self.target is not None and self.cmd is not None:
            raise ValueError("give a target or a command, not both; put a command in quotes")
        if self.profile not in TIMEOUTS:
            raise ValueError(f"profile must be quick or thorough, got {self.profile!r}")
        require_count("seed", self.seed)
        for name in ("timeout", "cost_factor"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise ValueError(f"{name} must be above 0, got {value!r}")
        fixed = self.restriction
        require_margin(**{name: fixed[name] for name in ("alpha", "beta") if name in fixed})
        if self.delta is not None:
            require_probability(delta=self.delta)
        if self.max_n is not None:
            require_count("max_n", self.max_n, least=2)

    @property
    def checks_reference(self) -> bool:
        return self.target is None and self.cmd is None

    @property
    def implementation(self) -> str:
        return self.target or self.cmd or "crowdpac.reference"

    @property
    def seconds_per_check(self) -> float:
        return self.timeout or TIMEOUTS[self.profile]

    @property
    def budgets_on(self) -> bool:
        return math.isfinite(self.cost_factor)

    @property
    def restriction(self) -> dict[str, float]:
        named = {name: getattr(self, name) for name in ("alpha", "beta", "delta", "max_n")}
        return {name: value for name, value in named.items() if value is not None}

    def command(self, check_id: str) -> str:
        """The shell command, or Python call, that replays one check."""
        options = {"only": check_id, "seed": self.seed} | {
            name: value
            for name, value in vars(self).items()
            if name not in ("target", "in_memory") and value != getattr(Settings, name)
        }
        if self.in_memory:
            keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
            return f"check(implementation, {keywords})".replace("=inf", "=float('inf')")
        words = ["crowdpac", "check", *([self.target] if self.target else [])]
        for name, value in options.items():
            words += ["--" + name.replace("_", "-"), str(value)]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def given_options(arguments: object, prefix: str = "") -> dict[str, Any]:
    """The settings that were typed on our command line or on pytest's, but for the target."""
    given = {}
    for name in ("cmd", "profile", *NUMBERS):
        if (text := getattr(arguments, prefix + name)) is not None:
            try:
                given[name] = NUMBERS.get(name, str)(text)
            except ValueError:
                what = "a whole number" if NUMBERS[name] is int else "a number"
                raise ValueError(f"{name} must be {what}, got {text!r}") from None
    return given
