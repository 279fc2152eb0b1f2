"""From a rejected case to a finding: shrink the case, then watch the votes of a call that fails.

The verdict stands already, so none of this spends false alarms.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crowdpac.crowds.simulation.meter import SECOND
from crowdpac.harness.checks.context import Context
from crowdpac.harness.conformance.cases import LYING, Case
from crowdpac.harness.conformance.outputs import Wrong
from crowdpac.harness.conformance.set_cases import SortCase
from crowdpac.harness.conformance.trials import CRASH, OVER_BUDGET, WRONG, Trials
from crowdpac.maths.conclusions import Violation
from crowdpac.maths.orders import kendall_tau
from crowdpac.text import counted

EFFORT = 800_000  # for all the shrinking, and half as much for the diagnosis
LEVEL = 1e-3  # the evidence that a simpler case needs
LEAST_TRIALS = 24
LARGER_SET = SortCase(n=60, crowd=LYING, alpha=0.3, beta=0.3, delta=0.05)
FEWEST = 20  # instances, below which a shuffle is too often lucky
ROUGHLY_RIGHT = 0.35  # four standard deviations of a shuffle's tau, on 60 instances
MIXED_UP = "It did not go wrong when alpha and beta were equal: is each used for its own query?"
RECURRING = (
    "It went wrong only when it was given the ids of earlier calls, among them the id 0. An id "
    "means nothing outside its call, so keep no answers between calls, and do not take 0 for none."
)


def violation(rejected: Trials, fault: str, in_time: Callable[[], bool]) -> Violation:
    attempt, wrong = rejected.examples[fault]
    if wrong.final:
        return attempt.violation(wrong)
    trials, cleared = _shrunk(rejected, fault, in_time)
    seen = _seen(trials, fault)
    if fault not in (CRASH, OVER_BUDGET):
        _diagnose(trials, fault, in_time)
    attempt, wrong = trials.examples[fault]
    case, bets = trials.case, trials.bets
    if case.recurring_ids and replace(case, recurring_ids=False) in cleared:
        wrong = replace(wrong, hint=RECURRING, erratum=None)
    if case.alpha != case.beta and case.with_equal_margins().adapted(trials.context) in cleared:
        wrong = replace(wrong, hint=f"{MIXED_UP} {wrong.hint}".strip())
    if fault == CRASH:
        return attempt.violation(wrong)

    if case.function == "sort" and wrong.ranks is not None and in_time():
        wrong = replace(wrong, hint=f"{wrong.hint} {rough_order(trials.context)}".strip())
    bound = bets.bounds[fault]
    if case.tilt and fault != OVER_BUDGET:
        wrong = _as_rare(wrong, case, bets.mean(fault), bound)
    elif fault not in (WRONG, OVER_BUDGET):
        expected = f"that this happens to an id with probability at most {bound:.3g}"
        wrong = replace(wrong, problem=f"too often {fault}", expected=expected, got=seen)
    attempt.case["seen in"] = seen
    if trials is not rejected:
        first = rejected.examples[fault][0].case
        changed = (
            f"{name}: {text}" for name, text in first.items() if attempt.case.get(name) != text
        )
        attempt.case["shrunk from"] = "; ".join([*changed, f"seen in {_seen(rejected, fault)}"])
    found = attempt.violation(wrong)
    found.figures = {"trials": trials.calls, "estimate": bets.mean(fault), "bound": bound}
    found.figures["false-alarm rate"] = trials.context.false_alarm
    return found


def _shrunk(trials: Trials, fault: str, in_time: Callable[[], bool]) -> tuple[Trials, set[Case]]:
    """The simplest case that shows the fault too, and the cases that never showed it."""
    most, spent, cleared = LEAST_TRIALS + trials.calls, 0.0, set()
    met, pending = {trials.case}, list(trials.case.simpler())
    while pending and spent < EFFORT and in_time():
        if (case := pending.pop(0).adapted(trials.context)) in met:
            continue
        met.add(case)
        simpler = Trials(trials.context, case, LEVEL, trials.strict or fault == OVER_BUDGET, EFFORT)
        while simpler.calls < most and simpler.effort < EFFORT / 4 and not simpler.rejected():
            simpler.play()
        spent += simpler.effort
        if simpler.rejected() == fault:
            trials, pending = simpler, list(case.simpler())
        elif not simpler.examples and simpler.calls >= LEAST_TRIALS:
            cleared.add(case)
    return trials, cleared


def _diagnose(trials: Trials, fault: str, in_time: Callable[[], bool]) -> None:
    """Replace the example by one whose votes were logged, which is too slow for every trial."""
    end = trials.effort + EFFORT / 2
    while trials.effort < end and in_time():
        if trials.play(diagnosed=True) is trials.examples[fault][0]:
            break


def _seen(trials: Trials, fault: str) -> str:
    if fault == CRASH:
        return "one call"
    mean, calls = trials.bets.mean(fault), trials.calls
    if trials.case.tilt:
        return (
            f"{counted(calls, 'call')} in which bad luck with {trials.case.tilt} was made likelier"
        )
    if fault in (WRONG, OVER_BUDGET):
        return f"{round(mean * calls):,} of {counted(calls, 'call')}, too many for this delta"
    return f"a share of {mean:.3g}, on average over {counted(calls, 'call')}"


def _as_rare(example: Wrong, case: Case, estimate: float, bound: float) -> Wrong:
    return Wrong(
        "fails more often than delta allows",
        f"a failure probability of at most {bound:.3g}",
        f"about {estimate:.1e}, by weighing each failure with the likelihood of its bad luck",
        f"In one such call it {example.problem}. {example.hint}".strip(),
        example.erratum,
    )


def rough_order(context: Context) -> str:
    """A hint if a sort's order is wrong but far better than chance, or else "".

    A failure is mostly found on a few instances, where no order is "roughly" right. So the rejected
    sort is called once more, on a larger set. That call has a generator of its own, and
    so leaves the check's random numbers and its effort as they were.
    """
    if (case := LARGER_SET.adapted(context)).n < FEWEST:
        return ""
    apart = replace(context, rng=np.random.default_rng(0))
    faults = Trials(apart, case, context.false_alarm, most_effort=SECOND).play().faults
    ranks = faults[WRONG][1].ranks if WRONG in faults else None
    if ranks is None or (tau := kendall_tau(ranks)) < ROUGHLY_RIGHT:
        return ""
    return (
        f"In one more call, with n = {case.n} and beta = {case.beta:g}, the order was roughly "
        f"right: Kendall's tau was {tau:.3f}, where a shuffle has about 0. The contract asks for "
        "the exact order. To measure an approximate one, use `crowdpac bench`."
    )
