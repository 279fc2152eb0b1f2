"""Finding the one place in a function that a pattern of excerpts.py describes."""

import ast
import inspect
from collections.abc import Callable
from typing import Any


class Unreadable(Exception):
    """The source is not of a form whose meaning is sure."""


def find(
    pattern: str, body: list[ast.stmt], function: Callable[..., Any]
) -> tuple[ast.AST, list[ast.expr]]:
    """The one node that matches, and the expressions that stand at each HERE."""
    (line,) = ast.parse(pattern).body
    wanted = line.value if isinstance(line, ast.Expr) else line
    tried = ((node, _match(wanted, node, function)) for node in ast.walk(ast.Module(body, [])))
    places = [(node, found) for node, found in tried if found is not None]
    if len(places) != 1:
        raise Unreadable(f"{function.__name__} has {len(places)} places like {pattern}")
    return places[0]


def _match(pattern: Any, node: Any, function: Callable[..., Any]) -> list[Any] | None:
    if isinstance(pattern, ast.Name) and pattern.id in ("_", "HERE"):
        return [node] * (pattern.id == "HERE")
    if type(pattern) is not type(node):
        return None
    if isinstance(pattern, ast.Call) and not pattern.args:
        if ast.unparse(node.func) != (callee := ast.unparse(pattern.func)):
            return None
        passed = _by_parameter(node, function.__globals__[callee])
        node = [passed.get(keyword.arg) for keyword in pattern.keywords]
        pattern = [keyword.value for keyword in pattern.keywords]
        if None in node:
            return None
    if isinstance(pattern, ast.AST):
        pattern, node = ([value for _, value in ast.iter_fields(n)] for n in (pattern, node))
    if not isinstance(pattern, list):
        return [] if pattern == node else None
    parts = [_match(*pair, function) for pair in zip(pattern, node, strict=False)]
    if len(pattern) != len(node) or None in parts:
        return None
    return [found for part in parts for found in part or ()]


def _by_parameter(call: ast.Call, callee: Callable[..., Any]) -> dict[str | None, ast.expr]:
    """What follows a starred argument is counted from the last parameter."""
    named = {keyword.arg: keyword.value for keyword in call.keywords}
    signature = inspect.signature(callee).parameters
    parameters = [name for name in signature if name not in named]
    stars = [i for i, argument in enumerate(call.args) if isinstance(argument, ast.Starred)]
    if not stars:
        return named | dict(zip(parameters, call.args, strict=False))
    if any(parameter.default is not parameter.empty for parameter in signature.values()):
        return named
    return named | dict(zip(parameters[::-1], call.args[: stars[-1] : -1], strict=False))
