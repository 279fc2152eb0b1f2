"""Finding the two items of a comparison, and telling a comparison from a label on a pair."""

from collections.abc import Sequence
from itertools import islice, permutations

from crowdpac.crowds.recorded.advice import MOST_CURES, Cure, doubt, naming, option
from crowdpac.crowds.recorded.choices import side_of_phrase
from crowdpac.crowds.recorded.column import groups, quoted
from crowdpac.crowds.recorded.layouts import names
from crowdpac.crowds.recorded.layouts.answers import says_yes_or_no
from crowdpac.crowds.recorded.layouts.sheet import Field, Sheet, first_tier
from crowdpac.crowds.recorded.records import Options
from crowdpac.crowds.recorded.words import PAIR_TIES, vocabulary, word

Pair = tuple[Field, Field]


def named_sides(sheet: Sheet) -> tuple[list[Field], list[Field]]:
    """The columns whose headers are known names of the left and the right item."""
    fields = sheet.among("input", "unknown")
    if not sheet.among("input"):  # some tasks send their items back among the answers
        fields += [field for field in sheet.among("answer") if len(field.column.values) > 2]
    left, right = (
        [sheet.roles[role]] if role in sheet.roles else first_tier(fields, names.NAMES[role])
        for role in ("left", "right")
    )
    return left, right


def twin_columns(sheet: Sheet) -> list[Pair]:
    """Columns whose headers differ only in a mark of the side, as image_a_url and image_b_url."""
    fields = [f for f in sheet.among("input", "unknown") if f.words[:1] != ("shown",)]
    by_words = {_unglued(f.words, fields): f for f in fields if names.RATERS.isdisjoint(f.words)}
    pairs = []
    for words, field in by_words.items():
        for k, mark in enumerate(words):
            for one, two in names.SIDE_MARKS:
                twin = by_words.get((*words[:k], two, *words[k + 1 :])) if mark == one else None
                third = (*words[:k], {"b": "c", "2": "3", "1": "2"}.get(two), *words[k + 1 :])
                if twin and third not in by_words and not field.is_incidental:
                    pairs.append((field, twin))
    return pairs


def _unglued(words: tuple[str, ...], fields: Sequence[Field]) -> tuple[str, ...]:
    """imga is img and a, if there is an imgb as well."""
    spelt = {field.name for field in fields}
    for marks in names.SIDE_MARKS[:3] if len(words) == 1 else ():
        for mark in marks:
            stem = words[0].removesuffix(mark)
            if stem and stem != words[0] and all(stem + each in spelt for each in marks):
                return stem, mark
    return words


def speaks_of(answer: Field, pair: Pair, options: Options) -> bool:
    """Whether some answer names a side or an item of the pair. A bare number does not."""
    headers = [field.header for field in pair]
    items = {word(cell) for field in pair for cell in field.column.values}
    spoken = {word(cell): cell for cell in answer.column.values}
    return any(
        name in items or side_of_phrase(spoken[name], headers)
        for name in vocabulary(answer.column, options) - {"-1", "0", "1", "2"}
    )


def asks_yes_or_no(answers: Sequence[Field]) -> bool:
    """Whether the question is like "are they the same?", and not like "is the left one better?"."""
    comparing = {"better", "prefer", "preferred", "winner", "wins"}.union(*names.SIDE_MARKS[:3])
    return all(says_yes_or_no(field) and comparing.isdisjoint(field.words) for field in answers)


def choose_twins(sheet: Sheet, answers: Sequence[Field], options: Options) -> Pair | None:
    """The twin columns that the answers compare, or None if the answers are labels."""
    pairs = [p for p in twin_columns(sheet) if not set(p) & set(answers)]
    if not pairs or not answers:
        return None
    fitting = [pair for pair in pairs if any(speaks_of(a, pair, options) for a in answers)]
    if options.choices or not any(vocabulary(a.column, options) for a in answers):
        fitting = pairs
    if "task" in sheet.roles and not fitting and asks_yes_or_no(answers):
        return None
    item = first_tier(sheet.among("input", "unknown"), names.ITEM)
    is_label = all(answer.name in names.ANSWERS or answer.part == "answer" for answer in answers)
    if item and is_label and not options.choices:
        keys = groups(*(field.column.codes for field in pairs[0]))
        numbers_rows = item[0].column.is_unique and not item[0].column.follows(keys)
        if item[0].name == "item" or not (fitting and ("task" in sheet.roles or numbers_rows)):
            for left, right in fitting[:1]:
                sheet.notes.append(
                    f"{sheet.path}: read as labels. To read it as comparisons, add "
                    f"{naming(left=left.header, right=right.header)}."
                )
            return None
    if len(fitting) == 1:
        return fitting[0]
    cures = [
        cure for pair in fitting or pairs for cure in _cures(pair, answers[0], fitting, options)
    ]
    if task := sheet.roles.get("task"):
        cures.insert(0, Cure(naming(item=task.header), "the answers are labels of whole tasks"))
    elif not fitting:
        as_one = f"{naming(item=pairs[0][0].header)} {option('prompt', pairs[0][1].header)}"
        cures.insert(0, Cure(as_one, "the answers are labels of whole pairs"))
    headers = quoted(*(field.header for pair in fitting or pairs for field in pair))
    raise doubt(f"{sheet.path}: the answers could compare the columns {headers}.", cures)


def require_no_unnamed_sides(sheet: Sheet, options: Options) -> None:
    """Answers of left and right about a task with two inputs may compare those."""
    label, inputs = sheet.roles["label"], sheet.among("input")
    if len(inputs) < 2 or first_tier(inputs, names.ITEM[:1]):
        return
    spoken = vocabulary(label.column, options) - set(PAIR_TIES)
    if spoken and spoken <= {"left", "right"}:
        cures = [Cure(naming(label=label.header), "left and right are two labels")]
        cures += [
            Cure(naming(left=x.header, right=y.header), f"{quoted(x.header)} was on the left")
            for x, y in islice(permutations(inputs, 2), MOST_CURES)
        ]
        raise doubt(f"{sheet.path}: {quoted(label.header)} could compare two inputs.", cures)


def _cures(pair: Pair, answer: Field, fitting: list[Pair], options: Options) -> list[Cure]:
    sides = naming(left=pair[0].header, right=pair[1].header)
    spoken = sorted(vocabulary(answer.column, options))
    if fitting or len(spoken) != 2:
        return [Cure(sides, "these two are compared")]
    return [
        Cure(f"{sides} {option('choices', f'{one},{two}')}", f"{quoted(one)} chooses the left")
        for one, two in (spoken, spoken[::-1])
    ]
