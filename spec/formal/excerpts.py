"""Pieces of a function's source as functions of their own, so that models need not copy them.

A piece is found by a pattern: Python in which `_` matches anything, and HERE marks what is wanted.
In `f(name=HERE)` that is the argument for the parameter `name`, however it is passed.

Stand-ins take the place of the parameters and locals that the piece needs but cannot compute, such
as an array of which only the length matters. All that lies around the pieces is pinned (pins.py).
"""

import ast
import inspect
import linecache
import textwrap
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from types import CodeType
from typing import Any

from crowdpac.spec.formal.patterns import Unreadable, find

Function = Callable[..., Any]
Place = tuple[int | None, ...]
QUERY = "crowd.label(S[HERE], HERE)"  # the one query of the loop that `loop_in` runs
READ: dict[Function, set[Place]] = {}  # the expressions that have gone into some piece
_PIECES: dict[object, Function] = {}


def value_in(function: Function, pattern: str, **stand_ins: Any) -> Any:
    """What the function computes at HERE. Several of them give a tuple."""
    return cut_out(_expression, function, pattern, tuple(stand_ins))(**stand_ins)


def loop_in(function: Function, state: str, **stand_ins: Any) -> Any:
    """Run the function up to the next test of its loop, and return (done, result, *state).

    It starts at the top, or in the loop's body if the variables of `state` have stand-ins. The
    stand-in `ayes` is the answer to its query.
    """
    return cut_out(_stretch, function, state, tuple(stand_ins))(**stand_ins)


def cut_out(how: Function, function: Function, where: str, known: tuple[str, ...]) -> Function:
    """A piece is cut again once its function, or one that this calls, has other code."""
    callees = (function.__globals__.get(name) for name in function.__code__.co_names)
    key = how, where, known, *(getattr(f, "__code__", None) for f in (function, *callees))
    if key not in _PIECES:
        _PIECES[key] = _compiled(function, where, known, how(function, where, known))
    return _PIECES[key]


def parsed(function: Function) -> ast.stmt:
    return ast.parse(_source(function.__code__, function.__code__.co_filename)).body[0]


