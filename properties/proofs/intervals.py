"""The gap around the threshold: Lemma 22, its form for independent draws, and our own learners."""

import math
from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.chance import (
    between,
    first_part,
    interval_law,
    on_first,
    pick_law,
    pick_range,
)
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    ln_of_multiple,
    ln_of_product,
    logarithms_near,
    share_of_delta,
)
from crowdpac.properties.proofs.samples import formula_fits, scale_bounds
from crowdpac.properties.proofs.tails import none_of, one_draw
from crowdpac.spec import formulas
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.filtering import x_minus, x_plus
from crowdpac.spec.formal.labelling import pick
from crowdpac.spec.formal.language import (
    Event,
    Of,
    Pr,
    Run,
    decreases,
    exp,
    given,
    implies,
    ln,
    then,
)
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
    """The draw is uniform."""
    given(n >= 1, w >= 1, 0 <= start <= start + side <= n)
    chance, hit = Pr(cuts(n, start, side, w)), lambda draw: start <= pick(draw, n) < start + w
    then(chance == (w / n if side >= w else 0))
    step(
        "A long side is cut by any draw in its range, and a short one never.",
        implies(side >= w, chance == Pr(on_first(hit))) and implies(side < w, chance == 0),
        lambda run: [],
    )
    by(first_part(hit), pick_law(n, start, w))


@lemma
def stays_wide(b: int, n: int, below: int, above: int, w: int, rate: float) -> None:
    """A side stays w long only if every draw misses the w instances next to the threshold."""
    given(0 <= b <= n, below >= 0, above >= 0, below + above <= n, w >= 1, rate >= 0, rate * n <= w)
    inside: Of[int] = lambda run: classics.left_inside(run, b, n, below, above)
    wide, later = Pr(lambda run: inside(run) >= 2 * w - 1), exp(-(b - 1) * rate)
    then(wide <= long_sides(below, above, w, exp(-b * rate)))
    decreases(b)
    step(
        "Without draws, a wide interval has a long side.",
        implies(b == 0, wide <= long_sides(below, above, w, 1)),
        lambda run: unfold(inside(run)),
    )
    low, high = cuts(n, 0, below, w), cuts(n, below, above, w)
    neither: Event = lambda run: not low(run) and not high(run)
    step("A draw cuts one side at most.", Pr(neither) == 1 - Pr(low) - Pr(high), lambda run: [])
    rest: Of[Any] = lambda run: stays_wide(b - 1, *left_by(run, n, below, above), w, rate)
    step(
        "The first draw cuts the lower side, the upper, or neither.",
        implies(b > 0, wide <= long_sides(below, above, w, exp(-b * rate))),
        lambda run: [
            case(rest(run), on=run[1], when=low(run), at_most=long_sides(0, above, w, later)),
            case(rest(run), on=run[1], when=high(run), at_most=long_sides(below, 0, w, later)),
            case(rest(run), run[1], neither(run), at_most=long_sides(below, above, w, later)),
            [unfold(inside(run)), pick_range(run[0], n)],
        ],
        [cut_law(n, 0, below, w), cut_law(n, below, above, w)],
        one_draw(w / n, rate, b),
    )
    by(exp_tangent(-b * rate))


@lemma
def only_undrawn(run: Run, b: int, n: int, below: int, above: int) -> None:
    """What is drawn is not between the supports."""
    given(0 <= b <= n, below >= 0, above >= 0, below + above <= n)
    then(classics.left_inside(run, b, n, below, above) <= n - b)
    decreases(b)
    by(unfold(classics.left_inside(run, b, n, below, above)), pick_range(run[0], n))
    by(only_undrawn(run[1], b - 1, *left_by(run, n, below, above)))


