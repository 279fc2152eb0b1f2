"""A Plot as a picture. Importing matplotlib takes a second, so it waits for the first plot."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from crowdpac.atomic import replace_file
from crowdpac.spec.records import Plot, Series
from crowdpac.text import one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
GRID, FAINT = "#e8e8e8", "#666666"
DASHES = ("--", "-.", ":")
MARKERS = "osD^v"
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.titley": 1.0,  # or it measures every text, to place a title that is not there
    "legend.borderpad": 0,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "crowdpac",  # the same plot gives the same bytes
    "text.parse_math": False,  # a dollar sign is a dollar sign
}
# In inches. The layout is fixed by hand, because measuring the text would double the time.
WIDTH, LEFT, RIGHT, AXES_HEIGHT, X_LABELS, LINE = 5.6, 0.9, 0.25, 2.4, 0.55, 0.2
MARK_LINE = 0.14
TITLE_COLUMNS, LEGEND_COLUMNS, Y_LABEL_COLUMNS = 60, 68, 38


def draw(plot: Plot | Sequence[Plot], path: Path) -> None:
    """Save the plot as SVG or PNG, as the path's suffix says.

    Several plots become panels, two in a row. They must list the same series, which may be empty,
    because they share one legend.
    """
    suffix = path.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise ValueError(f"a plot's file must end in .svg or .png, got {path.name!r}")
    replace_file(path, picture(plot, suffix[1:]))


def picture(plot: Plot | Sequence[Plot], file_format: str = "svg") -> bytes:
    import matplotlib

    file = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that only the viewer's fonts may have
        matplotlib.rcdefaults()  # whatever the user's matplotlibrc says
        matplotlib.rcParams.update(STYLE)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure = _figure([plot] if isinstance(plot, Plot) else plot)
        figure.savefig(file, format=file_format, dpi=200, metadata=metadata)
    return file.getvalue()


def _figure(plots: Sequence[Plot]) -> "Figure":
    from matplotlib.figure import Figure

    across, down = min(len(plots), 2), math.ceil(len(plots) / 2)
    titles = [_lines(plot.title, TITLE_COLUMNS) for plot in plots]
    names = [_lines(series.name, LEGEND_COLUMNS) for series in plots[0].series]
    above = max(
        LINE * (title.count("\n") + 2) + MARK_LINE * len(_marks(plot))
        for title, plot in zip(titles, plots, strict=True)
    )
    columns = across * (2 if all(len(name) < LEGEND_COLUMNS * 0.4 for name in names) else 1)
    legend = LINE * (math.ceil(sum(name.count("\n") + 1 for name in names) / columns) + 0.5)
    panel = above + AXES_HEIGHT + X_LABELS
    width, height = across * WIDTH, down * panel + legend
    figure = Figure(figsize=(width, height))

    drawn = []
    for i, (title, plot) in enumerate(zip(titles, plots, strict=True)):
        row, column = divmod(i, across)
        top = 1 - (row * panel + LINE / 2) / height
        figure.text((column + 0.02) / across, top, title, va="top", weight="bold")
        left = column / across + LEFT / width
        bottom = (legend + X_LABELS + (down - 1 - row) * panel) / height
        box = (left, bottom, 1 / across - (LEFT + RIGHT) / width, AXES_HEIGHT / height)
        drawn.append(_panel(figure.add_axes(box), plot))
    # The legend shows each series as it looks in the panel where it has the most points.
    lines = [
        max(same, key=lambda line: np.size(line.get_xdata())) for same in zip(*drawn, strict=True)
    ]
    corner = (0.02 / across, legend / height)
    names = [re.sub("^_", " _", name) for name in names]  # or matplotlib 3.9 hides the entry
    figure.legend(lines, names, loc="upper left", bbox_to_anchor=corner, ncols=columns)
    return figure


def _marks(plot: Plot) -> list[tuple[float, str]]:
    return sorted((x, name) for name, x in plot.marks.items() if _fits(x, plot.log_x))


def _panel(axes: "Axes", plot: Plot) -> list["Line2D"]:
    marks = _marks(plot)
    shown = [_points(series, plot) for series in plot.series]
    lines = [
        axes.plot([x for x, _ in points], [y for _, y in points], **_look(plot, i, points))[0]
        for i, points in enumerate(shown)
    ]
    if any(shown):  # an empty logarithmic axis is an error
        axes.set(xscale="log" if plot.log_x else "linear", yscale="log" if plot.log_y else "linear")
    for i, (x, name) in enumerate(marks):
        # Each name has a level of its own. Later ones end at their line, so that none crosses them.
        top, side = 1 + i * MARK_LINE / AXES_HEIGHT, "right" if i else "center"
        axes.axvline(x, 0, top, color=FAINT, linewidth=0.8, linestyle=":", clip_on=False)
        place = axes.get_xaxis_transform()
        axes.text(x, top, one_line(name), transform=place, ha=side, va="bottom", size=8)
    _frame(axes, plot)
    return lines


def _frame(axes: "Axes", plot: Plot) -> None:
    """Grid, numbers and labels. matplotlib's own ticks take as long as all the rest of a plot."""
    axes.set_axis_off()
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    xs = _ticks(left, right, axes.get_xscale() == "log")
    ys = _ticks(low, high, axes.get_yscale() == "log")
    axes.set(xlim=(left, right), ylim=(low, high))
    axes.vlines(xs, low, high, color=GRID, linewidth=0.8, zorder=0)
    axes.hlines(ys, left, right, color=GRID, linewidth=0.8, zorder=0)
    axes.plot([left, left, right], [high, low, low], color=FAINT, linewidth=0.8, clip_on=False)
    for x in xs:
        axes.text(x, -0.03, _number(x), transform=axes.get_xaxis_transform(), ha="center", va="top")
    for y in ys:
        axes.text(
            -0.015, y, _number(y), transform=axes.get_yaxis_transform(), ha="right", va="center"
        )
    x_label, y_label = _lines(plot.x_label, LEGEND_COLUMNS), _lines(plot.y_label, Y_LABEL_COLUMNS)
    axes.text(0.5, -0.12, x_label, transform=axes.transAxes, ha="center", va="top")
    axes.text(-0.15, 0.5, y_label, transform=axes.transAxes, ha="center", va="center", rotation=90)


