"""Small pieces of plain text that messages and reports share."""

import re
import textwrap
from collections.abc import Iterable

WIDTH = 100

# What a terminal obeys, what XML or UTF-8 cannot hold, and what reverses the text around it.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def visible(text: str) -> str:
    """The text with each control character but newline and tab spelt out, as in `\\x1b`."""
    return _INVISIBLE.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def one_line(text: str) -> str:
    return visible(text).replace("\n", "\\n")


def figure(value: str | int | float) -> str:
    """Four digits of a float, which is fewer than differ between machines."""
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"
    return value if isinstance(value, str) else f"{value:,}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    """Each name once, as in "a, b and c"."""
    *first, last = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def wrapped(text: str, lead: str = "") -> str:
    """For a terminal. Later lines hang under the first, so that none can pass for one of ours."""
    width = max(WIDTH - len(lead), 40)
    lines = [
        line
        for paragraph in visible(text).splitlines()
        for line in textwrap.wrap(paragraph, width, break_on_hyphens=False)
    ]
    return (lead + f"\n{' ' * len(lead)}".join(lines)).rstrip()


def labelled(rows: Iterable[tuple[str, str]]) -> list[str]:
    """For a terminal: texts in a column beside their labels. Empty texts are left out."""
    return [wrapped(text, f"  {label:<10} ") for label, text in rows if text]
