"""A diff in words, the worst first. The terminal and Markdown show the same words."""

from collections.abc import Iterable
from dataclasses import dataclass

from crowdpac.reports import standings, verdict
from crowdpac.reports.count_changes import CountChange
from crowdpac.reports.diff import FACTOR, CheckChange, Diff
from crowdpac.spec.records import Evidence, Report
from crowdpac.text import counted, figure, listed

MOST_NAMES = 8  # of one entry
MOST_QUOTED = 400  # characters, since a comment on a pull request has a limit
OVER = "over budget"
COLUMNS = ("Function", "Count", "Cases", "Old total", "New total", "Mean ratio", "Highest ratio")


@dataclass(frozen=True)
class Entry:
    """Some checks or functions, what became of them, and lines quoted from a report."""

    names: tuple[str, ...]
    words: str
    quotes: tuple[str, ...] = ()


def headline(diff: Diff) -> tuple[str, str]:
    """The verdict, and the sentences that must be read even if nothing else is."""
    # A higher factor lets dearer code pass, but does not hide it.
    dearer = [change for change in diff.counts if change.ratio >= min(diff.factor, FACTOR)]
    dearer.sort(key=lambda change: -change.ratio)
    said = [_dearer(diff, change) for change in dearer]
    over = [c.new.function for c in diff.turned("worse") if c.new and _outcome(c.new) == OVER]
    said += [f"{name} now goes over its budget." for name in dict.fromkeys(over) if name]
    if diff.lost:
        said.append(f"{listed(diff.lost)} {_is(diff.lost)} gone.")
    if worse := _ids(diff.turned("worse")):
        said.append(f"{counted(len(worse), 'check')} got worse.")
    if gone := _ids(diff.turned("gone")):
        said.append(f"{counted(len(gone), 'check')} {_is(gone)} gone.")
    if still := _ids(diff.turned("still")):
        said.append(f"{counted(len(still), 'check')} passed in neither run.")
    if diff.not_compared:
        said.append(f"The counts of {listed(diff.not_compared)} could not be compared.")
    if differing := [entry.names[0] for entry in _settings(diff)]:
        said.append(f"The runs differ in {listed(differing)}.")
    return "Worse" if diff.is_worse else "No worse", " ".join(said)


def runs(diff: Diff) -> list[tuple[str, str, str]]:
    """For each run: its label, what it checked, and its own verdict."""
    return [
        (label, run.implementation, f"{verdict.headline(run).words}. {verdict.score(run)}")
        for label, run in (("Old", diff.old), ("New", diff.new))
    ]


def sections(diff: Diff) -> list[tuple[str, list[Entry]]]:
    replaced = [c for c in diff.checks if c.replaced and c.turn == "same" and _ran(c.new)]
    retired = [change.old.check for change in replaced if change.old]
    found = {
        "Worse": [*map(_too_dear, diff.too_dear), *map(_problem, diff.turned("worse"))],
        "Gone": [
            *_grouped((name, "No longer provided.") for name in diff.lost),
            *_grouped((_id(change), _why_gone(change)) for change in diff.turned("gone")),
        ],
        "Settings that differ": _settings(diff),
        "Passed in neither run": [_problem(change) for change in diff.turned("still")],
        "Better": _grouped((_id(change), _move(change)) for change in diff.turned("better")),
        "New": [
            *_grouped((name, "Now provided.") for name in diff.gained),
            *_grouped((_id(change), "Passed.") for change in diff.turned("new")),
        ],
        "Retired": _grouped((name, "Replaced by checks that passed.") for name in retired),
        "Counts that were not compared": _grouped(diff.not_compared.items()),
    }
    return [(title, entries) for title, entries in found.items() if entries]


def count_rows(diff: Diff) -> list[tuple[str, ...]]:
    return [
        (
            *(change.function, change.count),
            f"{change.cases}" + f" of {change.cases + change.unmatched}" * bool(change.unmatched),
            *map(figure, (change.old, change.new)),
            *map(_times, (change.ratio, change.highest)),
        )
        for change in diff.counts
    ]


def about_counts(diff: Diff) -> str:
    return (
        "Only cases that both runs counted are compared, one call for each. The mean ratio is the "
        f"geometric mean of new over old, and it counts as worse from {diff.factor:g}."
    )


