"""From a file to a table with one answer a row, and a column for each role."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crowdpac.crowds.recorded.column import Column, Mask, joined, quoted
from crowdpac.crowds.recorded.files import limits
from crowdpac.crowds.recorded.files.nested import unpacked
from crowdpac.crowds.recorded.files.opening import Source, display_name, read_columns
from crowdpac.crowds.recorded.layouts import leftovers, names, roles
from crowdpac.crowds.recorded.layouts.answers import merge_games, merge_tick_boxes, respelt
from crowdpac.crowds.recorded.layouts.meanings import require_plain_meanings
from crowdpac.crowds.recorded.layouts.names import NAMES
from crowdpac.crowds.recorded.layouts.platforms import PLAIN, match, platform_of
from crowdpac.crowds.recorded.layouts.sheet import (
    Field,
    Sheet,
    cure_by,
    first_tier,
    headers_of,
    is_called,
)
from crowdpac.crowds.recorded.layouts.subjects import find_item
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import YES, among, whole_number

ORDER = (*roles.SIDES, *roles.WINNERS, *roles.LABELS, "worker", "truth", "status", "tie", "count")


@dataclass(frozen=True, eq=False)
class Table:
    columns: dict[str, Column]  # by role
    positioned: bool  # whether it says which item was shown first


def read_answers(
    source: Source, truth_file: Source | None, options: Options, notes: list[str]
) -> Table:
    layouts = roles.allowed_layouts(options)
    needs = [{role: NAMES[role] for role in layout} for layout in layouts]
    columns = read_columns(source, partial(_is_header, needs, options), options.encoding, notes)
    sheet = _sheet(columns, options, notes)
    for role in filter(NAMES.__contains__, options.columns):
        sheet.give(role, _named(sheet, options.columns[role], role))
    raters = [sheet.take(header, "--rater") for header in options.raters]
    prompts = [sheet.take(header, "--prompt") for header in options.prompts]
    ignored = [sheet.take(header, "--ignore") for header in dict.fromkeys(options.ignore)]
    if raters and (both := sheet.roles.keys() & {"worker", "label", "choice", "winner", "loser"}):
        raise ValueError(f"--rater names the workers and their answers; drop --column {min(both)}.")
    void = [field for field in sheet.free if match(sheet.platform.void, field.header)]
    sheet.remove(void)
    merge_tick_boxes(sheet)
    merge_games(sheet)
    roles.give_platform_roles(sheet, layouts)
    if not raters:
        roles.give_worker(sheet)
    layout, raters = roles.give_answers(sheet, layouts, raters, options)
    if void and not raters:
        _blank(sheet, layout[-1], among(void[0].column, YES), "a cancelled answer.")
    if truth_file is None:
        roles.give_truth(sheet, raters or [sheet.roles[layout[-1]]], options)
        if (truth := sheet.roles.get("truth")) and truth.part == "truth":
            several = truth.column.where(lambda cell: "\n" in cell)
            _blank(sheet, "truth", several, "several answers are accepted, so none is the truth.")
    else:
        named = [sheet.roles.pop("truth")] if "truth" in sheet.roles else []
        if unused := named + first_tier(sheet.free, NAMES["truth"]):
            sheet.remove(unused)
            notes.append(f"{display_name(truth_file)} is used, not {quoted(*headers_of(unused))}.")
    if layout != roles.LABELS:
        sheet.choose("tie", first_tier(sheet.among("answer", "unknown"), NAMES["tie"]))
        prompts += roles.known_prompts(sheet)
    elif "item" not in sheet.roles:
        find_item(sheet, prompts, raters)
    if raters:
        prompts = _lengthen(sheet, layout[-1], raters, prompts)
    leftovers.find_count(sheet, prompts)
    if layout[-1] not in options.columns:
        leftovers.require_no_other_raters(sheet, prompts, options)
    require_plain_meanings(sheet, prompts, options)
    leftovers.require_true_repeats(sheet, prompts, options)
    _note_unread(sheet, ignored)
    return _table(sheet, prompts, options)


def read_truth(
    source: Source, values: names.Tiers, options: Options, notes: list[str]
) -> tuple[Column, Column]:
    """The items of a truth file, and their true labels or scores."""
    needs = {"truth-value": values, "truth-item": names.ITEM}
    columns = read_columns(source, partial(_is_header, [needs], options), options.encoding, notes)
    sheet = Sheet(columns, platform_of(column.header for column in columns), notes)
    for role in filter(needs.__contains__, options.columns):
        sheet.give(role, sheet.take(options.columns[role], role))
    for role, tiers in needs.items():
        fields = [field for field in sheet.free if field.header and field.part != "bookkeeping"]
        found = first_tier(fields, tiers[:2]) or first_tier(fields, tiers[2:])
        if role == "truth-item":
            # Whether its values are the answered items is checked later.
            inputs = sheet.among("input")
            found = first_tier(fields, tiers[:2]) or inputs or found or fields
        elif not found:
            found = sheet.among("truth")
        if not found and role not in sheet.roles:
            raise sheet.missing(role, [cure_by(role, field) for field in fields[::-1]])
        sheet.choose(role, found)
    _note_unread(sheet, [])
    return sheet.roles["truth-item"].column, sheet.roles["truth-value"].column


def _is_header(needs: Sequence[dict[str, names.Tiers]], options: Options, cells: list[str]) -> bool:
    """Whether the cells are a platform's, or name every role of some layout."""
    spelt = set(map(names.plain, cells))

    def has(role: str, tiers: names.Tiers) -> bool:
        if role in options.columns:
            return any(is_called(cell, options.columns[role]) for cell in cells)
        return any(spelt & tier for tier in tiers)

    return platform_of(cells) is not PLAIN or any(
        all(has(role, tiers) for role, tiers in layout.items()) for layout in needs
    )


