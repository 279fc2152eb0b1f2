"""The quick profile rejects every planted bug and accepts every correct implementation."""

import pytest

from crowdpac.harness.targets.implementation import Implementation
from crowdpac.spec.contracts import CONTRACTS
from planted import learning_bugs, parts
from planted.correct import CORRECT
from planted.judging import BUGS, evidence_on, evidence_on_bug, first_rejection

ONLY_TOO_DEAR = {
    "compares_all_pairs",
    "draws_ten_times_too_many",
    "labels_every_instance",
    "labels_the_whole_sample",
    "pivot_is_not_random",
    "sorts_a_whole_sample",
    "sorts_all_of_xs",
    "sorts_and_then_labels_everything",
    "twenty_times_the_votes",
}
ERRATA = {"printed_algorithm_1": "E1", "coin_tossed_anew_on_each_call": "E9", "descending": None}


def test_bugs_are_planted_in_every_function():
    assert len(BUGS) >= 40
    assert {function for function, _ in BUGS.values()} == set(CONTRACTS)


@pytest.mark.parametrize("name", BUGS)
def test_bug_is_rejected(name):
    rejection = first_rejection(name)
    assert rejection is not None
    # A typing slip in a planted bug would be rejected too, and prove nothing.
    assert bool(rejection.finding.traceback) == name.startswith("crashes")
    if name in ONLY_TOO_DEAR:
        assert rejection.aspect == "cost"
    if name in ERRATA:
        assert rejection.erratum == ERRATA[name]


@pytest.mark.parametrize("implementation", CORRECT)
def test_correct_code_is_accepted(implementation):
    assert {evidence.outcome for evidence in evidence_on(implementation())} == {"passed"}


def test_without_budgets_a_label_only_search_conforms():
    found = list(evidence_on_bug("labels_every_instance", cost_factor=float("inf")))
    assert {(e.aspect, e.outcome) for e in found} == {
        ("correctness", "passed"),
        ("cost", "not-run"),
    }


@pytest.mark.parametrize("hypothesis_class", ["intervals", "halfspaces"])
def test_a_learner_of_one_class_meets_the_worst_learner_too(hypothesis_class):
    def outcomes(learner):
        def learn(task, *arguments):
            assert task.hypothesis_class == hypothesis_class
            return learner(task, *arguments)

        found = evidence_on(Implementation({"learn_natural": learn}, (hypothesis_class,)))
        return [next(found).outcome for _ in range(2)]

    assert outcomes(learning_bugs.natural) == ["passed", "passed"]
    assert outcomes(learning_bugs.printed_sample_size) == ["passed", "failed"]


def test_the_audit_does_not_pass_code_that_is_always_wrong():
    found = {e.check: e.outcome for e in evidence_on_bug("descending")}
    assert found["contract_sort.rare_failures"] == "failed"


def test_a_finding_tells_logic_from_votes():
    assert "the logic is wrong" in first_rejection("descending").finding.hint
    assert "look at the votes" in first_rejection("label_votes_sized_by_beta").finding.hint


def test_a_finding_says_what_the_base_learner_was_given():
    assert "wrong labels" in first_rejection("labels_paired_with_unsorted_ids").finding.hint
    assert "guarantee starts at" in first_rejection("printed_sample_size").finding.hint
    assert "never called" in first_rejection("knows_only_its_sample").finding.hint


def test_a_finding_has_the_smallest_case():
    finding = first_rejection("descending").finding
    assert finding.case["xs"] == "n = 2, as ranks [0, 1]"
    assert (finding.expected, finding.got) == ("ranks [0, 1]", "ranks [1, 0]")


class FixedVotes:
    def __init__(self, votes):
        self.votes = votes

    def sort(self, xs, crowd, delta, rng):
        return parts.sort(xs, crowd, delta, rng, self.votes)


@pytest.mark.parametrize(
    ("votes", "restricted", "conforms"), [(23, True, True), (23, False, False), (5, True, False)]
)
def test_fixed_votes_conform_only_at_a_setting_that_they_suffice_for(votes, restricted, conforms):
    setting = {"beta": 0.3, "delta": 0.05, "max_n": 20} if restricted else {}
    failed = any(e.outcome == "failed" for e in evidence_on(FixedVotes(votes), **setting))
    assert failed != conforms
