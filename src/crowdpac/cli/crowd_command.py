"""`crowdpac crowd FILE`: a measurement, so it exits 0 whatever the verdict."""

import argparse
import json
import math
from collections.abc import Iterator
from dataclasses import asdict

from tabulate import tabulate

from crowdpac.cli.options import add_reading_options, reading_options
from crowdpac.crowds.recorded import read
from crowdpac.crowds.recorded.assessment import NO_TRUTH, REFUTED, Assessment, Cycles, assess
from crowdpac.crowds.recorded.cells import quoted
from crowdpac.crowds.recorded.position import Position
from crowdpac.spec.parameters import require_count
from crowdpac.text import wrapped


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a table with the columns item, label; or winner, loser; or left, right, choice. "
        "Or the export of a labelling platform. CSV, TSV, JSON or JSON lines, also in gzip; "
        "- is standard input",
    )
    add("--truth", metavar="FILE", help="a table of item, truth or of item, score")
    add("--json", action="store_true", help="print the measurements as JSON")
    add("--level", type=float, default=0.05, help="the risk of each claim (default: %(default)s)")
    add("--list", type=int, default=10, metavar="N", help="name the N worst queries (default: 10)")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    listed = require_count("--list", arguments.list)
    recording = read(arguments.file, arguments.truth, reading_options(arguments))
    assessment = assess(recording, arguments.level, listed)
    print(json.dumps(asdict(assessment), indent=2) if arguments.json else summary(assessment))
    return 0


def summary(found: Assessment) -> str:
    columns = ", ".join(f"{role} = {quoted(header)}" for role, header in found.columns.items())
    method = (
        f"Exact binomial tests and bounds at level {found.level:g}, corrected for the number of "
        "queries. They assume that the votes on one query are independent draws from the crowd."
    )
    parts = [
        wrapped(f"Read {found.kind}: {columns}."),
        "\n".join(wrapped(note, "Note: ") for note in found.notes),
        tabulate(_figures(found), tablefmt="plain", disable_numparse=True),
        _worst(found),
        wrapped(_verdict(found)),
        wrapped(method),
    ]
    return "\n\n".join(filter(None, parts))


def _figures(found: Assessment) -> Iterator[tuple[str, str]]:
    yield "items", f"{found.items:,}"
    possible = f" of {math.comb(found.items, 2):,} possible pairs" if found.cycles else ""
    yield "queries", f"{found.queries:,}{possible}"
    yield "votes", f"{found.votes:,}"
    gaps = {f"left out: {why.replace('_', ' ')}": n for why, n in found.left_out.items()}
    gaps["queries without a vote"] = found.queries_without_votes
    gaps["pairs with equal true scores"] = found.queries_with_equal_scores
    gaps["queries without truth"] = found.queries - found.queries_with_truth
    yield from ((name, f"{count:,}") for name, count in gaps.items() if count)
    yield "votes with the majority", f"{found.agreement:.1%}"
    if found.pooled_margin is not None:
        pooled = found.pooled_margin
        yield "pooled margin", f"{pooled:.3f} ({0.5 + pooled:.1%} of the votes are right)"
        yield "under half right", f"{found.under_half_right:,} of {found.queries_with_truth:,}"
        yield "of those, beyond chance", f"{found.beyond_chance:,}"
        yield "exactly half right", f"{found.exactly_half_right:,}"
    if found.cycles:
        yield "majority cycles", _cycles(found.cycles)
        yield "position bias", _position(found.position)


def _chain(cycle: tuple[str, ...]) -> str:
    names = [quoted(name) for name in cycle]
    return " > ".join([*(names if len(names) <= 8 else [*names[:7], "..."]), names[0]])


def _cycles(cycles: Cycles) -> str:
    if not cycles.items:
        return "none"
    count = "not counted" if cycles.triangles is None else f"{cycles.triangles:,}"
    example = _chain(cycles.example)
    return f"{cycles.items:,} items lie on one; cycles of three: {count}\nsuch as {example}"


def _position(position: Position | None) -> str:
    if position is None:
        return "unknown: the file does not say which was shown first"
    share = f"the first position got {position.first_share:.1%} of the votes"
    if position.p_value is None:
        return f"unknown: no pair was shown in both orders\n{share}"
    finding = f"towards the {position.favours} position" if position.favours else "none found"
    pairs = f"pairs shown in both orders: {position.pairs_in_both_orders:,}"
    return f"{finding} (p = {position.p_value:.2g}; {pairs})\n{share}"


def _worst(found: Assessment) -> str:
    first = "worst pairs, in true order" if found.cycles else "worst items"
    rows = [(first, "right", "corrected p", "beyond chance")]
    for query in found.worst_queries:
        names, right = " > ".join(map(quoted, query.items)), f"{query.right:,} of {query.votes:,}"
        rows.append((names, right, f"{query.p_value:.2g}", "yes" if query.beyond_chance else "no"))
    return str(tabulate(rows, "firstrow", disable_numparse=True)) if found.worst_queries else ""


def _verdict(found: Assessment) -> str:
    if found.verdict == REFUTED:
        cause = "On some queries, fewer than half the workers are right, beyond chance."
        if found.cycles and not found.beyond_chance:
            chain = _chain(found.cycles.beyond_chance)
            cause = f"The majorities in {chain} are each beyond chance, and one must be wrong."
        flipped = (found.pooled_margin or 0) < 0
        hint = " Most votes are wrong: does the truth run the other way?" if flipped else ""
        return f"Verdict: refuted. {cause} The paper's guarantees do not cover this crowd.{hint}"
    if found.margin is not None:
        scale = 10 ** (1 - math.floor(math.log10(found.margin)))  # two digits, rounded down
        return (
            f"Verdict: supported at margin {math.floor(found.margin * scale) / scale:g}, on every "
            "recorded query. That says nothing about queries that were not asked."
        )
    ceiling = f"No margin above {math.ceil(found.margin_at_most * 1000) / 1000:g} fits the votes."
    if found.verdict == NO_TRUTH:
        return (
            f"Verdict: needs truth. The right answer is known for {found.queries_with_truth:,} of "
            f"{found.queries:,} queries, and workers who agree may all be wrong. {ceiling}"
        )
    needed = math.floor(math.log2(found.queries / found.level)) + 1
    return (
        "Verdict: too few answers to say. No query is wrong beyond chance, but not all are right "
        f"beyond chance, which takes {needed} votes even if all of them are right. {ceiling}"
    )
