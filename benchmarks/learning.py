"""The figures of docs/learning.md: a small job's cost, the choice of route, and peak memory."""

import resource
import subprocess
import sys
import time
import warnings

import numpy as np
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from crowdpac import learn_from_crowd, reference
from crowdpac.algorithms import frugal
from crowdpac.crowds.data import DataTask
from crowdpac.crowds.live.ledger import Prices
from crowdpac.learning.plan import plan
from crowdpac.learning.routes import Margins, cheaper_route
from crowdpac.studies.cost.finite_pool import measure
from crowdpac.studies.cost.scenario import Scenario
from crowdpac.studies.cost.study import CostPlan
from crowdpac.studies.runner import Schedule

SEEDS = range(1000, 1100)  # none of them was used for tuning


class ScoredCrowd:
    alpha = beta = 0.3

    def __init__(self, scores, seed):
        self.scores, self.rng = scores, np.random.default_rng([seed, 1])

    def label(self, xs, votes=1):
        return self.rng.binomial(votes, np.where(self.scores[xs] > 0, 0.8, 0.2))

    def compare(self, xs, ys, votes=1):
        return self.rng.binomial(votes, np.where(self.scores[xs] > self.scores[ys], 0.8, 0.2))


def small_job():
    X, y = (part[:400] for part in load_breast_cancer(return_X_y=True))
    scores = (
        make_pipeline(StandardScaler(), SVC(kernel="linear", C=1e6)).fit(X, y).decision_function(X)
    )
    assert ((scores > 0) == y).all()
    for last in (LogisticRegression(), SVC(kernel="linear", C=100), DecisionTreeClassifier()):
        for price in (1, 100):
            runs = []
            for seed in SEEDS:
                classifier, crowd = make_pipeline(StandardScaler(), last), ScoredCrowd(scores, seed)
                model = learn_from_crowd(
                    X, classifier, crowd, 0.05, 0.1, label_price=price, seed=seed
                )
                wrong = np.sum((model.predict(X) == 1) != y)
                runs.append(
                    (model.spent.labels, model.spent.comparisons, wrong, not model.guaranteed)
                )
            mean, most = np.mean(runs, axis=0), np.max(runs, axis=0)
            print(
                f"{last}, a label at {price}: labels {mean[0]:,.0f} (most {most[0]:,}), "
                f"comparisons {mean[1]:,.0f} (most {most[1]:,}), most rows wrong {most[2]}, "
                f"without a guarantee {mean[3]:.0%}"
            )


def choice_of_route():
    """Prices change the choice of route and not its votes, so one simulation serves all prices."""
    worst, schedule = 1.0, Schedule(trials=5, seed=0, timeout=np.inf)
    for size, epsilon, d in ((100, 0.1, 3), (400, 0.05, 30), (5000, 0.1, 3), (5000, 0.01, 10)):
        for alpha, beta in ((0.3, 0.3), (0.1, 0.4), (0.4, 0.2)):
            scenario = Scenario(epsilon, d=d, alpha=alpha, beta=beta)
            rows = measure(size, CostPlan([scenario], Prices(1, 1), schedule, memory=4e9))
            for price in np.geomspace(0.01, 100, 401):
                prices = Prices(price, 1)
                cost = {row.route: prices.of(row.labels, row.comparisons) for row in rows}
                chosen = cheaper_route(plan(size, epsilon, 0.1), Margins(alpha, beta), prices)
                worst = max(worst, cost[chosen] / min(cost.values()))
    print(f"the chosen route costs at most {worst:.2f} times the cheaper one")


def large_job(name):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(100_000, 100))
    scores, classifier = X @ rng.normal(size=100), LogisticRegression(C=1e6, tol=1e-6, max_iter=500)
    if name == "learn_from_crowd":
        signs = learn_from_crowd(X, classifier, ScoredCrowd(scores, 0), 0.001, 0.1).predict(X)
    else:
        task = DataTask(X, classifier, rng)
        learn = {"frugal": frugal.learn, "main": reference.learn}[name]
        h = learn(task, task.simulated_crowd(scores, 0.3, 0.3), 0.001, 0.1, rng)
        xs = task.sample(100_000)
        signs, scores = h(xs), scores[task.rows(xs)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    error = np.mean((signs == 1) != (scores > 0))
    print(f"{name}: {peak:.2f} GB, {time.process_time():.0f} s, error {error:.5f}")


if sys.argv[1:]:
    large_job(sys.argv[1])
else:
    with warnings.catch_warnings(action="ignore"):  # runs without a guarantee are counted
        small_job()
    choice_of_route()
    for name in ("learn_from_crowd", "frugal", "main"):
        subprocess.run([sys.executable, __file__, name], check=True)
