"""The checks that failed or stayed undecided: in which order to read them, and what each says."""

import re
from collections.abc import Iterable

from crowdpac.reports.graph import depths
from crowdpac.reports.maths import as_text
from crowdpac.reports.standings import function_rank
from crowdpac.spec.records import Erratum, Evidence, Finding, Report

OUTCOMES = ("failed", "undecided")
ORDER = (
    "Crashes and wrong results come before overruns. Among them, the lowest in the dependency "
    "graph comes first, since it may explain those after it."
)
MOST_DIAGNOSIS = 700  # characters, which leave room for the replay on the first screen of a phone


def in_order(report: Report) -> list[Evidence]:
    """As ORDER says. Of one function's findings, a crash comes first."""
    depth = depths(report.claims)
    return sorted(
        (item for item in report.evidence if item.outcome in OUTCOMES),
        key=lambda item: (
            max(_mildness(item), 1),
            function_rank(item.function),
            _mildness(item),
            depth[item.claim],
        ),
    )


def first(report: Report) -> Evidence | None:
    """What to look at first."""
    return next(iter(in_order(report)), None)


def with_brevity(report: Report) -> list[tuple[Evidence, bool]]:
    items = in_order(report)
    return [(item, is_brief(item, items[:index])) for index, item in enumerate(items)]


def is_brief(item: Evidence, earlier: Iterable[Evidence]) -> bool:
    """Whether the same function has had a problem with the same cause already."""
    causes = [_cause(other) for other in earlier if other.outcome in OUTCOMES]
    return item.function is not None and _cause(item) in causes


def diagnosis(item: Evidence) -> str:
    """The shortest account of the cause: where it crashed, the hint, or else what it gave."""
    finding = item.finding or Finding(problem="")
    trace = [line.strip() for line in finding.traceback.splitlines() if line.strip(" ^~")]
    parts = ["\n".join(trace[-3:]), finding.hint]
    if finding.got and (item.aspect == "cost" or not any(parts)):
        parts.insert(0, f"Expected: {finding.expected}\nGot: {finding.got}")
    text = "\n".join(filter(None, parts))
    if len(text) <= MOST_DIAGNOSIS:
        return text
    return f"{text[:MOST_DIAGNOSIS].rsplit(' ', 1)[0]} [...]"


def title(item: Evidence) -> str:
    about = item.function or ("the paper" if item.subject == "paper" else "the reference")
    cost = ", on cost" if item.aspect == "cost" else ""
    return f"{about}{cost} ({item.claim.replace('-', ' ').title()})"


def rows(item: Evidence, errata: Iterable[Erratum]) -> list[tuple[str, str]]:
    """The labelled parts of a bug report, all but the summary, the traceback and the command."""
    finding = item.finding or Finding(problem="")
    parts = [
        ("Problem", "" if finding.problem == item.summary else finding.problem),
        ("Hint", finding.hint),
        ("Promise", finding.promise or item.statement),
        ("Case", "\n".join(f"{name}: {value}" for name, value in finding.case.items())),
        ("Expected", finding.expected),
        ("Got", finding.got),
        ("Erratum", _erratum(item, errata)),
    ]
    return [(label, text) for label, text in parts if text]


def _cause(item: Evidence) -> tuple[str | None, ...]:
    """What tells two findings apart. Their numbers differ with the case, and so do not count."""
    finding = item.finding or Finding(problem="")
    texts = item.summary, finding.hint.split(". ")[0], finding.traceback.strip().split("\n")[-1]
    return item.function, item.erratum, *(re.sub(r"\d[\d,.e+-]*", "", text) for text in texts)


def _mildness(item: Evidence) -> int:
    """From 0 to 3: a crash or a hang, a wrong result, an overrun, a doubt."""
    if item.outcome != "failed":
        return 3
    if item.aspect == "cost":
        return 2
    return 0 if item.function and item.finding and item.finding.traceback else 1


def _erratum(item: Evidence, errata: Iterable[Erratum]) -> str:
    if item.erratum is None:
        return ""
    named = "".join(f": {as_text(e.title)}" for e in errata if e.id == item.erratum and e.title)
    lead = (
        "The paper as printed goes wrong here too. See" if item.function else "This check is about"
    )
    return f"{lead} {item.erratum}{named}. For the repair, run: crowdpac claims {item.erratum}"
