"""A report as plain text, 100 columns wide. Only commands and tracebacks are never wrapped."""

import textwrap
from collections.abc import Sequence

from tabulate import tabulate

from crowdpac.reports import problems, standings, verdict
from crowdpac.spec.errata import ERRATA
from crowdpac.spec.records import Evidence, Report
from crowdpac.text import labelled, listed, one_line, visible, wrapped


def header(implementation: str) -> str:
    return f"crowdpac: checking {one_line(implementation)}"


def finding(evidence: Evidence, brief: bool = False) -> str:
    """A check that failed or stayed undecided, as a bug report."""
    outcome = evidence.outcome.upper().replace("-", " ")
    lines = [wrapped(problems.title(evidence), f"{outcome}: "), wrapped(evidence.summary, "  ")]
    if not brief:
        lines += ["", *labelled(problems.rows(evidence, ERRATA.values()))]
        if evidence.finding and evidence.finding.traceback:
            lines += ["", textwrap.indent(visible(evidence.finding.traceback).rstrip(), "    ")]
        lines += ["", "  To run it again:"]
    return "\n".join([*lines, f"    {one_line(evidence.command)}"])


def findings(report: Report) -> str:
    """Every check that failed or stayed undecided, or "" if there is none."""
    return "\n\n".join(finding(item, brief) for item, brief in problems.with_brevity(report))


def progress(evidence: Evidence, earlier: Sequence[Evidence]) -> str:
    """One check as it ends: its finding, or what a pass of a contract has shown."""
    tick = f"{evidence.outcome:>9}  {evidence.check}"
    if evidence.outcome in problems.OUTCOMES:
        return f"{tick}\n\n{finding(evidence, problems.is_brief(evidence, earlier))}\n"
    texts = [evidence.summary] if evidence.function else []
    if why := standings.weakness(evidence):
        tick, texts = f"{tick} (weak)", [*texts, f"Weak: {why}"]
    return "\n".join([tick, *(wrapped(text, " " * 11) for text in texts)])


def summary(report: Report) -> str:
    """The coverage table and, last so that it stays on the screen, the verdict."""
    tables = _paper_table(report) if report.scope == "everything" else _code_tables(report)
    settings = ", ".join(f"{name.lower()} {value}" for name, value in verdict.settings(report))
    notes = [("Tested", f"{verdict.subject(report)} {one_line(report.implementation)}")]
    notes += [("Settings", settings), *verdict.caveats(report)]
    if item := problems.first(report):
        notes.append(("Look first", f"{problems.title(item)}: {item.summary}"))
    width = max(len(label) for label, _ in notes) + 3
    lines = "\n".join(wrapped(text, f"{label}:".ljust(width)) for label, text in notes)
    closing = wrapped(f"{verdict.headline(report).words}. {verdict.score(report)}", "Verdict: ")
    return "\n\n".join([*tables, lines, closing])


def _paper_table(report: Report) -> list[str]:
    rows = [
        (
            claim.number,
            standings.group(claim),
            standings.of_claim(claim, report).words.replace(standings.PARTLY_ARGUED, " *"),
            standings.support(claim, "paper"),
            standings.support(claim, "implementation"),
        )
        for claim in report.claims
        if claim.status != "not-run" or not claim.evidence  # a replay of one check stays short
    ]
    columns = {"Claim": 14, "Printed": 9, "Result": 22}
    columns |= {"Evidence on the paper": 24, "On the reference": 22}
    tally = ", ".join(f"{count} {kind.words}" for count, kind in standings.tally(report))
    notes = [
        f"Of {len(report.claims)} claims: {tally}.",
        "A counterexample refutes the printed text. A proof covers all values, and gives each O() "
        "as an explicit bound. Finite sizes cannot prove a limit.",
    ]
    if any("*" in result for _, _, result, *_ in rows):
        notes.append("* Partly argued: `crowdpac claims ID` names the steps that no check covers.")
    return [_table(rows, columns), "\n".join(map(wrapped, notes))]


def _code_tables(report: Report) -> list[str]:
    by_function = [
        (row.name, row.standing.words, row.correctness, row.cost)
        for row in standings.functions(report)
    ]
    ran = [claim for claim in report.claims if claim.status != "not-run"]
    by_claim = [(claim.number, standings.of_claim(claim, report).words) for claim in ran]
    tables = [_table(by_function, {"Function": 21, "Result": 14, "Correctness": 30, "Cost": 26})]
    if ran:
        tables.append(_table(by_claim, {"Claim": 21, "Result for this code": 76}))
    notes = [
        f"{claim.number} rests on {listed(report_numbers)}, which failed."
        for claim in ran
        if (report_numbers := [c.number for c in report.claims if c.id in claim.undermined_by])
    ]
    notes.append(f"This run has no evidence on the other {len(report.claims) - len(ran)} claims.")
    if any(item.aspect == "cost" and item.outcome == "passed" for item in report.evidence):
        notes.append(standings.FINITE_SIZES)
    return [*tables, "\n".join(map(wrapped, notes))]


def _table(rows: Sequence[Sequence[str]], widths: dict[str, int]) -> str:
    cells = [
        [textwrap.fill(one_line(c), w) for c, w in zip(row, widths.values(), strict=True)]
        for row in rows
    ]
    table = str(tabulate(cells, headers=list(widths), disable_numparse=True))
    return "\n".join(line.rstrip() for line in table.splitlines())
