"""Lemma 31: the probability of ruin within t bets rises to the formula."""

from crowdpac.maths.proof.words import by, decreases, given, lemma, proves, step, then, unfold
from crowdpac.properties.proofs.algebra import power_bounds, scaled
from crowdpac.properties.proofs.chance import below, total_probability, under
from crowdpac.spec.formal import classics, statements
from crowdpac.spec.formal.language import Event, Pr, definition, implies, power


def ruined(bets: int, i: int, N: int, p: float) -> Event:
    return lambda run: classics.is_ruined(run, bets, i, N, p)


def is_game(i: int, N: int, p: float) -> bool:
    return i >= 0 and N >= 0 and i + N >= 1 and 0 <= p <= 1


def mean(p: float, won: float, lost: float) -> float:
    return p * won + (1 - p) * lost


@lemma
def first_bet(bets: int, i: int, N: int, p: float) -> None:
    """Unless the game is over, the probability of ruin is its mean after the first bet."""
    given(is_game(i, N, p))
    chance, over = Pr(ruined(bets, i, N, p)), i <= 0 or N <= 0 or bets <= 0
    won, lost = ruined(bets - 1, i + 1, N - 1, p), ruined(bets - 1, i - 1, N + 1, p)
    then(chance == ((1 if i <= 0 else 0) if over else mean(p, Pr(won), Pr(lost))))
    split = Pr(lambda run: won(run[1]) if under(p)(run[0]) else lost(run[1]))
    step(
        "On every run, the game is over or goes on from where the first bet leaves it.",
        implies(over, chance == (1 if i <= 0 else 0)) and implies(not over, chance == split),
        lambda run: unfold(classics.is_ruined(run, bets, i, N, p)),
    )
    by(total_probability(under(p), won, lost), below(p))


@lemma
def ratio_is_harmonic(p: float, w: float, fewer: float, more: float, total: float) -> None:
    """An affine map of three numbers preserves that one is the mean of the other two."""
    given(total != 1, w == mean(p, fewer, more))
    here, won, lost = [(1 - x) / (1 - total) for x in (w, fewer, more)]
    then(here == mean(p, won, lost))


@lemma
def formula_is_harmonic(i: int, N: int, p: float) -> None:
    """The formula is a probability, is right at both ends, and keeps its mean over one bet."""
    given(is_game(i, N, p))
    here, won, lost = [classics.chance_of_ruin(i + k, N - k, p) for k in (0, 1, -1)]
    ends = 0 <= here <= 1 and implies(i == 0, here == 1) and implies(N == 0, here == 0)
    inner, r, biased = i > 0 and N > 0, p / (1 - p), p != 1 and p != 1 / 2
    then(ends, implies(inner, here == mean(p, won, lost)))
    w, fewer, more, total = power(r, N), power(r, N - 1), power(r, N + 1), power(r, N + i)
    sure, fair = implies(inner, here == won), implies(inner, 2 * here == won + lost)
    cases = unfold(here, won, lost)
    step("At p = 1, only a player without money is ruined.", implies(p == 1, ends and sure), cases)
    step("At p = 1/2, the formula is N/(N + i).", implies(p == 1 / 2, ends and fair), cases)
    step("Otherwise the odds are not 1.", implies(biased, r >= 0 and r != 1 and r * (1 - p) == p))
    later = implies(inner, won == (1 - fewer) / (1 - total) and lost == (1 - more) / (1 - total))
    step(
        "The formula is then an affine function of the Nth power of the odds.",
        implies(biased, total != 1 and here == (1 - w) / (1 - total) and later),
        [cases, power_bounds(r, N, N + i)],
    )
    powers = [power_bounds(r, N, N + i), unfold(w)]
    step("It runs from 0 to 1, as the powers are monotone.", implies(biased, ends), powers)
    kept = implies(biased and inner, w == mean(p, fewer, more))
    step("A power of the odds is the mean of its two neighbours.", kept, unfold(w, more))
    by(ratio_is_harmonic(p, w, fewer, more, total))


@lemma
def drift(p: float, x: float) -> None:
    """For a walk that gains 2p - 1 per step on average, x/(2p - 1) falls by 1 on average."""
    given(p > 1 / 2, x >= 0)
    speed = 2 * p - 1
    then(x / speed >= 0, x / speed == 1 + mean(p, (x - 1) / speed, (x + 1) / speed))


@lemma
def game_gets_shorter(i: int, N: int, p: float) -> None:
    """The bound on the length of the game falls by 1 on average with each bet."""
    given(is_game(i, N, p))
    here, won, lost = [classics.length_of_game(i + k, N - k, p) for k in (0, 1, -1)]
    then(here >= 0, here == 1 + mean(p, won, lost))
    fair = here >= 0 and 2 * here == 2 + won + lost
    step("In a fair game the bound is i N.", implies(p == 1 / 2, fair), unfold(here, won, lost))
    by(unfold(here, won, lost), drift(p, N), drift(1 - p, i))


@definition
def gap(bets: int, i: int, N: int, p: float) -> float:
    """The formula, less the probability of ruin within so many bets."""
    return classics.chance_of_ruin(i, N, p) - Pr(ruined(bets, i, N, p))


@lemma
def gap_closes(bets: int, i: int, N: int, p: float) -> None:
    """By induction on the bets, the gap times their number is at most the length of the game."""
    given(is_game(i, N, p), bets >= 0)
    here, goes_on = gap(bets, i, N, p), i > 0 and N > 0 and bets > 0
    won, lost = [gap(bets - 1, i + k, N - k, p) for k in (1, -1)]
    then(0 <= here <= 1, bets * here <= classics.length_of_game(i, N, p))
    decreases(bets)
    step(
        "The formula and the probability both keep their mean over one bet, so the gap does.",
        here == mean(p, won, lost) if goes_on else 0 <= here <= 1 and (bets == 0 or here == 0),
        [unfold(here, won, lost), first_bet(bets, i, N, p), formula_is_harmonic(i, N, p)],
    )
    after_win, after_loss = [classics.length_of_game(i + k, N - k, p) for k in (1, -1)]
    by([gap_closes(bets - 1, i + k, N - k, p) for k in (1, -1)], game_gets_shorter(i, N, p))
    by(scaled(p, (bets - 1) * won, after_win), scaled(1 - p, (bets - 1) * lost, after_loss))


@proves(statements.lemma_31)
def lemma_31(bets: int, i: int, N: int, p: float) -> None:
    """Divide the bound on the gap by the number of bets."""
    by(gap_closes(bets, i, N, p), unfold(gap(bets, i, N, p)))
