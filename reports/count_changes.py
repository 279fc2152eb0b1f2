"""How the query counts of two runs compare, on the cases that both of them counted."""

from dataclasses import dataclass
from statistics import geometric_mean

from crowdpac.spec.records import Evidence


@dataclass(frozen=True)
class CountChange:
    """One count of one function. The ratios are new over old."""

    function: str
    count: str  # "labels", "comparisons" or "draws"
    cases: int  # that were compared
    unmatched: int  # cases that only one run counted
    old: int  # the totals over those cases
    new: int
    ratio: float  # the geometric mean over the cases, so that no lucky large one decides alone
    highest: float  # on a single case


def compare(old: Evidence, new: Evidence) -> list[CountChange]:
    """Of one cost check in two runs. A count that is 0 in both is left out."""
    pairs: dict[str, list[tuple[int, int]]] = {}
    for case, before in old.spent.items():
        for count, after in new.spent.get(case, {}).items():
            if count in before and (before[count] or after):
                pairs.setdefault(count, []).append((before[count], after))
    function, unmatched = new.function or new.check, len(old.spent.keys() ^ new.spent.keys())
    return [_change(function, count, seen, unmatched) for count, seen in pairs.items()]


def why_not(old: Evidence | None, new: Evidence | None) -> str:
    """Why `compare` has nothing to say of a check."""
    runs = {"the old run": old, "the new run": new}
    for name, item in runs.items():
        if item is None or item.outcome == "not-run":
            return f"The cost check did not run in {name}."
        if item.outcome != "passed":
            return f"The cost check did not pass in {name}, and only a pass records counts."
    before, now = _budget_used(old), _budget_used(new)
    shares = f" The dearest call used {before} of its budget before, and {now} now."
    shares *= bool(before and now)
    for name, item in runs.items():
        if item and not item.spent:
            return f"An earlier crowdpac made {name}, and recorded no counts case by case.{shares}"
    return "The two runs have no case in common."


def _budget_used(item: Evidence | None) -> str:
    """The one figure of cost that every release has recorded."""
    share = item.figures.get("budget used") if item else None
    return f"{share:.1%}" if isinstance(share, float) else ""


def _change(function: str, count: str, pairs: list[tuple[int, int]], unmatched: int) -> CountChange:
    if not all(0 <= n < 2**63 for pair in pairs for n in pair):
        raise ValueError(f"a report is damaged: it has an impossible count of {count!r}")
    ratios = [max(new, 1) / max(old, 1) for old, new in pairs]
    old, new = map(sum, zip(*pairs, strict=True))
    # Without rounding, twice the votes on every case could come to 1.9999999999999998.
    ratio = round(geometric_mean(ratios), 9)
    return CountChange(function, count, len(pairs), unmatched, old, new, ratio, max(ratios))
