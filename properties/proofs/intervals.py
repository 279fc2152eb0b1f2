"""The gap around the threshold: Lemma 22, its form for independent draws, and our own learners."""

import math
from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import reals
from crowdpac.properties.proofs.chance import between, interval_law, on_first, pick_range
from crowdpac.properties.proofs.samples import m_formula_bounds, scale_bounds
from crowdpac.properties.proofs.tails import all_miss, one_miss
from crowdpac.spec import formulas
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.filtering import x_minus, x_plus
from crowdpac.spec.formal.labelling import pick
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, implies, ln
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.trusted import exp_tangent


def left_by(run: Run, n: int, below: int, above: int) -> tuple[int, int, int]:
    """The instances that the first draw leaves: in all, and inside on each side."""
    drawn = pick(run[0], n)
    return n - 1, min(drawn, below), drawn - below if below <= drawn < below + above else above


def long_sides(below: int, above: int, w: int, chance: float) -> float:
    """The chance, once for each side of the threshold that still has w instances inside."""
    return (chance if below >= w else 0) + (chance if above >= w else 0)


def cuts(n: int, start: int, side: int, w: int) -> Event:
    """The side is long, and the first draw is among its w instances next to the threshold."""
    return lambda run: side >= w and start <= pick(run[0], n) < start + w


@lemma
def cut_law(n: int, start: int, side: int, w: int) -> None:
    """A uniform draw from n instances is one of w given ones with probability w/n."""
    given(n >= 1, w >= 1, 0 <= start <= start + side <= n)
    chance, low, high = Pr(cuts(n, start, side, w)), start / n, (start + w) / n
    then(chance == (w / n if side >= w else 0))
    step("A short side is never cut.", implies(side < w, chance == 0), lambda run: [])
    step(
        "A long side is cut just if the draw's uniform number lies in an interval of length w/n.",
        implies(side >= w, chance == Pr(on_first(between(low, high)))),
        lambda run: pick_range(run[0], n),
    )
    by(interval_law(low, high))


@lemma
def stays_wide(b: int, n: int, below: int, above: int, w: int, rate: float) -> None:
    """A side keeps w instances inside only if all b draws miss the w next to the threshold."""
    given(0 <= b <= n, below >= 0, above >= 0, below + above <= n, w >= 1, rate >= 0, rate * n <= w)
    inside: Of[int] = lambda run: classics.left_inside(run, b, n, below, above)
    wide, later = Pr(lambda run: inside(run) >= 2 * w - 1), exp(-(b - 1) * rate)
    then(wide <= long_sides(below, above, w, exp(-b * rate)))
    decreases(b)
    step(
        "Without draws, an interval of 2w - 1 instances has a side with w of them.",
        implies(b == 0, wide <= long_sides(below, above, w, 1)),
        lambda run: unfold(inside(run)),
    )
    low, high = cuts(n, 0, below, w), cuts(n, below, above, w)
    neither: Event = lambda run: not low(run) and not high(run)
    step("A draw cuts at most one side.", Pr(neither) == 1 - Pr(low) - Pr(high), lambda run: [])
    rest: Of[Any] = lambda run: stays_wide(b - 1, *left_by(run, n, below, above), w, rate)
    step(
        "Condition on whether the first draw cuts the lower side, the upper side, or neither.",
        implies(b > 0, wide <= long_sides(below, above, w, exp(-b * rate))),
        lambda run: [
            case(rest(run), on=run[1], when=low(run), at_most=long_sides(0, above, w, later)),
            case(rest(run), on=run[1], when=high(run), at_most=long_sides(below, 0, w, later)),
            case(rest(run), run[1], neither(run), at_most=long_sides(below, above, w, later)),
            [unfold(inside(run)), pick_range(run[0], n)],
        ],
        [cut_law(n, 0, below, w), cut_law(n, below, above, w), one_miss(w / n, rate, b)],
    )
    by(exp_tangent(-b * rate))


@lemma
def only_undrawn(run: Run, b: int, n: int, below: int, above: int) -> None:
    """An instance that has been drawn does not lie between the supports."""
    given(0 <= b <= n, below >= 0, above >= 0, below + above <= n)
    then(classics.left_inside(run, b, n, below, above) <= n - b)
    decreases(b)
    by(unfold(classics.left_inside(run, b, n, below, above)), pick_range(run[0], n))
    by(only_undrawn(run[1], b - 1, *left_by(run, n, below, above)))


