"""The binary search, as the reference's source has it."""

from crowdpac.maths.proof.words import by, decreases, given, lemma, step, then, unfold
from crowdpac.properties.proofs.chance import count_range
from crowdpac.properties.proofs.reals import ln_bounds, ln_of_multiple
from crowdpac.properties.proofs.votes import safe_majority
from crowdpac.spec.formal import code
from crowdpac.spec.formal.labelling import (
    Sorted,
    finds_threshold,
    labels_asked,
    next_turn,
    turns_left,
)
from crowdpac.spec.formal.language import Run, bit_length, implies, ln
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.votes import World, is_safe, unsafe


@lemma
def bit_length_rises(k: int, n: int) -> None:
    """A larger number has no fewer binary digits, since halving preserves the order."""
    given(k <= n)
    then(0 <= bit_length(k) <= bit_length(n))
    decreases(n)
    by(unfold(bit_length(k), bit_length(n)), bit_length_rises(k // 2, n // 2))


@lemma
def bit_length_is_logarithmic(n: int) -> None:
    """Each binary digit after the first adds ln 2, which is at least 1/2, to ln n."""
    given(n >= 1)
    then(1 <= bit_length(n) <= 1 + 2 * ln(n))
    decreases(n)
    by(unfold(bit_length(n), bit_length(n // 2)), bit_length_is_logarithmic(n // 2))
    by(ln_of_multiple(n // 2, 1 / 2, n), ln_bounds(n))


def window(at: code.Search) -> int:
    return 0 if at.done else at.t_max - at.t_min + 1


def is_on_track(S: Sorted, at: code.Search) -> bool:
    """The threshold is found, or lies in or beside the window that is left."""
    within = 1 <= at.t_min <= at.t_max <= S.n and at.t_min - 1 <= S.negatives <= at.t_max
    return at.result == S.negatives if at.done else within


@lemma
def search_is_right(world: World, run: Run, S: Sorted, at: code.Search, probes: int) -> None:
    """By induction, each safe probe halves the window and keeps the threshold in or beside it."""
    lost, digits = unsafe(S.k2, S.alpha), bit_length(window(at))
    given(is_on_track(S, at), digits <= probes, S.k2 >= 0, count(lost, run, probes) <= 0)
    found, asked = finds_threshold(world, run, S, at), labels_asked(world, run, S, at)
    then(found, asked <= probes * S.k2)
    decreases(turns_left(at))
    all_safe = is_safe(run[0], S.k2, S.alpha) and count(lost, run[1], probes - 1) <= 0
    step(
        "Unless the search is done, a probe is left, and it and all later ones are safe.",
        probes >= 0 and implies(not at.done, probes > 0 and all_safe),
        [unfold(digits), bit_length_rises(window(at) // 2, window(at))],
        [unfold(count(lost, run, probes)), count_range(lost, run[1], probes - 1)],
    )
    position, _ = code.probe(S.n, S.k2, at.t_min, at.t_max)
    later = next_turn(world, run[0], S, at)
    by(safe_majority(world, run[0], S.k2, position >= S.negatives, S.alpha))
    by(unfold(found, asked, digits), bit_length_rises(window(later), window(at) // 2))
    by(search_is_right(world, run[1], S, later, probes - 1))
