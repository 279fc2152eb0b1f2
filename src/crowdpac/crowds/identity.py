"""A name for a judge, by which a journal tells a stand-in from the real one."""

import dis
import hashlib
import inspect
import os
import re
import sys
import sysconfig
from collections.abc import Iterator, Sized
from contextlib import suppress
from enum import Enum
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import product
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

FEW = 20  # A container with more entries holds data, and no settings.
LONGEST = 100_000  # bytes of a file that may be a prompt
DEEPEST = 16  # references from the judge to a text
READS = re.compile(r"read(_\w+|lines|er)?|DictReader|load(txt)?")
WRITING = {"a", "ab", "a+", "w", "wb"}  # modes of `open`
LIBRARIES = ("<frozen", *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))


def identity(*judges: Any, rows: int = 0) -> str:
    """The same for the same code with the same texts and flags, in any process of one Python.

    A text for each of the `rows` counts too, also in a column that the code names. Numbers in
    variables, other tables and what the judge assigns itself are left out, as they may be its
    state. Only a digest is kept, since one of the texts may be a secret.
    """
    codes, count = set[CodeType](), -1
    while count < len(codes):  # Each function that is found may read further attributes.
        count, walk = len(codes), _Walk(codes, rows)
        texts = [text for judge in judges for text in walk.texts(judge)]
    texts += _named_by(texts, {name for code in codes for name in code.co_names})
    digest = hashlib.sha256(ascii(texts).encode()).hexdigest()[:8]
    return f"{_name(getattr(judges[0], 'func', judges[0]))} ({digest})"


def is_lookup(judge: Any) -> bool:
    """Whether it only reads a table that is already in memory, as the `get` of a dict does."""
    table = getattr(judge, "__self__", None)
    return isinstance(table, Sized) and _is_data(table)


class _Walk:
    """Follows what the user's own code reads, and adds the code that it meets to `codes`."""

    def __init__(self, codes: set[CodeType], rows: int) -> None:
        self._codes, self._rows, self._seen = codes, rows, dict[int, object]()
        self._state = _operands(codes, "STORE_ATTR", "STORE_GLOBAL")
        self._attributes = _operands(codes, "LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")
        constants = (each for code in codes for each in code.co_consts)
        self._words = self._attributes | {each for each in constants if isinstance(each, str)}

    def texts(self, value: Any, depth: int = 0, is_judge: bool = True) -> Iterator[str]:
        """The judge itself is read even if it is installed as a library, but not what it calls."""
        value = inspect.unwrap(value) if (is_function := isinstance(value, FunctionType)) else value
        if isinstance(value, str | bytes | PurePath | bool):
            yield str(value)
        elif id(value) not in self._seen and depth < DEEPEST:
            self._seen[id(value)] = value  # The value is kept, or its id could be used again.
            for inner in self._within(value, is_judge):
                yield from self.texts(inner, depth + 1, is_judge and not is_function)

    def _within(self, value: Any, is_judge: bool) -> list[object]:
        match value:
            case partial():
                return [value.func, *_with_names(*value.args, *value.keywords.values())]
            case MethodType(__self__=owner):
                given = (_attribute(owner, name) for name in _parameters(owner))
                return [value.__func__, *_with_names(owner, *given)]
            case FunctionType() if is_judge or not value.__code__.co_filename.startswith(LIBRARIES):
                return self._read_by(value)
            case property(fget=inner) | staticmethod(__func__=inner) | classmethod(__func__=inner):
                return [inner]
            case Enum():
                return [value.name, value.value]
            case dict() if len(value) <= FEW:
                return [value[key] for key in value if isinstance(key, str)]
            case list() | tuple() if len(value) <= FEW:
                return [each for each in value if not isinstance(each, bool)]  # as of answers
            case _ if _is_data(value) and _shape(value) == (self._rows,):
                return [each for each in value if isinstance(each, str)]
            case _ if _is_data(value) and hasattr(value, "columns") and len(value) == self._rows:
                return [value[name] for name in value.columns if name in self._words]
            case ModuleType() if (vars(value).get("__file__") or "<frozen").startswith(LIBRARIES):
                return [*sys.argv[1:]] if value is sys and "argv" in self._attributes else []
        names = {"__call__", "__wrapped__", *self._attributes, *_parameters(value)} - self._state
        names |= {"root_render_func"}  # A Jinja template keeps its text only as this code.
        has_settings = isinstance(value, type | ModuleType) or not _is_data(value)
        return [_attribute(value, name) for name in sorted(names)] if has_settings else []

    def _read_by(self, function: Any) -> list[object]:
        """Its words, steps and defaults, and the outer variables that it only reads."""
        self._codes.update(codes := set(_nested(function.__code__)))
        outer, cells = dict(function.__globals__), function.__closure__ or ()
        for name, cell in zip(function.__code__.co_freevars, cells, strict=True):
            with suppress(ValueError):  # The variable has no value yet.
                outer[name] = cell.cell_contents
        read = _operands(codes, "LOAD_GLOBAL") - self._state
        read |= set(function.__code__.co_freevars) - _operands(codes, "STORE_DEREF")
        defaults = *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()
        constants = (each for code in codes for each in (*code.co_names, *code.co_consts))
        words = {str(each) for each in constants if isinstance(each, str | bytes | float)}
        values = _with_names(*defaults, *map(outer.get, sorted(read)))
        values += map(_own_module, sorted(_operands(codes, "IMPORT_NAME")))
        steps = ascii([*map(_steps, _nested(function.__code__))])
        return [function.__name__, *sorted(words), steps, *values]


