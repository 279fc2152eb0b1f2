"""Proposition 14: few instances are slow, so Filter is cheap."""

import math
from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import divided, per_square, scaled
from crowdpac.properties.proofs.chance import between, first_part, interval_law, itself, on_first
from crowdpac.properties.proofs.counting import loop_counts, loop_rounds, slow
from crowdpac.properties.proofs.filtering import b_fits, liars, plan_fits, size_is_right
from crowdpac.properties.proofs.intervals import interval_is_narrow, supports_are_near
from crowdpac.properties.proofs.labelling import cost_rises, costs_within, labels_well
from crowdpac.properties.proofs.logarithms import least_size
from crowdpac.properties.proofs.reals import exp_is_positive, ln_bounds, ln_rises, share_of_delta
from crowdpac.properties.proofs.samples import (
    n_at_the_root,
    n_fits,
    root_of_epsilon,
    scale,
    scale_bounds,
    scale_grows,
)
from crowdpac.properties.proofs.sifting import rounds_suffice
from crowdpac.properties.proofs.tails import few_successes
from crowdpac.properties.proofs.waiting import waits_are_short
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import Classifier, errs
from crowdpac.spec.formal.costs import most_rounds, most_slow
from crowdpac.spec.formal.filtering import (
    FilterOutcome,
    Sieve,
    once_drawn,
    run_filter,
    sieve_from,
    x_minus,
    x_plus,
)
from crowdpac.spec.formal.goals import fails, is_right_within, is_weak, within
from crowdpac.spec.formal.language import Pr, Run, given, implies, ln, sqrt, then
from crowdpac.spec.formal.orders import (
    FILTER,
    LOOP,
    filtering_for,
    loop_factor,
    loop_for,
    n,
    n_root,
)
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, aiming_at, is_legal, is_small
from crowdpac.spec.formal.votes import World


@lemma
def few_are_slow(h: Classifier, low: float, high: float, n: int, size: int, p: Setting) -> None:
    """A draw is a mistake, inside or unsafe with probability 5s/6 at most."""
    s, L = sqrt(p.epsilon), ln(8 / p.delta)
    given(
        is_legal(p),
        is_weak(h, p),
        0 <= n <= size,
        0 <= low <= high <= 1,
        n == 0 or high - low <= s / 4,
    )
    event, mean = slow(Sieve(h, low, high, code.filter_plan(size, p).N, p.beta)), 5 * (s * size) / 6
    then(Pr(lambda draws: count(event, draws, n) > most_slow(size, p)) <= p.delta / 8)
    step(
        "The three chances add up to 13s/16.",
        implies(n > 0, Pr(event) <= 13 * s / 16),
        lambda draw: [
            case(itself(errs(h))),
            case(itself(on_first(between(low, high)))),
            case(rounds_suffice(size, p), on=draw[2]),
        ],
        [first_part(between(low, high)), interval_law(low, high)],
    )
    step(
        "That bounds the mean.",
        n * Pr(event) <= mean,
        itself(event),
        root_of_epsilon(p.epsilon),
        scaled(s, n, size),
        scaled(n, Pr(event), 5 * s / 6),
    )
    by(
        lambda draws: [case(few_successes(event, n, mean, L)), unfold(most_slow(size, p))],
        share_of_delta(L, 8, p.delta),
    )


@lemma
def narrow_enough(size: int, p: Setting) -> None:
    """If any draw is left for the loop, U meets Lemma 22."""
    given(is_legal(p), size >= 0)
    b, s = code.filter_plan(size, p).b, sqrt(p.epsilon)
    wide = lambda U: b < size and x_plus(U, b, p.threshold) - x_minus(U, b, p.threshold) > s / 4
    then(Pr(wide) <= p.delta / 8)
    step("All of S is in U.", implies(b >= size, Pr(wide) <= 0), lambda U: [])
    step(
        "U has its full size.",
        implies(b < size, Pr(wide) <= p.delta / 8),
        lambda U: case(interval_is_narrow(b, p.threshold, s / 8)),
        [
            plan_fits(size, p),
            root_of_epsilon(p.epsilon),
            b_fits(s, p.delta, p.d),
            scaled(s / 8, formulas.b(s, p.delta), b),
        ],
        [share_of_delta(b * (s / 8), 16, p.delta)],
    )