def _sheet(columns: list[Column], options: Options, notes: list[str]) -> Sheet:
    platform = platform_of(column.header for column in columns)
    summed = [column.header for column in columns if match(platform.aggregated, column.header)]
    if summed and not options.raters and not {"label", "choice"} & options.columns.keys():
        raise ValueError(
            f"{columns[0].path} is an aggregated report of {platform.name}, as its column "
            f"{quoted(summed[0])} shows. Download the full one, with a row for each answer."
        )
    named = [*options.columns.values(), *options.prompts, *options.ignore]
    opened: list[Column] = []
    for column in columns:
        packed = match(platform.packed, column.header)
        whole = not packed or any(is_called(column.header, name) for name in named)
        opened += [column] if whole else unpacked(column)
    return Sheet(opened, platform, notes)


def _named(sheet: Sheet, header: str, role: str) -> Field:
    if header.endswith("*") and header not in sheet.headers:  # as the advice names tick boxes
        merge_tick_boxes(sheet)
    return sheet.take(header, role)


def _blank(sheet: Sheet, role: str, rows: Mask, why: str) -> None:
    field = sheet.roles[role]
    column = field.column
    if column.note(rows, why, sheet.notes):
        # A value that only these rows held must not stay behind as a possible label.
        used, codes = np.unique(np.where(rows, -1, column.codes), return_inverse=True)
        cells = [column.values[code] if code >= 0 else "" for code in used]
        sheet.roles[role] = replace(field, column=column.holding(column.header, cells, codes))


def _lengthen(sheet: Sheet, role: str, raters: list[Field], prompts: list[Field]) -> list[Field]:
    """Give each cell of the raters' columns a row of its own. Returns the prompts of those rows."""
    height, width = len(raters[0].column.codes), len(raters)
    limits.require_answers(sheet.path, height * width)
    limits.require_fields(sheet.path, len(sheet.free) + len(prompts), height * width)
    rows = np.repeat(np.arange(height), width)

    def longer(field: Field) -> Field:
        return replace(field, column=field.column.take(rows))

    sheet.free = list(map(longer, sheet.free))
    sheet.roles = {name: longer(field) for name, field in sheet.roles.items()}
    columns, header = [field.column for field in raters], " | ".join(headers_of(raters))
    starts = np.cumsum([0, *(len(column.values) for column in columns[:-1])])
    codes = (np.column_stack([column.codes for column in columns]) + starts).ravel()
    first = columns[0].take(rows)
    answers = first.holding(header, [cell for column in columns for cell in column.values], codes)
    workers = first.holding(header, headers_of(raters), np.tile(np.arange(width), height))
    sheet.roles[role], sheet.roles["worker"] = (Field(c, (), "answer") for c in (answers, workers))
    return list(map(longer, prompts))


def _note_unread(sheet: Sheet, ignored: Sequence[Field]) -> None:
    if sheet.platform is not PLAIN:
        sheet.notes.append(f"{sheet.path}: read by the conventions of {sheet.platform.name}.")
    unread = [f.header for f in (*sheet.free, *ignored) if f.header and f.part != "bookkeeping"]
    if unread:
        sheet.notes.append(f"{sheet.path}: columns not read: {quoted(*unread)}.")


def _table(sheet: Sheet, prompts: Sequence[Field], options: Options) -> Table:
    table = {role: sheet.roles[role].column for role in ORDER if role in sheet.roles}
    if "choice" in table and options.choices is None:
        table["choice"] = respelt(sheet, table["choice"])
    if prompts and "item" in table:
        table["item"] = joined([table["item"], *(field.column for field in prompts)])
    elif prompts:
        table["prompt"] = joined([field.column for field in prompts])
    if count := table.get("count"):
        numbers = [whole_number(cell) for cell in count.values]
        count.refuse(
            np.array([n is None for n in numbers])[count.codes],
            "is no count of votes. Write whole numbers, in digits alone.",
        )
        times = np.array([min(n or 0, limits.MOST_LINES + 1) for n in numbers])[count.codes]
        limits.require_answers(sheet.path, int(times.sum()))
        if not times.any():
            raise ValueError(f"{sheet.path} holds no vote: every count is 0.")
        rows = np.repeat(np.arange(len(times)), times)
        table = {role: column.take(rows) for role, column in table.items()}
    return Table(table, "choice" in table and sheet.platform.positioned)
