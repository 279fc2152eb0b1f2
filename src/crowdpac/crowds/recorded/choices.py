"""Which of two items a cell chooses. A doubt is an error that names its cure."""

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, option
from crowdpac.crowds.recorded.column import Column, Mask, quoted
from crowdpac.crowds.recorded.words import among, as_tie_or_empty, signs_of, word
from crowdpac.spec.interface import Ids, Signs, signs

SIDES = (("left", "right"), ("first", "second"), ("a", "b"), ("l", "r"))
BY_NAME = Cure("--choices names", "a choice is the name of an item")
MOST_PHRASES = 30  # a column with more values holds names
FILLERS = {
    *("the", "is", "better", "wins", "one", "side", "option", "item", "image", "picture", "photo"),
    *("text", "model", "response", "answer", "output", "video", "audio", "clip", "sample"),
    *("sentence", "summary", "translation", "version", "system", "candidate"),
}


def words_of(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, without case: imageA_url2 has image, a, url and 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def side_of_phrase(cell: str, headers: Sequence[str]) -> int:
    """+1 for a phrase such as "Image A" or "left is better", -1 for the other side, or else 0."""
    one, two = (set(words_of(header)) for header in headers)
    spoken = set(words_of(cell))
    marks = spoken - (one & two) - FILLERS
    if len(marks) != 1 or "".join(spoken).isdigit():
        return 0
    (mark,) = marks
    # The headers have the first word: their sides may be numbered 0 and 1.
    own = (mark in one) - (mark in two)
    numbered = [] if any(name.isdigit() for name in one ^ two) else [("1", "2")]
    return own or sum((mark == left) - (mark == right) for left, right in (*SIDES, *numbered))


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
        by_side = [signs_of(column, rows, {word(one): 1, word(two): -1}) for one, two in sides]
        readings = by_side if choices else readings + by_side
    fitting = [reading for reading in readings if reading[rows].all()]
    if headers and choices is None:
        if not fitting and (named[rows] < 0).all() and len(column.values) <= MOST_PHRASES:
            phrases = {word(cell): side_of_phrase(cell, headers) for cell in column.values}
            readings.append(signs_of(column, rows, phrases))
            fitting = [reading for reading in readings[-1:] if reading[rows].all()]
        numbers = among(column, ("-1", "0", "1", "2")) | ~rows
        if numbers.all() and (not fitting or _could_be_sides(column, rows, fitting[0])):
            cures = [BY_NAME] * bool(fitting) + _as_sides(column, rows)
            column.refuse(rows, "is a number that could mean either side.", cures)
        for other in fitting[1:]:
            if (differ := other != fitting[0]).any():
                cures = [BY_NAME, *_as_sides(column, rows)]
                column.refuse(differ, "could be a side or the name of an item.", cures)
    if not fitting:
        closest = max(readings, key=np.count_nonzero)
        odd = rows & (closest == 0)
        cures = as_tie_or_empty(column, odd) if closest.any() else []
        if headers and not by_name.any():
            cures += _as_sides(column, rows)
        problem = "chooses neither item of its row. A column holds either names or sides."
        column.refuse(odd, problem, cures)
    return signs(fitting[0] > 0) * rows


def _as_sides(column: Column, rows: Mask) -> list[Cure]:
    """Each way to take two of the column's words for the sides, and a third for a tie."""
    spoken = sorted({word(column.values[code]) for code in np.unique(column.codes[rows])})
    if len(spoken) > 3 or any("," in name for name in spoken):  # --choices splits at commas
        return []
    return [
        Cure(
            f"{option('choices', f'{left},{right}')} {option('tie', *rest)}".strip(),
            f"{quoted(left)} chooses the left and {quoted(right)} the right",
        )
        for left, right, *rest in permutations(spoken + ["OTHER"] * (len(spoken) == 1))
    ]


def _could_be_sides(column: Column, rows: Mask, by_name: Signs) -> bool:
    """Whether numbers that fit as names are few enough for sides, and would then read otherwise."""
    values = np.unique(column.codes[rows])
    return len(values) <= 2 and any(np.ptp(by_name[rows & (column.codes == v)]) for v in values)
