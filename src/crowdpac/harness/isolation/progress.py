"""Signs of life from a running job, by which slow code is told from code that has hung."""

from collections.abc import Callable
from typing import Any

import numpy as np

from crowdpac.crowds.simulation.meter import UNLIMITED, Meter
from crowdpac.harness.isolation.messages import Status
from crowdpac.harness.targets.calling import call
from crowdpac.maths.conclusions import Violation
from crowdpac.spec.budgets import Cost


class Progress:
    def __init__(self, send: Callable[[Status], None] = lambda _: None) -> None:
        self._send = send
        self.share = 0.0  # of the job that is done, as far as the job tells
        self._found: dict[str, Any] | None = None
        self._case: dict[str, str] = {}
        self._meter, self._budget, self._legal = Meter(), UNLIMITED, True
        self._calls, self._in_call = 0, False
        self._last_seen: object = None
        self._errstate: Any = np.geterr()  # as the code under test has set it

    def begin(self, case: dict[str, str], meter: Meter, budget: Cost, legal: bool = True) -> None:
        """Announce the next case, so that it is known even if it ends the process."""
        self._case, self._meter, self._budget, self._legal = dict(case), meter, budget, legal
        self._send(self.status())

    def found(self, violation: Violation) -> None:
        """Announce a violation, which then stands whatever becomes of the job."""
        self._found = {name: getattr(violation, name) for name in ("finding", "aspect", "erratum")}
        self._send(self.status())

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call the code under test. Only silence during such a call can count as a hang."""
        self._calls, self._in_call = self._calls + 1, True
        # Its np.seterr holds during its calls, and never for the arithmetic of the checks.
        with np.errstate(**self._errstate):
            try:
                return call(function, *arguments)
            finally:
                self._in_call, self._errstate = False, np.geterr()

    def has_moved(self) -> bool:
        """Whether the code under test has asked, drawn or returned since this was last asked."""
        before, self._last_seen = self._last_seen, (self._calls, self._meter.spent)
        return self._last_seen != before or not self._in_call

    def status(self) -> Status:
        votes, over = self._meter.labels + self._meter.comparisons, self._meter.excess(self._budget)
        return Status(self._case, self._legal, votes, over, self.share, self._found)
