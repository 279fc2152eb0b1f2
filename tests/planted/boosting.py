"""Algorithm 2 in small steps, so that a subclass can get one of them wrong, or do it otherwise."""

import math

import numpy as np

from crowdpac import reference
from crowdpac.reference.labelling import labels_as_drawn


class Boosting:
    """Correct as it stands. Phase 2 draws until its lists are long enough."""

    def learn(self, task, crowd, epsilon, delta, rng):
        h1 = self.learn_phase_1(task, crowd, epsilon, delta, rng)
        h2 = self.learn_phase_2(task, crowd, h1, epsilon, delta, rng)
        h3 = self.learn_phase_3(task, crowd, h1, h2, epsilon, delta, rng)
        return lambda xs: self.vote(h1(xs), h2(xs), h3(xs))

    def learn_phase_1(self, task, crowd, epsilon, delta, rng):
        eta, delta = self.eta(math.sqrt(epsilon)), self.share(delta, 6)
        xs = task.sample(self.size(task, eta, delta))
        return self.blur(
            self.fit(task, xs, self.label(xs, crowd, delta, rng), eta, delta), eta, rng
        )

    def learn_phase_2(self, task, crowd, h1, epsilon, delta, rng):
        s, c, delta = (
            math.sqrt(epsilon),
            4 * crowd.beta / (1 + 2 * crowd.beta),
            self.share(delta, 12),
        )
        error = self.second_error(s, c)
        size = self.size(task, error, delta)
        from_I = self.from_mistakes(size, rng)
        length = size / 2 + 2 * math.sqrt(size * math.log(2 / delta)) + 2 * math.log(2 / delta)
        S_2 = task.sample(math.ceil(self.mistake_draws(length, s, c)))
        S_I = self.filter(S_2, h1, crowd, epsilon, delta, rng)
        S_C = task.sample(math.ceil(length / (1 - s / 2)))
        y_I, y_C = (self.label(xs, crowd, delta / 2, rng) for xs in (S_I, S_C))
        W_I, W_C = self.mistakes(S_I, y_I, h1), S_C[y_C == h1(S_C)]
        W_I, W_C = self.take(W_I, from_I, rng), self.take(W_C, size - from_I, rng)
        ys = np.concatenate([-h1(W_I), h1(W_C)])
        return self.fit(task, np.concatenate([W_I, W_C]), ys, error, delta)

    def learn_phase_3(self, task, crowd, h1, h2, epsilon, delta, rng):
        s, delta = math.sqrt(epsilon), self.share(delta, 6)
        error = self.third_error(s)
        xs = self.disagreements(task, h1, h2, self.size(task, error, delta), s)
        return self.fit(task, xs, self.third_labels(xs, h2, crowd, delta, rng), error, delta)

    def share(self, delta, parts):
        return delta / parts

    def eta(self, s):
        return s / 3

    def second_error(self, s, c):
        return c * s / 2

    def third_error(self, s):
        return s / 2

    def size(self, task, epsilon, delta):
        return task.sample_size(epsilon, delta)

    def label(self, xs, crowd, delta, rng):
        return labels_as_drawn(xs, crowd, delta, rng)

    def third_labels(self, xs, h2, crowd, delta, rng):
        return self.label(xs, crowd, delta, rng)

    def fit(self, task, xs, ys, epsilon, delta):
        return task.fit(xs, ys, epsilon, delta)

    def blur(self, h, eta, rng):
        return reference.anti_anti_concentrate(h, eta, rng)

    def from_mistakes(self, size, rng):
        return rng.binomial(size, 1 / 2)

    def mistake_draws(self, length, s, c):
        return 6 * length / (c * s)

    def filter(self, xs, h, crowd, epsilon, delta, rng):
        """The supports come from the first draws, which are then left out."""
        U = xs[: math.ceil(8 * math.log(16 / delta) / math.sqrt(epsilon))]
        supports = reference.find_supports(U, crowd, epsilon, delta, rng)
        lists = reference.sift_by_supports(xs[len(U) :], h, *supports, crowd, epsilon, rng)
        return xs[np.isin(xs, self.candidates(*lists))]

    def candidates(self, suspects, inside):
        return np.concatenate([suspects, inside])

    def mistakes(self, xs, ys, h):
        return xs[ys != h(xs)]

    def take(self, xs, n, rng):
        return xs[:n]

    def disagreements(self, task, h1, h2, size, s):
        found = []
        while len(found) < size:
            xs = task.sample(math.ceil(size / s))
            found += xs[self.disagree(h1(xs), h2(xs))].tolist()
        return np.array(found[:size])

    def disagree(self, first, second):
        return first != second

    def vote(self, first, second, third):
        return np.where(first == second, first, third)
