"""A diff as plain text for a terminal, and as Markdown for a pull request."""

from tabulate import tabulate

from crowdpac.reports import diff_words
from crowdpac.reports.diff import Diff
from crowdpac.reports.markdown import as_code, escaped
from crowdpac.text import one_line, wrapped

ALIGNMENT = ("left", "left", *["right"] * 5)


def as_text(diff: Diff) -> str:
    verdict, said = diff_words.headline(diff)
    runs = (wrapped(f"{one_line(n)}: {w}", f"{label}: ") for label, n, w in diff_words.runs(diff))
    blocks = [wrapped(one_line(f"{verdict}. {said}")), "\n".join(runs)]
    for title, entries in diff_words.sections(diff):
        lines = [title]
        for entry in entries:
            lines.append(wrapped(one_line(f"{', '.join(entry.names)}: {entry.words}"), "  - "))
            lines += [f"      {one_line(quote)}" for quote in entry.quotes]
        blocks.append("\n".join(lines))
    if rows := [[*map(one_line, row)] for row in diff_words.count_rows(diff)]:
        table = tabulate(rows, diff_words.COLUMNS, disable_numparse=True, colalign=ALIGNMENT)
        blocks += [table, wrapped(diff_words.about_counts(diff))]
    return "\n\n".join(blocks) + "\n"


def as_markdown(diff: Diff) -> str:
    """What the code under test may have written is set as code, where @name calls nobody."""
    verdict, said = diff_words.headline(diff)
    runs = (f"- {label}: {as_code(n)}. {escaped(w)}" for label, n, w in diff_words.runs(diff))
    blocks = [f"## crowdpac: {verdict.lower()}", escaped(said), "\n".join(runs)]
    for title, entries in diff_words.sections(diff):
        lines = []
        for entry in entries:
            lines.append(f"- {', '.join(map(as_code, entry.names))}: {escaped(entry.words)}")
            lines += [f"  - {as_code(quote)}" for quote in entry.quotes]
        blocks += [f"### {title}", "\n".join(lines)]
    if rows := [[*map(escaped, row)] for row in diff_words.count_rows(diff)]:
        rule = ["---:" if side == "right" else "---" for side in ALIGNMENT]
        table = "\n".join(f"| {' | '.join(row)} |" for row in (diff_words.COLUMNS, rule, *rows))
        blocks += ["### Query counts", table, diff_words.about_counts(diff)]
    return "\n\n".join(filter(None, blocks)) + "\n"
