"""Filter's loop on a sequence of draws: which it keeps, and how many rounds it takes."""

from collections.abc import Callable
from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, step, unfold
from crowdpac.properties.proofs.algebra import scaled
from crowdpac.properties.proofs.chance import always, count_range, fewer, itself
from crowdpac.properties.proofs.sifting import fates, keep_rate, rarely_unlucky, rounds_suffice
from crowdpac.properties.proofs.waiting import wait_is_counted, waits
from crowdpac.spec.formal import code
from crowdpac.spec.formal.classifiers import Classifier, error, errs, errs_within, rank
from crowdpac.spec.formal.filtering import Sieve, all_rounds, in_S_in, kept_mistake, returned
from crowdpac.spec.formal.goals import is_weak
from crowdpac.spec.formal.language import Event, Pr, Run, decreases, given, sqrt, then
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import World, falls_behind, is_safe


def lucky(h: Classifier, N: int, beta: float) -> Event:
    """A mistake that no lie can get dropped."""
    return lambda draw: errs(h)(draw) and not falls_behind(draw[2], N, 0, beta)


def doubtful(h: Classifier, N: int, beta: float) -> Event:
    """A draw that some lies might get returned."""
    return lambda draw: (
        errs(h)(draw) or not is_safe(draw[2], N, beta) or not is_safe(draw[3], N, beta)
    )


def slow(sieve: Sieve) -> Event:
    """A draw that some lies might keep in the loop to its end."""
    return lambda draw: (
        errs(sieve.h)(draw)
        or sieve.low <= rank(draw) < sieve.high
        or not is_safe(draw[2], sieve.N, sieve.beta)
    )


def fate_of(world: World, sieve: Sieve) -> Callable[[Run], Any]:
    return lambda draw: fates(
        world, draw, errs(sieve.h)(draw), sieve.low <= rank(draw) < sieve.high, sieve.N, sieve.beta
    )


@lemma
def loop_counts(world: World, sieve: Sieve, draws: Run, n: int) -> None:
    """What is true of each fate is true of their counts."""
    given(sieve.N >= 1)
    sure, maybe = lucky(sieve.h, sieve.N, sieve.beta), doubtful(sieve.h, sieve.N, sieve.beta)
    mistakes, kept = kept_mistake(world, sieve), returned(world, sieve)
    inside = in_S_in(world, sieve)
    then(0 <= count(sure, draws, n) <= count(mistakes, draws, n) <= count(kept, draws, n))
    then(count(kept, draws, n) <= min(count(maybe, draws, n), count(slow(sieve), draws, n)))
    then(0 <= count(inside, draws, n) <= count(slow(sieve), draws, n))
    by(count_range(sure, draws, n), count_range(inside, draws, n))
    by(
        [
            fewer(a, b, draws, n, fate_of(world, sieve))
            for a, b in [(sure, mistakes), (mistakes, kept), (kept, maybe)]
        ]
    )
    by([fewer(a, slow(sieve), draws, n, fate_of(world, sieve)) for a in (kept, inside)])


@lemma
def loop_rounds(world: World, sieve: Sieve, draws: Run, n: int) -> None:
    """A slow instance takes N rounds at most, and any other its wait."""
    given(sieve.N >= 1, n >= 0)
    total, some = all_rounds(world, sieve, draws, n), count(slow(sieve), draws, n)
    then(n <= total <= sieve.N * some + waits(draws, n, sieve.N, sieve.beta))
    decreases(n)
    by(unfold(total, some, waits(draws, n, sieve.N, sieve.beta)), fate_of(world, sieve)(draws[0]))
    by(
        loop_rounds(world, sieve, draws[1], n - 1),
        wait_is_counted(draws[0][2], sieve.N, 1, sieve.beta),
    )


@lemma
def lucky_share(h: Classifier, region: Event, N: int, beta: float) -> None:
    """The perfect workers' coins are independent of the instance."""
    given(is_margin(beta))
    mistakes = errs_within(region, errs(h))
    then(errs_within(region, lucky(h, N, beta)) >= keep_rate(beta) * mistakes)
    step(
        "A mistake is lucky or not.",
        mistakes <= errs_within(region, lucky(h, N, beta)) + (1 - keep_rate(beta)) * mistakes,
        lambda draw: [
            case(itself(lambda run: lucky(h, N, beta)(run) and region(run[0]))),
            case(rarely_unlucky(N, beta), on=draw[2], when=errs(h)(draw) and region(draw[0])),
        ],
        rarely_unlucky(N, beta),
    )


@lemma
def rates(h: Classifier, size: int, p: Setting) -> None:
    """Lemma 13 for a random draw."""
    given(is_legal(p), is_weak(h, p))
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    then(
        Pr(lucky(h, N, p.beta)) >= keep_rate(p.beta) * s / 6,
        Pr(doubtful(h, N, p.beta)) <= 3 * s / 4,
    )
    step(
        "A doubtful draw is a mistake, or has unsafe votes.",
        Pr(doubtful(h, N, p.beta)) <= 3 * s / 4,
        lambda draw: [
            case(itself(errs(h))),
            case(rounds_suffice(size, p), on=draw[2]),
            case(rounds_suffice(size, p), on=draw[3]),
        ],
    )
    by(
        lucky_share(h, always, N, p.beta),
        rarely_unlucky(N, p.beta),
        scaled(keep_rate(p.beta), s / 6, error(h)),
    )
