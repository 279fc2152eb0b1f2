"""Signs of life from a running check, by which slow code is told from code that has hung."""

from crowdpac.harness.simulation.meter import UNLIMITED, Meter
from crowdpac.spec.budgets import Cost


class Progress:
    def __init__(self) -> None:
        self.calls = 0  # of the code under test
        self.waiting = False  # for the code under test to return
        self._meter, self._budget = Meter(), UNLIMITED

    def begin(self, case: dict[str, str], meter: Meter, budget: Cost, legal: bool) -> None:
        """The code under test is about to get a new case. Under an illegal crowd, anything goes."""
        self._meter, self._budget = meter, budget

    @property
    def pulse(self) -> tuple[int, Cost]:
        """Changes whenever the code under test asks, draws or is called anew."""
        return self.calls, self._meter.spent

    @property
    def over_budget(self) -> str | None:
        return self._meter.excess(self._budget)
