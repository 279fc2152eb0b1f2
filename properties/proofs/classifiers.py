"""Lemma 20 and Theorem 6: what a coin and a majority of three do to an error."""

from crowdpac.maths.proof.words import by, lemma, proves, step, unfold
from crowdpac.properties.proofs.chance import below, branches, complement, is_probability, under
from crowdpac.spec import formulas, printed
from crowdpac.spec.formal import code, statements
from crowdpac.spec.formal.classifiers import (
    Classifier,
    blurred,
    disagree,
    error,
    errs,
    errs_within,
    is_right,
    majority_errs,
)
from crowdpac.spec.formal.language import Event, Pr, given, implies, then


@lemma
def blurred_error(h: Classifier) -> None:
    """The coin is independent of the instance."""
    given(0 <= h.bias <= 1)
    xi = Pr(h.base_errs)
    then(error(h) == xi * h.bias + (1 - xi) * (1 - h.bias))
    heads, tails = under(h.bias), complement(under(h.bias))
    split = Pr(lambda draw: heads(draw[1]) if h.base_errs(draw[0]) else tails(draw[1]))
    step("A mistake is kept, or a right answer flipped.", error(h) == split, lambda draw: [])
    by(branches(h.base_errs, heads, tails), below(h.bias), is_probability(heads))


@lemma
def bias_fits(eta: float) -> None:
    """The reference's bias solves line 1."""
    given(0 < eta <= 1)
    bias = code.coin_bias(eta)
    then(0 <= bias <= 1, (1 - bias) * (2 - eta) == eta)
    by(unfold(bias))


@lemma
def band(xi: float, bias: float, eta: float, c: float) -> None:
    """The error is affine in that of the base classifier."""
    given(0 <= xi <= eta, 0 < eta <= c <= 1, 0 <= bias <= 1, (1 - bias) * (2 - eta) == eta)
    result = xi * bias + (1 - xi) * (1 - bias)
    then(printed.c1(c) * eta <= result <= 3 * eta / 2, implies(eta <= 1 / 2, eta / 2 <= result))
    step("Put in the equation of the bias.", result * (2 - eta) == eta + xi * (2 - 3 * eta))
    step("The constant falls with c.", printed.c1(c) * (2 - eta) <= 1 - eta)
    step("So the error is at least c1 eta.", printed.c1(c) * eta <= result)


@proves(statements.lemma_20)
def lemma_20(base: Event, eta: float, c: float) -> None:
    """The error of the result is a mean of the bias and its complement."""
    by(blurred_error(blurred(base, eta)), bias_fits(eta), is_probability(base))
    by(band(Pr(base), code.coin_bias(eta), eta, c))


@lemma
def boosted(p: float, e1: float, on_I: float, on_C: float, third: float) -> None:
    """on_I and on_C are the errors of h2 where h1 errs and where it does not."""
    apart = e1 * (1 - on_I) + (1 - e1) * on_C
    given(0 < e1 <= p < 1 / 2, on_I >= 0, on_C >= 0, on_I + on_C <= 2 * p, third <= p * apart)
    then(e1 * on_I + third <= 3 * p**2 - 2 * p**3)


@proves(statements.theorem_6)
def theorem_6(h1: Classifier, h2: Event, h3: Event, p: float) -> None:
    """The two ways for the majority to err weigh at most 3 p^2 - 2 p^3 together."""
    e1, both_err, only_h2 = error(h1), errs_within(h2, errs(h1)), errs_within(h2, is_right(h1))
    third, apart = errs_within(h3, disagree(h1, h2)), Pr(disagree(h1, h2))
    step(
        "The majority errs where h1 and h2 both do, or where they disagree and h3 errs.",
        Pr(majority_errs(h1, h2, h3)) == both_err + third
        and apart == e1 - both_err + only_h2
        and both_err >= 0
        and only_h2 >= 0,
        lambda draw: [],
    )
    on_I, on_C = both_err / e1, only_h2 / (1 - e1)
    step(
        "They disagree where just one of them errs.",
        on_I >= 0 and on_C >= 0 and apart == e1 * (1 - on_I) + (1 - e1) * on_C,
    )
    by(boosted(p, e1, on_I, on_C, third))


@lemma
def always_disagree(h1: Classifier, h2: Event) -> None:
    """Disagreeing with h2 is erring, for a base classifier that errs where the two differ."""
    given(1 / 2 <= h1.bias <= 1)
    then(Pr(disagree(h1, h2)) >= 1 - h1.bias)
    apart = Classifier(lambda instance: h1.base_errs(instance) != h2(instance), h1.bias)
    step("The two are one event.", Pr(disagree(h1, h2)) == error(apart), lambda draw: [])
    by(blurred_error(apart), is_probability(apart.base_errs))


@lemma
def band_is_tight(base: Event, eta: float) -> None:
    """A perfect base classifier nears the lower end, and the worst one the upper."""
    given(0 < eta <= 1 / 2)
    result, (low, high) = error(blurred(base, eta)), formulas.blurred_error_range(eta)
    then(implies(Pr(base) == 0, result <= low + eta**2))
    then(implies(Pr(base) == eta, result >= high - eta**2))
    bias = code.coin_bias(eta)
    step("The coin flips about eta/2.", eta / 2 <= 1 - bias <= eta / 2 + eta**2, bias_fits(eta))
    by(blurred_error(blurred(base, eta)))


@lemma
def boosting_is_tight(p: float) -> None:
    """Three classifiers that err independently, each with probability p, reach the bound."""
    given(0 < p < 1 / 2)
    both_err, apart = p * p, p * (1 - p) + (1 - p) * p
    then(both_err + apart * p == formulas.boosted_error(p) < p)
