"""Finding the answers: in one column, in a tick box for each option, or in a column a rater."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from crowdpac.crowds.recorded.advice import Cure, doubt, option
from crowdpac.crowds.recorded.choices import SIDES
from crowdpac.crowds.recorded.column import Column, joined, quoted
from crowdpac.crowds.recorded.labels import SIGNS, SPELLINGS
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.platforms import NOTHING, match
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, describe, first_tier, headers_of
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import PAIR_TIES, among, vocabulary, word

FEW = 8  # distinct values, in a column of answers with its ties and gaps
TICKED, UNTICKED = ("true", "1"), ("false", "0", "")


def merge_tick_boxes(sheet: Sheet) -> None:
    """Columns such as winner_model_a and winner_model_b become one that names the ticked option."""
    questions: dict[str, dict[Field, str]] = defaultdict(dict)
    for field in sheet.among("answer", "unknown"):
        found = match(sheet.platform.one_hot, field.header)
        if found and among(field.column, TICKED + UNTICKED).all():
            questions[found[1]][field] = found[2]
    for question, boxes in questions.items():
        ticks = np.array([among(field.column, TICKED) for field in boxes])
        if len(boxes) > 1 and ticks.sum(axis=0).max() <= 1:
            codes = np.where(ticks.any(axis=0), ticks.argmax(axis=0), len(boxes))
            first = next(iter(boxes))
            header = first.header[: len(question) + 1] + "*"
            column = first.column.holding(header, [*boxes.values(), ""], codes)
            sheet.remove(boxes)
            sheet.free.append(Field(column, describe(question, sheet.platform)[0], first.part))


def merge_games(sheet: Sheet) -> None:
    games = [field for field in sheet.free if field.header.casefold() in sheet.platform.games]
    if len(games) != 2 or "choice" in sheet.roles:
        return
    both = joined([field.column for field in games])
    verdicts = []
    for cell in both.values:
        found = {sheet.platform.spellings.get(word(v), v) for v in map(str.strip, cell.split("|"))}
        verdicts.append("" if "" in found else found.pop() if len(found) == 1 else "tie")
    sheet.remove(games)
    sheet.give("choice", Field(both.holding(both.header, verdicts, both.codes), (), "answer"))
    sheet.notes.append(f"{sheet.path}: two games are one vote if they agree, and else a tie.")


def respelt(sheet: Sheet, choice: Column) -> Column:
    """The platform's own ways to write a choice, in the usual words."""
    spellings, middle = sheet.platform.spellings, sheet.platform.midpoint
    if not spellings or {"0"} <= vocabulary(choice, Options()) <= {"0", "1"}:
        return choice  # 0 and 1 alone may well be the two sides, so the user is asked
    cells = [spellings.get(word(cell), cell) for cell in choice.values]
    if middle is not None:
        weighted = np.zeros(len(cells), dtype=bool)
        for code, cell in enumerate(cells):
            if cell.replace(".", "", 1).isdecimal() and 1 <= (value := float(cell)) <= 2:
                cells[code] = "left" if value < middle else "right" if value > middle else "tie"
                weighted[code] = value not in (1, middle, 2)
        text = "a weighted preference, which is one whole vote for the side that it favours."
        choice.note(weighted[choice.codes], text, sheet.notes)
    return choice.holding(choice.header, cells, choice.codes)


def answer_candidates(sheet: Sheet, tiers: names.Tiers) -> list[Field]:
    """The columns that could hold the answers. An input of the task is never among them."""
    unknown, task = sheet.among("unknown"), sheet.roles.get("task")
    named = first_tier(unknown, tiers)
    if marked := sheet.among("answer"):
        found = _with_alikes(first_tier(marked, tiers), marked)
        return (found or _substantial(marked) or _blank(marked) or marked) + named
    if task is None or sheet.platform.inputs != NOTHING:
        return named
    # Here inputs and answers are not marked. But an input is the same for all of a task's workers.
    varying = _substantial([f for f in unknown if not f.column.follows(task.column.codes)])
    with_truth = {field.name for field in sheet.among("truth")}
    if tested := [field for field in unknown if field.name in with_truth]:
        found = list(dict.fromkeys([field for field in tested if field in varying] or tested))
        return found if set(found) & set(varying) else list(dict.fromkeys(found + varying))
    if set(named) & set(varying):
        return [field for field in named if field in varying]
    if varying:
        return named + varying
    rest = [field for field in _substantial(unknown) if not _is_shown(field)]
    few = [field for field in rest if len(vocabulary(field.column, Options())) <= 2]
    found = named + [field for field in few if not named or says_yes_or_no(field)]
    return _with_alikes(found, rest) or _blank(unknown)


