"""The label-only baselines, and what they have in common with the frugal learner."""

import json
import math

import numpy as np
import pytest
from scipy.stats import binom

from crowdpac.algorithms import awasthi, frugal, label_races, majority_vote
from crowdpac.cli.main import main
from crowdpac.harness.targets.implementation import implementation_of
from crowdpac.spec import formulas, voting_rules
from crowdpac.studies.cost.scenario import Scenario, Simulation

baselines = pytest.mark.parametrize("module", [majority_vote, label_races, awasthi])
all_learners = pytest.mark.parametrize("module", [majority_vote, label_races, awasthi, frugal])
LINE = {"task": "thresholds", "d": 1}


class Unruly:
    """An illegal crowd, whose ayes depend on the number of votes alone."""

    alpha = beta = 0.45

    def __init__(self, ayes):
        self._ayes = ayes

    def label(self, xs, votes=1):
        return np.full(np.shape(xs), self._ayes(votes))

    def compare(self, xs, ys, votes=1):
        return np.full(np.broadcast(xs, ys).shape, self._ayes(votes))


@baselines
def test_a_baseline_learns_without_comparisons(module):
    scenario = Scenario(0.01, 1e-12)
    trial = Simulation(scenario, (0,)).measure(module.learn)
    assert trial.comparisons == 0
    assert trial.labels > scenario.m
    assert trial.error <= scenario.epsilon


def test_races_take_under_half_the_labels_of_majorities():
    races, majorities = (
        Simulation(Scenario(0.01), (0,)).measure(module.learn).labels
        for module in (label_races, majority_vote)
    )
    assert races < majorities / 2


@pytest.mark.parametrize(
    "module",
    [majority_vote, *(pytest.param(m, marks=pytest.mark.audit) for m in (label_races, awasthi))],
)
def test_a_baseline_fails_on_cost_alone(module, tmp_path):
    assert main(["check", module.__name__, "--out", str(tmp_path)]) == 1
    report = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))
    evidence = [item for claim in report["claims"] for item in claim["evidence"]]
    outcomes = {(e["aspect"], e["outcome"]) for e in evidence if e["function"] == "learn"}
    assert outcomes == {("correctness", "passed"), ("cost", "failed")}


@pytest.mark.parametrize("margin", [0.05, 0.3, 0.5])
def test_majorities_are_large_enough_for_all_queries_together(margin):
    for queries, error in ((1, 0.9), (1000, 0.1), (10**6, 1e-12)):
        votes = voting_rules.majority_votes(margin, error, queries)
        assert queries * binom.cdf(votes // 2, votes, 1 / 2 + margin) <= error


def test_the_label_filter_keeps_mistakes_and_lets_the_rest_go_cheaply():
    simulation = Simulation(Scenario(0.01, **LINE), (0,))
    world, xs = simulation.world, simulation.task.sample(100_000)
    h = world.wrong_on(lambda x: x < 0.05)
    kept = np.isin(xs, awasthi.suspects(xs, h, simulation.crowd, 0.01))
    wrong = h(xs) != world.truth(xs)
    assert kept[wrong].mean() == pytest.approx(formulas.keep_rate(0.3), abs=0.04)
    assert kept[~wrong].mean() <= formulas.leak_rate(0.1)
    slow = kept.sum() * formulas.odd(formulas.rounds(0.01, 0.3))
    assert (simulation.meter.labels - slow) / len(xs) == pytest.approx(1 / (2 * 0.3), abs=0.1)


@baselines
def test_it_provides_learn_alone(module):
    assert list(implementation_of(module).functions) == ["learn"]


@all_learners
@pytest.mark.parametrize("ayes", [lambda votes: votes, lambda _: 0, lambda votes: votes // 2])
def test_it_ends_on_any_answers(module, ayes):
    simulation = Simulation(Scenario(0.12, 0.5, **LINE), (0,))
    simulation.crowd = Unruly(ayes)
    h = simulation.run(module.learn)
    assert set(h(simulation.task.sample(100)).tolist()) <= {-1, 1}


@all_learners
@pytest.mark.parametrize("bad", [0, 1, math.nan, "0.1"])
def test_it_refuses_bad_parameters_before_it_spends(module, bad):
    simulation = Simulation(Scenario(0.1, **LINE), (0,))
    task, crowd, rng = simulation.task, simulation.crowd, simulation.rng
    with pytest.raises(ValueError, match="epsilon must lie in"):
        module.learn(task, crowd, bad, 0.1, rng)
    with pytest.raises(ValueError, match="delta must lie in"):
        module.learn(task, crowd, 0.1, bad, rng)
    for margin in ("beta", "alpha") if module is frugal else ("alpha",):
        setattr(crowd, margin, bad)
        with pytest.raises(ValueError, match=f"{margin} must lie in"):
            module.learn(task, crowd, 0.1, 0.1, rng)
    assert simulation.meter.effort == 0
