"""What a report links to: errata, lines of pseudocode, and the files of proof obligations."""

import re
from dataclasses import dataclass
from urllib.parse import quote

from crowdpac.reports.standings import left_out
from crowdpac.spec.pseudocode import Algorithm
from crowdpac.spec.records import Erratum, Evidence, Report
from crowdpac.text import counted

SMT_FOLDER = "smt"
ON_PSEUDOCODE = (
    "The paper's algorithms as repaired, with its line numbers, and the functions of the reference "
    "that carry them out. A line names the errata that changed it. s stands for sqrt(epsilon)."
)


@dataclass(frozen=True)
class Place:
    """An algorithm, or a line of it."""

    algorithm: int
    line: int | None = None

    @property
    def name(self) -> str:
        return f"Algorithm {self.algorithm}" + (f", line {self.line}" if self.line else "")

    @property
    def anchor(self) -> str:
        return f"algorithm-{self.algorithm}" + (f"-line-{self.line}" if self.line else "")


def shown_errata(report: Report) -> dict[str, Erratum]:
    """All of them after a whole run of the paper. Otherwise, those that a check which ran names."""
    is_whole = report.scope == "everything" and not left_out(report)
    named = {item.erratum for item in report.evidence if item.outcome != "not-run"}
    return {erratum.id: erratum for erratum in report.errata if is_whole or erratum.id in named}


def on_errata(report: Report) -> str:
    words = f"The paper as printed has {counted(len(report.errata), 'fault')}."
    if unchecked := len(report.errata) - len(shown_errata(report)):
        words += f" This run did not check {unchecked} of them. To list all, run: crowdpac claims"
    return words


def witnesses(erratum: Erratum, report: Report) -> list[Evidence]:
    wanted = (erratum.id, "counterexample", "passed")
    return [item for item in report.evidence if (item.erratum, item.kind, item.outcome) == wanted]


def code_of(algorithm: Algorithm, report: Report) -> list[tuple[str, str, str]]:
    """The name, file and source of the reference's functions, in the order of its lines."""
    code = report.reference_code
    names = dict.fromkeys(line.code for line in algorithm.lines if line.code in code)
    return [(name, f"reference/{name.partition('.')[0]}.py", code[name]) for name in names]


def smt_file(item: Evidence, number: int) -> str:
    """Relative to the report, for obligations counted from 1. Quoting leaves no separator."""
    return f"{SMT_FOLDER}/{quote(item.check, safe='')}-{number}.smt2"


def changed_by(erratum_id: str | None, report: Report) -> list[Place]:
    return [
        Place(algorithm.number, number)
        for algorithm in report.algorithms
        for number, line in enumerate(algorithm.lines, start=1)
        if erratum_id in line.errata
    ]


def of_finding(item: Evidence, report: Report) -> list[Place]:
    """The lines that its hint names or that its erratum changed, or else its whole algorithm."""
    hint = item.finding.hint if item.finding else ""
    named = re.findall(r"line (\d\d?) of `crowdpac claims algorithm-(\d)`", hint)
    length = {algorithm.number: len(algorithm.lines) for algorithm in report.algorithms}
    lines = [Place(int(a), int(line)) for line, a in named if int(line) <= length.get(int(a), -1)]
    own = [Place(a.number) for a in report.algorithms if item.function in a.functions]
    return list(dict.fromkeys([*lines, *changed_by(item.erratum, report)])) or own
