"""The votes that the reference takes in Algorithm 1, and the risk that they leave."""

from crowdpac.maths.proof.words import arguments, by, lemma, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied, positive
from crowdpac.properties.proofs.chance import any_of
from crowdpac.properties.proofs.reals import ln_bounds, ln_rises, logarithms_near
from crowdpac.properties.proofs.search import bit_length_is_logarithmic, bit_length_rises
from crowdpac.properties.proofs.sorting import missorts, rarely_missorts, risked
from crowdpac.properties.proofs.votes import enough_votes
from crowdpac.spec.formal import code
from crowdpac.spec.formal.language import Event, Pr, bit_length, given, implies, ln, then
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import is_margin
from crowdpac.spec.formal.votes import unsafe


def takes_about(votes: int, x: float, margin: float) -> bool:
    """Enough votes for Hoeffding's bound to be 1/x, and not more than 40 times as many."""
    return ln(x) / (2 * margin**2) <= votes <= 40 * (ln(x) / (2 * margin**2))


@lemma
def one_vote_at_least(x: float, margin: float) -> None:
    """So rounding up adds no more than a factor."""
    given(x >= 2, is_margin(margin))
    then(2 * ln(x) >= 1, ln(x) / (2 * margin**2) >= 1)
    by(
        ln_bounds(x),
        multiplied(margin, margin, 1 / 2, 1 / 2),
        positive(margin, margin),
        divided(ln(x), 2 * margin**2, 1),
    )


@lemma
def k1_fits(n: int, delta: float, beta: float) -> None:
    """The reference's k1, after rounding."""
    given(n >= 2, 0 < delta < 1, is_margin(beta))
    x, k1 = 3006 * n * ln(n) / delta, code.comparison_votes(n, delta, beta)
    then(takes_about(k1, x, beta), x >= 2)
    step(
        "The argument of ln is at least 2.",
        x >= 3006 and 2 * x >= 3006 * n and n * ln(n) >= 1,
        ln_bounds(n),
        divided(3006 * n * ln(n), delta, 2),
    )
    by(unfold(k1), one_vote_at_least(x, beta), logarithms_near(x, k1), ln_bounds(n))


@lemma
def k2_fits(n: int, delta: float, alpha: float) -> None:
    """The reference's k2, after rounding, for as many probes as n has binary digits."""
    given(n >= 1, 0 < delta < 1, is_margin(alpha))
    x, k2 = 3 * bit_length(n) / delta, code.label_votes(n, delta, alpha)
    then(takes_about(k2, x, alpha), x >= 2)
    step(
        "The argument of ln is at least 2.",
        x >= 2 and bit_length(n) >= 1,
        bit_length_is_logarithmic(n),
        divided(3 * bit_length(n), delta, 2),
    )
    by(unfold(k2), one_vote_at_least(x, alpha), logarithms_near(x, k2))


@lemma
def votes_are_counted(n: int, delta: float, alpha: float, beta: float) -> None:
    """A set that is too small for a formula takes no votes."""
    given(0 < delta < 1, is_margin(alpha), is_margin(beta))
    k1, k2 = code.comparison_votes(n, delta, beta), code.label_votes(n, delta, alpha)
    then(k1 >= 0, k2 >= 0, implies(n < 2, k1 == 0), implies(n < 1, k2 == 0))
    step("It is so by definition.", (n >= 2 or k1 == 0) and (n >= 1 or k2 == 0), unfold(k1, k2))
    by(k1_fits(n, delta, beta), one_vote_at_least(3006 * n * ln(n) / delta, beta))
    by(k2_fits(n, delta, alpha), one_vote_at_least(3 * bit_length(n) / delta, alpha))


@lemma
def votes_rise(a: int, b: int, delta: float, alpha: float, beta: float) -> None:
    """Each formula is a rounded multiple of a logarithm, whose argument rises with the size."""
    given(0 <= a <= b, 0 < delta < 1, is_margin(alpha), is_margin(beta))
    k1, K1 = [code.comparison_votes(n, delta, beta) for n in (a, b)]
    k2, K2 = [code.label_votes(n, delta, alpha) for n in (a, b)]
    then(0 <= k1 <= K1, 0 <= k2 <= K2)
    x, X, y, Y = [arguments(ln, votes)[0] for votes in (k1, K1, k2, K2)]
    step(
        "That of k1 rises.",
        implies(a >= 2, 0 < x <= X),
        [ln_rises(a, b), ln_bounds(a), multiplied(a, ln(a), b, ln(b))],
    )
    step(
        "That of k2 rises.",
        implies(a >= 1, 0 < y <= Y),
        [bit_length_rises(a, b), bit_length_is_logarithmic(a)],
    )
    step("So k1 rises.", implies(a >= 2, k1 <= K1), unfold(k1, K1), ln_rises(x, X))
    step("So k2 rises.", implies(a >= 1, k2 <= K2), unfold(k2, K2), ln_rises(y, Y))
    by([votes_are_counted(n, delta, alpha, beta) for n in (a, b)])


@lemma
def spends_share(chance: float, weight: float, delta: float) -> None:
    """A chance of delta/weight, taken `weight` times, is delta."""
    given(weight > 0, delta > 0, chance <= 1 / (weight / delta))
    then(weight * chance <= delta)


@lemma
def sort_is_right(n: int, delta: float, beta: float) -> None:
    """k1 makes one majority wrong with probability delta/(3006 n ln n)."""
    given(n >= 0, 0 < delta < 1, is_margin(beta))
    k1 = code.comparison_votes(n, delta, beta)
    e, weight = Pr(unsafe(k1, beta)), 3006 * n * ln(n)
    then(Pr(missorts(n, k1, beta)) <= delta / 24)
    step(
        "One majority risks its share of delta.",
        implies(n >= 2, weight * e <= delta),
        [
            k1_fits(n, delta, beta),
            enough_votes(k1, beta, weight / delta),
            spends_share(e, weight, delta),
            ln_bounds(n),
        ],
    )
    by(rarely_missorts(n, k1, beta), unfold(risked(n, e)), ln_bounds(n))


def some_probe_is_unsafe(n: int, delta: float, alpha: float) -> Event:
    return lambda run: (
        count(unsafe(code.label_votes(n, delta, alpha), alpha), run, bit_length(n)) > 0
    )


@lemma
def probes_are_safe(n: int, delta: float, alpha: float) -> None:
    """k2 gives each probe its share of delta/3."""
    given(n >= 0, 0 < delta < 1, is_margin(alpha))
    k2, probes = code.label_votes(n, delta, alpha), bit_length(n)
    e = Pr(unsafe(k2, alpha))
    then(Pr(some_probe_is_unsafe(n, delta, alpha)) <= delta / 3)
    step(
        "One probe risks its share of delta.",
        implies(n >= 1, 3 * probes * e <= delta),
        [k2_fits(n, delta, alpha), enough_votes(k2, alpha, 3 * probes / delta)],
        [spends_share(e, 3 * probes, delta), bit_length_is_logarithmic(n)],
    )
    by(any_of(unsafe(k2, alpha), probes), bit_length_is_logarithmic(n), unfold(probes))
