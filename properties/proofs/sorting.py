"""Randomised quicksort: Lemma 30, and the chance that some majority goes wrong.

Half of all pivots are central, and leave at most 3/4 of the instances on either side.
"""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import scaled
from crowdpac.properties.proofs.chance import (
    any_of,
    between,
    either,
    first_part,
    interval_law,
    is_probability,
    itself,
    pick_range,
)
from crowdpac.properties.proofs.reals import (
    exp_of_sum,
    ln_bounds,
    ln_of_multiple,
    ln_of_product,
    ln_rises,
)
from crowdpac.spec import printed
from crowdpac.spec.formal import statements
from crowdpac.spec.formal.labelling import pairs, pick, sorts_rightly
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
from crowdpac.spec.formal.trusted import exp_tangent, exp_undoes_ln
from crowdpac.spec.formal.votes import unsafe


def is_central(run: Run) -> bool:
    return between(1 / 4, 3 / 4)(run[0])


@lemma
def sides(run: Run, n: int) -> None:
    """The rank of the pivot is within 1 of n times its uniform number."""
    given(n >= 1)
    below, above = pick(run[0], n), n - 1 - pick(run[0], n)
    then(
        below >= 0, above >= 0, implies(is_central(run), 4 * below <= 3 * n and 4 * above <= 3 * n)
    )
    by(pick_range(run[0], n))


def split_at_pivot(run: Run, both_sides: Any, if_central: float, otherwise: float) -> Any:
    """The two cases in which one of the sides fails, with a limit for each."""
    parts = run[2], run[3]
    return [
        case(both_sides, on=parts, when=is_central(run), at_most=if_central),
        case(both_sides, on=parts, when=not is_central(run), at_most=otherwise),
    ]


def half_are_central() -> Any:
    return [first_part(between(1 / 4, 3 / 4)), interval_law(1 / 4, 3 / 4)]


def is_slow(n: int, levels: float) -> Event:
    return lambda run: pairs(run, n) > n * levels


@lemma
def squares_shrink(a: float, b: float, most: float, n: float, x: float) -> None:
    """Each square is at most its side times the larger side."""
    given(0 <= a <= most, 0 <= b <= most, a + b <= n, x >= 0)
    then(a * a * x + b * b * x <= most * n * x)
    step("So the sum is at most that side times n.", a * a + b * b <= most * n)


@definition
def decay(levels: float) -> float:
    """(7/8)^levels."""
    return exp(-levels * (ln(8) - ln(7)))


@lemma
def one_level(levels: float) -> None:
    """ln 8 - ln 7 is the logarithm of 8/7."""
    then(decay(levels) > 0, 8 * decay(levels) == 7 * decay(levels - 1), ln(8) - ln(7) >= 1 / 8)
    then(implies(levels <= 1, decay(levels) >= 7 / 8))
    step_down = ln(8) - ln(7)
    step(
        "It is at least 1/8.",
        exp(step_down) == 8 / 7 and step_down >= 1 / 8,
        [ln_of_product(8, 8 / 7, 7), exp_undoes_ln(8 / 7), ln_bounds(8 / 7)],
    )
    by(unfold(decay(levels), decay(levels - 1)))
    by(exp_of_sum(-(levels - 1) * step_down, -levels * step_down, step_down))
    by(exp_tangent(-(levels - 1) * step_down))


@lemma
def rarely_slow(n: int, levels: float) -> None:
    """A split costs one level, and on average leaves 7/8 of the sum of the squared sizes."""
    given(n >= 0, levels >= 0)
    slow, bound = Pr(is_slow(n, levels)), n * n * decay(levels)
    then(slow <= bound)
    decreases(n)
    step(
        "One instance takes no pair.", implies(n <= 1, slow <= 0), lambda run: unfold(pairs(run, n))
    )
    step(
        "If the whole is slow, one side is slow with a level less.",
        implies(n > 1 and levels >= 1, slow <= bound),
        lambda run: slow_side(run, n, levels, pick(run[0], n), n - 1 - pick(run[0], n)),
        [half_are_central(), one_level(levels)],
    )
    by(is_probability(is_slow(n, levels)), one_level(levels))


def slow_side(run: Run, n: int, levels: float, below: int, above: int) -> Any:
    x, some_side = decay(levels - 1), either(is_slow(below, levels - 1), is_slow(above, levels - 1))
    return [
        split_at_pivot(run, some_side, 3 * n / 4 * n * x, n * n * x),
        [rarely_slow(below, levels - 1), rarely_slow(above, levels - 1)],
        [squares_shrink(below, above, 3 * n / 4, n, x), squares_shrink(below, above, n, n, x)],
        [unfold(pairs(run, n)), sides(run, n), one_level(levels)],
    ]


