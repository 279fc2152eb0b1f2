"""One worker process: starting it, talking to it, and ending it with all that it started."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from typing import IO, Any

from crowdpac.harness.running.calling import clipped, is_ours

KEPT_OUTPUT = 4000  # bytes
POLL = 0.2  # seconds


def ending_of(code: int) -> str:
    """A process's return code in words."""
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with code {code}"


class Child:
    def __init__(self) -> None:
        # A fixed hash seed makes a replay walk through the user's sets in the same order.
        fixed = {"PYTHONHASHSEED": "0", "PYTHONIOENCODING": "utf-8:backslashreplace"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "crowdpac.harness.running.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | fixed | {"PYTHONOPTIMIZE": ""},
            start_new_session=True,
        )
        self._messages: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        self._output = b""
        self._stopped = False
        self._readers = [
            threading.Thread(target=self._read_messages, args=(self._process.stdout,), daemon=True),
            threading.Thread(target=self._read_output, args=(self._process.stderr,), daemon=True),
        ]
        for reader in self._readers:
            reader.start()

    def send(self, *message: Any) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # `receive` will tell that it has ended
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()

    def receive(self) -> tuple[Any, ...]:
        """The next message; ("ended",) if there will be none; ("nothing",) after a short wait."""
        try:
            return self._messages.get(timeout=POLL)
        except queue.Empty:
            if self._process.poll() is None:
                return ("nothing",)
        self.stop()  # a process that it forked may hold the pipe open
        return ("ended",) if self._messages.empty() else self._messages.get()

    def stop(self) -> None:
        if self._stopped:
            return
        self._stopped = True
        if os.name == "posix":
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        else:
            subprocess.run(
                ["taskkill", "/T", "/F", "/PID", str(self._process.pid)], capture_output=True
            )
        self._process.wait()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        for reader in self._readers:
            reader.join(timeout=1)

    @property
    def ending(self) -> str:
        return ending_of(self._process.wait())

    @property
    def last_output(self) -> str:
        """The end of what it printed, less our own frames in the dump of a fatal error."""
        lines = self._output.decode(errors="replace").splitlines()
        kept = [
            line
            for line in lines
            if not is_ours(line.removeprefix('  File "').partition('"')[0])
            and not line.startswith("Extension modules:")
        ]
        return clipped("\n".join(kept[-20:]).strip(), KEPT_OUTPUT)

    def _read_messages(self, stream: IO[bytes]) -> None:
        with stream, contextlib.suppress(Exception):  # the pipe ends, maybe inside a message
            while True:
                self._messages.put(pickle.load(stream))

    def _read_output(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 1 << 16):
                self._output = (self._output + chunk)[-5 * KEPT_OUTPUT :]
