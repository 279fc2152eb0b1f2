"""Calling the code under test, and quoting its tracebacks without our own frames."""

import asyncio
import importlib
import inspect
import os
import random
import signal
import traceback
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

_PACKAGE = Path(__file__).parents[2]
# A checkout reaches spec/ and properties/ through links, so real paths are compared.
_PLUMBING = [
    folder.resolve()
    for folder in (
        *(_PACKAGE / name for name in ("crowds", "harness", "properties", "spec", "studies")),
        Path(asyncio.__file__).parent,
        Path(importlib.__file__).parent,
    )
]


def seed_global_generators(rng: np.random.Generator) -> None:
    """So that code which ignores its `rng` argument can be replayed too."""
    seed = int(rng.integers(2**32))
    random.seed(seed)
    np.random.seed(seed)


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a plain or an async function. A process that it forks ends when it leaves the call."""
    caller, code = os.getpid(), 1
    try:
        result = function(*arguments)
        result = asyncio.run(_awaited(result)) if inspect.isawaitable(result) else result
        code = 0
        return result
    except SystemExit as leaving:
        code = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
        raise
    finally:
        if os.getpid() != caller:  # it would go on as a second copy of the harness
            os._exit(code)


async def _awaited(awaitable: Awaitable[Any]) -> Any:
    return await awaitable


def is_ours(filename: str) -> bool:
    if not filename.endswith(".py") or "\0" in filename:
        return filename.startswith("<frozen ")
    return any(map(Path(os.path.realpath(filename)).is_relative_to, _PLUMBING))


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


def located(error: BaseException) -> str:
    """An exception in a few words, with the last line of the user's that it passed."""
    text = clipped("".join(traceback.format_exception_only(error)).strip())
    frames = user_frames(traceback.extract_tb(error.__traceback__))
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    return f"{text} (in {own[-1].name}, {own[-1].filename}:{own[-1].lineno})" if own else text


def clipped(text: str, most: int = 300) -> str:
    """Text from the code under test, of a length and in characters that any file can hold."""
    if len(text) > most:
        text = f"{text[: most // 2]} [...] {text[-most // 2 :]}"
    return text.encode(errors="backslashreplace").decode()


def ending_of(code: int) -> str:
    """A process's return code in words."""
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with code {code}"
