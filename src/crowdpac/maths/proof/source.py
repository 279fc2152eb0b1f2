"""Finding the syntax tree of a function."""

import ast
import linecache
from functools import cache
from types import CodeType

from crowdpac.spec.formal.patterns import Unreadable

Tree = ast.FunctionDef | ast.Lambda


def tree_of(code: CodeType) -> Tree:
    parameters = code.co_varnames[: code.co_argcount]
    candidates = [
        tree
        for tree in _functions(code.co_filename).get(code.co_firstlineno, [])
        if getattr(tree, "name", "<lambda>") == code.co_name
        and tuple(parameter.arg for parameter in tree.args.args) == parameters
    ]
    if len(candidates) != 1:
        raise Unreadable(f"the source of {code.co_name} cannot be found")
    return candidates[0]


@cache
def _functions(file: str) -> dict[int, list[Tree]]:
    """Python counts a function from the line of its first decorator."""
    by_line: dict[int, list[Tree]] = {}
    for node in ast.walk(ast.parse("".join(linecache.getlines(file)))):
        if isinstance(node, Tree):
            first = min(line.lineno for line in (node, *getattr(node, "decorator_list", ())))
            by_line.setdefault(first, []).append(node)
    return by_line
