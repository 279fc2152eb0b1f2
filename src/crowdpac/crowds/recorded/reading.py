"""From a sheet of answers to a Recording: the rows are sifted, then counted by query."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, product
from typing import Any
from unicodedata import normalize

import numpy as np

from crowdpac.crowds.recorded.cells import EMPTY, Column, Mask, groups, quoted
from crowdpac.crowds.recorded.cycles import arrows, named_cycle
from crowdpac.crowds.recorded.doubts import require_no_doubt, require_no_stray_row
from crowdpac.crowds.recorded.layouts import RESPELT, ROLES, TOTAL, TRUTH_NAMES
from crowdpac.crowds.recorded.records import Options, Recording, Source
from crowdpac.crowds.recorded.roles import Sheet, give_roles
from crowdpac.crowds.recorded.signs import PAIR_TIES, SIGNS, choice_signs, label_signs, true_scores
from crowdpac.spec.interface import Floats, Ids, signs

ODD_ITEMS = {"a rounded id": r"[\d.,]+E\+\d.*", "a total": TOTAL, "a comment": "# .*"}
REASONS = {
    "ties": "a tie (see --tie), which is no vote.",
    "empty": "an empty answer, which is no vote.",
    "repeated": "a worker repeats an answer. Only the first counts; see --keep-repeats.",
    "changed": "a worker changes an answer. Only the first counts; see --keep-repeats.",
    "self_comparisons": "an item is compared with itself, which is no vote.",
    "rejected": "a rejected or tainted answer, which is no vote; see --keep-rejected.",
}


def read(path: Source, truth: Source | None = None, options: Options | None = None) -> Recording:
    """Read labels or comparisons from a file or a data frame. Bad input is a ValueError."""
    rows = Rows(path, truth, options or Options())
    roles, vote = rows.sheet.roles, rows.vote * (rows.reason == "")
    left_out = {why: rows.sheet.note(rows.reason == why, text) for why, text in REASONS.items()}
    if not vote.any():
        reasons = ", ".join(f"{why}: {count:,}" for why, count in left_out.items() if count)
        if left_out["rejected"]:
            reasons += f"; the status is under {quoted(roles['status'].header)}"
        if rows.sheet.platform == "Label Studio" and not any(roles[rows.shape[-1]].values):
            reasons = "only choices and pairwise selections are read, and no boxes or spans"
        raise ValueError(f"{rows.sheet.path} holds no vote ({reasons}).")
    first = (rows.turn > 0) & (vote != 0)
    chosen = (vote > 0, vote < 0, first, first & (vote > 0))
    ayes, noes, shown, won = (np.bincount(rows.query[c], None, len(rows.queries)) for c in chosen)
    positioned = "choice" in rows.shape and rows.sheet.platform not in RESPELT
    return Recording(
        kind="labels" if "item" in rows.shape else "comparisons",
        items=rows.items,
        queries=rows.queries,
        ayes=ayes,
        noes=noes,
        truth=np.nan_to_num(rows.truth).astype(np.int8),
        scores=rows.scores,
        signed=rows.signed,
        x_first=shown if positioned else None,
        x_first_ayes=won if positioned else None,
        left_out=left_out,
        columns={role: roles[role].header for role in ROLES if role in roles},
        notes=tuple(rows.sheet.notes),
    )


class Rows:
    """Each row's `query` or -1, its `vote` (+1 for an aye), and any `reason` not to count it."""

    def __init__(self, path: Source, truth_file: Source | None, options: Options) -> None:
        self.sheet = sheet = Sheet(path, options)
        self.shape = give_roles(sheet, truth_file is not None)
        roles, role = sheet.roles, self.shape[-1]
        shown = [roles[each] for each in self.shape[: 1 if role == "label" else 2]]
        tie, itself = self._number_queries(shown)
        question = groups(self.query, *([roles["prompt"].codes] if "prompt" in roles else []))
        rejected = roles["status"].where(bool) if "status" in roles else np.zeros_like(tie)
        require_no_doubt(sheet, role, question, rejected)
        require_no_stray_row(sheet, self.shape, self.query)
        rejected &= not options.keep_rejected
        about, true = self.query, roles.get("truth")
        if truth_file is not None:
            about, true = _read_truth(Sheet(truth_file, options), self.items)
        answer, vote = roles[role].blanked(rejected), (self.query >= 0).astype(np.int8)
        self.scores: Floats | None = None
        self.truth, self.signed = np.zeros(len(self.queries)), True
        if role == "label":
            columns = [answer, true] if true else [answer]
            (vote, *given), tie, self.signed = label_signs(columns, options)
            if true:
                self.truth = _one_each(true, about, given[0], len(self.items))
        elif true:
            self._order(true, about if truth_file is not None else None, shown)
        if role == "choice":
            # Whatever the layout, 0 and 1 alone may well be the two sides, so the user is asked.
            respell = set(answer.words) - EMPTY != {"0", "1"} and RESPELT.get(sheet.platform)
            if respell and not options.choices:
                answer = answer.holding(answer.header, [*map(respell, answer.values)], answer.codes)
            vote = choice_signs(answer, shown, True, options)
            tie = answer.among((*PAIR_TIES, *options.tie)) & (vote == 0)
        answer.refuse((vote != 0) & (self.query < 0) & ~itself, "is in a row that names no item.")
        if column := roles.get("tie"):
            yes = column.among({*PAIR_TIES, *(name for name in SIGNS if SIGNS[name] > 0)})
            column.refuse(~yes & ~column.among({*SIGNS, "win", *EMPTY}), "is neither yes nor no.")
            tie = tie | yes
        self.vote = vote * self.turn * ~tie
        answered = ((vote != 0) | tie) & ~rejected & ~itself
        first = self._first_answers(question, answered & (self.query >= 0))
        changed, again = self.vote != self.vote[first], first != np.arange(len(first))
        reasons = {"rejected": rejected, "self_comparisons": itself, "empty": ~answered}
        reasons |= {"changed": changed, "repeated": again, "ties": tie}
        self.reason = np.select([*reasons.values()], [np.array(r, object) for r in reasons], "")

    def _number_queries(self, shown: Sequence[Column]) -> tuple[Mask, Mask]:
        """Returns the rows whose winner is a word for a tie, and those with one item twice."""
        one, two, options = shown[0], shown[-1], self.sheet.options
        absent, tie = ~one.where(bool) | ~two.where(bool), np.zeros(len(one.codes), dtype=bool)
        if "winner" in self.shape:
            # Alone, NA may be Namibia. And with --tie, a usual word for a tie may be an item.
            tie = one.among(options.tie or PAIR_TIES) | two.among(options.tie or PAIR_TIES)
            tie |= one.among(PAIR_TIES) & two.among(PAIR_TIES)
            absent |= tie | one.among(options.empty) | two.among(options.empty)
            absent |= one.among(EMPTY) & two.among(EMPTY)
            text = "this is read as an item. If it means no answer, name it with --empty."
            self.sheet.note((one.among(EMPTY) | two.among(EMPTY)) & ~absent, text)
        used = (c.take(np.flatnonzero(~absent)).values for c in shown)
        self.items = tuple(sorted(dict.fromkeys(chain.from_iterable(used))))
        spelt, every = Counter(map(_loosely, self.items)), "\n".join(["", *self.items, ""])
        odd = {what: re.findall(rf"\n({form})(?=\n)", every) for what, form in ODD_ITEMS.items()}
        odd["a comment"] *= one.place.endswith("line")  # Records and frames have none.
        if len(spelt) < len(self.items):
            odd["spelt in two ways"] = [name for name in self.items if spelt[_loosely(name)] > 1]
        for what, column in product(odd, shown):
            if odd[what] and self.shape[0] not in options.columns:
                problem = f"may be {what}. If not, add --column {self.shape[0]}=HEADER."
                column.refuse(column.where(set(odd[what]).__contains__) & ~absent, problem)
        asked, size = [column.places(self.items) for column in shown], len(self.items)
        low, high = np.minimum(asked[0], asked[-1]), np.maximum(asked[0], asked[-1])
        itself = (low == high) & ~absent & (len(shown) == 2)
        keys, numbers = np.unique((low * size + high)[~absent & ~itself], return_inverse=True)
        self.queries = np.column_stack(np.divmod(keys, size))[:, : len(shown)]
        self.query, self.turn = np.full(len(low), -1), signs(asked[0] == low)
        self.query[~absent & ~itself] = numbers
        return tie, itself

    def _order(self, true: Column, about: Ids | None, shown: Sequence[Column]) -> None:
        """The truth of comparisons: a score for each item that it is `about`, or else a choice."""
        if about is not None:
            values = true_scores(true, self.sheet.options)
            self.scores = _one_each(true, about, values, len(self.items))
            self.truth = np.sign(np.subtract(*self.scores[self.queries.T]))
            return
        sides = choice_signs(true, shown, "choice" in self.shape, self.sheet.options) * self.turn
        self.truth = _one_each(true, self.query, sides, len(self.queries))
        if cycle := named_cycle(arrows(self.queries, self.truth, len(self.items)), self.items):
            problem = f"Each of {quoted(*cycle)} beats the next, and the last the first."
            raise ValueError(f"{self.sheet.path}: the truth contradicts itself. {problem}")

    def _first_answers(self, question: Ids, answered: Mask) -> Ids:
        """For each row, the row in which its worker first answered its question."""
        sheet, rows = self.sheet, np.arange(len(question))
        if "prompt" in sheet.roles and not sheet.roles["prompt"].follows(self.query):
            sheet.notes.append("Prompts are pooled: a verdict is about a pair under a random one.")
        if not (worker := sheet.roles.get("worker")):
            sheet.notes.append("No worker is named, so each row, even a majority, is one vote.")
        if not worker or sheet.options.keep_repeats:
            return rows
        nameless = answered & worker.among((*EMPTY, *sheet.options.empty))
        sheet.note(nameless, "no worker is named, so the row counts as another worker's.")
        worker = worker.holding("", worker.words, worker.codes)  # W1 is w1.
        turn = groups(question, worker.codes, np.where(answered & ~nameless, -1, rows))
        return np.unique(turn, return_index=True)[1][turn]