@lemma
def rounds_add_up(size: int, p: Setting) -> None:
    """The slow instances take O(most_slow/(s beta^2)) rounds, and so do the others."""
    given(is_legal(p), size >= 0)
    N, s, L = code.filter_plan(size, p).N, sqrt(p.epsilon), ln(8 / p.delta)
    most = most_slow(size, p)
    then(most_rounds(size, p) <= 161 * (most / s / p.beta**2), most >= 0)
    step("s and delta are below 1.", 0 < s < 1 and 8 / p.delta > 1, root_of_epsilon(p.epsilon))
    step("Regroup the factors.", 1 / s / p.beta**2 * most == most / s / p.beta**2)
    step(
        "most_slow/s covers the draws and the confidence.",
        size + L <= most / s and most >= 0,
        [unfold(most), ln_bounds(8 / p.delta), divided(most, s, size + L)],
        [scaled(L, s, 1), scaled(s, 0, size)],
    )
    by(unfold(most_rounds(size, p)), rounds_suffice(size, p))
    by(scaled(most, N, 160 * (1 / s / p.beta**2)), per_square(1, size + L, 1, most / s, p.beta))


def is_sound(result: FilterOutcome, size: int, p: Setting) -> bool:
    few = 0 <= result.from_loop <= most_slow(size, p)
    compares_all = result.total.comparisons >= size - code.filter_plan(size, p).b
    return is_right_within(result.total, costs.filtering(size, p)) and few and compares_all


@lemma
def filter_is_sound(world: World, h: Classifier, size: int, p: Setting) -> None:
    """Both labellings are good, the interval is narrow, few are slow, and the waits are short."""
    given(is_legal(p), is_weak(h, p), size >= 0)
    then(
        fails(lambda run: is_sound(run_filter(world, run, h, size, p), size, p)) <= 5 * p.delta / 6
    )
    L = ln(8 / p.delta)
    by(lambda run: filter_cases(world, run, sieve_from(run[0], h, size, p), size, p))
    by(plan_fits(size, p), share_of_delta(L, 8, p.delta), exp_is_positive(-L))


def filter_cases(world: World, run: Run, sieve: Sieve, size: int, p: Setting) -> Any:
    plan, inside = code.filter_plan(size, p), run_filter(world, run, sieve.h, size, p).inside
    n, L = size - plan.b, ln(8 / p.delta)
    return [
        case(labels_well(once_drawn(world, run[0], run[1]), plan.b, plan.delta_U, p), on=run[0][1]),
        case(narrow_enough(size, p), on=run[0][0]),
        case(few_are_slow(sieve.h, sieve.low, sieve.high, n, size, p), on=run[1]),
        case(waits_are_short(n, plan.N, L, p.beta), on=run[1]),
        case(labels_well(liars(world, run), inside, plan.delta_in, p), on=run[2]),
        [plan_fits(size, p), supports_are_near(run[0][0], plan.b, p.threshold, 0)],
        [
            loop_counts(liars(world, run), sieve, run[1], n),
            loop_rounds(liars(world, run), sieve, run[1], n),
        ],
        [unfold(most_rounds(size, p)), per_square(1, n + L, 1, size + L, p.beta)],
        scaled(plan.N, count(slow(sieve), run[1], n), most_slow(size, p)),
        cost_rises(inside, math.floor(most_slow(size, p)), plan.delta_in, p),
    ]


def filter_fits(size: int, own: Setting, C: float, p: Setting) -> bool:
    """Filter, run with its `own` delta, labels sets of at most C times the n of the setting p."""
    plan, most = code.filter_plan(size, own), C * n_root(p)
    sets = 0 <= plan.b <= most and most_slow(size, own) <= most
    return sets and C >= 1 and own.delta * C >= 32 * p.delta


@lemma
def loop_is_cheap(size: int, delta: float, C: float, p: Setting) -> None:
    """n at sqrt(epsilon), divided by sqrt(epsilon), is n at epsilon up to a constant."""
    own, s = aiming_at(p, p.epsilon, delta), sqrt(p.epsilon)
    given(is_legal(p), 0 < delta < 1, size >= 0, C >= 1, most_slow(size, own) <= C * n_root(p))
    then(2 * most_rounds(size, own) <= loop_for(C, p))
    most, whole = most_slow(size, own), n(p.epsilon, p)
    step(
        "It is so before the division by beta^2.",
        322 * (most / s) <= whole * (LOOP * C) and s > 0,
        [root_of_epsilon(p.epsilon), n_at_the_root(p), scaled(C, n_root(p), 16 * (s * whole))],
        [divided(most, s, 16 * C * whole), n_fits(p.epsilon, p), scaled(C, 0, whole)],
    )
    by(rounds_add_up(size, own), unfold(loop_factor(C, p.beta)))
    by(per_square(322, most / s, whole, LOOP * C, p.beta))


