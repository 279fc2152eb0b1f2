"""Judging a function on a list of cases. Correct code may fail, so failures are counted.

Each case has a sequential test of its own. At delta = 1e-12 one or two failures reject; at a
larger delta the case is repeated for as long as the failures stay suspiciously frequent.
"""

from collections.abc import Iterable
from dataclasses import replace

from crowdpac.harness.checks.context import Context, NotApplicable
from crowdpac.harness.conformance.attempt import Attempt, Crashed
from crowdpac.harness.conformance.cases import Case
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.maths.conclusions import Conclusion, Undecided, Violation
from crowdpac.maths.statistics import POWER, Rate, figures_of, sequential_rates
from crowdpac.spec.budgets import TAIL
from crowdpac.spec.records import Aspect, Figures

WRONG, OVER_BUDGET = "a wrong result", "an overrun"
LEFT_OUT = "large cases left out"
EFFORT = 600_000  # for the repeats of one check: about a second of scalar queries
ENOUGH_TRIALS = 40
TRIAL_EFFORT = 100  # setting a trial up


class Trials:
    """The trials of one case, and what they have shown so far."""

    def __init__(self, context: Context, case: Case, aspect: Aspect) -> None:
        self.context, self.case, self._strict = context, case, aspect == "cost"
        self.effort = self.calls = 0
        self.budget_used = 0.0
        self._first_wrong: dict[str, tuple[Attempt, Wrong]] = {}
        # A budget adds up a few tails, each cut at TAIL.
        bounds = {WRONG: case.wrong_rate(), OVER_BUDGET: case.delta + 10 * TAIL, **case.rates()}
        self.bounds = {name: bound for name, bound in bounds.items() if bound < 1}

    def __call__(self) -> dict[str, float]:
        attempt = Attempt(self.context, self.case.describe(), self.case.bound(), self._strict)
        try:
            scores = self.case.play(attempt)
        except Crashed as crashed:
            raise attempt.crash(crashed.error, self.case.erratum_of(crashed.error)) from None
        except Wrong as wrong:
            name = OVER_BUDGET if wrong.aspect == "cost" else WRONG
            self._first_wrong.setdefault(name, (attempt, wrong))
            scores = {name: 1}
        self.calls += 1
        self.effort += TRIAL_EFFORT + attempt.meter.effort
        spent, budget = vars(attempt.meter.spent), vars(attempt.budget)
        self.budget_used = max(self.budget_used, *(spent[k] / (budget[k] or 1) for k in spent))
        return dict.fromkeys(self.bounds, 0.0) | scores

    def violation(self, rate: Rate) -> Violation:
        if rate.name in self._first_wrong:
            attempt, wrong = self._first_wrong[rate.name]
            seen = f"{round(rate.estimate * rate.trials):,} of {rate.trials:,} calls"
            attempt.case["seen in"] = f"{seen}, too many for this delta"
        else:
            attempt = Attempt(self.context, self.case.describe())
            wrong = Wrong(
                f"too often {rate.name}",
                f"that this happens to an id with probability at most {rate.bound:.3g}",
                f"a share of {rate.estimate:.3g}, on average over {rate.trials:,} calls",
            )
        if wrong.aspect == "correctness" and not wrong.hint:
            wrong.hint = self._logic_or_votes(rate)
        if wrong.aspect == "cost" and self.case.alpha != self.case.beta:
            wrong.hint = f"Here alpha and beta differ: is each used for its own query? {wrong.hint}"
        violation = attempt.violation(wrong)
        violation.figures = figures_of([rate])
        return violation

    def _logic_or_votes(self, rate: Rate) -> str:
        if self.case.crowd == "perfect":
            return "Every vote was right, so more votes will not help: the logic is wrong."
        perfect = Trials(self.context, replace(self.case, crowd="perfect"), "correctness")
        if any(perfect()[rate.name] > rate.bound for _ in range(3)):
            return "It goes wrong with a perfect crowd too, so look at the logic."
        return (
            "Three calls with a perfect crowd were fine, so look at the votes: too few, "
            "miscounted, sized by the wrong margin, or taken to err at one and the same rate. "
            "A fixed number of votes passes only at one setting: see --alpha, --beta, --delta and "
            "--max-n, and `crowdpac votes`."
        )


def keeps_contract(context: Context, cases: Iterable[Case], trials: int = 1) -> Conclusion:
    """Run each case up to `trials` times, smallest first, and stop at the first violation."""
    rates, _, figures = _judge(context, cases, trials, "correctness")
    calls = f"{figures['calls']:,} calls on {figures['cases']:,} cases"
    return Conclusion("statistical", f"No violation in {calls}.", figures | _strength(rates))


def keeps_budget(context: Context, cases: Iterable[Case]) -> Conclusion:
    if not context.settings.budgets_on:
        raise NotApplicable("Budgets are off.")
    rates, used, figures = _judge(context, cases, 1, "cost")
    summary = f"Within budget on {figures['cases']:,} cases; the dearest used {used:.0%} of it."
    return Conclusion("statistical", summary, figures | {"budget used": used} | _strength(rates))


def _judge(
    context: Context, cases: Iterable[Case], trials: int, aspect: Aspect
) -> tuple[list[Rate], float, Figures]:
    chosen = list(dict.fromkeys(filter(None, (case.adapted(context) for case in cases))))
    # Slow code gets fewer repeats. Effort is counted, not timed, so a replay gets the same.
    planned, allowance = trials * context.by_profile(1, 8), EFFORT * context.by_profile(1, 8)
    if context.settings.delta is not None:  # no single failure is decisive, so it takes more calls
        planned = max(planned, min(4 * planned, ENOUGH_TRIALS))
    rates: list[Rate] = []
    played: list[Trials] = []
    for case in chosen:
        if case.optional and sum(earlier.effort / earlier.calls for earlier in played) > allowance:
            continue
        played.append(trial := Trials(context, case, aspect))
        repeats = 1 if case.optional else planned
        found = _test(trial, context.false_alarm / len(chosen), repeats, allowance / len(chosen))
        rates += [rate for rate in found if (rate.name == OVER_BUDGET) == (aspect == "cost")]
    figures: Figures = {"cases": len(played), "calls": sum(one.calls for one in played)}
    if len(played) < len(chosen):
        figures[LEFT_OUT] = len(chosen) - len(played)
    figures["false-alarm rate"] = context.false_alarm
    return rates, max(trial.budget_used for trial in played), figures


def _test(trials: Trials, false_alarm: float, planned: int, allowance: float) -> list[Rate]:
    if not trials.bounds:
        raise Undecided("At this delta the contract promises next to nothing.")
    rates = sequential_rates(
        trials, trials.bounds, false_alarm, planned, lambda: trials.effort > allowance
    )
    for rate in rates:
        if rate.rejected:
            raise trials.violation(rate)
    return rates


def _strength(rates: list[Rate]) -> Figures:
    """The rate closest to its bound, and what the case with the fewest trials would catch."""
    able = [rate for rate in rates if rate.detectable <= 1]
    if not able:
        raise Undecided("At this delta the trials are too few to reject anything.")
    closest = max(able, key=lambda rate: rate.estimate / rate.bound)
    return {
        "closest rate": closest.name,
        "trials": closest.trials,
        "estimate": closest.estimate,
        "bound": closest.bound,
        "would catch, in any one case, a rate of": max(rate.detectable for rate in able),
        "with power": POWER,
    }