def _own_module(name: str) -> ModuleType | None:
    """One that a function imports when it is called, unless it is a library."""
    with suppress(ImportError, ValueError):
        spec = find_spec(name.partition(".")[0])
        if spec and spec.has_location and not str(spec.origin).startswith(LIBRARIES):
            return import_module(name)
    return None


def _named_by(texts: list[str], names: set[str]) -> Iterator[str]:
    """The environment variables and the short files that they name, if the code reads any."""
    distinct = [*dict.fromkeys(texts)]
    if {"environ", "getenv"} & names:
        yield from (os.environ[text] for text in distinct if text in os.environ)
    # A file that is opened only to be written is a log.
    if any(map(READS.fullmatch, names)) or ("open" in names and not WRITING & {*distinct}):
        # A path is often joined from a folder, or that of __file__, a name and a suffix.
        places = ("", *distinct, *map(os.path.dirname, distinct))
        folders = dict.fromkeys(place for place in places if not place or os.path.isdir(place))
        suffixes = ["", *(text for text in distinct if re.fullmatch(r"\.\w+", text))]
        parts = product([*folders][:FEW], distinct, suffixes[:FEW])
        paths = (os.path.join(folder, name + suffix) for folder, name, suffix in parts)
        for path in dict.fromkeys(paths):
            is_script = path.endswith(".py")  # Its other lines, such as the budget, may change.
            if os.path.isfile(path) and os.path.getsize(path) <= LONGEST and not is_script:
                yield ascii(Path(path).read_bytes())


def _steps(code: CodeType) -> list[tuple[str, object]]:
    """They tell `==` from `!=`, and one threshold from another. Comments are not among them."""
    steps = ((step.opname, step.argval) for step in dis.get_instructions(code))
    return [
        (name, sorted(map(ascii, value)) if isinstance(value, frozenset) else value)
        for name, value in steps
        if not isinstance(value, CodeType)
    ]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _operands(codes: set[CodeType], *operations: str) -> set[str]:
    steps = (step for code in codes for step in dis.get_instructions(code))
    return {step.argval for step in steps if step.opname in operations}


def _with_names(*values: object) -> list[object]:
    """So near the judge, the names of functions and of objects' classes count too."""
    named = (value for value in values if isinstance(value, FunctionType) or not _is_data(value))
    return [*map(_name, named), *values]


def _name(value: object) -> str:
    return str(getattr(value, "__name__", type(value).__name__))


def _parameters(value: object) -> tuple[str, ...]:
    """Those of its constructor. An object usually keeps its settings under these names."""
    code = getattr(type(value).__init__, "__code__", None)
    return code.co_varnames[: code.co_argcount + code.co_kwonlyargcount] if code else ()


def _attribute(value: object, name: str) -> object:
    """A property is not run, as that could ask the crowd."""
    found = inspect.getattr_static(value, name, None)
    return getattr(value, name, None) if isinstance(found, MemberDescriptorType) else found


def _shape(table: object) -> object:
    return (len(table),) if isinstance(table, list | tuple) else getattr(table, "shape", None)


def _is_data(value: object) -> bool:
    """The same rows may come in another of these forms, and a counter may be any of them."""
    return type(value).__module__.partition(".")[0] in ("builtins", "numpy", "pandas", "scipy")
