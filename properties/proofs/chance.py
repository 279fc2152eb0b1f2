"""Probabilities of events, and counts of events in a sequence."""

from typing import Any

from crowdpac.maths.proof.words import by, case, decreases, given, lemma, step, then, unfold
from crowdpac.spec.formal.labelling import pick
from crowdpac.spec.formal.language import (
    Event,
    Of,
    Pr,
    Run,
    definition,
    implies,
    only_read,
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
    """Every run lies in exactly one of an event and its complement."""
    then(Pr(event) <= 1, Pr(event) >= 0, Pr(complement(event)) == 1 - Pr(event))
    by(lambda run: [])


@lemma
def itself(event: Event) -> None:
    """Any event can enter a union bound with its own probability, which is not negative."""
    then(Pr(event) <= Pr(event), Pr(event) >= 0)
    by(is_probability(event))


@lemma
def first_part(event: Event) -> None:
    """The two probabilities add up to 1, so neither is smaller on the first part of a run."""
    other = complement(event)
    yes, no = on_first(event), on_first(other)
    then(Pr(yes) == Pr(event), Pr(no) == 1 - Pr(event))
    one, two = itself(event), itself(other)
    step("The event is no likelier.", Pr(yes) <= Pr(event), one, lambda run: case(one, on=run[0]))
    step("Nor is its complement.", Pr(no) <= Pr(other), two, lambda run: case(two, on=run[0]))
    by(is_probability(event), is_probability(yes))


def either_way(happens: bool, rest: Any, if_so: Any, if_not: Any) -> Any:
    """Two bounds on the rest of the run: one for when something happens, one for when not."""
    return [case(if_so, on=rest, when=happens), case(if_not, on=rest, when=not happens)]


@lemma
def total_probability(test: Event, yes: Event, no: Event) -> None:
    """The two bounds add up to 1, so each is the probability itself."""
    chosen: Event = lambda run: yes(run[1]) if test(run[0]) else no(run[1])
    mean = Pr(test) * Pr(yes) + (1 - Pr(test)) * Pr(no)
    then(Pr(chosen) == mean)
    known = [first_part(test), is_probability(yes), is_probability(no)]
    split = lambda run: either_way(test(run[0]), run[1], itself(yes), itself(no))
    step("Condition on the test, which is independent.", Pr(chosen) <= mean, split, known)
    not_yes, not_no = itself(complement(yes)), itself(complement(no))
    opposite = lambda run: either_way(test(run[0]), run[1], not_yes, not_no)
    step("Do the same for the complement.", Pr(complement(chosen)) <= 1 - mean, opposite, known)
    by(is_probability(chosen))


@lemma
def union_of_two(a: Event, b: Event) -> None:
    """The union bound holds for events on two parts of a run."""
    then(Pr(lambda run: a(run[0]) or b(run[1])) <= Pr(a) + Pr(b))
    by(lambda run: [case(itself(a), on=run[0]), case(itself(b), on=run[1])], itself(a), itself(b))


def under(p: float) -> Event:
    return lambda run: uniform(run) < p


def between(low: float, high: float) -> Event:
    return lambda run: low <= uniform(run) < high


@unknown
def any_run() -> Run:
    """An arbitrary run, for a fact whose conclusion does not depend on which."""
    only_read("any_run")


@lemma
def below(p: float) -> None:
    """A uniform number is below p with probability p."""
    given(0 <= p <= 1)
    then(Pr(under(p)) == p)
    by(uniform_law(any_run(), p))


@lemma
def interval_law(low: float, high: float) -> None:
    """A uniform number lies in an interval with a probability equal to its length."""
    given(0 <= low <= high <= 1)
    inside, difference = between(low, high), Pr(under(high)) - Pr(under(low))
    then(Pr(on_first(inside)) == Pr(inside) == high - low)
    step("Subtract two intervals that start at 0.", Pr(inside) == difference, lambda run: [])
    by(below(low), below(high), first_part(inside))


@lemma
def pick_range(run: Run, n: int) -> None:
    """A uniform pick from n things is n times a number in [0, 1), rounded down."""
    given(n >= 1)
    then(0 <= pick(run, n) < n, pick(run, n) <= n * uniform(run) < pick(run, n) + 1)
    step("The product lies in [0, n).", 0 <= n * uniform(run) < n, uniform_law(run, 0))
    by(unfold(pick(run, n)))


@lemma
def count_range(event: Event, run: Run, n: int) -> None:
    """Each of n trials is counted either for the event or for its complement."""
    hits, misses = count(event, run, n), count(complement(event), run, n)
    then(hits >= 0, misses >= 0, hits + misses == max(n, 0))
    decreases(n)
    by(unfold(hits, misses), count_range(event, run[1], n - 1))


@definition
def exception(a: Event, b: Event, run: Run, n: int) -> Run:
    """One of the first n trials that is in a but not in b, if there is any."""
    decreases(n)
    return run[0] if n <= 0 or (a(run[0]) and not b(run[0])) else exception(a, b, run[1], n - 1)


@lemma
def count_is_monotone(a: Event, b: Event, run: Run, k: int, n: int) -> None:
    """If none of the first k trials is in a but not in b, then b is counted at least as often."""
    given(k <= n, implies(a(exception(a, b, run, k)), b(exception(a, b, run, k))))
    then(count(a, run, k) <= count(b, run, n))
    decreases(k)
    by(unfold(count(a, run, k), count(b, run, n), exception(a, b, run, k)), count_range(b, run, n))
    by(count_is_monotone(a, b, run[1], k - 1, n - 1))


def fewer(a: Event, b: Event, run: Run, n: int, why: Of[Any]) -> Any:
    """That a is counted no more than b, given the reasons why it implies b on any one run."""
    return [count_is_monotone(a, b, run, n, n), why(exception(a, b, run, n))]


@lemma
def union_of_many(event: Event, n: int) -> None:
    """Otherwise the event happens in the first trial, or in one of the n - 1 others."""
    given(n >= 0)
    some, counted = Pr(lambda run: count(event, run, n) > 0), lambda r: unfold(count(event, r, n))
    then(some <= n * Pr(event))
    decreases(n)
    step("Without trials, nothing is counted.", implies(n == 0, some == 0), counted)
    by(lambda run: [case(itself(event), on=run[0]), case(union_of_many(event, n - 1), on=run[1])])
    by(counted, itself(event))
