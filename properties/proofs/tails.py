"""Tail bounds by Chernoff's method, and Lemma 32. No tail bound is trusted."""

from dataclasses import dataclass
from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance
from crowdpac.properties.proofs.chance import complement, on_first, under
from crowdpac.properties.proofs.reals import exp_is_positive, exp_of_sum, exp_rises, ln_bounds
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.language import Event, Of, Pr, Run, exp, implies, ln
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.trusted import exp_tangent, exp_taylor, exp_undoes_ln


def has_rate(event: Event, lam: float, rate: float) -> bool:
    """One trial multiplies the mean of exp(lam count) by exp(rate) at most."""
    return Pr(event) * exp(lam) + 1 - Pr(event) <= exp(rate)


@lemma
def one_trial(event: Event, lam: float, rate: float, up: float, down: float, before: float) -> None:
    """Taking out the factor exp(down) leaves the moment generating function of one trial."""
    given(has_rate(event, lam, rate), up == down + lam, before == down + rate)
    mean = exp(up) * Pr(on_first(event)) + exp(down) * Pr(on_first(complement(event)))
    then(mean <= exp(before), exp(up) > 0, exp(down) > 0)
    by(exp_of_sum(up, down, lam), exp_of_sum(before, down, rate), chance.first_part(event))


@lemma
def chernoff(event: Event, n: int, lam: float, rate: float, level: float) -> None:
    """Chernoff's method bounds the tail of a count, by induction on the number of trials."""
    given(n >= 0, has_rate(event, lam, rate))
    tail, exponent = Pr(lambda run: lam * count(event, run, n) >= level), n * rate - level
    then(tail <= exp(exponent))
    decreases(n)
    counted: Of[Any] = lambda run: unfold(count(event, run, n))
    step("Without trials, the count stays at 0.", implies(n == 0 < level, tail <= 0), counted)
    hit, miss = [chernoff(event, n - 1, lam, rate, left) for left in (level - lam, level)]
    up, down = (n - 1) * rate - (level - lam), (n - 1) * rate - level
    step(
        "Condition on the first trial: a success takes lambda off the level that the rest need.",
        implies(n > 0, tail <= exp(exponent)),
        lambda run: [chance.either_way(event(run[0]), run[1], hit, miss), counted(run)],
        one_trial(event, lam, rate, up, down, exponent),
    )
    by(chance.is_probability(lambda run: lam * count(event, run, n) >= level))
    by(exp_tangent(exponent), exp_is_positive(exponent))


@dataclass(frozen=True)
class Trials:
    """n independent trials of an event. Each success scores lam."""

    event: Event
    n: int
    lam: float
    rate: float


def score(trials: Trials, run: Run) -> float:
    return trials.lam * count(trials.event, run, trials.n)


@lemma
def joint_chernoff(a: Trials, b: Trials, level: float) -> None:
    """Chernoff's method bounds the total score of two independent sequences of trials."""
    given(a.n >= 0, b.n >= 0, has_rate(a.event, a.lam, a.rate), has_rate(b.event, b.lam, b.rate))
    tail = Pr(lambda run: score(a, run[0]) + score(b, run[1]) >= level)
    exponent, rest = a.n * a.rate + b.n * b.rate - level, Trials(a.event, a.n - 1, a.lam, a.rate)
    then(tail <= exp(exponent))
    decreases(a.n)
    counted: Of[Any] = lambda run: unfold(count(a.event, run[0], a.n))
    step(
        "If the first sequence is empty, this is the bound for the second alone.",
        implies(a.n == 0, tail <= exp(exponent)),
        lambda run: [case(chernoff(b.event, b.n, b.lam, b.rate, level), on=run[1]), counted(run)],
        exp_rises(b.n * b.rate - level, exponent),
    )
    hit, miss = joint_chernoff(rest, b, level - a.lam), joint_chernoff(rest, b, level)
    up, down = [rest.n * a.rate + b.n * b.rate - left for left in (level - a.lam, level)]
    step(
        "Otherwise condition on its first trial, and use the induction hypothesis.",
        implies(a.n > 0, tail <= exp(exponent)),
        lambda run: chance.either_way(a.event(run[0][0]), (run[0][1], run[1]), hit, miss),
        counted,
        one_trial(on_first(a.event), a.lam, a.rate, up, down, exponent),
        chance.first_part(a.event),
    )


@lemma
def chernoff_rate(event: Event, eta: float, lam: float) -> None:
    """The moment generating function of a trial is at most 1 + eta (exp(lambda) - 1)."""
    given((lam >= 0 and Pr(event) <= eta) or (lam <= 0 and Pr(event) >= eta))
    gain = exp(lam) - 1
    then(has_rate(event, lam, eta * gain))
    by(exp_tangent(eta * gain), exp_rises(lam, 0), exp_is_positive(0))


