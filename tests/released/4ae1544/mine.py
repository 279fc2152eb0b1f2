"""A user's target: a right majority, and a sort that takes one vote for each pair."""

from functools import cmp_to_key

from crowdpac.harness.adapters import judge


def majority(votes):
    return 1 if votes.sum() > 0 else -1


def sort(xs, crowd, delta, rng):
    greater = judge(crowd, votes=1)
    return sorted(xs, key=cmp_to_key(lambda a, b: 1 if greater(a, b) else -1))
