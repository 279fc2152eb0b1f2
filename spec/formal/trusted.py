"""All that the proofs take on faith: ten textbook facts, and the paper's Assumption 1."""

from typing import Protocol

from crowdpac.spec.formal.language import (
    Event,
    Pr,
    Run,
    exp,
    given,
    implies,
    ln,
    marks,
    only_read,
    then,
    unknown,
)
from crowdpac.spec.formal.sequences import Sample, count, interleaved, passing
from crowdpac.spec.formal.setting import K, vc_dimension

fact = marks("fact")
rule = marks("rule")  # the kernel applies it in general, and the body shows its simplest case


@fact
def exp_adds(x: float, y: float) -> None:
    """exp turns a sum into a product."""
    then(exp(x + y) == exp(x) * exp(y))


@fact
def exp_tangent(x: float) -> None:
    """exp lies above its tangent at 0."""
    then(1 + x <= exp(x))


@fact
def exp_taylor(x: float) -> None:
    """Left of 0, exp lies between its Taylor polynomials of degrees 3 and 2."""
    given(x <= 0)
    then(1 + x + x**2 / 2 + x**3 / 6 <= exp(x) <= 1 + x + x**2 / 2)


@fact
def exp_undoes_ln(x: float) -> None:
    """exp undoes ln."""
    given(x > 0)
    then(exp(ln(x)) == x)


@unknown
def uniform(run: Run) -> float:
    """The random number of a run."""
    return run.uniform()


@fact
def uniform_law(run: Run, p: float) -> None:
    """A uniform number lies in [0, 1), and is below p with probability p."""
    given(0 <= p <= 1)
    then(0 <= uniform(run) < 1, Pr(lambda r: uniform(r) < p) == p)


@rule
def union_bound(a: Event, b: Event) -> None:
    """What is true of sums of indicators on every run is true of the sums of probabilities."""
    then(Pr(lambda run: a(run) or b(run)) <= Pr(a) + Pr(b))


@rule
def sequencing(before: Event, failure: Event, bound: float) -> None:
    """A bound on an independent step holds whatever came before it (Fubini's theorem)."""
    given(0 <= Pr(failure) <= bound)
    then(Pr(lambda run: before(run[0]) and failure(run[1])) <= bound * Pr(before))


class Source(Protocol):
    """A way to make an endless sequence of instances from a run."""


@unknown
def drawn(source: Source, run: Run, size: int) -> Sample:
    """The first `size` instances that it makes from this run."""
    only_read("drawn")


@unknown
def independent(source: Source) -> bool:
    """Whether its instances are independent, and all have one distribution."""
    only_read("independent")


@unknown
def mass(source: Source, instances: Event) -> float:
    """The probability of a set of instances under that distribution."""
    only_read("mass")


class Layout(Protocol):
    """A list of different draws within a run, none of which lies inside another."""


@unknown
def in_sequence() -> Layout:
    """The draws of the run's own sequence."""
    only_read("in_sequence")


@unknown
def continued(layout: Layout, size: int) -> Layout:
    """The first `size` draws of the layout within run[0], and then the sequence run[1]."""
    only_read("continued")


@unknown
def plain(layout: Layout) -> Source:
    """Takes the instance draw[0] of every draw in the layout."""
    only_read("plain")


@unknown
def accepted(test: Event) -> Source:
    """Takes the instances of those draws that pass the test, as `rejection_sampling` spells out."""
    only_read("accepted")


@unknown
def mixed(one: Source, other: Source) -> Source:
    """Tosses fair coins between two sources, as `mixture_sampling` spells out."""
    only_read("mixed")


@fact
def plain_sampling(layout: Layout, instances: Event) -> None:
    """Plain draws are independent, and each is distributed as a run is."""
    then(independent(plain(layout)), mass(plain(layout), instances) == Pr(instances))


@fact
def rejection_sampling(test: Event, instances: Event, draws: Run, n: int) -> None:
    """The draws that pass a test are independent, and have the conditional distribution."""
    given(Pr(test) > 0)
    source, both = accepted(test), Pr(lambda draw: test(draw) and instances(draw[0]))
    then(drawn(source, draws, count(test, draws, n)) == passing(test, draws, n))
    then(independent(source), mass(source, instances) * Pr(test) == both)


def heads(coin: Run) -> bool:
    return uniform(coin) < 1 / 2


def outlast(a: int, b: int, coins: Run, size: int) -> bool:
    """Lists of these two lengths have an instance for each of `size` coins."""
    return count(heads, coins, size) <= a and size - count(heads, coins, size) <= b


@fact
def mixture_sampling(
    one: Source, other: Source, instances: Event, run: Run, size: int, a: int, b: int
) -> None:
    """Fair coins between two independent samples give an independent sample of the mixture."""
    given(independent(one), independent(other))
    source, mean = mixed(one, other), (mass(one, instances) + mass(other, instances)) / 2
    tossed = interleaved(heads, run[0], size, drawn(one, run[1], a), drawn(other, run[2], b))
    then(implies(outlast(a, b, run[0], size), drawn(source, run, size) == tossed))
    then(independent(source), mass(source, instances) == mean)


@unknown
def fit(sample: Sample, epsilon: float, delta: float) -> Event:
    """Where the standard learner errs, given these instances in this order with right labels."""
    only_read("fit")


def examples_needed(epsilon: float, delta: float) -> float:
    """The paper's m."""
    return K() * ((vc_dimension() * ln(1 / epsilon) + ln(1 / delta)) / epsilon)


@fact
def assumption_1(source: Source, size: int, epsilon: float, delta: float) -> None:
    """The paper's Assumption 1: for its own K and d, m independent draws suit the learner."""
    given(0 < epsilon < 1, 0 < delta < 1, independent(source))
    given(size >= examples_needed(epsilon, delta))
    poor = Pr(lambda run: mass(source, fit(drawn(source, run, size), epsilon, delta)) > epsilon)
    then(poor <= delta)
