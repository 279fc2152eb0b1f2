"""What the Markdown and the HTML template have in common."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jinja2

from crowdpac import text
from crowdpac.reports import (
    maths,
    overview,
    problems,
    references,
    smt,
    standings,
    verdict,
    weakness,
)
from crowdpac.spec.records import WHOLE, Report

TEMPLATES = Path(__file__).with_name("templates")


def load(name: str, filters: Mapping[str, Callable[..., Any]], **options: Any) -> jinja2.Template:
    """`options` go to Jinja's Environment, and must say how values are escaped."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.filters |= {"figure": text.figure, "plain": maths.as_text, **filters}
    return environment.get_template(name)


def fill(template: jinja2.Template, report: Report) -> str:
    page = template.render(
        report=report,
        claims={claim.id: claim for claim in report.claims},
        with_paper=report.scope == "everything",
        errata=references.shown_errata(report),
        overview=overview,
        problems=problems,
        references=references,
        standings=standings,
        verdict=verdict,
        weakness=weakness,
        counted=text.counted,
        smt_file=smt.file_name,
        WHOLE=WHOLE,
    )
    return text.visible(page)