@lemma
def n_is_large(p: Setting) -> None:
    """Both values of n have the least size of Proposition 3."""
    given(is_legal(p))
    then(n_root(p) >= least_size(p.delta) >= 1, n(p.epsilon, p) >= least_size(p.delta))
    by(root_of_epsilon(p.epsilon), n_fits(sqrt(p.epsilon), p), n_fits(p.epsilon, p))


@lemma
def filter_is_cheap(size: int, delta: float, C: float, p: Setting) -> None:
    """Its costs are those of two labellings and the loop."""
    own = aiming_at(p, p.epsilon, delta)
    given(is_legal(p), 0 < delta < 1, size >= 0, filter_fits(size, own, C, p))
    then(within(costs.filtering(size, own), filtering_for(2, C, p)))
    plan, S_in = code.filter_plan(size, own), math.floor(most_slow(size, own))
    by(costs_within(plan.b, plan.delta_U, C, n_root(p), p), rounds_add_up(size, own))
    by(costs_within(S_in, plan.delta_in, C, n_root(p), p))
    by(plan_fits(size, own), n_is_large(p), loop_is_cheap(size, delta, C, p))
    by(scaled(C, delta / 32, plan.delta_U), scaled(C, delta / 32, plan.delta_in))


@lemma
def overhead_of_U(size: int, delta: float, A: float, p: Setting) -> None:
    """U, and the confidence that the slow instances are counted with, are O(n) at sqrt(epsilon)."""
    given(
        is_legal(p),
        is_small(p.epsilon),
        size >= 0,
        0 < delta < 1,
        delta * A >= 16 * p.delta,
        A >= 1,
    )
    s, own = sqrt(p.epsilon), aiming_at(p, p.epsilon, delta)
    unit, Z = A * A * n_root(p), scale(sqrt(p.epsilon), delta / 16, p.d)
    then(
        0 <= code.filter_plan(size, own).b <= 601 * unit,
        formulas.b(s, delta) <= 600 * unit,
        ln(8 / delta) <= unit,
    )
    step(
        "The scale at the smaller delta.",
        unit >= Z,
        [
            root_of_epsilon(p.epsilon),
            scale_grows(s, delta / 16, s, p.delta, p.d, A),
            scaled(s, 1, A),
            n_fits(s, p),
        ],
        [scaled(A, 0, A), scaled(A * A, 2 * scale(s, p.delta, p.d), n_root(p))],
    )
    step("A smaller delta has a larger inverse.", 0 < 8 / delta <= 1 / (delta / 16))
    by(
        root_of_epsilon(p.epsilon),
        plan_fits(size, own),
        b_fits(s, delta, p.d),
        scale_bounds(s, delta / 16, p.d),
    )
    by(ln_rises(8 / delta, 1 / (delta / 16)))


@proves(statements.proposition_14)
def proposition_14(world: World, h: Classifier, size: int, C: float, p: Setting) -> None:
    """Filter is unsound with probability 5 delta/6 at most, and off in size with delta/8."""
    s = sqrt(p.epsilon)
    step("There are draws.", size >= 0, size_is_right(world, h, size, p))
    step(
        "The sets that it labels are small.",
        filter_fits(size, p, FILTER * C, p),
        [
            overhead_of_U(size, p.delta, 16, p),
            unfold(most_slow(size, p)),
            root_of_epsilon(p.epsilon),
        ],
        [
            n_at_the_root(p),
            n_is_large(p),
            scaled(s, size, C * n(p.epsilon, p)),
            scaled(n_root(p), 1, C),
        ],
        [scaled(C, s * n(p.epsilon, p), 32 * n_root(p)), scaled(p.delta, 1, C)],
    )
    by(lambda run: [case(bound(world, h, size, p)) for bound in (filter_is_sound, size_is_right)])
    by(filter_is_cheap(size, p.delta, FILTER * C, p), n_at_the_root(p), root_of_epsilon(p.epsilon))
