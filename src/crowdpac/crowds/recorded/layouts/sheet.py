"""The columns of a file while their roles are handed out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from crowdpac.crowds.recorded.advice import Cure, doubt, naming, printable
from crowdpac.crowds.recorded.choices import words_of
from crowdpac.crowds.recorded.column import Column, clean, quoted
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.platforms import Platform, match

Part = Literal["input", "answer", "truth", "bookkeeping", "unknown"]
SIDED = (("left",), ("right",))
MEASUREMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T].*)?|\d\d?:\d\d.*|-?\d+\.\d*[1-9]\d*|")


@dataclass(frozen=True, eq=False)
class Field:
    """A column, with what its platform says of it."""

    column: Column
    words: tuple[str, ...]  # of its header, without the platform's prefix
    part: Part

    @property
    def header(self) -> str:
        return self.column.header

    @property
    def name(self) -> str:
        return "".join(self.words)

    @property
    def is_incidental(self) -> bool:
        """Whether it tells how an answer was given, and not what was asked or answered."""
        if self.part in ("bookkeeping", "truth", "input"):
            return self.part != "input"
        column = self.column
        if not names.REMARKS.isdisjoint(self.words):  # a comment may also be the text to judge
            return self.part == "answer" or "" in column.values or column.is_unique
        timed = not names.CIRCUMSTANCES.isdisjoint(self.words)
        return timed or all(map(MEASUREMENT.fullmatch, column.values))


def describe(header: str, platform: Platform) -> tuple[tuple[str, ...], Part]:
    if match(platform.bookkeeping, header):
        return words_of(header), "bookkeeping"
    parts: dict[Part, str] = {
        "input": platform.inputs,
        "answer": platform.answers,
        "truth": platform.truths,
    }
    found: tuple[str, Part] = header, "unknown"
    for part, pattern in parts.items():
        if own := match(pattern, header):
            found = own[1], part
    words, part = words_of(found[0]), found[1]
    # The questions that crowdpac writes have these columns, and every platform echoes them.
    if words == ("votes", "wanted") or (words == ("votes",) and platform.roles.get("task")):
        return words, "answer" if part == "answer" else "bookkeeping"
    return words, "input" if part == "unknown" and words[:1] == ("shown",) else part


def is_called(header: str, name: str) -> bool:
    return clean(name).casefold() in (header.casefold(), printable(header).casefold())


def headers_of(fields: Iterable[Field]) -> list[str]:
    return [field.header for field in fields]


def first_tier(fields: Sequence[Field], tiers: names.Tiers) -> list[Field]:
    return next(filter(None, ([f for f in fields if f.name in tier] for tier in tiers)), [])


class Sheet:
    def __init__(self, columns: Sequence[Column], platform: Platform, notes: list[str]) -> None:
        self.path, self.platform, self.notes = columns[0].path, platform, notes
        self.headers = [column.header for column in columns]
        self.free = [Field(column, *describe(column.header, platform)) for column in columns]
        self.roles: dict[str, Field] = {}
        if any(field.words == ("votes", "wanted") for field in self.free):
            # These are the questions that crowdpac wrote, which show each side as in left_text.
            self.free = [
                replace(f, part="input") if f.part == "unknown" and f.words[:1] in SIDED else f
                for f in self.free
            ]

    def among(self, *parts: Part) -> list[Field]:
        return [field for field in self.free if field.part in parts]

    def remove(self, fields: Iterable[Field]) -> None:
        gone = set(fields)
        self.free = [field for field in self.free if field not in gone]

    def give(self, role: str, field: Field) -> None:
        self.roles[role] = field
        self.remove([field])

    def take(self, name: str, purpose: str) -> Field:
        """The column that the user names."""
        found = [field for field in self.free if is_called(field.header, name)]
        found = [field for field in found if field.header == name] or found
        if len(found) == 1:
            self.remove(found)
            return found[0]
        if found:
            problem = f"several columns are called {quoted(name)}. Rename all but one."
        elif any(is_called(header, name) for header in self.headers):
            problem = f"the column {quoted(name)} is given two roles."
        else:
            problem = f"no column for {purpose} ({quoted(name)}) among {quoted(*self.headers)}."
        raise ValueError(f"{self.path}: {problem}")

    def choose(self, role: str, fields: Sequence[Field]) -> None:
        """Give the role, if it is open, to the only one of `fields`. Several are a doubt."""
        if role in self.roles or not fields:
            return None
        if len(fields) == 1:
            return self.give(role, fields[0])
        headers = headers_of(fields)
        problem = f"{self.path}: each of the columns {quoted(*headers)} could be the {role}."
        if len(set(headers)) < len(headers):
            raise ValueError(f"{problem} Rename all but one.")
        raise doubt(problem, (cure_by(role, field) for field in fields))

    def missing(self, role: str, cures: Sequence[Cure]) -> ValueError:
        problem = f"{self.path}: no column for {role} among {quoted(*self.headers)}."
        layouts = "A table has item and label; or winner and loser; or left, right and choice."
        return doubt(problem if cures else f"{problem} {layouts}", cures)


def cure_by(role: str, field: Field) -> Cure:
    examples = quoted(*[value for value in field.column.values[:4] if value][:3])
    return Cure(naming(**{role: field.header}), f"the {role} is one such as {examples}")
