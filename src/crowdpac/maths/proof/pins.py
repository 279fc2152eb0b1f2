"""Pins: a proof about a model counts only while the code is what the model was reviewed against.

A pin is the source of a function or a class with HERE for each expression that the prover reads,
followed by what its global names mean. It is compared as a syntax tree, and the running Python
parses both sides, so neither layout nor the version of Python counts. `make pin` runs this module.
"""

import ast
import inspect
import pkgutil
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from crowdpac import reference
from crowdpac.maths.conclusions import Undecided
from crowdpac.maths.proof.theory import Theory
from crowdpac.spec.formal import excerpts, pins, statements
from crowdpac.text import listed

FILE = Path(pins.__file__).with_name("templates") / "pins.txt"
HEADER = "# Written by `make pin`, after a review of the models: see docs/proofs.md.\n"
ON_IMPORT = "what reference/ runs on import"
ADVICE = "Review the model that spec/formal/pins.py names for that code, then run `make pin`."


def require_reviewed(statement: FunctionType) -> None:
    stored = sections(FILE.read_text("utf-8"))
    changed = [name for name, now in rested_on(statement, stored) if not _same(stored, name, now)]
    if changed:
        raise Undecided(f"The code has changed under its model: {listed(changed)}. {ADVICE}")


def formulas_read(statement: FunctionType) -> dict[str, str]:
    """The source of the formulas, and of the pieces of code, that enter into a statement."""
    reader, found = Theory.reader_of(statement), {}
    for function in reader.functions:
        if function.__name__ == "excerpt" or _module(function) in pins.FORMULAS:
            name = function.__doc__ if function.__name__ == "excerpt" else _name(function)
            found[str(name)] = ast.unparse(_bare(excerpts.parsed(function)))
    return found | {name: f"{name} = {x}" for name, x in reader.constants().items()}


def changed_formulas(formulas: dict[str, str]) -> tuple[str, ...]:
    """Those that differ from what they were when the claims were put into words."""
    stored = sections(FILE.read_text("utf-8"))
    return tuple(name for name in formulas if not _same(stored, f"read {name}", formulas[name]))


def rested_on(statement: FunctionType, stored: dict[str, str] | None) -> list[tuple[str, str]]:
    """The pins, as they would be now, of the code that the statement's models stand for or read.

    The holes are those of the stored pins or, without any, the places that have just been read.
    """
    reader = Theory.reader_of(statement)
    roots = (name for model in reader.functions for name in pins.STANDS_FOR.get(model, ()))
    waiting = [pkgutil.resolve_name(f"crowdpac.{name}") for name in roots]
    found: dict[Any, str] = {}
    for code in waiting:
        if code not in found:
            found[code], used = _pin(code, stored)
            waiting += filter(_needs_pin, used)
    found |= {code: _pin(code, stored)[0] for code in reader.excerpted if code not in found}
    on_import = [(ON_IMPORT, _run_on_import())] if found else []
    return [(_name(code), pin) for code, pin in found.items()] + on_import


def written() -> str:
    """The text of the file, for the code as it is now."""
    stated = [f for f in vars(statements).values() if _module(f) == "spec.formal.statements"]
    texts = {f"read {name}": text for f in stated for name, text in formulas_read(f).items()}
    texts |= {name: pin for f in stated for name, pin in rested_on(f, None)}
    return HEADER + "".join(f"\n## {name}\n{texts[name]}\n" for name in sorted(texts))


def sections(text: str) -> dict[str, str]:
    _, *parts = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _same(stored: dict[str, str], name: str, source: str) -> bool:
    return name in stored and _dump(stored[name]) == _dump(source)


@cache
def _dump(source: str) -> str:
    return ast.dump(ast.parse(source))


def _pin(code: Any, stored: dict[str, str] | None) -> tuple[str, list[Any]]:
    """Its pin, and the values of its global names.

    Those are looked up as Python would, so a changed import or a second definition shows.
    """
    tree = _bare(ast.Module(_definitions(code), []))
    if stored is None:
        holes = _read_places(tree, excerpts.READ.get(code, set()))
    else:
        holes = set(_holes(ast.parse(stored.get(_name(code), "")), tree))
    # The prover would never read a value that nothing uses.
    lines = [node for node in ast.walk(tree) if isinstance(node, ast.Assign)]
    needed = excerpts.loaded(tree)
    holes -= {line.value for line in lines if not excerpts.stored([line]) & needed}
    excerpts.replace(tree, holes, "HERE")

    names = code.__globals__ if isinstance(code, FunctionType) else vars(inspect.getmodule(code))
    used = _global_values(tree, names)
    notes = [f"{name} is {_name(value)!r}" for name, value in used.items()]
    exports = (name for name in reference.__all__ if vars(reference).get(name) is code)
    notes += [f"'exported as {name}'" for name in exports]
    return "\n".join([ast.unparse(tree), *notes]), list(used.values())


