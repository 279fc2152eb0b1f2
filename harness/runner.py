from crowdpac.harness.run import run_check
from crowdpac.spec.contracts import CONTRACTS


class Runner:
    def __init__(self, settings, isolate):
        self.settings, self.provided, self.notes = settings, tuple(CONTRACTS), ()

    def run(self, check):
        return run_check(check, self.settings)

    def close(self):
        pass
