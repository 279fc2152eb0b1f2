"""Correct building blocks, with a keyword for each thing that a planted bug gets wrong.

They are written apart from the reference on purpose, so that the two share no mistake.
"""

import math

import numpy as np

BUGS, CAUGHT_BY = {}, {}


def bug(function, caught_by=""):
    """Register a wrong implementation of `function`, and the end of the id of a check for it."""

    def register(wrong):
        assert wrong.__name__ not in BUGS, wrong.__name__
        BUGS[wrong.__name__] = (function, wrong)
        CAUGHT_BY[wrong.__name__] = caught_by
        return wrong

    return register


def hoeffding(margin, queries, delta, log=math.log):
    return math.ceil(log(max(queries, 1) / delta) / (2 * margin**2)) | 1


def quicksort(xs, crowd, votes, choose):
    """`choose(n)` is the position of the pivot among n."""
    done, pending = [], [np.asarray(xs)]
    while pending:
        part = pending.pop()
        if len(part) < 2:
            done += part.tolist()
            continue
        at = choose(len(part))
        rest = np.delete(part, at)
        above = 2 * crowd.compare(rest, part[at], votes) > votes
        pending += [rest[above], part[at : at + 1], rest[~above]]
    return done


def sort(xs, crowd, delta, rng, votes=None):
    return quicksort(xs, crowd, votes or hoeffding(crowd.beta, len(xs) ** 2, delta), rng.integers)


def bisect(xs, is_positive, low=0, high=None):
    high = len(xs) if high is None else high
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if is_positive(xs[middle]) else (middle + 1, high)
    return low


def find_threshold(xs, crowd, delta, rng, votes=None, **ends):
    votes = votes or hoeffding(crowd.alpha, len(xs).bit_length(), delta)
    return bisect(xs, lambda x: 2 * crowd.label(x, votes) > votes, **ends)


def signs_after(negatives, n):
    return [-1] * negatives + [1] * (n - negatives)


def compare_and_label(xs, crowd, delta, rng, sort=sort, find_threshold=find_threshold):
    ascending = sort(xs, crowd, delta / 2, rng)
    return ascending, signs_after(find_threshold(ascending, crowd, delta / 2, rng), len(xs))


def lead_needed(margin, queries, delta):
    """A walk that is right with probability 1/2 + margin ever trails by this much w.p. <= delta."""
    if margin == 0.5:
        return 1
    return math.ceil(math.log(max(queries, 1) / delta) / math.log((0.5 + margin) / (0.5 - margin)))


def race(ask, lead):
    """Ask until one answer leads by `lead`. `ask(votes)` counts the ayes."""
    ahead = 0
    while (votes := lead - abs(ahead)) > 0:
        ahead += 2 * ask(votes) - votes
    return ahead > 0


def merge_sort(xs, greater):
    if len(xs) < 2:
        return list(xs)
    low, high = merge_sort(xs[: len(xs) // 2], greater), merge_sort(xs[len(xs) // 2 :], greater)
    merged = []
    while low and high:
        merged.append((low if greater(low[-1], high[-1]) else high).pop())
    return low + high + merged[::-1]


def flipping(h, rate, rng):
    """h, with each id's sign flipped once and for all with probability `rate`."""
    flips = {}

    def classify(xs):
        tosses = rng.random(len(xs)) < rate
        flipped = [flips.setdefault(x, t) for x, t in zip(xs.tolist(), tosses, strict=True)]
        return np.where(flipped, -h(xs), h(xs))

    return classify
