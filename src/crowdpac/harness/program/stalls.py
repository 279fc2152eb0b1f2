"""Telling a program that sits on an unflushed line from one that is merely slow.

Silence alone shows nothing, however long it lasts. Each test here needs more than that, and says
no when it cannot tell.
"""

import os
from collections.abc import Iterator
from pathlib import Path

from crowdpac.harness.program.pipes import Pipes

PROMPTLY = 1.0  # seconds


def waits_for_us(pipes: Pipes) -> bool:
    """Whether Linux shows that nothing in the program can move until we write to it."""
    pid = pipes.process.pid
    try:
        stdin = os.readlink(f"/proc/{pid}/fd/0")
        waits = {_awaited(thread) for thread in _threads(pid)}
    except (OSError, ValueError, IndexError):  # another system, or it has moved on
        return False
    return pipes.all_written and waits - {"a child"} == {stdin}


def _threads(pid: int) -> Iterator[Path]:
    """Those of a process and of all its descendants."""
    for thread in Path(f"/proc/{pid}/task").iterdir():
        yield thread
        for child in (thread / "children").read_text().split():
            yield from _threads(int(child))


def _awaited(thread: Path) -> str:
    kernel_function = (thread / "wchan").read_text()
    if kernel_function == "do_wait":
        return "a child"
    if kernel_function.endswith("pipe_read"):
        descriptor = int((thread / "syscall").read_text().split()[1], 16)
        return os.readlink(thread / "fd" / str(descriptor))
    return "something else"


def withheld_greeting(words: str | list[str]) -> bytes:
    """What a fresh copy writes only when its stdin ends, whether that is early or late."""
    return _released(words, after=PROMPTLY) and _released(words, after=3 * PROMPTLY)


def _released(words: str | list[str], after: float) -> bytes:
    copy = Pipes(words)
    try:
        return release(copy) if copy.read(after) is None else b""
    finally:
        copy.stop()


def release(pipes: Pipes) -> bytes:
    """Most programs exit when their stdin ends, and flush their buffers as they do."""
    pipes.close_stdin()
    return pipes.read(PROMPTLY) or b""
