"""Majorities, races and waits for a lead, and the reduction from reliable workers."""

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance, reals
from crowdpac.properties.proofs.algebra import power_bounds
from crowdpac.properties.proofs.chance import always, complement, on_first, under
from crowdpac.properties.proofs.tails import chernoff, has_rate, one_trial
from crowdpac.spec import formulas
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.language import Event, Pr, Run, definition, exp, implies, ln, power
from crowdpac.spec.formal.setting import is_margin
from crowdpac.spec.formal.trusted import exp_tangent, exp_undoes_ln
from crowdpac.spec.formal.votes import (
    World,
    ayes,
    falls_behind,
    is_safe,
    perfect,
    says_yes,
    unsafe,
    vote_with,
)


@lemma
def vote_rate(margin: float, z: float, loss: float) -> None:
    """The premise bounds the mean for one vote by z (1 - loss), and exp lies above its tangent."""
    given(is_margin(margin), z > 0, (1 / 2 + margin) * z * z + 1 / 2 - margin <= z * (1 - loss))
    then(has_rate(perfect(margin), 2 * ln(z), ln(z) - loss))
    by(chance.below(1 / 2 + margin), reals.exp_of_sum(2 * ln(z), ln(z), ln(z)), exp_undoes_ln(z))
    by(reals.exp_of_sum(ln(z) - loss, ln(z), -loss), exp_tangent(-loss))


@lemma
def hoeffding(votes: int, margin: float) -> None:
    """Hoeffding's bound on an unsafe majority follows by Chernoff's method."""
    given(is_margin(margin), votes >= 0)
    then(Pr(unsafe(votes, margin)) <= exp(-2 * votes * margin**2))
    z, loss = (1 - 2 * margin if margin < 1 / 2 else 1 / 2), 2 * margin**2
    coin, lam, rate = perfect(margin), 2 * ln(z), ln(z) - loss
    step("Take lambda = 2 ln z.", has_rate(coin, lam, rate), vote_rate(margin, z, loss))
    by(lambda run: case(chernoff(coin, votes, lam, rate, votes * ln(z))))
    by(lambda run: [unfold(is_safe(run, votes, margin)), reals.ln_bounds(z)])


@lemma
def enough_votes(votes: int, margin: float, x: float) -> None:
    """With ln(x)/(2 margin^2) votes, Hoeffding's bound is at most 1/x."""
    given(is_margin(margin), x >= 1, votes >= ln(x) / (2 * margin**2))
    then(Pr(unsafe(votes, margin)) <= 1 / x, Pr(unsafe(votes, margin)) >= 0, votes >= 0)
    exponent = 2 * votes * margin**2
    step("Its exponent is at least ln x.", exponent >= ln(x) and votes >= 0, reals.ln_bounds(x))
    by(hoeffding(votes, margin), reals.share_of_delta(exponent, x, 1))
    by(chance.itself(unsafe(votes, margin)))


@lemma
def safe_majority(world: World, run: Run, votes: int, truth: bool, margin: float) -> None:
    """A safe majority is right, since every perfect worker votes for the truth."""
    given(is_safe(run, votes, margin), votes >= 0)
    yes, tally = says_yes(world, truth, margin), ayes(world, run, votes, truth, margin)
    then(2 * tally > votes if truth else 2 * tally < votes)
    by(unfold(tally, is_safe(run, votes, margin)), chance.count_range(yes, run, votes))
    by(chance.count_is_monotone(perfect(margin), yes, run, votes, votes))
    by(chance.count_is_monotone(perfect(margin), complement(yes), run, votes, votes))


@definition
def odds(margin: float) -> float:
    """The odds against a worker being perfect."""
    return (1 - 2 * margin) / (1 + 2 * margin)


@lemma
def odds_martingale(margin: float, u: float) -> None:
    """The odds to the power of the perfect workers' lead keep their mean from vote to vote."""
    given(is_margin(margin))
    r = odds(margin)
    then(0 <= r < 1, r * (r * u) * (1 / 2 + margin) + u * (1 / 2 - margin) == r * u)
    step("Clear the divisor.", 0 <= r < 1 and r * (1 + 2 * margin) == 1 - 2 * margin, unfold(r))


@lemma
def ville(votes: int, lead: int, margin: float) -> None:
    """Ville's bound on losing a lead follows by induction, as in the gambler's ruin."""
    given(is_margin(margin), lead >= -1)
    falls: Event = lambda run: falls_behind(run, votes, lead, margin)
    r, counted = odds(margin), lambda run: unfold(falls(run))
    then(Pr(falls) <= power(r, lead + 1))
    decreases(votes)
    step("Without votes, a lead is kept.", implies(lead >= 0 >= votes, Pr(falls) == 0), counted)
    gained, lost = ville(votes - 1, lead + 1, margin), ville(votes - 1, lead - 1, margin)
    step(
        "Otherwise condition on whether the first worker is perfect.",
        implies(lead >= 0 and votes > 0, Pr(falls) <= power(r, lead + 1)),
        [lambda run: chance.either_way(perfect(margin)(run[0]), run[1], gained, lost), counted],
        [chance.first_part(perfect(margin)), chance.below(1 / 2 + margin)],
        power_bounds(r, 0, lead),
        unfold(power(r, lead + 1), power(r, lead + 1 + 1)),
        odds_martingale(margin, power(r, lead)),
    )
    by(chance.is_probability(falls), odds_martingale(margin, 0))
    by(power_bounds(r, 0, lead + 1), unfold(power(r, lead + 1)))


