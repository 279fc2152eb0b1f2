"""One call of the code under test: its limits, its seeds, and what becomes of its exceptions."""

import math
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crowdpac.crowds.simulation.meter import UNLIMITED, Meter
from crowdpac.harness.adapters import TooManyVotes
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.outputs import Wrong, read_signs, shown
from crowdpac.harness.conformance.tilt import Tilt
from crowdpac.harness.conformance.vote_log import VoteLog
from crowdpac.harness.targets.calling import (
    clipped,
    seed_global_generators,
    user_frames,
    user_traceback,
)
from crowdpac.harness.targets.implementation import Breach
from crowdpac.maths.conclusions import Undecided, Violation
from crowdpac.spec.budgets import ALLOWANCE, Cost
from crowdpac.spec.contracts import CONTRACTS
from crowdpac.spec.interface import Ids, Signs
from crowdpac.spec.records import Finding

# Where cost is not the question, code may pass its budget until it has spent this much effort.
GRACE = 1_500_000
MOST_DRAWS = 100_000_000  # what the simulator will hold when budgets are off
CHUNK = 100_000
JUDGING = 600_000  # the effort that measuring a classifier may take in any case


@dataclass(eq=False)
class Crashed(Exception):
    error: BaseException  # raised by the code under test

    def as_wrong(self, erratum: str | None = None) -> Wrong:
        if isinstance(self.error, Breach):
            problem, _, details = clipped(str(self.error), 6000).partition("\n")
            return Wrong(f"failed: {problem.rstrip('.')}", traceback=details, final=True)
        problem = f"raised {type(self.error).__name__} on legal input"
        return Wrong(problem, erratum=erratum, traceback=user_traceback(self.error))


class TooLong(Exception):
    """The call was given up within its budget, which says nothing about the code.

    Its text says where the code stood, if that is known, and goes on from a sentence.
    """


