"""The rows of a bench as quality against votes, in one panel for each table."""

from collections.abc import Sequence
from itertools import groupby

from crowdpac.crowds.judges.judge import Judge
from crowdpac.spec.records import Plot, Series
from crowdpac.studies.bench.rows import Row
from crowdpac.studies.bench.trial import SEARCH
from crowdpac.studies.bench.yardsticks import LIMIT


def as_plots(rows: Sequence[Row], judges: Sequence[Judge]) -> list[Plot]:
    """Every panel lists every series, so that each keeps its colour."""
    by_name = {judge.name: judge for judge in judges}
    sweeps = {row.target for row in rows if row.yours and row.function == "rank"}

    def label(row: Row) -> str:
        if not row.yours:
            return f"({row.target})"
        beside_a_sweep = row.target in sweeps and row.function != "rank"
        return f"{row.target}: {row.function}" if beside_a_sweep else row.target

    drawn = sorted((row for row in rows if not _is_limit(row)), key=lambda row: not row.yours)
    names = list(dict.fromkeys(map(label, drawn)))
    plots = []
    for (name, searches), group in groupby(rows, lambda row: (row.judge, row.function == SEARCH)):
        judge, panel = by_name[name], list(group)
        spent = [row.votes for row in panel if row.votes]
        series = tuple(
            _series(own, [row for row in panel if label(row) == own], (min(spent), max(spent)))
            for own in names
        )
        stance = "keeps" if judge.breach is None else "breaks"
        plots.append(
            Plot(
                f"{name}, n = {judge.n:,}: {stance} the paper's assumption",
                "votes",
                "distance from the threshold" if searches else "Kendall's tau",
                series,
                log_x=True,
                marks={row.target: row.votes for row in panel if _is_limit(row) and row.votes},
            )
        )
    return plots


def _is_limit(row: Row) -> bool:
    return not row.yours and row.target == LIMIT


def _series(name: str, rows: Sequence[Row], span: tuple[float, float]) -> Series:
    points = sorted(
        (row.votes, quality)
        for row in rows
        if row.votes is not None
        and (quality := row.distance if row.function == SEARCH else row.kendall_tau) is not None
    )
    if points and points[-1][0] == 0:  # a logarithmic axis has no 0, so this becomes a level
        return Series(name, span, (points[-1][1],) * 2, "bound")
    xs, ys = tuple(x for x, _ in points), tuple(y for _, y in points)
    # A line between equal numbers of votes could not be seen.
    return Series(name, xs, ys, "line" if len(set(xs)) > 1 else "points")
