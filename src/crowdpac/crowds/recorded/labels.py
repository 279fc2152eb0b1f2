"""Which of two labels a cell holds. A doubt is an error that names its cure."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, doubt, option
from crowdpac.crowds.recorded.column import Column, Mask, quoted
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import (
    EMPTY,
    LABEL_TIES,
    among,
    as_tie_or_empty,
    signs_of,
    vocabulary,
    word,
)
from crowdpac.spec.interface import Signs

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
ANSWERS_TO_A_QUESTION = {"yes", "no", "true", "false", "1", "0", "-1"}
SEVERAL = re.compile(r'(\{"choices": ?)?\["[^"]*", ?"')  # as Label Studio writes them
PLACEHOLDERS = {
    *("none", "nil", "missing", "undefined", "blank", "empty", "error", "-", "--", ".", "[]"),
    *("skip", "skipped", "unknown", "unsure", "not sure", "unclear", "maybe", "abstain"),
    *("cannot tell", "can't tell", "cant_tell", "can't say", "don't know", "dont_know", "idk"),
}


def label_cells(
    columns: Sequence[Column], options: Options, notes: list[str]
) -> list[tuple[Mask, Mask]]:
    """For the answers and then for the truth, the rows that hold a label, and those with a tie.

    Between labels, a dash may be the minus of + and -, so it is not taken for empty.
    """
    spoken = [vocabulary(column, options) for column in columns]
    every = set[str]().union(*spoken)
    ties, empty = [*options.tie, *LABEL_TIES], [*(set(EMPTY) - {"-"}), *options.empty]
    if options.tie and len(every) == 1 and not every <= SIGNS.keys():
        ties = list(options.tie)  # the two labels may be hat and tie
        text = "this is read as a label. If it means a tie, name it with --tie too."
        columns[0].note(among(columns[0], LABEL_TIES) & ~among(columns[0], ties), text, notes)
    _refuse_tick_boxes(columns[0], spoken[0], options)
    others = every - {"none"}
    is_class = options.positive and (word(options.positive) == "none" or len(others) == 1)
    if others and others <= ANSWERS_TO_A_QUESTION and not is_class:
        empty.append("none")  # beside yes or no it is no class, but what Python wrote for a gap
    elif options.positive and (odd := every & PLACEHOLDERS - {word(options.positive), "none", "-"}):
        text = "this is read as the label -1. If it means no answer, name it with --empty."
        columns[0].note(among(columns[0], list(odd)), text, notes)
    return [(~among(column, ties + empty), among(column, ties)) for column in columns]


def _refuse_tick_boxes(column: Column, words: set[str], options: Options) -> None:
    """A form sends nothing for a box without a tick, and a list for several ticks."""
    if words == {"on"} and options.positive is None:
        problem = "could be a box without a tick. If so, write off in such cells."
        cure = Cure(option("positive", "on"), "it is no answer")
        column.refuse(~column.where(bool), problem, [cure])
    several = column.where(lambda cell: word(cell) in words and bool(SEVERAL.match(cell)))
    if several.any():
        column.refuse(several, "holds several labels.", as_tie_or_empty(column, several))


def _refuse_placeholder(column: Column, rows: Mask, words: set[str]) -> None:
    """One of two words may stand for no answer, in a file that happens to lack the second label."""
    odd = words & PLACEHOLDERS
    if len(words) == 2 and len(odd) == 1 and not _conventional(words):
        (other,) = words - odd
        # In lower case, "none" is a common name for a class.
        rows = rows & among(column, list(odd)) & column.where("none".__ne__)
        cures = as_tie_or_empty(column, rows)[::-1]
        cures.append(Cure(option("positive", other), "it is the other label"))
        column.refuse(rows, f"could be a label beside {quoted(other)}, or no answer.", cures)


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
    if plus is None and not any(words & PLACEHOLDERS for words in found[1:]):
        _refuse_placeholder(*sources[0], found[0])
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
        unsigned = [] if plus else sorted(every - SIGNS.keys() or every)
        raise doubt(
            f"{sources[0][0].path}: the answers are {seen}. "
            "Spell the two labels one way, or name the one for +1.",
            (Cure(option("positive", name), "that is the label +1") for name in unsigned),
        )
    pairs = zip(sources, meanings, strict=True)
    return [signs_of(column, rows, meaning) for (column, rows), meaning in pairs], signed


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
        by_use = sorted(totals, key=lambda name: (name in PLACEHOLDERS, -totals[name]))
        usual = known[-1] if known else by_use[:2]
        odd = rows & ~among(column, usual)
        column.refuse(
            odd,
            f"is a third label beside {quoted(*usual)}, and the paper has two.",
            as_tie_or_empty(column, odd),
        )
    return set(totals)
