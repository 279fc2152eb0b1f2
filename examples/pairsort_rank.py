"""pairsort as `rank`. It picks its own pairs, and asks about each in both orders."""

import pairsort


def rank(xs, crowd, budget, rng):
    def first_is_greater(_question, a, b):
        return bool(crowd.compare(int(a), int(b)))

    result = pairsort.sort(
        [str(x) for x in xs],
        "Which is greater?",
        judge=first_is_greater,  # without this, pairsort would call a remote model
        budget=budget // 2,  # it counts pairs
        adaptive=False,  # so that it spends the budget, and does not stop once the order settles
        refine_rounds=0,  # these would ask beyond the budget
        cache=False,
        seed=int(rng.integers(2**31)),
    )
    return [int(x) for x in reversed(result.sorted)]
