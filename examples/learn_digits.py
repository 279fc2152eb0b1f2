"""Learn to tell handwritten 3s from 8s, from a simulated crowd in which 30% of the workers lie.

The images are the UCI optical digits (Alpaydin and Kaynak, 1998) that scikit-learn ships.
"""

import numpy as np
from sklearn.datasets import load_digits
from sklearn.svm import SVC

from crowdpac.crowds.data import DataTask
from crowdpac.reference import learn_natural

digits = load_digits()
chosen = np.isin(digits.target, (3, 8))
X, is_eight = digits.data[chosen], digits.target[chosen] == 8

# With so large a C the margin is hard, so on separable classes the learner is consistent.
hard_margin = SVC(kernel="linear", C=1e6)
# What honest workers perceive: how far an image lies on the 8s' side of a separating hyperplane.
scores = hard_margin.fit(X, is_eight).decision_function(X)
assert ((scores > 0) == is_eight).all(), "the classes are not separable"

rng = np.random.default_rng(0)
task = DataTask(X, hard_margin, rng)
crowd = task.simulated_crowd(scores, alpha=0.2, beta=0.2)  # 1/2 - 0.2 = 30% lie
h = learn_natural(task, crowd, 0.05, 0.1, rng)
spent = crowd.meter.spent

xs = task.sample(20_000)
error = np.mean((h(xs) == 1) != is_eight[task.rows(xs)])
print(f"images       {len(X)}, drawn {spent.draws:,} times")
print(f"error        {error:.4f} (asked for: 0.05)")
print(f"labels       {spent.labels:,}")
print(f"comparisons  {spent.comparisons:,}")
