"""How much work the calls of a check have taken.

Work is counted as the meter's effort and not timed, so that a replay is given the same cases. Only
for code that is far slower than its count does the clock take over, or it would meet the timeout.
"""

import time

SECOND = 350_000  # the effort that takes about a second of a 2 GHz core
SLOW = 3  # code is slow once it has taken so many times its count, and SLACK seconds more
SLACK = 3


class Pace:
    def __init__(self) -> None:
        self.by_the_clock = False
        self._behind = 0.0  # the seconds by which earlier calls passed SLOW times their count
        self._started = time.monotonic()

    def start(self) -> None:
        self._started = time.monotonic()

    def effort(self, counted: int) -> float:
        """Of the call that is running, given what its meter has counted."""
        seconds = time.monotonic() - self._started
        self.by_the_clock |= self._behind + seconds - SLOW * counted / SECOND > SLACK
        return max(counted, seconds * SECOND / 2) if self.by_the_clock else counted

    def finish(self, counted: int) -> float:
        effort = self.effort(counted)
        self._behind += time.monotonic() - self._started - SLOW * counted / SECOND
        return effort
