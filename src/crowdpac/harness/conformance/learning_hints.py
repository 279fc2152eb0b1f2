"""Why a learner or a phase went wrong. The first cause that is seen leads the finding."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crowdpac.harness.conformance.diagnosis import line
from crowdpac.harness.conformance.error_rates import NAMES
from crowdpac.harness.conformance.fit_log import WANTED, Cause, Fit, FitLog
from crowdpac.spec import formulas, printed
from crowdpac.spec.interface import Ids, Signs


@dataclass(frozen=True)
class Failure:
    """What was seen of one call."""

    function: str
    epsilon: float
    delta: float  # the function's argument
    allowed: float  # the probability with which it may fail
    keep_rate: float  # the share of h1's mistakes that Filter is sure to keep under this crowd
    log: FitLog
    votes: str  # about a majority that went wrong, if one did
    fresh: Ids
    answers: Signs  # of the result, on the fresh draws
    too_low: bool


def causes(seen: Failure) -> Iterator[Cause]:
    log, s = seen.log, math.sqrt(seen.epsilon)
    if seen.function == "learn_phase_1":
        scores = log.world.scores(seen.fresh)
        is_split = np.isin(scores[seen.answers == 1], scores[seen.answers == -1]).any()
        if len(np.unique(scores)) < len(scores) / 2 and not is_split:
            yield f"Equal draws all get one sign, but each needs its own coin. {line(3, 2)}", None
    if not log.fits:
        yield from _without_fit(seen)
    flips = float(np.mean(log.fits[-1].h(seen.fresh) != seen.answers))
    blurred = (
        f"It flips {flips:.2g} of its fit's answers, where Algorithm 3 with eta = sqrt(epsilon)/3 "
        f"flips {1 - formulas.bias(s / 3):.2g}. {line(2, 3)}"
    )
    if seen.too_low:
        yield f"It is blurred too little. {blurred}", None
    yield from log.broken_premises(seen.votes)
    spent, bad_luck = sum(fit.delta for fit in log.fits), getattr(log.task, "bad_luck", "")
    deltas = (
        f"The deltas passed to task.fit add up to {spent:.3g}, and all steps of this call share "
        f"{seen.allowed:.3g}."
    )
    if bad_luck and spent > seen.allowed:
        yield f"It spends too much delta. {deltas} {bad_luck}", None
    is_boosted = seen.function == "learn" and min(f.epsilon for f in log.fits) > seen.epsilon
    if is_boosted and len(log.fits) < 3:
        words = f"It made only {len(log.fits)} of Algorithm 2's three fits, and none to epsilon."
        yield f"{words} Is a phase left out, or did a list of Phase 2 run short? {line(2, 8)}", None
    for fit in log.fits:
        yield from _too_loose(seen, fit, is_boosted)
    if is_boosted or log.given:
        yield from log.odd_samples(seen.fresh, blur=s / 4 * is_boosted)
    if is_boosted and len(log.fits) == 3:
        ayes = sum(log.errs(fit.h, seen.fresh).astype(int) for fit in log.fits)
        if (error := np.mean(ayes >= 2)) < 0.8 * seen.epsilon:
            alike = [f.name for f in log.fits if np.array_equal(f.h(seen.fresh), seen.answers)]
            words = f"The result is not the majority of its three fits, which errs {error:.2g}."
            yield words + (f" It answers as {alike[0]} alone." if alike else ""), None
    elif flips and seen.function == "learn_phase_1":
        if flips > 1.05 * (1 - formulas.bias(s / 3)):
            yield f"It is blurred too much. {blurred}", None
    elif flips and len(log.fits) == 1:
        yield f"The result is not its fit: they differ on {flips:.2g} of D.", None
    if bad_luck:
        yield f"{bad_luck} {deltas} Do its other steps leave that much?", None
    if spent > seen.allowed:
        yield f"It spends too much delta. {deltas}", None
    if is_boosted or log.given:
        yield from _skewed(seen)
    yield from log.odd_samples(seen.fresh, blur=1)
    yield f"Every call of task.fit got enough right labels for what it was asked. {deltas}", None


def _too_loose(seen: Failure, fit: Fit, is_boosted: bool) -> Iterator[Cause]:
    """A fit that was asked for too little."""
    s, phase = math.sqrt(seen.epsilon), len(seen.log.earlier(fit))
    asked = f"{fit.name} was asked only for an error of {fit.epsilon:.3g}"
    if seen.function in ("learn", "learn_natural") and not (is_boosted and len(seen.log.fits) == 3):
        if fit is seen.log.fits[-1] and fit.epsilon > seen.epsilon and not is_boosted:
            yield f"{asked}, which is more than epsilon.", None
    elif fit.epsilon > 1.001 * formulas.weak_error(s):
        yield f"{asked}, which is more than sqrt(epsilon)/2 = {s / 2:.3g}.", None
    elif not phase and fit.epsilon > 1.001 * formulas.first_error(s) and not is_boosted:
        words = f"{asked}. Over sqrt(epsilon)/3 = {s / 3:.3g}, that leaves no room for the blur."
        yield (
            f"{words} {line(2, 2)}",
            "E3" * math.isclose(fit.epsilon, printed.first_error(s)) or None,
        )
    elif phase == 1 and fit.epsilon > 1.001 * seen.keep_rate * formulas.weak_error(s):
        words = (
            f"{asked}. But this crowd lies about just those mistakes of h1 on which it errs, so "
            f"Filter may keep only c = {seen.keep_rate:.2g} of them. Ask for c sqrt(epsilon)/2."
        )
        yield f"{words} {line(2, 9)}", "E11" * math.isclose(fit.epsilon, s / 2) or None


def _skewed(seen: Failure) -> Iterator[Cause]:
    """A fit that does well on its sample, and badly on what that should have been a sample of."""
    log = seen.log
    for fit in log.fits:
        error, own = log.error(fit, seen.fresh), np.mean(log.errs(fit.h, fit.ids))
        if (phase := len(log.earlier(fit))) and error > max(fit.epsilon, 2 * own):
            missed = seen.fresh[log.errs(fit.h, seen.fresh)]
            places = log.world.cdf(log.world.scores(missed)) - log.world.cdf(0.0)
            side = "positives" if np.median(places) > 0 else "negatives"
            where = "next to" if np.abs(places).min() < 0.01 else "away from"
            words = (
                f"{fit.name} errs {error:.2g} on {NAMES[phase]}, but {own:.2g} on its own sample. "
                f"So that sample lacks some of the {WANTED[phase]}, or of the rest: it errs on "
                f"{side} {where} the threshold. Are those filtered out, or is the sample cut from "
                f"a sorted list? {line(2, 4 if phase == 1 else 10)}"
            )
            yield words, None


def _without_fit(seen: Failure) -> Iterator[Cause]:
    log, s = seen.log, math.sqrt(seen.epsilon)
    never, drawn = "It never called task.fit.", log.task.meter.draws
    if seen.too_low:
        yield f"It is blurred too little. {line(2, 3)} {never}", None
    for number, h in enumerate(log.given, 1):
        if np.array_equal(h(seen.fresh), seen.answers):
            words = f"It returned h{number} itself, after {drawn:,} draws. Did a list run short?"
            yield f"{words} {never} {line(2, 6 + 2 * len(log.given))}", None
    if seen.votes:
        yield f"{seen.votes} {never}", None
    yield from ((f"{words} {never}", e) for words, e in log.printed_draws(seen.epsilon, seen.delta))
    phase = len(log.given)
    if seen.function in ("learn", "learn_natural"):
        needed = log.task.sample_size(seen.epsilon, seen.delta)
    else:
        needed = log.task.sample_size(formulas.weak_error(s), seen.allowed)
    words, found = f"{never} It drew {drawn:,} instances", drawn
    if phase:
        errs = np.logical_xor.reduce([log.errs(h, seen.fresh) for h in log.given])
        found, needed = round(drawn * errs.mean()), needed * phase // 2
        words += f", about {found:,} of them {WANTED[phase]}"
    if found < needed and phase == 1:
        yield f"{words}. A sample of D_2 needs {needed:,}: was it resampled?", "E11"
    if found < needed:
        yield f"{words}, where task.fit would need {needed:,}.", None
    own = f"Can its own fit learn {log.task.hypothesis_class}, with the draws spread as here?"
    yield f"{never} {own} `hypothesis_classes` limits the classes, but not the spread.", None
