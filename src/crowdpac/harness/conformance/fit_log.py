"""The calls of `fit` in one call of a learner, and what they show of why it went wrong."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from crowdpac.crowds.simulation.tasks import SimulatedTask, examples
from crowdpac.crowds.simulation.worlds import SimulatedWorld
from crowdpac.crowds.simulation.worst_learner import shortfall
from crowdpac.harness.conformance.diagnosis import line
from crowdpac.harness.conformance.error_rates import NAMES, kept
from crowdpac.spec import formulas, printed
from crowdpac.spec.interface import Classifier, Ids, Mask, Signs

Cause = tuple[str, str | None]  # in words, and the erratum if the printed paper does the same
MOST_SHOWN = 6
WANTED = ("", "mistakes of h1", "disagreements of h1 and h2")  # in the sample of each phase
RAN_SHORT = {
    1: "If their list ran short: h1 may err on only sqrt(epsilon)/6, on either class, and Filter "
    f"may keep only 4 beta/(1 + 2 beta) of that. {line(2, 4)}",
    2: f"If the draws ran out: these may have a mass of only sqrt(epsilon)/6. {line(2, 10)}",
}


@dataclass(frozen=True)
class Fit:
    name: str
    ids: Ids
    labels: Signs
    epsilon: float
    delta: float
    h: Classifier


class FitLog:
    """Listens to a task. `given` are the classifiers that a phase starts from."""

    def __init__(
        self, world: SimulatedWorld, task: SimulatedTask, given: Sequence[Classifier]
    ) -> None:
        self.world, self.task, self.given = world, task, given
        self.fits: list[Fit] = []
        self.batches: set[int] = set()  # their sizes
        self._asked: dict[str, set[float]] = {"labelled": set(), "compared": set()}  # by score
        # Code that takes d from its rows may count a bias, and the tag of TaggedRows.
        self._dimensions = range(task.vc_dimension, task.vc_dimension + 3)
        fit, sample = task.fit, task.sample

        def logged_fit(xs: Any, ys: Any, epsilon: float, delta: float) -> Classifier:
            h, (ids, labels) = fit(xs, ys, epsilon, delta), examples(xs, ys)
            self.fits.append(
                Fit(f"Fit {len(self.fits) + 1}", ids.copy(), labels, epsilon, delta, h)
            )
            return h

        def logged_sample(n: int) -> Ids:
            self.batches.add(len(xs := sample(n)))
            return xs

        task.fit, task.sample = logged_fit, logged_sample  # type: ignore[method-assign]

    def hear(self, x: Any, y: Any, wrong: Any, votes: int) -> Any:
        """A listener for SimulatedCrowd."""
        for side in (x,) if y is None else (x, y):
            scores = [side] if isinstance(side, float) else np.unique(side).tolist()
            self._asked["labelled" if y is None else "compared"].update(scores)
        return wrong

    def earlier(self, fit: Fit) -> Sequence[Classifier]:
        """Where none are given, up to three fits stand for h1, h2 and h3."""
        before = [other.h for other in self.fits[: [f.name for f in self.fits].index(fit.name)]]
        return self.given or (before if len(self.fits) <= 3 else ())

    def errs(self, h: Classifier, xs: Ids) -> Mask:
        return np.asarray(h(xs) != self.world.truth(xs))

    def wanted_share(self, fit: Fit, xs: Ids) -> float:
        """The share of xs on which h1 errs, or on which it disagrees with h2 if there is one."""
        errs = [self.errs(h, xs) for h in self.earlier(fit)]
        return float(np.logical_xor.reduce(errs).sum() / max(len(xs), 1))

    def error(self, fit: Fit, fresh: Ids) -> float:
        """On the distribution of its phase."""
        errs = [1.0 * self.errs(h, fresh) for h in self.earlier(fit)]
        weights = np.ones(len(fresh)) * kept(errs, errs[0].mean() if errs else 0)
        return float(weights @ self.errs(fit.h, fresh) / max(weights.sum(), 1e-9))

    def table(self, fresh: Ids) -> dict[str, str]:
        rows = {}
        for fit in self.fits[-MOST_SHOWN:]:
            phase, needed = len(self.earlier(fit)), self.task.sample_size(fit.epsilon, fit.delta)
            wrong = np.sum(fit.labels != self.world.truth(fit.ids))
            wanted = f"{self.wanted_share(fit, fit.ids):.0%} {WANTED[phase]}, " if phase else ""
            rows[fit.name.lower()] = (
                f"epsilon = {fit.epsilon:.3g}, delta = {fit.delta:.3g}; {len(fit.ids):,} examples "
                f"of {needed:,} needed, {len(np.unique(fit.ids)):,} distinct, {wanted}{wrong:,} "
                f"mislabelled; error about {self.error(fit, fresh):.2g} on {NAMES[phase]}"
            )
        return rows

    def asked_about(self) -> str:
        asked = " and ".join(f"{verb} {len(scores):,}" for verb, scores in self._asked.items())
        used = sum(len(fit.ids) for fit in self.fits)
        return f"The crowd {asked} distinct instances, and task.fit got {used:,} examples in all."

    def broken_premises(self, votes: str) -> Iterator[Cause]:
        """Fits that had promised nothing. `votes` tells of a majority that went wrong, if any."""
        for fit in self.fits:
            words = shortfall(self.world, self.task, fit.ids, fit.labels, fit.epsilon, fit.delta)
            if (wrong := fit.labels != self.world.truth(fit.ids)).any():
                yield f"{fit.name} {words} {votes or self._mislabelled(fit, wrong)}", None
            elif words:
                advice = "Give it task.sample_size of the very epsilon and delta that it is passed."
                for d in self._dimensions:
                    if abs(len(fit.ids) - printed.n(fit.epsilon, fit.delta, d)) <= 1:
                        size = f"That is the printed sample size for d = {d}."
                        yield f"{fit.name} {words} {size} {advice}", "E2"
                if phase := len(self.earlier(fit)):
                    wanted = round(len(fit.ids) * self.wanted_share(fit, fit.ids))
                    advice += f" {wanted:,} of them are {WANTED[phase]}. {RAN_SHORT[phase]}"
                yield f"{fit.name} {words} {advice}", None

    def _mislabelled(self, fit: Fit, wrong: Mask) -> str:
        earlier = self.earlier(fit)
        for sign, (number, h) in product((1, -1), enumerate(earlier, 1)):
            if np.array_equal(fit.labels, sign * h(fit.ids)):
                return f"The labels are {'those' if sign == 1 else 'the opposite'} of h{number}."
        scores = self.world.scores(fit.ids)
        if fit.labels.sum() == self.world.truth(fit.ids).sum():
            return "As many are positive as should be: are the labels paired with the right ids?"
        words = ["No majority that was seen to fail explains it."]
        if len(earlier) == 1 and not self.errs(earlier[0], fit.ids[wrong]).any():
            words.append(
                "h1 is right on all of them: is what Filter returns taken for mistakes, without "
                f"being labelled? {line(2, 6)}"
            )
        if (np.diff(fit.labels[np.argsort(scores)]) >= 0).all():
            words.append(
                f"They lie next to the threshold: is the search for it right? {line(1, 9)}"
            )
        return " ".join(words)

    def odd_samples(self, fresh: Ids, blur: float) -> Iterator[Cause]:
        """Samples unlike those of Algorithm 2, allowing for an unseen `blur` of h1."""
        for fit in self.fits:
            n, distinct, phase = len(fit.ids), len(np.unique(fit.ids)), len(self.earlier(fit))
            if phase:
                share, mass = self.wanted_share(fit, fit.ids), self.wanted_share(fit, fresh)
                most, noise = phase / 2, 1.5 / math.sqrt(n)
                if not 0.9 * most * mass / (mass + blur + 1e-9) - noise <= share <= most + noise:
                    words = (
                        f"{fit.name} did not get a sample of {NAMES[phase]}: "
                        f"{share:.0%} of it are {WANTED[phase]}, which have a mass of {most:.0%} "
                        f"there, and of {mass:.1%} in D. {line(2, 6 + 2 * phase)}"
                    )
                    yield words, None
            if distinct < min(n, self.task.sample_size(fit.epsilon, fit.delta)):
                wanted = round(distinct * self.wanted_share(fit, np.unique(fit.ids)))
                words = (
                    f"{fit.name} got a resampled list: only {distinct:,} of its {n:,} examples are "
                    f"distinct draws{f', {wanted:,} of them {WANTED[phase]}' if phase else ''}. It "
                    "promises a small error on that list alone. Draw enough to take none twice."
                )
                yield words, "E11" if phase == 1 else None

    def printed_draws(self, epsilon: float, delta: float) -> Iterator[Cause]:
        """For code with a base learner of its own, of which only the draws can be seen."""
        s = math.sqrt(epsilon)
        errors, shares = (s / 2, s / 3, s, epsilon), (6, 12, 1, 2)
        for error, share, dimension in product(errors, shares, self._dimensions):
            if (size := math.ceil(printed.n(error, delta / share, dimension))) in self.batches:
                needed = self.task.sample_size(error, delta / share)
                words = f"It drew the printed {size:,} instances for an error of {error:.3g}"
                if size < needed:
                    yield f"{words}, where Assumption 1 asks for {needed:,}.", "E2"
        sizes = product((formulas.m, formulas.n), self._dimensions)
        if not self.given and {math.ceil(n(s / 2, delta / 6, d)) for n, d in sizes} & self.batches:
            yield f"It drew the sample for eta = sqrt(epsilon)/2, as printed. {line(2, 1)}", "E3"
