"""Lemma 31: the chance of ruin within t bets rises to the formula."""

from crowdpac.maths.proof.words import by, lemma, proves, step, unfold
from crowdpac.properties.proofs.algebra import power_bounds, power_is_monotone
from crowdpac.properties.proofs.chance import below, branches, under
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.language import (
    Event,
    Pr,
    decreases,
    definition,
    given,
    implies,
    power,
    then,
)


def ruined(bets: int, i: int, N: int, p: float) -> Event:
    return lambda run: classics.is_ruined(run, bets, i, N, p)


def is_game(i: int, N: int, p: float) -> bool:
    return i >= 0 and N >= 0 and i + N >= 1 and 0 <= p <= 1


def mean(p: float, won: float, lost: float) -> float:
    return p * won + (1 - p) * lost


@lemma
def first_bet(bets: int, i: int, N: int, p: float) -> None:
    """The game is over, or goes on from where the first bet leaves it."""
    given(is_game(i, N, p))
    chance, over = Pr(ruined(bets, i, N, p)), i <= 0 or N <= 0 or bets <= 0
    won, lost = ruined(bets - 1, i + 1, N - 1, p), ruined(bets - 1, i - 1, N + 1, p)
    then(chance == ((1 if i <= 0 else 0) if over else mean(p, Pr(won), Pr(lost))))
    split = Pr(lambda run: won(run[1]) if under(p)(run[0]) else lost(run[1]))
    step(
        "So it is on every run.",
        implies(over, chance == (1 if i <= 0 else 0)) and implies(not over, chance == split),
        lambda run: unfold(classics.is_ruined(run, bets, i, N, p)),
    )
    by(branches(under(p), won, lost), below(p))


@lemma
def ratio_is_fair(p: float, r: float, w: float, fewer: float, more: float, total: float) -> None:
    """Powers of the odds keep their mean over one bet, and the formula is affine in them."""
    given(total != 1, r * (1 - p) == p, w == r * fewer, more == r * w)
    here, won, lost = [(1 - x) / (1 - total) for x in (w, fewer, more)]
    then(here == mean(p, won, lost))
    step("The powers keep their mean.", w == mean(p, fewer, more))
    unit = 1 / (1 - total)
    step("Each ratio is a multiple of one unit.", here == (1 - w) * unit)
    step("So it is after a win.", won == (1 - fewer) * unit)
    step("So it is after a loss.", lost == (1 - more) * unit)
    by(affine(p, unit, w, fewer, more, here, won, lost))


@lemma
def affine(
    p: float, unit: float, x: float, y: float, z: float, a: float, b: float, c: float
) -> None:
    """An affine map keeps a mean."""
    given(x == mean(p, y, z), a == (1 - x) * unit, b == (1 - y) * unit, c == (1 - z) * unit)
    then(a == mean(p, b, c))


@lemma
def formula_is_fair(i: int, N: int, p: float) -> None:
    """The formula is a probability, is right at both ends, and keeps its mean over one bet."""
    given(is_game(i, N, p))
    here, won, lost = [classics.chance_of_ruin(i + k, N - k, p) for k in (0, 1, -1)]
    ends = 0 <= here <= 1 and implies(i == 0, here == 1) and implies(N == 0, here == 0)
    inner, r, biased = i > 0 and N > 0, p / (1 - p), p != 1 and p != 1 / 2
    then(ends, implies(inner, here == mean(p, won, lost)))
    w, fewer, more, total = power(r, N), power(r, N - 1), power(r, N + 1), power(r, N + i)
    step(
        "A sure game is never lost.",
        implies(p == 1, ends and implies(inner, here == won)),
        unfold(here, won),
    )
    step(
        "In a fair game the chance is linear in N.",
        implies(p == 1 / 2, ends and implies(inner, 2 * here == won + lost)),
        unfold(here, won, lost),
    )
    step(
        "Any other game has odds that are not 1.",
        implies(biased, r >= 0 and r != 1 and r * (1 - p) == p),
    )
    step(
        "Its formula is a ratio of their powers.",
        implies(
            biased,
            total != 1
            and here == (1 - w) / (1 - total)
            and implies(
                inner, won == (1 - fewer) / (1 - total) and lost == (1 - more) / (1 - total)
            ),
        ),
        [unfold(here, won, lost), power_bounds(r, N + i)],
    )
    step(
        "That ratio runs from 0 to 1.",
        implies(biased, ends),
        [power_bounds(r, N), power_is_monotone(r, N, N + i), unfold(w)],
    )
    by(unfold(w, more), ratio_is_fair(p, r, w, fewer, more, total))


@lemma
def game_gets_shorter(i: int, N: int, p: float) -> None:
    """The bound on the length falls by 1 on average with each bet."""
    given(is_game(i, N, p))
    here, won, lost = [classics.length_of_game(i + k, N - k, p) for k in (0, 1, -1)]
    then(here >= 0, here == 1 + mean(p, won, lost))
    step(
        "In a fair game, i N falls by 1.",
        implies(p == 1 / 2, here >= 0 and 2 * here == 2 + won + lost),
        unfold(here, won, lost),
    )
    by(unfold(here, won, lost), drifts(p, N), drifts(1 - p, i))


@lemma
def drifts(p: float, x: float) -> None:
    """A walk that gains 2p - 1 on average covers a distance x in x/(2p - 1) steps."""
    given(p > 1 / 2, x >= 0)
    speed = 2 * p - 1
    then(x / speed >= 0, x / speed == 1 + mean(p, (x - 1) / speed, (x + 1) / speed))


@lemma
def mean_rises(p: float, a: float, b: float, A: float, B: float) -> None:
    """Both weights are positive."""
    given(0 <= p <= 1, a <= A, b <= B)
    then(mean(p, a, b) <= mean(p, A, B))


@definition
def gap(bets: int, i: int, N: int, p: float) -> float:
    return classics.chance_of_ruin(i, N, p) - Pr(ruined(bets, i, N, p))


@lemma
def gap_closes(bets: int, i: int, N: int, p: float) -> None:
    """The gap is the mean of the next two gaps, and the game cannot last long."""
    given(is_game(i, N, p), bets >= 0)
    here, goes_on = gap(bets, i, N, p), i > 0 and N > 0 and bets > 0
    won, lost = [gap(bets - 1, i + k, N - k, p) for k in (1, -1)]
    then(0 <= here <= 1, bets * here <= classics.length_of_game(i, N, p))
    decreases(bets)
    step(
        "The formula and the chance both keep their mean.",
        here == mean(p, won, lost) if goes_on else 0 <= here <= 1 and (bets == 0 or here == 0),
        [unfold(here, won, lost), first_bet(bets, i, N, p), formula_is_fair(i, N, p)],
    )
    after_win, after_loss = [classics.length_of_game(i + k, N - k, p) for k in (1, -1)]
    by([gap_closes(bets - 1, i + k, N - k, p) for k in (1, -1)], game_gets_shorter(i, N, p))
    by(mean_rises(p, won, lost, 1, 1))
    by(mean_rises(p, (bets - 1) * won, (bets - 1) * lost, after_win, after_loss))


@proves(statements.lemma_31)
def lemma_31(bets: int, i: int, N: int, p: float) -> None:
    """This is the lemma on the gap, divided by the number of bets."""
    by(gap_closes(bets, i, N, p), unfold(gap(bets, i, N, p)))
