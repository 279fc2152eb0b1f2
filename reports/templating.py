"""What the Markdown and the HTML template have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from crowdpac.reports import maths, problems, smt, standings, text, verdict
from crowdpac.spec.records import WHOLE, Report

TEMPLATES = Path(__file__).with_name("templates")


def fill(
    template: str, report: Report, filters: dict[str, Callable[..., Any]], **options: Any
) -> str:
    """`options` go to Jinja's Environment, and must say how values are escaped."""
    import jinja2  # not at the top: `crowdpac claims` and isolated checks never draw a page

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.filters |= {"figure": text.figure, "plain": maths.as_text, **filters}
    page = environment.get_template(template).render(
        report=report,
        claims={claim.id: claim for claim in report.claims},
        with_paper=report.scope == "everything",
        problems=problems,
        standings=standings,
        verdict=verdict,
        counted=text.counted,
        smt_file=smt.file_name,
        WHOLE=WHOLE,
    )
    return text.visible(page)
