"""git-bayesect's Bisector as `find_threshold`. docs/libraries.md has the verdict."""

import numpy as np
from git_bayesect import Bisector

from crowdpac.harness.adapters import labeller, votes_needed

MOST_VOTES = 5000  # if an end was labelled wrongly, there is no change and the search never stops


def find_threshold(xs, crowd, delta, rng):
    # Like a user of git bisect, first make sure that the two ends differ.
    sure_sign = labeller(crowd, votes_needed(crowd.alpha, 2, delta / 2))
    if len(xs) == 0 or sure_sign(xs[0]) == 1:
        return 0
    if sure_sign(xs[-1]) == -1:
        return len(xs)

    # It looks for the last index before the change, which cannot be the last of all.
    bisector = Bisector([1] * (len(xs) - 1) + [0])
    vote = labeller(crowd)
    # The stopping rule of `git bayesect run`, in a form that a tiny delta does not round away.
    for _ in range(MOST_VOTES):
        if np.sort(bisector.distribution)[:-1].sum() <= delta / 2:
            break
        index = bisector.select()
        bisector.record(index, vote(xs[index]) == 1)
    return int(bisector.distribution.argmax()) + 1
