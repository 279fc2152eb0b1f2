"""The rows of a bench as text and as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby

from tabulate import tabulate

from crowdpac.crowds.judges.judge import Judge
from crowdpac.studies.bench.rows import CONFIDENCE, Row
from crowdpac.studies.bench.study import Plan, below_gate
from crowdpac.studies.bench.trial import SEARCH
from crowdpac.text import counted, one_line, wrapped

COSTS = {"exact_share": "exact", "votes": "votes", "rounds": "rounds"}
DECIMALS = {"kendall_tau": 3, "top_k": 2, "distance": 1, "votes": 0, "rounds": 0}


def as_text(rows: Sequence[Row], notes: Sequence[str], plan: Plan) -> str:
    parts = [wrapped(one_line(note), "Note: ") for note in notes]
    marks: dict[str, int] = {}  # the number of each distinct problem
    for judge in plan.judges:
        if own := [row for row in rows if row.judge == judge.name]:
            parts.append("\n".join(_heading(judge)))
        for searches, group in groupby(own, key=lambda row: row.function == SEARCH):
            columns = (
                {"distance": "distance"}
                if searches
                else {"kendall_tau": "tau", "top_k": f"top {plan.k(judge):,}"}
            )
            first = SEARCH if searches else "order"
            parts.append(_table(list(group), first, columns | COSTS, marks))
    if marks:
        parts.append("\n".join(wrapped(text, f"! {number}  ") for text, number in marks.items()))
    parts.append(wrapped(_legend(rows, plan)))
    if plan.min_tau is not None:
        parts.append("\n".join(gate_lines(rows, plan.min_tau)))
    return "\n\n".join(parts)


def as_json(rows: Sequence[Row], notes: Sequence[str], plan: Plan) -> str:
    judges = [
        {
            "name": judge.name,
            "n": judge.n,
            "k": plan.k(judge),
            "accuracy": judge.accuracy,
            "description": judge.description,
            "breaks_assumption": judge.breach is not None,
            "breach": judge.breach,
            "notes": judge.notes,
        }
        for judge in plan.judges
    ]
    record = {
        "format": 1,
        **{name: getattr(plan, name) for name in ("trials", "seed", "delta", "min_tau")},
        "confidence": CONFIDENCE,
        "judges": judges,
        "notes": notes,
        "rows": [asdict(row) for row in rows],
    }
    return json.dumps(record, indent=2)


def gate_lines(rows: Sequence[Row], min_tau: float) -> list[str]:
    if not (low := below_gate(rows, min_tau)):
        return [f"Every order of yours reaches --min-tau {min_tau:g}."]
    lines = [f"Short of --min-tau {min_tau:g}:"]
    for row in low:
        what = row.function if row.budget is None else f"rank with {counted(row.budget, 'vote')}"
        found = "the row is marked" if row.kendall_tau is None else f"tau {row.kendall_tau:.4f}"
        lines.append(one_line(f"  {row.target}, {what}, judge {row.judge}: {found}"))
    return lines


def _heading(judge: Judge) -> Iterator[str]:
    yield wrapped(f"Judge {one_line(judge.name)}, {judge.n:,} items. {judge.description}")
    if judge.breach is None:
        yield "It keeps the paper's assumption."
    else:
        yield wrapped(f"It breaks the paper's assumption: {judge.breach}")
    yield from (wrapped(one_line(note), "Note: ") for note in judge.notes)


def _table(rows: Sequence[Row], first: str, columns: dict[str, str], marks: dict[str, int]) -> str:
    has_budgets = any(row.budget is not None for row in rows)
    lines = []
    for row in rows:
        cells = [_cell(row, name) for name in columns]
        if row.problem is not None:
            cells[0] = f"! {marks.setdefault(row.problem, len(marks) + 1)}"
        budget = ["" if row.budget is None else f"{row.budget:,}"] * has_budgets
        name = one_line(row.target) if row.yours else f"({row.target})"
        lines.append([name, *budget, *cells])
    headers = [first, *["budget"] * has_budgets, *columns.values()]
    align = ("left", *["right"] * (len(headers) - 1))
    return str(tabulate(lines, headers, disable_numparse=True, colalign=align))


def _cell(row: Row, name: str) -> str:
    mean, interval = getattr(row, name), row.intervals.get(name)
    if mean is None:
        return ""
    if name == "exact_share":
        ends = f" ({100 * interval[0]:.0f}-{100 * interval[1]:.0f})" if interval else ""
        return f"{mean:.0%}{ends}"
    form = f"z,.{DECIMALS[name]}f"
    half = max(mean - interval[0], interval[1] - mean) if interval else 0
    return f"{mean:{form}} ±{half:{form}}" if half > 1e-9 else f"{mean:{form}}"


def _legend(rows: Sequence[Row], plan: Plan) -> str:
    sentences = [
        f"A measurement: means of {counted(plan.trials, 'trial')} at seed {plan.seed}, "
        + (
            f"with {CONFIDENCE:.0%} confidence intervals. A figure has no ± if all trials agreed."
            if plan.trials > 1
            else "which is too few for confidence intervals."
        )
    ]
    if any(row.function != SEARCH for row in rows):
        sentences.append(
            "Kendall's tau is 1 for the true order, and top k is the share of the k greatest "
            "items that came last."
        )
    if any(row.function == SEARCH for row in rows):
        sentences.append("The distance from the threshold is in items.")
    sentences.append(
        "A round is one call to the crowd. Rows in brackets are for comparison. Code without a "
        f"budget got delta = {plan.delta:g}. The information limit is the votes that an exact "
        "result takes as n grows, under a flat judge of the same accuracy."
    )
    return " ".join(sentences)
