"""Columns get their roles: from the options, a platform's layout or one of our own names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from crowdpac.crowds.recorded import layouts
from crowdpac.crowds.recorded.cells import EMPTY, Column, Mask, joined, plain, quoted, word
from crowdpac.crowds.recorded.files import read_columns, unpacked
from crowdpac.crowds.recorded.layouts import LAYOUTS, NAMES, match
from crowdpac.crowds.recorded.records import Options, Source, require_size
from crowdpac.crowds.recorded.signs import SIGNS, rejected_rows
from crowdpac.spec.interface import Ids

SHAPES = (("left", "right", "choice"), ("winner", "loser"), ("item", "label"))
NAMING = (
    "Name a role with --column ROLE=HEADER, and repeat that if it spans several columns. It takes "
    "item and label; or winner and loser; or left, right and choice. Other roles are worker, "
    "truth, count, status and tie. --prompt HEADER tells questions apart, --rater HEADER has one "
    "worker's answers, and --ignore HEADER plays no role. For several questions in a row, lists "
    "of answers or another shape, give `read` a data frame with one answer a row."
)


class Sheet:
    """The columns of one file. Those that have no role yet are `free`."""

    def __init__(self, source: Source, options: Options) -> None:
        self.options, self.notes, self.roles = options, list[str](), dict[str, Column]()
        self.named = {r: [h] if isinstance(h, str) else h for r, h in options.columns.items()}
        given = [*options.raters, *(h for headers in self.named.values() for h in headers)]
        known = [*(tiers[0] for tiers in NAMES.values()), *NAMES["item"], "score|assignment.+"]
        names = "|".join([*known, layouts.RATER, *filter(None, map(plain, given))])
        self.path, self.free = read_columns(source, names, options.encoding, self.notes)
        self.platform, self.layout = "", dict[str, str]()
        for platform, layout in reversed(LAYOUTS.items()):
            if all(any(match(m, c.header) for c in self.free) for m in layout["marks"].split()):
                self.platform, self.layout = platform, layout
        for column in self.drop([c for c in self.declared("packed") if c.header not in given]):
            self.free += unpacked(column)
        # Columns such as winner_model_a and winner_model_b become one that names the ticked option.
        questions: dict[str, dict[Column, str]] = defaultdict(dict)
        for column in self.free:
            box = column.header not in given and match(self.layout.get("one_hot"), column.header)
            if box and column.among(("true", "1", "false", "0", "")).all():
                questions[box[1]][column] = box[2]
        for question, boxes in questions.items():
            ticks = np.array([column.among(("true", "1")) for column in boxes])
            if len(boxes) > 1 and ticks.sum(axis=0).max() <= 1:
                first, codes = self.drop(boxes)[0], np.where(ticks.any(0), ticks.argmax(0), -1)
                self.free.append(first.holding(f"{question}*", [*boxes.values(), ""], codes))
        self.columns = list(self.free)

    def field(self, column: Column, part: str = "inputs") -> str:
        """The header without the platform's prefix."""
        found = match(self.layout.get(part), column.header)
        return found[1] if found else column.header

    def declared(self, part: str) -> list[Column]:
        return [column for column in self.free if match(self.layout.get(part), column.header)]

    def called(self, *names: str) -> list[Column]:
        """The free columns with the first of the names that any has."""
        tiers = ([c for c in self.free if match(name, plain(self.field(c)))] for name in names)
        return next(filter(None, tiers), [])

    def drop(self, columns: Iterable[Column]) -> list[Column]:
        self.free = [column for column in self.free if column not in columns]
        return list(columns)

    def take(self, header: str, purpose: str) -> Column:
        for spell in (str, str.casefold, plain):
            if len(found := [c for c in self.columns if spell(c.header) == spell(header)]) == 1:
                return self.drop(found)[0]
        raise self.refusal(f"no column for {purpose} ({quoted(header)}), or several", self.columns)

    def give(self, role: str, found: Sequence[Column]) -> None:
        """The role goes to the columns that the user named, or else to the one that was found."""
        if headers := self.named.pop(role, None):
            self.roles[role] = joined([self.take(header, role) for header in headers])
        if found and role not in self.roles:
            if len(found) > 1:
                raise self.refusal(f"each of these columns could be the {role}", found)
            self.roles[role] = self.drop(found)[0]

    def repeat(self, rows: Ids) -> None:
        require_size(self.path, answers=len(rows), cells=len(rows) * len(self.free))
        self.roles = {role: column.take(rows) for role, column in self.roles.items()}
        self.free = [c.take(rows) for c in self.free if not numbers_rows(c)]

    def refusal(self, problem: str, columns: Sequence[Column], cure: str = NAMING) -> ValueError:
        shown = [f"  {quoted(c.header)}: {quoted(*c.values[:3])}" for c in columns[:60]]
        return ValueError("\n".join([f"{self.path}: {problem}:", *shown, cure]))

    def note(self, rows: Mask, text: str) -> int:
        """Tell the user about `rows`, if there are any, and count them."""
        if count := int(rows.sum()):
            column, more = next(iter(self.roles.values())), f" and {count - 1:,} more" * (count > 1)
            self.notes.append(f"{column.place} {column.lines[rows.argmax()]}{more}: {text}")
        return count


