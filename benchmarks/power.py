"""Print docs/power.md: every planted bug against every check of its function."""

import contextlib
import io
from concurrent.futures import ProcessPoolExecutor

from tabulate import tabulate

from crowdpac.spec.contracts import CONTRACTS
from planted import judging
from planted.correct import CORRECT

INTRODUCTION = """\
# What the checks catch

`make audit` draws this page from the implementations in `tests/planted/`, with the quick profile
and seed 0. The checks were developed alongside these bugs, so the page shows which check catches
which kind of fault. It does not estimate how many unseen bugs would be caught.

{caught} of {planted} planted bugs are rejected. {accepted} of {correct} correct implementations \
pass every check:
{names}.

**wrong**: the check found a wrong result. **cost**: it found an overrun. A dot: it passed."""


def row(name):
    def mark(evidence):
        if evidence.outcome == "failed":
            return "**cost**" if evidence.aspect == "cost" else "**wrong**"
        return "." if evidence.outcome == "passed" else evidence.outcome

    marks = {e.check.partition(".")[2]: mark(e) for e in judging.evidence_on_bug(name)}
    return {"bug": f"`{name}`"} | marks


def passes(implementation):
    with contextlib.redirect_stdout(io.StringIO()):
        return all(e.outcome == "passed" for e in judging.evidence_on(implementation()))


if __name__ == "__main__":
    bugs = judging.BUGS
    with ProcessPoolExecutor(2) as pool:
        rows = dict(zip(bugs, pool.map(row, bugs), strict=True))
        accepted = sum(pool.map(passes, CORRECT))
    print(
        INTRODUCTION.format(
            caught=sum(bool({"**cost**", "**wrong**"} & set(r.values())) for r in rows.values()),
            planted=len(rows),
            accepted=accepted,
            correct=len(CORRECT),
            names=", ".join(f"`{one.__name__}`" for one in CORRECT),
        )
    )
    for function in CONTRACTS:
        table = [rows[name] for name in bugs if bugs[name][0] == function]
        print(f"\n## {function}\n\n{tabulate(table, 'keys', tablefmt='github')}")
