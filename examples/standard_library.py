"""Python's own `sorted` and `bisect`, with a majority vote behind each question.

crowdpac check examples/standard_library.py
"""

from bisect import bisect_left
from functools import cmp_to_key

from crowdpac.harness.adapters import judge, labeller, votes_needed


def sort(xs, crowd, delta, rng):
    most_comparisons = len(xs) ** 2  # `sorted` documents no bound, and a loose one costs little
    greater = judge(crowd, votes_needed(crowd.beta, most_comparisons, delta))
    return sorted(xs, key=cmp_to_key(lambda a, b: 1 if greater(a, b) else -1))


def find_threshold(xs, crowd, delta, rng):
    most_probes = len(xs).bit_length()
    return bisect_left(xs, 1, key=labeller(crowd, votes_needed(crowd.alpha, most_probes, delta)))
