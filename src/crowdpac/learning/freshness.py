"""Signs that a judge's votes are not fresh: it repeats its answers, or was stuck on one."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from crowdpac.crowds.live.entries import Answers, Kind, Question, kind_of
from crowdpac.crowds.live.ledger import Ledger
from crowdpac.learning.races import Races
from crowdpac.maths.race_law import Race

PROBED = 100  # questions on which a judge may show that it does not just repeat itself
LEAST_TRIPLES = 40  # of votes. A fresh judge that is 95% right disagrees in one of seven.
BEYOND_CHANCE = 1e-4
LONG_STREAK = 100  # votes for one label, after which rows of the other are asked again
MOST = 3 / 4  # of all answers
SPELLS = 3.0 ** np.arange(1, 8)  # mean lengths, in answers, of outages and of the times between
SUREST = 0.97  # A judge at work may give the label of its outages on any row, by mistake.
RETRIED, RETRIES = 4, 14  # rows, and their votes. Even a coin shows both sides in so many.


def repeats_itself(races: Races, questions: Sequence[Question]) -> bool:
    """Whether one judge gives each question one answer. Few questions need more votes each."""
    kind, asked = kind_of(questions[0]), questions[:PROBED]
    triples = max(1 + (len(asked) < PROBED / 2), math.ceil(LEAST_TRIPLES / len(asked)))

    def may_repeat(votes: int) -> bool:
        dissents = (any(_dissents(races.ledger, kind, start)) for start in range(0, votes, 3))
        return _is_one_judge(races.ledger, kind) and not any(dissents)

    for votes in sorted({3, 3 * triples}):
        if not (may_repeat(3) and races.run(asked, Race(votes, Fraction(0), votes)).any()):
            return False
    return may_repeat(max(6, 3 * triples))


def has_begun_to_repeat(ledger: Ledger, kind: Kind) -> bool:
    """Whether the last questions are unanimous beyond chance, as behind a new cache."""
    return _ends_unanimous(_dissents(ledger, kind, 0)) and _is_one_judge(ledger, kind)


def repeated_at_first(ledger: Ledger, among: NDArray[np.bool_]) -> bool:
    """The same for the first labels of these rows, as from a judge that was repaired since."""
    votes = [each for q, each in ledger.votes.items() if len(q) == 1 and among[q]][::-1]
    # The questions take turns, so the repair may have come before anybody's third vote.
    dissents = ([0 < sum(each[:n]) < n for each in votes if len(each) >= n] for n in (2, 3))
    return any(map(_ends_unanimous, dissents)) and _is_one_judge(ledger, "label")


def was_stuck(ledger: Ledger, among: NDArray[np.bool_]) -> bool:
    """Whether outages that give one label explain the order of the calls' answers beyond chance.

    The rows `among` which it looks must have been raced in a random order.
    """
    tallies, steps = dict[Question, tuple[int, int]](), []
    for new in _called_labels(ledger):
        if among[new.question] and not new.ties:
            ayes, noes = tallies.get(new.question, (0, 0))
            tallies[new.question] = ayes + new.ayes, noes + new.noes
            steps.append(((ayes, noes, new.ayes + new.noes), _sign(new)))
    ratios = [_log_likelihood_ratios(steps, stuck_on) for stuck_on in (1, -1)]
    # By chance alone the mean ratio is at most 1 on average, so Markov's inequality bounds it.
    return bool(np.logaddexp.reduce(ratios, axis=None) > math.log(np.size(ratios) / BEYOND_CHANCE))


def _log_likelihood_ratios(
    steps: Sequence[tuple[Hashable, int]], stuck_on: int
) -> NDArray[np.float64]:
    """Of outages against chance, for each pair of SPELLS. A step is a tally and the next sign.

    By chance, each answer is drawn without replacement from those that followed the same tally, so
    a lasting outage cannot vouch for itself. Outages are a hidden Markov chain of two states, and
    this is its forward algorithm: a judge that is down gives `stuck_on`, so all its other answers
    crowd into the times when it is up.
    """
    down, up = (lengths.ravel() for lengths in np.meshgrid(SPELLS, SPELLS))
    uptime = up / (up + down)
    chance_up, ratios = uptime, np.zeros(len(uptime))
    left = Counter(tally for tally, _ in steps)
    others = Counter(tally for tally, sign in steps if sign != stuck_on)
    for tally, sign in steps:
        chance = others[tally] / left[tally]
        forecast = chance_up * np.minimum(chance / uptime, max(chance, SUREST))
        if chance in (0, 1):  # The answer is forced, and so is no evidence.
            forecast = np.full_like(forecast, chance)
        if sign == stuck_on:
            ratios += np.log((1 - forecast) / (1 - chance))
            chance_up = (chance_up - forecast) / (1 - forecast)
        else:
            ratios += np.log(forecast / chance)
            chance_up = np.ones_like(chance_up)
            others[tally] -= 1
        left[tally] -= 1
        chance_up = chance_up * (1 - 1 / up) + (1 - chance_up) / down
    return ratios


def is_still_stuck(ledger: Ledger) -> bool:
    """Whether a long last streak goes on even on rows that had the other label before it.

    If that label is rare, the streak alone looks the same in an outage as without one.
    """
    while answers := _called_labels(ledger):
        sign, leads = _sign(answers[-1]), Counter[Question]()
        streak = [*takewhile(lambda new: _sign(new) == _sign(answers[-1]), reversed(answers))]
        for old in answers[: -len(streak)]:
            leads[old.question] += sign * (old.noes - old.ayes)
        others = [question for question, lead in leads.most_common(RETRIED) if lead > 1]
        if sum(new.ayes + new.noes for new in streak) < LONG_STREAK:
            break
        if not others:  # Then nothing but the answers before the streak shows a judge at work.
            return len(streak) > MOST * len(answers)
        if sum(new.ayes + new.noes for new in streak if new.question in others) >= RETRIES:
            return True
        ledger.buy(dict.fromkeys(others, 1))
    return False


def _called_labels(ledger: Ledger) -> list[Answers]:
    answers = (entry for entry in ledger.journal.entries if isinstance(entry, Answers))
    return [new for new in answers if len(new.question) == 1 and not new.file]


def _sign(new: Answers) -> int:
    """It is 0 for no vote and for a batch's mixed votes, which are in no streak."""
    return (new.noes == 0) - (new.ayes == 0)


def _dissents(ledger: Ledger, kind: Kind, start: int) -> list[bool]:
    """For each question, whether three votes differ. They were asked together, in one run."""
    votes = (each for question, each in ledger.votes.items() if kind_of(question) == kind)
    return [0 < sum(each[start : start + 3]) < 3 for each in votes if len(each) >= start + 3]


def _is_one_judge(ledger: Ledger, kind: Kind) -> bool:
    return len(ledger.workers[kind]) < 2


def _ends_unanimous(dissents: list[bool]) -> bool:
    until = max((place for place, dissent in enumerate(dissents, 1) if dissent), default=0)
    chance = math.comb(until, sum(dissents)) / math.comb(len(dissents), sum(dissents))
    return chance < BEYOND_CHANCE