def _holes(pinned: ast.AST, node: ast.AST) -> Iterator[ast.expr]:
    """What stands where the stored pin has HERE."""
    if isinstance(pinned, ast.Name) and pinned.id == "HERE":
        if isinstance(node, ast.expr) and not isinstance(node, ast.Starred):
            yield node
    elif type(pinned) is type(node):
        for pair in zip(ast.iter_child_nodes(pinned), ast.iter_child_nodes(node), strict=False):
            yield from _holes(*pair)


def _read_places(tree: ast.AST, places: set[excerpts.Place]) -> set[ast.expr]:
    """A value stays pinned, though it is read, if it also reaches a place that is not read."""
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.expr)]
    holes = {node for node in nodes if excerpts.place(node) in places}
    lines = [node for node in ast.walk(tree) if isinstance(node, ast.Assign)]
    for _ in lines:  # pinning one value can pin those that it is made from
        read = {inner for hole in holes for inner in ast.walk(hole)}
        names = (node for node in nodes if isinstance(node, ast.Name) and node not in read)
        unread = {name.id for name in names if isinstance(name.ctx, ast.Load)}
        holes -= {line.value for line in lines if excerpts.stored([line]) & unread}
    return holes


def _global_values(tree: ast.AST, names: dict[str, Any]) -> dict[str, Any]:
    """Of each global name outside the annotations, and of each name within a module of ours."""
    nodes = list(ast.walk(tree))
    types = (getattr(node, field, None) for node in nodes for field in ("annotation", "returns"))
    found = {}
    for node in set(nodes) - {inner for kind in types if kind for inner in ast.walk(kind)}:
        match node:
            case ast.Name(name) if name in names:
                found[name] = names[name]
            case ast.Attribute(ast.Name(name)) if _name(names.get(name)).startswith("crowdpac."):
                found[ast.unparse(node)] = getattr(names[name], node.attr, None)
    return {name: found[name] for name in sorted(found)}


def _definitions(code: Any) -> list[ast.stmt]:
    """The code that runs, which need not be the first of its name in the file."""
    if isinstance(code, FunctionType):
        return [excerpts.parsed(code)]
    if not isinstance(code, type):
        return []
    module = ast.parse(inspect.getsource(sys.modules[code.__module__]))
    classes = [c for c in module.body if isinstance(c, ast.ClassDef) and c.name == code.__name__]
    for tree in classes:
        for index, line in enumerate(tree.body):
            if isinstance(line, ast.FunctionDef):
                method = vars(code).get(line.name)
                tree.body[index : index + 1] = _definitions(getattr(method, "fget", method))
    return [*classes]


def _run_on_import() -> str:
    """The statements that do more than bind a name, as they could change any other module."""
    paths = sorted(Path(reference.__file__).parent.rglob("*.py"))
    return "\n".join(line for path in paths for line in _effects(path.read_text("utf-8")))


@cache
def _effects(source: str) -> list[str]:
    def only_binds(line: ast.stmt) -> bool:
        if not isinstance(line, ast.Assign):
            return isinstance(line, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef)
        calls = any(isinstance(node, ast.Call) for node in ast.walk(line))
        return not calls and all(isinstance(target, ast.Name) for target in line.targets)

    return [ast.unparse(line) for line in _bare(ast.parse(source)).body if not only_binds(line)]


def _bare(tree: Any) -> Any:
    """Without docstrings."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and (
            ast.get_docstring(node) is not None
        ):
            node.body = node.body[1:] or [ast.Pass()] * (node is not tree)
    return tree


def _needs_pin(value: Any) -> bool:
    if isinstance(value, FunctionType) and _module(value) in pins.FORMULAS:
        return value.__name__ in pins.NOT_READ_WHOLE
    return isinstance(value, FunctionType | type) and value.__module__.startswith("crowdpac.")


def _module(value: Any) -> str:
    return str(getattr(value, "__module__", "")).removeprefix("crowdpac.")


def _name(value: Any) -> str:
    """Libraries move their functions between versions, so only ours go by their modules."""
    if str(getattr(value, "__module__", "")).startswith("crowdpac."):
        return f"{_module(value)}:{getattr(value, '__qualname__', value)}"
    return str(getattr(value, "__name__", None) or repr(value))


if __name__ == "__main__":
    FILE.write_text(written(), "utf-8")
