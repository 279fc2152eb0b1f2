"""docs/errata.md says what spec/ and the witnesses say today."""

import runpy
from pathlib import Path

import pytest

from crowdpac.spec import printed

BUILDER = Path(__file__).parents[1] / "docs" / "build_errata.py"


@pytest.fixture(scope="module")
def builder():
    return runpy.run_path(str(BUILDER))


def test_the_page_is_in_step(builder):
    written = builder["PAGE"].read_text(encoding="utf-8")
    assert written == builder["page"](), "Run `python docs/build_errata.py`."


def test_a_witness_that_fails_is_never_published(builder, monkeypatch):
    monkeypatch.setattr(printed, "first_error", lambda s: s / 3)  # as if the paper had it right
    with pytest.raises(RuntimeError, match=r"proposition_12\.printed_phase_overshoots"):
        builder["page"]()
