"""A report as one HTML file, which runs no script and loads nothing."""

from base64 import b64encode
from urllib.parse import quote

from crowdpac.reports import graph, maths, plots
from crowdpac.reports.templating import fill
from crowdpac.spec.records import Plot, Report


def render(report: Report) -> str:
    filters = {"maths": maths.as_html, "image": _image, "address": quote, "layout": graph.layout}
    return fill("report.html.jinja", report, filters, autoescape=True)


def _image(plot: Plot) -> str | None:
    """In an <img>, an SVG can run nothing, and its ids cannot clash with those of the page."""
    try:
        return f"data:image/svg+xml;base64,{b64encode(plots.picture(plot)).decode()}"
    except (ValueError, ArithmeticError, IndexError):  # numbers too extreme for an axis
        return None
