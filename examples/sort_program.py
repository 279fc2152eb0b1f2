"""A whole program for `crowdpac check --cmd`, with one request for each pair."""

import json
import math
import sys
from functools import cmp_to_key


def send(**message):
    print(json.dumps(message), flush=True)


def sort(call):
    pairs = max(1, len(call["xs"]) ** 2)
    votes = math.ceil(math.log(pairs / call["delta"]) / (2 * call["beta"] ** 2)) | 1

    def order(x, y):
        send(type="compare", id=1, xs=[x], ys=[y], votes=votes)
        [ayes] = json.loads(sys.stdin.readline())["value"]
        return 2 * ayes - votes

    return sorted(call["xs"], key=cmp_to_key(order))


send(type="hello", protocol=1, functions=["sort"])
for line in sys.stdin:
    send(type="result", value=sort(json.loads(line)))
