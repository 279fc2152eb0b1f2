"""A report as GitHub's Markdown, and as one HTML file that runs no script and loads nothing."""

from base64 import b64encode
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from crowdpac import text
from crowdpac.reports import graph, markdown, maths, plots, problems, references, standings, verdict
from crowdpac.spec.records import Claim, Plot, Report

TEMPLATES = Path(__file__).with_name("templates")
SHORT_NAMES = {
    **{"Assumption": "Asm", "Corollary": "Cor", "Definition": "Def", "Lemma": "Lem"},
    **{"Proposition": "Prop", "Remark": "Rem", "Theorem": "Thm"},
}


def as_html(report: Report) -> str:
    return _fill(_html_template(), report)


def as_markdown(report: Report) -> str:
    return _fill(_markdown_template(), report)


@cache
def _html_template() -> jinja2.Template:
    filters: dict[str, Callable[..., Any]] = {
        "maths": maths.as_html,
        "image": _image,
        "address": quote,
        "layouts": graph.layouts,
        "short_name": _short_name,
    }
    return _load("report.html.jinja", filters, autoescape=True)


@cache
def _markdown_template() -> jinja2.Template:
    return _load("report.md.jinja", markdown.FILTERS, finalize=markdown.escaped)


def _load(name: str, filters: dict[str, Callable[..., Any]], **escaping: Any) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **escaping,
    )
    environment.filters |= {"figure": text.figure, "plain": maths.as_text, **filters}
    return environment.get_template(name)


def _fill(template: jinja2.Template, report: Report) -> str:
    page = template.render(
        report=report,
        claims={claim.id: claim for claim in report.claims},
        with_paper=report.scope == "everything",
        errata=references.shown_errata(report),
        problems=problems,
        references=references,
        standings=standings,
        verdict=verdict,
        counted=text.counted,
    )
    return text.visible(page)


def _image(plot: Plot) -> str | None:
    """In an <img>, an SVG can run nothing, and its ids cannot clash with those of the page."""
    try:
        return f"data:image/svg+xml;base64,{b64encode(plots.picture(plot)).decode()}"
    except (ValueError, ArithmeticError, IndexError):  # numbers too extreme for an axis
        return None


def _short_name(claim: Claim) -> str:
    """A name that fits a phone."""
    return " ".join(SHORT_NAMES.get(word, word) for word in claim.number.split(" "))
