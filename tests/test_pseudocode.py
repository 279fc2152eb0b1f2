import importlib

import pytest

from crowdpac.spec.errata import ERRATA
from crowdpac.spec.pseudocode import ALGORITHMS

LINES = [
    pytest.param(line, id=f"{algorithm}.{number}")
    for algorithm in ALGORITHMS
    for number, line in enumerate(ALGORITHMS[algorithm].lines, start=1)
]


def test_the_algorithms_have_as_many_lines_as_the_papers():
    assert {n: len(a.lines) for n, a in ALGORITHMS.items()} == {1: 9, 2: 11, 3: 2, 4: 16}


@pytest.mark.parametrize("line", LINES)
def test_each_line_names_code_and_errata_that_exist(line):
    assert set(line.errata) <= set(ERRATA)
    if not line.code:
        assert line.text.strip().startswith("End of")
        return
    module, function = line.code.split(".")
    assert callable(getattr(importlib.import_module(f"crowdpac.reference.{module}"), function))


def test_the_claims_command_prints_an_algorithm(user):
    shown = " ".join(user.run("crowdpac claims algorithm-1").stdout.split())
    assert "4 While t_min <= t_max: [binary_search.find_threshold; E1]" in shown
