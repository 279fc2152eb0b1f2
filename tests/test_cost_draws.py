"""The register of draws works in blocks; their edges must not show."""

import numpy as np
import pytest

from crowdpac.crowds.simulation.draws import BLOCK, Draws


def test_ids_lead_back_to_their_points_across_blocks():
    points = np.arange(2.0 * (2 * BLOCK + 6)).reshape(-1, 2)
    rows = iter(points)
    draws = Draws(
        lambda n: np.array([next(rows) for _ in range(n)]).reshape(n, 2), np.random.default_rng(0)
    )
    ids = np.concatenate([draws.take(n) for n in (3, 0, 2 * BLOCK + 3)])
    assert np.array_equal(draws.points(ids[::-1]), points[::-1])
    assert np.array_equal(
        draws.points(ids.reshape(2, -1).T), points.reshape(2, -1, 2).swapaxes(0, 1)
    )
    assert np.array_equal(draws.points(np.array(ids[5])), points[5])
    assert draws.points([]).shape == (0, 2)
    with pytest.raises(ValueError, match="-1 is not the id"):
        draws.points([*ids, -1])