@lemma
def upper_exponent(mean: float, a: float) -> None:
    """Taylor's bound on exp(-lambda) makes exp(lambda) at most 1 + lambda + 3 lambda^2/4."""
    given(mean >= 0, 0 <= a <= 1)
    lam = 2 * a / 3
    then(mean * (exp(lam) - 1) - lam * (1 + a) * mean <= -a * a * mean / 3)
    by(exp_taylor(-lam), exp_is_positive(lam))


@lemma
def few_successes(event: Event, n: int, mean: float, L: float) -> None:
    """A count is seldom far above its mean: take lambda = ln(6/5), which is at least 1/6."""
    given(n >= 0, n * Pr(event) <= mean)
    then(Pr(lambda run: count(event, run, n) > 6 * mean / 5 + 6 * L) <= exp(-L))
    lam, rate, level = ln(6 / 5), Pr(event) / 5, mean / 5 + L
    by(lambda run: case(chernoff(event, n, lam, rate, level)), exp_rises(n * rate - level, -L))
    by(lambda run: [ln_bounds(6 / 5), chance.count_range(event, run, n)])
    by(exp_undoes_ln(6 / 5), exp_tangent(rate))


@lemma
def many_successes(event: Event, n: int, mean: float, L: float) -> None:
    """A count is seldom far below half its mean: take lambda = -1, where exp(lambda) <= 1/2."""
    given(n >= 0, n * Pr(event) >= mean)
    then(Pr(lambda run: count(event, run, n) < mean / 2 - L) <= exp(-L))
    rate, level = -Pr(event) / 2, L - mean / 2
    by(lambda run: case(chernoff(event, n, -1, rate, level)), exp_rises(n * rate - level, -L))
    by(exp_taylor(-1), chance.is_probability(event), exp_tangent(rate))


@lemma
def one_miss(p: float, rate: float, b: int) -> None:
    """One more miss multiplies the bound by 1 - p, which is at most exp(-rate)."""
    given(p >= rate)
    later = exp(-(b - 1) * rate)
    then(later > 0, later * (1 - p) <= exp(-b * rate))
    by(exp_tangent(-rate), exp_of_sum(-b * rate, -(b - 1) * rate, -rate))


@lemma
def all_miss(event: Event, n: int) -> None:
    """By induction, n trials all miss an event of probability p with at most exp(-n p)."""
    given(n >= 0)
    p, missed = Pr(event), Pr(lambda run: count(event, run, n) <= 0)
    then(missed <= exp(-n * p))
    decreases(n)
    step(
        "The first trial has to miss, and so do the others.",
        implies(n > 0, missed <= exp(-n * p)),
        lambda run: case(all_miss(event, n - 1), on=run[1], when=not event(run[0])),
        lambda run: [unfold(count(event, run, n)), chance.count_range(event, run[1], n - 1)],
        [chance.first_part(event), one_miss(p, p, n)],
    )
    by(chance.is_probability(lambda run: count(event, run, n) <= 0), exp_tangent(-n * p))


@lemma
def coupled_trials(trials: classics.Chances, run: Run, n: int, eta: float) -> None:
    """On the same uniform numbers, a likelier trial succeeds whenever a less likely one does."""
    unequal, equal = classics.successes(trials, run, n), count(under(eta), run, n)
    at_most = classics.chances_lie_in(trials, n, 0, eta)
    at_least = classics.chances_lie_in(trials, n, eta, 1)
    then(implies(at_most, unequal <= equal), implies(at_least, unequal >= equal))
    decreases(n)
    by(unfold(unequal, equal, at_most, at_least), coupled_trials(trials, run[1], n - 1, eta))


def tail_of(trials: Any, n: int, eta: float, lam: float, beyond: float, exponent: float) -> Any:
    """Chernoff's method at lam on trials of probability eta, which bound the unequal ones."""
    event, rate, level = under(eta), eta * (exp(lam) - 1), lam * beyond
    return [
        lambda r: [case(chernoff(event, n, lam, rate, level)), coupled_trials(trials, r, n, eta)],
        [chance.below(eta), chernoff_rate(event, eta, lam), exp_rises(n * rate - level, exponent)],
    ]


@proves(statements.lemma_32)
def lemma_32(trials: classics.Chances, size: int, eta: float, a: float) -> None:
    """Trials of probability eta are the worst case, and Chernoff's method bounds their tails."""
    high, low = (1 + a) * eta * size, (1 - a) * eta * size
    upper, lower = -a * a * eta * size / 3, -a * a * eta * size / 2
    many = Pr(lambda run: classics.successes(trials, run, size) >= high)
    few = Pr(lambda run: classics.successes(trials, run, size) <= low)
    step(
        "For the upper tail, take lambda = 2a/3.",
        implies(classics.chances_lie_in(trials, size, 0, eta), many <= exp(upper)),
        [tail_of(trials, size, eta, 2 * a / 3, high, upper), upper_exponent(eta * size, a)],
    )
    step(
        "For the lower tail, take lambda = -a.",
        implies(classics.chances_lie_in(trials, size, eta, 1), few <= exp(lower)),
        [tail_of(trials, size, eta, -a, low, lower), exp_taylor(-a)],
    )
