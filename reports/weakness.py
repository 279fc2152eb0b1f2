"""Which passes show little, judged by the figures that their evidence records."""

from crowdpac.spec.records import Evidence
from crowdpac.text import counted, figure

# A pass is weak if the test could have missed a rate of so many times its bound, or a rate so far
# above it. Where the test does not say what it would catch, it is weak with so few trials.
MOST_EXCESS = 10
MOST_DISTANCE = 1 / 3
LEAST_TRIALS = 30
MEANING = "A test passed, but its trials were too few to catch more than a gross violation."


def weakness(item: Evidence) -> str:
    """A sentence on why this pass is weak, or "" if it is not."""
    if item.outcome != "passed" or item.kind not in ("statistical", "property"):
        return ""
    trials = _number(item, "trials", "calls", "examples")
    amount = "Its trials" if trials is None else counted(int(trials), "trial")
    # The second name of each figure is from the audits, or from earlier releases.
    bound = _number(item, "bound", "promised failure probability")
    rate = _number(item, "would catch a rate of", "would catch, in any one case, a rate of")
    if rate is not None and bound is not None:
        if rate <= MOST_EXCESS * bound and rate - bound <= MOST_DISTANCE:
            return ""
        return f"{amount} would catch only a rate of {rate:.2g}, where {bound:.2g} is allowed."
    if (excess := _number(item, "would catch an excess of")) is not None:
        if excess <= MOST_EXCESS:
            return ""
        return f"{amount} would catch only {figure(excess)} times the rate that is allowed."
    if "trials" in item.figures:
        return f"{amount} cannot say what rate the test would catch."
    return f"It rests on only {amount}." if trials is not None and trials < LEAST_TRIALS else ""


def _number(item: Evidence, *names: str) -> float | None:
    values = (item.figures.get(name) for name in names)
    return next((value for value in values if isinstance(value, int | float)), None)
