"""One running copy of an outside program. A thread for each pipe keeps both sides from blocking."""

import contextlib
import os
import queue
import shlex
import subprocess
import threading
import time
from typing import IO

from crowdpac.harness.targets.calling import clipped, ending_of
from crowdpac.harness.targets.implementation import Breach

CHUNK = 1 << 16  # bytes
READ_AHEAD = 64  # chunks
KEPT_STDERR = 2000  # bytes


class Pipes:
    def __init__(self, cmd: str) -> None:
        pipe = subprocess.PIPE
        try:
            words = cmd if os.name == "nt" else shlex.split(cmd)
            if not words:
                raise ValueError("the command is empty")
            self.process = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe)
        except (OSError, ValueError) as error:
            raise Breach(
                f"the program cannot be started: {error}\nThe command is split into words as a "
                "shell would, so a path with spaces needs quotes of its own. No shell runs it."
            ) from None
        self._incoming: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._outgoing: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._queued = self._written = 0
        self._stderr, self._remark = b"", ""
        self._stopped = False
        self._threads = [
            threading.Thread(target=work, args=(stream,), daemon=True)
            for work, stream in (
                (self._read_stderr, self.process.stderr),
                (self._read_stdout, self.process.stdout),
                (self._write_stdin, self.process.stdin),
            )
        ]
        for thread in self._threads:
            thread.start()

    def write(self, data: bytes) -> None:
        self._queued += 1
        self._outgoing.put(data)

    @property
    def all_written(self) -> bool:
        return self._written == self._queued

    def close_stdin(self) -> None:
        self._outgoing.put(b"")

    def read(self, timeout: float) -> bytes | None:
        """The next piece of stdout; b"" at its end; None after `timeout` seconds of silence."""
        ended = self.process.poll() is not None  # a child of the program may keep the pipe open
        try:
            return self._incoming.get(timeout=timeout)
        except queue.Empty:
            return b"" if ended else None

    def ending(self) -> str:
        """What became of a program whose stdout has ended."""
        try:
            return ending_of(self.process.wait(timeout=2))
        except subprocess.TimeoutExpired:
            return "closed its stdout"

    def stop(self) -> None:
        self._stopped = True
        self.process.kill()
        self.process.wait()
        self.close_stdin()

    def last_stderr(self) -> str:
        """Complete once the program has been stopped."""
        self._threads[0].join(timeout=0.5)
        lines = self._stderr.decode(errors="backslashreplace").splitlines()
        return clipped("\n".join(lines[-20:]).rstrip(), KEPT_STDERR)

    def remark(self, text: str) -> None:
        """Make this the last line of our own stderr, which the runner shows after a timeout."""
        if text != self._remark:
            self._remark = text
            _echo(f"\ncrowdpac: {text}\n".encode())

    def _read_stdout(self, stream: IO[bytes]) -> None:
        with stream:
            while not self._stopped and (chunk := os.read(stream.fileno(), CHUNK)):
                self._incoming.put(chunk)
                while self._incoming.qsize() > READ_AHEAD and not self._stopped:
                    time.sleep(0.01)  # or endless output would fill the memory
        self._incoming.put(b"")

    def _read_stderr(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), CHUNK):
                self._stderr, self._remark = (self._stderr + chunk)[-KEPT_STDERR:], ""
                _echo(chunk)

    def _write_stdin(self, stream: IO[bytes]) -> None:
        with contextlib.suppress(OSError), stream:  # `read` will tell that it has ended
            while data := self._outgoing.get():
                stream.write(data)
                stream.flush()
                self._written += 1


def _echo(data: bytes) -> None:
    with contextlib.suppress(OSError):
        os.write(2, data)
