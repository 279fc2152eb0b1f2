"""Probabilities of events, and counts of events in a sequence."""

from collections.abc import Callable
from typing import Any

from crowdpac.maths.proof.words import by, case, lemma, step, unfold
from crowdpac.spec.formal.labelling import pick
from crowdpac.spec.formal.language import (
    Event,
    Pr,
    Run,
    decreases,
    definition,
    given,
    implies,
    only_read,
    then,
    unknown,
)
from crowdpac.spec.formal.sequences import count
from crowdpac.spec.formal.trusted import uniform, uniform_law


def complement(event: Event) -> Event:
    return lambda run: not event(run)


def on_first(event: Event) -> Event:
    return lambda run: event(run[0])


def always(_run: Run) -> bool:
    return True


@lemma
def is_probability(event: Event) -> None:
    """A run lies in just one of an event and its complement."""
    then(Pr(event) <= 1, Pr(event) >= 0, Pr(complement(event)) == 1 - Pr(event))
    by(lambda run: [])


@lemma
def itself(event: Event) -> None:
    """Any event can be a case, with its own probability as the limit."""
    then(Pr(event) <= Pr(event), Pr(event) >= 0)
    by(is_probability(event))


@lemma
def first_part(event: Event) -> None:
    """On a part of the run, neither an event nor its complement gets likelier."""
    yes, no = on_first(event), on_first(complement(event))
    then(Pr(yes) == Pr(event), Pr(no) == 1 - Pr(event))
    one, other = itself(event), itself(complement(event))
    step("Sequencing limits one.", Pr(yes) <= Pr(event), one, lambda run: case(one, on=run[0]))
    step(
        "It limits the other too.",
        Pr(no) <= Pr(complement(event)),
        [other, lambda run: case(other, on=run[0])],
    )
    by(is_probability(event), is_probability(yes))


def either_way(happens: bool, rest: Any, if_so: Any, if_not: Any) -> Any:
    """Two bounds on the rest of the run: one for when something happens, one for when not."""
    return [case(if_so, on=rest, when=happens), case(if_not, on=rest, when=not happens)]


@lemma
def branches(test: Event, yes: Event, no: Event) -> None:
    """The chance of success is a weighted mean at most, and so is that of failure."""
    p = Pr(test)
    success = Pr(lambda run: yes(run[1]) if test(run[0]) else no(run[1]))
    failure = Pr(lambda run: not (yes(run[1]) if test(run[0]) else no(run[1])))
    then(success == p * Pr(yes) + (1 - p) * Pr(no))
    step(
        "Either branch can succeed.",
        success <= p * Pr(yes) + (1 - p) * Pr(no),
        lambda run: either_way(test(run[0]), run[1], itself(yes), itself(no)),
        [first_part(test), itself(yes), itself(no)],
    )
    step(
        "Either branch can fail.",
        failure <= p * (1 - Pr(yes)) + (1 - p) * (1 - Pr(no)),
        lambda run: either_way(
            test(run[0]), run[1], itself(complement(yes)), itself(complement(no))
        ),
        [first_part(test), is_probability(yes), is_probability(no)],
    )
    step("One of them happens.", success + failure == 1, lambda run: [])


@lemma
def either(a: Event, b: Event) -> None:
    """The union bound, for events on two parts of the run."""
    then(Pr(lambda run: a(run[0]) or b(run[1])) <= Pr(a) + Pr(b))
    by(lambda run: [case(itself(a), on=run[0]), case(itself(b), on=run[1])], itself(a), itself(b))


def under(p: float) -> Event:
    return lambda run: uniform(run) < p


def between(low: float, high: float) -> Event:
    return lambda run: low <= uniform(run) < high


@unknown
def any_run() -> Run:
    only_read("any_run")


@lemma
def below(p: float) -> None:
    """The law of a uniform number speaks of any run."""
    given(0 <= p <= 1)
    then(Pr(lambda run: uniform(run) < p) == p)
    by(uniform_law(any_run(), p))


@lemma
def interval_law(low: float, high: float) -> None:
    """An interval is the difference of two that start at 0."""
    given(0 <= low <= high <= 1)
    then(Pr(between(low, high)) == high - low)
    under_high, under_low = Pr(lambda run: uniform(run) < high), Pr(lambda run: uniform(run) < low)
    step("So it is on every run.", Pr(between(low, high)) == under_high - under_low, lambda run: [])
    by(below(low), below(high))


@lemma
def pick_range(run: Run, n: int) -> None:
    """A pick is n times a number in [0, 1), rounded down."""
    given(n >= 1)
    then(0 <= pick(run, n) < n, pick(run, n) <= n * uniform(run) < pick(run, n) + 1)
    step("The product lies below n.", 0 <= n * uniform(run) < n, uniform_law(run, 0))
    by(unfold(pick(run, n)))


@lemma
def pick_law(n: int, low: int, width: int) -> None:
    """The pick is in a range just if its uniform number is in an interval."""
    given(n >= 1, 0 <= low <= low + width <= n)
    chance, start = Pr(lambda run: low <= pick(run, n) < low + width), low / n
    end = (low + width) / n
    then(chance == width / n)
    step(
        "The two events are one.",
        chance == Pr(between(start, end)),
        lambda run: pick_range(run, n),
    )
    by(interval_law(start, end))


@lemma
def count_range(event: Event, run: Run, n: int) -> None:
    """Each run is counted for the event or for its complement."""
    then(count(event, run, n) >= 0, count(complement(event), run, n) >= 0)
    then(count(event, run, n) + count(complement(event), run, n) == max(n, 0))
    decreases(n)
    by(
        unfold(count(event, run, n), count(complement(event), run, n)),
        count_range(event, run[1], n - 1),
    )


@definition
def exception(a: Event, b: Event, run: Run, n: int) -> Run:
    """One of the first n runs that is in a but not in b, if there is any."""
    decreases(n)
    return run[0] if n <= 0 or (a(run[0]) and not b(run[0])) else exception(a, b, run[1], n - 1)


@lemma
def count_is_monotone(a: Event, b: Event, run: Run, n: int) -> None:
    """Without an exception, whatever is counted for a is counted for b."""
    given(implies(a(exception(a, b, run, n)), b(exception(a, b, run, n))))
    then(count(a, run, n) <= count(b, run, n))
    decreases(n)
    by(unfold(count(a, run, n), count(b, run, n), exception(a, b, run, n)))
    by(count_is_monotone(a, b, run[1], n - 1))


def fewer(a: Event, b: Event, run: Run, n: int, why: Callable[[Run], Any]) -> Any:
    """That a is counted no more than b, given the reasons why it implies b on any one run."""
    return [count_is_monotone(a, b, run, n), why(exception(a, b, run, n))]


@lemma
def any_of(event: Event, n: int) -> None:
    """The first run is in the event, or one of the others is."""
    given(n >= 0)
    then(Pr(lambda run: count(event, run, n) > 0) <= n * Pr(event))
    decreases(n)
    step(
        "Without runs, nothing is counted.",
        implies(n == 0, Pr(lambda run: count(event, run, n) > 0) == 0),
        lambda run: unfold(count(event, run, n)),
    )
    step(
        "The first run adds its chance.",
        implies(n > 0, Pr(lambda run: count(event, run, n) > 0) <= n * Pr(event)),
        lambda run: [
            case(itself(event), on=run[0]),
            case(any_of(event, n - 1), on=run[1]),
            unfold(count(event, run, n)),
        ],
        itself(event),
    )
