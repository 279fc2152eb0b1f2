from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import binom, spearmanr
from sklearn.linear_model import Perceptron

from crowdpac.crowds.data import DataTask
from crowdpac.crowds.simulation import tasks, worlds
from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.worst_learner import WorstTask
from crowdpac.spec.budgets import Cost


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ranked(rng, adversary="perfect", alpha=0.5, beta=0.5, tied=False):
    world, xs = worlds.ranked_world(rng, 40, 20, tied)
    return xs, SimulatedCrowd(world, alpha, beta, rng, adversary)


def test_ids_are_distinct_in_range_and_say_nothing(rng):
    world = worlds.threshold_world(rng)
    xs = np.concatenate([world.draws.take(50_000) for _ in range(2)])
    assert len(np.unique(xs)) == len(xs)
    assert 0 <= xs.min() <= xs.max() < 2**31
    assert abs(spearmanr(xs, world.scores(xs)).statistic) < 0.02


@pytest.mark.parametrize("tied", [False, True])
def test_scalars_and_arrays_see_one_strict_order(rng, tied):
    xs, crowd = ranked(rng, tied=tied)
    below = np.tri(40, k=-1, dtype=int)
    apart = ~np.eye(40, dtype=bool)
    one_by_one = np.array([[crowd.compare(x, y) for y in xs] for x in xs.tolist()])
    assert (one_by_one == below)[apart].all()
    assert (crowd.compare(xs[:, None], xs) == below)[apart].all()
    assert [crowd.label(x) for x in xs] == crowd.label(xs).tolist() == [0] * 20 + [1] * 20


def test_scalars_in_give_a_scalar_out(rng):
    xs, crowd = ranked(rng)
    for x in (xs[1], int(xs[1]), float(xs[1]), np.array(xs[1])):
        assert type(crowd.label(x, np.int64(3))) is type(crowd.compare(x, xs[0])) is int
    assert crowd.compare([], xs[0]).shape == crowd.label([]).shape == (0,)
    assert crowd.compare((xs[1],), xs[0], 0).tolist() == [0]


@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_every_adversary_is_legal_and_all_but_one_lie(rng, adversary):
    xs, crowd = ranked(rng, adversary, alpha=0.1, beta=0.3)
    votes, positive = 20_000, np.arange(40) >= 20
    crowd.label(xs, 100)  # the adaptive one waits for that
    ayes = crowd.label(xs, votes)
    labels = np.where(positive, ayes, votes - ayes)
    pairs = np.concatenate(
        [crowd.compare(xs[1:], xs[:-1], votes), votes - crowd.compare(xs[:-1], xs[1:], votes)]
    )
    for right, accuracy in ((labels, 0.6), (pairs, 0.8)):
        assert right.min() >= binom.ppf(1e-9, votes, accuracy)
        assert (right.min() < votes * (accuracy + 0.03)) == (adversary != "perfect")


def test_single_votes_have_the_right_rates(rng):
    xs, crowd = ranked(rng, "always lying", alpha=0.1, beta=0.3)
    for ask, rate in (
        (lambda: crowd.label(xs[-1]), 0.6),
        (lambda: crowd.compare(xs[0], xs[1]), 0.2),
        (lambda: crowd.compare(xs[0], xs[0]), 0.5),
        (lambda: crowd.compare(xs[:1], xs[0])[0], 0.5),
    ):
        low, high = binom.interval(1 - 1e-9, 3000, rate)
        assert low <= sum(ask() for _ in range(3000)) <= high


@pytest.mark.parametrize("votes", [-1, 1.5, 3.0, "3", None, True])
def test_bad_votes_are_refused(rng, votes):
    xs, crowd = ranked(rng)
    for ask in (lambda: crowd.label(xs[0], votes), lambda: crowd.compare(xs, xs[0], votes)):
        with pytest.raises(ValueError, match="votes must be an integer"):
            ask()


@pytest.mark.parametrize("invented", [12345, [12345], -1, 2**31, 2**80, 0.5, "a", None])
def test_invented_ids_are_refused(rng, invented):
    xs, crowd = ranked(rng)
    with pytest.raises(ValueError, match=r"not the id|must be integers"):
        crowd.compare(xs[0], invented)


