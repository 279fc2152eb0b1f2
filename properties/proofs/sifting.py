"""One instance in Filter's loop, and Lemma 13."""

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import per_square
from crowdpac.properties.proofs.chance import complement, is_probability
from crowdpac.properties.proofs.majorities import one_vote_at_least, takes_about
from crowdpac.properties.proofs.reals import ln_bounds, ln_of_product, ln_rises, logarithms_near
from crowdpac.properties.proofs.samples import root_of_epsilon
from crowdpac.properties.proofs.votes import enough_votes, odds, safe_majority, ville
from crowdpac.properties.proofs.waiting import wait, wait_is_counted
from crowdpac.spec import formulas
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.filtering import fate, rounds, stays
from crowdpac.spec.formal.language import Pr, Run, decreases, given, implies, ln, power, sqrt, then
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
def rounds_fit(size: int, p: Setting) -> None:
    """The reference's N, after rounding."""
    given(is_legal(p))
    N, x = code.filter_plan(size, p).N, 16 / p.epsilon
    then(takes_about(N, x, p.beta), N % 2 == 1, x >= 16)
    step("epsilon is below 1.", x >= 16)
    step("So the logarithm is nearly 1 or more.", 16 * ln(x) >= 15, ln_rises(16, x), ln_bounds(16))
    step(
        "The formula takes twice the votes that Hoeffding's bound needs.",
        ln(x) / (p.beta * p.beta) == 2 * (ln(x) / (2 * p.beta**2)),
    )
    by(unfold(N), one_vote_at_least(x, p.beta), logarithms_near(x, N))


@lemma
def rounds_suffice(size: int, p: Setting) -> None:
    """N votes are unsafe with probability epsilon/16, and ln(16/epsilon) is at most 8/s."""
    given(is_legal(p))
    N, s, x = code.filter_plan(size, p).N, sqrt(p.epsilon), 16 / p.epsilon
    then(Pr(unsafe(N, p.beta)) <= s / 16, 0 <= N <= 160 * (1 / s / p.beta**2))
    step("s lies between 0 and 1.", 0 < s < 1 and s * s == p.epsilon, root_of_epsilon(p.epsilon))
    step(
        "16/epsilon is the square of 4/s.",
        1 / x <= s / 16 and x == 4 / s * (4 / s) and 4 / s == 4 * (1 / s) > 0,
    )
    step(
        "So its logarithm is under 8/s.",
        ln(x) <= 8 * (1 / s),
        ln_of_product(x, 4 / s, 4 / s),
        ln_bounds(4 / s),
    )
    step("Regroup the factors.", ln(x) / (2 * p.beta**2) == ln(x) / p.beta**2 / 2)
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
    vote = 1 if says_yes(world, False, beta)(run[0]) else -1
    worker = 1 if perfect(beta)(run[0]) else -1
    by(unfold(stays(world, run, left, lead, False, beta), falls_behind(run, left, ahead, beta)))
    by(lucky_one_stays(world, run[1], left - 1, lead + vote, ahead + worker, beta))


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
    vote = 1 if says_yes(world, beyond, beta)(run[0]) else -1
    worker = 1 if perfect(beta)(run[0]) else -1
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
        "The odds are 1 - c.",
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
