import math
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.stats import binom

from crowdpac import reference
from crowdpac.algorithms import frugal
from crowdpac.algorithms.racing import winners
from crowdpac.cli.main import main
from crowdpac.crowds.simulation.adversaries import ADVERSARIES
from crowdpac.crowds.simulation.crowds import SimulatedCrowd
from crowdpac.crowds.simulation.meter import Meter
from crowdpac.crowds.simulation.worlds import threshold_world
from crowdpac.crowds.simulation.worst_learner import WorstTask, shortfall
from crowdpac.spec import budgets, voting_rules
from crowdpac.spec.voting_rules import Race
from crowdpac.studies.cost.scenario import Scenario, Simulation

TINY = 1e-12


def chance_of_the_wrong_winner(rule, margin):
    """Follows the law of the right side's lead, batch by batch, under a crowd that always lies."""
    law, lowest, asked, wrong = np.ones(1), 0, 0, 0.0
    while asked < rule.most and len(law):
        votes = min(rule.step if asked else rule.lead, rule.most - asked)
        law = np.convolve(law, binom.pmf(np.arange(votes + 1), votes, 1 / 2 + margin))
        leads = lowest - votes + 2 * np.arange(len(law))
        wrong += law[leads <= -rule.lead].sum()
        still_open = abs(leads) < rule.lead
        law, leads = law[still_open], leads[still_open]
        lowest, asked = leads[0] if len(leads) else 0, asked + votes
    return wrong + law[leads <= 0].sum()


@pytest.mark.parametrize("margin", [0.05, 0.1, 0.3, 0.49, 0.5])
def test_a_race_errs_no_more_than_it_may(margin):
    for error in (0.9, 0.1, 1e-4, 1e-12, 1e-40):
        assert chance_of_the_wrong_winner(voting_rules.race(margin, error), margin) <= error


def test_races_err_as_often_as_their_law_says():
    rule, rng, races = voting_rules.race(0.1, 0.05), np.random.default_rng(0), 200_000
    wrong = np.sum(winners(lambda at, votes: rng.binomial(votes, 0.6, len(at)), races, rule) == -1)
    low, high = binom.interval(1 - 1e-9, races, chance_of_the_wrong_winner(rule, 0.1))
    assert 0 < low <= wrong <= high


def test_a_race_stops_at_its_lead_or_at_its_limit():
    asked = []

    def ask(at, votes):  # all ayes, no ayes, and a near tie
        asked.append((at.tolist(), votes))
        return np.array([votes, 0, (votes + 1) // 2])[at]

    assert winners(ask, 3, Race(lead=3, step=4, most=9)).tolist() == [1, -1, 1]
    assert asked == [([0, 1, 2], 3), ([2], 4), ([2], 2)]


@pytest.mark.parametrize("epsilon", [0.99, 0.25, 0.125, 1e-3, 1e-9])
def test_the_ways_to_fail_add_up_to_delta_at_most(epsilon):
    sample_size = Scenario(epsilon).sample_size
    stages = voting_rules.stages(sample_size, epsilon, 0.1)
    size = stages[-1].size
    assert stages[-1].epsilon == epsilon
    assert all(stage.size >= sample_size(stage.epsilon, stage.delta) for stage in stages)
    fits, stops = sum(s.delta for s in stages), sum(s.delta for s in stages[1:])
    guesses = sum(
        a.epsilon * (b.size - a.size) * voting_rules.guess_error(a, b) for a, b in pairwise(stages)
    )
    comparisons = size**2 * voting_rules.comparison_error(size, 0.1)
    assert fits + stops + guesses + comparisons + size * voting_rules.label_error(size, 0.1) <= 0.1


def against_the_worst_learner(epsilon, alpha, beta, adversary="always lying", **truth):
    """The worst learner notes a short sample or a wrong label, and errs as much as it may."""
    rng, meter = np.random.default_rng(0), Meter()
    world = threshold_world(rng, **truth)
    task = WorstTask(world, rng, moving=True, meter=meter)
    crowd = SimulatedCrowd(world, alpha, beta, rng, adversary, meter)
    fit = task.fit

    def checked_fit(*arguments):
        assert shortfall(world, task, *arguments) == ""
        return fit(*arguments)

    task.fit = checked_fit
    h = frugal.learn(task, crowd, epsilon, TINY, rng)
    assert task.bad_luck == ""
    assert meter.excess(budgets.learn(task.sample_size, alpha, beta, epsilon, TINY)) is None
    xs = world.draws.take(math.ceil(1000 / epsilon))
    return np.mean(h(xs) != world.truth(xs))


@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_it_learns_under_every_adversary(adversary):
    assert against_the_worst_learner(0.02, 0.2, 0.1, adversary) <= 0.02


@pytest.mark.parametrize(("alpha", "beta"), list(product([0.05, 0.5], repeat=2)))
@pytest.mark.parametrize("epsilon", [0.99, 0.005])
def test_it_learns_at_the_ends_of_the_ranges(epsilon, alpha, beta):
    assert against_the_worst_learner(epsilon, alpha, beta) <= epsilon


@pytest.mark.parametrize("truth", [{"threshold": 0}, {"threshold": 1}, {"atoms": 2}])
def test_it_labels_rightly_with_one_support_and_with_ties(truth):
    against_the_worst_learner(0.02, 0.3, 0.3, **truth)


@pytest.mark.parametrize(("early_error", "stops_early"), [(0, True), (0.0101, False)])
def test_it_stops_early_only_with_a_classifier_that_is_good_enough(early_error, stops_early):
    simulation = Simulation(Scenario(0.01, TINY, d=1, task="thresholds"), (0,))
    fitted = []

    def fit(xs, ys, epsilon, delta):  # legal, since all early stages allow an error of 0.02
        fitted.append(epsilon)
        return simulation.world.wrong_on(lambda x: x < (early_error if epsilon > 0.01 else 0))

    simulation.task.fit = fit
    assert simulation.measure(frugal.learn).error == 0
    assert (fitted[-1] > 0.01) == stops_early


def test_it_needs_a_tenth_of_the_comparisons_and_no_more_labels():
    epsilon = 1e-3  # benchmarks/frugal.py goes on to 1e-4, where the reference is slow
    theirs = Simulation(Scenario(epsilon), (0,))
    theirs.run(reference.learn)
    for seed in range(3):
        ours = Simulation(Scenario(epsilon), (seed,)).measure(frugal.learn)
        assert 10 * ours.comparisons <= theirs.meter.comparisons
        assert ours.labels <= theirs.meter.labels
        assert ours.error <= epsilon


@pytest.mark.parametrize(
    "function", ["learn", pytest.param("compare_and_label", marks=pytest.mark.audit)]
)
def test_it_passes_the_checks_of_any_implementation(function, tmp_path):
    only = ["--only", function]
    assert main(["check", "crowdpac.algorithms.frugal", *only, "--out", str(tmp_path)]) == 0
