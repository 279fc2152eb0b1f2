"""How many draws Phase 3 takes to find its disagreements."""

from crowdpac.maths.proof.words import by, case, lemma, step, unfold
from crowdpac.properties.proofs.algebra import divided, multiplied
from crowdpac.properties.proofs.chance import count_range
from crowdpac.properties.proofs.reals import ln_bounds, share_of_delta
from crowdpac.properties.proofs.tails import many_successes
from crowdpac.spec.formal import code, costs
from crowdpac.spec.formal.language import Event, Pr, Run, count, decreases, given, ln, sqrt, then
from crowdpac.spec.formal.learning import drawn_until
from crowdpac.spec.formal.setting import Setting


@lemma
def count_rises(event: Event, run: Run, k: int, n: int) -> None:
    """Further runs only add to a count."""
    given(k <= n)
    then(count(event, run, k) <= count(event, run, n))
    decreases(k)
    by(unfold(count(event, run, k), count(event, run, n)), count_range(event, run, n))
    by(count_rises(event, run[1], k - 1, n - 1))


@lemma
def stops_in_time(test: Event, run: Run, size: int, batch: int, so_far: int, most: int) -> None:
    """The loop ends with the batch in which enough draws have passed."""
    given(batch >= 1, count(test, run, most - batch) >= size, so_far <= most)
    then(drawn_until(test, run, size, batch, so_far, most) <= most)
    decreases(most - so_far)
    by(unfold(drawn_until(test, run, size, batch, so_far, most)))
    by(count_rises(test, run, most - batch, so_far))
    by(stops_in_time(test, run, size, batch, so_far + batch, most))


@lemma
def draws_suffice(test: Event, p: Setting) -> None:
    """At a rate of s/6, the mean number that pass is twice the size and the confidence."""
    s, lesson = sqrt(p.epsilon), code.third_lesson(p)
    size, share = lesson.size, lesson.labelling_delta
    given(Pr(test) >= s / 6 > 0, size >= 1, 0 < share < 1)
    batch, most, L = costs.third_batch(p), costs.third_draws(p), ln(4 / share)
    then(Pr(lambda run: drawn_until(test, run, size, batch, 0, most) > most) <= share / 4)
    n, enough = most - batch, 12 * (size + L) / s
    step("The confidence is positive.", L >= 0, ln_bounds(4 / share), divided(4, share, 1))
    step("So are the quotients.", enough >= 0 and size / s > 0 and s * enough == 12 * (size + L))
    step("Both are rounded up.", n >= enough and batch >= 1, unfold(most, batch))
    step(
        "That gives the mean.",
        n * Pr(test) >= 2 * (size + L),
        multiplied(enough, s / 6, n, Pr(test)),
    )
    by(
        lambda run: [
            case(many_successes(test, n, 2 * (size + L), L)),
            stops_in_time(test, run, size, batch, 0, most),
        ]
    )
    by(share_of_delta(L, 4, share))
