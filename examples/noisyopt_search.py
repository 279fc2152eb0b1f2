"""noisyopt's `bisect` as `find_threshold`. It averages votes until a z-test tells their sign."""

import math

import noisyopt
import numpy as np


def find_threshold(xs, crowd, delta, rng):
    n = len(xs)

    def vote(position):
        """Item i covers [i, i + 1), so the sign changes at the number of negatives."""
        if not 0 <= position < n:
            return -1 if position < 0 else 1
        return 2 * crowd.label(xs[int(position)]) - 1

    steps = math.ceil(math.log2(n + 1)) + 2
    test = {"alpha": delta / steps, "force": True}
    # Votes that all agree have no spread, and noisyopt divides by it.
    with np.errstate(divide="ignore", invalid="ignore"):
        average = noisyopt.AveragedFunction(vote)
        root = noisyopt.bisect(average, -0.5, n + 0.5, xtol=0.5, testkwargs=test, ascending=True)
    # Its last step divides by the difference of two means, which may be 0.
    return round(float(np.clip(np.nan_to_num(root), 0, n)))
