from fractions import Fraction
from math import comb

import numpy as np
import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.tasks import halfspace_task, threshold_task
from crowdpac.crowds.simulation.worlds import halfspace_world, ranked_world, threshold_world
from crowdpac.harness.adapters import FeatureRows, TaggedRows, judge, labeller, votes_needed
from crowdpac.spec import budgets


def wrong_majority(votes, accuracy):
    terms = (
        comb(votes, k) * accuracy**k * (1 - accuracy) ** (votes - k) for k in range(votes // 2 + 1)
    )
    return sum(terms)


@pytest.mark.parametrize(
    ("percent", "queries", "delta"), [(80, 1, 0.05), (60, 4950, 0.01), (70, 7, 1e-30)]
)
def test_votes_needed_is_the_least_that_is_enough(percent, queries, delta):
    votes, accuracy = votes_needed(percent / 100 - 0.5, queries, delta), Fraction(percent, 100)
    assert wrong_majority(votes, accuracy) <= delta / queries < wrong_majority(votes - 2, accuracy)


def test_votes_command(capsys):
    assert main(["votes", "--accuracy", "0.8", "--n", "100"]) == 0
    out = capsys.readouterr().out
    assert f"4,950 {votes_needed(0.3, 4950, 0.05)} " in " ".join(out.split())
    assert "fresh draw" in out
    assert main(["votes", "--accuracy", "0.5", "--n", "100"]) == 2
    assert "accuracy must" in capsys.readouterr().err


def test_callbacks():
    rng = np.random.default_rng(0)
    world, (low, high) = ranked_world(rng, 2, 1)
    crowd = SimulatedCrowd(world, 0.3, 0.3, rng)
    greater, sign = judge(crowd, 201), labeller(crowd, 201)
    assert (greater(high, low), greater(low, high), sign(low), sign(high)) == (True, False, -1, 1)


def test_ids_travel_with_their_rows():
    world = halfspace_world(np.random.default_rng(0), 3)
    task = halfspace_task(world.draws, 3)
    rows = FeatureRows(task)
    X = rows.sample(20)[::-3]
    assert (task.features(rows.ids(X)) == X).all()
    assert rows.ids(X[2]) == rows.ids(X)[2]
    assert (rows.classifier(lambda X: X[:, 0] > 0)(rows.ids(X)) == np.sign(X[:, 0])).all()
    with pytest.raises(ValueError, match="did not come from sample"):
        rows.ids(X + 1)


def test_a_classifier_from_fit_works_on_rows_that_are_drawn_later():
    world = halfspace_world(np.random.default_rng(0), 3)
    task = halfspace_task(world.draws, 3)
    rows = FeatureRows(task)
    xs = rows.ids(rows.sample(50))
    h = task.fit(xs, world.truth(xs), 0.1, 0.1)
    later = task.sample(200)
    assert (rows.classifier(lambda X: h(rows.ids(X)))(later) == h(later)).all()


def test_an_id_poses_as_a_row():
    rng = np.random.default_rng(0)
    world, ascending = ranked_world(rng, 2, 1)
    rows = TaggedRows(SimulatedCrowd(world, 0.5, 0.5, rng))
    low, high = rows.of(ascending)
    assert [rows.label(low), rows.label(high)] == [-1, 1]
    assert [rows.compare(low, high), rows.compare(high, low)] == [-1, 1]
    assert rows.predictor(world.truth)([high, low]).tolist() == [1, -1]
    for ids in ([], [0, 1, 2**31 - 1]):
        assert rows.ids(list(rows.of(ids))).tolist() == ids


@pytest.mark.parametrize(
    "change", [lambda X: X.astype(np.float32), lambda X: (X - X.mean()) / X.std(), lambda X: X + 1]
)
def test_a_changed_tag_is_named_and_not_taken_for_another_id(change):
    rng = np.random.default_rng(0)
    world, ascending = ranked_world(rng, 2, 1)
    rows = TaggedRows(SimulatedCrowd(world, 0.5, 0.5, rng))
    X = change(rows.of(ascending))
    for use in (lambda: rows.ids(X), lambda: rows.label(X[0]), lambda: rows.compare(*X)):
        with pytest.raises(ValueError, match="lost its tag"):
            use()


def test_equal_features_have_rows_of_their_own_and_a_pool_keeps_its_budget():
    rng = np.random.default_rng(0)
    world = threshold_world(rng, atoms=2)
    task = threshold_task(world.draws)
    rows = TaggedRows(SimulatedCrowd(world, 0.3, 0.3, rng), task)
    X = rows.pool("learn_natural", 0.1, 0.1)
    bound = budgets.learn_natural(task.sample_size, 0.3, 0.3, 0.1, 0.1)
    assert len(np.unique(X, axis=0)) == task.meter.draws == budgets.ALLOWANCE * bound.draws
    assert set(X.sum(axis=1)) == {0.25, 0.75}
    xs = rows.ids(X)
    assert (rows.classifier(lambda X: X[:, 0] - 0.5)(xs) == world.truth(xs)).all()
    with pytest.raises(ValueError, match="'natural' is none of learn, learn_natural"):
        rows.pool("natural", 0.1, 0.1)


def test_votes_needed_at_a_tiny_margin_matches_the_normal_limit():
    assert votes_needed(1e-5, 1, 0.05) == pytest.approx((1.6448536 / 2e-5) ** 2, rel=1e-4)
    assert votes_needed(1e-5, 10**7, 1e-50) > 10**11


@pytest.mark.parametrize(
    ("accuracy", "delta", "margin"),
    [
        ("0.8", "0.05", "0.3"),
        ("0.9999999", "0.9999999", "0.4999999"),
        ("0.6666666", "1e-50", "0.1666666"),
    ],
)
def test_votes_suggests_the_very_setting_that_it_was_given(capsys, accuracy, delta, margin):
    assert main(["votes", "--accuracy", accuracy, "--n", "9", "--delta", delta]) == 0
    assert f"--alpha {margin} --beta {margin} --delta {delta} --max-n 9" in capsys.readouterr().out