def numbers_rows(column: Column) -> bool:
    is_unique = len(column.values) == len(column.codes)
    return is_unique and bool(match(layouts.ROW_NUMBER, plain(column.header)))


def give_roles(sheet: Sheet, has_truth_file: bool) -> tuple[str, ...]:
    """Leave the sheet with one answer a row. Returns its shape, whose last role is the answer."""
    options, roles = sheet.options, sheet.roles
    if (summed := sheet.declared("aggregated")) and not (options.raters or sheet.named):
        raise sheet.refusal("this is an aggregated report", summed, "Download the full one.")
    for role in NAMES:
        sheet.give(role, [])
    raters = [sheet.take(header, "--rater") for header in options.raters]
    prompts = [sheet.take(header, "--prompt") for header in options.prompts]
    ignored = [sheet.take(header, "--ignore") for header in options.ignore]
    # A plain `status` may be the item's, unless its words are those of a review.
    of_review = {"approved", "rejected", "submitted", ""}
    reviews = [c for c in sheet.called("status") if {*c.words} <= of_review]
    statuses = sheet.drop(sheet.declared("status") or sheet.called(*NAMES["status"]) or reviews)
    for role in ("task", "item", "left", "right", "choice", "worker", "truth"):
        if found := sheet.declared(role):
            roles.setdefault(role, joined(sheet.drop(found)))
    sheet.drop(sheet.declared("bookkeeping"))
    if sheet.called("voteswanted"):
        sheet.drop([c for c in sheet.free if match(layouts.OUR_QUESTIONS, sheet.field(c))])
    if not raters and not sheet.platform and not {"worker", "label", "choice"} & roles.keys():
        raters = _raters(sheet)
    shape = _give_shape(sheet, raters)
    for column in sheet.drop(sheet.declared("truths")):
        if sheet.field(column, "truths") == sheet.field(roles[shape[-1]], "answers"):
            # A test question that accepts several answers has one on each line, and no truth.
            roles.setdefault("truth", column.blanked(column.where(lambda cell: "\n" in cell)))
    if has_truth_file:
        ignored += sheet.drop(sheet.called(f"{NAMES['truth'][0]}|gold"))
        roles.pop("truth", None)
    sheet.give("worker", [c for c in sheet.called(*NAMES["worker"]) if sheet.field(c) == c.header])
    for role in ("truth", "count", *([] if "item" in shape else ["tie"])):
        sheet.give(role, sheet.called(*NAMES[role]))
    if statuses := statuses + ([roles["status"]] if "status" in roles else []):
        answered = np.any([column.where(bool) for column in raters or [roles[shape[-1]]]], axis=0)
        rows = np.any([rejected_rows(c, answered, options) for c in statuses], 0)
        roles["status"] = statuses[0].holding(statuses[-1].header, ["", "rejected"], rows * 1)
    prompts += [roles.pop("prompt")] if "prompt" in roles else []
    if "item" in shape:
        roles["item"] = joined([roles["item"], *prompts])
    elif prompts := prompts + sheet.drop(sheet.called(*NAMES["prompt"]) + sheet.declared("prompt")):
        roles["prompt"] = joined(prompts)
    if sheet.platform:
        sheet.notes.append(f"{sheet.path}: read by the conventions of {sheet.platform}.")
    others = [column for column in sheet.free if not match(layouts.ANSWER_ID, column.header)]
    if unread := [column.header for column in (*others, *ignored) if column.header]:
        sheet.notes.append(f"{sheet.path}: columns not read: {quoted(*unread)}.")
    if raters:
        _lengthen(sheet, shape[-1], raters)
    if count := sheet.roles.get("count"):
        # 1,000 and 1.000 are not read, since each is a thousand to some and one to others.
        count.refuse(~count.where(lambda cell: match(r"\d{1,18}([.,]00?)?", cell)), "is no count.")
        times = np.array(list(map(int, count.words)))[count.codes]
        require_size(sheet.path, answers=sum(times.tolist()))
        count.refuse(np.full(len(times), not times.any()), "is the only count, so nobody voted.")
        sheet.repeat(np.repeat(np.arange(len(times)), times))
    return shape


