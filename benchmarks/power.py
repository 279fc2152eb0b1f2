"""Print docs/generated/power.md: for each planted bug, its check and what that check finds."""

from concurrent.futures import ProcessPoolExecutor

from tabulate import tabulate

from crowdpac.spec.contracts import CONTRACTS
from planted.correct import CORRECT
from planted.judging import BUGS, first_rejection

INTRODUCTION = """\
# What the checks catch

`make audit` draws this page from the implementations in `tests/planted/`, with the quick profile
and seed 0. The checks were developed alongside these bugs, so the page shows which check catches
which kind of fault. For unseen bugs, see [what can be missed](../evidence.md#what-can-be-missed).

{caught} of {planted} planted bugs are rejected. The test suite also requires these correct \
implementations to pass every check:
{names}."""


def row(name):
    if (found := first_rejection(name)) is None:
        return f"`{name}`", "none", ""
    return f"`{name}`", found.check.partition(".")[2], found.summary.partition(" ")[2].rstrip(".")


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        rows = dict(zip(BUGS, pool.map(row, BUGS), strict=True))
    caught = sum(check != "none" for _, check, _ in rows.values())
    names = ", ".join(f"`{one.__name__}`" for one in CORRECT)
    print(INTRODUCTION.format(caught=caught, planted=len(rows), names=names))
    for function in CONTRACTS:
        table = [rows[name] for name in BUGS if BUGS[name][0] == function]
        print(f"\n## {function}\n\n{tabulate(table, ('bug', 'check', 'it'), tablefmt='github')}")
