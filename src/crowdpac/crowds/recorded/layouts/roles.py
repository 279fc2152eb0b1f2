"""Handing out the roles: first the user's, then the platform's, then those that names suggest."""

from collections.abc import Sequence
from dataclasses import replace

from crowdpac.crowds.recorded.advice import Cure, doubt, naming, option
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.labels import SIGNS
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.answers import answer_candidates, find_raters
from crowdpac.crowds.recorded.layouts.guesses import without_answers
from crowdpac.crowds.recorded.layouts.names import NAMES
from crowdpac.crowds.recorded.layouts.platforms import NOTHING, match
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, cure_by, first_tier
from crowdpac.crowds.recorded.layouts.sides import (
    asks_yes_or_no,
    choose_twins,
    named_sides,
    require_no_unnamed_sides,
)
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import vocabulary

SIDES, WINNERS, LABELS = ("left", "right", "choice"), ("winner", "loser"), ("item", "label")
Layout = tuple[str, ...]


def allowed_layouts(options: Options) -> list[Layout]:
    """A role that the user names rules out the layouts without it."""
    asked = options.columns.keys() & {*SIDES, *WINNERS, *LABELS}
    layouts: list[Layout] = [each for each in (SIDES, WINNERS, LABELS) if asked <= set(each)]
    if not layouts:
        raise ValueError(f"--column: no one table has the roles {', '.join(sorted(asked))}.")
    return layouts


def give_platform_roles(sheet: Sheet, layouts: Sequence[Layout]) -> None:
    for role, pattern in sheet.platform.roles.items():
        if role not in SIDES or SIDES in layouts:
            sheet.choose(role, [field for field in sheet.free if match(pattern, field.header)])
    item = sheet.roles.get("item")
    if item and match(sheet.platform.roles.get("task", NOTHING), item.header):
        sheet.roles.setdefault("task", item)


def give_worker(sheet: Sheet) -> None:
    tiers = NAMES["worker"]
    found = first_tier(sheet.among("unknown"), tiers)
    found = found or first_tier(sheet.among("answer"), tiers[:2])
    if all(field.column.follows(other.column.codes) for field in found for other in found):
        found = found[:1]  # such as a name and an id
    sheet.choose("worker", found)
    sheet.choose("status", first_tier(sheet.free, NAMES["status"]))


def give_answers(
    sheet: Sheet, layouts: Sequence[Layout], raters: list[Field], options: Options
) -> tuple[Layout, list[Field]]:
    """Choose the layout and fill it, all but the item. A wide table has raters, and no answer."""
    roles = sheet.roles
    left, right = named_sides(sheet) if SIDES in layouts else ([], [])
    said = sheet.among("answer", "unknown")
    winner, loser = ([roles[r]] if r in roles else first_tier(said, NAMES[r]) for r in WINNERS)
    named = [roles[role] for role in ("choice", "label") if role in roles]
    # The two sides are no answers, even where they came back among them.
    sides = [*left, *right] if left and right else []
    kept, sheet.free = sheet.free, [_as_input(f) if f in sides else f for f in sheet.free]
    choices = named or answer_candidates(sheet, NAMES["choice"])
    labels = named or answer_candidates(sheet, NAMES["label"])
    sheet.free = kept
    is_won = WINNERS in layouts and winner and loser and not (sides and (choices or raters))
    if is_won or layouts == [WINNERS]:
        for role, found in zip(WINNERS, (winner, loser), strict=True):
            _require(sheet, role, found)
        return WINNERS, []
    loosely_named = sides and LABELS in layouts and left[0].name != "left" and not options.choices
    if loosely_named and labels and asks_yes_or_no(labels):
        left, right, sides = [], [], []  # text_a and text_b may be one question
    if not raters and not named and "worker" not in roles:
        raters = find_raters(sheet, choices, options)
        sheet.remove(raters)
    if SIDES in layouts and not sides:
        forced = replace(options, choices="names") if layouts == [SIDES] else options
        if twins := choose_twins(sheet, raters or choices, forced):
            left, right = (
                found if role in roles else [twin]
                for role, found, twin in zip(SIDES, (left, right), twins, strict=False)
            )
    layout = SIDES if (left and right) or LABELS not in layouts else LABELS
    if layout == SIDES:
        _require(sheet, "left", left)
        _require(sheet, "right", right)
    if not raters:
        role, found = layout[-1], choices if layout == SIDES else labels
        if not found:
            raise without_answers(sheet, role, options)
        sheet.choose(role, found)
    if layout == LABELS and SIDES in layouts and not raters:
        require_no_unnamed_sides(sheet, options)
    return layout, raters


def _as_input(field: Field) -> Field:
    return replace(field, part="input")


def _require(sheet: Sheet, role: str, found: Sequence[Field]) -> None:
    if not found:
        fields = [f for f in sheet.among("input", "answer", "unknown") if not f.is_incidental]
        raise sheet.missing(role, [cure_by(role, field) for field in fields])
    sheet.choose(role, found)


def give_truth(sheet: Sheet, answers: Sequence[Field], options: Options) -> None:
    if "truth" in sheet.roles:
        return
    asked = {field.name for field in answers}
    found = [f for f in sheet.among("truth") if f.name in asked and any(f.column.values)]
    found = found or first_tier(sheet.among("input", "answer", "unknown"), NAMES["truth"])
    sheet.choose("truth", found)
    if found and _could_be_flag(sheet, found[0], answers, options):
        header = found[0].header
        raise doubt(
            f"{sheet.path}: {quoted(header)} could be the truth, or a flag on test questions.",
            [
                Cure(option("ignore", header), "it flags test questions"),
                Cure(naming(truth=header), "it holds the right answers"),
            ],
        )


def _could_be_flag(sheet: Sheet, field: Field, answers: Sequence[Field], options: Options) -> bool:
    """A column called gold or golden often only says which rows are test questions."""
    if field.name not in ("gold", "golden") or field.part == "truth":
        return False
    own = vocabulary(field.column, options)
    if not own or not own <= {"true", "false", "yes", "no", "1", "0"}:
        return False
    spoken = set[str]().union(*(vocabulary(answer.column, options) for answer in answers))
    has_rival = any("gold" in other.words for other in sheet.free if other.part != "bookkeeping")
    if field.name == "golden" or has_rival:
        return True
    # Truth in 1 and 0 is usual beside answers in yes and no, or beside a --positive.
    is_usual = options.positive or (spoken <= SIGNS.keys() and not own & {"true", "false"})
    return not own & spoken and not is_usual


def known_prompts(sheet: Sheet) -> list[Field]:
    """The columns that say under which prompt a pair was compared."""
    found = [
        field
        for field in sheet.among("input", "unknown")
        if field.name in names.PROMPTS or match(sheet.platform.prompts, field.header)
    ]
    sheet.remove(found)
    return found
