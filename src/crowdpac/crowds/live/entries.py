"""The lines of a journal. Changing one changes a stored format: see docs/crowd.md."""

from typing import Any, Literal, NamedTuple

import msgspec

Question = tuple[int, ...]  # (x,) asks whether row x is positive, and (x, y) whether x is above y
Kind = Literal["label", "comparison", "gold"]


def kind_of(question: Question) -> Kind:
    return "label" if len(question) == 1 else "comparison"


class Head(msgspec.Struct, frozen=True):
    crowdpac_journal: int  # the format
    rows: int = 0
    data: str = ""  # the fingerprint of the first X


class JobSettings(msgspec.Struct, frozen=True, omit_defaults=True, tag="settings"):
    """The last one binds. With no values, the next run may bring its own."""

    values: dict[str, Any]
    data: str = ""  # the fingerprint of X
    columns: tuple[str, ...] = ()  # a digest of each, by which the same rows are known again
    same_rows: bool = False  # the user vouches that the next X has them


class Aliases(msgspec.Struct, frozen=True, tag="aliases"):
    """The identities of the judges before and after a run, in which their logs or caches grew."""

    identities: list[str]


class Answers(msgspec.Struct, frozen=True, omit_defaults=True, tag="answers"):
    question: Question
    ayes: int = 0
    noes: int = 0
    ties: int = 0
    worker: str = ""  # for an answer from a file, if the file names its worker
    file: str = ""  # the name of that file
    prepaid: bool = False  # a Call or a Delivery has paid for these


class Withdrawn(msgspec.Struct, frozen=True, tag="withdrawn"):
    """The files no longer give this answer, so it is no vote. It was paid for all the same."""

    answer: Answers


class Call(msgspec.Struct, frozen=True, tag="call"):
    """Written before the call, so that one which fails or is killed has been paid for too."""

    kind: Kind
    votes: int


class Gold(msgspec.Struct, frozen=True, tag="gold"):
    row: int
    positive: bool


class Order(msgspec.Struct, frozen=True, tag="order"):
    """Questions that went out in a file, and how many answers each will then have had in all."""

    totals: list[tuple[Question, int]]


class Row(NamedTuple):
    question: Question
    worker: str  # empty if the file names none
    sign: int | None  # +1 for an aye, -1 for a no, 0 for a tie, and None if it was rejected
    id: str = ""  # the platform's own for this answer, if the file has it


class Delivery(msgspec.Struct, frozen=True, omit_defaults=True, tag="delivery"):
    """All that a file holds now. The answers from files are numbered from 0, as they come."""

    file: str
    rows: list[Row]
    known: list[int | None]  # for each row the number of its answer, or None if it is a new one
    saved: int = 0  # when the file was last written, which a renaming does not change


Entry = JobSettings | Aliases | Answers | Withdrawn | Call | Gold | Order | Delivery
