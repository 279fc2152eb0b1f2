"""The words in cells, and those among them that mean a tie or no answer."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, option
from crowdpac.crowds.recorded.column import Column, Mask
from crowdpac.crowds.recorded.records import Options
from crowdpac.spec.interface import Signs

# "none" is not among these, and "same" is no tie between labels: both are common class names.
EMPTY = ("", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "{}")
LABEL_TIES = ("tie", "tied")
PAIR_TIES = (*LABEL_TIES, "draw", "equal", "same", "=", "tie (bothbad)")
YES = ("1", "yes", "y", "true", "t")
WHOLE_NUMBER = re.compile(r"\+?(-?\d+)(?:[.,]0+)?(?:e\+00)?")


def word(cell: str) -> str:
    """One spelling for Yes and yes, and for 1, +1 and 1.0."""
    text = cell.strip().casefold().replace("\N{MINUS SIGN}", "-")
    number = WHOLE_NUMBER.fullmatch(text)
    return number[1] if number else text


def among(column: Column, words: Sequence[str]) -> Mask:
    wanted = set(map(word, words))
    # casefold is far faster on a million names, and is enough unless numbers are wanted.
    spelling = word if any(map(WHOLE_NUMBER.fullmatch, wanted)) else str.casefold
    return np.fromiter(map(wanted.__contains__, map(spelling, column.values)), bool)[column.codes]


def is_empty(column: Column, options: Options) -> Mask:
    return among(column, (*EMPTY, *options.empty))


def vocabulary(column: Column, options: Options) -> set[str]:
    """The words of a column, but for those that mean no answer and those given for a tie."""
    nothing = {*EMPTY, *LABEL_TIES, *map(word, (*options.empty, *options.tie))} - {"-"}
    return set(map(word, column.values)) - nothing


def whole_number(cell: str) -> int | None:
    """1,000 and 1.000 are not read, since each is a thousand to some and one to others."""
    number = re.fullmatch(r"\+?([0-9]{1,18})([.,]00?)?", cell)
    return int(number[1]) if number else None


def as_tie_or_empty(column: Column, rows: Mask) -> list[Cure]:
    """Advice for the cells in `rows`, unless they are too many to be ways of not answering."""
    cells = [column.values[code] for code in np.unique(column.codes[rows])[:5]]
    cures = [
        Cure(option("tie", *cells), "that means a tie"),
        Cure(option("empty", *cells), "that means no answer"),
    ]
    return cures if len(cells) < 5 else []


def signs_of(column: Column, rows: Mask, meaning: Mapping[str, int]) -> Signs:
    by_code = np.array([meaning.get(word(cell), 0) for cell in column.values], dtype=np.int8)
    return np.where(rows, by_code[column.codes], np.int8(0))