def _raters(sheet: Sheet) -> list[Column]:
    """Columns such as annotator1 and annotator2, which may also hold the workers' names."""
    positive = sheet.options.positive
    answers = {*SIGNS, *EMPTY, "left", "right", word(positive or "")}
    if len(found := sheet.called(layouts.RATER)) < 2:
        # A single one is of answers if they have signs, or if the positive one is named.
        return sheet.drop([c for c in found if {*c.words} <= answers or positive is not None])
    one, two = (np.array(column.words, dtype=object)[column.codes] for column in found[:2])
    is_known = len({*one, *two} - answers) <= (positive is not None)  # the negative one
    if not (is_known or ((one == two) & (one != "")).any()):
        cure = "Add --rater HEADER for each if they hold answers, or else --ignore HEADER."
        raise sheet.refusal("these never agree, so they could be the workers' names", found, cure)
    return sheet.drop(found)


def _give_shape(sheet: Sheet, raters: list[Column]) -> tuple[str, ...]:
    """Give the roles of the first shape that is all there."""
    asked, lacking = sheet.options.columns.keys() & sum(SHAPES, ()), []
    for shape in [shape for shape in SHAPES if asked <= set(shape[: -1 if raters else 3])]:
        found = {r: _candidates(sheet, r, raters) for r in shape if r not in sheet.roles}
        if all(found.values()):
            for role, columns in found.items():
                sheet.give(role, columns)
            return shape
        lacking.append(" and ".join(role for role in found if not found[role]))
    problem = f"no column for {'; or for '.join(lacking[::-1])}" if lacking else "the roles clash"
    raise sheet.refusal(f"{problem}. Its columns are", sheet.columns)


def _candidates(sheet: Sheet, role: str, raters: list[Column]) -> list[Column]:
    task, is_answer = sheet.roles.get("task"), role in ("label", "choice")
    if raters and is_answer:
        return raters[:1]
    if not (task or "answers" in sheet.layout) or role in ("left", "right"):
        # Where the workers are columns, an id cannot be a worker's.
        return sheet.called(*NAMES[role], *["id|name"] * bool(raters and role == "item"))
    if not is_answer:  # A winner and a loser would be inputs here, and so no answers.
        truths = sheet.called(*NAMES["truth"])
        inputs = [c for c in sheet.declared("inputs") if c not in truths]
        whole = [task] if task and len(inputs) != 1 else [joined(inputs)] if inputs else []
        return sheet.called("item") or whole if role == "item" else []
    found = sheet.declared("answers")
    if "answers" not in sheet.layout:  # Then the answer is known only if nothing else is left.
        tested = [sheet.field(column, "truths") for column in sheet.declared("truths")]
        shown = "|".join(sum((NAMES[r] for r in ("item", "left", "right", "truth", "prompt")), ()))
        found = [column for column in sheet.free if not match(shown, plain(column.header))]
        found = [column for column in found if column.header in tested] or found
        texts = layouts.OUR_QUESTIONS if role == "choice" else "shown_.*"
        found = [column for column in found if not match(texts, column.header)] or found
        if task and (same := [c for c in found if c.follows(task.codes)]) != found:
            # Many values, on which all workers agree, are an input and no answer of two options.
            found = [column for column in found if column not in same or len(column.values) < 6]
    found = [c for c in found if not match(layouts.REMARK, plain(sheet.field(c, "answers")))]
    return [column for column in found if any(column.values)] or found[:1]


def _lengthen(sheet: Sheet, answer: str, raters: list[Column]) -> None:
    """Give each cell of the raters' columns a row of its own."""
    # Beside the raters, a label is their summary. A `gold` that repeats it is thus no mere flag.
    spoken = {"", "tie", *(word for rater in raters for word in rater.words)}
    summaries = [c for c in sheet.called("label|winner|majority|consensus") if {*c.words} <= spoken]
    for summary in sheet.drop(summaries):
        repeats = [gold for gold in sheet.called("gold") if gold.values == summary.values]
        sheet.give("truth", [gold for gold in repeats if (gold.codes == summary.codes).all()])
    height, width, names = len(raters[0].codes), len(raters), [c.header for c in raters]
    sheet.repeat(np.repeat(np.arange(height), width))
    cells = np.column_stack([np.array(c.values, dtype=object)[c.codes] for c in raters]).ravel()
    sheet.roles[answer] = first = sheet.roles[answer].holding(" | ".join(names), cells.tolist())
    sheet.roles["worker"] = first.holding(first.header, names, np.tile(np.arange(width), height))
