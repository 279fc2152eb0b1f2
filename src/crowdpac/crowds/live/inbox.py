"""The folder of answers: its files are read, and what has changed is entered in the journal."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from glob import glob
from pathlib import Path

from crowdpac.crowds.live.counting import Count, Doubt, changes, count
from crowdpac.crowds.live.download import read_rows
from crowdpac.crowds.live.entries import Row, Withdrawn
from crowdpac.crowds.live.history import History
from crowdpac.crowds.live.intake import Intake
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.crowds.live.likeness import Held, have_unique_ids
from crowdpac.crowds.live.questions import Shown
from crowdpac.crowds.live.review import objection
from crowdpac.crowds.recorded.cells import quoted
from crowdpac.crowds.recorded.records import Options
from crowdpac.text import counted, one_line

LEFTOVERS = ("~$", "Thumbs.db", "desktop.ini")  # of editors and file managers, as are hidden files
BLANK = b" \t\r\n\xef\xbb\xbf"  # white space, and a byte order mark
FLAG = re.compile(r" --(keep-\w+|tie|empty|encoding)\b")  # those that notes name
VERDICT = "reject(s|ed)|(ignore|exclude)d?|discarded|removed|dropped|failed|spammers|trash"
SET_ASIDE = re.compile(f"(?<![a-z])({VERDICT})(?![a-z])", re.IGNORECASE)
NAMED_ASIDE = (
    "is named as if its answers should not count, but every file among the answers is read. If "
    "they should not, add a column `status` that says `rejected`. If they should, rename it."
)
WITHDRAWN = (
    "The files have changed, rejected or dropped {}. To undo that, put the earlier file back."
)
STILL_COUNT = (
    "The journal counts {} that no file has any more. To withdraw them, leave empty files with "
    "these names among the answers: {}."
)


def collect(
    folder: Path,
    ledger: Ledger,
    rows: int,
    shown: Shown,
    labels: tuple[str, str] | None,
    options: Options,
    blind_review: bool,
) -> tuple[Count, list[str]]:
    """Journal all that has changed, or else nothing. Returns the votes, and the reader's notes."""
    options = replace(options, positive=labels[1]) if labels else options
    history, present, notes = History(ledger), dict[str, Held](), list[str]()
    unreviewed, keeping = dict[str, list[Row]](), replace(options, keep_rejected=True)
    # Unlike Path.rglob, this follows links to folders.
    for name in sorted(map(Path, glob("**", root_dir=folder, recursive=True))):
        path = folder / name
        if not (path.is_dir() or any(part.startswith(LEFTOVERS) for part in name.parts)):
            # A header alone is a download that came too early, and must not withdraw anything.
            is_empty = path.stat().st_size < 9 and not path.read_bytes().strip(BLANK)
            file = one_line(name.as_posix())
            texts = {} if file in history.files else shown  # It may have changed since, with leave.
            is_old = file in history.released
            read = [] if is_empty else read_rows(path, rows, texts, labels, options, notes, is_old)
            has_rejections = any(row.sign is None for row in read)
            if read and SET_ASIDE.search(file) and not (is_old or has_rejections):
                raise ValueError(one_line(f"{path} {NAMED_ASIDE}"))
            if not (read or file in history.files or file in history.emptied):
                notes.append(one_line(f"{path}: it has no answers."))
            if has_rejections:
                with suppress(ValueError):  # What was rejected need not be an answer at all.
                    unreviewed[file] = read_rows(path, rows, {}, labels, keeping, [], is_old)
            if read or is_empty:
                present[file] = Held(dict(enumerate(read)), path.stat().st_mtime_ns)
    if not have_unique_ids([*history.files.values(), *present.values()]):
        present = {file: held.without_ids() for file, held in present.items()}
    try:
        Intake(history, present, options.keep_repeats).enter()
        found = count(history.files, options.keep_repeats)
    except Doubt as doubt:
        raise ValueError(one_line(f"{folder / doubt.args[0]} {doubt.args[1]}")) from None
    if not (blind_review or history.has_gold) and (wrong := objection(history, unreviewed)):
        raise ValueError(one_line(f"{folder} {wrong}"))
    ledger.record(*history.deliveries)
    ledger.journal.append(*(entries := changes(ledger.journal.entries, found.answers)))
    notes = _condensed(notes)
    if withdrawn := sum(isinstance(entry, Withdrawn) for entry in entries):
        notes.insert(0, WITHDRAWN.format(counted(withdrawn, "answer")))
    if kept := {file: len(held) for file, held in history.files.items() if file not in present}:
        notes.insert(0, STILL_COUNT.format(counted(sum(kept.values()), "answer"), quoted(*kept)))
    return found, notes


def _condensed(notes: list[str]) -> list[str]:
    """One for all the files that it is true of, with the fields of Options in place of flags."""
    alike: dict[str, list[str]] = defaultdict(list)
    for note in dict.fromkeys(reversed(notes)):
        alike[note.rpartition(": ")[2]].append(note)
    return [
        FLAG.sub(lambda flag: f" Options.{flag[1].replace('-', '_')}", last)
        + f" The same goes for {counted(len(others), 'other file')}." * bool(others)
        for last, *others in alike.values()
    ]
