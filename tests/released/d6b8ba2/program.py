"""A user's program in protocol 1. Its majority is wrong on lists of over 100 votes."""

import json
import sys

print(json.dumps({"type": "hello", "protocol": 1, "functions": ["majority"]}), flush=True)
for line in sys.stdin:
    lead = sum(json.loads(line)["votes"][:100])
    print(json.dumps({"type": "result", "value": 1 if lead > 0 else -1}), flush=True)
