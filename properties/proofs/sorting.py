"""Randomised quicksort: Lemma 30, and the probability that some majority goes wrong.

Half of all pivots are central, and leave at most 3/4 of the instances on either side.
"""

from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance, reals
from crowdpac.properties.proofs.algebra import scaled
from crowdpac.properties.proofs.chance import between
from crowdpac.spec import printed
from crowdpac.spec.formal import statements
from crowdpac.spec.formal.labelling import pairs, pick, sorts_rightly
from crowdpac.spec.formal.language import Event, Of, Pr, Run, definition, exp, implies, ln
from crowdpac.spec.formal.trusted import exp_tangent, exp_undoes_ln
from crowdpac.spec.formal.votes import unsafe


def is_central(run: Run) -> bool:
    return between(1 / 4, 3 / 4)(run[0])


def sides(run: Run, n: int) -> tuple[int, int]:
    """How many instances lie below the first pivot, and how many above it."""
    return pick(run[0], n), n - 1 - pick(run[0], n)


@lemma
def central_pivot(run: Run, n: int) -> None:
    """A pivot from the middle half leaves at most 3/4 of the instances on either side."""
    given(n >= 1)
    a, b = sides(run, n)
    then(a >= 0, b >= 0, implies(is_central(run), 4 * a <= 3 * n and 4 * b <= 3 * n))
    by(chance.pick_range(run[0], n))


def split(run: Run, n: int, fail: Any, bound: Any, if_central: float, otherwise: float) -> Any:
    """The cases in which a side fails, after a central pivot or another, with a limit for each."""
    some_side, parts = chance.union_of_two(*[fail(k) for k in sides(run, n)]), (run[2], run[3])
    return [
        case(some_side, on=parts, when=is_central(run), at_most=if_central),
        case(some_side, on=parts, when=not is_central(run), at_most=otherwise),
        [central_pivot(run, n), [bound(k) for k in sides(run, n)]],
    ]


def is_slow(n: int, levels: float) -> Event:
    return lambda run: pairs(run, n) > n * levels


@definition
def decay(levels: float) -> float:
    """(7/8)^levels."""
    return exp(-levels * (ln(8) - ln(7)))


@lemma
def one_level(levels: float) -> None:
    """Since ln 8 - ln 7 is the logarithm of 8/7, each level multiplies the decay by 7/8."""
    base = ln(8) - ln(7)
    then(decay(levels) > 0, 8 * decay(levels) == 7 * decay(levels - 1), base >= 1 / 8)
    then(implies(levels <= 1, decay(levels) >= 7 / 8))
    by(unfold(decay(levels), decay(levels - 1)), exp_tangent(-(levels - 1) * base))
    by(reals.exp_of_sum(-(levels - 1) * base, -levels * base, base))
    by(reals.ln_of_product(8, 8 / 7, 7), exp_undoes_ln(8 / 7), reals.ln_bounds(8 / 7))


@lemma
def rarely_slow(n: int, levels: float) -> None:
    """By induction on n, quicksort seldom compares more than this many pairs per instance."""
    given(n >= 0, levels >= 0)
    slow, x = Pr(is_slow(n, levels)), decay(levels - 1)
    then(slow <= n * n * decay(levels))
    decreases(n)
    counted: Of[Any] = lambda run: unfold(pairs(run, n))
    step("Fewer than two instances take no comparison.", implies(n <= 1, slow <= 0), counted)
    fail, bound = lambda k: is_slow(k, levels - 1), lambda k: rarely_slow(k, levels - 1)
    step(
        "Otherwise a side is slow with one level less, and their squares shrink to 7/8 on average.",
        implies(n > 1 and levels >= 1, slow <= n * n * decay(levels)),
        lambda run: [split(run, n, fail, bound, 3 * n / 4 * n * x, n * n * x), one_level(levels)],
        [counted, chance.first_part(between(1 / 4, 3 / 4)), chance.interval_law(1 / 4, 3 / 4)],
        one_level(levels),
    )
    by(chance.is_probability(is_slow(n, levels)), one_level(levels))


