"""Brings the journal's memory in step with the files, or says what the user has to clear up.

No answer is withdrawn unless the files plainly mean that. The user has three ways to settle a
doubt: the folder fresh/, an empty file in the place of an outdated one, and carry_over.
"""

from collections import Counter
from collections.abc import Mapping

from crowdpac.crowds.live import recognising
from crowdpac.crowds.live.counting import CONTRADICTS, Doubt, last_words
from crowdpac.crowds.live.entries import Row
from crowdpac.crowds.live.history import KEPT, History, is_kept_from
from crowdpac.crowds.live.likeness import (
    MANY,
    Held,
    begins_with,
    distance,
    holds,
    is_second_download,
    match,
    match_by_id,
)
from crowdpac.text import counted

FRESH = "fresh/"  # The user vouches that a new file in this folder has only new answers.
IF_NEW = f"If all its answers are new, put it into answers/{FRESH} under an unrelated name."
IF_LATER = (
    "give it a name of its own, and leave an empty file, without even a header, under the name of "
    "each file that it replaces."
)
UNCLEAR = (
    f"may repeat the answers of {{}}. {IF_NEW} If it is a corrected or later version of whole "
    f"files, {IF_LATER} If it only copies or corrects their rows, delete those from it, or the "
    "whole copy, and make any correction in the earlier file."
)
NOT_FRESH = (
    f"has answers with the ids of earlier ones. Move it out of {FRESH}, or if they are new, delete "
    "the column of ids."
)
REVIVES = (
    "no longer rejects answers that its earlier version did. Mark them as rejected again. If they "
    f"should count, {IF_LATER}"
)
LOST = (
    "had {} that no file surely has now{}. If it has a corrected or later version, "
    f"{IF_LATER} An empty file alone withdraws all that it said, also its rejections. If that is "
    "in no file and should still hold, put the earlier file back under a name of its own, or keep "
    "it with crowdpac.learning.carry_over(journal)."
)


def _is_lost(row: Row, elsewhere: tuple[str, Row] | None) -> bool:
    """An earlier export does not stand in for the one that rejected an answer, or filled it in."""
    if elsewhere is None:
        return row.sign is not None
    sign = elsewhere[1].sign
    return sign not in (row.sign, None) and (row.sign is None or sign == 0)


def _unclear(file: str, *others: str) -> Doubt:
    names = ("its earlier version" if other == file else other for other in others)
    return Doubt(file, UNCLEAR.format(", ".join(names) or "a file that was withdrawn"))


