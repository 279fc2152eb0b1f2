"""Running a lemma as a proof check, for the tests of the kernel and of the reader of Python."""

from crowdpac.harness.checks.declaring import of_paper
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.proving import proved
from crowdpac.harness.checks.settings import Settings
from crowdpac.maths.proof.words import lemma

FALSE = "does not follow"


class Attempts(dict):
    """Lemmas by name, each with the outcome and the words in which its check must end."""

    def ends(self, outcome, words):
        def record(function):
            self[function.__name__] = lemma(function), outcome, words
            return function

        return record

    def assert_ending(self, name):
        function, outcome, words = self[name]
        evidence = evidence_of(lambda: proved(function))
        assert (evidence.outcome, words in evidence.summary) == (outcome, True), evidence.summary


def evidence_of(body, claim="lemma-20", covers="a step"):
    def check():
        """A statement."""
        return body()

    return run_check(of_paper(claim, "proof", covers)(check), Settings())
