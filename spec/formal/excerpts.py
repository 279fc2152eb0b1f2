"""Pieces of a function's source as functions of their own, so that models need not copy them.

A piece is found by a pattern: Python in which `_` matches anything, and HERE marks what is wanted.
In `f(name=HERE)` that is the argument for the parameter `name`, however it is passed. If the
function can return before that place, the pattern must end in `unless` and the condition.

Stand-ins take the place of the parameters and locals that the piece needs but cannot compute, such
as an array of which only the length matters. Whatever is unclear is refused.
"""

import ast
import inspect
import linecache
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

from crowdpac.spec.formal.patterns import Unreadable, find, matches

Function = Callable[..., Any]
_PIECES: dict[object, Function] = {}


def value_in(function: Function, pattern: str, **stand_ins: Any) -> Any:
    """What the function computes at HERE. Several of them give a tuple."""
    return cut_out(_expression, function, pattern, tuple(stand_ins))(**stand_ins)


def loop_in(function: Function, state: str, **stand_ins: Any) -> Any:
    """Run the function up to the next test of its loop, and return (done, result, *state).

    It starts at the top, or in the loop's body if the variables of `state` have stand-ins.
    """
    return cut_out(_stretch, function, state, tuple(stand_ins))(**stand_ins)


def cut_out(how: Function, function: Function, where: str, known: tuple[str, ...]) -> Function:
    """A piece is cut again once its function, or one that this calls, has other code."""
    callees = (function.__globals__.get(name) for name in function.__code__.co_names)
    key = how, where, known, *(getattr(f, "__code__", None) for f in (function, *callees))
    if key not in _PIECES:
        _PIECES[key] = _compiled(function, known, how(function, where, known))
    return _PIECES[key]


def _expression(function: Function, pattern: str, known: tuple[str, ...]) -> list[ast.stmt]:
    body, (pattern, _, exit_) = _body(function), pattern.partition(" unless ")
    found = find(pattern, body, function)
    earlier = _before(body, found[0])
    for line in earlier:
        returns = any(isinstance(node, ast.Return) for node in ast.walk(line))
        named = exit_ and isinstance(line, ast.If) and matches(exit_, line.test, function)
        if returns and not named and found[0] not in ast.walk(line):
            raise Unreadable(f"{function.__name__} can return before {pattern}")
    result = found[0] if len(found) == 1 else ast.Tuple(found)
    replaced = _replaced(function, earlier, found[0], known)

    # Collect the assignments that the result depends on, back to the stand-ins.
    needed, standing_in, lines = _loaded(result), set[str](), list[ast.stmt]()
    for line in reversed(earlier):
        needed, standing_in = needed - replaced[line], standing_in | replaced[line]
        if changed := _stored([line]) & needed:
            is_plain = isinstance(line, ast.Assign) and found[0] not in ast.walk(line)
            if not is_plain or _stored([line]) & standing_in:
                raise Unreadable(f"{function.__name__} changes {min(changed)} in an unclear way")
            lines.insert(0, line)
            needed = needed - changed | _loaded(line)
    return [*lines, ast.Return(result)]


def _stretch(function: Function, state: str, known: tuple[str, ...]) -> list[ast.stmt]:
    body, names = _body(function), set(state.split(", "))
    loops = [statement for statement in body if isinstance(statement, ast.While)]
    if len(loops) != 1 or loops[0].orelse:
        raise Unreadable(f"{function.__name__} does not have one plain loop")
    (loop,) = loops
    start, end = body[: body.index(loop)], body[body.index(loop) + 1 :]
    outer = _stored(start) | set(inspect.signature(function).parameters)
    if carried := (_stored([loop]) & outer - names) | (names & _loaded(ast.Module(start, []))):
        raise Unreadable(f"the loop of {function.__name__} has more state in {min(carried)}")
    if any(isinstance(node, ast.Break | ast.Continue) for node in ast.walk(loop)):
        raise Unreadable(f"the loop of {function.__name__} jumps")
    replaced = _replaced(function, [*start, loop], loop.test, known)
    start = [line for line in start if not _stored([line]) & (names & set(known) | replaced[line])]
    inside = loop.body if names <= set(known) else []
    for node in ast.walk(ast.Module([*start, *inside, *end], [])):
        if isinstance(node, ast.Return) and node.value:
            done = f"True, {ast.unparse(node.value)}{', 0' * len(names)}"
            node.value = ast.parse(done, mode="eval").body
    test = ast.parse(f"if {ast.unparse(loop.test)}: return False, 0, {state}").body
    return [*start, *inside, *test, *end]


def _body(function: Function) -> list[ast.stmt]:
    """The statements, without the docstring and the checks of the arguments."""
    (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function.__code__))).body
    if not isinstance(tree, ast.FunctionDef) or tree.decorator_list:
        raise Unreadable(f"{function.__name__} is not a plain function")
    return [
        line
        for line in tree.body
        if not (isinstance(line, ast.Expr) and ast.unparse(line).startswith(("require_", "'", '"')))
    ]


def _before(block: list[ast.stmt], place: ast.AST) -> list[ast.stmt]:
    """The statements that can give a name its value at the place, in their order."""
    index = next(i for i, line in enumerate(block) if place in ast.walk(line))
    around = block[index]
    if isinstance(around, ast.While | ast.For) and place in ast.walk(ast.Module(around.body, [])):
        return [*block[:index], around, *_before(around.body, place)]
    inner = (node for node in ast.walk(around) if place in ast.walk(node))
    if any(isinstance(node, ast.FunctionDef | ast.Lambda | ast.GeneratorExp) for node in inner):
        # An inner function may run before the later assignments, or after them.
        later = [line for line in block[index + 1 :] if _stored([line])]
        return [*block[:index], ast.If(ast.Constant(True), later, []), around]
    if isinstance(around, ast.Assign):  # its own targets get their values only afterwards
        return [*block[:index], ast.Expr(around.value)]
    return block[: index + 1]


def _replaced(
    function: Function, earlier: list[ast.stmt], place: ast.AST, known: Iterable[str]
) -> dict[ast.stmt, set[str]]:
    """For each statement, the locals whose stand-ins take the place of what it gives them.

    That is the loop around the place if it changes the local, and else its first assignment.
    """
    replaced: dict[ast.stmt, set[str]] = {line: set() for line in earlier}
    for name in set(known) - set(inspect.signature(function).parameters):
        lines = [line for line in earlier if name in _stored([line])]
        loops = [line for line in lines if isinstance(line, ast.While | ast.For)]
        for line in [loop for loop in loops if place in ast.walk(loop)][-1:] or lines[:1]:
            replaced[line].add(name)
    return replaced


def _stored(lines: Iterable[ast.AST]) -> set[str]:
    nodes = [node for line in lines for node in ast.walk(line)]
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return assigned | {node.arg for node in nodes if isinstance(node, ast.arg)}


def _loaded(tree: ast.AST) -> set[str]:
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in nodes if isinstance(node.ctx, ast.Load)}


def _compiled(function: Function, parameters: Iterable[str], lines: list[ast.stmt]) -> Function:
    text = ast.unparse(ast.fix_missing_locations(ast.Module(lines, [])))
    text = f"def excerpt({', '.join(parameters)}):\n{textwrap.indent(text, '    ')}\n"
    # The prover finds the source of a function through linecache, as tracebacks do.
    name = f"<excerpt {len(_PIECES)} of {function.__name__}>"
    linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
    made: dict[str, Function] = {}
    exec(compile(text, name, "exec"), function.__globals__, made)
    return made["excerpt"]
