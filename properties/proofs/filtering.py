"""Filter's subsample (Lemma 21), its result's size (Corollary 24) and its cost (Proposition 14)."""

import math
from typing import Any

from crowdpac.maths.proof.words import arguments, by, case, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance, reals, samples, sifting, tails
from crowdpac.properties.proofs.algebra import per_square, scaled
from crowdpac.properties.proofs.chance import between, on_first
from crowdpac.properties.proofs.intervals import strip_is_hit, supports_are_near
from crowdpac.properties.proofs.labelling import (
    cost_order,
    cost_rises,
    labelling_succeeds,
    labels_rightly,
)
from crowdpac.properties.proofs.samples import are_rates, least_size, scale
from crowdpac.properties.proofs.sifting import doubtful, keep_rate, lucky, slow
from crowdpac.properties.proofs.tails import Trials, score
from crowdpac.properties.proofs.votes import waits_are_short
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, costs, statements
from crowdpac.spec.formal.classifiers import Classifier, errs
from crowdpac.spec.formal.costs import most_rounds, most_slow
from crowdpac.spec.formal.filtering import (
    FilterOutcome,
    Sieve,
    liars_of,
    once_drawn,
    run_filter,
    sieve_from,
    x_minus,
    x_plus,
)
from crowdpac.spec.formal.goals import fails, has_right_size, is_right_within, is_weak, within
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, implies, ln, sqrt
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
from crowdpac.spec.formal.trusted import exp_taylor
from crowdpac.spec.formal.votes import World, after


@lemma
def b_fits(s: float, delta: float, d: float) -> None:
    """The formula for the size of U meets Lemma 22 at eta = s/4, and has the least size."""
    given(are_rates(s, delta, d))
    b, L, Z = formulas.b(s, delta), ln(16 / delta), scale(s, delta / 16, d)
    whole, floor = formulas.quicksort_floor(delta), formulas.quicksort_floor(delta / 8)
    then(b * (s / 8) >= L > 0, b >= whole, 0 < b <= 600 * Z)
    step(
        "A smaller delta has a larger least size.",
        0 < whole <= floor <= 4 * least_size(delta / 16),
        [samples.least_size_bounds(delta / 8), samples.least_size_grows(delta / 8, delta / 16, 1)],
        reals.ln_rises(3 / delta, 3 / (delta / 8)),
        [[reals.exp_rises(x, y) for x in arguments(exp, whole)] for y in arguments(exp, floor)],
    )
    step(
        "Both L and that least size are terms of s Z.",
        L >= 1 / 2 and L + least_size(delta / 16) <= s * Z,
        [reals.ln_bounds(16 / delta), samples.scale_bounds(s, delta / 16, d)],
    )
    by(reals.logarithms_near(16 / delta, formulas.interval_sample(s / 4, delta)))


@lemma
def plan_fits(size: int, p: Setting) -> None:
    """U is all of S or has its full size, and both labellings get a fair share of delta."""
    given(is_legal(p), size >= 0)
    plan, s = code.filter_plan(size, p), sqrt(p.epsilon)
    full = plan.b * (s / 8) >= ln(16 / p.delta) and plan.b >= formulas.quicksort_floor(p.delta)
    then(0 <= plan.b <= size, plan.b == size or full, plan.b <= formulas.b(s, p.delta) + 1)
    then(p.delta / 32 <= plan.delta_U <= p.delta / 8, p.delta / 32 <= plan.delta_in <= p.delta / 3)
    then(plan.N >= 1, 0 < s < 1)
    by(unfold(plan.b, plan.delta_U, plan.delta_in), reals.square_root(p.epsilon))
    by(b_fits(s, p.delta, p.d), sifting.rounds_suffice(size, p))


def counts_of_filter(world: World, run: Run, h: Classifier, size: int, p: Setting) -> Any:
    """What bounds the size of U, and the counts of the loop on the other draws."""
    sieve, n = sieve_from(run[0], h, size, p), size - code.filter_plan(size, p).b
    liars = liars_of(world, run[0], run[1])
    return [plan_fits(size, p), sifting.loop_counts(liars, sieve, run[1], n)]


