"""What a cell means: a sign, a side, a tie or nothing. A doubt is an error that names its cure."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from crowdpac.harness.recorded_column import Column, Mask, quoted
from crowdpac.harness.recorded_records import Options
from crowdpac.spec.interface import Ids, Signs, signs

# "none" is not among these, and "same" is no tie between labels: both are common class names.
EMPTY = ("", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "{}")
LABEL_TIES = ("tie", "tied")
PAIR_TIES = (*LABEL_TIES, "draw", "equal", "same", "=", "tie (bothbad)")
SIGNS = {
    **dict.fromkeys(("1", "yes", "y", "true", "t", "positive", "pos", "+"), 1),
    **dict.fromkeys(("0", "-1", "no", "n", "false", "f", "negative", "neg"), -1),
}
SIDES = (("left", "right"), ("first", "second"), ("a", "b"), ("l", "r"))
WHOLE_NUMBER = re.compile(r"\+?(-?\d+)(?:[.,]0+)?")


def word(cell: str) -> str:
    """One spelling for Yes and yes, and for 1, +1 and 1.0."""
    text = cell.strip().casefold().replace("\N{MINUS SIGN}", "-")
    number = WHOLE_NUMBER.fullmatch(text)
    return number[1] if number else text


def among(column: Column, words: Sequence[str]) -> Mask:
    wanted = set(map(word, words))
    if any(map(WHOLE_NUMBER.fullmatch, wanted)):
        return column.where(lambda cell: word(cell) in wanted)
    return column.where(lambda cell: cell.casefold() in wanted)  # faster on a million names


def is_empty(column: Column, options: Options) -> Mask:
    return among(column, (*EMPTY, *options.empty))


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
    if plus is not None and len(every) <= 2:
        meanings = [{name: 1 if name == plus else -1 for name in every}] * len(found)
    elif all(plus in words or _conventional(words) for words in found):
        meanings = [
            {name: 1 if name == plus else -1 for name in words} if plus in words else SIGNS
            for words in found
        ]
    elif every in found:
        by_name = dict(zip(sorted(every), (-1, 1), strict=False))
        return [_signs(column, rows, by_name) for column, rows in sources], False
    else:
        raise ValueError(
            f"{sources[0][0].path}: the answers are {quoted(*sorted(found[0]))} but the truth is "
            f"{quoted(*sorted(found[-1]))}. Spell them alike, or name the label "
            "for +1 with --positive."
        )
    return [
        _signs(*source, meaning) for source, meaning in zip(sources, meanings, strict=True)
    ], True


def _conventional(words: set[str]) -> bool:
    return words <= SIGNS.keys() and (len(words) < 2 or len({SIGNS[name] for name in words}) == 2)


def _two_words(column: Column, rows: Mask) -> set[str]:
    """The words in `rows`, which must make at most two classes."""
    totals: dict[str, int] = {}
    counts = np.bincount(column.codes[rows], minlength=len(column.values))
    for code in np.flatnonzero(counts):
        name = word(column.values[code])
        totals[name] = totals.get(name, 0) + int(counts[code])
    # Beside -1, a 0 often means "unsure".
    if len(totals) > 2 and (not _conventional(set(totals)) or {"0", "-1"} <= totals.keys()):
        usual = sorted(totals, key=lambda name: (name == "0" and "-1" in totals, -totals[name]))[:2]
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