@definition
def wait(run: Run, left: int, deficit: int, beta: float) -> int:
    """The votes, up to `left`, until the perfect workers have made up a deficit."""
    decreases(left)
    if deficit <= 0 or left <= 0:
        return 0
    return 1 + wait(run[1], left - 1, deficit - (1 if perfect(beta)(run[0]) else -1), beta)


@definition
def waits(draws: Run, n: int, N: int, beta: float) -> int:
    decreases(n)
    return 0 if n <= 0 else wait(draws[0][2], N, 1, beta) + waits(draws[1], n - 1, N, beta)


@definition
def wait_exponent(walks: int, B: float, beta: float) -> float:
    return -walks * ln(1 - beta) - beta**2 * B


@lemma
def wait_step(walks: int, B: float, beta: float) -> None:
    """In Chernoff's method with the base 1 - beta, each vote takes beta^2 off the exponent."""
    given(is_margin(beta), walks >= 0)
    up, down = wait_exponent(walks - 1, B - 1, beta), wait_exponent(walks + 1, B - 1, beta)
    here, log = wait_exponent(walks, B, beta), ln(1 - beta)
    lam, rate = 2 * log, log - beta**2
    then(has_rate(perfect(beta), lam, rate), up == down + lam, here == down + rate)
    then(implies(B <= 0, here >= 0), here <= 2 * beta * walks - beta**2 * B)
    step(
        "The base has a logarithm of -2 beta or more.",
        0 <= -log <= 2 * beta,
        reals.ln_bounds(1 - beta),
    )
    by(unfold(up, down, here), vote_rate(beta, 1 - beta, beta**2))


@lemma
def waits_add_up(left: int, deficit: int, n: int, N: int, B: float, beta: float) -> None:
    """Laid end to end, the waits are one walk that has to gain deficit + n."""
    given(is_margin(beta), left >= 0, deficit >= 0, n >= 0, N >= 0)
    slow = lambda run: wait(run[0], left, deficit, beta) + waits(run[1], n, N, beta) > B
    here, over = wait_exponent(deficit + n, B, beta), deficit <= 0 or left <= 0
    then(Pr(slow) <= exp(here))
    decreases(n, left)
    counted = lambda run: unfold(wait(run[0], left, deficit, beta), waits(run[1], n, N, beta))
    step("Without a wait, no vote is cast.", implies(over and n == 0 <= B, Pr(slow) <= 0), counted)
    fresh = wait_exponent(1 + (n - 1), B, beta)
    step(
        "If one wait is over and others are left, the next one begins with a deficit of 1.",
        implies(over and n > 0, Pr(slow) <= exp(here)),
        lambda run: case(waits_add_up(N, 1, n - 1, N, B, beta), on=(run[1][0][2], run[1][1])),
        [counted, reals.exp_rises(fresh, here), unfold(fresh, here), reals.ln_bounds(1 - beta)],
    )
    gained, lost = [waits_add_up(left - 1, deficit + k, n, N, B - 1, beta) for k in (-1, 1)]
    up, down = [wait_exponent(deficit + k + n, B - 1, beta) for k in (-1, 1)]
    lam, rate = 2 * ln(1 - beta), ln(1 - beta) - beta**2
    step(
        "Otherwise condition on whether the next worker is perfect.",
        implies(not over, Pr(slow) <= exp(here)),
        lambda run: chance.either_way(perfect(beta)(run[0][0]), (run[0][1], run[1]), gained, lost),
        [counted, wait_step(deficit + n, B, beta), chance.first_part(perfect(beta))],
        one_trial(on_first(perfect(beta)), lam, rate, up, down, here),
    )
    by(chance.is_probability(slow), wait_step(deficit + n, B, beta))
    by(exp_tangent(here), reals.exp_is_positive(here))


@lemma
def waits_are_short(n: int, N: int, L: float, beta: float) -> None:
    """Each instance adds a constant number of rounds, and so does each unit of confidence."""
    given(is_margin(beta), n >= 0, N >= 0)
    B = (n + L) / beta**2
    slow: Event = lambda draws: waits(draws, n, N, beta) > B
    then(Pr(slow) <= exp(-L))
    step(
        "This is the bound on the walk, with no wait under way.",
        Pr(lambda run: slow(run[1])) <= exp(wait_exponent(0 + n, B, beta)),
        lambda run: [case(waits_add_up(0, 0, n, N, B, beta)), unfold(wait(run[0], 0, 0, beta))],
    )
    by(chance.total_probability(always, slow, slow), wait_step(0 + n, B, beta))
    by(reals.exp_rises(wait_exponent(0 + n, B, beta), -L))


@proves(statements.definition_1)
def definition_1(reliable: Event, says: Event, truth: bool, excess: float, noise: float) -> None:
    """A vote is right often enough, so perfect workers and an imitator can reproduce its law."""
    slips = Pr(lambda vote: reliable(vote) and says(vote) != truth)
    right, margin = Pr(lambda vote: says(vote) == truth), formulas.reliable_margin(excess, noise)
    imitation = Pr(vote_with(classics.imitator(truth, right), truth, margin))
    step("A reliable worker is right or slips.", Pr(reliable) <= right + slips, lambda vote: [])
    imitates = Pr(under(right))
    step(
        "Where the truth is yes, a vote and its imitation say yes just if they are right.",
        implies(truth, Pr(says) == right and imitation == imitates),
        lambda vote: [],
    )
    opposite = implies(not truth, Pr(says) == 1 - right and imitation == 1 - imitates)
    step("Where it is no, they say yes just if they are wrong.", opposite, lambda vote: [])
    by(chance.below(right), chance.is_probability(lambda vote: says(vote) == truth))
