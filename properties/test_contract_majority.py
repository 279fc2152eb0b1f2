"""The contract of `majority`, on which Proposition 3 rests."""

import itertools

import numpy as np

from crowdpac.harness.checks.declaring import of_function
from crowdpac.harness.conformance.attempt import Attempt
from crowdpac.harness.conformance.outputs import Wrong, listed, read_number, shown
from crowdpac.maths.conclusions import exact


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
            hint = (
                "If it adds the votes up in a small integer type, that may overflow."
                if max(ayes, noes) > 127
                else ""
            )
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
    sizes = (9, 20, 33, 101, 127, 128, 129, 200, 255, 256, 257, 600, 1001, 40_000, 70_001)
    cases = 0
    for k in sizes:
        for ayes in (0, k // 8, (k - 1) // 2, k // 2 + 1, k - k // 8, k):
            ayes_first = np.where(np.arange(k) < ayes, 1, -1)
            for votes in (ayes_first, ayes_first[::-1], context.rng.permutation(ayes_first)):
                require_majority(context, votes)
                cases += 1
    over = f"{len(sizes)} lengths up to {sizes[-1]:,}, unanimous to nearly tied, in three orders"
    return exact(over, cases, "one vote")