def _with_alikes(found: list[Field], fields: Sequence[Field]) -> list[Field]:
    """A fitting name does not put a column above another that holds the same answers."""
    spoken = [vocabulary(field.column, Options()) for field in found]
    rivals = [f for f in fields if not is_known(f) and any(alike(f, s, Options()) for s in spoken)]
    return list(dict.fromkeys(found + rivals))


def _substantial(fields: Sequence[Field]) -> list[Field]:
    """Without comments and timings. But `time_of_day`, which holds two words, is neither."""
    return [
        field
        for field in fields
        if not field.is_incidental
        or (names.REMARKS.isdisjoint(field.words) and _could_be_asked(field))
    ]


def _could_be_asked(field: Field) -> bool:
    if len(field.column.values) > FEW or "confidence" in field.words:
        return False
    spoken = vocabulary(field.column, Options())
    is_worded = field.part == "answer" and len(spoken) == 2 and all(map(str.isalpha, spoken))
    return is_worded or says_yes_or_no(field)


def _blank(fields: Sequence[Field]) -> list[Field]:
    """The columns that nobody has filled in yet."""
    return [field for field in fields if not any(field.column.values)]


def _is_shown(field: Field) -> bool:
    known = (*names.ITEM, names.SECOND_INPUTS, *names.NAMES["truth"])
    marks = {mark for pair in names.SIDE_MARKS for mark in pair}
    return any(field.name in tier for tier in known) or not marks.isdisjoint(field.words)


def says_yes_or_no(field: Field) -> bool:
    spoken = vocabulary(field.column, Options()) if len(field.column.values) <= FEW else set()
    return bool(spoken & {"yes", "no", "true", "false"})


def alike(field: Field, answers: set[str], options: Options) -> bool:
    """Whether the column holds answers like these."""
    if field.is_incidental or len(field.column.values) > len(answers) + 20:
        return False
    own = vocabulary(field.column, options) - set(PAIR_TIES)
    both = own | (answers - set(PAIR_TIES))
    opposites = any(both <= set(pair) for pair in (*SIDES, *SPELLINGS))
    return bool(own) and (own <= answers or opposites or (len(both) <= 2 and bool(own & answers)))


def find_raters(sheet: Sheet, answer: Sequence[Field], options: Options) -> list[Field]:
    """The columns of a wide table, if they are numbered as raters: rater1, rater2, and so on."""
    families: dict[tuple[str, ...], list[Field]] = defaultdict(list)
    for field in sheet.among("unknown"):
        stem = tuple("#" if w.isdigit() or len(w) == 1 else w for w in field.words)
        if "#" in stem and not (names.RATERS | names.ANSWERS).isdisjoint(stem):
            families[stem].append(field)
    found = [f for f in families.values() if len(f) > 1 and not all(x.is_incidental for x in f)]
    # Alone, label1 and label2 may be two questions. Beside rater1 and rater2, they are the answers.
    if all(names.RATERS.isdisjoint(family[0].words) for family in found):
        return []
    found.sort(key=lambda family: names.ANSWERS.isdisjoint(family[0].words))
    spoken = [vocabulary(field.column, options) for field in found[0]]
    answers = set[str]().union(*spoken)
    # Columns of the raters' names have no value in common with each other, or with a summary.
    shared = sum(map(len, spoken)) > len(answers) or answers <= SIGNS.keys()
    shared &= all(alike(f, answers, options) or not vocabulary(f.column, options) for f in answer)
    rest = [f for f in sheet.among("unknown") if all(f not in each for each in (*found, answer))]
    rest = [field for field in rest if not is_known(field) and alike(field, answers, options)]
    if len(found) == 1 and shared and not rest:
        return found[0]
    everyone = [field for family in found for field in family] + rest
    cures = [as_raters(family, [f for f in everyone if f not in family]) for family in found]
    if rest:
        cures.insert(0, as_raters(found[0] + rest, []))
    cures.append(Cure(option("ignore", *headers_of(everyone)), "none of them holds answers"))
    problem = f"{sheet.path}: the columns {quoted(*headers_of(everyone))} could be raters."
    raise doubt(problem, cures)


def is_known(field: Field) -> bool:
    known = any(field.name in tier for tiers in names.NAMES.values() for tier in tiers)
    return known or not names.SUMMARIES.isdisjoint(field.words)


def as_raters(raters: Sequence[Field], others: Sequence[Field] = ()) -> Cure:
    options = f"{option('rater', *headers_of(raters))} {option('ignore', *headers_of(others))}"
    return Cure(options.strip(), "each of these raters' columns holds one worker's answers")
