"""What changed between two runs, and whether that is for the worse."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from crowdpac.reports import count_changes
from crowdpac.reports.count_changes import CountChange
from crowdpac.spec.records import Evidence, Report

# From this ratio, a count got worse. Chance stays well below it: see docs/ci.md.
FACTOR = 2.5
LEAST_CASES = 3  # on fewer, another seed alone can take a count past FACTOR

Turn = Literal["worse", "gone", "still", "better", "new", "same"]


@dataclass(frozen=True)
class CheckChange:
    """A check in two runs. It is None in a run that does not list it."""

    old: Evidence | None
    new: Evidence | None

    @property
    def turn(self) -> Turn:
        before, after = _severity(self.old), _severity(self.new)
        if after is None:  # leaving a failed check out does not mend it
            return "same" if before is None else "gone"
        if after > (before or 0):
            return "worse"
        if before is None:
            return "new"
        if after:
            return "still"
        return "better" if before else "same"

    @property
    def replaced(self) -> bool:
        return self.old is not None and self.new is not None and self.old.check != self.new.check


@dataclass(frozen=True)
class Diff:
    old: Report
    new: Report
    factor: float
    lost: tuple[str, ...]  # functions, whose checks are not among `checks`
    gained: tuple[str, ...]
    checks: tuple[CheckChange, ...]
    counts: tuple[CountChange, ...]
    not_compared: dict[str, str]  # why, for each function whose counts were not

    def turned(self, turn: Turn) -> list[CheckChange]:
        return [change for change in self.checks if change.turn == turn]

    def may_be_chance(self, change: CountChange) -> bool:
        same_luck = (self.old.seed, self.old.restriction) == (self.new.seed, self.new.restriction)
        return change.cases < LEAST_CASES and not same_luck

    @property
    def too_dear(self) -> list[CountChange]:
        return [c for c in self.counts if c.ratio >= self.factor and not self.may_be_chance(c)]

    @property
    def is_worse(self) -> bool:
        return bool(self.lost or self.too_dear or self.turned("worse") or self.turned("gone"))


def between(
    old: Report, new: Report, successors: Mapping[str, str], factor: float = FACTOR
) -> Diff:
    """`successors` names the check that replaced each retired one."""
    lost = tuple(name for name in old.provided if name not in new.provided)
    gained = tuple(name for name in new.provided if name not in old.provided)
    checks = [c for c in _pairs(old, new, successors) if not (c.old and c.old.function in lost)]
    counts, not_compared = [], {}
    for change in checks:
        before, after = change.old, change.new
        # The id tells a cost check, because the aspect of a failed check is that of its fault.
        item = next((e for e in (before, after) if e and e.check.endswith("cost")), None)
        if item and item.function and item.function in old.provided:
            found = count_changes.compare(before, after) if before and after else []
            counts += found
            if not found:
                not_compared[item.function] = count_changes.why_not(before, after)
    return Diff(old, new, factor, lost, gained, tuple(checks), tuple(counts), not_compared)


def _pairs(old: Report, new: Report, successors: Mapping[str, str]) -> Iterator[CheckChange]:
    now = {item.check: item for item in new.evidence}
    matched = set()
    for item in old.evidence:
        name = item.check if item.check in now else successors.get(item.check, item.check)
        matched.add(name)
        yield CheckChange(item, now.get(name))
    yield from (CheckChange(None, item) for name, item in now.items() if name not in matched)


def _severity(item: Evidence | None) -> int | None:
    """A wrong result is worse than an overrun. A check that did not run has no severity."""
    if item is None or item.outcome == "not-run":
        return None
    if item.outcome == "failed":
        return 2 if item.aspect == "cost" else 3
    return 1 if item.outcome == "undecided" else 0