class Intake:
    def __init__(self, history: History, present: Mapping[str, Held], keep_repeats: bool) -> None:
        self._history, self._present, self._keep_repeats = history, present, keep_repeats
        self._emptied = {file for file, new in present.items() if not new}
        self._inherited = history.inherited.copy()
        self._may_leave = history.may_leave | history.inherited
        # What the files that have changed or gone held before. Another file may stand for each.
        self._before = {
            file: old
            for file, old in history.files.items()
            if not old.has_rows_of(present.get(file, old if file.endswith(KEPT) else Held()))
        }
        standing = history.standing()
        withdrawn = {f: old for f, old in history.emptied.items() if standing.isdisjoint(old.rows)}
        self._asked_again = set(filter(history.could_recur, history.answers.keys() - standing))
        self._unclaimed, self._later_doubts = withdrawn | self._before, list[Doubt]()

    def enter(self) -> None:
        history, present = self._history, self._present
        dates = {old.saved for old in self._before.values()}

        def turn(file: str) -> tuple[bool, bool, bool, int]:
            """The files that surely have old answers claim them first."""
            new = present[file]
            is_ordered = new.questions == history.owed
            return new.saved not in dates, history.is_open(new), is_ordered, new.saved

        for file in self._before:
            history.note(file, Held(), {})
        changed = sorted(present.keys() - history.files.keys() - self._emptied)
        resaved = [f for f, old in history.files.items() if present.get(f, old).saved != old.saved]
        for file in sorted(changed, key=turn):
            known = self._known(file, present[file])
            self._require_new(file, present[file].without(known), set(known.values()))
            history.note(file, present[file], known)
        for file in changed:
            self._require_no_row_left_behind(file, history.files[file])
        # A copied folder has new dates all over, and our advice may have an old file put back.
        is_copied = not all(history.is_open(present[file]) for file in resaved)
        is_explained = is_copied or any(file.startswith(FRESH) for file in changed)
        for file in resaved:
            if not (is_explained or file in self._inherited):
                self._require_not_overwritten(file, present[file])
            history.note(file, present[file], match(present[file], history.files[file], True))
        # Once an export brings kept answers back, those that it lacks may have been deleted.
        kept = {file: old for file, old in history.files.items() if file not in present}
        back = {number for file in changed for number in history.files[file].rows}
        if any(not back.isdisjoint(old.rows) for old in kept.values()):
            for file, old in kept.items():
                history.note(file, Held(), {})
                self._before[file] = self._unclaimed[file] = old
        self._settle()
        if self._later_doubts:
            raise self._later_doubts[0]

    def _are_named(self, *files: Held) -> bool:
        return not self._keep_repeats and all(held.is_named for held in files)

    def _known(self, file: str, new: Held) -> dict[int, int]:
        """For each row that is no new answer, by its position, the number of the old one."""
        history, known, by_id = self._history, dict[int, int](), False
        is_vouched = file.startswith(FRESH) and file not in self._before
        seen = history.answers_in_places_of(new)
        earlier = [other for other in history.beside(new) if other in self._unclaimed]
        if file in self._inherited and (self._are_named(new) or holds(new, self._before[file])):
            # The journal has only some of its rows, and not in their order.
            known = match(new, self._before[file], self._are_named(new, self._before[file]))
        elif by_id := new.has_ids and seen.has_ids and not is_vouched:
            known = match_by_id(new, seen)
            # All that the ids leave open is whether the workers have new names.
            earlier = [other for other in earlier if not self._unclaimed[other].places & new.places]
        for other in sorted(earlier, key=lambda other: distance(new, self._unclaimed[other])):
            old, rest = self._unclaimed[other].without(set(known.values())), new.without(known)
            if old and rest and self._stands_for(file, rest, other, old):
                known |= recognising.take_over(history, rest, old, self._are_named(new, old))
                del self._unclaimed[other]
        if by_id or is_vouched or not self._are_named(new):
            return known
        # A worker may redo what was deleted, so only an earlier version as a whole restores it.
        if tuple(new.rows.values()) not in history.versions:
            seen = seen.without(self._asked_again)
        copies = recognising.copies_by_name(history, new, seen, known)
        is_unclear = copies is None or recognising.may_reject(new, seen, known | copies)
        if is_unclear and file not in self._inherited:
            files = history.files | self._before
            others = (f for f, old in files.items() if not seen.rows.keys().isdisjoint(old.rows))
            raise _unclear(file, *others)
        return known | (copies or {})

    def _stands_for(self, file: str, new: Held, other: str, old: Held) -> bool:
        """Whether a file is the other one, renamed, read with other options, corrected or grown."""
        history, by_name = self._history, self._are_named(new, old)
        if new.saved == old.saved and new.order == old.order:
            return True
        if file.startswith(FRESH) and file != other:
            return False
        shared = len(match(new, old, by_name))
        if other not in self._before:  # It was withdrawn in an earlier run.
            return shared == len(old) == len(new) and not history.is_open(new)
        if other in self._emptied:
            is_reply = by_name and shared < len(new) and new.questions == history.owed
            return begins_with(new, old) or (2 * shared > min(len(new), len(old)) and not is_reply)
        if shared < len(old) or not holds(new, old):
            return False
        is_likely = history.are_many(old) or (by_name and history.are_recent(old.rows))
        is_likely &= file == other and not file.startswith(FRESH)
        return not history.is_open(new) or recognising.is_later_export(history, new, old, is_likely)

    def _require_new(self, file: str, added: Held, known: set[int]) -> None:
        """Rows that no worker's name shows to be old must not look like the rows of any file."""
        history = self._history
        for other in history.beside(added):
            is_leaving = other in self._before and other in self._unclaimed
            old = self._before[other] if is_leaving else history.files.get(other, Held())
            if other in self._emptied or not (left := old.without(known)):
                continue
            # Two exports may name one worker in two ways, but they give an answer one id.
            if (shares_ids := not added.ids.isdisjoint(left.ids)) and file.startswith(FRESH):
                raise Doubt(file, NOT_FRESH)
            is_copy = is_second_download(file, added, other, old)
            if file.startswith(FRESH) or file in self._inherited:
                is_copy &= len(old) >= MANY and not is_leaving
                is_copy |= is_kept_from(other, file)
            elif self._are_named(added, old):
                is_copy &= added.has_rows_of(old)
                is_copy |= recognising.may_rename(history, added, left, len(left) < len(old))
            else:
                is_copy |= recognising.may_copy(history, added, left)
            is_copy |= shares_ids
            if is_copy and is_leaving and other not in self._may_leave:
                # If no other file turns out to have them, it is plainer to say that they are lost.
                self._later_doubts.append(_unclear(file, other))
            elif is_copy:
                raise _unclear(file, other)

    def _require_not_overwritten(self, file: str, new: Held) -> None:
        """New answers that were saved over equal ones change nothing but the file's date."""
        history, owed = self._history, self._history.owed
        is_named = self._are_named(new)
        if new.has_ids or (is_named and len(new) >= MANY and not new.is_whole_team):
            return
        if is_named:
            # Someone who keeps the file of an earlier round gives each round a name of its own.
            first = history.batches[min(history.files[file].rows)].round
            others = (history.files.get(f) for f in self._present if not f.startswith(FRESH))
            if any(history.batches[max(held.rows)].round < first for held in others if held):
                return
        is_few = not (history.are_many(new) or is_named)
        if new.questions.keys() <= owed.keys() and (is_few or owed <= new.questions):
            raise _unclear(file, file)

    def _require_no_row_left_behind(self, file: str, new: Held) -> None:
        """A row that was deleted from a later export would still count from an earlier one."""
        history = self._history
        batches = Counter(history.batches[number] for number in new.rows)
        copied = {batch for batch, count in batches.items() if 2 * count > len(batch.numbers)}
        for other in history.beside(new):
            old = history.files.get(other, Held())
            if other in self._present and not old.rows.keys().isdisjoint(new.rows):
                for number, row in old.without(new.rows).rows.items():
                    is_absent = (row.id and new.has_ids) or row[:2] not in new.places
                    if history.batches[number] in copied and row.sign and is_absent:
                        raise Doubt(file, CONTRADICTS.format(other))

    def _settle(self) -> None:
        """Answers that are in no file any more are withdrawn, kept, or a doubt."""
        history, doubts = self._history, dict[str, int]()
        now = last_words(history.files)
        for file in sorted(self._before.keys() & self._unclaimed.keys() - self._emptied):
            old, new = self._before[file], history.files.get(file, Held())
            # A new download knows nothing of the rejections that were typed into the last one.
            if new.without(old.rows) and old.rejected & (new.rows.keys() - new.rejected):
                raise Doubt(file, REVIVES)
            left = old.without(new.rows).rows.items()
            lost = Held({n: row for n, row in left if _is_lost(row, now.get(n))}, old.saved)
            is_edited = (new or file.endswith(KEPT)) and self._are_named(new, old)
            # Deleting a row must not revive it, as the loss of its rejection would.
            is_edited = is_edited and now.keys().isdisjoint(lost.rows)
            if not lost or (is_edited and recognising.are_deleted(history, lost, old)):
                continue
            if file in self._may_leave:
                history.keep(file, lost)
            else:
                doubts[file] = len(lost)
        if doubts:
            first, *others = doubts
            more = f", and so had {', '.join(others)}" * bool(others)
            raise Doubt(first, LOST.format(counted(doubts[first], "answer"), more))
