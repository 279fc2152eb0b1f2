"""What each row of a table says, for labels and for the two layouts of comparisons."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crowdpac.crowds.recorded.choices import side_signs
from crowdpac.crowds.recorded.column import Column, Mask
from crowdpac.crowds.recorded.files.opening import Source
from crowdpac.crowds.recorded.items import Items
from crowdpac.crowds.recorded.labels import label_cells, label_signs
from crowdpac.crowds.recorded.layouts.names import TRUE_LABEL
from crowdpac.crowds.recorded.layouts.tables import read_truth
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.truth import one_each
from crowdpac.crowds.recorded.words import PAIR_TIES, YES, among, is_empty
from crowdpac.spec.interface import Ids, Signs

Table = Mapping[str, Column]


@dataclass(frozen=True, eq=False)
class Rows:
    """A sign is +1 for the label +1 or for the first item of the row, and 0 for nothing."""

    items: Items
    asked: Ids  # the item or items of each row, in the order of the file; -1 if it lacks one
    vote: Signs
    tie: Mask
    truth: Signs
    signed: bool = True


def label_rows(table: Table, truth_file: Source | None, options: Options, notes: list[str]) -> Rows:
    item, label = table["item"], table["label"]
    named, column = None, table.get("truth")
    if truth_file is not None:
        named, column = read_truth(truth_file, TRUE_LABEL, options, notes)
    (voted, tie), *of_truth = label_cells([label, column] if column else [label], options, notes)
    items = Items([item], voted | item.where(bool), notes)
    asked = items.places(item)
    if column is None:
        (vote,), signed = label_signs([(label, voted)], options.positive)
        return Rows(items, asked[:, None], vote, tie, np.zeros_like(vote), signed)
    given, about = of_truth[0][0], items.match(named) if named else asked
    (vote, truth), signed = label_signs([(label, voted), (column, given)], options.positive)
    by_item = np.nan_to_num(one_each(column, given, about, truth, len(items.names)))
    truth = np.append(by_item, 0).astype(np.int8)[asked]  # the 0 is for the place -1
    return Rows(items, asked[:, None], vote, tie, truth, signed)


def winner_rows(table: Table, options: Options, notes: list[str]) -> Rows:
    winner, loser = table["winner"], table["loser"]
    ties = options.tie or PAIR_TIES
    worded = among(winner, ties) | among(loser, ties)
    if options.tie:  # then a usual word for a tie may be an item, but not on both sides
        usual = [among(column, PAIR_TIES) for column in (winner, loser)]
        worded |= usual[0] & usual[1]
        text = "a word for a tie is read as an item. If it means a tie, name it with --tie too."
        winner.note((usual[0] | usual[1]) & ~worded, text, notes)
    # Alone, NA may be Namibia. It means "no answer" only if the other side is empty too.
    blank = [is_empty(column, options) for column in (winner, loser)]
    empty = (blank[0] & blank[1]) | among(winner, ("", *options.empty))
    empty |= among(loser, ("", *options.empty))
    paired = ~worded & ~empty
    for column, rows in zip((winner, loser), blank, strict=True):
        text = "this is read as an item. If it means no answer, name it with --empty."
        column.note(rows & paired, text, notes)
    items = Items([winner, loser], paired, notes)
    asked = np.where(paired[:, None], np.c_[items.places(winner), items.places(loser)], -1)
    tie = worded | _marked_ties(table, options)
    truth = _true_sides(table, items, asked, (), options)
    return Rows(items, asked, (paired & ~tie).astype(np.int8), tie, truth)


def choice_rows(table: Table, options: Options, notes: list[str]) -> Rows:
    left, right, choice = table["left"], table["right"], table["choice"]
    shown = (left.where(bool) & right.where(bool)) | ~_abstains(choice, options)
    items = Items([left, right], shown, notes)
    asked = np.where(shown[:, None], np.c_[items.places(left), items.places(right)], -1)
    headers = (left.header, right.header)
    vote = _sides(choice, items, asked, headers, options)
    tie = _marked_ties(table, options) | (among(choice, (*options.tie, *PAIR_TIES)) & (vote == 0))
    return Rows(items, asked, vote * ~tie, tie, _true_sides(table, items, asked, headers, options))


def _abstains(column: Column, options: Options) -> Mask:
    return is_empty(column, options) | among(column, (*options.tie, *PAIR_TIES))


def _sides(
    column: Column, items: Items, asked: Ids, headers: tuple[str, ...], options: Options
) -> Signs:
    named = items.places(column)
    names_one = (named >= 0) & (named[:, None] == asked).any(axis=1)
    if headers and options.choices not in (None, "names"):
        names_one[:] = False
    rows = (names_one | ~_abstains(column, options)) & (asked[:, 0] != asked[:, 1])
    return side_signs(column, rows, named, asked, headers, options.choices)


def _true_sides(
    table: Table, items: Items, asked: Ids, headers: tuple[str, ...], options: Options
) -> Signs:
    if "truth" not in table:
        return np.zeros(len(asked), dtype=np.int8)
    return _sides(table["truth"], items, asked, headers, options)


def _marked_ties(table: Table, options: Options) -> Mask | np.bool_:
    if "tie" not in table:
        return np.False_
    column = table["tie"]
    yes = among(column, (*YES, *PAIR_TIES))
    no = among(column, ("0", "no", "n", "false", "f", "win", "won")) | is_empty(column, options)
    column.refuse(~yes & ~no, "is neither yes nor no.")
    return yes
