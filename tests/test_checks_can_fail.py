"""Nothing but a finished check, with a result of its kind, comes out green."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import strategies

from crowdpac.harness.checks.coverage import build_report
from crowdpac.harness.checks.declaring import discover, false_alarm_share, of_function, of_paper
from crowdpac.harness.checks.evidence import run_check
from crowdpac.harness.checks.generated import for_all
from crowdpac.harness.checks.proving import proved
from crowdpac.harness.checks.settings import Settings
from crowdpac.harness.isolation.messages import Loaded
from crowdpac.maths.conclusions import exact
from crowdpac.properties import FOLDER
from crowdpac.properties.helpers.runs import rate_is_at_least, rate_is_at_most
from crowdpac.properties.proofs import classifiers
from crowdpac.spec.claims import CLAIMS
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.records import WHOLE
from planted.editing import edit


def check_of(body, name="check", claim="lemma-20", kind="proof", covers=WHOLE):
    body.__doc__, body.__name__ = "A statement.", name
    return of_paper(claim, kind, covers)(body)


def outcome_of(body, **declared):
    return run_check(check_of(body, **declared), Settings()).outcome


def claims_after(checks, ran, interrupted=False):
    found = [run_check(check, Settings()) for check in ran]
    report = build_report(
        checks, found, Settings(), Loaded(("sort",)), datetime.now(UTC), interrupted
    )
    return report.verdict, {claim.id: claim for claim in report.claims}


@pytest.mark.parametrize(
    "body",
    [lambda: None, lambda: 1 / 0, lambda: exact("nothing", 1, 0)],
    ids=["no result", "crash", "result of a weaker kind"],
)
def test_a_check_that_shows_nothing_is_undecided(body):
    assert outcome_of(body) == "undecided"


def test_a_false_property_fails_and_shrinks():
    def small(n):
        assert n < 10, f"n is {n}"

    check = check_of(
        lambda context: for_all(context, small, n=strategies.integers(0)), kind="property"
    )
    assert run_check(check, Settings()).summary == "n is 10"


def test_an_unknown_claim_is_refused():
    with pytest.raises(ValueError, match="unknown claim 'lemma-99'"):
        check_of(lambda: proved(classifiers.lemma_20), claim="lemma-99")


def test_a_skipped_check_keeps_its_claim_from_passing():
    checks = [check_of(lambda: proved(classifiers.lemma_20), name) for name in ("first", "second")]
    statuses = [claims_after(checks, checks[:n])[1]["lemma-20"].status for n in range(3)]
    assert statuses == ["not-run", "undecided", "passed"]


def test_an_interrupted_run_is_no_pass():
    checks = [check_of(lambda: proved(classifiers.lemma_20))]
    assert claims_after(checks, checks, interrupted=True)[0] == "undecided"


def test_a_proof_of_one_step_does_not_prove_the_claim():
    checks = [
        check_of(lambda: proved(classifiers.lemma_20), "whole"),
        check_of(lambda: proved(classifiers.band_is_tight), "step", "lemma-22", covers="one step"),
    ]
    _, claims = claims_after(checks, checks)
    assert (claims["lemma-20"].proved, claims["lemma-22"].proved) == (True, False)


def test_a_proved_claim_shows_what_it_trusts_and_what_is_argued_beneath_it(monkeypatch):
    argued = replace(CLAIMS["proposition-15"], argued="A step that has no check.")
    monkeypatch.setitem(CLAIMS, argued.id, argued)
    checks = [c for c in discover(FOLDER) if c.id in ("lemma_20.proof", "theorem_7.proof")]
    claims = claims_after(checks, checks)[1]
    assert {"assumption_1", "mixture_sampling", "exp_tangent"} <= set(claims["theorem-7"].trusts)
    assert set(claims["theorem-7"].argued_beneath) == {"assumption-1", "proposition-15"}
    assert not claims["assumption-1"].proved
    steps = [step for claim in claims.values() for e in claim.evidence for step in e.obligations]
    assert len(steps) == len(set(steps)) == len(run_check(checks[1], Settings()).obligations)


def test_a_failure_shows_in_the_claims_that_rest_on_it(monkeypatch):
    edit(monkeypatch, "spec.formulas:interval_sample", "2 * ln", "ln")
    checks = [c for c in discover(FOLDER) if c.id == "lemma_22.repaired_size_suffices"]
    verdict, claims = claims_after(checks, checks)
    assert (verdict, claims["theorem-7"].undermined_by) == ("failed", ("lemma-22",))
    assert claims["lemma-32"].undermined_by == ()


def test_a_claim_is_not_proved_while_a_proof_beneath_it_is_undecided():
    checks = [c for c in discover(FOLDER) if c.id == "proposition_12.proof"]
    checks.append(check_of(lambda: None))
    verdict, claims = claims_after(checks, checks)
    claim = claims["proposition-12"]
    assert (verdict, claim.status, claim.proved) == ("undecided", "passed", False)


def test_a_function_that_is_left_out_is_not_the_references():
    def body(context):
        """A statement."""

    assert "learn" in CONTRACTS
    _, claims = claims_after([of_function("learn", "theorem-7", "all")(body)], [])
    (evidence,) = claims["theorem-7"].evidence
    assert (claims["theorem-7"].status, evidence.summary) == ("not-run", "learn is not provided.")


def test_pytest_shows_no_green_for_a_skip_or_a_crash(user):
    user.write(
        "properties/conftest.py",
        "from crowdpac.properties.conftest import Path, start\n"
        "def pytest_configure(config): start(config, Path(__file__).parent)",
    )
    user.write(
        "properties/test_bad.py",
        """
        import pytest
        from crowdpac.harness.checks.declaring import of_paper

        @of_paper("lemma-20", "proof", "all")
        def test_skips():
            "Skips."
            pytest.skip("not today")

        @of_paper("lemma-22", "proof", "all")
        def test_crashes():
            "Crashes."
            raise KeyError
        """,
    )
    assert user.run("pytest properties").returncode == 1
    assert {e["outcome"] for e in user.evidence().values()} == {"not-run", "undecided"}
    assert "passed" not in {claim["status"] for claim in user.report()["claims"]}


@pytest.mark.parametrize("count", [1, 100, 101, 1000])
def test_any_number_of_statistical_checks_shares_one_budget(count):
    checks = [check_of(lambda: None, f"check_{i}", kind="statistical") for i in range(count)]
    assert 0 < count * false_alarm_share(checks) <= 1.000001e-6


def test_an_id_comes_from_the_declaration_and_is_given_once(tmp_path):
    source = (
        "from crowdpac.harness.checks.declaring import of_paper\n"
        "@of_paper('lemma-20', 'proof')\n"
        "def test_first(): 'A statement.'\n"
        "@of_paper('lemma-20', 'proof', prefix='own')\n"
        "def test_second(): 'A statement.'\n"
    )
    (tmp_path / "test_any_name.py").write_text(source)
    assert [check.id for check in discover(tmp_path)] == ["lemma_20.first", "own.second"]
    (tmp_path / "test_a_copy.py").write_text(source)
    with pytest.raises(ValueError, match=r"two checks .* have the id lemma_20\.first"):
        discover.__wrapped__(tmp_path)


def test_an_id_that_is_gone_is_refused_with_the_nearest_ones(user):
    done = user.run("crowdpac check --only lemma_22.repaired_proof")
    assert done.returncode == 2
    assert "there is no check or function 'lemma_22.repaired_proof'" in done.stderr
    assert "lemma_22.proof" in done.stderr


@pytest.mark.parametrize(
    ("hits", "at_least", "at_most"), [(700, False, True), (1000, True, True), (1300, True, False)]
)
def test_a_rate_is_refuted_only_when_the_draws_are_clear(hits, at_least, at_most):
    events = np.arange(10_000) < hits
    assert (rate_is_at_least(events, 0.1), rate_is_at_most(events, 0.1)) == (at_least, at_most)
