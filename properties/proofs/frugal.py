"""The frugal learner: its race of votes, its binomial rule for stopping, and its guarantee."""

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs import chance, reals
from crowdpac.properties.proofs.algebra import power_bounds, scaled
from crowdpac.properties.proofs.chance import always, on_first
from crowdpac.properties.proofs.samples import m_bounds
from crowdpac.properties.proofs.votes import enough_votes, odds, ville
from crowdpac.spec import voting_rules
from crowdpac.spec.formal import frugal, statements, trusted
from crowdpac.spec.formal.goals import fails
from crowdpac.spec.formal.language import Event, Of, Pr, Run, implies, ln, power
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal, is_margin
from crowdpac.spec.formal.trusted import examples_needed, plain


@lemma
def lead_suffices(margin: float, error: float) -> None:
    """The winning lead is rounded up, so the odds to its power are at most the error."""
    given(is_margin(margin), 0 < error < 1)
    lead, r = frugal.winning_lead(margin, error), odds(margin)
    then(lead >= 1, power(r, lead) <= error, lead == voting_rules.winning_lead(margin, error))
    inverse = (1 + 2 * margin) / (1 - 2 * margin)
    opposite = r == 0 if margin == 1 / 2 else r > 0 and inverse > 1 and r * inverse == 1
    step("The odds are 0, or the inverse of the ratio in the race's formula.", opposite, unfold(r))
    step(
        "So their logarithms are opposite.",
        implies(margin < 1 / 2, ln(inverse) == -ln(r) > 0),
        [reals.ln_of_product(1, r, inverse), reals.ln_bounds(1), reals.ln_rises(1, inverse)],
    )
    by(unfold(power(r, lead), lead), reals.power_as_exp(r, lead), trusted.exp_undoes_ln(error))
    by(reals.exp_rises(lead * ln(r), ln(error)))


@lemma
def race_is_fair(margin: float, error: float) -> None:
    """Ville's bound limits the lead of the liars, and Hoeffding's the majority at the end."""
    given(is_margin(margin), 0 < error < 1)
    then(Pr(frugal.may_be_lost(margin, error)) <= error)
    race, tenth, x = frugal.limits(margin, error), 1 / 10 * error, 1 / (1 / 10 * error)
    step(
        "At the cut-off, the votes are enough for a tenth of the error.",
        race.most >= ln(x) / (2 * margin**2),
        [unfold(race.most), reals.ln_of_product(1, x, tenth), reals.ln_bounds(x)],
    )
    behind, outvoted = ville(race.most, race.lead - 1, margin), enough_votes(race.most, margin, x)
    by(lambda run: [case(behind), case(outvoted)], lead_suffices(margin, 9 / 10 * error))
    by(unfold(race.lead), reals.ln_rises(1, (1 + 2 * margin) / (1 - 2 * margin)))
    by(reals.ln_bounds(1))


@lemma
def binomial_rises(k: int, n: int, rate: float) -> None:
    """By induction on n, the binomial distribution function rises with k."""
    given(0 <= rate <= 1)
    less, more = frugal.binomial_at_most(k - 1, n, rate), frugal.binomial_at_most(k, n, rate)
    then(0 <= less <= more)
    decreases(n)
    by(unfold(less, more), binomial_rises(k - 1, n - 1, rate), binomial_rises(k, n - 1, rate))


@lemma
def likelier_is_more(event: Event, k: int, n: int, rate: float) -> None:
    """By induction on n, a likelier event is no more often counted at most k times."""
    given(0 <= rate <= Pr(event))
    few, bound = Pr(lambda run: count(event, run, n) <= k), frugal.binomial_at_most(k, n, rate)
    then(few <= bound)
    decreases(n)
    hit, miss = [likelier_is_more(event, left, n - 1, rate) for left in (k - 1, k)]
    less, more = [frugal.binomial_at_most(left, n - 1, rate) for left in (k - 1, k)]
    step(
        "No count is negative.",
        implies(k < 0, few <= 0),
        lambda run: chance.count_range(event, run, n),
    )
    step(
        "Otherwise condition on whether the first trial is in the event.",
        implies(k >= 0 and n > 0, few <= bound),
        lambda run: chance.either_way(event(run[0]), run[1], hit, miss),
        lambda run: unfold(count(event, run, n)),
        [unfold(bound), chance.first_part(event), chance.is_probability(event)],
        binomial_rises(k, n - 1, rate),
        scaled(more - less, rate, Pr(event)),
    )
    by(unfold(bound), chance.is_probability(lambda run: count(event, run, n) <= k))


