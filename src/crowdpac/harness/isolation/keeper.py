"""The process between the command and a worker, which sees to it that nothing is left behind.

It runs none of the user's code, so it can act while the worker is inside a long C call. It passes
its stdin on to the worker. That pipe closes however the command ends, even by SIGKILL.
"""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import IO

import psutil

from crowdpac.harness.isolation.messages import STOP, Ended, encoded

PR_SET_CHILD_SUBREAPER = 36


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "linux":  # orphans, daemons among them, then become children of ours
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with tempfile.TemporaryDirectory(prefix="crowdpac-", ignore_cleanup_errors=True) as folder:
        worker = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "crowdpac.harness.isolation.worker"],
            stdin=subprocess.PIPE,
            env=os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), folder),
            process_group=0,
        )
        with suppress(KeyboardInterrupt):
            relay = threading.Thread(target=_relay, args=(worker.stdin,), daemon=True)
            relay.start()
            while worker.poll() is None and relay.is_alive():
                relay.join(timeout=0.05)
        _end_descendants(worker.pid)
    with suppress(OSError):  # the newline ends a message that the worker may have left unfinished
        os.write(1, b"\n" + encoded(Ended(worker.wait())))
    os._exit(0)  # the relay may still be reading stdin, which would stall an ordinary exit


def _relay(worker_stdin: IO[bytes]) -> None:
    while (line := sys.stdin.buffer.readline()) not in (b"", STOP):
        with suppress(OSError):
            worker_stdin.write(line)
            worker_stdin.flush()


def _end_descendants(group: int) -> None:
    """Ask first, so that helpers can free shared memory. Repeat, as a process may have forked."""
    for end in (psutil.Process.terminate, *[psutil.Process.kill] * 5):
        descendants = psutil.Process().children(recursive=True)
        for process in descendants:
            with suppress(psutil.Error):
                end(process)
        psutil.wait_procs(descendants, timeout=1)
    if sys.platform != "win32":  # outside Linux, an orphan is found only by its process group
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)


if __name__ == "__main__":
    main()
