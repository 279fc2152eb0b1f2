"""Text as GitHub's Markdown. Every value is escaped unless a filter below has marked it."""

import re
from collections.abc import Callable
from urllib.parse import quote

from crowdpac.reports import maths
from crowdpac.text import one_line, visible

_SPECIAL = re.compile(
    r"[\\`*\[\]|$~#&@]"
    r"|<(?!=? )"  # a tag or a link, which "x < 1" and "x <= 1" cannot be
    r"|(?<![^\W_])_|_(?![^\W_])"  # an underscore inside a word is no emphasis
    r"|:(?=//)|(?<=www)\."  # a bare address
    r"|^[-+=>]"  # the start of a list, a heading's rule or a quote
)


class _Marked(str):
    """Markdown that is ready."""


def escaped(value: object) -> str:
    if isinstance(value, _Marked):
        return value
    text = _SPECIAL.sub(r"\\\g<0>", visible(str(value)).strip())
    text = re.sub(r"^(\d+)([.)](\s|$))", r"\1\\\2", text)  # a numbered list
    return text.replace("\n", "<br/>")


def _maths(text: str) -> _Marked:
    parts = []
    for part, is_latex in maths.pieces(text):
        if not is_latex:
            before, after = " " * part[0].isspace(), " " * part[-1].isspace()
            parts.append(before + escaped(part) + after)
        elif maths.parse(part) is None or "`" in part:
            parts.append(as_code(part))
        else:
            parts.append(f"${as_code(' '.join(part.split()))}$")
    return _Marked("".join(parts).strip())


def as_code(text: str) -> _Marked:
    """Never in a table, where a pipe would end the cell even here."""
    fence, pad = _fence(text, 1), " " if "`" in text or not text else ""
    return _Marked(f"{fence}{pad}{one_line(text)}{pad}{fence}")


def _block(text: str) -> _Marked:
    fence = _fence(text, 3)
    return _Marked(f"{fence}text\n{visible(text).rstrip()}\n{fence}")


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _anchor(heading: str) -> _Marked:
    return _Marked("#" + quote(heading.lower().replace(" ", "-"), safe="", errors="replace"))


FILTERS: dict[str, Callable[[str], str]] = {
    "maths": _maths,
    "code": as_code,
    "block": _block,
    "anchor": _anchor,
    "ready": _Marked,
}
