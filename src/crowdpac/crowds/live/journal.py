"""The journal: a file of JSON lines that is only ever added to, and by one run at a time."""

import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import msgspec
from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from crowdpac.crowds.live.entries import Aliases, Answers, Call, Entry, Gold, Head, JobSettings
from crowdpac.text import one_line

FORMAT = 1
OPENING, ENTRY = b'{"crowdpac_journal":', b'{"type":'  # how the head and each entry begin
CARRY_OVER = "crowdpac.learning.carry_over(journal{})"
_decode_entry = msgspec.json.Decoder(Entry).decode


class JournalError(ValueError):
    """The file cannot serve as the journal of this run. It was left as it was."""


class Journal:
    """The entries so far. Without a file, as in a simulation, they last for this run only."""

    def __init__(
        self, file: BinaryIO | None = None, entries: Sequence[Entry] = (), pause: float = 0
    ) -> None:
        self._file, self.entries = file, list(entries)
        self._pause = pause  # the seconds between two syncs
        self._due = 0.0  # the time of the next one
        self.forms = set[str]()  # the fingerprints under which it has known its rows

    def append(self, *entries: Entry) -> None:
        """Return only once they would outlive the process, and if a sync is due a power cut."""
        if self._file and entries:
            if sync := (now := time.monotonic()) >= self._due and not isinstance(entries[-1], Call):
                self._due = now + self._pause
            _write(self._file, msgspec.json.Encoder().encode_lines(entries), sync)
        self.entries += entries


def new_journal() -> Path:
    """A file for a run that names none. It is temporary only if the user has no home for it."""
    prefix = time.strftime("journal-%Y-%m-%d-%H%M%S-")
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "crowdpac")
        folder.mkdir(parents=True, exist_ok=True)
        handle, path = tempfile.mkstemp(".jsonl", prefix, folder)
    except (OSError, RuntimeError):
        handle, path = tempfile.mkstemp(".jsonl", prefix)
    os.close(handle)
    return Path(path)


@contextmanager
def open_journal(path: Path, rows: int, settings: JobSettings, pause: float) -> Iterator[Journal]:
    """Start or resume a journal, which is locked until the block ends."""
    with _locked(path, "a+b") as file:
        head, entries, whole = _read(path, file)
        head = head or Head(FORMAT, rows, settings.data)
        if head.rows != rows:
            cause = f"belongs to another X: it has {head.rows:,} rows, and this one {rows:,}"
            raise _refusal(path, f"{cause}. Name a new journal, or for a FileCrowd a new folder.")
        earlier = [JobSettings({}, head.data), *(e for e in entries if isinstance(e, JobSettings))]
        _require_same_rows(path, earlier, settings)
        # Until something has been answered or ordered, the settings are free to change.
        if any(not isinstance(entry, JobSettings | Aliases | Call) for entry in entries):
            _require_same(path, entries, settings)
        _end_at(file, whole)
        if not whole:
            _write(file, msgspec.json.encode(head) + b"\n", sync=True)
            _sync_folder(path)
        journal = Journal(file, entries, pause)
        journal.forms = {each.data for each in (*earlier, settings)} - {""}
        if earlier[-1] != settings:
            journal.append(settings)
        try:
            yield journal
        finally:
            os.fsync(file.fileno())


def carry_over(journal: str | os.PathLike[str], *, same_rows: bool = False) -> None:
    """Let the next run on this journal have other settings or another crowd, and keep its answers.

    Each such try may fail with probability delta, so the chance that one of k tries fails is up to
    k delta. That is why a journal does not take new settings unasked. With `same_rows` you vouch
    that the next X has the same rows in the same order, however its features differ.
    """
    path = Path(journal)
    with _locked(path, "r+b") as file:
        found, _, whole = _read(path, file)
        if found:
            _end_at(file, whole)
            Journal(file).append(JobSettings({}, same_rows=same_rows))