@proves(statements.lemma_30)
def lemma_30(size: int, c: float) -> None:
    """At (c + 2) log_{8/7} m levels, the bound m^2 (7/8)^levels equals m^-c."""
    base, log = ln(8) - ln(7), ln(size)
    levels, bound = (c + 2) * log / base, printed.quicksort_pairs(size, c)
    step(
        "Neither logarithm is negative.", base > 0 and log >= 0, one_level(0), reals.ln_bounds(size)
    )
    step("The printed bound allows m pairs for each level.", size * levels == bound and levels >= 0)
    by(lambda run: case(rarely_slow(size, levels)), reals.exp_of_sum(2 * log, log, log))
    by(unfold(decay(levels)), reals.exp_of_sum(-c * log, 2 * log, -levels * base))
    by(exp_undoes_ln(size))


def missorts(n: int, votes: int, beta: float) -> Event:
    return lambda run: not sorts_rightly(run, n, votes, beta)


@definition
def risked(n: float, e: float) -> float:
    """e times a bound on the mean number of pairs that quicksort compares."""
    return 8 * e * n * ln(n) if n >= 1 else 0


@lemma
def risks_shrink(a: int, b: int, most: float, n: int, e: float) -> None:
    """The logarithm of each side is at most that of the bound on both sides."""
    given(0 <= a <= most, 0 <= b <= most, a + b <= n, most >= 1, e >= 0)
    then(risked(a, e) + risked(b, e) <= 8 * e * n * ln(most), 8 * e * n * ln(most) >= 0)
    by(scaled(8 * e * ln(most), a + b, n))
    by([[unfold(risked(k, e)), reals.ln_rises(k, most), reals.ln_bounds(most)] for k in (a, b)])


@lemma
def rarely_missorts(n: int, votes: int, beta: float) -> None:
    """The sort errs only if one of those majorities is unsafe, or the sort of a side errs."""
    given(n >= 0)
    lost, wrong = unsafe(votes, beta), Pr(missorts(n, votes, beta))
    e, counted = Pr(lost), lambda run: unfold(sorts_rightly(run, n, votes, beta))
    then(wrong <= risked(n, e))
    decreases(n)
    step("Fewer than two instances are sorted already.", implies(n <= 1, wrong <= 0), counted)
    if_central, otherwise = 8 * e * n * ln(3 * n / 4), 8 * e * n * ln(n)
    step(
        "A central pivot takes ln(4/3) off the logarithm, which pays for the n - 1 majorities.",
        implies(n > 1, (n - 1) * e + (if_central + otherwise) / 2 <= risked(n, e)),
        [unfold(risked(n, e)), reals.ln_of_multiple(3 * n / 4, 3 / 4, n), chance.itself(lost)],
    )
    fail, bound = lambda k: missorts(k, votes, beta), lambda k: rarely_missorts(k, votes, beta)
    by(lambda run: [case(chance.union_of_many(lost, n - 1), on=run[1]), chance.itself(lost)])
    by(counted)
    by(lambda run: split(run, n, fail, bound, if_central, otherwise))
    by(lambda run: [risks_shrink(*sides(run, n), most, n, e) for most in (3 * n / 4, n)])
    by(chance.first_part(between(1 / 4, 3 / 4)), chance.interval_law(1 / 4, 3 / 4))
    by(chance.itself(lost))
    by([risks_shrink(0, 0, most, n, e) for most in (3 * n / 4, n)], unfold(risked(n, e)))


@lemma
def pairs_are_not_negative(run: Run, n: int) -> None:
    """By induction on n, the number of pairs is a sum of terms that are not negative."""
    then(pairs(run, n) >= 0)
    decreases(n)
    a, b = sides(run, n)
    by(unfold(pairs(run, n)), central_pivot(run, n))
    by(pairs_are_not_negative(run[2], a), pairs_are_not_negative(run[3], b))
