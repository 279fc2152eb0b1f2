"""Filter's loop: the fate of one instance (Lemma 13), and that of many."""

from collections.abc import Callable
from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance
from crowdpac.properties.proofs.chance import always, complement
from crowdpac.properties.proofs.labelling import takes_about
from crowdpac.properties.proofs.reals import ln_bounds, ln_of_product, logarithms_near, square_root
from crowdpac.properties.proofs.votes import enough_votes, odds, safe_majority, ville, wait, waits
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.classifiers import Classifier, errs, errs_within, rank
from crowdpac.spec.formal.filtering import (
    Sieve,
    all_rounds,
    fate,
    in_S_in,
    kept_mistake,
    returned,
    rounds,
    stays,
)
from crowdpac.spec.formal.goals import is_weak
from crowdpac.spec.formal.language import Event, Pr, Run, implies, ln, power, sqrt
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.votes import (
    World,
    after,
    falls_behind,
    is_safe,
    perfect,
    says_yes,
    unsafe,
)


@lemma
def rounds_suffice(size: int, p: Setting) -> None:
    """By Hoeffding's bound, N votes are unsafe with probability at most epsilon/16."""
    given(is_legal(p))
    N, s, x = code.filter_plan(size, p).N, sqrt(p.epsilon), 16 / p.epsilon
    then(Pr(unsafe(N, p.beta)) <= s / 16, 1 <= N <= 160 * (1 / s / p.beta**2), N % 2 == 1, s > 0)
    unit = ln(x) / (2 * p.beta**2)
    large = x >= 16 and 16 * ln(x) >= 15 and unit >= 1
    step("Since x is at least 16, Hoeffding's bound asks for a vote or more.", large, ln_bounds(x))
    step("The formula for N takes twice as many.", ln(x) / (p.beta * p.beta) == 2 * unit)
    step(
        "So N is odd, and within a constant of the votes that make that bound 1/x.",
        takes_about(N, x, p.beta) and N % 2 == 1,
        [unfold(N), logarithms_near(x, N)],
    )
    step(
        "Since x is the square of 4/s, its logarithm is at most 8/s.",
        s > 0 and 1 / x <= s / 16 and ln(x) <= 8 * (1 / s),
        [square_root(p.epsilon), ln_of_product(x, 4 / s, 4 / s), ln_bounds(4 / s)],
    )
    by(enough_votes(N, p.beta, x))


@lemma
def follows_perfect_workers(
    world: World, run: Run, left: int, lead: int, ahead: int, beyond: bool, beta: float
) -> None:
    """By induction on the rounds, the truth leads by at least as much as the perfect workers do."""
    given(left >= 0, lead >= ahead if beyond else lead <= -ahead)
    taken = rounds(world, run, left, lead, beyond, beta)
    stayed = stays(world, run, left, lead, beyond, beta)
    waited, behind = wait(run, left, 1 - ahead, beta), falls_behind(run, left, ahead, beta)
    then(0 <= taken <= left, implies(lead <= 0 and left > 0, taken >= 1))
    then(implies(beyond, taken <= waited), implies(not beyond and not behind, stayed))
    then(implies(beyond and stayed, lead + 2 * count(perfect(beta), run, left) <= left))
    decreases(left)
    vote = 1 if says_yes(world, beyond, beta)(run[0]) else -1
    worker = 1 if perfect(beta)(run[0]) else -1
    by(unfold(taken, stayed, waited, behind, count(perfect(beta), run, left)))
    by(follows_perfect_workers(world, run[1], left - 1, lead + vote, ahead + worker, beyond, beta))


@lemma
def fates(world: World, draw: Run, mistake: bool, inside: bool, N: int, beta: float) -> None:
    """Whatever the liars say, the perfect workers alone settle this much of a fate."""
    given(N >= 1)
    it, near, far = fate(world, draw, mistake, inside, N, beta), draw[2], draw[3]
    easy = not mistake and not inside
    then(implies(easy and is_safe(near, N, beta), not it.returned and not it.in_S_in))
    then(implies(inside and is_safe(far, N, beta), not it.at_line_13))
    then(implies(it.at_line_13, it.returned), implies(it.returned, mistake or it.at_line_13))
    then(implies(mistake and not falls_behind(near, N, 0, beta), it.returned))
    then(1 <= it.rounds <= N, (it.rounds if easy else 0) <= wait(near, N, 1, beta))
    by(unfold(it, is_safe(near, N, beta)), safe_majority(world, far, N, False, beta))
    by([follows_perfect_workers(world, near, N, 0, 0, beyond, beta) for beyond in (True, False)])


def keep_rate(beta: float) -> float:
    return 4 * beta / (1 + 2 * beta)


