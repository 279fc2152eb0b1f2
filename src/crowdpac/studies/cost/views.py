"""The rows of a cost study as text, as JSON and as a plot."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby

from tabulate import tabulate

from crowdpac.crowds.live.ledger import Prices
from crowdpac.spec.records import Plot, Series
from crowdpac.studies.cost.finite_pool import PoolRow
from crowdpac.studies.cost.scenario import TEST_DRAWS, Scenario
from crowdpac.studies.cost.study import BreakEven, Row, break_evens, ranking_changes
from crowdpac.text import counted, wrapped

HEADERS = ("learner", "labels", "per m", "comparisons", "per m", "rounds", "error", "price")
POOL_HEADERS = (
    "route",
    "rows",
    "labels",
    "comparisons",
    "rounds",
    "error",
    "price",
    "for all rows",
)


def as_text(rows: Sequence[Row], scenario: Scenario, prices: Prices, trials: int) -> str:
    parts = [wrapped(f"{_setting(scenario, prices)}. Crowd: {scenario.crowd}.")]
    for (epsilon, m), group in groupby(rows, key=lambda row: (row.epsilon, row.m)):
        table = _table([_cells(row) for row in group], HEADERS)
        evens = (_in_words(even) for even in break_evens(rows) if even.epsilon == epsilon)
        parts.append("\n".join([f"epsilon = {epsilon:g}, m = {m:,}", table, *evens]))
    if changes := ranking_changes(rows):
        lines = (
            f"{change.cheaper} is cheaper than {change.dearer} below about epsilon = "
            f"{change.epsilon:.2g} (between {change.between[0]:g} and {change.between[1]:g})."
            for change in changes
        )
        parts.append("\n".join(lines))
    elif rows[0].epsilon != rows[-1].epsilon:
        parts.append("The ranking by price is the same at every epsilon.")
    note = (
        f"Means of {counted(trials, 'run')}; the error is the largest, counted on "
        f"{TEST_DRAWS}/epsilon fresh draws. m is the number of right labels that the standard "
        "learner needs. A round is one call to the crowd."
    )
    if any(row.error > row.epsilon for row in rows):
        note += (
            " ! marks an error above epsilon. Only a share delta of the runs may have one: "
            "`crowdpac check` tests that."
        )
    return "\n\n".join([*parts, wrapped(note)])


def pool_as_text(
    rows: Sequence[PoolRow], size: int, scenario: Scenario, prices: Prices, trials: int
) -> str:
    parts = [wrapped(f"{_setting(scenario, prices)}. Crowd: {scenario.crowd}.")]
    for epsilon, group in groupby(rows, key=lambda row: row.epsilon):
        table = _table([_pool_cells(row) for row in group], POOL_HEADERS)
        parts.append(f"epsilon = {epsilon:g}, a pool of {counted(size, 'row')}\n{table}")
    note = (
        f"* marks the route that learn_from_crowd takes. Means of {counted(trials, 'run')}; the "
        "error is the largest, counted on the pool. A harder task labels more rows: the last "
        "column estimates the price if it takes all of them. A round is one batch of questions."
    )
    return "\n\n".join([*parts, wrapped(note)])


def as_json(rows: Sequence[Row], scenario: Scenario, prices: Prices, **method: object) -> str:
    return _json(
        scenario,
        prices,
        **method,
        rows=rows,
        ranking_changes=ranking_changes(rows),
        break_evens=break_evens(rows),
    )


def pool_as_json(
    rows: Sequence[PoolRow], size: int, scenario: Scenario, prices: Prices, **method: object
) -> str:
    return _json(scenario, prices, **method, pool=size, routes=rows)


def _json(scenario: Scenario, prices: Prices, **rest: object) -> str:
    setting = {name: value for name, value in asdict(scenario).items() if name != "epsilon"}
    record = {
        "format": 1,
        **setting,
        "label_price": prices.label,
        "comparison_price": prices.comparison,
        **rest,
    }
    return json.dumps(record, indent=2, default=asdict)


def as_plot(rows: Sequence[Row], scenario: Scenario, prices: Prices) -> Plot:
    series = []
    for learner in dict.fromkeys(row.learner for row in rows):
        own = [row for row in rows if row.learner == learner]
        overheads = tuple(row.price / row.m for row in own)
        series.append(Series(learner, tuple(row.epsilon for row in own), overheads))
    return Plot(
        _setting(scenario, prices),
        "epsilon",
        "overhead: price / m",
        tuple(series),
        log_x=True,
        log_y=all(row.price > 0 for row in rows),
        marks={
            f"{change.cheaper} < {change.dearer} ({change.epsilon:.2g})": change.epsilon
            for change in ranking_changes(rows)
        },
    )


def _setting(scenario: Scenario, prices: Prices) -> str:
    return (
        f"{scenario.task.title()} with d = {scenario.d}, delta = {scenario.delta:g}, "
        f"alpha = {scenario.alpha:g}, beta = {scenario.beta:g}. "
        f"A label costs {prices.label:g}, a comparison {prices.comparison:g}"
    )


def _in_words(even: BreakEven) -> str:
    if even.ratio is None:
        return f"Comparisons pay at no price: {even.baseline} also takes the fewest labels."
    return wrapped(
        f"Comparisons pay if a label costs over {_short(even.ratio)} times as much as one "
        f"({even.learner} against {even.baseline})."
    )


def _table(cells: Sequence[Sequence[str]], headers: Sequence[str]) -> str:
    align = ("left", *["right"] * (len(headers) - 1))
    return str(tabulate(cells, headers, disable_numparse=True, colalign=align))


def _cells(row: Row) -> tuple[str, ...]:
    return (
        row.learner,
        f"{row.labels:,.0f}",
        _short(row.label_overhead),
        f"{row.comparisons:,.0f}",
        _short(row.comparison_overhead),
        f"{row.rounds:,.0f}",
        _error(row),
        _price(row.price),
    )


def _pool_cells(row: PoolRow) -> tuple[str, ...]:
    counts = (row.labelled_rows, row.labels, row.comparisons, row.rounds)
    return (
        row.route + " *" * row.chosen,
        *(f"{count:,.0f}" for count in counts),
        _error(row),
        _price(row.price),
        _price(row.price_for_all_rows),
    )


def _error(row: Row | PoolRow) -> str:
    return f"{'! ' if row.error > row.epsilon else ''}{row.error:.2g}"


def _price(price: float) -> str:
    return f"{price:,.2f}" if price >= 1 else f"{price:.3g}"


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
