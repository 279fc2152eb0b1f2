"""One instance in Filter's loop: Lemma 13, and the rounds that the loop takes."""

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import per_square, positive, scaled
from crowdpac.properties.proofs.chance import (
    complement,
    first_part,
    is_probability,
    on_first,
    second_part,
)
from crowdpac.properties.proofs.labelling import one_vote_at_least, takes_about
from crowdpac.properties.proofs.reals import (
    exp_is_positive,
    exp_rises,
    ln_bounds,
    ln_of_product,
    ln_rises,
    logarithms_near,
)
from crowdpac.properties.proofs.samples import root_of_epsilon
from crowdpac.properties.proofs.tails import has_rate, one_trial
from crowdpac.properties.proofs.votes import enough_votes, odds, safe_majority, ville, vote_rate
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.filtering import fate, rounds, stays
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
    power,
    sqrt,
    then,
)
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.trusted import exp_tangent
from crowdpac.spec.formal.votes import (
    World,
    after,
    count,
    falls_behind,
    is_safe,
    perfect,
    says_yes,
    unsafe,
)


@lemma
def rounds_fit(size: int, p: Setting) -> None:
    """The reference's N, after rounding."""
    given(is_legal(p))
    N, x = code.filter_plan(size, p).N, 16 / p.epsilon
    then(takes_about(N, x, p.beta), N % 2 == 1, x >= 16)
    step("The argument.", x >= 16)
    step("Its logarithm.", 16 * ln(x) >= 15, ln_rises(16, x), ln_bounds(16))
    step("Twice the votes.", ln(x) / (p.beta * p.beta) == 2 * (ln(x) / (2 * p.beta**2)))
    by(unfold(N), one_vote_at_least(x, p.beta), logarithms_near(x, N))


@lemma
def rounds_suffice(size: int, p: Setting) -> None:
    """N votes are unsafe with probability epsilon/16, and ln(16/epsilon) is at most 8/s."""
    given(is_legal(p))
    N, s, x = code.filter_plan(size, p).N, sqrt(p.epsilon), 16 / p.epsilon
    then(Pr(unsafe(N, p.beta)) <= s / 16, 0 <= N <= 160 * (1 / s / p.beta**2))
    step("The root.", 0 < s < 1 and s * s == p.epsilon, root_of_epsilon(p.epsilon))
    step("The argument.", 1 / x <= s / 16 and x == 4 / s * (4 / s) and 4 / s == 4 * (1 / s) > 0)
    step("Its logarithm.", ln(x) <= 8 * (1 / s), ln_of_product(x, 4 / s, 4 / s), ln_bounds(4 / s))
    step("Regrouped.", ln(x) / (2 * p.beta**2) == ln(x) / p.beta**2 / 2)
    by(rounds_fit(size, p), enough_votes(N, p.beta, x), per_square(1, ln(x), 8, 1 / s, p.beta))


@lemma
def right_one_leaves(world: World, run: Run, left: int, lead: int, beta: float) -> None:
    """While an instance beyond the near support stays, perfect workers cannot be ahead."""
    given(stays(world, run, left, lead, True, beta), left >= 0)
    then(lead + 2 * count(perfect(beta), run, left) - left <= 0)
    decreases(left)
    vote = 1 if says_yes(world, True, beta)(run[0]) else -1
    by(unfold(stays(world, run, left, lead, True, beta), count(perfect(beta), run, left)))
    by(right_one_leaves(world, run[1], left - 1, lead + vote, beta))


@lemma
def lucky_one_stays(world: World, run: Run, left: int, lead: int, ahead: int, beta: float) -> None:
    """The liars cannot vote an instance out while the perfect workers keep up with them."""
    given(not falls_behind(run, left, ahead, beta), lead <= -ahead)
    then(stays(world, run, left, lead, False, beta))
    decreases(left)
    vote, worker = (
        (1 if says_yes(world, False, beta)(run[0]) else -1),
        (1 if perfect(beta)(run[0]) else -1),
    )
    by(unfold(stays(world, run, left, lead, False, beta), falls_behind(run, left, ahead, beta)))
    by(lucky_one_stays(world, run[1], left - 1, lead + vote, ahead + worker, beta))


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


