"""A report as GitHub's Markdown, and as one HTML file that runs no script and loads nothing."""

from base64 import b64encode
from functools import partial
from pathlib import Path
from urllib.parse import quote

import jinja2

from crowdpac import text
from crowdpac.reports import graph, markdown, maths, problems, references, standings, verdict
from crowdpac.spec.records import Claim, Plot, Report

SHORT_NAMES = {
    **{"Assumption": "Asm", "Corollary": "Cor", "Definition": "Def", "Lemma": "Lem"},
    **{"Proposition": "Prop", "Remark": "Rem", "Theorem": "Thm"},
}


def as_html(report: Report) -> str:
    return _fill(_HTML.get_template("report.html.jinja"), report)


def as_markdown(report: Report) -> str:
    return _fill(_MARKDOWN.get_template("report.md.jinja"), report)


def _fill(template: jinja2.Template, report: Report) -> str:
    page = template.render(
        report=report,
        claims={claim.id: claim for claim in report.claims},
        with_paper=report.scope == "everything",
        errata=references.shown_errata(report),
        graph=graph,
        problems=problems,
        references=references,
        standings=standings,
        verdict=verdict,
        counted=text.counted,
    )
    return text.visible(page)


def _image(plot: Plot) -> str | None:
    """In an <img>, an SVG can run nothing, and its ids cannot clash with those of the page."""
    from crowdpac.reports.plots import picture  # slow to import

    try:
        return f"data:image/svg+xml;base64,{b64encode(picture(plot)).decode()}"
    except (ValueError, ArithmeticError, IndexError):  # numbers too extreme for an axis
        return None


def _short_name(claim: Claim) -> str:
    """A name that fits a phone."""
    return " ".join(SHORT_NAMES.get(word, word) for word in claim.number.split(" "))


_environment = partial(
    jinja2.Environment,
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_HTML, _MARKDOWN = _environment(autoescape=True), _environment(finalize=markdown.escaped)
_HTML.filters.update(maths=maths.as_html, image=_image, address=quote, short_name=_short_name)
_MARKDOWN.filters.update(markdown.FILTERS)
for _either in (_HTML, _MARKDOWN):
    _either.filters.update(figure=text.figure, plain=maths.as_text)
