"""Tail bounds by the moment method, and Lemma 32. No tail bound is trusted."""

from dataclasses import dataclass
from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.chance import (
    below,
    complement,
    count_range,
    either_way,
    first_part,
    is_probability,
    on_first,
    under,
)
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_of_0,
    exp_of_sum,
    exp_rises,
    ln_bounds,
)
from crowdpac.spec.formal import classics, statements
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
from crowdpac.spec.formal.trusted import exp_tangent, exp_taylor, exp_undoes_ln


def has_rate(event: Event, lam: float, rate: float) -> bool:
    """One trial multiplies the mean of exp(lam count) by exp(rate) at most."""
    return Pr(event) * exp(lam) + 1 - Pr(event) <= exp(rate)


@lemma
def one_trial(event: Event, lam: float, rate: float, up: float, down: float, before: float) -> None:
    """The common factor exp(down) comes out."""
    given(has_rate(event, lam, rate), up == down + lam, before == down + rate)
    mean = exp(up) * Pr(on_first(event)) + exp(down) * Pr(on_first(complement(event)))
    then(mean <= exp(before), exp(up) > 0, exp(down) > 0)
    by(exp_of_sum(up, down, lam), exp_of_sum(before, down, rate), first_part(event))


@lemma
def moment(event: Event, n: int, lam: float, rate: float, level: float) -> None:
    """By induction on the trials: a success in the first lowers the level that the rest need."""
    given(n >= 0, has_rate(event, lam, rate))
    tail, exponent = Pr(lambda run: lam * count(event, run, n) >= level), n * rate - level
    then(tail <= exp(exponent))
    decreases(n)
    step(
        "With no trial left, only a level up to 0 is reached.",
        implies(n == 0, tail <= (1 if level <= 0 else 0)),
        lambda run: unfold(count(event, run, n)),
    )
    hit, miss = [moment(event, n - 1, lam, rate, left) for left in (level - lam, level)]
    up, down = (n - 1) * rate - (level - lam), (n - 1) * rate - level
    step(
        "The first trial succeeds or fails.",
        implies(n > 0, tail <= exp(exponent)),
        lambda run: [either_way(event(run[0]), run[1], hit, miss), unfold(count(event, run, n))],
        one_trial(event, lam, rate, up, down, exponent),
    )
    by(exp_tangent(exponent), exp_is_positive(exponent))


@dataclass(frozen=True)
class Tilted:
    """n trials, each success in which scores lam."""

    event: Event
    n: int
    lam: float
    rate: float


def score(trials: Tilted, run: Run) -> float:
    return trials.lam * count(trials.event, run, trials.n)


@lemma
def joint_moment(a: Tilted, b: Tilted, level: float) -> None:
    """The same induction, on the first of two independent sequences."""
    given(a.n >= 0, b.n >= 0, has_rate(a.event, a.lam, a.rate), has_rate(b.event, b.lam, b.rate))
    tail = Pr(lambda run: score(a, run[0]) + score(b, run[1]) >= level)
    exponent, rest = a.n * a.rate + b.n * b.rate - level, Tilted(a.event, a.n - 1, a.lam, a.rate)
    then(tail <= exp(exponent))
    decreases(a.n)
    counted: Of[Any] = lambda run: unfold(count(a.event, run[0], a.n))
    step(
        "With the first used up, the second is left.",
        implies(a.n == 0, tail <= exp(exponent)),
        lambda run: [case(moment(b.event, b.n, b.lam, b.rate, level), on=run[1]), counted(run)],
        exp_rises(b.n * b.rate - level, exponent),
    )
    hit, miss = joint_moment(rest, b, level - a.lam), joint_moment(rest, b, level)
    up, down = [rest.n * a.rate + b.n * b.rate - left for left in (level - a.lam, level)]
    step(
        "The first trial succeeds or fails.",
        implies(a.n > 0, tail <= exp(exponent)),
        lambda run: [either_way(a.event(run[0][0]), (run[0][1], run[1]), hit, miss), counted(run)],
        [one_trial(on_first(a.event), a.lam, a.rate, up, down, exponent), first_part(a.event)],
    )


@lemma
def chernoff_rate(event: Event, eta: float, lam: float) -> None:
    """1 + x is at most exp x, and eta stands on the unfavourable side of the probability."""
    given((lam >= 0 and Pr(event) <= eta) or (lam <= 0 and Pr(event) >= eta))
    gain = exp(lam) - 1
    then(has_rate(event, lam, eta * gain))
    by(exp_tangent(eta * gain), exp_rises(lam, 0), exp_of_0())


@lemma
def upper_exponent(mean: float, a: float) -> None:
    """At lam = 2a/3, exp lam is at most 1 + lam + 3 lam^2/4."""
    given(mean >= 0, 0 <= a <= 1)
    lam = 2 * a / 3
    then(mean * (exp(lam) - 1) - lam * (1 + a) * mean <= -a * a * mean / 3)
    low, high = 1 - lam + lam**2 / 2 - lam**3 / 6, 1 + lam + 3 * lam**2 / 4
    step("The two polynomials are nearly inverse.", low > 0 and low * high >= 1)
    step(
        "So a lower bound on exp(-lam) is an upper one on exp lam.",
        exp(lam) <= high,
        exp_taylor(-lam),
        exp_is_positive(lam),
    )


