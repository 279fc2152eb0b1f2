"""A name for a judge, by which a journal tells a stand-in from the real one."""

import dis
import hashlib
import inspect
from collections.abc import Iterable, Iterator, Sized
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

FEW = 20  # A container with more entries holds data, and no settings.


def identity(*judges: Any) -> str:
    """The same for the same code with the same texts and flags, in any process and any Python.

    Numbers, tables and what the judge assigns itself are left out, as they may be its state.
    Only a digest is kept, since one of the texts may be a secret.
    """
    parts = [part for judge in judges for part in _parts(judge, [])]
    digest = hashlib.sha256(ascii(parts).encode()).hexdigest()[:8]
    return f"{parts[0]} ({digest})"


def is_lookup(judge: Any) -> bool:
    """Whether it only reads a table that is already in memory, as the `get` of a dict does."""
    table = getattr(judge, "__self__", None)
    return isinstance(table, Sized) and _is_data(table)


def _parts(judge: Any, seen: list[CodeType]) -> Iterator[object]:
    if isinstance(judge, partial):
        yield from _parts(judge.func, seen)
        yield _settings(judge.func, *judge.args, *judge.keywords.values())
    elif isinstance(judge, MethodType):
        yield from _parts(judge.__func__, seen)
        owner = judge.__self__
        given = inspect.signature(type(owner).__init__).parameters
        yield _settings(judge, owner, *(getattr(owner, name, None) for name in given))
    elif isinstance(judge := inspect.unwrap(judge), FunctionType):
        seen.append(judge.__code__)
        outer = [*(judge.__defaults__ or ()), *_read_outside(judge)]
        yield from (judge.__name__, sorted(set(_words(judge.__code__))), _settings(judge, *outer))
        # A wrapper is also known by the functions of its module to which it passes its questions.
        for inner in outer:
            is_new = isinstance(inner, FunctionType) and inner.__code__ not in seen
            if is_new and inner.__module__ == judge.__module__:
                yield from _parts(inner, seen)
    elif isinstance(call := judge.__call__, MethodType):
        yield from _parts(call, seen)
    else:
        yield getattr(judge, "__name__", type(judge).__name__)


def _read_outside(function: FunctionType) -> Iterator[object]:
    """The values of the outer variables that it reads, and never assigns."""
    steps, outer = list(dis.get_instructions(function)), dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            outer[name] = cell.cell_contents
    read = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF")}
    read -= {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    return map(outer.get, sorted(read))


def _words(code: CodeType) -> Iterator[str]:
    """The names and the constants of a function, and of those inside it."""
    yield from (*code.co_names, *code.co_freevars)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _words(constant)
        elif isinstance(constant, str | float):
            yield str(constant)


def _settings(judge: Any, *values: object) -> list[object]:
    """Texts and flags, the names of functions, and the classes of objects such as a client."""
    names = (
        value if isinstance(value, str | bool) else getattr(value, "__name__", type(value).__name__)
        for value in values
        if isinstance(value, str | bool | FunctionType) or not _is_data(value)
    )
    steps = list(dis.get_instructions(judge)) if hasattr(judge, "__code__") else []
    read = {step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
    read -= {step.argval for step in steps if step.opname == "STORE_ATTR"}
    return [*names, *_texts(values, read)]


def _texts(values: Iterable[object], read: set[str], depth: int = 4) -> Iterator[str]:
    """A prompt may also stand in a few settings or messages, or in an attribute that is `read`."""
    for value in values if depth else ():
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict) and len(value) <= FEW:
            yield from _texts(
                (value[key] for key in value if isinstance(key, str)), read, depth - 1
            )
        elif isinstance(value, list | tuple) and len(value) <= FEW:
            yield from _texts(value, read, depth - 1)
        else:
            attributes = getattr(value, "__dict__", {})
            yield from _texts(map(attributes.get, sorted(read)), read, depth - 1)


def _is_data(value: object) -> bool:
    """The same rows may come in another of these forms, and a counter may be any of them."""
    return type(value).__module__.partition(".")[0] in ("builtins", "numpy", "pandas", "scipy")
