"""Each formula in spec/, once made unsafe, turns a check red."""

import inspect
import math

import pytest

from crowdpac.harness.checks.declaring import checks_in
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from crowdpac.spec import budgets, filter_size, formulas, printed_algorithms


def halved(formula):
    return lambda *arguments, **keywords: formula(*arguments, **keywords) / 2


def doubled(formula):
    return lambda *arguments, **keywords: formula(*arguments, **keywords) * 2


def replaced(wrong):
    return lambda _formula: wrong


# For each formula: how it is spoilt, and the property module that must notice.
UNSAFE = {
    (formulas, "K"): (replaced(1), "assumption_1"),
    (formulas, "odd"): (replaced(math.ceil), "proposition_3"),
    (formulas, "m"): (halved, "assumption_1"),
    (formulas, "n"): (halved, "theorem_4"),
    (formulas, "k1"): (halved, "proposition_3"),
    (formulas, "probes"): (
        replaced(lambda size: max(1, size.bit_length() - 1)),
        "proposition_3_search",
    ),
    (formulas, "k2"): (halved, "proposition_3"),
    (formulas, "bias"): (replaced(lambda eta: 1 - eta), "lemma_20"),
    (formulas, "blurred_error_range"): (replaced(lambda eta: (eta / 2, eta)), "lemma_20"),
    (formulas, "interval_sample"): (halved, "lemma_22"),
    (formulas, "b"): (replaced(printed_algorithms.b), "lemma_22"),
    (formulas, "rounds"): (replaced(printed_algorithms.rounds), "lemma_13"),
    (formulas, "keep_rate"): (replaced(lambda beta: 6 * beta / (1 + 4 * beta)), "lemma_13"),
    (formulas, "leak_rate"): (replaced(lambda s: 0 * s), "lemma_13"),
    (formulas, "filter_deltas"): (replaced(printed_algorithms.filter_deltas), "proposition_14"),
    (formulas, "natural_delta"): (doubled, "theorem_4"),
    (formulas, "outer_phase_delta"): (doubled, "proposition_12"),
    (formulas, "middle_phase_delta"): (doubled, "proposition_15"),
    (formulas, "weak_error"): (doubled, "theorem_7"),
    (formulas, "first_error"): (replaced(lambda s: s / 2), "proposition_12"),
    (formulas, "h1_error_range"): (replaced(lambda s: (s / 3, s / 2)), "proposition_12"),
    (formulas, "second_error"): (replaced(lambda s, beta: s / 2), "proposition_15"),
    (formulas, "list_length"): (halved, "lemma_26"),
    (formulas, "mistake_draws"): (halved, "lemma_26"),
    (formulas, "correct_draws"): (halved, "lemma_26"),
    (formulas, "boosted_error"): (halved, "theorem_6"),
    (formulas, "reliable_margin"): (replaced(lambda margin, noise: margin), "definition_1"),
    (budgets, "quicksort_pairs"): (halved, "lemma_30"),
    (budgets, "walk_rounds"): (halved, "proposition_14_cost"),
    (budgets, "most_hits"): (halved, "proposition_14_cost"),
    (filter_size, "enough"): (halved, "corollary_24"),
}
# No value of these is unsafe: a batch of any size will do, and nothing needs the floor (E13).
HARMLESS = {"rejection_batch", "quicksort_floor"}


def test_no_formula_is_left_out():
    defined = {n for n, f in vars(formulas).items() if inspect.isfunction(f)}
    assert defined - {name for _, name in UNSAFE} == HARMLESS


@pytest.mark.parametrize(("module", "name"), UNSAFE, ids=[name for _, name in UNSAFE])
def test_an_unsafe_formula_turns_a_check_red(monkeypatch, module, name):
    spoil, noticed_by = UNSAFE[module, name]
    monkeypatch.setattr(module, name, spoil(getattr(module, name)))
    checks = checks_in(FOLDER / f"test_{noticed_by}.py")
    # A counterexample that stops reproducing says nothing about the repair.
    repairs = (check for check in checks if check.kind != "counterexample")
    assert any(run_check(check, Settings()).outcome == "failed" for check in repairs)
