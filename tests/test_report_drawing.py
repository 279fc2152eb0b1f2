"""Mathematics, the graph, plots, and the catalogue in a terminal."""

import math
from itertools import combinations
from xml.etree import ElementTree

import pytest

from crowdpac.cli.main import main
from crowdpac.reports import graph, maths, plots
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.errata import ERRATA
from crowdpac.spec.records import Plot, Series

LINE = Series("_a $b$ <c>", (1, 10, 100), (1, 1e-15, 1e-30))


@pytest.mark.parametrize("entry", [*CLAIMS.values(), *ERRATA.values()], ids=lambda entry: entry.id)
def test_all_of_the_catalogue_can_be_typeset_and_printed(entry, capsys):
    for value in filter(None, vars(entry).values()):
        for text in [value] if isinstance(value, str) else value:
            for part, is_latex in maths.pieces(text):
                assert maths.parse(part) is not None if is_latex else "$" not in part, part
    assert main(["claims", entry.id]) == 0
    out = capsys.readouterr().out
    assert maths.as_text(entry.title) in out
    assert out.isascii()
    assert max(map(len, out.splitlines())) <= 100


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{1 - c}{2\eta} \le \sqrt{\epsilon}/4", "(1 - c)/(2 eta) <= sqrt(epsilon)/4"),
        (r"\exp(-a^2 \eta n/3)", "exp(-a^2 eta n/3)"),
        (r"\lceil \log_2(n + 1) \rceil", "ceil(log_2(n + 1))"),
        (r"\Theta(n_{\epsilon,\delta}) < r^{N + i}", "Theta(n_(epsilon, delta)) < r^(N + i)"),
        (r"b = \lvert S_{in} \rvert", "b = |S_in|"),
        (r"[x^-, x^+]", "[x^-, x^+]"),
        (r"\unknown x", r"\unknown x"),
    ],
)
def test_latex_as_plain_text(latex, text):
    assert maths.as_text(f"If ${latex}$.") == f"If {text}."


def test_latex_as_mathml():
    assert maths.as_html(r"a & $x < \eta^2$") == (
        "a &amp; <math><mi>x</mi><mo>&lt;</mo></math><wbr>"
        "<math><msup><mi>η</mi><mn>2</mn></msup></math>"
    )
    assert maths.as_html("$x$ or $y$.") == (
        '<math><mi>x</mi></math> or <span class="tied"><math><mi>y</mi></math>.</span>'
    )


@pytest.mark.parametrize(
    ("words", "status", "expected"),
    [
        ([], 0, "lemma-20"),
        (["Lemma 20"], 0, "Repaired"),
        (["e3"], 0, "lemma-20"),
        (["prop-3"], 2, "Did you mean proposition-3?"),
        (["xyz"], 2, "`crowdpac claims` lists them"),
    ],
)
def test_the_claims_command(capsys, words, status, expected):
    assert main(["claims", *words]) == status
    assert expected in capsys.readouterr()[bool(status)]


@pytest.mark.parametrize("shape", [graph.WIDE, graph.NARROW], ids=lambda shape: shape.name)
def test_the_graph_has_a_downward_path_for_each_dependency_and_no_overlap(shape):
    layout = graph.layout(list(CLAIMS.values()), shape)

    def reached(id_):
        lowers = {lower for upper, lower in layout.edges if upper == id_}
        return lowers.union(*map(reached, lowers))

    for claim in CLAIMS.values():
        assert set(claim.rests_on) <= reached(claim.id)
        x, y = layout.centres[claim.id]
        assert shape.node_width / 2 <= x <= layout.width - shape.node_width / 2
        assert 0 < y < layout.height
    for upper, lower in layout.edges:
        assert lower in CLAIMS[upper].rests_on
        assert layout.centres[upper][1] < layout.centres[lower][1]
    for (x1, y1), (x2, y2) in combinations(layout.centres.values(), 2):
        assert y1 != y2 or abs(x1 - x2) > shape.node_width


def test_a_plot_keeps_its_words_as_text():
    plot = Plot("Costs $5\x00", "n", "tail", (LINE,), log_x=True, log_y=True, marks={"here": 10})
    svg = plots.picture(plot)
    nodes = ElementTree.fromstring(svg).iterfind(".//{*}text")
    texts = {node.text.strip() for node in nodes}
    assert {"Costs $5\\x00", "n", "tail", LINE.name, "here", "100", "1e-20"} <= texts
    assert len(svg) < 20_000


def test_a_long_logarithmic_axis_shows_no_probability_above_one():
    plot = Plot("t", "x", "y", (Series("s", (0, 0.5), (1, 1e-102)),), log_y=True)
    texts = {
        node.text for node in ElementTree.fromstring(plots.picture(plot)).iterfind(".//{*}text")
    }
    assert max(map(float, texts - {"t", "x", "y", "s"})) == 1


def test_the_suffix_chooses_the_format(tmp_path, capsys):
    command = ["cost", "--epsilon", "0.3", "--trials", "1", "--learners", "majority", "--plot"]
    assert main([*command, str(tmp_path / "plot.PNG")]) == 0
    assert (tmp_path / "plot.PNG").read_bytes().startswith(b"\x89PNG")
    assert main([*command, str(tmp_path / "plot.gif")]) == 2
    assert ".svg or .png" in capsys.readouterr().err


@pytest.mark.parametrize("y", [(), (0,), (0, -1, 0), (math.nan, math.inf, 1), (1e-300, 1, 1e30)])
def test_awkward_values_still_give_a_logarithmic_plot(y):
    plot = Plot("Awkward", "x", "y", (Series("s", (1, 2, 3), y),), log_y=True)
    assert b"Awkward" in plots.picture(plot)
