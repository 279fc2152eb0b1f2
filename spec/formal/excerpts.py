"""Pieces of a function's source as functions of their own, so that models need not copy them.

A piece is found by a pattern: Python in which `_` matches anything, and HERE marks what is wanted.
Stand-ins take the place of the parameters and locals that the piece needs but cannot compute, such
as an array of which only the length matters. Whatever is unclear is refused.
"""

import ast
import copy
import inspect
import linecache
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

Function = Callable[..., Any]
_PIECES: dict[object, Function] = {}


class Unreadable(Exception):
    """The source is not of a form whose meaning is sure."""


def value_in(function: Function, pattern: str, **stand_ins: Any) -> Any:
    """What the function computes at HERE. Several of them give a tuple."""
    return cut_out(_expression, function, pattern, tuple(stand_ins))(**stand_ins)


def loop_in(function: Function, state: str, **stand_ins: Any) -> Any:
    """Run the function up to the next test of its loop, and return (done, result, *state).

    It starts at the top, or in the loop's body if the variables of `state` have stand-ins.
    """
    return cut_out(_stretch, function, state, tuple(stand_ins))(**stand_ins)


def cut_out(how: Function, function: Function, where: str, known: tuple[str, ...]) -> Function:
    key = how, function.__code__, where, known
    if key not in _PIECES:
        _PIECES[key] = how(function, where, known)
    return _PIECES[key]


def _expression(function: Function, pattern: str, known: tuple[str, ...]) -> Function:
    (wanted,) = ast.parse(pattern).body
    wanted_node = wanted.value if isinstance(wanted, ast.Expr) else wanted
    body = _body(function)
    nodes = ast.walk(ast.Module(body, []))
    places = [found for node in nodes if (found := _match(wanted_node, node)) is not None]
    if len(places) != 1:
        raise Unreadable(f"{function.__name__} has {len(places)} places like {pattern}")
    (found,) = places
    result = found[0] if len(found) == 1 else ast.Tuple(found)
    earlier = _before(body, found[0])
    lines = _needed(function, earlier, result, _replaced(function, earlier, found[0], known))
    return _compiled(function, known, [*lines, ast.Return(result)])


def _stretch(function: Function, state: str, known: tuple[str, ...]) -> Function:
    body, names = _body(function), set(state.split(", "))
    loops = [statement for statement in body if isinstance(statement, ast.While)]
    if len(loops) != 1 or loops[0].orelse:
        raise Unreadable(f"{function.__name__} does not have one plain loop")
    (loop,) = loops
    start, end = body[: body.index(loop)], body[body.index(loop) + 1 :]
    outer = _stored(start) | set(inspect.signature(function).parameters)
    if carried := _stored([loop]) & outer - names:
        raise Unreadable(f"the loop of {function.__name__} also changes {min(carried)}")
    if any(isinstance(node, ast.Break | ast.Continue) for node in ast.walk(loop)):
        raise Unreadable(f"the loop of {function.__name__} jumps")
    replaced = _replaced(function, [*start, loop], loop.test, known)
    start = [line for line in start if not _stored([line]) & (names & set(known) | replaced[line])]
    inside = loop.body if names <= set(known) else []
    for node in (n for line in (*start, *inside, *end) for n in ast.walk(line)):
        if isinstance(node, ast.Return) and node.value:
            done = f"True, {ast.unparse(node.value)}{', 0' * len(names)}"
            node.value = ast.parse(done, mode="eval").body
    test = ast.parse(f"if {ast.unparse(loop.test)}: return False, 0, {state}").body
    return _compiled(function, known, [*start, *inside, *test, *end])


def _body(function: Function) -> list[ast.stmt]:
    """The statements, without the docstring and the checks of the arguments."""
    (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    if not isinstance(tree, ast.FunctionDef) or tree.decorator_list:
        raise Unreadable(f"{function.__name__} is not a plain function")
    return [
        line
        for line in tree.body
        if not (isinstance(line, ast.Expr) and ast.unparse(line).startswith(("require_", "'", '"')))
    ]


def _match(pattern: Any, node: Any) -> list[Any] | None:
    """What stands at each HERE, or None if the node has another form."""
    if isinstance(pattern, ast.Name) and pattern.id in ("_", "HERE"):
        return [node] * (pattern.id == "HERE")
    if type(pattern) is not type(node):
        return None
    if isinstance(pattern, ast.AST):
        pattern, node = ([value for _, value in ast.iter_fields(n)] for n in (pattern, node))
    if not isinstance(pattern, list):
        return [] if pattern == node else None
    parts = list(map(_match, pattern, node))
    if len(pattern) != len(node) or None in parts:
        return None
    return [found for part in parts for found in part or ()]


def _before(block: list[ast.stmt], place: ast.AST) -> list[ast.stmt]:
    """The statements that run before the place is reached. A loop counts as one of them too."""
    index = next(i for i, line in enumerate(block) if place in ast.walk(line))
    around = block[index]
    if isinstance(around, ast.While | ast.For) and place in ast.walk(ast.Module(around.body, [])):
        return [*block[:index], around, *_before(around.body, place)]
    return block[: index + isinstance(around, ast.If | ast.While | ast.For | ast.With | ast.Try)]


def _replaced(
    function: Function, earlier: list[ast.stmt], place: ast.AST, known: Iterable[str]
) -> dict[ast.stmt, set[str]]:
    """For each statement, the locals whose stand-ins take the place of what it gives them.

    That is the loop around the place if it changes the local, and else its first assignment.
    """
    replaced: dict[ast.stmt, set[str]] = {line: set() for line in earlier}
    for name in set(known) - set(inspect.signature(function).parameters):
        lines = [line for line in earlier if name in _stored([line])]
        loops = [line for line in lines if place in ast.walk(line)]
        for line in loops[-1:] or lines[:1]:
            replaced[line].add(name)
    return replaced


def _needed(
    function: Function,
    earlier: list[ast.stmt],
    result: ast.expr,
    replaced: dict[ast.stmt, set[str]],
) -> list[ast.stmt]:
    """The assignments that the result depends on, back to the stand-ins."""
    needed, lines = _loaded(result), list[ast.stmt]()
    for line in reversed(earlier):
        needed -= replaced[line]
        if changed := _stored([line]) & needed:
            if not isinstance(line, ast.Assign) or replaced[line]:
                raise Unreadable(f"{function.__name__} changes {min(changed)} in an unclear way")
            lines.insert(0, line)
            needed = needed - changed | _loaded(line)
    return lines


def _stored(lines: Iterable[ast.AST]) -> set[str]:
    nodes = (node for line in lines for node in ast.walk(line) if isinstance(node, ast.Name))
    return {node.id for node in nodes if isinstance(node.ctx, ast.Store)}


def _loaded(tree: ast.AST) -> set[str]:
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in nodes if isinstance(node.ctx, ast.Load)}


def _compiled(function: Function, parameters: Iterable[str], lines: list[ast.stmt]) -> Function:
    text = "\n".join(ast.unparse(ast.fix_missing_locations(copy.copy(line))) for line in lines)
    text = f"def excerpt({', '.join(parameters)}):\n{textwrap.indent(text, '    ')}\n"
    # The prover finds the source of a function through linecache, as tracebacks do.
    name = f"<excerpt of {function.__name__} {hash(text)}>"
    linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
    made: dict[str, Function] = {}
    exec(compile(text, name, "exec"), function.__globals__, made)
    return made["excerpt"]