def _require_same_rows(path: Path, earlier: Sequence[JobSettings], new: JobSettings) -> None:
    """Rows are the same if all the columns of one form are among those of the other."""
    old = next(each for each in reversed(earlier) if each.data)
    fewer, more = sorted((set(old.columns), set(new.columns)), key=len)
    is_evident = bool(fewer) and fewer <= more
    if old.data == new.data or earlier[-1].same_rows or (is_evident and not earlier[-1].values):
        return
    raise _refusal(
        path,
        f"has these rows in another form. To keep its answers, call {CARRY_OVER.format('')}."
        if is_evident
        else "belongs to another X: a value, a column or the order of the rows differs. Name a new "
        "journal, or for a FileCrowd a new folder. Only if these are the same rows in the same "
        f"order, keep their answers with {CARRY_OVER.format(', same_rows=True')}.",
    )


def _require_same(path: Path, entries: Sequence[Entry], new: JobSettings) -> None:
    """Gold may take another name, as the ledger uses only the answers under the present one."""
    # A setting binds until a carry_over, also if a run leaves it out.
    bound, aliases = dict[str, object](), set[object]()
    for entry in entries:
        if isinstance(entry, Aliases):
            aliases.update(entry.identities)
        elif isinstance(entry, JobSettings):
            bound, aliases = (bound | entry.values, aliases) if entry.values else ({}, set())
    if changes := [
        f"{name} was {value}, and is now {new.values[name]}"
        + " (its code, a text that it reads, or the version of Python)" * (name == "crowd")
        + " (rename it if its answers were wrong)" * name.startswith("gold ")
        for name, value in bound.items()
        if name != "gold" and new.values.get(name, value) != value
        if not {value, new.values[name]} <= aliases
    ]:
        raise _refusal(
            path,
            f"belongs to other settings: {'; '.join(changes)}. Restore them, or name a new "
            "journal, or for a FileCrowd a new folder. If its answers are the real crowd's, and "
            f"about the right rows, keep them: {CARRY_OVER.format('')}.",
        )


@contextmanager
def _locked(path: Path, mode: str) -> Iterator[BinaryIO]:
    with open(path, mode) as file:
        lock: BaseFileLock = FileLock(name := f"{path.resolve()}.lock", timeout=0)
        try:
            try:
                lock.acquire()
            except Timeout:
                raise
            except (OSError, NotImplementedError):  # The file system has no locks.
                lock = SoftFileLock(name := f"{path.resolve()}.busy", timeout=0)
                lock.acquire()
        except Timeout:
            cure = f"Wait for it to end. If none is running, delete {name}"
            raise _refusal(path, f"is in use by another run. {cure}") from None
        try:
            yield file  # type: ignore[misc]
        finally:
            lock.release()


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
            if not line.endswith(b"\n") and b"}" + ENTRY not in line.translate(None, b" \r"):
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
    if isinstance(entry, Answers | Gold):
        question = entry.question if isinstance(entry, Answers) else (entry.row,)
        if len(question) not in (1, 2) or not all(0 <= x < rows for x in question):
            raise ValueError("its question is not about one or two rows of X")
    if isinstance(entry, Answers) and min(entry.ayes, entry.noes, entry.ties) < 0:
        raise ValueError("a count is negative")
    return entry


def _end_at(file: BinaryIO, size: int) -> None:
    """Drop what follows, and end the last line if it is whole but for its line break."""
    file.truncate(size)
    file.seek(max(0, size - 1))
    if file.read() not in (b"", b"\n"):
        _write(file, b"\n", sync=True)


def _write(file: BinaryIO, lines: bytes, sync: bool) -> None:
    file.write(lines)
    file.flush()
    if sync:
        os.fsync(file.fileno())


def _sync_folder(path: Path) -> None:
    """A new file outlives a power cut only once its name is on disk too. Windows cannot do this."""
    with suppress(OSError):
        folder = os.open(path.resolve().parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _refusal(path: Path, cause: str) -> JournalError:
    return JournalError(one_line(f"The journal {path} {cause}"))
