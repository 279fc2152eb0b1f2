"""How long the instances that h gets right stay in Filter's loop, all together."""

from crowdpac.maths.proof.words import by, case, lemma, step, unfold
from crowdpac.properties.proofs.algebra import positive, scaled
from crowdpac.properties.proofs.chance import first_part, is_probability, on_first, second_part
from crowdpac.properties.proofs.reals import exp_is_positive, exp_rises, ln_bounds
from crowdpac.properties.proofs.tails import has_rate, one_trial
from crowdpac.properties.proofs.votes import vote_rate
from crowdpac.spec.formal.language import (
    Event,
    Pr,
    Run,
    decreases,
    definition,
    exp,
    given,
    implies,
    ln,
    then,
)
from crowdpac.spec.formal.setting import is_margin
from crowdpac.spec.formal.trusted import exp_tangent
from crowdpac.spec.formal.votes import perfect


@definition
def wait(run: Run, left: int, deficit: int, beta: float) -> int:
    """The votes, up to `left`, until the perfect workers have made up a deficit."""
    decreases(left)
    if deficit <= 0 or left <= 0:
        return 0
    return 1 + wait(run[1], left - 1, deficit - (1 if perfect(beta)(run[0]) else -1), beta)


@lemma
def wait_is_counted(run: Run, left: int, deficit: int, beta: float) -> None:
    """It is a count of votes."""
    then(wait(run, left, deficit, beta) >= 0)
    decreases(left)
    by(unfold(wait(run, left, deficit, beta)))
    by(wait_is_counted(run[1], left - 1, deficit - (1 if perfect(beta)(run[0]) else -1), beta))


@definition
def waits(draws: Run, n: int, N: int, beta: float) -> int:
    decreases(n)
    return 0 if n <= 0 else wait(draws[0][2], N, 1, beta) + waits(draws[1], n - 1, N, beta)


@definition
def wait_exponent(walks: int, B: float, beta: float) -> float:
    return -walks * ln(1 - beta) - beta**2 * B


@lemma
def wait_step(walks: int, B: float, beta: float) -> None:
    """The moment method with the base 1 - beta."""
    given(is_margin(beta), walks >= 0)
    up, down = wait_exponent(walks - 1, B - 1, beta), wait_exponent(walks + 1, B - 1, beta)
    here = wait_exponent(walks, B, beta)
    lam, rate = 2 * ln(1 - beta), ln(1 - beta) - beta**2
    then(has_rate(perfect(beta), lam, rate), up == down + lam, here == down + rate)
    then(implies(B <= 0, here >= 0), here <= 2 * beta * walks - beta**2 * B)
    step(
        "Its logarithm is at least -2 beta.",
        0 <= -ln(1 - beta) <= 2 * beta,
        ln_bounds(1 - beta),
        scaled(-ln(1 - beta), 1 / 2, 1 - beta),
    )
    step(
        "It loses beta^2 with each vote.",
        (1 / 2 + beta) * (1 - beta) * (1 - beta) + 1 / 2 - beta <= (1 - beta) * (1 - beta**2),
    )
    by(
        unfold(up, down, here),
        vote_rate(beta, 1 - beta, beta**2),
        positive(beta, beta),
        scaled(beta**2, B, 0),
    )
    by(scaled(walks, 0, -ln(1 - beta)), scaled(walks, -ln(1 - beta), 2 * beta))


@lemma
def waits_add_up(left: int, deficit: int, n: int, N: int, B: float, beta: float) -> None:
    """Laid end to end, the waits are one walk that has to gain deficit + n."""
    given(is_margin(beta), left >= 0, deficit >= 0, n >= 0, N >= 0)
    slow = lambda run: wait(run[0], left, deficit, beta) + waits(run[1], n, N, beta) > B
    here, over = wait_exponent(deficit + n, B, beta), deficit <= 0 or left <= 0
    then(Pr(slow) <= exp(here))
    decreases(n, left)
    step(
        "The last wait is over.",
        implies(over and n == 0 and B >= 0, Pr(slow) <= 0),
        lambda run: unfold(wait(run[0], left, deficit, beta), waits(run[1], n, N, beta)),
    )
    fresh = wait_exponent(1 + (n - 1), B, beta)
    step(
        "One wait is over, and the next begins.",
        implies(over and n > 0, Pr(slow) <= exp(here)),
        lambda run: [
            case(waits_add_up(N, 1, n - 1, N, B, beta), on=(run[1][0][2], run[1][1])),
            unfold(wait(run[0], left, deficit, beta), waits(run[1], n, N, beta)),
        ],
        [
            exp_is_positive(fresh),
            exp_rises(fresh, here),
            more_walks(1 + (n - 1), deficit + n, B, beta),
        ],
    )
    up = wait_exponent(deficit - 1 + n, B - 1, beta)
    down = wait_exponent(deficit + 1 + n, B - 1, beta)
    step(
        "The next worker is perfect or not.",
        implies(not over, Pr(slow) <= exp(here)),
        lambda run: [
            case(
                waits_add_up(left - 1, deficit - 1, n, N, B - 1, beta),
                on=(run[0][1], run[1]),
                when=perfect(beta)(run[0][0]),
            ),
            case(
                waits_add_up(left - 1, deficit + 1, n, N, B - 1, beta),
                on=(run[0][1], run[1]),
                when=not perfect(beta)(run[0][0]),
            ),
            unfold(wait(run[0], left, deficit, beta)),
        ],
        [wait_step(deficit + n, B, beta), first_part(perfect(beta))],
        one_trial(
            on_first(perfect(beta)), 2 * ln(1 - beta), ln(1 - beta) - beta**2, up, down, here
        ),
    )
    by(
        is_probability(slow),
        wait_step(deficit + n, B, beta),
        exp_tangent(here),
        exp_is_positive(here),
    )


@lemma
def more_walks(k: int, walks: int, B: float, beta: float) -> None:
    """ln(1 - beta) is negative."""
    given(is_margin(beta), k <= walks)
    then(wait_exponent(k, B, beta) <= wait_exponent(walks, B, beta))
    by(
        unfold(wait_exponent(k, B, beta), wait_exponent(walks, B, beta)),
        ln_bounds(1 - beta),
        scaled(-ln(1 - beta), k, walks),
    )


@lemma
def waits_are_short(n: int, N: int, L: float, beta: float) -> None:
    """Each instance adds a constant number of rounds, and so does each unit of confidence."""
    given(is_margin(beta), n >= 0, N >= 0)
    B = (n + L) / beta**2
    then(Pr(lambda draws: waits(draws, n, N, beta) > B) <= exp(-L))
    slow: Event = lambda draws: waits(draws, n, N, beta) > B
    second = lambda run: wait(run[0], 0, 0, beta) + waits(run[1], n, N, beta) > B
    step(
        "No wait comes first.",
        Pr(lambda run: slow(run[1])) == Pr(second),
        lambda run: unfold(wait(run[0], 0, 0, beta)),
    )
    step("B times beta^2 is n + L.", beta**2 * B == n + L)
    by(
        second_part(slow),
        waits_add_up(0, 0, n, N, B, beta),
        wait_step(0 + n, B, beta),
        scaled(n, 2 * beta, 1),
    )
    by(exp_rises(wait_exponent(0 + n, B, beta), -L))
