"""Write errata.md from spec/ and the recomputed witnesses: `python docs/build_errata.py`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from crowdpac.harness.checks.declaring import Check, discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from crowdpac.reports.standings import ERRATUM_KINDS as KINDS
from crowdpac.reports.standings import grade
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.errata import ERRATA
from crowdpac.spec.records import Erratum

PAGE = Path(__file__).with_name("errata.md")

GRADES = {
    "true": "Standing as printed",
    "false": "False as stated",
    "has a slip": "Right but for a slip in the pseudocode or the wording",
    "inherits a fault": "Wrong only through a fault in what they use",
    "gap in the proof": "With a gap in the proof",
    "its proof inherits a fault": "With a proof that uses a faulty step",
}
METHODS = {
    "proof": "Proved",
    "exact": "Computed on a finite range",
    "property": "Tested on generated inputs",
    "statistical": "Sampled",
}

INTRODUCTION = r"""<!-- Written by docs/build_errata.py. Edit spec/ or properties/, and run it. -->
# Errata

The main results of Zeng and Shen, "Efficient PAC Learning from the Crowd with Pairwise
Comparisons", survive: once the repairs below are made, learning with a vanishing labelling
overhead and a constant comparison overhead is [proved](proofs.md). Every repair is small. Only one
conclusion changes: Remarks 11 and 29 lose a logarithm (E7). The main theorem's repair needs an
added premise on the crowd (E11).

Most claims that fail as printed merely inherit from a few root faults: the binary search of
Algorithm 1 (E1), a sample that is short by a constant factor (E2), and a constant in each of
Lemmas 20 and 22 (E3, E4). Each claim is graded by its main fault. One that uses the short sample
counts as inheriting it.

Results and lines are numbered as in the version with 32 numbered statements, in which the main
result is Theorem 7 and Filter is Algorithm 4. Logarithms are natural, and s is $\sqrt{\epsilon}$.
The checks were written by a language model, and the paper's authors have not reviewed them.

A witness is a case in which the printed text fails. For a gap it refutes a step of the proof, not
the statement. `pytest properties` recomputes every witness and runs every check named below;
`crowdpac check --only NAME` runs one. A proof covers what it names, given the trusted facts that
the report lists. A finite range cannot prove a limit.
"""


def page() -> str:
    checks = discover(FOLDER)
    blocks = [INTRODUCTION.strip(), *_overview()]
    for erratum in ERRATA.values():
        blocks += _section(erratum, [check for check in checks if check.erratum == erratum.id])
    return "\n\n".join(blocks) + "\n"


def _overview() -> Iterator[str]:
    yield "## Overview"
    rows = [
        f"| [{e.id}](#{e.id.lower()}) | {e.title} | {KINDS[e.kind]} | {_brief(e)} |"
        for e in ERRATA.values()
    ]
    yield "\n".join(["| Erratum | Fault | Kind | Weight |", "|---|---|---|---|", *rows])
    yield "\n".join(
        f"- **{words}:** {', '.join(c.number for c in CLAIMS.values() if grade(c) == verdict)}."
        for verdict, words in GRADES.items()
    )


def _brief(erratum: Erratum) -> str:
    """The first words of its weight."""
    return re.split("[.:]", erratum.weight or "")[0]


def _section(erratum: Erratum, checks: Sequence[Check]) -> Iterator[str]:
    affected = ", ".join(claim.number for claim in CLAIMS.values() if erratum.id in claim.errata)
    yield f"## {erratum.id}"
    yield f"**{erratum.title}** ({KINDS[erratum.kind]}). It concerns {affected}."
    yield erratum.fault
    if erratum.weight:
        yield f"**Weight.** {erratum.weight}"
    yield "Witnesses:"
    yield "\n".join(_witness(check) for check in checks if check.kind == "counterexample")
    yield f"**Repair.** {erratum.repair}"
    yield "Checks of the repair:"
    yield "\n".join(_support(check) for check in checks if check.kind != "counterexample")
    if erratum.argued:
        yield f"**Argued, not checked.** {erratum.argued}"


def _witness(check: Check) -> str:
    evidence = run_check(check, Settings())
    if evidence.outcome != "passed":
        raise RuntimeError(f"the witness {check.id} does not hold: {evidence.summary}")
    return _item(check, "", evidence.summary)


def _support(check: Check) -> str:
    return _item(
        check, f"{METHODS[check.kind]}. ", check.evidence(Settings(), "not-run", "").statement
    )


def _item(check: Check, method: str, text: str) -> str:
    plain = f"{method}{CLAIMS[check.claim].number}, {check.covers}: {text}"
    # An underscore inside a word, and a < before a space or =, mean nothing to Markdown.
    escaped = re.sub(r"[\\`*$\[~]|<(?![ =])|\b_|_\b", r"\\\g<0>", plain)
    return f"- {escaped} (`{check.id}`)"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