@proves(statements.lemma_21)
def lemma_21(world: World, h: Classifier, size: int, p: Setting) -> None:
    """This is Proposition 3 at the share of delta that line 3 passes."""
    b, share = code.filter_plan(size, p).b, code.filter_plan(size, p).delta_U
    by(lambda r: case(labelling_succeeds(once_drawn(world, r[0], r[1]), b, share, p), on=r[0][1]))
    by(lambda r: plan_fits(size, p), plan_fits(size, p))
    by(cost_order(b, share, FILTER, b, p), samples.least_size_bounds(p.delta))


@lemma
def pooled(event: Event, b: int, size: int, eta: float, lam: float, level: float, L: float) -> None:
    """Chernoff's method bounds the count over U and the rest of S as it bounds a single count."""
    rate = eta * (exp(lam) - 1)
    given(0 <= b <= size, Pr(event) <= eta if lam > 0 else Pr(event) >= eta)
    given(size * rate - level <= -L)
    in_U, others = Trials(event, b, lam, rate), Trials(event, size - b, lam, rate)
    then(Pr(lambda run: score(in_U, run[0]) + score(others, run[1]) >= level) <= exp(-L))
    by(tails.joint_chernoff(in_U, others, level), tails.chernoff_rate(event, eta, lam))
    by(reals.exp_rises(b * rate + (size - b) * rate - level, -L))


@lemma
def size_is_right(world: World, h: Classifier, size: int, p: Setting) -> None:
    """Filter returns all lucky mistakes and only doubtful draws, and both counts are bounded."""
    s = sqrt(p.epsilon)
    least = formulas.least_filter_input(s, p.beta, p.delta)
    given(is_legal(p), is_weak(h, p), size >= least)
    result: Of[FilterOutcome] = lambda run: run_filter(world, run, h, size, p)
    off = lambda run: result(run).total.right and not has_right_size(result(run), size, p)
    then(Pr(off) <= p.delta / 8, size >= 0)
    plan, low, L = code.filter_plan(size, p), formulas.keep_rate(p.beta) * s / 6, ln(16 / p.delta)
    sure, maybe, high = lucky(h, plan.N, p.beta), doubtful(h, plan.N, p.beta), 3 * s / 4
    step(
        "The least size of S makes the mean number of lucky mistakes at least 8 L.",
        low * size >= 8 * L > 0 and size >= 0 and 0 < low <= keep_rate(p.beta) * s / 6 <= s / 6,
        [reals.square_root(p.epsilon), reals.ln_bounds(16 / p.delta)],
        reals.logarithms_near(16 / p.delta, least),
    )
    step(
        "Both rates have these bounds.",
        Pr(sure) >= low and Pr(maybe) <= high,
        sifting.rates(h, size, p),
    )
    few, many = -low * size / 4, 4 / 3 * high * size
    lower, upper = low * (exp(-1 / 2) - 1), high * (exp(2 / 3) - 1)
    step(
        "S is so large that the exponents at lambda = -1/2 and lambda = 2/3 are at most -L.",
        size * lower - few <= -L and size * upper - many <= -L,
        [exp_taylor(-1 / 2), tails.upper_exponent(high * size, 1)],
    )
    by(lambda run: case(pooled(sure, plan.b, size, low, -1 / 2, few, L), on=(run[0][0], run[1])))
    by(lambda run: case(pooled(maybe, plan.b, size, high, 2 / 3, many, L), on=(run[0][0], run[1])))
    by(lambda run: chance.count_is_monotone(sure, errs(h), run[0][0], plan.b, plan.b))
    by(lambda run: chance.count_is_monotone(errs(h), maybe, run[0][0], plan.b, plan.b))
    by(lambda run: counts_of_filter(world, run, h, size, p))
    by(reals.share_of_delta(L, 16, p.delta), reals.square_root(p.epsilon))


@proves(statements.corollary_24)
def corollary_24(world: World, h: Classifier, size: int, p: Setting) -> None:
    """A wrong size, and a wrong label in line 15, each have probability at most delta/8."""
    share = code.filter_plan(size, p).delta_in
    S_in: Of[int] = lambda run: run_filter(world, run, h, size, p).inside
    last: Of[Any] = lambda run: labels_rightly(liars_of(world, run[0], run[1]), S_in(run), share, p)
    step("The size of S is not negative.", size >= 0, size_is_right(world, h, size, p))
    by(lambda run: [case(size_is_right(world, h, size, p)), case(last(run), on=run[2])])
    by(lambda run: counts_of_filter(world, run, h, size, p))
    by(plan_fits(size, p), reals.square_root(p.epsilon))


