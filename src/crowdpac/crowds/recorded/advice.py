"""A doubt about a file is an error that prints the options which would settle it."""

import shlex
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from crowdpac.text import one_line

MOST_CURES = 8


class Cure(NamedTuple):
    options: str  # ready to paste into a shell
    when: str  # completes "if ..."


def printable(text: str) -> str:
    return one_line(text).replace("\t", "\\t")


def option(name: str, *values: str) -> str:
    """The option once for each value. A value that starts with a dash needs the = form."""
    return " ".join(
        f"--{name}{'=' if value.startswith('-') else ' '}{shlex.quote(printable(value))}"
        for value in values
    )


def naming(**headers: str) -> str:
    return option("column", *(f"{role}={header}" for role, header in headers.items()))


def doubt(problem: str, cures: Iterable[Cure]) -> ValueError:
    listed: Sequence[Cure] = list(cures)
    lines = [f"  {cure.options}  # if {cure.when}" for cure in listed[:MOST_CURES]]
    if len(listed) > MOST_CURES:
        lines.append("  and so on")
    return ValueError("\n".join([f"{problem} To settle it, add:", *lines]) if lines else problem)
