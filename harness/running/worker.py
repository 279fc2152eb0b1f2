"""The child process in which checks run, crowd included. `runner.py` is the other end.

It reads pickles on stdin and writes pickles on stdout. The code under test gets neither: what it
prints goes to stderr, of which the parent keeps the end.
"""

import faulthandler
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from typing import Any, BinaryIO

from crowdpac.harness.running.calling import user_frames, user_traceback
from crowdpac.harness.running.checks import checks_in
from crowdpac.harness.running.implementation import REFERENCE, Implementation, LoadError
from crowdpac.harness.running.progress import Progress
from crowdpac.harness.running.run import run_check
from crowdpac.harness.running.settings import Settings
from crowdpac.harness.running.targets import load
from crowdpac.harness.simulation.meter import Meter
from crowdpac.spec.budgets import Cost

HEARTBEAT = 0.1  # seconds


class Line(Progress):
    """The line to the parent, which hears of every case and of every sign of life."""

    def __init__(self, outbox: BinaryIO) -> None:
        super().__init__()
        self._outbox, self._lock = outbox, threading.Lock()
        self.busy = False

    def send(self, *message: Any) -> None:
        with self._lock:
            self._outbox.write(pickle.dumps(message))
            self._outbox.flush()

    def begin(self, case: dict[str, str], meter: Meter, budget: Cost, legal: bool) -> None:
        super().begin(case, meter, budget, legal)
        self.send("case", case, legal)

    def beat(self, main_thread: int) -> None:
        last = None
        while True:
            time.sleep(HEARTBEAT)
            if not self.busy:
                continue
            if self.pulse != last or not self.waiting:
                last = self.pulse
                self.send("alive", self.over_budget)
            else:
                stack = traceback.extract_stack(sys._current_frames()[main_thread])
                self.send("silent", "".join(user_frames(stack).format()))


def main() -> None:
    inbox, line = os.fdopen(os.dup(0), "rb"), Line(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable(all_threads=False)
    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, orders), daemon=True).start()
    threading.Thread(target=line.beat, args=(threading.get_ident(),), daemon=True).start()

    settings, source, search_path = orders.get()
    sys.path += [entry for entry in search_path if entry not in sys.path]
    sys.dont_write_bytecode = True  # leave the user's folder as it was
    try:
        implementation = _implementation(settings, source)
    except LoadError as error:
        line.send("refused", str(error))
        return
    line.send("ready", tuple(implementation.functions), implementation.notes)
    while True:
        path, check_id = orders.get()
        check = next(check for check in checks_in(path) if check.id == check_id)
        line.send("started")
        line.busy = True
        evidence = run_check(check, settings, implementation, line)
        line.busy = False
        line.send("done", evidence)


def _implementation(settings: Settings, source: bytes | None) -> Implementation:
    if source is not None:
        try:
            implementation: Implementation = pickle.loads(source)
        except Exception as error:
            raise LoadError(f"a child process cannot load it.\n{user_traceback(error)}") from None
        return implementation
    if settings.cmd is not None:
        from crowdpac.harness.program.proxy import start_program

        return start_program(settings.cmd)
    return REFERENCE if settings.target is None else load(settings.target)


def _listen(inbox: BinaryIO, orders: "queue.SimpleQueue[Any]") -> None:
    """Pass the parent's orders on. When the parent is gone, end with all that we started."""
    try:
        while True:
            orders.put(pickle.load(inbox))
    finally:
        if os.name == "posix":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)


if __name__ == "__main__":
    try:
        main()
    except BaseException as error:
        print(user_traceback(error), file=sys.stderr, flush=True)
    os._exit(1)  # without waiting for threads that the code under test left behind
