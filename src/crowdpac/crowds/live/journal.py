"""The journal: a file of JSON lines that is only ever added to, and by one run at a time.

Changing a record here changes a stored format: see docs/learning.md.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import msgspec

from crowdpac.text import one_line

FORMAT = 1
OPENING, ENTRY = b'{"crowdpac_journal":', b'{"type":'  # how the head and each entry begin

Question = tuple[int, ...]  # (x,) asks whether row x is positive, and (x, y) whether x is above y
Setting = str | int | float | None


class JournalError(ValueError):
    """The file cannot serve as the journal of this run. It was left as it was."""


class Head(msgspec.Struct, frozen=True):
    crowdpac_journal: int  # the format
    rows: int = 0
    data: str = ""  # the fingerprint of X


class JobSettings(msgspec.Struct, frozen=True, tag="settings"):
    """The last one binds. With no values, the next run may bring its own."""

    values: dict[str, Setting]


class Answers(msgspec.Struct, frozen=True, omit_defaults=True, tag="answers"):
    question: Question
    ayes: int = 0
    noes: int = 0
    ties: int = 0
    worker: str = ""  # for an answer from a file, if the file names its worker
    file: str = ""  # the name of that file


class Order(msgspec.Struct, frozen=True, tag="order"):
    """Questions that went out in a file, and how many answers each will then have had in all."""

    totals: list[tuple[Question, int]]


Entry = JobSettings | Answers | Order
_decode_entry = msgspec.json.Decoder(Entry).decode


class Journal:
    """The entries so far. Without a file they last for this run only."""

    def __init__(self, file: BinaryIO | None = None, entries: Sequence[Entry] = ()) -> None:
        self._file, self.entries = file, list(entries)

    def append(self, entries: Sequence[Entry]) -> None:
        """Return only once they are on disk."""
        if self._file and entries:
            _write(self._file, msgspec.json.Encoder().encode_lines(entries))
        self.entries += entries


@contextmanager
def open_journal(path: Path, head: Head, settings: Mapping[str, Setting]) -> Iterator[Journal]:
    """Start or resume a journal, which is locked until the block ends."""
    with _locked(path, "a+b") as file:
        found, entries, whole = _read(path, file)
        if found and found != head:
            cause = f"it has {found.rows:,} rows, and this one {head.rows:,}"
            if found.rows == head.rows:
                cause = "a value, the name of a column or the order of the rows differs"
            raise _refusal(path, f"belongs to another X: {cause}. Name a new journal.")
        bound = next((e.values for e in reversed(entries) if isinstance(e, JobSettings)), {})
        # Until something has been bought or ordered, the settings are free to change.
        if any(not isinstance(entry, JobSettings) for entry in entries):
            _require_same(path, bound, settings)
        _end_at(file, whole)
        if not found:
            _write(file, msgspec.json.encode(head) + b"\n")
            _sync_folder(path)
        journal = Journal(file, entries)
        if bound != settings:
            journal.append([JobSettings(dict(settings))])
        yield journal


def carry_over(journal: str | os.PathLike[str]) -> None:
    """Let the next run on this journal have other settings, and use the answers that it holds.

    Each such try may fail with probability delta, so the chance that one of k tries fails is up to
    k delta. That is why a journal does not take new settings unasked.
    """
    path = Path(journal)
    with _locked(path, "r+b") as file:
        found, _, whole = _read(path, file)
        if found:
            _end_at(file, whole)
            Journal(file).append([JobSettings({})])


def _require_same(path: Path, old: Mapping[str, Setting], new: Mapping[str, Setting]) -> None:
    if changes := [
        f"{name} was {value}, and is now {new.get(name)}"
        for name, value in old.items()
        if new.get(name) != value
    ]:
        raise _refusal(
            path,
            f"belongs to other settings: {'; '.join(changes)}. Restore them, name a new journal, "
            "or keep its answers for the new settings with crowdpac.learning.carry_over(journal).",
        )


@contextmanager
def _locked(path: Path, mode: str) -> Iterator[BinaryIO]:
    import fcntl  # Windows has none, and can still learn without a journal

    with open(path, mode) as file:
        try:
            # The system drops this lock when the process ends, however it ends.
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _refusal(path, "is in use by another run. Wait for it to end.") from None
        yield file  # type: ignore[misc]


def _read(path: Path, file: BinaryIO) -> tuple[Head | None, list[Entry], int]:
    """The head, the entries, and the number of bytes that they take.

    A broken last line without a line break is a write that was cut short, and was never used.
    """
    file.seek(0)
    if not OPENING.startswith(file.read(len(OPENING))):
        raise _refusal(path, "is some other file than a journal of crowdpac. Name a new journal.")
    file.seek(0)
    head, entries, whole = None, list[Entry](), 0
    for number, line in enumerate(file, 1):
        try:
            if head is None:
                head = msgspec.json.decode(line, type=Head)
            elif line.strip():
                entries.append(_checked(_decode_entry(line), head.rows, not entries))
        except (ValueError, msgspec.DecodeError) as error:
            # Only the start of one entry may be dropped, and not many whose line breaks are lost.
            if not line.endswith(b"\n") and ENTRY not in line[1:]:
                break
            cure = "Restore the file. If that line is one of answers, you may delete it instead."
            raise _refusal(path, f"is damaged on line {number} ({error}). {cure}") from None
        whole += len(line)
        if head.crowdpac_journal != FORMAT:
            cause = f"has format {head.crowdpac_journal}, and this crowdpac reads format {FORMAT}"
            raise _refusal(path, f"{cause}. Upgrade crowdpac.")
    return head, entries, whole


def _checked(entry: Entry, rows: int, is_first: bool) -> Entry:
    if is_first and not isinstance(entry, JobSettings):
        raise ValueError("the line of settings before it is missing")
    if isinstance(entry, Answers):
        if len(entry.question) not in (1, 2) or not all(0 <= x < rows for x in entry.question):
            raise ValueError("its question is not about one or two rows of X")
        if min(entry.ayes, entry.noes, entry.ties) < 0:
            raise ValueError("a count is negative")
    return entry


def _end_at(file: BinaryIO, size: int) -> None:
    """Drop what follows, and end the last line if it is whole but for its line break."""
    file.truncate(size)
    file.seek(max(0, size - 1))
    if file.read() not in (b"", b"\n"):
        _write(file, b"\n")


def _write(file: BinaryIO, lines: bytes) -> None:
    file.write(lines)
    file.flush()
    os.fsync(file.fileno())


def _sync_folder(path: Path) -> None:
    """A new file outlives a power cut only once its name is on disk too."""
    folder = os.open(path.resolve().parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _refusal(path: Path, cause: str) -> JournalError:
    return JournalError(one_line(f"The journal {path} {cause}"))
