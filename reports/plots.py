"""A Plot as a picture. Importing matplotlib takes a second, so it waits for the first plot."""

import io
import math
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crowdpac.reports.atomic import replace_file
from crowdpac.reports.text import one_line
from crowdpac.spec.records import Plot, Series

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
DASHES = ("--", "-.", ":")
MARKERS = "osD^v"
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.edgecolor": "#888888",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.grid": True,
    "grid.color": "#e8e8e8",
    "svg.fonttype": "none",
    "svg.hashsalt": "crowdpac",  # the same plot gives the same bytes
    "text.parse_math": False,  # a dollar sign is a dollar sign
}
# In inches. The layout is fixed by hand, because measuring the text would double the time.
WIDTH, LEFT, RIGHT, AXES_HEIGHT, X_LABELS, LINE = 5.6, 0.8, 0.25, 2.4, 0.55, 0.2
TITLE_COLUMNS, LEGEND_COLUMNS, Y_LABEL_COLUMNS = 60, 68, 38


def draw(plot: Plot, path: Path) -> None:
    """Save the plot as SVG or PNG, as the path's suffix says."""
    suffix = path.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise ValueError(f"a plot's file must end in .svg or .png, got {path.name!r}")
    replace_file(path, picture(plot, suffix[1:]))


def picture(plot: Plot, file_format: str = "svg") -> bytes:
    import matplotlib

    file = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that only the viewer's fonts may have
        matplotlib.rcdefaults()  # whatever the user's matplotlibrc says
        matplotlib.rcParams.update(STYLE)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        _figure(plot).savefig(file, format=file_format, dpi=200, metadata=metadata)
    return file.getvalue()


def _figure(plot: Plot) -> "Figure":
    from matplotlib.figure import Figure

    title = _lines(plot.title, TITLE_COLUMNS)
    names = [_lines(series.name, LEGEND_COLUMNS) for series in plot.series]
    above = LINE * (title.count("\n") + 2)
    legend = LINE * sum(name.count("\n") + 1 for name in names) + LINE / 2
    height = above + AXES_HEIGHT + X_LABELS + legend
    figure = Figure(figsize=(WIDTH, height))
    figure.text(0.02, 1 - LINE / 2 / height, title, va="top", weight="bold")
    bottom = (legend + X_LABELS) / height
    axes = figure.add_axes((LEFT / WIDTH, bottom, 1 - (LEFT + RIGHT) / WIDTH, AXES_HEIGHT / height))

    shown = [_points(series, plot) for series in plot.series]
    lines = [
        axes.plot([x for x, _ in points], [y for _, y in points], **_look(series, i, points))[0]
        for i, (series, points) in enumerate(zip(plot.series, shown, strict=True))
    ]
    if any(shown):  # an empty logarithmic axis is an error
        axes.set(xscale="log" if plot.log_x else "linear", yscale="log" if plot.log_y else "linear")
    marks = [(name, x) for name, x in plot.marks.items() if _fits(x, plot.log_x)]
    for name, x in marks:
        axes.axvline(x, color="#777777", linewidth=0.8, linestyle=":")
        axes.annotate(
            one_line(name),
            (x, 0.98),
            xycoords=("data", "axes fraction"),
            xytext=(-2, 0),
            textcoords="offset points",
            rotation=90,
            ha="right",
            va="top",
            size=8,
            color="#555555",
        )
    _label(axes.xaxis, _lines(plot.x_label, LEGEND_COLUMNS), (0.5, -0.3 / AXES_HEIGHT))
    _label(axes.yaxis, _lines(plot.y_label, Y_LABEL_COLUMNS), (-0.105, 0.5))
    corner = (0.02, legend / height)
    figure.legend(lines, names, loc="upper left", bbox_to_anchor=corner, frameon=False, borderpad=0)
    return figure


def _label(axis: "Axis", text: str, position: tuple[float, float]) -> None:
    from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

    axis.set_label_text(text)
    axis.set_label_coords(*position)
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and high > 5 * low:
        steps = (1.0,) if high > 100 * low else (1.0, 2.0, 5.0)
        axis.set_major_locator(LogLocator(subs=steps, numticks=7))
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: f"{value:.5g}".replace("e+", "e").replace("e0", "e"))


def _look(series: Series, index: int, points: list[tuple[float, float]]) -> dict[str, Any]:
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
