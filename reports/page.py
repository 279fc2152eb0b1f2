"""A report as one HTML file, which runs no script and loads nothing."""

from base64 import b64encode
from functools import cache
from urllib.parse import quote

from jinja2 import Template

from crowdpac.reports import graph, maths, plots
from crowdpac.reports.templating import fill, load
from crowdpac.spec.records import Plot, Report


def render(report: Report) -> str:
    return fill(_template(), report)


@cache
def _template() -> Template:
    return load(
        "report.html.jinja",
        {"maths": maths.as_html, "image": _image, "address": quote, "layouts": graph.layouts},
        autoescape=True,
    )


def _image(plot: Plot) -> str | None:
    """In an <img>, an SVG can run nothing, and its ids cannot clash with those of the page."""
    try:
        return f"data:image/svg+xml;base64,{b64encode(plots.picture(plot)).decode()}"
    except (ValueError, ArithmeticError, IndexError):  # numbers too extreme for an axis
        return None