@lemma
def few_successes(event: Event, n: int, mean: float, L: float) -> None:
    """The moment method at lam = ln(6/5), which is at least 1/6."""
    given(n >= 0, n * Pr(event) <= mean)
    then(Pr(lambda run: count(event, run, n) > 6 * mean / 5 + 6 * L) <= exp(-L))
    lam, rate, level = ln(6 / 5), Pr(event) / 5, mean / 5 + L
    step("This is its rate.", has_rate(event, lam, rate), exp_undoes_ln(6 / 5), exp_tangent(rate))
    by(lambda run: case(moment(event, n, lam, rate, level)), exp_rises(n * rate - level, -L))
    by(lambda run: [ln_bounds(6 / 5), count_range(event, run, n)])


@lemma
def many_successes(event: Event, n: int, mean: float, L: float) -> None:
    """The moment method at lam = -1, where exp lam is at most 1/2."""
    given(n >= 0, n * Pr(event) >= mean)
    then(Pr(lambda run: count(event, run, n) < mean / 2 - L) <= exp(-L))
    rate, level = -Pr(event) / 2, L - mean / 2
    step(
        "This is its rate.",
        has_rate(event, -1, rate),
        [exp_taylor(-1), is_probability(event)],
        exp_tangent(rate),
    )
    by(lambda run: case(moment(event, n, -1, rate, level)), exp_rises(n * rate - level, -L))


@lemma
def one_draw(p: float, rate: float, b: int) -> None:
    """1 - p is at most exp(-p)."""
    given(p >= rate)
    later = exp(-(b - 1) * rate)
    then(later > 0, later * (1 - p) <= exp(-b * rate))
    by(exp_tangent(-rate), exp_of_sum(-b * rate, -(b - 1) * rate, -rate))


@lemma
def none_of(event: Event, n: int) -> None:
    """Each run misses the event with probability 1 - p, which is at most exp(-p)."""
    given(n >= 0)
    p, missed = Pr(event), Pr(lambda run: count(event, run, n) <= 0)
    then(missed <= exp(-n * p))
    decreases(n)
    step(
        "The first run misses it, and so do the others.",
        implies(n > 0, missed <= exp(-n * p)),
        lambda run: case(none_of(event, n - 1), on=run[1], when=not event(run[0])),
        lambda run: [unfold(count(event, run, n)), count_range(event, run[1], n - 1)],
        [first_part(event), one_draw(p, p, n)],
    )
    by(is_probability(lambda run: count(event, run, n) <= 0), exp_tangent(-n * p))


@lemma
def unequal_trials(trials: classics.Chances, run: Run, n: int, eta: float) -> None:
    """On the same uniform numbers, a likelier trial succeeds whenever a less likely one does."""
    unequal, equal = classics.successes(trials, run, n), count(under(eta), run, n)
    at_most = classics.chances_lie_in(trials, n, 0, eta)
    at_least = classics.chances_lie_in(trials, n, eta, 1)
    then(implies(at_most, unequal <= equal), implies(at_least, unequal >= equal))
    decreases(n)
    by(unfold(unequal, equal, at_most, at_least), unequal_trials(trials, run[1], n - 1, eta))


def tail_of(trials: Any, n: int, eta: float, lam: float, beyond: float, exponent: float) -> Any:
    """The moment method at lam on trials of probability eta, which bound the unequal ones."""
    event, rate, level = under(eta), eta * (exp(lam) - 1), lam * beyond
    return [
        lambda run: [case(moment(event, n, lam, rate, level)), unequal_trials(trials, run, n, eta)],
        [below(eta), chernoff_rate(event, eta, lam), exp_rises(n * rate - level, exponent)],
    ]


@proves(statements.lemma_32)
def lemma_32(trials: classics.Chances, size: int, eta: float, a: float) -> None:
    """Trials of probability eta are the worst, and the moment method bounds both their tails."""
    high, low = (1 + a) * eta * size, (1 - a) * eta * size
    upper, lower = -a * a * eta * size / 3, -a * a * eta * size / 2
    many = Pr(lambda run: classics.successes(trials, run, size) >= high)
    few = Pr(lambda run: classics.successes(trials, run, size) <= low)
    step(
        "The upper tail takes lam = 2a/3.",
        implies(classics.chances_lie_in(trials, size, 0, eta), many <= exp(upper)),
        [tail_of(trials, size, eta, 2 * a / 3, high, upper), upper_exponent(eta * size, a)],
    )
    step(
        "The lower tail takes lam = -a.",
        implies(classics.chances_lie_in(trials, size, eta, 1), few <= exp(lower)),
        [tail_of(trials, size, eta, -a, low, lower), exp_taylor(-a)],
    )