def _loosely(name: str) -> str:
    """The same for names that a spreadsheet or a typist would confuse."""
    return normalize("NFKC", name).casefold().removesuffix(".0").lstrip("'0").rstrip(".")


def _read_truth(sheet: Sheet, items: Sequence[str]) -> tuple[Ids, Column]:
    """For each row of a truth file, its place in `items` or -1; and the true labels or scores."""
    for role in sorted(TRUTH_NAMES, key=lambda role: role not in sheet.named):
        sheet.give(role, sheet.called(*TRUTH_NAMES[role]))
        if role not in sheet.roles:
            raise sheet.refusal(f"no {role}", sheet.columns, f"Add --column {role}=HEADER.")
    named = sheet.roles["truth-item"]
    places, lacking = named.places(items), set(map(_loosely, {*items} - {*named.values}))
    alike = named.where(lambda name: _loosely(name) in lacking) & (places < 0)
    named.refuse(alike, "is spelt in another way in the answers.")
    named.refuse((places < 0).all() & (places < 0), "and all below it are no answered items.")
    return places, sheet.roles["truth-value"]


def _one_each(column: Column, keys: Ids, values: Any, size: int) -> Floats:
    """For each key below `size`, the value that all its rows agree on; NaN if it has none."""
    has_truth = ~np.isnan(values) if values.dtype == float else values != 0  # scores, or signs
    given, found = (keys >= 0) & has_truth, np.full(size + 1, np.nan)
    present, first = np.unique(keys[given], return_index=True)
    found[present] = values[given][first]
    column.refuse(given & (values != found[keys]), "contradicts the truth of an earlier row.")
    return found[:size]
