"""Calling the code under test, and quoting its tracebacks without our own frames."""

import asyncio
import importlib
import inspect
import traceback
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path
from typing import Any

_HARNESS = Path(__file__).parent.parent
_PLUMBING = (
    *(_HARNESS.with_name(package) for package in ("harness", "properties", "spec")),
    Path(asyncio.__file__).parent,
    Path(importlib.__file__).parent,
)


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a plain or an async function."""
    result = function(*arguments)
    return asyncio.run(_awaited(result)) if inspect.isawaitable(result) else result


async def _awaited(awaitable: Awaitable[Any]) -> Any:
    return await awaitable


def is_ours(filename: str) -> bool:
    return filename.startswith("<frozen ") or any(map(Path(filename).is_relative_to, _PLUMBING))


def user_frames(frames: Iterable[traceback.FrameSummary]) -> traceback.StackSummary:
    return traceback.StackSummary.from_list([f for f in frames if not is_ours(f.filename)])


def user_traceback(error: BaseException) -> str:
    summary = traceback.TracebackException.from_exception(error)
    pending = [summary]
    while pending:
        link = pending.pop()
        link.stack = user_frames(link.stack)
        pending += filter(None, [link.__cause__, link.__context__, *(link.exceptions or [])])
    return clipped("".join(summary.format()), 6000)


def clipped(text: str, most: int = 300) -> str:
    """Text from the code under test, of a length and in characters that any file can hold."""
    if len(text) > most:
        text = f"{text[: most // 2]} [...] {text[-most // 2 :]}"
    return text.encode(errors="backslashreplace").decode()
