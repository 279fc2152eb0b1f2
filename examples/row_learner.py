"""A learner of thresholds that knows nothing of crowdpac. row_learner_adapter.py has it checked.

It works on rows, its oracles give one vote a call, and `fit` takes a pool.
"""

import math
from bisect import bisect_left
from functools import cmp_to_key

import numpy as np


def wins_race(vote, margin, risk):
    """Vote until one sign leads so far that it is the wrong one with probability at most `risk`."""
    odds = (0.5 + margin) / max(0.5 - margin, 1e-300)
    needed, lead = math.ceil(math.log(1 / risk) / math.log(odds)), 0
    while abs(lead) < needed:
        lead += vote()
    return 1 if lead > 0 else -1


class RowLearner:
    def __init__(self, label, compare, alpha, beta, rng):
        self.label, self.compare, self.alpha, self.beta, self.rng = label, compare, alpha, beta, rng

    def sort_and_label(self, X, delta):
        def order(a, b):
            return wins_race(lambda: self.compare(a, b), self.beta, delta / 2 / len(X) ** 2)

        def sign(row):
            return wins_race(lambda: self.label(row), self.alpha, delta / 2 / len(X))

        X = sorted(X, key=cmp_to_key(order))
        negatives = bisect_left(X, 1, key=sign)
        return X, [-1] * negatives + [1] * (len(X) - negatives)

    def fit(self, X, epsilon, delta):
        size = math.ceil(math.log(2 / delta) / epsilon)
        X, y = self.sort_and_label(self.rng.choice(X, size, replace=False), delta / 2)
        self.threshold = X[y.index(1)][0] if 1 in y else math.inf
        return self

    def predict(self, X):
        return np.where(X[:, 0] >= self.threshold, 1, -1)


def blurred(predict, eta, rng):
    """Flip a few predictions, by one coin for each row."""
    coins = {}

    def blurred_predict(X):
        tosses = [coins.setdefault(row.tobytes(), rng.random()) for row in X]
        return np.where(np.less(tosses, eta / (2 - eta)), -1, 1) * predict(X)

    return blurred_predict
