"""What goes into the reader of recorded answers, and what comes out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, Literal

from crowdpac.crowds.recorded.layouts import ROLES
from crowdpac.spec.interface import Counts, Floats, Ids, Signs

Kind = Literal["labels", "comparisons"]
Source = str | PathLike[str] | Any  # a path, "-" for standard input, or a pandas DataFrame
# These also hold after a file is unpacked, unnested or spread into single answers.
LIMITS = {"bytes": 250_000_000, "lines": 5_000_000, "answers": 5_000_000}
LIMITS |= {"levels": 100, "fields": 5_000, "cells": 100_000_000}


def require_size(path: str, **sizes: int) -> None:
    for unit, size in sizes.items():
        if size > LIMITS[unit]:
            raise ValueError(f"{path} is over the limit of {LIMITS[unit]:,} {unit}.")


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a file cannot say for itself. Each field is an option of `crowdpac crowd`."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)  # role to header(s)
    positive: str | None = None  # the label that means +1
    choices: str | None = None  # "names", or the values for left and right, as in "1,2"
    truth_order: Literal["higher-wins", "lower-wins"] | None = None
    tie: Sequence[str] = ()  # more words for a tie
    empty: Sequence[str] = ()  # more words for "no answer"
    keep_repeats: bool = False  # count every answer of a worker to a query, not just the first
    keep_rejected: bool = False  # count the answers that were rejected or are tainted
    encoding: str | None = None
    raters: Sequence[str] = ()  # the headers of a wide table that each hold one worker's answers
    prompts: Sequence[str] = ()  # the headers that tell questions about the same items apart
    ignore: Sequence[str] = ()  # the headers of columns that play no role

    def __post_init__(self) -> None:
        if self.truth_order not in (None, "higher-wins", "lower-wins"):
            raise ValueError(f"truth_order is higher-wins or lower-wins, got {self.truth_order!r}")
        if not isinstance(self.choices, str | None):
            raise ValueError(f'choices is one text, such as "1,2", got {self.choices!r}')
        if unknown := sorted(self.columns.keys() - ROLES):
            raise ValueError(f"--column: {unknown[0]!r} is none of the roles {', '.join(ROLES)}.")
        for name in ("tie", "empty", "raters", "prompts", "ignore"):
            if isinstance(getattr(self, name), str):
                raise ValueError(f"{name} takes a list of words, not one string")


@dataclass(frozen=True, eq=False)
class Recording:
    """The answers of one file, counted by query. The arrays but `scores` have a row per query."""

    kind: Kind
    items: tuple[str, ...]  # sorted as text
    queries: Ids  # places in `items`: one column (x) for labels, two (x < y) for comparisons
    ayes: Counts  # votes for +1, or for "x beats y"
    noes: Counts
    truth: Signs  # +1 if the ayes are right, -1 if the noes are, 0 if that is not known
    scores: Floats | None  # the true order of `items`: higher wins, NaN if not known
    signed: bool  # False for labels with two names, if nothing says which of them is +1
    x_first: Counts | None  # votes given with x in the first position; None without positions
    x_first_ayes: Counts | None
    left_out: Mapping[str, int]  # rows that gave no vote, by reason
    columns: Mapping[str, str]  # from a role to the header that was read for it
    notes: tuple[str, ...]  # what the reader met that the user should know

    def names(self, query: int) -> tuple[str, ...]:
        """The item, or the two items, of a query."""
        return tuple(self.items[place] for place in self.queries[query])