@proves(statements.lemma_22)
def lemma_22(size: int, negatives: int, b: int, eta: float, delta: float) -> None:
    """A wide interval has a side that holds an eta/2 fraction of S."""
    positives, w = size - negatives, math.ceil(eta * size / 2)
    wide = Pr(lambda run: classics.left_inside(run, b, size, negatives, positives) >= eta * size)
    step("w is half of a wide interval.", w >= 1 and 2 * w - 2 < eta * size <= 2 * w)
    step(
        "If U is all of S, nothing is left inside.",
        implies(b == size, wide <= 0),
        lambda run: only_undrawn(run, b, size, negatives, positives),
    )
    step(
        "Otherwise its size gives each side of the threshold delta/16.",
        implies(b != size, b * (eta / 2) >= ln(16 / delta)),
        logarithms_near(16 / delta, formulas.interval_sample(eta, delta)),
    )
    step(
        "So U is large enough.",
        implies(b != size, wide <= delta / 8),
        lambda run: case(stays_wide(b, size, negatives, positives, w, eta / 2)),
        share_of_delta(b * (eta / 2), 16, delta),
    )


def strip(low: float, width: float) -> Event:
    return on_first(between(low, low + width))


def misses(low: float, width: float, b: int) -> Event:
    """The strip lies within all ranks, and holds none of b draws."""
    return lambda U: low >= 0 and low + width <= 1 and count(strip(low, width), U, b) <= 0


@lemma
def strip_is_hit(low: float, width: float, b: int) -> None:
    """Each draw hits the strip with a probability of its width."""
    given(width >= 0, b >= 0)
    missed, fits = Pr(misses(low, width, b)), low >= 0 and low + width <= 1
    then(missed <= exp(-b * width))
    step("A strip that sticks out does not count.", implies(not fits, missed <= 0), lambda run: [])
    step(
        "One that fits is missed by every draw.",
        implies(fits, missed <= exp(-b * width)),
        lambda run: case(none_of(strip(low, width), b)),
        [first_part(between(low, low + width)), interval_law(low, low + width)],
    )
    by(exp_is_positive(-b * width))


@lemma
def supports_are_near(U: Run, b: int, threshold: float, width: float) -> None:
    """A draw in the strip beside the threshold keeps the support of that side within it."""
    given(0 <= threshold <= 1, width >= 0)
    low, high = x_minus(U, b, threshold), x_plus(U, b, threshold)
    below, above = strip(threshold - width, width), strip(threshold, width)
    then(0 <= low <= threshold <= high <= 1)
    then(implies(count(below, U, b) > 0, low >= threshold - width))
    then(implies(count(above, U, b) > 0, high <= threshold + width))
    decreases(b)
    by(
        unfold(low, high, count(below, U, b), count(above, U, b)),
        supports_are_near(U[1], b - 1, threshold, width),
    )


@lemma
def interval_is_narrow(b: int, threshold: float, width: float) -> None:
    """Lemma 22 for independent draws: a wide interval means that U misses one of two strips."""
    given(0 <= threshold <= 1, width >= 0, b >= 0)
    wide = Pr(lambda U: x_plus(U, b, threshold) - x_minus(U, b, threshold) > 2 * width)
    then(wide <= 2 * exp(-b * width))
    by(lambda U: [case(strip_is_hit(low, width, b)) for low in (threshold - width, threshold)])
    by(lambda U: supports_are_near(U, b, threshold, width))


@lemma
def line_is_learnt(
    size: int, one_end: float, other_end: float, epsilon: float, delta: float
) -> None:
    """m draws hit the strips at the edges of the target, and then the tightest fit is good.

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
        formula_fits(epsilon, delta, 1),
        scale_bounds(epsilon, delta, 1),
    )
    step("1/epsilon^2 is at least 2.", implies(for_intervals, 1 / epsilon * (1 / epsilon) >= 2))
    step(
        "So for intervals, m epsilon/2 is at least ln(2/delta).",
        implies(for_intervals, size >= 0 and size * (epsilon / 2) >= ln(2 / delta)),
        formula_fits(epsilon, delta, 2),
        scale_bounds(epsilon, delta, 2),
        ln_of_product(2 / delta, 2, 1 / delta),
        ln_of_multiple(2, 1 / epsilon, 1 / epsilon),
    )
    by(strip_is_hit(one_end, epsilon, size), share_of_delta(size * epsilon, 1, delta))
    by(strip_is_hit(one_end, epsilon / 2, size), strip_is_hit(other_end, epsilon / 2, size))
    by(share_of_delta(size * (epsilon / 2), 2, delta))
