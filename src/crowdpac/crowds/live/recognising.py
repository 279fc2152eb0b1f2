"""Which rows of a changed file are answers that the journal already has.

A row is taken for an old answer only on evidence, as a new answer that passes for old is neither
counted nor paid for. An old answer that passes for new is paid for twice, which keeps the budget.
It would also vote twice if no worker's name gave it away, so then the user is asked.
"""

from collections import Counter, defaultdict

from crowdpac.crowds.live.entries import Question, Row
from crowdpac.crowds.live.history import Batch, History
from crowdpac.crowds.live.likeness import (
    MANY,
    MOST,
    Held,
    begins_with,
    has_gaps,
    holds,
    holds_in_order,
    is_reversed,
    match,
    resembles,
)

FEW = 4  # So few answers, or split questions, show nothing.


def is_later_export(history: History, new: Held, old: Held, is_likely: bool) -> bool:
    """Whether a file has `old` again, though all of it could be a reply to the open round."""
    more, is_recent = new.questions - old.questions, history.are_recent(old.rows)
    is_continued = len(new) > len(old) and begins_with(new, old)
    if new.questions == history.owed:
        # Workers who often disagree would not begin a reply with the very same votes.
        is_telling = new.is_named or new.splits > FEW
        return is_continued and is_recent and is_telling and len(old) >= MANY
    # No new answers look like old ones of which some are rejected, or nearly all reversed.
    is_reviewed = new.order == old.order and new.votes != old.votes
    is_reviewed &= holds(new, old) or is_reversed(new, old)
    is_evident = is_continued or is_recent or is_reviewed or history.owed <= more
    is_completed = more == history.owed and (new.is_named or history.are_many(old))
    return is_completed or (is_likely and is_evident)


def take_over(history: History, new: Held, old: Held, by_name: bool) -> dict[int, int]:
    """Match a file with the one that it stands for."""
    is_twin = begins_with(new, old) or Counter(new.votes) == Counter(old.votes)
    if by_name:  # Its workers may have new names, but a few rows are rather deleted and replaced.
        is_renamed = is_twin and (old.places - new.places).total() >= min(FEW, len(old))
        return match(new, old, by_name=not is_renamed)
    if is_twin:
        return match(new, old, by_name=False)
    is_grown = holds_in_order(new, old) and not has_gaps(new, old)
    is_plain = is_grown or new.order == old.order or holds_in_order(old, new)
    may_be_reply = history.is_open(new) and history.owed <= new.questions
    if is_plain and (holds(new, old) or resembles(new, old) or not may_be_reply):
        return match(new, old, by_name=False)
    # New rows may hide deleted ones, so the open round is paid for as if it had all come.
    return match(new.without(_last(new, history.owed)), old, by_name=False)


def _last(held: Held, answers: Counter[Question]) -> set[int]:
    """The positions of the last so many answers to each question."""
    left, positions = answers.copy(), set()
    for position, row in reversed(held.rows.items()):
        left[row.question] -= 1
        if left[row.question] >= 0:
            positions.add(position)
    return positions


def copies_by_name(
    history: History, new: Held, seen: Held, known: dict[int, int]
) -> dict[int, int] | None:
    """The other rows that copy an answer of the same worker, or None if that is unclear.

    `seen` has the answers in its places. The rows may as well repeat those, and have been paid for.
    """
    taken = set(known.values())
    unseen = new.without(match(new, seen, by_name=True))
    sure, likely, share = _by_batch(history, seen, taken)
    if unseen.questions == history.owed and len(seen) > FEW and holds(new, seen):
        sure, likely = seen, Held()  # The round is complete without them.
    found = match(new.without(known), sure.without(taken), by_name=True)
    rest = new.without(known | found)
    more, is_ordered = match(rest, likely, by_name=True), rest.questions == history.owed
    is_same = len({*likely.rows.values()} & {*rest.rows.values()}) >= MOST * len(likely)
    is_many = history.are_many(likely) or (is_same and len(likely) > FEW)
    # Only a small team would take so many of the same places again.
    if sure or (len(likely) >= MANY and not likely.is_whole_team):
        is_export = not is_ordered
    else:
        is_export = is_later_export(history, rest, likely, is_many)
        is_export |= (
            is_same and len(likely) > 1 and history.owed <= rest.questions - likely.questions
        )
    if is_export and share >= MOST:
        found, rest = found | more, rest.without(more)
    elif is_many and (is_same or not is_ordered):
        return None
    elif len(more) == len(new) and history.standing().isdisjoint(likely.rows):
        return None  # It is just what was ordered, but it may also correct a file that is gone.
    # Rows that are all repeats, and were not ordered like this, may be meant as corrections.
    return found if unseen or is_ordered or not rest else None


def _by_batch(history: History, seen: Held, taken: set[int]) -> tuple[Held, Held, float]:
    """The answers that are surely copied, those that may be, and their share of their batches.

    An export has every batch from some day on, and nobody repeats what was not asked again.
    """
    batches: dict[Batch, dict[int, Row]] = defaultdict(dict)
    for number, row in seen.rows.items():
        batches[history.batches[number]][number] = row
    sure, likely, size = dict[int, Row](), dict[int, Row](), 0
    for batch, rows in batches.items():
        is_most = 2 * len(rows) > len(batch.numbers)
        if (sure and is_most) or taken & rows.keys() or not all(map(history.could_recur, rows)):
            sure |= rows
        elif is_most:
            likely, size = likely | rows, size + len(batch.numbers)
    return Held(sure), Held(likely), len(likely) / size if size else 1


def may_reject(new: Held, seen: Held, known: dict[int, int]) -> bool:
    """Whether a row that passes for a rejected repeat may reject its worker's earlier vote."""
    voted = {row[:2] for row in seen.without(set(known.values())).rows.values() if row.sign}
    return any(new.rows[position][:2] in voted for position in new.rejected - known.keys())


def may_rename(history: History, added: Held, old: Held, is_export: bool) -> bool:
    """Whether the answers of workers who seem new may be those of `old`, under other names."""
    names = {row.worker for row in added.rows.values()}
    old = old.without({number for number, row in old.rows.items() if row.worker in names})
    is_suspect = not all(map(history.could_recur, old.rows)) or (is_export and len(old) > FEW)
    is_part = len(added) >= MANY and added.splits > 0 and holds(old, added)
    is_copy = is_part or (is_suspect and holds(added, old))
    return resembles(added, old) or (is_copy and added.questions != history.owed)


def may_copy(history: History, added: Held, old: Held) -> bool:
    """Whether answers without names may be those of `old`. They may if they were not ordered."""
    shorter, longer = sorted((added, old), key=len)
    if resembles(added, old) or (len(shorter) >= MANY and begins_with(longer, shorter)):
        return True
    if holds(added, old) and history.are_recent(old.rows):
        return True
    if len(old) >= MANY and old.questions == added.questions != history.owed:
        return True
    # A platform may give every question the same number of answers, whatever was wanted.
    is_fixed = len({*added.questions.values(), *old.questions.values()}) == 1
    is_reply = is_fixed and history.is_open(added) and not holds(added, old)
    return not (is_reply or added.questions <= history.owed)


def are_deleted(history: History, lost: Held, old: Held) -> bool:
    """An export of only some dates would lack most of a batch, or the first or the last rows."""
    batches = Counter(history.batches[number] for number in lost.rows)
    numbers, size = list(old.rows), len(lost)
    is_an_end = size == len(old) or (size > 1 and [*lost.rows] in (numbers[:size], numbers[-size:]))
    return not is_an_end and all(2 * n < len(batch.numbers) for batch, n in batches.items())
