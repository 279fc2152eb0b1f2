"""A witness can be typeset, and a reader who checks it by hand finds it right."""

import math
import re
from itertools import pairwise

import pytest

from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from crowdpac.properties.helpers.witnesses import tex
from crowdpac.reports import maths

WITNESSES = [check for check in discover(FOLDER) if check.kind == "counterexample"]

# A letter, once the commands that name no variable are taken out.
SYMBOL = re.compile(r"[A-Za-z]")
NOT_SYMBOLS = re.compile(r"\\(?!alpha|beta|gamma|delta|epsilon|eta|lambda|m(in|ax)\})[A-Za-z]+")
AS_PYTHON = (
    (r"\\lceil", "ceil("),
    (r"\\rceil", ")"),
    (r"\\cdot", "*"),
    (r"\\(ln|exp|sqrt)", r"\1"),
    (r"\^", "**"),
    (r"\{", "("),
    (r"\}", ")"),
    (r"(\d) (?=[(l])", r"\1 * "),
)
FUNCTIONS = {"ceil": math.ceil, "ln": math.log, "exp": math.exp, "sqrt": math.sqrt}


@pytest.fixture(scope="module", params=WITNESSES, ids=lambda check: check.id)
def evidence(request):
    return run_check(request.param, Settings())


def formulas(*texts):
    return [part for text in texts for part, is_latex in maths.pieces(text or "") if is_latex]


def symbols(formula):
    return SYMBOL.findall(NOT_SYMBOLS.sub(" ", formula))


def value(latex):
    """The number that a formula of numbers alone comes to, and None for any other."""
    if symbols(latex):
        return None
    for pattern, python in AS_PYTHON:
        latex = re.sub(pattern, python, latex)
    return eval(latex, dict(FUNCTIONS))


def miscalculations(text):
    """The steps between numbers that are wrong. A rounded one may be off by half a percent."""
    for formula in formulas(text):
        first, *rest = re.split(r"(=|\\approx)", formula)
        sides = pairwise(map(value, [first, *rest[1::2]] if rest else []))
        for relation, (left, right) in zip(rest[::2], sides, strict=True):
            tolerance = 1e-12 if relation == "=" else 0.005
            if None not in (left, right) and not math.isclose(left, right, rel_tol=tolerance):
                yield formula


def test_a_wrong_step_is_noticed():
    right, wrong = r"\eta = \lceil 2 \ln(10) \rceil = 5", r"(1 - 0.1)^{3} \approx 0.72"
    assert list(miscalculations(f"So ${right}$ and ${wrong}$.")) == [wrong]


def test_a_witness_is_typeset_and_its_summary_is_plain(evidence):
    assert evidence.outcome == "passed"
    assert formulas(evidence.witness)
    assert evidence.witness.count("$") % 2 == 0
    assert [latex for latex in formulas(evidence.witness) if maths.parse(latex) is None] == []
    assert evidence.summary.isascii()
    assert not re.search(r"[$\\{}]", evidence.summary)


def test_the_working_of_a_witness_adds_up(evidence):
    assert list(miscalculations(evidence.witness)) == []


@pytest.mark.parametrize(
    ("number", "latex"),
    [(0.03301, "0.033"), (62033.7, "62034"), (1e-6, "10^{-6}"), (3.456e6, r"3.46 \cdot 10^{6}")],
)
def test_a_number_is_written_to_be_read(number, latex):
    assert tex(number) == latex