@lemma
def few_are_slow(sieve: Sieve, n: int, size: int, p: Setting) -> None:
    """By Chernoff's bound, the number of slow draws is seldom far above its mean."""
    s, L, inside = sqrt(p.epsilon), ln(8 / p.delta), between(sieve.low, sieve.high)
    given(is_legal(p), is_weak(sieve.h, p), sieve.N == code.filter_plan(size, p).N, 0 <= n <= size)
    given(sieve.beta == p.beta, 0 <= sieve.low <= sieve.high <= 1)
    given(n == 0 or sieve.high - sieve.low <= s / 4)
    then(Pr(lambda draws: count(slow(sieve), draws, n) > most_slow(size, p)) <= p.delta / 8)
    step(
        "A slow draw is a mistake, lies between the supports, or has unsafe votes.",
        implies(n > 0, Pr(slow(sieve)) <= 13 * s / 16),
        lambda draw: [case(chance.itself(errs(sieve.h))), case(chance.itself(on_first(inside)))],
        lambda draw: case(sifting.rounds_suffice(size, p), on=draw[2]),
        chance.interval_law(sieve.low, sieve.high),
    )
    by(lambda draws: case(tails.few_successes(slow(sieve), n, 5 * (s * size) / 6, L)))
    by(lambda draws: unfold(most_slow(size, p)), reals.share_of_delta(L, 8, p.delta))


@lemma
def narrow_enough(size: int, p: Setting) -> None:
    """The interval is wide only if U misses one of the two strips of s/8 beside the threshold."""
    given(is_legal(p), size >= 0)
    b, s, edge = code.filter_plan(size, p).b, sqrt(p.epsilon), p.threshold
    wide = lambda U: b < size and x_plus(U, b, edge) - x_minus(U, b, edge) > s / 4
    then(Pr(wide) <= p.delta / 8)
    step("If U is all of S, this cannot happen.", implies(b >= size, Pr(wide) <= 0), lambda U: [])
    by(lambda U: [case(strip_is_hit(low, s / 8, b, 16, p.delta)) for low in (edge - s / 8, edge)])
    by(lambda U: [supports_are_near(U, b, edge, s / 8), plan_fits(size, p)], plan_fits(size, p))


def is_sound(result: FilterOutcome, size: int, p: Setting) -> bool:
    few = 0 <= result.from_loop <= most_slow(size, p)
    compares_all = result.total.comparisons >= size - code.filter_plan(size, p).b
    return is_right_within(result.total, costs.filtering(size, p)) and few and compares_all


@lemma
def filter_is_sound(world: World, h: Classifier, size: int, p: Setting) -> None:
    """Both labellings are good, the interval is narrow, few draws are slow, and waits are short."""
    given(is_legal(p), is_weak(h, p), size >= 0)
    failure = fails(lambda run: is_sound(run_filter(world, run, h, size, p), size, p))
    then(failure <= 5 * p.delta / 6)
    by(lambda run: filter_cases(world, run, sieve_from(run[0], h, size, p), size, p))
    by(plan_fits(size, p), reals.share_of_delta(ln(8 / p.delta), 8, p.delta))