@lemma
def rarely_unlucky(N: int, beta: float) -> None:
    """From a lead of 0, Ville's bound is the odds."""
    given(is_margin(beta))
    c, r = keep_rate(beta), odds(beta)
    then(Pr(lambda run: falls_behind(run, N, 0, beta)) <= 1 - c, 2 * beta <= c <= 1)
    step("The odds equal 1 - c.", r == 1 - c and 2 * beta <= c <= 1, unfold(r))
    by(ville(N, 0, beta), unfold(power(r, 1), power(r, 0)))


@proves(statements.lemma_13)
def lemma_13(world: World, inside: bool, mistake: bool, size: int, p: Setting) -> None:
    """Each bound turns on the perfect workers' votes about one support."""
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    leaks = lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).at_line_13
    kept = lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).returned
    settled = lambda draw: fates(after(world, draw), draw, mistake, inside, N, p.beta)
    step("N is odd.", N % 2 == 1 and N >= 1 and s > 0, rounds_suffice(size, p))
    step(
        "Line 13 takes a right or an inside instance only if N votes are unsafe.",
        implies(inside or not mistake, Pr(leaks) <= s / 8),
        [lambda draw: [case(rounds_suffice(size, p), on=draw[k]) for k in (2, 3)], settled],
    )
    step(
        "A mistake is lost only if the perfect workers fall behind.",
        implies(mistake, Pr(complement(kept)) <= 1 - keep_rate(p.beta)),
        [lambda draw: case(rarely_unlucky(N, p.beta), on=draw[2]), settled],
    )
    by(chance.is_probability(kept))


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
    """Each of these events implies the next on every draw, so their counts are in that order."""
    given(sieve.N >= 1)
    sure, maybe = lucky(sieve.h, sieve.N, sieve.beta), doubtful(sieve.h, sieve.N, sieve.beta)
    mistakes, kept = kept_mistake(world, sieve), returned(world, sieve)
    inside, late = in_S_in(world, sieve), slow(sieve)
    then(0 <= count(sure, draws, n) <= count(mistakes, draws, n) <= count(kept, draws, n))
    then(count(kept, draws, n) <= min(count(maybe, draws, n), count(late, draws, n)))
    then(0 <= count(inside, draws, n) <= count(late, draws, n))
    inclusions = (sure, mistakes), (mistakes, kept), (kept, maybe), (kept, late), (inside, late)
    by([chance.fewer(a, b, draws, n, fate_of(world, sieve)) for a, b in inclusions])
    by(chance.count_range(sure, draws, n), chance.count_range(inside, draws, n))


@lemma
def loop_rounds(world: World, sieve: Sieve, draws: Run, n: int) -> None:
    """A slow instance takes at most N rounds, and any other at most its wait."""
    given(sieve.N >= 1, n >= 0)
    total, some = all_rounds(world, sieve, draws, n), count(slow(sieve), draws, n)
    then(n <= total <= sieve.N * some + waits(draws, n, sieve.N, sieve.beta))
    decreases(n)
    by(unfold(total, some, waits(draws, n, sieve.N, sieve.beta)), fate_of(world, sieve)(draws[0]))
    by(loop_rounds(world, sieve, draws[1], n - 1))


@lemma
def lucky_share(h: Classifier, region: Event, N: int, beta: float) -> None:
    """In any region, the lucky mistakes make up at least 4 beta/(1 + 2 beta) of all mistakes."""
    given(is_margin(beta))
    mistakes, sure = errs_within(region, errs(h)), errs_within(region, lucky(h, N, beta))
    then(sure >= keep_rate(beta) * mistakes)
    step(
        "A mistake is lucky, or its perfect workers fall behind, independently of the instance.",
        mistakes <= sure + (1 - keep_rate(beta)) * mistakes,
        lambda draw: case(chance.itself(lambda run: lucky(h, N, beta)(run) and region(run[0]))),
        lambda draw: case(rarely_unlucky(N, beta), draw[2], errs(h)(draw) and region(draw[0])),
    )


@lemma
def rates(h: Classifier, size: int, p: Setting) -> None:
    """Since h is weak, its error lies between s/6 and s/2, and a fixed share of it is lucky."""
    given(is_legal(p), is_weak(h, p))
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    sure, maybe = Pr(lucky(h, N, p.beta)), Pr(doubtful(h, N, p.beta))
    then(sure >= keep_rate(p.beta) * s / 6, maybe <= 3 * s / 4)
    step(
        "A doubtful draw is a mistake, or has unsafe votes.",
        maybe <= 3 * s / 4,
        lambda draw: case(chance.itself(errs(h))),
        lambda draw: [case(rounds_suffice(size, p), on=draw[k]) for k in (2, 3)],
    )
    by(lucky_share(h, always, N, p.beta))
