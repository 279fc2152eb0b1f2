"""Lemma 20 and Theorem 6: what a coin and a majority of three do to an error."""

from crowdpac.maths.proof.words import by, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance
from crowdpac.properties.proofs.chance import complement, under
from crowdpac.spec import formulas, printed
from crowdpac.spec.formal import statements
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
from crowdpac.spec.formal.language import Event, Pr, implies


@lemma
def blurred_error(base: Event, eta: float) -> None:
    """The coin is independent of the instance, so the error is a weighted mean."""
    given(0 < eta <= 1)
    h, xi = blurred(base, eta), Pr(base)
    then(error(h) * (2 - eta) == eta + xi * (2 - 3 * eta), 0 <= xi <= 1)
    solves = 0 <= h.bias <= 1 and (1 - h.bias) * (2 - eta) == eta
    step("The bias solves the equation in line 1 of Algorithm 3.", solves, unfold(h.bias))
    heads, tails = under(h.bias), complement(under(h.bias))
    split = Pr(lambda draw: heads(draw[1]) if base(draw[0]) else tails(draw[1]))
    step("The coin keeps a mistake, or flips a right answer.", error(h) == split, lambda draw: [])
    by(chance.total_probability(base, heads, tails), chance.below(h.bias))
    by(chance.is_probability(heads), chance.is_probability(base))


@proves(statements.lemma_20)
def lemma_20(base: Event, eta: float, c: float) -> None:
    """The error is affine in that of the base classifier, which lies between 0 and eta."""
    step("The constant c1 falls as c rises from eta.", printed.c1(c) * (2 - eta) <= 1 - eta)
    least = printed.c1(c) * eta <= error(blurred(base, eta))
    step("So the error is at least c1 eta.", least, blurred_error(base, eta))
    by(blurred_error(base, eta))


@proves(statements.theorem_6)
def theorem_6(h1: Classifier, h2: Event, h3: Event, p: float) -> None:
    """Under the bounds on the three errors, the majority has an error of at most 3 p^2 - 2 p^3."""
    e1, both_err, only_h2 = error(h1), errs_within(h2, errs(h1)), errs_within(h2, is_right(h1))
    third, apart = errs_within(h3, disagree(h1, h2)), Pr(disagree(h1, h2))
    step(
        "The majority errs where h1 and h2 both do, or where they disagree and h3 errs.",
        Pr(majority_errs(h1, h2, h3)) == both_err + third and both_err >= 0 and only_h2 >= 0,
        lambda draw: [],
    )
    step("They disagree where just one errs.", apart == e1 - both_err + only_h2, lambda draw: [])
    on_I, on_C = both_err / e1, only_h2 / (1 - e1)
    step(
        "Write this with the error rates of h2 where h1 errs and where it does not.",
        on_I >= 0 and on_C >= 0 and apart == e1 * (1 - on_I) + (1 - e1) * on_C,
    )


@lemma
def always_disagree(base: Event, h2: Event, eta: float) -> None:
    """Because of its coin, h1 disagrees with any classifier with probability at least eta/2."""
    given(0 < eta <= 1 / 2)
    apart, differs = Pr(disagree(blurred(base, eta), h2)), lambda x: base(x) != h2(x)
    then(apart >= eta / 2)
    same = apart == error(blurred(differs, eta))
    step("Disagreeing is erring, if h2 is taken for the truth.", same, lambda draw: [])
    by(blurred_error(differs, eta))


@lemma
def band_is_tight(base: Event, eta: float) -> None:
    """A perfect base classifier comes near the lower end, and the worst one near the upper."""
    given(0 < eta <= 1 / 2)
    result, (low, high) = error(blurred(base, eta)), formulas.blurred_error_range(eta)
    then(implies(Pr(base) == 0, result <= low + eta**2))
    then(implies(Pr(base) == eta, result >= high - eta**2))
    by(blurred_error(base, eta))


@lemma
def boosting_is_tight(p: float) -> None:
    """Three classifiers that err independently, each with probability p, reach the bound."""
    given(0 < p < 1 / 2)
    both_err, apart = p * p, p * (1 - p) + (1 - p) * p
    then(both_err + apart * p == formulas.boosted_error(p) < p)
