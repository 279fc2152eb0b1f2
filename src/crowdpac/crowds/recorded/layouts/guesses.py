"""Advice for a table whose headers are unknown. The values suggest options, but decide nothing."""

from collections.abc import Sequence
from itertools import combinations

from crowdpac.crowds.recorded.advice import Cure, naming
from crowdpac.crowds.recorded.column import quoted
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.answers import FEW, alike, as_raters, is_known, says_yes_or_no
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, cure_by, first_tier
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import vocabulary

MOST_PAIRED = 30  # columns


def without_answers(sheet: Sheet, role: str, options: Options) -> ValueError:
    """The error for a table in which no column is known to hold the label or the choice."""
    fields = [f for f in sheet.among("answer", "unknown") if f.header and not f.is_incidental]
    item = sheet.roles.get("item") or next(iter(first_tier(fields, names.ITEM)), None)
    fields = [f for f in fields if f is not item and f.name not in names.ROW_IDS]
    if role == "label" and not item and first_tier(fields, names.NAMES["winner"]):
        return sheet.missing("loser", _as_comparisons(fields))
    few = [field for field in fields if len(field.column.values) <= FEW]
    few.sort(key=lambda f: (not says_yes_or_no(f), abs(len(vocabulary(f.column, options)) - 2)))
    cures = _as_comparisons(fields) if role == "label" else []
    if few and "worker" not in sheet.roles:
        spoken = vocabulary(few[0].column, options)
        raters = [f for f in fields if alike(f, spoken, options) and not is_known(f)]
        if len(raters) > 1:
            cures.append(as_raters(raters))
    cures += [cure_by(role, field) for field in few or fields]
    return sheet.missing(role, cures)


def _as_comparisons(fields: Sequence[Field]) -> list[Cure]:
    """Two columns that draw on the same names, and seldom agree, may be the items of pairs."""
    for one, two in combinations(fields[:MOST_PAIRED], 2):
        x, y = one.column, two.column
        rows = range(min(len(x.codes), 200))
        if set(x.values) & set(y.values) - {""} and all(x.at(k) != y.at(k) for k in rows):
            sides = {"left": x.header, "right": y.header}
            return [
                Cure(naming(**sides, choice=f.header), f"{quoted(f.header)} chooses between them")
                for f in fields
                if f not in (one, two)
                and (len(f.column.values) <= FEW or {*f.column.values} <= {*x.values, *y.values})
            ][:3] + [
                Cure(naming(winner=a.header, loser=b.header), f"{quoted(a.header)} always won")
                for a, b in ((x, y), (y, x))
            ]
    return []