def place(node: ast.expr) -> Place:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def replace(tree: ast.AST, nodes: Iterable[ast.AST], name: str) -> None:
    class Replacer(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return ast.Name(name, ast.Load()) if node in nodes else self.generic_visit(node)

    Replacer().visit(tree)


@cache
def _source(code: CodeType, _file: str) -> str:
    """The file is part of the key, as code from two files can be equal."""
    return textwrap.dedent(inspect.getsource(code))


def _expression(function: Function, pattern: str, known: tuple[str, ...]) -> list[ast.stmt]:
    body = _body(function)
    _, found = find(pattern, body, function)
    earlier = _before(body, found[0])
    result = found[0] if len(found) == 1 else ast.Tuple(found)
    replaced = _replaced(function, earlier, found[0], known)

    # Collect the assignments that the result depends on, back to the stand-ins.
    needed, standing_in, lines = loaded(result), set[str](), list[ast.stmt]()
    for line in reversed(earlier):
        needed, standing_in = needed - replaced[line], standing_in | replaced[line]
        if changed := stored([line]) & needed:
            is_plain = isinstance(line, ast.Assign) and found[0] not in ast.walk(line)
            if not is_plain or stored([line]) & standing_in:
                raise Unreadable(f"{function.__name__} changes {min(changed)} in an unclear way")
            lines.insert(0, line)
            needed = needed - changed | loaded(line)
    values = [line.value for line in lines if isinstance(line, ast.Assign)]
    READ.setdefault(function, set()).update(map(place, [*found, *values]))
    return [*lines, ast.Return(result)]


def _stretch(function: Function, state: str, known: tuple[str, ...]) -> list[ast.stmt]:
    body, names = _body(function), set(state.split(", "))
    loop = next((statement for statement in body if isinstance(statement, ast.While)), None)
    if loop is None:
        raise Unreadable(f"{function.__name__} has no loop")
    start, end = body[: body.index(loop)], body[body.index(loop) + 1 :]
    outer = stored(start) | set(inspect.signature(function).parameters)
    if carried := (stored([loop]) & outer - names) | (names & loaded(ast.Module(start, []))):
        raise Unreadable(f"the loop of {function.__name__} has more state in {min(carried)}")
    replaced = _replaced(function, [*start, loop], loop.test, known)
    start = [line for line in start if not stored([line]) & (names & set(known) | replaced[line])]
    inside = loop.body if names <= set(known) else []
    query, _ = find(QUERY, body, function)
    stretch = ast.Module([*start, *inside, *end], [])
    READ.setdefault(function, set()).update(map(place, [loop.test, *_around(stretch, query)]))
    replace(stretch, [query], "ayes")
    for node in ast.walk(stretch):
        if isinstance(node, ast.Return) and node.value:
            done = f"True, {ast.unparse(node.value)}{', 0' * len(names)}"
            node.value = ast.parse(done, mode="eval").body
    test = ast.parse(f"if {ast.unparse(loop.test)}: return False, 0, {state}").body
    return [*start, *inside, *test, *end]


def _around(tree: ast.AST, query: ast.AST) -> Iterator[ast.expr]:
    """The largest expressions that are evaluated, apart from the query and the calls around it."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.expr) and query not in ast.walk(node):
            if not stored([node]) and node is not getattr(tree, "func", None):
                yield node
        elif node is not query:
            yield from _around(node, query)


def _body(function: Function) -> list[ast.stmt]:
    """The statements, without the docstring and the checks of the arguments."""
    if not isinstance(tree := parsed(function), ast.FunctionDef):
        raise Unreadable(f"{function.__name__} is not a plain function")
    return [
        line
        for line in tree.body
        if not (isinstance(line, ast.Expr) and ast.unparse(line).startswith(("require_", "'", '"')))
    ]


def _before(block: list[ast.stmt], spot: ast.AST) -> list[ast.stmt]:
    """The statements that can give a name its value at the place, in their order."""
    index = next(i for i, line in enumerate(block) if spot in ast.walk(line))
    around = block[index]
    if isinstance(around, ast.While | ast.For) and spot in ast.walk(ast.Module(around.body, [])):
        return [*block[:index], around, *_before(around.body, spot)]
    if isinstance(around, ast.Assign):  # its own targets get their values only afterwards
        return [*block[:index], ast.Expr(around.value)]
    return block[: index + 1]


def _replaced(
    function: Function, earlier: list[ast.stmt], spot: ast.AST, known: Iterable[str]
) -> dict[ast.stmt, set[str]]:
    """For each statement, the locals whose stand-ins take the place of what it gives them.

    That is the loop around the place if it changes the local, and else its first assignment.
    """
    replaced: dict[ast.stmt, set[str]] = {line: set() for line in earlier}
    for name in set(known) - set(inspect.signature(function).parameters):
        lines = [line for line in earlier if name in stored([line])]
        loops = [line for line in lines if isinstance(line, ast.While | ast.For)]
        for line in [loop for loop in loops if spot in ast.walk(loop)][-1:] or lines[:1]:
            replaced[line].add(name)
    return replaced


def stored(lines: Iterable[ast.AST]) -> set[str]:
    nodes = [node for line in lines for node in ast.walk(line)]
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return assigned | {node.arg for node in nodes if isinstance(node, ast.arg)}


def loaded(tree: ast.AST) -> set[str]:
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in nodes if isinstance(node.ctx, ast.Load)}


def _compiled(
    function: Function, where: str, parameters: tuple[str, ...], lines: list[ast.stmt]
) -> Function:
    tree, code = ast.fix_missing_locations(ast.Module(lines, [])), function.__code__
    # In the piece, a global of the same name would take the place of such a local.
    if missing := loaded(tree) & {*code.co_varnames, *code.co_cellvars} - {*parameters} - stored(
        lines
    ):
        raise Unreadable(f"{function.__name__} uses {min(missing)}, which has no stand-in")
    text = f"def excerpt({', '.join(parameters)}):\n{textwrap.indent(ast.unparse(tree), '    ')}\n"
    # The prover finds the source of a function through linecache, as tracebacks do.
    name = f"<excerpt {len(_PIECES)} of {function.__name__}>"
    linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
    made: dict[str, Function] = {}
    exec(compile(text, name, "exec"), function.__globals__, made)
    made["excerpt"].__doc__ = f"{function.__name__}, {where}, from {', '.join(parameters)}"
    return made["excerpt"]
