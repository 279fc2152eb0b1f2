"""Correct implementations that take other routes than the reference."""

import asyncio
import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from crowdpac import reference
from crowdpac.spec.contracts import CONTRACTS
from planted import parts
from planted.filter_bugs import sift
from planted.learning_bugs import natural
from planted.parts import hoeffding


class MergeSort:
    """Lists, and one call for each pair."""

    def majority(self, votes):
        return Counter(votes.tolist()).most_common(1)[0][0]

    def sort(self, xs, crowd, delta, rng):
        votes = hoeffding(crowd.beta, len(xs) * len(xs).bit_length(), delta)
        return parts.merge_sort(xs.tolist(), lambda a, b: 2 * crowd.compare(a, b, votes) > votes)

    def compare_and_label(self, xs, crowd, delta, rng):
        return parts.compare_and_label(xs, crowd, delta, rng, sort=self.sort)


class SequentialVotes:
    """Stops each vote once one side leads by enough, with next to no slack in delta."""

    def sort(self, xs, crowd, delta, rng):
        lead = parts.lead_needed(crowd.beta, len(xs) * (len(xs) - 1).bit_length(), delta)
        return parts.merge_sort(xs, lambda a, b: parts.race(lambda k: crowd.compare(a, b, k), lead))

    def find_threshold(self, xs, crowd, delta, rng):
        lead = parts.lead_needed(crowd.alpha, len(xs).bit_length(), delta)
        return parts.bisect(xs, lambda x: parts.race(lambda k: crowd.label(x, k), lead))


class NoSortAtAll:
    """Labels a pivot, and splits the rest round it."""

    def label(self, xs, crowd, delta, rng):
        ys, unknown = np.zeros(len(xs), dtype=int), np.arange(len(xs))
        labels = hoeffding(crowd.alpha, 2 * len(xs), delta)
        votes = hoeffding(crowd.beta, 2 * len(xs) ** 2, delta)
        while len(unknown):
            pivot = rng.choice(unknown)
            ys[pivot] = 1 if 2 * crowd.label(xs[pivot], labels) > labels else -1
            unknown = unknown[unknown != pivot]
            beyond = ys[pivot] * (2 * crowd.compare(xs[unknown], xs[pivot], votes) - votes) > 0
            ys[unknown[beyond]], unknown = ys[pivot], unknown[~beyond]
        return xs, ys

    def learn_natural(self, task, crowd, epsilon, delta, rng):
        return natural(task, crowd, epsilon, delta, rng, label=self.label)

    learn = learn_natural


class GlobalRandomness:
    """Ignores `rng`, changes its input, and prints."""

    def sort(self, xs, crowd, delta, rng):
        print("sorting, with α and β")  # noqa: RUF001
        np.random.shuffle(xs)
        votes = hoeffding(crowd.beta, len(xs) ** 2, delta)
        return parts.quicksort(xs, crowd, votes, random.randrange)

    def anti_anti_concentrate(self, h, eta, rng):
        return parts.flipping(h, eta / 2, np.random)  # exactly on the lower bound


class ScalarCalls:
    """The paper's k1, asked one vote at a time."""

    def sort(self, xs, crowd, delta, rng):
        if len(xs) < 2:
            return xs
        k1 = hoeffding(crowd.beta, 3006 * len(xs) * math.log(len(xs)), delta)

        def quicksort(part):
            if len(part) < 2:
                return part
            pivot, low, high = part.pop(rng.integers(len(part))), [], []
            for x in part:
                ayes = sum(crowd.compare(x, pivot) for _ in range(k1))
                (high if 2 * ayes > k1 else low).append(x)
            return [*quicksort(low), pivot, *quicksort(high)]

        return quicksort(list(xs))


class ScalarSearch:
    """A binary search that asks one vote at a time."""

    def find_threshold(self, xs, crowd, delta, rng):
        return parts.find_threshold(xs, OneAtATime(crowd), delta, rng)


class AsyncAndThreads:
    async def find_threshold(self, xs, crowd, delta, rng):
        await asyncio.sleep(0)
        third = hoeffding(crowd.alpha, len(xs).bit_length(), delta) // 3 + 1
        with ThreadPoolExecutor(3) as pool:
            return parts.bisect(
                xs, lambda x: 2 * sum(pool.map(crowd.label, [x] * 3, [third] * 3)) > 3 * third
            )


class FailsAsOftenAsAllowed:
    """Gives up with probability just under delta, even under a perfect crowd."""

    def sort(self, xs, crowd, delta, rng):
        return xs if rng.random() < 0.95 * delta else parts.sort(xs, crowd, delta / 20, rng)

    def find_threshold(self, xs, crowd, delta, rng):
        if rng.random() < 0.95 * delta:
            return -1
        return parts.find_threshold(xs, crowd, delta / 20, rng)


class OneSupportFilter:
    def filter_mistakes(self, *arguments):
        return set(sift(*arguments).tolist())


class OwnLearner:
    """Never calls task.fit, and knows one class only."""

    hypothesis_classes = ("thresholds",)

    def learn_natural(self, task, crowd, epsilon, delta, rng):
        xs = task.sample(math.ceil(math.log(2 / delta) / epsilon))
        ascending = xs[np.argsort(task.features(xs)[:, 0])]
        positives = ascending[parts.find_threshold(ascending, crowd, delta / 2, rng) :]
        low = task.features(positives)[:, 0].min(initial=np.inf)
        return lambda later: [1 if x >= low else -1 for x in task.features(later)[:, 0]]


class OneAtATime:
    """A crowd that passes each vote on by itself."""

    def __init__(self, crowd):
        self.alpha, self.beta, self._crowd = crowd.alpha, crowd.beta, crowd

    def label(self, xs, votes=1):
        return self._ask(self._crowd.label, votes, xs)

    def compare(self, xs, ys, votes=1):
        return self._ask(self._crowd.compare, votes, xs, ys)

    def _ask(self, ask, votes, *ids):
        queries = np.broadcast(*ids)
        ayes = [sum(ask(*query) for _ in range(votes)) for query in queries]
        return np.array(ayes, dtype=np.int64).reshape(queries.shape)


class SingleVotes:
    """The reference, asking for one vote at a time. It is here to be timed."""

    def __getattr__(self, name):
        if name not in CONTRACTS or "crowd" not in CONTRACTS[name].parameters:
            raise AttributeError(name)
        function = getattr(reference, name)
        return lambda *given: function(
            *(OneAtATime(x) if hasattr(x, "label") else x for x in given)
        )


CORRECT = (
    MergeSort,
    SequentialVotes,
    NoSortAtAll,
    GlobalRandomness,
    ScalarCalls,
    ScalarSearch,
    AsyncAndThreads,
    FailsAsOftenAsAllowed,
    OneSupportFilter,
    OwnLearner,
)