def _settings(diff: Diff) -> list[Entry]:
    old, new = _settings_of(diff.old), _settings_of(diff.new)
    found = [
        Entry((name,), f"Before: {old[name]}. Now: {new[name]}.")
        for name in old
        if old[name] != new[name]
    ]
    # Not every report stores its selection, but each lists the checks that were left out.
    left_out = [{item.check for item in standings.left_out(run)} for run in (diff.old, diff.new)]
    shared = [(c.old.check, c.new.check) for c in diff.checks if c.old and c.new]
    if any((before in left_out[0]) != (after in left_out[1]) for before, after in shared):
        before, after = map(len, left_out)
        found.append(Entry(("checks left out",), f"Before: {before:,}. Now: {after:,}."))
    return found


def _settings_of(run: Report) -> dict[str, str]:
    fixed = (f"{name} = {float(value)!r}" for name, value in sorted(run.restriction.items()))
    return {
        "scope": "the paper and the code" if run.scope == "everything" else "the code alone",
        "seed": str(run.seed),
        "profile": run.profile,
        "restriction": listed(text.removesuffix(".0") for text in fixed) or "none",
        "cost factor": "inf" if run.cost_factor is None else f"{run.cost_factor:g}",
        "classes left out": listed(run.classes_left_out) or "none",
        "crowdpac's version": run.versions.get("crowdpac", "unknown"),
    }


def _dearer(diff: Diff, change: CountChange) -> str:
    words = f"{change.function} takes {_times(change.ratio)} times the {change.count}"
    if diff.may_be_chance(change):
        return f"{words}, but on {counted(change.cases, 'case')} that may be chance."
    if change.ratio < diff.factor:
        return f"{words}, which --factor {diff.factor:g} allows."
    return f"{words}."


def _too_dear(change: CountChange) -> Entry:
    words = (
        f"It takes {_times(change.ratio)} times the {change.count} on "
        f"{counted(change.cases, 'case')}, though it keeps its budget."
    )
    return Entry((change.function,), words)


def _problem(change: CheckChange) -> Entry:
    assert change.new is not None
    summary = change.new.summary
    if len(summary) > MOST_QUOTED:
        summary = f"{summary[:MOST_QUOTED]}..."
    instead = f" It replaces {change.old.check}." if change.old and change.replaced else ""
    return Entry((change.new.check,), _move(change) + instead, (summary, change.new.command))


def _move(change: CheckChange) -> str:
    return f"Before: {_outcome(change.old)}. Now: {_outcome(change.new)}."


def _outcome(item: Evidence | None) -> str:
    if item is None or not _ran(item):
        return "not run"
    return OVER if (item.outcome, item.aspect) == ("failed", "cost") else item.outcome


def _why_gone(change: CheckChange) -> str:
    if change.new is None:
        return f"Before: {_outcome(change.old)}. Now: not in the report."
    return f"{_move(change)} {change.new.summary}"


def _grouped(pairs: Iterable[tuple[str, str]]) -> list[Entry]:
    """One entry for all the names of which the same is said."""
    groups: dict[str, dict[str, None]] = {}
    for name, words in pairs:
        groups.setdefault(words, {})[name] = None
    entries = []
    for words, names in groups.items():
        rest = len(names) - MOST_NAMES
        more = f" The same goes for {rest:,} more." if rest > 0 else ""
        entries.append(Entry(tuple(names)[:MOST_NAMES], words + more))
    return entries


def _id(change: CheckChange) -> str:
    item = change.new or change.old
    assert item is not None
    return item.check


def _ids(changes: Iterable[CheckChange]) -> tuple[str, ...]:
    """Each once, though several retired checks can have one successor."""
    return tuple(dict.fromkeys(map(_id, changes)))


def _ran(item: Evidence | None) -> bool:
    return item is not None and item.outcome != "not-run"


def _is(names: tuple[str, ...]) -> str:
    return "is" if len(names) == 1 else "are"


def _times(ratio: float) -> str:
    return f"{ratio:,.2f}" if ratio >= 0.1 else f"{ratio:.2g}"
