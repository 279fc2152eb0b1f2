"""The checks that failed or stayed undecided: in which order to read them, and what each says."""

from collections.abc import Iterable

from crowdpac.reports.graph import depths
from crowdpac.reports.maths import as_text
from crowdpac.reports.standings import function_rank
from crowdpac.spec.records import Erratum, Evidence, Finding, Report

OUTCOMES = ("failed", "undecided")


def in_order(report: Report) -> list[Evidence]:
    """Lowest in the dependency graph first, since a fault there may explain those above."""
    depth = depths(report.claims)
    return sorted(
        (item for item in report.evidence if item.outcome in OUTCOMES),
        key=lambda item: (
            function_rank(item.function),
            item.function is None and depth[item.claim],
            item.outcome != "failed",
            item.aspect == "cost",
            depth[item.claim],
        ),
    )


def first(report: Report) -> Evidence | None:
    """What to look at first: the lowest failure, or else the lowest doubt."""
    return min(in_order(report), key=lambda item: item.outcome != "failed", default=None)


def with_brevity(report: Report) -> list[tuple[Evidence, bool]]:
    """Each problem, and whether an earlier one about the same function lets it be brief."""
    items = in_order(report)
    before = [None, *(item.function for item in items)]
    return [
        (item, item.function is not None and item.function == earlier)
        for item, earlier in zip(items, before, strict=False)
    ]


def title(item: Evidence) -> str:
    about = item.function or ("the paper" if item.subject == "paper" else "the reference")
    cost = ", on cost" if item.aspect == "cost" else ""
    return f"{about}{cost} ({item.claim.replace('-', ' ').title()})"


def rows(item: Evidence, errata: Iterable[Erratum]) -> list[tuple[str, str]]:
    """The labelled parts of a bug report, all but the summary, the traceback and the command."""
    finding = item.finding or Finding(problem="")
    parts = [
        ("Problem", "" if finding.problem == item.summary else finding.problem),
        ("Promise", finding.promise or item.statement),
        ("Case", "\n".join(f"{name}: {value}" for name, value in finding.case.items())),
        ("Expected", finding.expected),
        ("Got", finding.got),
        ("Hint", finding.hint),
        ("Erratum", _erratum(item, errata)),
    ]
    return [(label, text) for label, text in parts if text]


def _erratum(item: Evidence, errata: Iterable[Erratum]) -> str:
    if item.erratum is None:
        return ""
    named = "".join(f": {as_text(e.title)}" for e in errata if e.id == item.erratum and e.title)
    lead = (
        "The paper as printed goes wrong here too. See" if item.function else "This check is about"
    )
    return f"{lead} {item.erratum}{named}. For the repair, run: crowdpac claims {item.erratum}"
