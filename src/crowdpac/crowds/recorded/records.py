"""What goes into the reader of recorded answers, and what comes out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from crowdpac.spec.interface import Counts, Floats, Ids, Signs

Kind = Literal["labels", "comparisons"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a file cannot say for itself. Each field is an option of `crowdpac crowd`."""

    columns: Mapping[str, str] = field(default_factory=dict)  # from a role to its header
    positive: str | None = None  # the label that means +1
    choices: str | None = None  # "names", or the values for left and right, as in "1,2"
    truth_order: Literal["higher-wins", "lower-wins"] | None = None
    tie: Sequence[str] = ()  # more words for a tie
    empty: Sequence[str] = ()  # more words for "no answer"
    keep_repeats: bool = False  # count every answer of a worker to a query, not just the first
    encoding: str | None = None
    raters: Sequence[str] = ()  # the headers of a wide table that each hold one worker's answers
    prompts: Sequence[str] = ()  # the headers that tell questions about the same items apart
    ignore: Sequence[str] = ()  # the headers of columns that play no role

    def __post_init__(self) -> None:
        if self.truth_order not in (None, "higher-wins", "lower-wins"):
            raise ValueError(f"truth_order is higher-wins or lower-wins, got {self.truth_order!r}")
        for name in ("tie", "empty", "raters", "prompts", "ignore"):
            if isinstance(getattr(self, name), str):
                raise ValueError(f"{name} takes a list of words, not one string")


@dataclass(frozen=True, eq=False)
class Votes:
    """The votes and ties of one file, a row for each, in the order of the file."""

    kind: Kind
    items: tuple[str, ...]  # sorted as text
    asked: Ids  # places in `items`: one column for labels, two for comparisons, as they were shown
    vote: Signs  # +1 for the label +1 or the first item of `asked`, -1 for the other, 0 for a tie
    workers: tuple[str, ...]  # "" where no worker is named
    signed: bool  # False for labels with two names, if nothing says which of them is +1
    labels: frozenset[str]  # those that the votes hold, as `words.word` spells them
    notes: tuple[str, ...]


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
