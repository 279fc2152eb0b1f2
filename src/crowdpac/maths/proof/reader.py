"""Reading Python as mathematics: a function runs on terms, and takes both sides of each `if`.

Only what has no effects can be read: assignments, `if`, `return` and expressions. Everything else
is refused. A value is a term, or a tuple, record or function that holds terms.
"""

import ast
import builtins
import inspect
import linecache
import math
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from crowdpac.maths.proof import meanings, terms
from crowdpac.maths.proof.meanings import Unreadable
from crowdpac.maths.proof.terms import Term, literal, make
from crowdpac.spec.formal import language

Tree = ast.FunctionDef | ast.Lambda


@dataclass(frozen=True)
class Scope:
    names: ChainMap[str, Any]
    function: FunctionType

    def inner(self, names: Mapping[str, Any]) -> "Scope":
        return Scope(self.names.new_child(dict(names)), self.function)


@dataclass(frozen=True)
class Closure:
    tree: ast.Lambda
    scope: Scope


class Reader:
    """`special` gives the meaning of a call to a function that has a role, such as a definition."""

    def __init__(self, special: Callable[[Any, dict[str, Any]], Any]) -> None:
        self._special = special
        self._seen: dict[tuple[int, str], tuple[dict[str, Any], Any, Any]] = {}
        self.functions: dict[FunctionType, None] = {}  # whose bodies were read, in that order

    def is_current(self) -> bool:
        """Whether each global name that was read still has the value that it had then."""
        return all(
            names.get(name) is value and getattr(value, "__code__", None) is code
            for (_, name), (names, value, code) in self._seen.items()
        )

    def scope(self, function: FunctionType, arguments: Mapping[str, Any]) -> Scope:
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        outer = {name: _lifted(cell.cell_contents) for name, cell in cells}
        return Scope(ChainMap(dict(arguments), outer), function)

    def body(self, function: FunctionType, arguments: Mapping[str, Any]) -> Any:
        tree, scope = tree_of(function.__code__), self.scope(function, arguments)
        self.functions[function] = None
        if inspect.isgeneratorfunction(function):
            raise Unreadable(f"{function.__name__} is a generator")
        if isinstance(tree, ast.Lambda):
            return self.value(tree.body, scope)
        return self._block(tree.body, scope)

    def call(self, function: Any, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(function, Term):
            return make("happens", function, *arguments, **keywords)
        if isinstance(function, Closure):
            names = [parameter.arg for parameter in function.tree.args.args]
            if keywords or ast.unparse(function.tree.args) != ", ".join(names):
                raise Unreadable("a lambda may have only plain parameters")
            scope = function.scope.inner(dict(zip(names, arguments, strict=True)))
            return self.value(function.tree.body, scope)
        if isinstance(function, MethodType):
            return self.call(function.__func__, function.__self__, *arguments, **keywords)
        if _is_plain_record(function):
            return function(*arguments, **keywords)
        if function in meanings.FUNCTIONS:
            return meanings.FUNCTIONS[function](*arguments, **keywords)
        if function is language.Pr:
            return make(terms.PR, *map(self.event, arguments))
        if function is math.sqrt:
            function, arguments = language.sqrt, (meanings.not_negative(*arguments),)
        if not isinstance(function, FunctionType):
            raise Unreadable(f"{getattr(function, '__name__', function)} has no known meaning")
        bound = inspect.signature(function, follow_wrapped=False).bind(*arguments, **keywords)
        bound.apply_defaults()
        values = {name: _lifted(value) for name, value in bound.arguments.items()}
        return (self._special if function in language.ROLES else self.body)(function, values)

    def event(self, condition: Any) -> Term:
        if isinstance(condition, Term):
            return terms.cast(condition, terms.EVENT)
        run = terms.variable("run", terms.RUN)
        return terms.event(run, self.call(condition, run))

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> Scope:
        """Gives a new scope, so that a closure or another branch does not see the change."""
        if isinstance(target, ast.Name):
            # A lambda in Python would see the new value, where one here keeps the old.
            if target.id in scope.names and target.id in scope.function.__code__.co_cellvars:
                raise Unreadable(f"{scope.function.__name__} changes {target.id} under a lambda")
            return scope.inner({target.id: value})
        if not isinstance(target, ast.Tuple):
            raise Unreadable(f"{ast.unparse(target)} cannot be assigned to")
        for element, part in zip(target.elts, _elements(value), strict=True):
            scope = self.assign(element, part, scope)
        return scope

    def value(self, node: ast.expr, scope: Scope) -> Any:
        try:
            return self._value(node, scope)
        except (TypeError, ValueError, AttributeError, IndexError) as error:
            where = f"{ast.unparse(node)} in {scope.function.__name__}"
            raise Unreadable(f"{where}: {error}") from error

    def values(self, nodes: Sequence[ast.expr], scope: Scope) -> tuple[Any, ...]:
        found: list[Any] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                found += _elements(self.value(node.value, scope))
            else:
                found.append(self.value(node, scope))
        return tuple(found)

    def _block(self, lines: Sequence[ast.stmt], scope: Scope) -> Any:
        for index, line in enumerate(lines):
            match line:
                case ast.Return(value=ast.expr() as result):
                    return self.value(result, scope)
                case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                    scope = self.assign(target, self.value(value, scope), scope)
                case ast.If():
                    rest = lines[index + 1 :]
                    sides = (
                        self._block([*side, *rest], scope) for side in (line.body, line.orelse)
                    )
                    return _either(self.value(line.test, scope), *sides)
                case ast.Expr(ast.Constant()):
                    pass
                case ast.Expr(ast.Call(ast.Name("decreases"))) if scope.function in language.ROLES:
                    pass
                case _:
                    raise Unreadable(f"{ast.unparse(line)} in {scope.function.__name__}")
        raise Unreadable(f"{scope.function.__name__} can end without a result")

    def _value(self, node: ast.expr, scope: Scope) -> Any:
        match node:
            case ast.Constant():
                return _lifted(node.value)
            case ast.Name():
                return self._name(node.id, scope)
            case ast.Tuple() | ast.List():
                return self.values(node.elts, scope)
            case ast.Attribute():
                return self._attribute(self.value(node.value, scope), node.attr)
            case ast.Subscript():
                return self._item(*self.values([node.value, node.slice], scope))
            case ast.UnaryOp() if type(node.op) in meanings.OPERATORS:
                return meanings.OPERATORS[type(node.op)](self.value(node.operand, scope))
            case ast.BinOp(op=ast.Pow()):
                return self._power(*self.values([node.left, node.right], scope))
            case ast.BinOp() if type(node.op) in meanings.OPERATORS:
                operands = self.values([node.left, node.right], scope)
                return meanings.OPERATORS[type(node.op)](*operands)
            case ast.BoolOp():
                return make(type(node.op).__name__.lower(), *self.values(node.values, scope))
            case ast.Compare() if all(type(op) in meanings.OPERATORS for op in node.ops):
                sides = self.values([node.left, *node.comparators], scope)
                links = zip(node.ops, sides, sides[1:], strict=False)
                return make("and", *(meanings.OPERATORS[type(op)](x, y) for op, x, y in links))
            case ast.IfExp():
                return _either(*self.values([node.test, node.body, node.orelse], scope))
            case ast.Lambda():
                return Closure(node, scope)
            case ast.ListComp(generators=[ast.comprehension(ifs=[]) as loop]):
                # In Python, all its lambdas would see the last value of the loop's variable.
                lambdas = [inner for inner in ast.walk(node.elt) if isinstance(inner, ast.Lambda)]
                if any(_names(f) & _names(loop.target) for f in lambdas):
                    raise Unreadable(f"{ast.unparse(node)} changes a name under a lambda")
                items = _elements(self.value(loop.iter, scope))
                scopes = (self.assign(loop.target, x, scope) for x in items)
                return tuple(self.value(node.elt, inner) for inner in scopes)
            case ast.Call() if all(word.arg for word in node.keywords):
                keywords = {str(word.arg): self.value(word.value, scope) for word in node.keywords}
                function = self.value(node.func, scope)
                return self.call(function, *self.values(node.args, scope), **keywords)
        raise Unreadable(f"{ast.unparse(node)} in {scope.function.__name__}")

    def _name(self, name: str, scope: Scope) -> Any:
        if name in scope.names:
            return scope.names[name]
        code = scope.function.__code__
        if name not in (*code.co_varnames, *code.co_cellvars):
            for names in (scope.function.__globals__, vars(builtins)):
                if name in names:
                    return self._global(names, name)
        raise Unreadable(f"{scope.function.__name__} can read {name} before it has a value")

    def _global(self, names: dict[str, Any], name: str) -> Any:
        self._seen[id(names), name] = names, names[name], getattr(names[name], "__code__", None)
        return _lifted(names[name])

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Term):
            if name != "bit_length":
                raise Unreadable(f"a number's {name} has no known meaning")
            return MethodType(language.bit_length, meanings.FUNCTIONS[abs](owner))
        if isinstance(owner, ModuleType) and name in vars(owner):
            return self._global(vars(owner), name)
        if not _is_plain_record(type(owner)):
            raise Unreadable(f"{name} is not taken from a module or a plain record")
        if name in vars(owner):
            return _lifted(vars(owner)[name])
        if isinstance(method := inspect.getattr_static(owner, name), FunctionType):
            return MethodType(method, owner)
        raise Unreadable(f"{name} is neither a field nor a plain method")

    def _item(self, whole: Any, index: Term) -> Any:
        if isinstance(whole, Term):
            return make(terms.PART, whole, index)
        if type(whole) is not tuple:
            raise Unreadable("only a run or a tuple can be indexed")
        if not index.is_literal or index.sort != terms.INT:
            raise Unreadable("an index into a tuple must be a constant integer")
        return whole[int(index.head)]

    def _power(self, x: Term, y: Term) -> Any:
        if y.sort != terms.INT:
            return meanings.real_power(x, y)
        if y.is_literal:
            return meanings.whole_power(x, int(y.head))
        sides = (self.call(language.power, x, n) for n in (y, meanings.negative(y)))
        upright, inverse = sides
        return make("ite", make("<=", meanings.ZERO, y), upright, make("/", meanings.ONE, inverse))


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