@proves(statements.lemma_22)
def lemma_22(size: int, negatives: int, b: int, eta: float, delta: float) -> None:
    """Otherwise U is so large that each side keeps w with probability at most delta/16."""
    positives, w = size - negatives, math.ceil(eta * size / 2)
    wide = Pr(lambda run: classics.left_inside(run, b, size, negatives, positives) >= eta * size)
    step("Let w be eta/2 of S, rounded up.", w >= 1 and 2 * w - 2 < eta * size <= 2 * w)
    undrawn: Of[Any] = lambda run: only_undrawn(run, b, size, negatives, positives)
    step("If U is all of S, nothing is left inside.", implies(b == size, wide <= 0), undrawn)
    by(lambda run: case(stays_wide(b, size, negatives, positives, w, eta / 2)))
    by(reals.logarithms_near(16 / delta, formulas.interval_sample(eta, delta)))
    by(reals.share_of_delta(b * (eta / 2), 16, delta))


def strip(low: float, width: float) -> Event:
    return on_first(between(low, low + width))


def misses(low: float, width: float, b: int) -> Event:
    """The strip lies within all ranks, and holds none of b draws."""
    return lambda U: low >= 0 and low + width <= 1 and count(strip(low, width), U, b) <= 0


@lemma
def strip_is_hit(low: float, width: float, b: int, parts: float, delta: float) -> None:
    """Each of b independent draws hits any other strip with a probability equal to its width."""
    given(width >= 0, b >= 0, parts > 0, delta > 0, b * width >= ln(parts / delta))
    missed, fits = Pr(misses(low, width, b)), low >= 0 and low + width <= 1
    then(missed <= delta / parts)
    step("A strip outside [0, 1] does not count.", implies(not fits, missed <= 0), lambda run: [])
    by(lambda run: case(all_miss(strip(low, width), b)), interval_law(low, low + width))
    by(reals.share_of_delta(b * width, parts, delta))


@lemma
def supports_are_near(U: Run, b: int, threshold: float, width: float) -> None:
    """If U has a draw in a strip beside the threshold, the support on that side lies in it."""
    given(0 <= threshold <= 1, width >= 0)
    low, high = x_minus(U, b, threshold), x_plus(U, b, threshold)
    below, above = [count(strip(start, width), U, b) for start in (threshold - width, threshold)]
    then(0 <= low <= threshold <= high <= 1)
    then(
        implies(below > 0, low >= threshold - width), implies(above > 0, high <= threshold + width)
    )
    decreases(b)
    by(unfold(low, high, below, above), supports_are_near(U[1], b - 1, threshold, width))


@lemma
def line_is_learnt(
    size: int, one_end: float, other_end: float, epsilon: float, delta: float
) -> None:
    """The m draws hit the strips at the edges of the target, and then the tightest fit is good.

    A threshold has one edge, with a strip of epsilon. An interval has two, each with half of it.
    """
    given(0 < epsilon < 1, 0 < delta < 1)
    one, other = misses(one_end, epsilon / 2, size), misses(other_end, epsilon / 2, size)
    for_thresholds = size >= formulas.m(epsilon, delta, 1)
    for_intervals = size >= formulas.m(epsilon, delta, 2) and 2 * epsilon**2 <= 1
    then(implies(for_thresholds, Pr(misses(one_end, epsilon, size)) <= delta))
    then(implies(for_intervals, Pr(one) + Pr(other) <= delta))
    step(
        "For thresholds, m epsilon is at least ln(1/delta).",
        implies(for_thresholds, size >= 0 and size * epsilon >= ln(1 / delta)),
        [m_formula_bounds(epsilon, delta, 1), scale_bounds(epsilon, delta, 1)],
    )
    step(
        "For intervals, 1/epsilon^2 is at least 2.",
        implies(for_intervals, 1 / epsilon * (1 / epsilon) >= 2),
    )
    step(
        "So m epsilon/2 is at least ln(2/delta) for them.",
        implies(for_intervals, size >= 0 and size * (epsilon / 2) >= ln(2 / delta)),
        [m_formula_bounds(epsilon, delta, 2), scale_bounds(epsilon, delta, 2)],
        reals.ln_of_product(2 / delta, 2, 1 / delta),
        reals.ln_of_multiple(2, 1 / epsilon, 1 / epsilon),
    )
    by(strip_is_hit(one_end, epsilon, size, 1, delta))
    by([strip_is_hit(end, epsilon / 2, size, 2, delta) for end in (one_end, other_end)])
