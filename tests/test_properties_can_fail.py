"""Each property check turns red for a bug that is planted in the source of what it is about."""

import pytest

from crowdpac.harness.checks.declaring import discover
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.settings import Settings
from crowdpac.properties import FOLDER
from planted.editing import edit

PROPERTIES = {check.id: check for check in discover(FOLDER) if check.kind == "property"}
SORT, SPLIT = "reference.quicksort:sort", "reference.quicksort:split"
SEARCH = "reference.binary_search:find_threshold"
FILTER, SIFT = "reference.filtering:run_filter", "reference.filtering:sift"
BLUR = "reference.anti_concentration:anti_anti_concentrate"

# For each check: the function, a piece of its source, and what the bug puts in its place.
BUGS = {
    "models.compare_and_label": (SPLIT, "[below, part[:1]", "[below[::-1], part[:1]"),
    "models.filter": (
        "reference.filtering:agrees_with_h",
        "(above & (tally.predicted == 1))",
        "above",
    ),
    "models.natural_approach": (
        "reference.natural:learn_natural",
        "task.fit(S, labels",
        "task.fit(S := S[1:], labels",
    ),
    "models.three_phases": (
        "reference.boosting:phase_2",
        "~np.isin(filtered.S_I, filtered.U)",
        ":",
    ),
    "models.races": ("algorithms.racing:winners", "< rule.lead", "< 0"),
    "models.frugal_certificate": (
        "algorithms.certifying:sort",
        "for_good=len(waiting) == 0",
        "for_good=False",
    ),
    "models.frugal_stages": ("algorithms.frugal:learn", "<= stage.delta", "<= delta"),
    "proposition_3_search.any_answers_give_a_labelled_permutation": (
        SORT,
        "for (x,) in parts]",
        "for (x,) in parts[:9]]",
    ),
    "proposition_3_runs.the_majority_wins": (
        "reference.voting:majority_of",
        "ayes > votes",
        "ayes > votes + 1",
    ),
    "proposition_3_runs.right_majorities_give_the_right_result": (
        SPLIT,
        "majority_of(ayes, k1)",
        "(ayes == k1)",
    ),
    "proposition_3_runs.each_half_risks_a_third_of_delta": (
        SEARCH,
        "crowd.alpha, d",
        "crowd.beta, d",
    ),
    "proposition_3_runs.relabelling_changes_nothing": (
        SORT,
        "np.asarray(xs, dtype=np.int64)",
        "np.unique(np.asarray(xs, dtype=np.int64))",
    ),
    "proposition_3_runs.the_crowd_vouches_for_all_neighbours": (
        SPLIT,
        "next(answers) == 1",
        "next(answers) == 1 and len(above) < 3",
    ),
    "proposition_3_runs.the_crowd_vouches_for_the_threshold": (
        SEARCH,
        "t_min <= t_max",
        "t_min < t_max",
    ),
    "lemma_30.a_pair_meets_if_nothing_parts_it": (
        SPLIT,
        "[below, part[:1]",
        "[below[::-1], part[:1]",
    ),
    "lemma_30.each_level_costs_one_pair_an_instance": (
        SORT,
        "split(parts, crowd, k1)",
        "[piece for part in parts for piece in split([part], crowd, k1)]",
    ),
    "lemma_20.any_distribution_lands_in_the_band": (
        "spec.formulas:blurred_error_range",
        "3 * eta / 2",
        "eta",
    ),
    "lemma_20.each_instance_keeps_its_coin": (BLUR, "_toss(xs, key)", "rng.random(len(xs))"),
    "lemma_20.the_coins_ignore_the_classifier": (BLUR, "== 1) == heads", "== 1) & heads"),
    "lemma_22.any_set_gets_a_narrow_interval": ("spec.formulas:interval_sample", "2 * ln", "ln"),
    "lemma_22.the_law_counts_subsets": (
        "maths.interval_law:at_least_inside",
        "count + 1",
        "count + 2",
    ),
    "lemma_22.the_supports_enclose_the_threshold": (
        "reference.filtering:supports",
        "negatives[-1]",
        "negatives[0]",
    ),
    "lemma_31.any_biased_game_follows_the_formula": (
        "spec.printed_algorithms:ruin",
        "odds**N",
        "odds**i",
    ),
    "lemma_31.one_dollar_survives_at_rate_c": (
        "spec.formulas:keep_rate",
        "1 + 2 * beta",
        "1 + beta",
    ),
    "lemma_13.no_adversary_beats_the_rates": (
        "spec.formulas:rounds",
        "16 / epsilon",
        "1 / epsilon",
    ),
    "lemma_13_runs.outvoted_liars_leave_exactly_the_mistakes": (
        FILTER,
        "np.concatenate([U, S_in]), np.concatenate([U_labels, S_in_labels])",
        "U, U_labels",
    ),
    "lemma_13_runs.the_loop_decides_as_the_pseudocode": (
        SIFT,
        "tally.only(~agrees_with_h(tally))",
        "tally.only(~agrees_with_h(tally) | (tally.t < N))",
    ),
    "lemma_13_runs.relabelling_changes_nothing": (FILTER, "S[np.isin(S, S_I)]", "np.unique(S_I)"),
    "proposition_14.any_answers_give_a_subset": (FILTER, "np.delete(S, chosen)", "S"),
    "theorem_7_runs.the_natural_fit_gets_its_sample": (
        "reference.natural:learn_natural",
        "sample_size(epsilon, half)",
        "sample_size(epsilon, delta)",
    ),
    "theorem_7_runs.every_fit_gets_its_sample": (
        "reference.boosting:phase_3",
        "size.S_3, s)",
        "size.S_3 - 1, s)",
    ),
    "theorem_7_runs.two_right_classifiers_outvote_the_third": (
        "reference.voting:majority_of",
        "2 * ayes > votes",
        "ayes == votes",
    ),
    "theorem_7_runs.W_takes_no_instance_twice": (
        "reference.boosting:mix",
        "W_I[:from_I]",
        "rng.choice(W_I, from_I)",
    ),
    "theorem_7_runs.phase_3_keeps_the_first_disagreements": (
        "reference.boosting:draw_disagreements",
        "np.not_equal",
        "np.greater_equal",
    ),
}


def test_every_property_has_a_bug():
    assert set(BUGS) == set(PROPERTIES)
    assert len(PROPERTIES) >= 20


@pytest.mark.parametrize("check", BUGS)
def test_the_bug_is_caught(check, monkeypatch):
    edit(monkeypatch, *BUGS[check])
    assert run_check(PROPERTIES[check], Settings()).outcome == "failed"