@lemma
def p_value(event: Event, most: int, n: int, rate: float, level: float) -> None:
    """If the largest count passes, then all counts up to it are rare enough together."""
    given(0 <= rate <= Pr(event), level >= 0)
    hits: Of[int] = lambda run: count(event, run, n)
    is_rare: Event = lambda run: frugal.binomial_at_most(hits(run), n, rate) <= level
    passed = Pr(lambda run: hits(run) <= most and is_rare(run))
    tail = frugal.binomial_at_most(most, n, rate)
    then(passed <= level)
    decreases(most + 1)
    step(
        "If the largest count does not pass, the induction hypothesis bounds the smaller ones.",
        implies(tail > level, passed <= level),
        [lambda run: case(p_value(event, most - 1, n, rate, level)), unfold(tail)],
    )
    by(lambda run: case(likelier_is_more(event, most, n, rate)))


@lemma
def races_are_fair(races: int, margin: float, error: float, delta: float) -> None:
    """By the union bound, the races together risk at most a fifth of delta."""
    given(is_margin(margin), races >= 0, 0 < error < 1, races * error <= delta / 5)
    lost = frugal.may_be_lost(margin, error)
    then(Pr(lambda run: count(lost, run, races) > 0) <= delta / 5)
    by(chance.union_of_many(lost, races), race_is_fair(margin, error))


def share_from(k: int, p: Setting) -> float:
    """What the stages from k back to the first may risk on one way to fail."""
    return voting_rules.frugal_delta(p.delta) / (k + 1)


@lemma
def stage_fits(k: int, p: Setting) -> None:
    """Each stage has a legal error, its share of delta, and a sample that is large enough."""
    given(is_legal(p), 0 <= k <= frugal.first_stage(p))
    now, doubled, ratio = frugal.stage(k, p), power(2, k), 1 / 4 / p.epsilon
    has_error = 0 < now.epsilon < 1 and implies(k == 0, now.epsilon <= p.epsilon)
    share, rest = share_from(k, p), share_from(k + 1, p)
    has_share = 0 < now.delta <= share - rest and 0 < rest < share <= p.delta / 5
    then(has_error, has_share, now.size >= examples_needed(now.epsilon, now.delta), now.size >= 1)
    then(implies(k < frugal.first_stage(p), frugal.fresh(k, p) >= 0))
    step(
        "The number of halvings is rounded down.",
        implies(k >= 1, k * ln(2) <= ln(ratio)),
        [unfold(frugal.first_stage(p)), reals.ln_bounds(2)],
    )
    step(
        "So k doublings stay within the ratio.",
        doubled >= 1 and (doubled == 1 if k == 0 else doubled <= ratio),
        [power_bounds(2, 0, k), unfold(doubled), reals.power_as_exp(2, k)],
        [reals.exp_rises(k * ln(2), ln(ratio)), trusted.exp_undoes_ln(ratio)],
    )
    step("So the error stays below 1.", has_error, unfold(now.epsilon))
    step("The shares of delta telescope.", has_share, unfold(now.delta))
    by(unfold(now, frugal.stage(k + 1, p).size, frugal.stage_size(k, p)))
    by(m_bounds(now.epsilon, now.delta, p))


