"""What a cell means: a sign, a side, a tie or nothing. A doubt is an error that names its cure."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from crowdpac.crowds.recorded.column import Column, Mask, quoted
from crowdpac.crowds.recorded.records import Options
from crowdpac.spec.interface import Ids, Signs, signs

# "none" is not among these, and "same" is no tie between labels: both are common class names.
EMPTY = ("", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "{}")
LABEL_TIES = ("tie", "tied")
PAIR_TIES = (*LABEL_TIES, "draw", "equal", "same", "=", "tie (bothbad)")
SPELLINGS = (  # of +1 and -1
    ("1", "0"),
    ("1", "-1"),
    ("yes", "no"),
    ("y", "n"),
    ("true", "false"),
    ("t", "f"),
    ("positive", "negative"),
    ("pos", "neg"),
    ("+", "-"),
)
SIGNS = {name: sign for pair in SPELLINGS for name, sign in zip(pair, (1, -1), strict=True)}
SIDES = (("left", "right"), ("first", "second"), ("a", "b"), ("l", "r"))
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


def has_label(column: Column, options: Options) -> Mask:
    """Between labels, a dash may be the minus of + and -, so it is not taken for empty."""
    nothing = (*(set(EMPTY) - {"-"}), *options.empty, *(options.tie or LABEL_TIES))
    return ~among(column, nothing)


def label_signs(
    sources: Sequence[tuple[Column, Mask]], positive: str | None
) -> tuple[list[Signs], bool]:
    """The signs in the given rows of the answers and of the truth, and whether +1 is known.

    Being right does not depend on which of two names is +1, so that may stay open.
    """
    found = [_two_words(column, rows) for column, rows in sources]
    every = set[str]().union(*found)
    plus = None if positive is None else word(positive)
    if plus is not None and plus not in every and len(every) > 1:
        raise ValueError(f"--positive: the labels are {quoted(*sorted(every))}, not {plus!r}.")
    meanings: list[Mapping[str, int]]
    signed = True
    if plus is not None and len(every) <= 2:
        meanings = [{name: 1 if name == plus else -1 for name in every}] * len(found)
    elif SIGNS.get(plus or "") != -1 and all(_conventional(w) or plus in w for w in found):
        meanings = [
            SIGNS if _conventional(words) else {name: 1 if name == plus else -1 for name in words}
            for words in found
        ]
    elif every in found and not every <= SIGNS.keys():
        meanings, signed = [dict(zip(sorted(every), (-1, 1), strict=False))] * len(found), False
    else:
        seen = " and the truth is ".join(quoted(*sorted(words)) for words in found)
        raise ValueError(
            f"{sources[0][0].path}: the answers are {seen}. "
            "Spell the two labels one way, or name the one for +1 with --positive."
        )
    pairs = zip(sources, meanings, strict=True)
    return [_signs(column, rows, meaning) for (column, rows), meaning in pairs], signed


def _conventional(words: set[str]) -> bool:
    """Whether the words are one of the SPELLINGS, or several whole ones as after a merge."""
    if {"0", "-1"} <= words:  # beside -1, a 0 often means "unsure"
        return False
    whole = {name for pair in SPELLINGS if words.issuperset(pair) for name in pair}
    return words == whole or any(words.issubset(pair) for pair in SPELLINGS)


def _two_words(column: Column, rows: Mask) -> set[str]:
    """The words in `rows`, which must make at most two classes."""
    totals: dict[str, int] = {}
    counts = np.bincount(column.codes[rows], minlength=len(column.values))
    for code in np.flatnonzero(counts):
        name = word(column.values[code])
        totals[name] = totals.get(name, 0) + int(counts[code])
    if len(totals) > 2 and not _conventional(set(totals)):
        known = [pair for pair in SPELLINGS if totals.keys() >= set(pair)]
        usual = known[-1] if known else sorted(totals, key=lambda name: -totals[name])[:2]
        column.refuse(
            rows & ~among(column, usual),
            f"is a third label beside {quoted(*usual)}, and the paper has two. "
            "If it means a tie or no answer, name it with --tie or --empty.",
        )
    return set(totals)


def _signs(column: Column, rows: Mask, meaning: Mapping[str, int]) -> Signs:
    by_code = np.array([meaning.get(word(cell), 0) for cell in column.values], dtype=np.int8)
    return np.where(rows, by_code[column.codes], np.int8(0))


def side_signs(
    column: Column, rows: Mask, named: Ids, pair: Ids, headers: Sequence[str], choices: str | None
) -> Signs:
    """+1 in the `rows` that choose the first of `pair`, -1 in those that choose the second.

    `named` is the item that each cell names, if any. `headers` are those of the two sides, and
    are empty if the table has no positions. One reading must fit the whole column.
    """
    by_name = np.where(rows, (named == pair[:, 0]).astype(np.int8) - (named == pair[:, 1]), 0)
    readings = [by_name.astype(np.int8)]
    if headers and choices != "names":
        sides = [choices.split(",")] if choices else [*SIDES, headers]
        if len(set(map(word, sides[0]))) != 2 or len(sides[0]) != 2:
            raise ValueError(f"--choices takes 'names' or two values, as in 1,2; got {choices!r}.")
        by_side = [_signs(column, rows, {word(one): 1, word(two): -1}) for one, two in sides]
        readings = by_side if choices else readings + by_side
    fitting = [reading for reading in readings if reading[rows].all()]
    if headers and choices is None:
        cure = "Give --choices names, or the values for left and right, as in --choices 1,2."
        numbers = among(column, ("-1", "0", "1", "2")) | ~rows
        if numbers.all() and (not fitting or _could_be_sides(column, rows, fitting[0])):
            column.refuse(rows, f"is a number that could mean either side. {cure}")
        for other in fitting[1:]:
            column.refuse(other != fitting[0], f"could be a side or the name of an item. {cure}")
    if not fitting:
        closest = max(readings, key=np.count_nonzero)
        column.refuse(
            rows & (closest == 0),
            "chooses neither item of its row. A column holds either names or sides: "
            "see --choices, --tie and --empty.",
        )
    return signs(fitting[0] > 0) * rows


def _could_be_sides(column: Column, rows: Mask, by_name: Signs) -> bool:
    """Whether numbers that fit as names are few enough for sides, and would then read otherwise."""
    values = np.unique(column.codes[rows])
    return len(values) <= 2 and any(np.ptp(by_name[rows & (column.codes == v)]) for v in values)
