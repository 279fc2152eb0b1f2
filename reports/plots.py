"""A Plot as a picture. matplotlib takes a second to import, so import this only to draw one."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from crowdpac.spec.records import Plot, Series
from crowdpac.text import one_line

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
FAINT = "#666666"
DASHES = ("--", "-.", ":")
MARKERS = "osD^v"
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.edgecolor": FAINT,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.unicode_minus": False,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.1,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "crowdpac",  # the same plot gives the same bytes
    "text.parse_math": False,  # a dollar sign is a dollar sign
}
WIDTH, HEIGHT, LINE = 5.6, 3.5, 0.18  # in inches: a panel, and a line of text that is added to it
MARK_LINE = 10  # in points
TITLE_COLUMNS, LEGEND_COLUMNS, Y_LABEL_COLUMNS = 54, 68, 38


def picture(*plots: Plot, file_format: str = "svg") -> bytes:
    """Several plots become panels, two in a row.

    They must list the same series, which may be empty, because they share one legend.
    """
    file = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that only the viewer's fonts may have
        matplotlib.rcdefaults()  # whatever the user's matplotlibrc says
        matplotlib.rcParams.update(STYLE)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        _figure(plots).savefig(file, format=file_format, dpi=200, metadata=metadata)
    return file.getvalue()


def _figure(plots: Sequence[Plot]) -> Figure:
    across, down = min(len(plots), 2), math.ceil(len(plots) / 2)
    # A space keeps matplotlib 3.9 from hiding a name that starts with an underscore.
    names = [re.sub("^_", " _", _lines(series.name, LEGEND_COLUMNS)) for series in plots[0].series]
    columns = across * (2 if all(len(name) < LEGEND_COLUMNS * 0.4 for name in names) else 1)
    legend_lines = math.ceil(sum(name.count("\n") + 1 for name in names) / columns)
    panel_height = HEIGHT + LINE * max(len(plot.marks) for plot in plots)
    size = (across * WIDTH, down * panel_height + LINE * legend_lines)
    figure = Figure(figsize=size, layout="constrained")
    drawn = [_panel(figure.add_subplot(down, across, i), plot) for i, plot in enumerate(plots, 1)]
    # The legend shows each series as it looks in the panel where it has the most points.
    lines = [
        max(same, key=lambda line: np.size(line.get_xdata())) for same in zip(*drawn, strict=True)
    ]
    figure.legend(lines, names, loc="outside lower left", ncols=columns)
    return figure


def _panel(axes: Axes, plot: Plot) -> list[Line2D]:
    shown = [_points(series, plot) for series in plot.series]
    lines = [
        axes.plot([x for x, _ in points], [y for _, y in points], **_look(plot, i, points))[0]
        for i, points in enumerate(shown)
    ]
    if any(shown):  # an empty logarithmic axis is an error
        axes.set(xscale="log" if plot.log_x else "linear", yscale="log" if plot.log_y else "linear")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _use_round_ticks(axis)
    marks = sorted((x, name) for name, x in plot.marks.items() if _fits(x, plot.log_x))
    for level, (x, name) in enumerate(marks):
        _mark(axes, x, name, level)
    title, pad = _lines(plot.title, TITLE_COLUMNS), 8 + MARK_LINE * len(marks)
    axes.set_title(title, loc="left", y=1, pad=pad, size="medium", weight="bold")
    axes.set_xlabel(_lines(plot.x_label, LEGEND_COLUMNS))
    axes.set_ylabel(_lines(plot.y_label, Y_LABEL_COLUMNS))
    return lines


def _use_round_ticks(axis: Axis) -> None:
    """The default leaves a short logarithmic axis bare, and steps by 14 decades on a long one."""
    low, high = np.log10(axis.get_view_interval())
    if high - low < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    elif high - low > 15:
        axis.set_major_locator(LogLocator(base=10.0 ** (5 * math.ceil((high - low) / 30))))
    # Minor ticks and typeset powers take longer to draw than all the rest of a plot.
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter("{x:g}")


def _mark(axes: Axes, x: float, name: str, level: int) -> None:
    """Each name has a level of its own. Later ones end at their line, so that none crosses them."""
    dotted: dict[str, Any] = {"color": FAINT, "linewidth": 0.8, "linestyle": ":"}
    axes.axvline(x, **dotted)
    axes.annotate(
        one_line(name),
        xy=(x, 1),
        xycoords=axes.get_xaxis_transform(),
        xytext=(0, level * MARK_LINE),
        textcoords="offset points",
        arrowprops={"arrowstyle": "-", "relpos": (1, 0), **dotted} if level else None,
        ha="right" if level else "center",
        va="bottom",
        size=8,
    )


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
    return textwrap.fill(one_line(text), columns, max_lines=4, placeholder=" ...")
