"""The reader must not give Python a meaning that it does not have. Each lemma is one attempt."""

import math
from dataclasses import dataclass

import numpy as np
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


@ends("undecided", FALSE)
def a_negative_power(x: float):
    given(x != 0)
    then(x**-1 > 0)


@ends("undecided", FALSE)
def a_root_of_a_negative_number():
    then(sqrt(-1) == 0)
    by(unfold(sqrt(-1)))


@ends("undecided", "needs numbers")
def an_integer_as_a_truth_value(n: int):
    then((n > 0) + (n > 0) < 3)


@ends("undecided", "sort Real")
def a_real_as_an_integer(x: float):
    then(power(x, x) == power(x, x))


@ends("undecided", "under a lambda")
def lambdas_that_share_the_variable_of_a_loop():
    shares = [lambda: i for i in (1, 2)]  # noqa: B023
    then(shares[0]() == 1)


@ends("undecided", "no known meaning")
def a_sum_that_overflows():
    then(np.int8(100) + np.int8(100) == 200)


@ends("undecided", "no known meaning")
def a_sign_that_overflows(n: int):
    then(np.where(n > 0, np.int8(1), np.int8(-1)) * 200 != 0)


class Rules:
    def votes(self, k=1):
        return k


@ends("undecided", "plain record")
def a_method_without_its_object():
    then(Rules.votes(99) == 99)


@ends("undecided", "domain")
def a_logarithm_that_raises():
    then(0 * math.log(0) == 0)


@ends("undecided", "domain")
def a_root_that_raises():
    then(0 * math.sqrt(-1) == 0)


def generator():
    return 1
    yield


@ends("undecided", "generator")
def a_generator():
    then(generator() == 1)


class Halved(int):
    def __mul__(self, other):
        return int(self) * other // 2


FOUR, ONCE = Halved(4), iter((1, 2))


@ends("undecided", "Halved")
def a_number_with_its_own_arithmetic():
    then(FOUR * 2 == 8)


@ends("undecided", "taken apart")
def an_iterator_that_gets_used_up():
    then(max(*ONCE) == 2)


@ends("undecided", "constant integer")
def a_real_as_an_index():
    half = 1 / 2
    then([1, 2][half] == 1)


@ends("undecided", "missing")
def the_greatest_of_a_number():
    then(max(5) == 5)


def decreases():
    raise ValueError


def with_a_borrowed_word():
    decreases()
    return 1


@ends("undecided", "decreases")
def a_call_that_looks_like_a_measure():
    then(with_a_borrowed_word() == 1)


@pytest.mark.parametrize("name", ATTEMPTS)
def test_how_an_attempt_ends(name):
    ATTEMPTS.assert_ending(name)
