"""The certificate of the frugal sort and search: a wrong guess is seldom certified."""

from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs.chance import itself
from crowdpac.properties.proofs.frugal import lead_suffices
from crowdpac.properties.proofs.votes import ville
from crowdpac.spec import voting_rules
from crowdpac.spec.formal import certificate, statements
from crowdpac.spec.formal.certificate import RaceSeries
from crowdpac.spec.formal.language import Event, Of, Pr, Run, definition, implies
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.setting import is_margin
from crowdpac.spec.formal.votes import (
    World,
    after,
    any_between,
    ayes,
    falls_behind,
    perfect,
    says_yes,
)


def are_legal(races: RaceSeries) -> bool:
    return is_margin(races.margin) and 0 < races.delta < 1 and races.expected >= 1


def goal_of(race: int, races: RaceSeries) -> int:
    return certificate.goal(race, races.expected, races.margin, races.delta)


def may_lie(race: int, races: RaceSeries) -> Event:
    """The other workers get as far ahead of the perfect ones as the goal of this race."""
    return lambda run: falls_behind(run, races.longest, goal_of(race, races) - 1, races.margin)


@definition
def some_may_lie(run: Run, race: int, races: RaceSeries) -> bool:
    """One of the races from this one on, whose votes the run holds."""
    decreases(races.number + 1 - race)
    if race > races.number:
        return False
    return may_lie(race, races)(run[0]) or some_may_lie(run[1], race + 1, races)


def left_for(race: int, races: RaceSeries) -> float:
    """What this race and all later ones may risk."""
    rest = races.delta - voting_rules.fallback_delta(races.delta)
    return rest * races.expected / (races.expected + race - 1)


@lemma
def all_races(race: int, races: RaceSeries) -> None:
    """Otherwise this race or a later one may lie, and the induction hypothesis bounds those."""
    given(are_legal(races), race >= 1)
    lies: Event = lambda run: some_may_lie(run, race, races)
    then(Pr(lies) <= left_for(race, races))
    decreases(races.number + 1 - race)
    goal, share = goal_of(race, races), left_for(race, races) - left_for(race + 1, races)
    error = voting_rules.certificate_error(races.delta, race, races.expected)
    whole = (races.delta - voting_rules.fallback_delta(races.delta)) * races.expected
    step("The fallback leaves a part of delta, which is under 1.", 0 < whole < races.expected)
    telescopes = 0 < error <= share and error < 1 and left_for(race + 1, races) > 0
    step("The errors of the races fit into these shares, which telescope.", telescopes)
    step(
        "By Ville's bound at its goal, this race may lie with at most its share of delta.",
        0 <= Pr(may_lie(race, races)) <= share,
        [unfold(goal), lead_suffices(races.margin, error)],
        [ville(races.longest, goal - 1, races.margin), itself(may_lie(race, races))],
    )
    counted: Of[Any] = lambda run: unfold(lies(run))
    step("After the last race, none can lie.", implies(race > races.number, Pr(lies) <= 0), counted)
    by(lambda run: [case(itself(may_lie(race, races)), on=run[0]), counted(run)])
    by(lambda run: case(all_races(race + 1, races), on=run[1]))


@lemma
def none_lies(run: Run, race: int, skipped: int, races: RaceSeries) -> None:
    """If none of the races may lie, any one of them does not."""
    given(not some_may_lie(run, race, races), 0 <= skipped <= races.number - race)
    then(not may_lie(race + skipped, races)(certificate.later(run, skipped)[0]))
    decreases(skipped)
    by(unfold(some_may_lie(run, race, races), certificate.later(run, skipped)))
    by(none_lies(run[1], race + 1, skipped - 1, races))


@lemma
def keeps_up(world: World, run: Run, votes: int, longest: int, lead: int, margin: float) -> None:
    """Only the other workers vote for what is false, so it never leads by more than they do."""
    given(not falls_behind(run, longest, lead, margin), 0 <= votes <= longest)
    yes = count(says_yes(world, False, margin), run, votes)
    then(2 * yes - votes <= lead)
    decreases(votes)
    worker = 1 if perfect(margin)(run[0]) else -1
    by(unfold(yes, falls_behind(run, longest, lead, margin)))
    by(keeps_up(world, run[1], votes - 1, longest - 1, lead + worker, margin))


@lemma
def certified_is_right(world: World, run: Run, assertions: int, races: RaceSeries) -> None:
    """A false assertion cannot reach the goal of a race that does not lie."""
    certified = certificate.is_certified(world, run, assertions, races)
    given(races.number >= 1, races.longest >= 0, not some_may_lie(run, 1, races), certified)
    then(certificate.is_right(world, assertions))
    decreases(assertions)
    race = any_between(certificate.choosing(world, assertions, 0), 1, races.number)
    votes = any_between(certificate.choosing(world, assertions, 1), 0, races.longest)
    ballots = certificate.later(run, race - 1)[0]
    by(unfold(certified, certificate.is_right(world, assertions)))
    by(certified_is_right(world, run, assertions - 1, races), none_lies(run, 1, race - 1, races))
    by(unfold(ayes(world, ballots, votes, False, races.margin)))
    by(keeps_up(world, ballots, votes, races.longest, goal_of(race, races) - 1, races.margin))


@proves(statements.frugal_certificate)
def frugal_certificate(world: World, assertions: int, races: RaceSeries) -> None:
    """A certified guess is wrong only if a race lies. The races share what the fallback leaves."""
    by(lambda run: case(all_races(1, races)))
    by(lambda run: certified_is_right(after(world, run), run, assertions, races))