@lemma
def guesses_are_checked(guess_errs: Event, k: int, p: Setting) -> None:
    """The union bound over the fresh draws adds these risks up to the stage's share of delta."""
    before, now, n = frugal.stage(k + 1, p), frugal.stage(k, p), frugal.fresh(k, p)
    e = frugal.guess_error(k, p)
    given(is_legal(p), 0 <= k < frugal.first_stage(p), Pr(guess_errs) <= before.epsilon)
    risky = frugal.may_be_confirmed(guess_errs, k, p)
    then(Pr(lambda draws: count(risky, draws, n) > 0) <= now.delta)
    legal = n >= 0 and 0 < now.delta < 1 and before.epsilon > 0
    step("Both stages have legal parameters.", legal, stage_fits(k, p), stage_fits(k + 1, p))
    shared = 0 < e < 1 and before.epsilon * n * e <= now.delta
    step(
        "The short races share delta among the wrong guesses that are expected.", shared, unfold(e)
    )
    step(
        "A draw is at risk only if its guess is wrong and its independent race may be lost.",
        Pr(risky) <= e * before.epsilon,
        lambda draw: case(race_is_fair(p.beta, e), on=draw[2], when=guess_errs(draw[0])),
        chance.first_part(guess_errs),
    )
    by(chance.union_of_many(risky, n), scaled(n, Pr(risky), e * before.epsilon))


@lemma
def stops_rightly(guess_errs: Event, k: int, p: Setting) -> None:
    """A classifier whose error is above epsilon seldom passes the binomial test."""
    given(is_legal(p), 0 <= k < frugal.first_stage(p))
    n, level, wrong = frugal.fresh(k, p), frugal.stage(k, p).delta, on_first(guess_errs)
    bad = Pr(guess_errs) > p.epsilon
    fooled = Pr(lambda draws: bad and frugal.looks_good(guess_errs, draws, k, p))
    then(fooled <= level)
    step("The stage has legal parameters.", n >= 0 and level > 0, stage_fits(k, p))
    step("To stop at a good classifier is no error.", implies(not bad, fooled <= 0), lambda run: [])
    by(lambda run: case(p_value(wrong, n, n, p.epsilon, level)))
    by(lambda run: chance.count_range(wrong, run, n))
    by(chance.first_part(guess_errs))


def is_on_course(run: Run, k: int, p: Setting) -> bool:
    target = p.epsilon if frugal.has_stopped(run, k, p) else frugal.stage(k, p).epsilon
    return frugal.confirms_rightly(run, k, p) and Pr(frugal.classifier(run, k, p)) <= target


@lemma
def stages_succeed(k: int, p: Setting) -> None:
    """By induction, each stage adds three shares of delta: for its fit, guesses and stop."""
    given(is_legal(p), 0 <= k <= frugal.first_stage(p))
    failure, now = fails(lambda run: is_on_course(run, k, p)), frugal.stage(k, p)
    then(failure <= 3 * share_from(k, p))
    decreases(frugal.first_stage(p) - k)
    layout = frugal.draws_so_far(k, p)
    learner = case(trusted.assumption_1(plain(layout), now.size, now.epsilon, now.delta))
    by(lambda run: [learner, case(stages_succeed(k + 1, p), on=run[0])])
    by(stage_fits(k, p), trusted.plain_sampling(layout, always))
    by(lambda run: case(guesses_are_checked(frugal.fitted(run[0], k + 1, p), k, p), on=run[1]))
    by(lambda run: case(stops_rightly(frugal.fitted(run[0], k + 1, p), k, p), on=run[1]))
    parts = frugal.has_stopped, frugal.classifier, frugal.confirms_rightly
    by(lambda run: unfold([part(run, k, p) for part in parts], frugal.classifier(run[0], k + 1, p)))
    by(lambda run: trusted.plain_sampling(layout, frugal.fitted(run, k, p)))


@proves(statements.frugal_guarantee)
def frugal_guarantee(p: Setting) -> None:
    """The stages risk three fifths of delta, and each kind of long race one fifth."""
    N, first = frugal.stage(0, p).size, frugal.first_stage(p)
    comparing = races_are_fair(N * N, p.beta, voting_rules.comparison_error(N, p.delta), p.delta)
    labelling = races_are_fair(N, p.alpha, voting_rules.label_error(N, p.delta), p.delta)
    step("There is at least one stage.", first >= 0, unfold(first), reals.ln_bounds(2))
    by(lambda run: case(stages_succeed(0, p), on=run[0]), stage_fits(0, p))
    by(lambda run: [case(comparing, on=run[1]), case(labelling, on=run[2]), stage_fits(0, p)])