class Attempt:
    def __init__(
        self,
        context: Context,
        case: dict[str, str],
        bound: Cost = UNLIMITED,
        strict: bool = False,
        most_effort: float = math.inf,
        tilt: Tilt | None = None,
        diagnosed: bool = False,
        lenient: bool = False,
    ) -> None:
        """`bound` is the reference's own. A `strict` attempt is stopped right at its budget."""
        assert context.function is not None
        self.context, self.case, self.function, self.tilt = context, case, context.function, tilt
        self.log = VoteLog() if diagnosed else None
        self.lenient = lenient  # it was given room, to see where an overrun comes from
        self.spending = ""  # what the case saw of that
        self.details: dict[str, str] = {}  # of this very call, for a finding to show
        self.faults: dict[str, tuple[float, Wrong]] = {}  # each score above 0, with an example
        self._legal = tilt is None or tilt.legal
        # Under an illegal crowd a run may never end, so it is capped even when budgets are off.
        factor = context.settings.cost_factor if self._legal else 1
        scaled = (ALLOWANCE * factor * x for x in vars(bound).values())
        self.budget = Cost(*scaled) if math.isfinite(factor) else UNLIMITED
        limit = replace(self.budget, draws=min(self.budget.draws, MOST_DRAWS))
        self.meter = Meter(limit, 0 if strict else GRACE, most_effort)

    @property
    def budget_used(self) -> float:
        spent, budget = vars(self.meter.spent), vars(self.budget)
        return float(max(spent[name] / (budget[name] or 1) for name in spent))

    def note(self, name: str, score: float, example: Wrong) -> None:
        self.faults[name] = score, example

    def fresh_rng(self) -> np.random.Generator:
        """For the code under test, whose use of it must not shift our own random numbers."""
        return np.random.default_rng(self.context.rng.integers(2**63))

    def call(self, *arguments: Any) -> Any:
        seed_global_generators(self.context.rng)
        self.context.progress.begin(self.case, self.meter, self.budget, self._legal)
        return self._guarded(self.context.implementation.functions[self.function], *arguments)

    def classify(self, h: Any, xs: Ids) -> Signs:
        """Apply a classifier that the code under test returned."""
        if not callable(h):
            raise Wrong("did not return a classifier", "a function from ids to signs", shown(h))
        votes = self.meter.labels + self.meter.comparisons
        parts = []
        self.meter.batch_effort += 80 + len(xs) // 8
        for chunk in np.array_split(xs, len(xs) // CHUNK + 1):
            if self.meter.effort > self.meter.most_effort + JUDGING:
                raise TooLong
            result = self._guarded(h, chunk.copy())
            try:
                parts.append(read_signs(result, len(chunk)))
            except Wrong as wrong:
                wrong.problem = f"returned a classifier that {wrong.problem}"
                raise
        if self.meter.labels + self.meter.comparisons > votes:
            raise Wrong("returned a classifier that asks the crowd", "one that needs no more votes")
        return np.concatenate(parts)

    def stable_signs(self, h: Any, xs: Ids) -> Signs:
        """Classify, with some ids twice in their first batch, and ask again about others."""
        twice = min(len(xs), 100)
        both = self.classify(h, np.concatenate([xs[:twice], xs]))
        _require_same(both[:twice], both[twice : 2 * twice])
        self.require_unchanged(h, xs, both[twice:])
        return both[twice:]

    def require_unchanged(self, h: Any, xs: Ids, first: Signs) -> None:
        """Ask about some of the ids in another order, and about one alone."""
        again = self.context.rng.integers(len(xs), size=min(len(xs), 4000))
        for positions in (again, again[:1]):
            _require_same(first[positions], self.classify(h, xs[positions]))

    def violation(self, wrong: Wrong) -> Violation:
        finding = Finding(
            problem=f"{self.function} {wrong.problem}.",
            promise=self._promise(wrong),
            case=self.case,
            expected=wrong.expected,
            got=wrong.got,
            hint=wrong.hint,
            traceback=wrong.traceback,
        )
        return Violation(finding, wrong.aspect, wrong.erratum)

    @contextmanager
    def conclusive(self) -> Iterator[None]:
        """For a function without a delta, which one wrong result condemns."""
        try:
            yield
        except Crashed as crashed:
            raise self.violation(crashed.as_wrong()) from None
        except Wrong as wrong:
            raise self.violation(wrong) from None

    def _promise(self, wrong: Wrong) -> str:
        if wrong.aspect == "correctness":
            return CONTRACTS[self.function].sentence
        times = ALLOWANCE * self.context.settings.cost_factor
        return f"{self.function} spends at most {times:g} times the reference's own bound."

    def _guarded(self, function: Callable[..., Any], *arguments: Any) -> Any:
        frames = traceback.StackSummary()
        try:
            result = self.context.progress.call(function, *arguments)
        except KeyboardInterrupt:
            raise
        except TooManyVotes as error:
            raise Undecided(f"crowdpac's own votes_needed gave up: {error}.") from None
        except BaseException as error:  # sys.exit too
            if not self.meter.cut_off:
                raise Crashed(error) from None
            frames = user_frames(traceback.extract_tb(error.__traceback__))
        if self.meter.cut_off:  # however the code under test dealt with the Overrun
            raise self._overrun(frames)
        return result

    def _overrun(self, frames: traceback.StackSummary) -> Exception:
        if (what := self.meter.excess(self.budget)) is None:
            if self.meter.draws > MOST_DRAWS and self.budget == UNLIMITED:
                return Undecided(f"{self.function} drew more than the simulator's {MOST_DRAWS:,}.")
            return TooLong(
                "".join(f", in {f.name} at {f.filename}:{f.lineno}" for f in frames[-1:])
            )
        return Wrong(
            f"went over its budget of {what}",
            f"at most {int(getattr(self.budget, what)):,} {what}",
            f"no result: it was stopped at {getattr(self.meter, what):,}, and might have gone on",
            aspect="cost",
            traceback="".join(frames.format()[-5:]),
        )


def _require_same(first: Signs, second: Signs) -> None:
    if changed := int(np.sum(first != second)):
        raise Wrong(
            "returned a classifier that changes its mind",
            "the same sign for the same id, every time",
            f"another sign for {changed:,} of {len(first):,} ids when asked again",
            "Toss the coin once for each id, and let each classifier keep its own outcomes.",
            erratum="E9",
        )
