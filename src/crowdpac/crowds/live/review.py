"""Notices a review of the answers that may have followed the majority.

Votes that were kept because they agree are not independent, and win races too soon. The files do
not say why an answer was set aside, but they show whether that mostly befell the outvoted ones.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping

from scipy.stats import binom, hypergeom

from crowdpac.crowds.live.counting import last_words
from crowdpac.crowds.live.entries import Question, Row
from crowdpac.crowds.live.history import History
from crowdpac.crowds.live.likeness import MANY

BEYOND_CHANCE, NEARLY_ALL = 1e-3, 0.9
MATTERS = 1 / 4  # of all outvoted answers. It leaves room to correct a few slips.
FOLLOWS_MAJORITY = (
    "rejects, drops or changes {:,} of the {:,} answers that other workers outvote, and only {:,} "
    "of the {:,} that they agree with. If that review went by agreement, the majority looks surer "
    "than it is: put the answers back as they were given, or pass `gold`. If the other votes play "
    "no part in your review, say so with FileCrowd(..., blind_review=True)."
)


def objection(history: History, unreviewed: Mapping[str, list[Row]]) -> str:
    """What is wrong with the review, if anything. `unreviewed` has files without rejections."""
    given, aside = _as_given(history, unreviewed)
    leads = Counter[Question]()
    for number, sign in given.items():
        leads[history.answers[number].question] += sign
    sides = {n: sign * (leads[history.answers[n].question] - sign) for n, sign in given.items()}
    outvoted, judged = {n for n in sides if sides[n] < 0}, {n for n in sides if sides[n]}
    share = len(outvoted) / max(1, len(judged))
    # A worker who is surely worse than the rest was not singled out by the luck of a few votes.
    names = ((n, history.answers[n].worker) for n in judged)
    turns = ((n, (history.batches[n], worker)) for n, worker in names if worker)
    for group in _set_aside_whole(turns, aside):
        if binom.sf(len(group & outvoted) - 1, len(group), share) < BEYOND_CHANCE:
            judged -= group
    against, along = judged & outvoted, judged - outvoted
    hits = len(against & aside)
    if not hits or hits < MATTERS * len(against):
        return ""
    if hypergeom.sf(hits - 1, len(judged), len(against), len(judged & aside)) >= BEYOND_CHANCE:
        return ""
    return FOLLOWS_MAJORITY.format(hits, len(against), len(along & aside), len(along))


def _as_given(
    history: History, unreviewed: Mapping[str, list[Row]]
) -> tuple[dict[int, int], set[int]]:
    """Each vote's first sign by its number, and the numbers of those that no longer have it."""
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
    # To withdraw or reverse a whole batch judges no single vote, so it is taken as it is now.
    for batch in _set_aside_whole(((n, history.batches[n]) for n in given), aside):
        if len(batch) >= MANY:
            given |= {n: (now[n].sign or 0) if n in now else 0 for n in batch}
            aside -= batch
    return given, aside


def _set_aside_whole(members: Iterable[tuple[int, Hashable]], aside: set[int]) -> list[set[int]]:
    groups: dict[Hashable, set[int]] = defaultdict(set)
    for number, name in members:
        groups[name].add(number)
    return [group for group in groups.values() if len(group & aside) >= NEARLY_ALL * len(group)]
