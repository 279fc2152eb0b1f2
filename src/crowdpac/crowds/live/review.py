"""Notices a review of the answers that follows the majority.

Votes that were kept because they agree are not independent, and win races too soon.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping

from scipy.stats import binom

from crowdpac.crowds.live.counting import last_words
from crowdpac.crowds.live.entries import Question, Row
from crowdpac.crowds.live.history import History

BEYOND_CHANCE = 1e-3  # for answers that are guesses, of which every other one is outvoted
MATTERS = 1 / 4  # of all outvoted answers. It leaves room to correct a few slips.
SEVERAL, NEARLY_ALL = 4, 0.9
FOLLOWS_MAJORITY = (
    "rejects, drops or changes {:,} answers that the other workers outvote, and only {:,} that "
    "they agree with. The majority then looks surer than it is, and no guarantee would hold. Put "
    "those answers back as they were given, and unrejected. Or pass `gold`, which tests the model "
    "against the truth however the answers were reviewed."
)


def objection(history: History, unreviewed: Mapping[str, list[Row]]) -> str:
    """What is wrong with the review, if anything. `unreviewed` has files without rejections."""
    given = dict[int, int]()
    for file, rows in unreviewed.items():
        if len(numbers := history.files[file].rows) == len(rows):
            given |= {n: row.sign for n, row in zip(numbers, rows, strict=True) if row.sign}
    given |= history.first_signs
    now = {number: row for number, (_, row) in last_words(history.files).items() if row.sign}
    aside = {n for n, sign in given.items() if n not in now or now[n].sign != sign}
    # A worker's answer that was put back after a run has a new number.
    standing = {row[:3] for row in now.values() if row.worker}
    aside -= {n for n in aside if (*history.answers[n][:2], given[n]) in standing}
    for number in _wholesale(history, given, aside):
        given[number] = (now[number].sign or 0) if number in now else 0
        aside.discard(number)
    leads = Counter[Question]()
    for number, sign in given.items():
        leads[history.answers[number].question] += sign
    sides = {n: sign * (leads[history.answers[n].question] - sign) for n, sign in given.items()}
    against, along = sum(sides[n] < 0 for n in aside), sum(sides[n] > 0 for n in aside)
    is_beyond_chance = binom.sf(against - 1, against + along, 1 / 2) < BEYOND_CHANCE
    matters = against >= MATTERS * sum(side < 0 for side in sides.values())
    return FOLLOWS_MAJORITY.format(against, along) if is_beyond_chance and matters else ""


def _wholesale(history: History, numbers: Iterable[int], aside: set[int]) -> set[int]:
    """To set aside nearly all of a worker's answers, or of a batch, judges no single vote."""
    groups: dict[Hashable, set[int]] = defaultdict(set)
    for number in numbers:
        batch, worker = history.batches[number], history.answers[number].worker
        for name in (batch, (batch, worker), worker) if worker else (batch,):
            groups[name].add(number)
    large = (group for group in groups.values() if len(group) >= SEVERAL)
    return aside & set[int]().union(*(g for g in large if len(g & aside) >= NEARLY_ALL * len(g)))
