"""Filter's subsample and the size of its result: Lemma 21 and Corollary 24."""

from crowdpac.maths.proof.words import arguments, by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import cancelled, positive, scaled
from crowdpac.properties.proofs.chance import count_is_monotone, itself
from crowdpac.properties.proofs.counting import doubtful, loop_counts, lucky, rates
from crowdpac.properties.proofs.labelling import costs_within, labels_rightly, labels_well
from crowdpac.properties.proofs.logarithms import least_size
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_rises,
    ln_bounds,
    ln_rises,
    logarithms_near,
    share_of_delta,
)
from crowdpac.properties.proofs.samples import (
    are_rates,
    floor_fits,
    least_size_grows,
    root_of_epsilon,
    scale,
    scale_bounds,
)
from crowdpac.properties.proofs.sifting import keep_rate, keep_rate_fits, rounds_fit, rounds_suffice
from crowdpac.properties.proofs.tails import (
    Tilted,
    chernoff_rate,
    joint_moment,
    lower_exponent,
    upper_exponent,
)
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.classifiers import Classifier, errs
from crowdpac.spec.formal.filtering import (
    FilterOutcome,
    liars_of,
    once_drawn,
    run_filter,
    sieve_from,
)
from crowdpac.spec.formal.goals import has_right_size, is_weak
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, given, ln, sqrt, then
from crowdpac.spec.formal.orders import FILTER
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World


@lemma
def b_fits(s: float, delta: float, d: float) -> None:
    """The formula for the size of U meets Lemma 22 at eta = s/4, and has the least size."""
    given(are_rates(s, delta, d))
    b, L, Z = formulas.b(s, delta), ln(16 / delta), scale(s, delta / 16, d)
    then(b * (s / 8) >= L > 0, b >= formulas.quicksort_floor(delta), 0 < b <= 600 * Z)
    step(
        "A smaller delta has a larger inverse.",
        3 / delta <= 3 / (delta / 8)
        and 3 / delta > 0
        and 16 / delta == 1 / (delta / 16)
        and 16 / delta > 16,
    )
    floor = formulas.quicksort_floor(delta / 8)
    step(
        "So the least size only grows.",
        0 < formulas.quicksort_floor(delta) <= floor <= 4 * least_size(delta / 16),
        [floor_fits(delta), floor_fits(delta / 8), least_size_grows(delta / 8, delta / 16, 1)],
        [ln_rises(3 / delta, 3 / (delta / 8))],
        [
            [exp_rises(x, y) for x in arguments(exp, formulas.quicksort_floor(delta))]
            for y in arguments(exp, floor)
        ],
    )
    step(
        "The scale covers both terms of b.",
        L >= 1 / 2 and L + least_size(delta / 16) <= s * Z,
        ln_bounds(16 / delta),
        scale_bounds(s, delta / 16, d),
    )
    step(
        "Multiply the formula by s.",
        8 * L + s * floor <= s * b <= 500 * L + 4 * (s * floor),
        logarithms_near(16 / delta, formulas.interval_sample(s / 4, delta)),
    )
    by(scaled(floor, s, 1), scaled(s, 0, floor), cancelled(s, floor, b), cancelled(s, b, 600 * Z))


@lemma
def plan_fits(size: int, p: Setting) -> None:
    """The reference's size of U, and the shares of delta that it passes on."""
    given(is_legal(p), size >= 0)
    plan, b = code.filter_plan(size, p), formulas.b(sqrt(p.epsilon), p.delta)
    then(0 <= plan.b <= size, plan.b == size or plan.b >= b, plan.b <= b + 1, plan.N >= 1)
    then(p.delta / 32 <= plan.delta_U <= p.delta / 8, p.delta / 32 <= plan.delta_in <= p.delta / 3)
    by(
        unfold(plan.b, plan.delta_U, plan.delta_in),
        root_of_epsilon(p.epsilon),
        b_fits(sqrt(p.epsilon), p.delta, p.d),
    )
    by(rounds_fit(size, p), rounds_suffice(size, p))


def liars(world: World, run: Run) -> World:
    """The world in which the loop runs."""
    return liars_of(world, run[0], run[1])


@proves(statements.lemma_21)
def lemma_21(world: World, h: Classifier, size: int, p: Setting) -> None:
    """This is Proposition 3 at the share of delta that line 3 passes."""
    b, share = code.filter_plan(size, p).b, code.filter_plan(size, p).delta_U
    seen: Of[World] = lambda run: once_drawn(world, run[0], run[1])
    by(lambda run: [case(labels_well(seen(run), b, share, p), on=run[0][1]), plan_fits(size, p)])
    by(costs_within(b, share, FILTER, b, p), floor_fits(p.delta))
    by(plan_fits(size, p), root_of_epsilon(p.epsilon), b_fits(sqrt(p.epsilon), p.delta, p.d))


def among(event: Event, run: Run, b: int, size: int) -> int:
    """The count over U and the rest of S."""
    return count(event, run[0], b) + count(event, run[1], size - b)


