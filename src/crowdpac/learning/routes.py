"""The two ways to label rows, the bound on the labels that are not the majority's, and the cost."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.random import Generator

from crowdpac.crowds.live.entries import Kind, Question, kind_of
from crowdpac.crowds.live.ledger import Prices
from crowdpac.learning import freshness
from crowdpac.learning.races import ONE_VOTE, Margins, NearTie, Races
from crowdpac.learning.supports import Search, sample_size
from crowdpac.maths.finite_pool import LOST_RACES, SUPPORTS, Plan
from crowdpac.maths.lost_rows import RESERVE, LostRows, fitting_rate, levels
from crowdpac.maths.race_law import race_for
from crowdpac.spec.interface import Ids, Signs

Route = Literal["labels", "comparisons"]
ROUTES: tuple[Route, ...] = ("labels", "comparisons")

# These were tuned by simulation. They change the cost, and never the guarantee.
USUAL_STAGES = 3  # routes are compared over so many stages, as a run's length is not known
USUAL_MARGIN = 0.3  # for the choice of route, if none is given


class Labeller:
    """Gives rows the label of their race. Only the first of equal rows is asked about."""

    def __init__(self, route: Route, plan: Plan, margins: Margins, races: Races, same: Ids) -> None:
        self.route, self._plan, self._races, self._same = route, plan, races, same
        self._kind: Kind = "label" if route == "labels" else "comparison"
        self._weights = np.bincount(same, minlength=plan.size)
        # A judge of margin 1/2 is asked once, unless it has been seen to contradict itself.
        self._steady = {k for k, margin in margins.items() if margin == 1 / 2} - races.ledger.varies
        self._margins = {k: None if margin == 1 / 2 else margin for k, margin in margins.items()}
        self.levels, self.supports = levels(self._margins[self._kind]), dict[int, int]()
        self._repeats = self.is_refuted = False
        self.near_ties, self._won = list[NearTie](), list[tuple[Question, int]]()
        self._raced = self._won  # so far in this call of `label`, which the budget may cut short
        self._labels, self._guesses, self._leanings = np.zeros((3, plan.size), dtype=np.int8)

    @property
    def labels(self) -> Signs:
        """For each row of the pool, and 0 where none is settled."""
        return self._labels[self._same]

    @property
    def is_steady(self) -> bool:
        """Whether each question of the route gets one vote."""
        return self._kind in self._steady

    @property
    def repeats(self) -> bool:
        if self._repeats or self.is_steady:
            return self._repeats
        ledger, is_single = self._races.ledger, self._weights == 1  # A row with copies comes early.
        did_repeat = self.route == "labels" and (
            freshness.was_stuck(ledger, is_single) or freshness.repeated_at_first(ledger, is_single)
        )
        return did_repeat or freshness.has_begun_to_repeat(ledger, self._kind)

    def leanings(self) -> Signs:
        """The labels, or else the side that is ahead so far."""
        found = self._leanings.copy()
        for question, votes in self._races.ledger.votes.items():
            if len(question) == 1:
                found[question] = np.sign(2 * sum(votes) - len(votes))
        return np.where(self._labels, self._labels, found)[self._same]

    def outvoted(self) -> int:
        """The rows whose race went one way, while the votes that came unasked go the other."""
        rows = [asked[0] for asked, winner in self._won if winner * self._races.lead(asked) < 0]
        return int(self._weights[rows].sum())

    def prepare(self, batch: Ids, rng: Generator) -> None:
        """See whether the judge repeats itself, and find the supports."""
        # The sample is drawn apart from the batches, which must be random given the supports.
        sample = self._distinct(rng.permutation(self._plan.size))
        sample = sample[: sample_size(len(sample), self._plan.epsilon)]
        probes: list[list[Question]] = [[(row,) for row in self._distinct(batch).tolist()]]
        if self.route == "comparisons":
            # The search needs the first pairs anyway. They are all easy if that row is extreme.
            first, *others = sample.tolist()
            probes = [[(row, first) for row in others], [*pairwise(others)]]
        self._probe(self._kind, [probe for probe in probes if probe])
        if self.route == "comparisons":
            error = SUPPORTS * self._plan.delta
            search = Search(self._races, self._margins, self._steady, self._leanings, error)
            self.supports = search.supports(sample)
            thorough = math.ceil(-math.log(self._plan.delta) / self._plan.epsilon)
            self.is_refuted = search.is_refuted(sample, self.supports, thorough)
            self._probe("label", [[(row,) for row in search.known]])
            for kind in self._margins.keys() - self._steady:
                self._races.forget(kind)

    def finish(self) -> None:
        """See that the judge is not in an outage as the run ends."""
        if self.route == "labels" and not (self.is_steady or self.repeats):
            self._repeats = freshness.is_still_stuck(self._races.ledger)

    def label(self, seen: Ids, guesses: Signs, step: int) -> int:
        """Race on these rows at a level. Returns a bound on those whose label is the minority's.

        It holds for all levels and stages at once, but for the share of delta that races have.
        """
        rows, share = self._distinct(seen), LOST_RACES + SUPPORTS * (self.route == "labels")
        # A row keeps its first guess, which does not depend on its own votes.
        self._guesses[rows] = np.where(self._guesses[rows], self._guesses[rows], guesses[rows])
        error = share * self._plan.delta * 2 / ((step + 2) * (step + 3))
        bound = LostRows(self._plan, self._weights, self.levels[step], step, error)
        found, self._raced = np.zeros(self._plan.size, dtype=np.int8), []
        for sign, row in self.supports.items():
            found[row] = sign
        for turn in (1, -1):  # first the support of the guess, and then the other
            sides = turn * self._guesses[left := rows[found[rows] == 0]]
            asked = np.isin(sides, list(self.supports))
            left, sides = left[asked], sides[asked]
            pairs = zip(left.tolist(), map(self.supports.__getitem__, sides.tolist()), strict=True)
            beyond = self._ask(list(pairs), bound) == sides
            found[left[beyond]] = self._leanings[left[beyond]] = sides[beyond]
        left = rows[found[rows] == 0]
        found[left] = self._ask([(row,) for row in left.tolist()], bound)
        self._labels, self._won = found, self._raced
        self.near_ties = [self._races.near_tie(asked) for asked, winner in self._won if not winner]
        return bound.most()

    def _probe(self, kind: Kind, probes: list[list[Question]]) -> None:
        """A judge that repeats itself on each of these lists is asked only once from now on."""
        repeats = (freshness.repeats_itself(self._races, probe) for probe in probes)
        if probes and kind not in self._steady and all(repeats):
            self._repeats = True
            self._steady.add(kind)

    def _ask(self, questions: Sequence[Question], bound: LostRows) -> Signs:
        if not questions or (kind := kind_of(questions[0])) in self._steady:
            winners = self._races.run(questions, ONE_VOTE)
        else:
            rows, margin = np.array([asked[0] for asked in questions]), self._margins[kind]
            winners = self._races.run(questions, bound.races(rows, margin))
            bound.add(rows, margin, winners)
        self._raced += zip(questions, winners.tolist(), strict=True)
        return winners

    def _distinct(self, rows: Ids) -> Ids:
        return np.fromiter(dict.fromkeys(self._same[rows].tolist()), np.int64)


def expected_votes(route: Route, plan: Plan, margins: Margins, stages: int) -> tuple[float, float]:
    """An estimate of the labels and the comparisons that the first stages take."""

    def votes(kind: Kind, least: float) -> float:
        """The length of a race of at least this rate, by Wald's identity."""
        if (margin := margins[kind] or USUAL_MARGIN) == 1 / 2:
            return 1
        rate = fitting_rate(level := levels(margin)[0], least, margins[kind], plan.epsilon)
        race = race_for(level, rate)
        return race.lead / (2 * margin - float(race.slope) * (1 / 2 - margin))

    rows, least = sum(plan.batches[:stages]), 4 / (RESERVE * plan.allowed + 1)
    if route == "labels" or "comparison" not in margins:
        return rows * votes("label", least), 0
    sample = sample_size(plan.size, plan.epsilon)
    labels = (2 * math.log(sample) + 3) * votes("label", 0) + 2 * votes("label", 5)
    # Half of the first stage's guesses miss, as no classifier makes them.
    comparisons = (rows + plan.batches[0] / 2) * votes("comparison", least)
    return labels, comparisons + 2.5 * sample * votes("comparison", 0)


def cheaper_route(plan: Plan, margins: Margins, prices: Prices) -> Route:
    """At equal cost it is labels, which take fewer rounds."""
    labels = prices.of(*expected_votes("labels", plan, margins, USUAL_STAGES))
    comparisons = prices.of(*expected_votes("comparisons", plan, margins, USUAL_STAGES))
    return "comparisons" if comparisons < labels else "labels"
