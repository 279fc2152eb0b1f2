"""The guarantee of the frugal learner."""

from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import divided, positive, power_bounds, scaled
from crowdpac.properties.proofs.chance import always, any_of, count_range, first_part, on_first
from crowdpac.properties.proofs.races import p_value, race_is_fair, races_are_fair
from crowdpac.properties.proofs.reals import exp_rises, ln_bounds, power_as_exp
from crowdpac.properties.proofs.samples import m_fits
from crowdpac.spec import voting_rules
from crowdpac.spec.formal import frugal, statements
from crowdpac.spec.formal.goals import fails
from crowdpac.spec.formal.language import Event, Pr, Run, decreases, given, implies, ln, power, then
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import Setting, is_legal
from crowdpac.spec.formal.trusted import (
    assumption_1,
    examples_needed,
    exp_undoes_ln,
    plain,
    plain_sampling,
)


def share_from(k: int, p: Setting) -> float:
    """What the stages from k back to the first may risk on one way to fail."""
    return voting_rules.frugal_delta(p.delta) / (k + 1)


@lemma
def stage_fits(k: int, p: Setting) -> None:
    """Each stage has a legal error, its share of delta, and a sample that is large enough."""
    given(is_legal(p), 0 <= k <= frugal.first_stage(p))
    now, doubled, ratio = frugal.stage(k, p), power(2, k), 1 / 4 / p.epsilon
    then(0 < now.epsilon < 1, implies(k == 0, now.epsilon <= p.epsilon))
    then(
        0 < now.delta <= share_from(k, p) - share_from(k + 1, p),
        0 < share_from(k + 1, p) < share_from(k, p) <= p.delta / 5,
    )
    then(now.size >= examples_needed(now.epsilon, now.delta), now.size >= 1)
    then(implies(k < frugal.first_stage(p), frugal.fresh(k, p) >= 0))
    step(
        "The number of halvings is rounded down.",
        implies(k >= 1, k * ln(2) <= ln(ratio)),
        [unfold(frugal.first_stage(p)), ln_bounds(2), divided(ln(ratio), ln(2), k)],
    )
    step(
        "So k doublings stay within the ratio.",
        doubled >= 1 and (doubled == 1 if k == 0 else doubled <= ratio),
        [power_bounds(2, k), unfold(doubled), power_as_exp(2, k), exp_rises(k * ln(2), ln(ratio))],
        [exp_undoes_ln(ratio), positive(1 / 4, p.epsilon)],
    )
    step(
        "So the error stays below 1.",
        0 < now.epsilon < 1 and implies(k == 0, now.epsilon <= p.epsilon),
        [unfold(now.epsilon), divided(1 / 4, p.epsilon, doubled), positive(p.epsilon, doubled)],
    )
    step(
        "The shares of delta telescope.",
        0 < now.delta <= share_from(k, p) - share_from(k + 1, p)
        and 0 < share_from(k + 1, p) < share_from(k, p) <= p.delta / 5,
        [unfold(now.delta), telescopes(voting_rules.frugal_delta(p.delta), k)],
    )
    by(
        unfold(now, frugal.stage(k + 1, p).size, frugal.stage_size(k, p)),
        m_fits(now.epsilon, now.delta, p),
    )


@lemma
def telescopes(x: float, k: float) -> None:
    """1/(k + 1) - 1/(k + 2) is the inverse of their product."""
    given(x > 0, k >= 0)
    then(
        x / ((k + 1) * (k + 2)) == x / (k + 1) - x / (k + 1 + 1),
        0 < x / (k + 1 + 1) < x / (k + 1) <= x,
    )


@lemma
def guesses_are_checked(guess_errs: Event, k: int, p: Setting) -> None:
    """Only a wrong guess can be wrongly confirmed, and few guesses are wrong."""
    before, now, n = frugal.stage(k + 1, p), frugal.stage(k, p), frugal.fresh(k, p)
    e = frugal.guess_error(k, p)
    given(is_legal(p), 0 <= k < frugal.first_stage(p), Pr(guess_errs) <= before.epsilon)
    risky = frugal.may_be_confirmed(guess_errs, k, p)
    then(Pr(lambda draws: count(risky, draws, n) > 0) <= now.delta)
    step(
        "The stage has draws, and a legal delta.",
        n >= 0 and 0 < now.delta < 1 and before.epsilon > 0,
        stage_fits(k, p),
        stage_fits(k + 1, p),
    )
    step(
        "A short race risks its share for each wrong guess.",
        0 < e < 1 and before.epsilon * n * e <= now.delta,
        unfold(e),
    )
    step(
        "The race is independent of the guess.",
        Pr(risky) <= e * before.epsilon,
        lambda draw: case(race_is_fair(p.beta, e), on=draw[2], when=guess_errs(draw[0])),
        [first_part(guess_errs), scaled(e, Pr(on_first(guess_errs)), before.epsilon)],
    )
    by(any_of(risky, n), scaled(n, Pr(risky), e * before.epsilon))


