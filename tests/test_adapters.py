from fractions import Fraction
from math import comb

import numpy as np
import pytest

from crowdpac.cli.main import main
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.tasks import halfspace_task
from crowdpac.crowds.simulation.worlds import halfspace_world, ranked_world
from crowdpac.harness.adapters import FeatureRows, judge, labeller, votes_needed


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