def _names(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _lifted(value: Any) -> Any:
    """A subclass of a number may have arithmetic of its own, so it is not taken for one."""
    if type(value) is float:
        return literal(Fraction(repr(value)))  # the decimal that was written
    return literal(value) if type(value) in (bool, int, Fraction) else value


def _elements(values: Any) -> Sequence[Any]:
    """Going through anything else could run code, or use it up."""
    if type(values) not in (tuple, list):
        raise Unreadable("only a tuple or a list can be taken apart")
    return [_lifted(value) for value in values]


def _is_plain_record(kind: Any) -> bool:
    """Making one runs no code that anybody wrote, which would see terms and not numbers."""
    if not (isinstance(kind, type) and is_dataclass(kind)) or kind.__bases__ != (object,):
        return False
    hooks = {"__new__", "__post_init__", "__getattr__", "__getattribute__"} & set(vars(kind))
    generated = vars(kind)["__init__"].__code__.co_filename == "<string>"
    return generated and not hooks and vars(kind)["__dataclass_params__"].frozen is True


def _either(test: Term, yes: Any, no: Any) -> Any:
    if isinstance(yes, tuple):
        return tuple(_either(test, *pair) for pair in zip(yes, no, strict=True))
    if is_dataclass(yes) and type(yes) is type(no) and not isinstance(yes, Term | Closure | type):
        pairs = ((getattr(yes, field.name), getattr(no, field.name)) for field in fields(yes))
        return type(yes)(*(_either(test, *pair) for pair in pairs))
    return make("ite", test, yes, no)