def _ticks(low: float, high: float, logarithmic: bool) -> list[float]:
    from matplotlib.ticker import LogLocator, MaxNLocator

    steps = [1, 2, 5, 10]
    if logarithmic and high > 100 * low:
        powers = MaxNLocator(7, steps=steps, integer=True)
        ticks = 10.0 ** np.asarray(powers.tick_values(math.log10(low), math.log10(high)))
    elif logarithmic and high > 5 * low:
        ticks = np.asarray(LogLocator(subs=steps[:-1], numticks=9).tick_values(low, high))
    else:
        ticks = np.asarray(MaxNLocator(6, steps=steps).tick_values(low, high))
    return [float(tick) for tick in ticks if low <= tick <= high]


def _number(value: float) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.5g}")


def _look(plot: Plot, index: int, points: list[tuple[float, float]]) -> dict[str, Any]:
    series, styles = plot.series[index], [series.style for series in plot.series]
    if len(styles) > 2 and styles == ["line", "bound"] * (len(styles) // 2):
        index //= 2  # each line has a bound of its own, which takes its colour
    colour = COLOURS[index % len(COLOURS)]
    if series.style == "points" or len(points) == 1:
        marker = MARKERS[index % len(MARKERS)]
        return {"color": colour, "linestyle": "", "marker": marker, "markersize": 4.5, "zorder": 3}
    dashes = DASHES[index % len(DASHES)] if series.style == "bound" else "-"
    return {"color": colour, "linestyle": dashes, "linewidth": 1.6}


def _points(series: Series, plot: Plot) -> list[tuple[float, float]]:
    pairs = zip(series.x, series.y, strict=False)
    return [(x, y) for x, y in pairs if _fits(x, plot.log_x) and _fits(y, plot.log_y)]


def _fits(value: float, logarithmic: bool) -> bool:
    return math.isfinite(value) and (value > 0 or not logarithmic)


def _lines(text: str, columns: int) -> str:
    return textwrap.fill(one_line(text), columns, max_lines=3, placeholder=" ...")