def filter_cases(world: World, run: Run, sieve: Sieve, size: int, p: Setting) -> Any:
    plan, inside = code.filter_plan(size, p), run_filter(world, run, sieve.h, size, p).inside
    n, L, seen = size - plan.b, ln(8 / p.delta), once_drawn(world, run[0], run[1])
    return [
        case(labelling_succeeds(seen, plan.b, plan.delta_U, p), on=run[0][1]),
        case(narrow_enough(size, p), on=run[0][0]),
        case(few_are_slow(sieve, n, size, p), on=run[1]),
        case(waits_are_short(n, plan.N, L, p.beta), on=run[1]),
        case(labelling_succeeds(after(seen, run[0][1]), inside, plan.delta_in, p), on=run[2]),
        counts_of_filter(world, run, sieve.h, size, p),
        supports_are_near(run[0][0], plan.b, p.threshold, 0),
        sifting.loop_rounds(liars_of(world, run[0], run[1]), sieve, run[1], n),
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
def filter_is_cheap(size: int, delta: float, C: float, p: Setting) -> None:
    """The costs of Filter are those of its two labellings and its loop."""
    own, s = aiming_at(p, p.epsilon, delta), sqrt(p.epsilon)
    given(is_legal(p), 0 < delta < 1, size >= 0, filter_fits(size, own, C, p))
    plan, most, L = code.filter_plan(size, own), most_slow(size, own), ln(8 / delta)
    then(within(costs.filtering(size, own), filtering_for(2, C, p)), most >= 0)
    step(
        "The bound on the slow draws, divided by s, covers all draws and the confidence.",
        0 < s < 1 and size + L <= most / s and most >= 0,
        [unfold(most), reals.ln_bounds(8 / delta), reals.square_root(p.epsilon)],
    )
    unit = most / s / p.beta**2
    step("Regroup the factors.", 1 / s / p.beta**2 * most == unit)
    step(
        "Each slow draw takes O(1/(s beta^2)) rounds, and the others add no more than that order.",
        most_rounds(size, own) <= 161 * unit,
        [unfold(most_rounds(size, own)), sifting.rounds_suffice(size, own)],
    )
    whole = n(p.epsilon, p) * (LOOP * C)
    step(
        "Up to a constant, n at the root of epsilon is s times n at epsilon.",
        322 * most <= s * whole,
        [samples.n_at_the_root(p), scaled(C, n_root(p), 16 * (s * n(p.epsilon, p)))],
    )
    step("Divide by s.", 322 * (most / s) <= whole)
    step("So the loop has its order.", 322 * unit <= loop_for(C, p), unfold(loop_factor(C, p.beta)))
    by(cost_order(plan.b, plan.delta_U, C, n_root(p), p), plan_fits(size, own))
    by(samples.n_at_the_root(p))
    by(cost_order(math.floor(most), plan.delta_in, C, n_root(p), p))


@lemma
def overhead_of_U(size: int, delta: float, A: float, p: Setting) -> None:
    """The size of U and the confidence ln(8/delta) are both O(n) at the root of epsilon."""
    given(is_legal(p), is_small(p.epsilon), size >= 0, 0 < delta < 1, delta * A >= 16 * p.delta)
    s, own = sqrt(p.epsilon), aiming_at(p, p.epsilon, delta)
    unit, Z = A * A * n_root(p), scale(s, delta / 16, p.d)
    given(A >= 1)
    then(0 <= code.filter_plan(size, own).b <= 601 * unit, 0 < formulas.b(s, delta) <= 600 * unit)
    then(ln(8 / delta) <= unit)
    step(
        "The smaller delta costs at most a factor of A^2.",
        unit >= Z and 0 < s < 1,
        [reals.square_root(p.epsilon), samples.scale_grows(s, delta / 16, s, A, p)],
        samples.n_bounds(s, p),
    )
    by(plan_fits(size, own), b_fits(s, delta, p.d), samples.scale_bounds(s, delta / 16, p.d))
    by(reals.ln_rises(8 / delta, 1 / (delta / 16)))


@proves(statements.proposition_14)
def proposition_14(world: World, h: Classifier, size: int, C: float, p: Setting) -> None:
    """Filter risks 5 delta/6 on its labels and its cost, and delta/8 on the size of its result."""
    step("The size of S is not negative.", size >= 0, size_is_right(world, h, size, p))
    step(
        "Both sets that Filter labels have the order of n at the root of epsilon.",
        filter_fits(size, p, FILTER * C, p),
        [overhead_of_U(size, p.delta, 16, p), unfold(most_slow(size, p)), samples.n_at_the_root(p)],
        scaled(C, sqrt(p.epsilon) * n(p.epsilon, p), 32 * n_root(p)),
    )
    by(lambda run: [case(bound(world, h, size, p)) for bound in (filter_is_sound, size_is_right)])
    by(filter_is_cheap(size, p.delta, FILTER * C, p), samples.n_at_the_root(p))
