"""Habits of correct code that must get it neither refused nor condemned."""

import pytest

from crowdpac import assert_conforms

SEARCH = """
from bisect import bisect_left
from crowdpac.harness.adapters import labeller, votes_needed

def search(xs, crowd, delta, rng):
    sign = labeller(crowd, votes_needed(crowd.alpha, len(xs).bit_length(), delta))
    return bisect_left(xs, 1, key=sign)
"""
SUPPLIES_AN_ARGUMENT = """
import functools

def with_default(function):
    @functools.wraps(function)
    def wrapper(votes):
        return function(-1, votes)
    return wrapper

@with_default
def majority(default, votes):
    return 1 if votes.sum() > 0 else default
"""
FORKS = """
import os, sys

def fork():
    if (child := os.fork()) == 0:
        sys.exit(0)
    assert os.waitpid(child, 0)[1] == 0

fork()

def majority(votes):
    if len(votes) < 3:
        fork()
    return 1 if votes.sum() > 0 else -1
"""
RAISES_ON_UNDERFLOW = f"""{SEARCH}
import numpy as np

np.seterr(all="raise")

def find_threshold(*arguments):
    assert np.geterr()["under"] == "raise"
    return search(*arguments)
"""
SLOW_FOR_EACH_VOTE = """
from bisect import bisect_left
from crowdpac.harness.adapters import votes_needed

def find_threshold(xs, crowd, delta, rng):
    votes = votes_needed(crowd.alpha, len(xs).bit_length(), delta)
    def sign(x):
        ayes = crowd.label(x, votes)
        return sum(1 if worker < ayes else -1 for worker in range(votes))
    return bisect_left(xs, 0, key=sign)
"""
ITS_SEARCH = "contract_find_threshold"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SUPPLIES_AN_ARGUMENT, {"only": "contract_majority.every_short_list"}),
        (FORKS, {"only": "contract_majority.every_short_list"}),
        (RAISES_ON_UNDERFLOW, {"only": f"{ITS_SEARCH}.rare_failures"}),
        (f"{SEARCH}find_threshold = search", {"only": f"{ITS_SEARCH}.lying_crowds", "alpha": 1e-5}),
        (SLOW_FOR_EACH_VOTE, {"only": f"{ITS_SEARCH}.lying_crowds"}),
    ],
    ids=["wraps", "fork", "seterr", "tiny margin", "slow for each vote"],
)
def test_it_passes(user, text, options):
    user.write("mine.py", text)
    assert assert_conforms(user.folder / "mine.py", **options).verdict == "passed"