@lemma
def rounds_are_few(
    world: World, run: Run, left: int, lead: int, deficit: int, beyond: bool, beta: float
) -> None:
    """An instance beyond the near support leaves once the perfect workers are ahead, or sooner."""
    given(left >= 0, deficit >= 1 - lead)
    taken = rounds(world, run, left, lead, beyond, beta)
    then(0 <= taken <= left, implies(lead <= 0 and left > 0, taken >= 1))
    then(implies(beyond, taken <= wait(run, left, deficit, beta)))
    decreases(left)
    vote, worker = (
        (1 if says_yes(world, beyond, beta)(run[0]) else -1),
        (1 if perfect(beta)(run[0]) else -1),
    )
    by(unfold(taken, wait(run, left, deficit, beta)), wait_is_counted(run, left, deficit, beta))
    by(
        rounds_are_few(
            world, run[1], left - 1, lead + vote, deficit - (worker if beyond else -1), beyond, beta
        )
    )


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
    then(1 <= it.rounds <= N, implies(easy, it.rounds <= wait(near, N, 1, beta)))
    by(unfold(it, is_safe(near, N, beta)), safe_majority(world, far, N, False, beta))
    by(right_one_leaves(world, near, N, 0, beta), lucky_one_stays(world, near, N, 0, 0, beta))
    by(rounds_are_few(world, near, N, 0, 1, easy, beta))


def keep_rate(beta: float) -> float:
    return 4 * beta / (1 + 2 * beta)


@lemma
def rarely_unlucky(N: int, beta: float) -> None:
    """From a lead of 0, Ville's bound is the odds."""
    given(is_margin(beta))
    then(
        Pr(lambda run: falls_behind(run, N, 0, beta)) <= 1 - keep_rate(beta),
        2 * beta <= keep_rate(beta) <= 1,
    )
    step(
        "The rate.",
        odds(beta) == 1 - keep_rate(beta) and 2 * beta <= keep_rate(beta) <= 1,
        unfold(odds(beta)),
    )
    by(ville(N, 0, beta), unfold(power(odds(beta), 1), power(odds(beta), 0)))


@lemma
def keep_rate_fits(beta: float) -> None:
    """The formula's c is at most the true one."""
    given(is_margin(beta))
    then(beta / 2 <= formulas.keep_rate(beta) <= keep_rate(beta) <= 1)


@proves(statements.lemma_13)
def lemma_13(world: World, inside: bool, mistake: bool, size: int, p: Setting) -> None:
    """Each bound turns on the perfect workers' votes about one support."""
    N, s = code.filter_plan(size, p).N, sqrt(p.epsilon)
    leaks = lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).at_line_13
    kept = lambda draw: fate(after(world, draw), draw, mistake, inside, N, p.beta).returned
    step(
        "N is odd.",
        N % 2 == 1 and N >= 1 and s > 0,
        rounds_fit(size, p),
        rounds_suffice(size, p),
        root_of_epsilon(p.epsilon),
    )
    step(
        "Line 13 takes a right or an inside instance only if N votes are unsafe.",
        implies(inside or not mistake, Pr(leaks) <= s / 8),
        lambda draw: [
            case(rounds_suffice(size, p), on=draw[2]),
            case(rounds_suffice(size, p), on=draw[3]),
            fates(after(world, draw), draw, mistake, inside, N, p.beta),
        ],
    )
    step(
        "A mistake is lost only if the perfect workers fall behind.",
        implies(mistake, Pr(complement(kept)) <= 1 - keep_rate(p.beta)),
        lambda draw: [
            case(rarely_unlucky(N, p.beta), on=draw[2]),
            fates(after(world, draw), draw, mistake, inside, N, p.beta),
        ],
        keep_rate_fits(p.beta),
    )
    by(is_probability(kept), keep_rate_fits(p.beta))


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
    up, down, here = (
        wait_exponent(walks - 1, B - 1, beta),
        wait_exponent(walks + 1, B - 1, beta),
        wait_exponent(walks, B, beta),
    )
    lam, rate = 2 * ln(1 - beta), ln(1 - beta) - beta**2
    then(has_rate(perfect(beta), lam, rate), up == down + lam, here == down + rate)
    then(implies(B <= 0, here >= 0), here <= 2 * beta * walks - beta**2 * B)
    step(
        "The base.",
        0 <= -ln(1 - beta) <= 2 * beta,
        ln_bounds(1 - beta),
        scaled(-ln(1 - beta), 1 / 2, 1 - beta),
    )
    step(
        "It fits.",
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
    up, down = (
        wait_exponent(deficit - 1 + n, B - 1, beta),
        wait_exponent(deficit + 1 + n, B - 1, beta),
    )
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
    step("The exponent.", beta**2 * B == n + L)
    by(
        second_part(slow),
        waits_add_up(0, 0, n, N, B, beta),
        wait_step(0 + n, B, beta),
        scaled(n, 2 * beta, 1),
    )
    by(exp_rises(wait_exponent(0 + n, B, beta), -L))