@lemma
def not_too_many(event: Event, b: int, size: int, eta: float, L: float) -> None:
    """The upper Chernoff bound at a = 1."""
    given(0 <= b <= size, Pr(event) <= eta, eta * size >= 3 * L)
    then(Pr(lambda run: among(event, run, b, size) > 2 * eta * size) <= exp(-L))
    lam, rate, level = 2 / 3, eta * (exp(2 / 3) - 1), 4 / 3 * eta * size
    by(
        lambda run: case(
            joint_moment(Tilted(event, b, lam, rate), Tilted(event, size - b, lam, rate), level)
        )
    )
    by(
        chernoff_rate(event, eta, lam),
        upper_exponent(eta * size, 1),
        itself(event),
        scaled(eta, 0, size),
    )
    by(exp_rises(b * rate + (size - b) * rate - level, -L))


@lemma
def not_too_few(event: Event, b: int, size: int, eta: float, L: float) -> None:
    """The lower Chernoff bound at a = 1/2."""
    given(0 <= b <= size, Pr(event) >= eta, eta * size >= 8 * L, L >= 0)
    then(Pr(lambda run: among(event, run, b, size) < eta * size / 2) <= exp(-L))
    lam, rate, level = -1 / 2, eta * (exp(-1 / 2) - 1), -eta * size / 4
    by(
        lambda run: case(
            joint_moment(Tilted(event, b, lam, rate), Tilted(event, size - b, lam, rate), level)
        )
    )
    by(chernoff_rate(event, eta, lam), lower_exponent(eta * size, 1 / 2))
    by(exp_rises(b * rate + (size - b) * rate - level, -L))


@lemma
def enough_draws(size: int, s: float, beta: float, delta: float) -> None:
    """The least size of S makes the mean number of lucky mistakes 8 ln(16/delta)."""
    given(
        0 < s < 1,
        is_margin(beta),
        0 < delta < 1,
        size >= formulas.least_filter_input(s, beta, delta),
    )
    low, L = formulas.keep_rate(beta) * s / 6, ln(16 / delta)
    then(low * size >= 8 * L, L > 0, size >= 0, 0 < low <= s / 6, low <= keep_rate(beta) * s / 6)
    step("delta is below 1.", 16 / delta > 16)
    step(
        "The formula's rate is at most the true one.",
        0 < low <= s / 6 and low <= keep_rate(beta) * s / 6,
        [
            keep_rate_fits(beta),
            positive(formulas.keep_rate(beta), s),
            scaled(s, formulas.keep_rate(beta), keep_rate(beta)),
            scaled(s, keep_rate(beta), 1),
        ],
    )
    step("So L is at least 1/2.", 2 * L >= 1, ln_bounds(16 / delta))
    step(
        "Multiply the least size by the rate.",
        low * size >= 8 * L,
        logarithms_near(16 / delta, formulas.least_filter_input(s, beta, delta)),
    )


@lemma
def size_is_right(world: World, h: Classifier, size: int, p: Setting) -> None:
    """What is returned lies between the lucky mistakes and the doubtful draws."""
    s = sqrt(p.epsilon)
    given(is_legal(p), is_weak(h, p), size >= formulas.least_filter_input(s, p.beta, p.delta))
    result: Of[FilterOutcome] = lambda run: run_filter(world, run, h, size, p)
    off = lambda run: result(run).total.right and not has_right_size(result(run), size, p)
    then(Pr(off) <= p.delta / 8, size >= 0)
    plan, low, L = code.filter_plan(size, p), formulas.keep_rate(p.beta) * s / 6, ln(16 / p.delta)
    sure, maybe = lucky(h, plan.N, p.beta), doubtful(h, plan.N, p.beta)
    step(
        "Both means are large enough.",
        size >= 0
        and L > 0
        and low * size >= 8 * L
        and 3 * s / 4 * size >= 3 * L
        and Pr(sure) >= low
        and Pr(maybe) <= 3 * s / 4,
        [
            root_of_epsilon(p.epsilon),
            enough_draws(size, s, p.beta, p.delta),
            rates(h, size, p),
            scaled(size, low, s / 6),
        ],
    )
    by(
        lambda run: [
            case(not_too_few(sure, plan.b, size, low, L), on=(run[0][0], run[1])),
            case(not_too_many(maybe, plan.b, size, 3 * s / 4, L), on=(run[0][0], run[1])),
            [
                plan_fits(size, p),
                loop_counts(
                    liars(world, run), sieve_from(run[0], h, size, p), run[1], size - plan.b
                ),
            ],
            [
                count_is_monotone(sure, errs(h), run[0][0], plan.b),
                count_is_monotone(errs(h), maybe, run[0][0], plan.b),
            ],
        ]
    )
    by(share_of_delta(L, 16, p.delta), exp_is_positive(-L), root_of_epsilon(p.epsilon))


@proves(statements.corollary_24)
def corollary_24(world: World, h: Classifier, size: int, p: Setting) -> None:
    """A wrong size, and a wrong label in line 15, each have probability delta/8 at most."""
    plan = code.filter_plan(size, p)
    step("There are draws.", size >= 0, size_is_right(world, h, size, p))
    by(
        lambda run: [
            case(size_is_right(world, h, size, p)),
            case(
                labels_rightly(
                    liars(world, run),
                    run_filter(world, run, h, size, p).inside,
                    plan.delta_in,
                    p.alpha,
                    p.beta,
                ),
                on=run[2],
            ),
            [
                plan_fits(size, p),
                loop_counts(
                    liars(world, run), sieve_from(run[0], h, size, p), run[1], size - plan.b
                ),
            ],
        ]
    )
    by(plan_fits(size, p), root_of_epsilon(p.epsilon))