@lemma
def stops_rightly(guess_errs: Event, k: int, p: Setting) -> None:
    """The rule for stopping is a valid test."""
    given(is_legal(p), 0 <= k < frugal.first_stage(p))
    n, level, wrong = frugal.fresh(k, p), frugal.stage(k, p).delta, on_first(guess_errs)
    fooled = Pr(
        lambda draws: Pr(guess_errs) > p.epsilon and frugal.looks_good(guess_errs, draws, k, p)
    )
    then(fooled <= level)
    step("The stage has draws, and a legal delta.", n >= 0 and level > 0, stage_fits(k, p))
    step(
        "A good classifier fools nobody.",
        implies(Pr(guess_errs) <= p.epsilon, fooled <= 0),
        lambda draws: [],
    )
    step(
        "A bad one seldom passes the test.",
        implies(Pr(guess_errs) > p.epsilon, fooled <= level),
        lambda draws: [case(p_value(wrong, n, n, p.epsilon, level)), count_range(wrong, draws, n)],
        first_part(guess_errs),
    )


def is_on_course(run: Run, k: int, p: Setting) -> bool:
    target = p.epsilon if frugal.has_stopped(run, k, p) else frugal.stage(k, p).epsilon
    return frugal.confirms_rightly(run, k, p) and Pr(frugal.classifier(run, k, p)) <= target


@lemma
def stages_succeed(k: int, p: Setting) -> None:
    """Each stage risks its share of delta three times: on its fit, its guesses and its stop."""
    given(is_legal(p), 0 <= k <= frugal.first_stage(p))
    failure, now = fails(lambda run: is_on_course(run, k, p)), frugal.stage(k, p)
    then(failure <= 3 * share_from(k, p))
    decreases(frugal.first_stage(p) - k)
    layout = frugal.draws_so_far(k, p)
    learner = case(assumption_1(plain(layout), now.size, now.epsilon, now.delta))
    step(
        "The first stage only fits.",
        implies(k == frugal.first_stage(p), failure <= 3 * share_from(k, p)),
        lambda run: [learner, one_stage(run, k, p)],
        [stage_fits(k, p), plain_sampling(layout, always)],
    )
    step(
        "A later one starts from the classifier of the one before.",
        implies(k < frugal.first_stage(p), failure <= 3 * share_from(k, p)),
        lambda run: [
            learner,
            case(stages_succeed(k + 1, p), on=run[0]),
            case(guesses_are_checked(frugal.fitted(run[0], k + 1, p), k, p), on=run[1]),
            case(stops_rightly(frugal.fitted(run[0], k + 1, p), k, p), on=run[1]),
            [one_stage(run, k, p), unfold(frugal.classifier(run[0], k + 1, p))],
        ],
        [stage_fits(k, p), plain_sampling(layout, always)],
    )
    by(stage_fits(k, p))


def one_stage(run: Run, k: int, p: Setting) -> Any:
    return [
        unfold(
            frugal.has_stopped(run, k, p),
            frugal.classifier(run, k, p),
            frugal.confirms_rightly(run, k, p),
        ),
        plain_sampling(frugal.draws_so_far(k, p), frugal.fitted(run, k, p)),
    ]


@lemma
def long_races_fit(N: int, delta: float) -> None:
    """The errors of the long races add up to a fifth of delta, for each kind."""
    given(N >= 1, 0 < delta < 1)
    comparing = voting_rules.comparison_error(N, delta)
    labelling = voting_rules.label_error(N, delta)
    then(
        0 < comparing < 1,
        N * N * comparing <= delta / 5,
        0 < labelling < 1,
        N * labelling <= delta / 5,
        N * N >= 0,
    )


@proves(statements.frugal_guarantee)
def frugal_guarantee(p: Setting) -> None:
    """The stages risk three fifths of delta, and each kind of long race one fifth."""
    N = frugal.stage(0, p).size
    step(
        "There is a stage.", frugal.first_stage(p) >= 0, unfold(frugal.first_stage(p)), ln_bounds(2)
    )
    by(
        lambda run: [
            case(stages_succeed(0, p), on=run[0]),
            case(
                races_are_fair(
                    N * N, p.beta, voting_rules.comparison_error(N, p.delta), p.delta / 5
                ),
                on=run[1],
            ),
            case(
                races_are_fair(N, p.alpha, voting_rules.label_error(N, p.delta), p.delta / 5),
                on=run[2],
            ),
            [stage_fits(0, p), long_races_fit(N, p.delta)],
        ]
    )
    by(stage_fits(0, p))
