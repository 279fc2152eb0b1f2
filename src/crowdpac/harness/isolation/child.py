"""The command's end of the pipes to one child."""

import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from crowdpac.harness.isolation.messages import STOP, Ended, Message, decoded, encoded
from crowdpac.harness.targets.calling import clipped, is_ours

KEPT_OUTPUT = 4000  # bytes
POLL = 0.2  # seconds


class Child:
    """With `echo`, what the user's code prints is copied to our stderr."""

    def __init__(self, echo: bool) -> None:
        # A fixed hash seed makes a replay walk through the user's sets in the same order.
        fixed = {"PYTHONHASHSEED": "0", "PYTHONIOENCODING": "utf-8:backslashreplace"}
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", "-m", "crowdpac.harness.isolation.keeper"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | fixed | {"PYTHONOPTIMIZE": ""},
            start_new_session=True,  # a signal from the terminal must not end the keeper
        )
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._output, self._echo = b"", echo
        self._readers = [
            threading.Thread(target=self._read_messages, args=(self._keeper.stdout,), daemon=True),
            threading.Thread(target=self._read_output, args=(self._keeper.stderr,), daemon=True),
        ]
        for reader in self._readers:
            reader.start()

    def send(self, message: object) -> None:
        self._write(encoded(message))

    def receive(self) -> Message | None:
        """The next message, or None after a short wait."""
        gone = self._keeper.poll()  # which matters only if it was killed before it could tell
        try:
            return self._messages.get(timeout=POLL)
        except queue.Empty:
            return None if gone is None else Ended(gone)

    def stop(self) -> str:
        """Wait until no process is left. Return the last output, without our own frames."""
        self._write(STOP)
        assert self._keeper.stdin is not None
        with suppress(OSError):
            self._keeper.stdin.close()
        self._keeper.wait()
        for reader in self._readers:
            reader.join(timeout=1)
        kept = [
            line
            for line in self._output.decode(errors="replace").splitlines()
            if not is_ours(line.removeprefix('  File "').partition('"')[0])
            and not line.startswith(("Extension modules:", "  Binary file ", "Current thread's C"))
        ]
        return clipped("\n".join(kept[-20:]).strip(), KEPT_OUTPUT)

    def _write(self, line: bytes) -> None:
        assert self._keeper.stdin is not None
        with suppress(OSError, ValueError):  # `receive` will tell that it has ended
            self._keeper.stdin.write(line)
            self._keeper.stdin.flush()

    def _read_messages(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                with suppress(Exception):  # a worker can die in the middle of a line
                    self._messages.put(decoded(line))

    def _read_output(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 1 << 16):
                self._output = (self._output + chunk)[-5 * KEPT_OUTPUT :]
                if self._echo:
                    with suppress(OSError):
                        os.write(2, chunk)
