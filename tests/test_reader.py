"""The reader must not give Python a meaning that it does not have. Each lemma is one attempt."""

from dataclasses import dataclass

import pytest

from crowdpac.maths.proof.words import by, unfold
from crowdpac.spec.formal.language import (
    given,
    power,
    sqrt,
    then,
)
from proof_attempts import FALSE, Attempts

ATTEMPTS = Attempts()
ends = ATTEMPTS.ends


def bound_late(delta):
    share = lambda: delta / 2  # noqa: E731
    delta = 4 * delta
    return share()


@ends("undecided", "under a lambda")
def a_closure_that_sees_a_later_value():
    then(bound_late(1) == 1 / 2)


@dataclass(frozen=True)
class Capped:
    size: int

    def __post_init__(self):
        object.__setattr__(self, "size", 10 if self.size == 11 else self.size)


@dataclass(frozen=True)
class Derived:
    size: int

    @property
    def capped(self):
        return 10 if self.size == 11 else self.size


@ends("undecided", "no known meaning")
def a_record_with_code():
    then(Capped(11).size == 11)


@ends("undecided", "neither a field")
def a_property_of_a_record():
    then(Derived(11).capped == 11)


@ends("undecided", "plain parameters")
def a_keyword_of_a_lambda(x: float):
    then((lambda y, *, k=1: y)(x, k=5) == x)


@ends("failed", FALSE)
def a_negative_power(x: float):
    given(x != 0)
    then(x**-1 > 0)


@ends("failed", FALSE)
def a_root_of_a_negative_number():
    then(sqrt(-1) == 0)
    by(unfold(sqrt(-1)))


@ends("undecided", "needs numbers")
def an_integer_as_a_truth_value(n: int):
    then((n > 0) + (n > 0) < 3)


@ends("undecided", "sort Real")
def a_real_as_an_integer(x: float):
    then(power(x, x) == power(x, x))


@pytest.mark.parametrize("name", ATTEMPTS)
def test_how_an_attempt_ends(name):
    ATTEMPTS.assert_ending(name)
