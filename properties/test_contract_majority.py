"""The contract of `majority`, on which Proposition 3 rests."""

import itertools
from numbers import Real

import numpy as np

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.outputs import Wrong, listed, read_number, shown
from crowdpac.harness.conformance.space import draw
from crowdpac.maths.conclusions import exact
from crowdpac.spec.legal import EVERY_SIZE, LEGAL


def is_among(result, signs):
    return isinstance(result, Real) and result in signs


def require_majority(context, votes):
    ayes, noes = int(np.sum(votes == 1)), int(np.sum(votes == -1))
    allowed = [sign for sign in (-1, 1) if sign * (ayes - noes) >= 0]
    expected = " or ".join(f"{sign:+}" for sign in allowed)
    attempt = Attempt(
        context, {"votes": f"{listed(votes)} as int8: {ayes:,} of +1, {noes:,} of -1"}
    )
    with attempt.conclusive():
        result = read_number(attempt.call(votes.astype(np.int8)), expected)
        if result not in allowed:
            hint = ""
            if max(ayes, noes) > 127 and is_among(attempt.call(votes.astype(np.int64)), allowed):
                hint = "It is right on the same votes as int64, so a sum of int8 overflows."
            raise Wrong("did not return the more frequent sign", expected, shown(result), hint)


@of_function("majority", "proposition-3", "the vote, on short lists", kind="exact")
def test_every_short_list(context):
    """majority is right on every short list of votes, ties in either order included."""
    longest = context.by_profile(8, 11)
    lists = [votes for k in range(1, longest + 1) for votes in itertools.product((1, -1), repeat=k)]
    for votes in lists:
        require_majority(context, np.array(votes))
    return exact(f"every list of 1 to {longest} votes", len(lists), "a tie")


@of_function("majority", "proposition-3", "the vote, on long lists", kind="exact")
def test_long_lists(context):
    """majority is right on long lists, where small integers overflow and one vote decides."""
    rng, legal = context.rng, LEGAL["majority"]["n"]
    drawn = [draw(legal, rng) for _ in range(context.by_profile(30, 300))]
    sizes = sorted({*range(9, EVERY_SIZE + 1), 255, 256, 257, 1001, 40_000, legal.high, *drawn})
    cases = 0
    for k in sizes:
        for ayes in (0, (k - 1) // 2, k // 2, k // 2 + 1, k, rng.integers(k + 1)):
            ayes_first = np.where(np.arange(k) < ayes, 1, -1)
            for votes in (ayes_first, ayes_first[::-1], rng.permutation(ayes_first)):
                require_majority(context, votes)
                cases += 1
    over = f"{len(sizes)} lengths up to {sizes[-1]:,}, unanimous to tied, in three orders"
    return exact(over, cases, "one vote")
