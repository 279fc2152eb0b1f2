"""The frugal learner's two tests: a race of votes, and the binomial rule for stopping."""

from crowdpac.maths.proof.words import by, case, lemma, step, unfold
from crowdpac.properties.proofs.algebra import divided, scaled
from crowdpac.properties.proofs.chance import any_of, count_range, first_part, is_probability
from crowdpac.properties.proofs.reals import (
    exp_rises,
    ln_bounds,
    ln_of_product,
    ln_rises,
    power_as_exp,
)
from crowdpac.properties.proofs.ruin import mean_rises
from crowdpac.properties.proofs.votes import enough_votes, odds, ville
from crowdpac.spec import voting_rules
from crowdpac.spec.formal import frugal
from crowdpac.spec.formal.language import Event, Pr, decreases, given, implies, ln, power, then
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import is_margin
from crowdpac.spec.formal.trusted import exp_undoes_ln


@lemma
def lead_suffices(margin: float, error: float) -> None:
    """The odds to the power of the winning lead are at most the error."""
    given(is_margin(margin), 0 < error < 1)
    lead, r = frugal.winning_lead(margin, error), odds(margin)
    then(lead >= 1, power(r, lead) <= error, lead == voting_rules.winning_lead(margin, error))
    inverse = (1 + 2 * margin) / (1 - 2 * margin)
    step(
        "The odds are 0, or the inverse of the race's ratio.",
        (r == 0 if margin == 1 / 2 else r > 0 and inverse > 1 and r * inverse == 1),
        unfold(r),
    )
    step(
        "So their logarithms are opposite.",
        implies(margin < 1 / 2, ln(inverse) == -ln(r) > 0),
        [ln_of_product(1, r, inverse), ln_bounds(1), ln_rises(1, inverse)],
    )
    step(
        "The lead is rounded up.",
        lead >= 1 and implies(margin < 1 / 2, lead * ln(r) <= ln(error)),
        [unfold(lead), divided(-ln(error), ln(inverse), lead)],
    )
    by(unfold(power(r, lead), lead), power_as_exp(r, lead), exp_undoes_ln(error))
    by(exp_rises(lead * ln(r), ln(error)), ln_rises(1, inverse), ln_bounds(1))


@lemma
def race_is_fair(margin: float, error: float) -> None:
    """Ville's bound limits the lead of the liars, and Hoeffding's the majority at the end."""
    given(is_margin(margin), 0 < error < 1)
    then(Pr(frugal.may_be_lost(margin, error)) <= error)
    race, x = frugal.limits(margin, error), 1 / (1 / 10 * error)
    step(
        "The majority gets a tenth of the error.",
        x >= 1 and 1 / x == error / 10 and x * (1 / 10 * error) == 1,
    )
    step(
        "The formula has the logarithm of its inverse.",
        ln(1) - ln(1 / 10 * error) == ln(x),
        ln_of_product(1, x, 1 / 10 * error),
    )
    step(
        "So the votes are enough for it.",
        race.most >= ln(x) / (2 * margin**2),
        unfold(race.most),
        ln_bounds(x),
    )
    by(
        lambda run: [
            case(ville(race.most, race.lead - 1, margin)),
            case(enough_votes(race.most, margin, x)),
        ]
    )
    by(lead_suffices(margin, 9 / 10 * error), unfold(race.lead))
    by(
        ln_rises(1, (1 + 2 * margin) / (1 - 2 * margin)),
        ln_bounds(1),
        divided(1 + 2 * margin, 1 - 2 * margin, 1),
    )


@lemma
def binomial_rises(k: int, n: int, chance: float) -> None:
    """It is a distribution function."""
    given(0 <= chance <= 1)
    less, more = frugal.binomial_at_most(k - 1, n, chance), frugal.binomial_at_most(k, n, chance)
    then(0 <= less <= more)
    decreases(n)
    least, middle, most = [frugal.binomial_at_most(k - j, n - 1, chance) for j in (2, 1, 0)]
    by(unfold(less, more), binomial_rises(k - 1, n - 1, chance), binomial_rises(k, n - 1, chance))
    by(mean_rises(chance, 0, 0, least, middle), mean_rises(chance, least, middle, middle, most))
    by(mean_rises(chance, 0, 0, middle, most))


@lemma
def likelier_is_more(event: Event, k: int, n: int, chance: float) -> None:
    """A likelier event is counted more often."""
    given(0 <= chance <= Pr(event))
    few, bound = Pr(lambda run: count(event, run, n) <= k), frugal.binomial_at_most(k, n, chance)
    then(few <= bound)
    decreases(n)
    hit = frugal.binomial_at_most(k - 1, n - 1, chance)
    miss = frugal.binomial_at_most(k, n - 1, chance)
    step("No count is negative.", implies(k < 0, few <= 0), lambda run: count_range(event, run, n))
    step(
        "The first run is in the event or not.",
        implies(k >= 0 and n > 0, few <= bound),
        lambda run: [
            case(likelier_is_more(event, k - 1, n - 1, chance), on=run[1], when=event(run[0])),
            case(likelier_is_more(event, k, n - 1, chance), on=run[1], when=not event(run[0])),
            unfold(count(event, run, n)),
        ],
        [unfold(bound), first_part(event), is_probability(event), binomial_rises(k, n - 1, chance)],
        scaled(miss - hit, chance, Pr(event)),
    )
    by(unfold(bound), is_probability(lambda run: count(event, run, n) <= k))


def passes(event: Event, most: int, n: int, chance: float, level: float) -> Event:
    return lambda run: (
        count(event, run, n) <= most
        and frugal.binomial_at_most(count(event, run, n), n, chance) <= level
    )


@lemma
def p_value(event: Event, most: int, n: int, chance: float, level: float) -> None:
    """The counts that pass lie below the largest that does, and that one is rare enough."""
    given(0 <= chance <= Pr(event), level >= 0)
    passed = Pr(passes(event, most, n, chance, level))
    rare = frugal.binomial_at_most(most, n, chance) <= level
    then(passed <= level)
    decreases(most + 1)
    step(
        "This count passes.",
        implies(rare, passed <= level),
        lambda run: case(likelier_is_more(event, most, n, chance)),
    )
    step(
        "It does not.",
        implies(not rare, passed <= level),
        lambda run: case(p_value(event, most - 1, n, chance, level)),
        unfold(frugal.binomial_at_most(most, n, chance)),
    )


@lemma
def races_are_fair(races: int, margin: float, error: float, share: float) -> None:
    """The union bound over the races."""
    given(is_margin(margin), races >= 0, 0 < error < 1, races * error <= share)
    lost = frugal.may_be_lost(margin, error)
    then(Pr(lambda run: count(lost, run, races) > 0) <= share)
    by(any_of(lost, races), race_is_fair(margin, error), scaled(races, Pr(lost), error))
