"""Code that fails `excess` times as often as its delta allows, to measure the audit with.

The set functions spread that risk evenly over the most queries that they can make, so they fail a
little less often than that. The others stake their result on one careless label.
"""

import numpy as np

from crowdpac import reference
from crowdpac.harness.adapters import votes_needed, wrong_majority
from planted import parts


def voter(margin, risk, rng):
    """`says_yes(ask)`, wrong with probability `risk`: a coin picks between two numbers of votes."""
    enough = votes_needed(margin, 1, min(risk, 0.5))
    few = max(enough - 2, 1)
    low, high = wrong_majority(enough, margin), wrong_majority(few, margin)
    chance_of_few = (risk - low) / (high - low) if high > low else 0

    def says_yes(ask):
        votes = few if rng.random() < chance_of_few else enough
        return 2 * ask(votes) > votes

    return says_yes


def sort(xs, crowd, risk, rng):
    depth = (len(xs) - 1).bit_length()
    says_yes = voter(crowd.beta, risk / max(len(xs) * depth - 2**depth + 1, 1), rng)
    return parts.merge_sort(xs.tolist(), lambda a, b: says_yes(lambda k: crowd.compare(a, b, k)))


def find_threshold(xs, crowd, risk, rng):
    says_yes = voter(crowd.alpha, risk / max(len(xs).bit_length(), 1), rng)
    return parts.bisect(xs, lambda x: says_yes(lambda k: crowd.label(x, k)))


class Exceeds:
    """Outside the `deltas`, from the first to the second, it is correct."""

    def __init__(self, excess, deltas=(0, 1)):
        self.excess, self.deltas = excess, deltas

    def risk(self, delta):
        return min(delta * (self.excess if self.deltas[0] <= delta <= self.deltas[1] else 0.1), 0.9)

    def sort(self, xs, crowd, delta, rng):
        return sort(xs, crowd, self.risk(delta), rng)

    def find_threshold(self, xs, crowd, delta, rng):
        return find_threshold(xs, crowd, self.risk(delta), rng)

    def compare_and_label(self, xs, crowd, delta, rng):
        return parts.compare_and_label(xs, crowd, self.risk(delta), rng, sort, find_threshold)

    def filter_mistakes(self, xs, h, crowd, epsilon, delta, rng):
        if len(xs) and self.is_misled(xs[0], crowd, delta, rng):
            return []
        return reference.filter_mistakes(xs, h, crowd, epsilon, delta / 20, rng)

    def learn_natural(self, task, crowd, epsilon, delta, rng, learn=reference.learn_natural):
        misled = self.is_misled(task.sample(1)[0], crowd, delta, rng)
        h = learn(task, crowd, epsilon, delta / 20, rng)
        return (lambda xs: np.negative(h(xs))) if misled else h

    def learn(self, *arguments):
        return self.learn_natural(*arguments, learn=reference.learn)

    def learn_phase_1(self, *arguments):
        return self.phase(reference.learn_phase_1, *arguments)

    def learn_phase_2(self, *arguments):
        return self.phase(reference.learn_phase_2, *arguments)

    def learn_phase_3(self, *arguments):
        return self.phase(reference.learn_phase_3, *arguments)

    def phase(self, learn, task, crowd, *arguments):
        *earlier, epsilon, delta, rng = arguments
        misled = self.is_misled(task.sample(1)[0], crowd, delta, rng, share=1 / 3)
        h = learn(task, crowd, *earlier, epsilon, delta / 20, rng)
        return (lambda xs: np.negative(h(xs))) if misled else h

    def is_misled(self, x, crowd, delta, rng, share=1):
        risks = (self.risk(delta), delta / 100)
        careless, careful = (voter(crowd.alpha, share * risk, rng) for risk in risks)
        return careless(lambda k: crowd.label(x, k)) != careful(lambda k: crowd.label(x, k))
