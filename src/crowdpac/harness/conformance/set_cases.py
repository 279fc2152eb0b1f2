"""Cases for sort, find_threshold and compare_and_label: n instances of known rank."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.simulation.worlds import ranked_score, ranked_world
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.outputs import (
    Wrong,
    listed,
    read_ids,
    read_number,
    read_pair,
    read_signs,
    shown,
)
from crowdpac.spec import budgets, printed_algorithms
from crowdpac.spec.interface import Ids, signs


@dataclass(frozen=True, kw_only=True)
class SetCase(Case):
    n: int
    negatives: int | None = None  # None: drawn anew for each trial
    order: str | tuple[int, ...] = "shuffled"  # or "ascending", "descending", or the ranks
    tied: bool = False

    def bound(self) -> budgets.Cost:
        # The paper's O() says nothing of the smallest sets, where our own bound is 0.
        return budgets.compare_and_label(max(self.n, 2), self.alpha, self.beta, self.delta)

    def adapted(self, context: Context) -> Self | None:
        case, most = super().adapted(context), context.settings.max_n
        if case is None or most is None or case.n <= most:
            return case
        negatives = None if case.negatives is None else case.negatives * most // case.n
        order = case.order if isinstance(case.order, str) else "shuffled"
        return replace(case, n=most, negatives=negatives, order=order)

    def erratum_of(self, error: BaseException) -> str | None:
        """Algorithm 1 takes the logarithm of 0 for n <= 1, and never sets t."""
        of_a_log = any(word in str(error) for word in ("math domain", "positive input", "NaN"))
        undefined = of_a_log or isinstance(error, ArithmeticError | UnboundLocalError)
        return "E1" if self.n <= 1 and undefined else None

    def score(self, rank: int) -> float:
        assert self.negatives is not None
        return float(ranked_score(rank, self.n, self.negatives))

    def deal(self, attempt: Attempt) -> "Dealt":
        """Make the instances and the crowd of one trial, and say in the attempt what they are."""
        rng, n = attempt.context.rng, self.n
        negatives = int(rng.integers(n + 1)) if self.negatives is None else self.negatives
        world, ascending = ranked_world(rng, n, negatives, self.tied)
        ranks = self.ranks(rng)
        xs = self.in_words(ranks, negatives) + ("; with equal scores" if self.tied else "")
        attempt.case = {"xs": xs} | attempt.case
        crowd = self.simulated_crowd(world, attempt)
        return Dealt(
            (ascending[ranks], crowd, self.delta, attempt.fresh_rng()), ascending, negatives
        )

    def in_words(self, ranks: Ids, negatives: int) -> str:
        return f"n = {self.n:,}, as ranks {listed(ranks)}, {negatives:,} of them negative"

    def ranks(self, rng: Generator) -> Ids:
        if self.order == "ascending":
            return np.arange(self.n)
        if self.order == "descending":
            return np.arange(self.n)[::-1]
        if self.order == "shuffled":
            return rng.permutation(self.n)
        return np.array(self.order, dtype=np.int64)

    def erratum_of_count(self, count: float, negatives: int, attempt: Attempt) -> str | None:
        """E1, if it stopped before it had asked about an instance, as the printed loop does."""
        truth = [-1] * negatives + [1] * (self.n - negatives)
        never_asked = self.n == 1 and attempt.meter.labels == 0
        as_printed = self.n > 1 and count == printed_algorithms.search(truth) != negatives
        return "E1" if self.crowd == "perfect" and (never_asked or as_printed) else None


class Dealt(NamedTuple):
    arguments: tuple[Any, ...]
    ascending: Ids
    negatives: int


class SortCase(SetCase):
    def in_words(self, ranks: Ids, negatives: int) -> str:
        return f"n = {self.n:,}, as ranks {listed(ranks)}"

    def play(self, attempt: Attempt) -> dict[str, float]:
        arguments, ascending, _ = self.deal(attempt)
        _require_order(attempt.call(*arguments), ascending)
        return {}


class ThresholdCase(SetCase):
    def ranks(self, rng: Generator) -> Ids:
        return np.arange(self.n)

    def play(self, attempt: Attempt) -> dict[str, float]:
        arguments, _, negatives = self.deal(attempt)
        count = read_number(attempt.call(*arguments), f"{negatives}")
        # A Bayesian search goes over all of xs after each vote.
        attempt.meter.batch_effort += attempt.meter.rounds * self.n // 2000
        if count != negatives:
            erratum = self.erratum_of_count(count, negatives, attempt)
            raise Wrong("miscounted the negatives", f"{negatives}", shown(count), erratum=erratum)
        return {}


class LabellingCase(SetCase):
    def play(self, attempt: Attempt) -> dict[str, float]:
        arguments, ascending, negatives = self.deal(attempt)
        ids, result = read_pair(attempt.call(*arguments))
        _require_order(ids, ascending)
        labels, truth = read_signs(result, self.n), signs(np.arange(self.n) >= negatives)
        if (labels != truth).any():
            at = int(np.argmax(labels != truth))
            erratum = self.erratum_of_count(int(np.sum(labels == -1)), negatives, attempt)
            raise Wrong("got a label wrong", listed(truth, at), listed(labels, at), erratum=erratum)
        return {}


def _require_order(result: Any, ascending: Ids) -> None:
    ids = read_ids(result, ascending)
    if len(ids) < len(ascending):
        raise Wrong("lost ids", f"all {len(ascending):,} ids", f"{len(ids):,}")
    if (ids != ascending).any():
        by_id = np.argsort(ascending)
        ranks = by_id[np.searchsorted(ascending, ids, sorter=by_id)]
        at = int(np.argmax(ids != ascending))
        expected = f"ranks {listed(np.arange(len(ids)), at)}"
        raise Wrong("returned the ids in a wrong order", expected, f"ranks {listed(ranks, at)}")