@proves(statements.lemma_30)
def lemma_30(size: int, c: float) -> None:
    """At (c + 2) log_{8/7} m levels, m^2 (7/8)^levels is m^-c."""
    base, log = ln(8) - ln(7), ln(size)
    levels, bound = (c + 2) * log / base, printed.quicksort_pairs(size, c)
    step("Neither logarithm is negative.", base > 0 and log >= 0, one_level(0), ln_bounds(size))
    step("So neither is the number of levels.", levels >= 0 and levels * base == (c + 2) * log)
    step("The printed bound is m pairs for each level.", size * levels == bound)
    step(
        "Write m^2 as a power of e.",
        exp(2 * log) == size * size,
        [exp_of_sum(2 * log, log, log), exp_undoes_ln(size)],
    )
    by(lambda run: case(rarely_slow(size, levels)))
    by(unfold(decay(levels)), exp_of_sum(-c * log, 2 * log, -levels * base))


def missorts(n: int, votes: int, beta: float) -> Event:
    return lambda run: not sorts_rightly(run, n, votes, beta)


@definition
def risked(n: float, e: float) -> float:
    """e times a bound on the mean number of pairs."""
    return 8 * e * n * ln(n) if n >= 1 else 0


@lemma
def risks_shrink(a: int, b: int, most: float, n: int, e: float) -> None:
    """Each side has a logarithm of at most that of the larger side."""
    given(0 <= a <= most, 0 <= b <= most, a + b <= n, most >= 1, e >= 0)
    then(risked(a, e) + risked(b, e) <= 8 * e * n * ln(most), 8 * e * n * ln(most) >= 0)
    x = 8 * e * ln(most)
    step("x is what one instance risks.", x >= 0, ln_bounds(most))
    step(
        "Each side risks its size times x.",
        risked(a, e) <= a * x and risked(b, e) <= b * x,
        [[unfold(risked(k, e)), ln_rises(k, most)] for k in (a, b)],
    )
    by(scaled(x, a + b, n))


@lemma
def rarely_missorts(n: int, votes: int, beta: float) -> None:
    """The first split risks n - 1 majorities. A central pivot takes ln(4/3) off the logarithm."""
    given(n >= 0)
    e, wrong = Pr(unsafe(votes, beta)), Pr(missorts(n, votes, beta))
    then(wrong <= risked(n, e))
    decreases(n)
    step(
        "One instance is sorted.",
        implies(n <= 1, wrong <= 0),
        lambda run: unfold(sorts_rightly(run, n, votes, beta)),
    )
    if_central, otherwise = 8 * e * n * ln(3 * n / 4), 8 * e * n * ln(n)
    step(
        "What a central pivot saves pays for the split.",
        implies(n > 1, (n - 1) * e + (if_central + otherwise) / 2 <= risked(n, e)),
        unfold(risked(n, e)),
        ln_of_multiple(3 * n / 4, 3 / 4, n),
        itself(unsafe(votes, beta)),
    )
    step(
        "The split goes wrong, or one of the sides does.",
        implies(n > 1, wrong <= risked(n, e)),
        lambda run: wrong_side(run, n, votes, beta, pick(run[0], n), n - 1 - pick(run[0], n)),
        [half_are_central(), itself(unsafe(votes, beta))],
        [risks_shrink(0, 0, 3 * n / 4, n, e), risks_shrink(0, 0, n, n, e)],
    )
    by(unfold(risked(n, e)), risks_shrink(0, 0, n, n, e), itself(unsafe(votes, beta)))


def wrong_side(run: Run, n: int, votes: int, beta: float, below: int, above: int) -> Any:
    e = Pr(unsafe(votes, beta))
    some_side = either(missorts(below, votes, beta), missorts(above, votes, beta))
    return [
        case(any_of(unsafe(votes, beta), n - 1), on=run[1]),
        split_at_pivot(run, some_side, 8 * e * n * ln(3 * n / 4), 8 * e * n * ln(n)),
        [rarely_missorts(below, votes, beta), rarely_missorts(above, votes, beta)],
        [risks_shrink(below, above, 3 * n / 4, n, e), risks_shrink(below, above, n, n, e)],
        [unfold(sorts_rightly(run, n, votes, beta)), sides(run, n), itself(unsafe(votes, beta))],
    ]


@lemma
def pairs_are_counted(run: Run, n: int) -> None:
    """They are a sum of sizes."""
    then(pairs(run, n) >= 0)
    decreases(n)
    below, above = pick(run[0], n), n - 1 - pick(run[0], n)
    by(unfold(pairs(run, n)), sides(run, n))
    by(pairs_are_counted(run[2], below), pairs_are_counted(run[3], above))
