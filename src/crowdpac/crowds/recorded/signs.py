"""What a cell says: one of two labels, one of two items, or a score. A doubt is an error."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from crowdpac.crowds.recorded.cells import EMPTY, Column, Mask, plain, quoted, word
from crowdpac.crowds.recorded.layouts import match
from crowdpac.crowds.recorded.records import Options
from crowdpac.spec.interface import Floats, Signs

SPELLINGS = [("1", "0"), ("1", "-1"), ("yes", "no"), ("y", "n"), ("true", "false"), ("t", "f")]
SPELLINGS += [("positive", "negative"), ("pos", "neg"), ("+", "-")]
SIGNS = {name: sign for pair in SPELLINGS for name, sign in zip(pair, (1, -1), strict=True)}
LABEL_TIES = {"tie", "tied"}  # "same" is no tie between labels: it is a common name for a class
PAIR_TIES = {*LABEL_TIES, "draw", "equal", "same", "=", "both_bad"}
PAIR_TIES |= {"tie (bothbad)", "tie (inconsistent)"}
# Such a word may be no answer, or several, in a file that happens to lack the second label.
NO_LABEL = "none|nil|missing|undefined|blank|empty|error|skip(ped)?|unknown|unsure|not sure|unclear"
NO_LABEL += r"|maybe|abstain|idk|(can|do)(no|'|n')?t.(tell|say|know)|[\[{].*|[-.]+"
SIDES = {"left": 1, "first": 1, "a": 1, "l": 1, "right": -1, "second": -1, "b": -1, "r": -1}
FILLERS = {"the", "is", "better", "wins", "one", "side", "option", "item", "image", "picture"}
FILLERS |= {"photo", "text", "model", "response", "answer", "output", "video", "audio", "clip"}
OTHER_WORDS = "Add --tie WORD for a tie, or --empty WORD for no answer. Lists need a data frame."
KEPT = {"approved", "accepted", "submitted", "completed", "pending", "valid", "ok", "none"}
STATUS = "means neither kept nor rejected for certain. Write approved or rejected in its place, "
STATUS += "head yes and no with `accepted` or `rejected`, or add --keep-rejected to count all rows."
NUMBER = r"[+\u2212-]?(\d*|[1-9]\d{0,2}([%s '\xa0\u202f]\d{3})+)(%s\d*)?(?<=\d)([eE][+-]?\d+)?"


def label_signs(columns: Sequence[Column], options: Options) -> tuple[list[Signs], Mask, bool]:
    """The signs of the answers and of the truth, the ties, and whether +1 is known.

    Being right does not depend on which of two names is +1, so that may stay open.
    """
    first, plus = columns[0], options.positive and word(options.positive)
    ties, empty = set(map(word, options.tie)), {*(EMPTY - {"-"}), *map(word, options.empty)}
    others = {name for column in columns for name in column.words} - ties - empty - LABEL_TIES
    if not ties or len(others) != 1 or others <= SIGNS.keys():  # Else they may be hat and tie.
        ties |= LABEL_TIES
    if (rest := others - {"none"}) and rest <= SIGNS.keys() and not (plus and len(rest) == 1):
        empty.add("none")  # Beside yes or no it is no class, but what Python wrote for a gap.
    found = [set(column.words) - ties - empty for column in columns]
    every = set[str]().union(*found)
    for column, words in zip(columns, found, strict=True):
        if len(words) > 2 and not _conventional(words):
            by_use = (column.words[code] for code in np.argsort(-np.bincount(column.codes)))
            most_used = list(dict.fromkeys(filter(words.__contains__, by_use)))[:2]
            usual = next((pair for pair in SPELLINGS[::-1] if words >= set(pair)), most_used)
            spelt = quoted(*(column.values[column.words.index(name)] for name in usual))
            problem = f"is a third label beside {spelt}: the paper has two, not {len(words):,}."
            is_slip = len(words) < 5 and not any(name.startswith(("[", "{")) for name in words)
            cure = OTHER_WORDS if is_slip else "Give `read` a data frame with only two labels."
            column.refuse(column.among(words.difference(usual)), f"{problem} {cure}")
    cure = "Spell the two labels one way, or name the one for +1 with --positive LABEL."
    if not plus and not _conventional(found[0]):
        # In lower case, "none" is a common name for a class. So is a word that the truth has.
        odd = [name for name in found[0].difference(*found[1:]) if re.fullmatch(NO_LABEL, name)]
        rows = first.among([""] if found[0] == {"on"} else odd) & first.where("none".__ne__)
        first.refuse(rows, f"could be a label, or none. {OTHER_WORDS} {cure}")
    # The word for +1 settles two labels. Beyond that, each column needs signs of its own.
    meanings, signed = [{n: 1 if n == plus else -1 for n in words} for words in found], True
    if not plus or len(every | {plus}) > 2:
        is_known = not plus or (plus in every and SIGNS.get(plus) != -1)
        if is_known and all(_conventional(words) or plus in words for words in found):
            meanings = [{n: SIGNS[n] for n in m} if _conventional({*m}) else m for m in meanings]
        elif not plus and every in found and not every <= SIGNS.keys():
            meanings, signed = [dict(zip(sorted(every), (-1, 1), strict=False))] * len(found), False
        else:
            seen = " and the truth is ".join(quoted(*sorted(words)) for words in found)
            first.refuse(first.among(every), f"has no sign: the answers are {seen}. {cure}")
    return list(map(_signs, columns, meanings)), first.among(ties), signed


def rejected_rows(status: Column, answered: Mask, options: Options) -> Mask:
    """The rows that a status rejects. An unknown status is refused if a vote depends on it."""
    yes, no = ({name for name in SIGNS if SIGNS[name] == sign} for sign in (1, -1))
    name, kept, rejected = plain(status.header), KEPT | EMPTY, {"rejected", "tainted"}
    # Only the header says which way yes and no run. Except in Toloka, a gap may be an unticked box.
    if match("(is|was)?(accepted|approved|valid)|acceptverdict", name):
        kept, rejected = (kept if name == "acceptverdict" else KEPT) | yes, rejected | no
    elif match("(is|was|x)?(rejected|tainted|cancelled)", name):
        kept, rejected = kept | no, rejected | yes
    elif match("reject|reject(ed|ion)(at|time|date)", name):  # Only a rejection fills these.
        kept, rejected = kept | no, set(status.words) - kept - no
    status.refuse(answered & ~status.among(kept | rejected) & (not options.keep_rejected), STATUS)
    return status.among(rejected)


def _signs(column: Column, meaning: Mapping[str, int]) -> Signs:
    return np.array([meaning.get(name, 0) for name in column.words], dtype=np.int8)[column.codes]


def _conventional(words: set[str]) -> bool:
    """Whether the words are one of the SPELLINGS, or several whole ones as after a merge."""
    whole = {name for pair in SPELLINGS if words.issuperset(pair) for name in pair}
    is_known = words == whole or any(words.issubset(pair) for pair in SPELLINGS)
    return is_known and not {"0", "-1"} <= words  # Beside -1, a 0 often means "unsure".


def side_of(cell: str, headers: Sequence[str] = ("", "")) -> int:
    """+1 for "left", "Image A" or the first header, -1 for the other side, or else 0."""
    parts = (re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", text) for text in (cell, *headers))
    spoken, one, two = ({part.lower() for part in each} for each in parts)
    if len(marks := spoken - (one & two) - FILLERS) != 1 or word(cell).lstrip("-").isdecimal():
        return (plain(cell) == plain(headers[0])) - (plain(cell) == plain(headers[1]))
    # The headers have the first word: their sides may be numbered from 0, or stand as b and a.
    sides = SIDES if any(map(str.isdecimal, one ^ two)) else SIDES | {"1": 1, "2": -1}
    return (marks <= one) - (marks <= two) or sides.get(marks.pop(), 0)


def choice_signs(column: Column, pair: Sequence[Column], sided: bool, options: Options) -> Signs:
    """+1 where a cell chooses the first of `pair`, and -1 where it chooses the second.

    One reading must fit the whole column. Unless the pair is `sided`, only names will do.
    """
    ids = {name: k for k, name in enumerate(column.words)}
    said, one, two = (np.array([ids.get(w, -1) for w in c.words])[c.codes] for c in (column, *pair))
    readings = [by_name := ((said == one).astype(np.int8) - (said == two)) * column.where(bool)]
    if sided and options.choices not in (None, "names"):
        if len(set(sides := list(map(word, str(options.choices).split(","))))) != 2 or sides[2:]:
            raise ValueError(f"--choices takes 'names' or two values, not {options.choices!r}.")
        readings = [_signs(column, {sides[0]: 1, sides[1]: -1})]
    rows = ~column.among({*EMPTY, *PAIR_TIES, *options.empty, *options.tie}) | (readings[0] != 0)
    rows &= (one != two) | (one < 0)  # An item against itself is no vote, whatever is chosen.
    cure = "Add --choices LEFT,RIGHT with the values for the two sides, or --choices names."
    if sided and options.choices is None and len(column.values) <= 30:
        headers, spoken = [side.header for side in pair], np.unique(said[rows])
        readings.append(_signs(column, {word(v): side_of(v, headers) for v in column.values}))
        # Two numbers that fit as names could be sides too, which matters if they change sides.
        differs = len(spoken) <= 2 and any(np.ptp(by_name[rows & (said == k)]) for k in spoken)
        if column.among(("-1", "0", "1", "2"))[rows].all() and (differs or not by_name[rows].all()):
            column.refuse(rows, f"is a number that could mean either side. {cure}")
    if not (fitting := [reading for reading in readings if reading[rows].all()]):
        odd = rows & (max(readings, key=np.count_nonzero) == 0)
        labels = "If the answers are labels, name their column with --column label=HEADER."
        column.refuse(odd, f"chooses neither item of its row. {OTHER_WORDS} {cure} {labels}")
    column.refuse(rows & (fitting[0] != fitting[-1]), f"could be a side or an item's name. {cure}")
    return np.where(rows, fitting[0], 0).astype(np.int8)


def true_scores(column: Column, options: Options) -> Floats:
    """A score for each row, where higher wins; NaN if it has none."""
    rows = ~column.among((*EMPTY, *options.empty))
    if options.truth_order is None and plain(column.header) not in ("score", "truescore"):
        column.refuse(rows, "could run either way. Add --truth-order lower-wins or higher-wins.")
    readings = []  # 1,234 is read either way. Only the order counts, so often both will do.
    for point, group in (".,", ",." if column.is_local or "," in "".join(column.values) else ".,"):
        fits = re.compile(NUMBER % (group, re.escape(point))).fullmatch
        marks = str.maketrans(f"{point}\N{MINUS SIGN}", ".-", f"{group} '\xa0\u202f")
        numbers = [float(cell.translate(marks)) if fits(cell) else np.nan for cell in column.values]
        readings.append(np.where(rows, np.array(numbers)[column.codes], np.nan))
    one, two = sorted(readings, key=lambda values: int(np.isnan(values).sum()))
    column.refuse(rows & np.isnan(one), "is not a number written like the others.")
    ranks = [np.unique(values[rows], return_inverse=True)[1] for values in (one, two)]
    if not np.isnan(two[rows]).any() and (ranks[0] != ranks[1]).any():
        cure = "Drop the thousands mark, or add a 0 to the decimals."
        column.refuse(rows & (one != two), f"could have decimals or thousands. {cure}")
    return -one if options.truth_order == "lower-wins" else one