def test_the_meter_counts_every_vote_from_every_thread(rng):
    xs, crowd = ranked(rng)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda x: [crowd.compare(x, xs[0], 2) for _ in range(500)], xs))
    crowd.label(xs, 3)
    assert crowd.meter.spent == Cost(labels=120, comparisons=40_000)


def build(name, rng):
    if name == "thresholds":
        return (world := worlds.threshold_world(rng)), tasks.threshold_task(world.draws)
    if name == "intervals":
        return (world := worlds.interval_world(rng)), tasks.interval_task(world.draws)
    return (world := worlds.halfspace_world(rng, 5)), tasks.halfspace_task(world.draws, 5)


@pytest.mark.parametrize("name", ["thresholds", "intervals", "halfspaces"])
def test_learners_are_consistent(rng, name):
    world, task = build(name, rng)
    xs = task.sample(100_000)
    assert (task.fit(xs, world.truth(xs), 0.1, 0.1)(xs) == world.truth(xs)).all()


@pytest.mark.parametrize("name", ["thresholds", "intervals", "halfspaces", "data"])
def test_fit_takes_any_data(rng, name):
    task = DataTask(np.eye(3), Perceptron(), rng) if name == "data" else build(name, rng)[1]
    xs = task.sample(500)
    noise = rng.choice([-1, 1], 500)
    for ids, ys in (
        ([], []),
        (xs, [1] * 500),
        (xs, [-1] * 500),
        ([xs[0]] * 2, [1, -1]),
        (xs, noise),
    ):
        h = task.fit(ids, ys, 0.1, 0.1)
        assert set(h(task.sample(9)).tolist()) <= {-1, 1}
        assert h(xs[:0]).shape == (0,)


def test_the_interval_learner_keeps_its_promise_near_epsilon_1(rng):
    world = worlds.interval_world(rng, 0, 1)
    assert tasks.interval_task(world.draws).sample_size(0.95, 0.8) >= 2  # one would err on all


def test_a_data_task_knows_its_rows(rng):
    X = rng.random((7, 2))
    task = DataTask(X, Perceptron(), rng)
    xs = task.sample(50)
    assert (task.features(xs) == X[task.rows(xs)]).all()
    crowd = task.simulated_crowd(np.arange(7) - 2.5, 0.5, 0.5)
    assert (crowd.label(xs) == (task.rows(xs) > 2)).all()
    with pytest.raises(ValueError, match="one for each row"):
        task.simulated_crowd([1, 2], 0.5, 0.5)
    with pytest.raises(ValueError, match="must be a matrix"):
        DataTask([1, 2], Perceptron(), rng)


def stretch(rng, pool, size, delta=0.01, **style):
    """The worst learner's error on D and on a pool, when it is given a resample of that."""
    world = worlds.threshold_world(rng)
    xs = world.draws.take(pool)
    drawn = rng.choice(xs, size) if size != pool else xs
    h = WorstTask(world, rng, **style).fit(drawn, world.truth(drawn), 0.05, delta)
    return min(h.width, 1), np.mean(h(xs) != world.truth(xs))


def test_copies_buy_nothing_from_the_worst_learner_yet_it_keeps_its_promise(rng):
    on_D, on_pool = np.median([stretch(rng, 20, 400) for _ in range(21)], axis=0)
    assert on_D > 0.1
    assert on_pool == 0


def test_the_worst_learner_does_not_punish_a_large_bootstrap(rng):
    assert max(stretch(rng, 400, 4000, delta=1e-3)[0] for _ in range(21)) < 0.05


@pytest.mark.parametrize("greedy", [False, True])
def test_the_worst_learner_spends_nearly_all_of_its_delta(rng, greedy):
    failures = sum(stretch(rng, 200, 200, 0.2, greedy=greedy)[0] > 0.05 for _ in range(1000))
    low, high = binom.interval(1 - 1e-4, 1000, 0.98 * 0.2)
    assert low <= failures <= high
