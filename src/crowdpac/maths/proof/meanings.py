"""What Python's operators and a few library functions mean as terms. Floats are exact reals."""

import ast
import math
from collections.abc import Callable
from functools import reduce
from typing import Any

from crowdpac.maths.proof.terms import BOOL, INT, REAL, Symbol, Term, cast, literal, make

EXP, LN = Symbol("exp", (REAL,), REAL), Symbol("ln", (REAL,), REAL)
POW = Symbol("pow", (REAL, REAL), REAL)
ZERO, ONE, TWO = literal(0), literal(1), literal(2)


class Unreadable(Exception):
    """The source is not of a form whose meaning is sure."""


def not_negative(x: Term) -> Term:
    if x.is_literal and x.head < 0:
        raise Unreadable(f"{x.head} is outside the function's domain")
    return x


def logarithm(x: Term) -> Term:
    if not_negative(x).is_literal and x.head == 0:
        raise Unreadable("0 is outside the function's domain")
    return make(LN, x)


def negative(x: Term) -> Term:
    return make("-", ZERO, x)


def floor(x: Term) -> Term:
    return x if x.sort == INT else make("to_int", x)


def ceil(x: Term) -> Term:
    return x if x.sort == INT else negative(floor(negative(x)))


def set_last_bit(n: Term, one: Term) -> Term:
    if one is not ONE:
        raise Unreadable("the only bitwise operation that is known is n | 1")
    return make("-", make("+", n, ONE), make("mod", cast(n, INT), TWO))


def whole_power(x: Term, n: int) -> Term:
    product = reduce(lambda left, right: make("*", left, right), [x] * abs(n) or [ONE])
    return product if n >= 0 else make("/", ONE, product)


def real_power(x: Term, y: Term) -> Term:
    """Like ln, it has no known value unless x is positive."""
    return make("ite", make("<", ZERO, x), make(EXP, make("*", y, make(LN, x))), make(POW, x, y))


def least(first: Term, second: Term, *more: Term) -> Term:
    return reduce(lambda x, y: make("ite", make("<=", x, y), x, y), (first, second, *more))


def greatest(first: Term, second: Term, *more: Term) -> Term:
    return reduce(lambda x, y: make("ite", make("<=", x, y), y, x), (first, second, *more))


def atanh(x: Term) -> Term:
    return make("/", logarithm(make("/", make("+", ONE, x), make("-", ONE, x))), TWO)


OPERATORS: dict[type, Callable[..., Term]] = {
    ast.Add: lambda x, y: make("+", x, y),
    ast.Sub: lambda x, y: make("-", x, y),
    ast.Mult: lambda x, y: make("*", x, y),
    ast.Div: lambda x, y: make("/", x, y),
    ast.FloorDiv: lambda x, y: make("div", x, y) if x.sort == INT else floor(make("/", x, y)),
    ast.Mod: lambda x, y: make("mod", x, y),
    ast.BitOr: set_last_bit,
    ast.USub: negative,
    ast.Not: lambda x: make("not", x),
    ast.Lt: lambda x, y: make("<", x, y),
    ast.LtE: lambda x, y: make("<=", x, y),
    ast.Gt: lambda x, y: make("<", y, x),
    ast.GtE: lambda x, y: make("<=", y, x),
    ast.Eq: lambda x, y: make("=", x, y),
    ast.NotEq: lambda x, y: make("not", make("=", x, y)),
}
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    math.exp: lambda x: make(EXP, x),
    math.log: logarithm,
    math.log2: lambda x: make("/", logarithm(x), make(LN, TWO)),
    math.atanh: atanh,
    math.floor: floor,
    math.ceil: ceil,
    int: lambda x: make("ite", make("<", x, ZERO), ceil(x), floor(x)),
    bool: lambda truth: cast(truth, BOOL),
    abs: lambda x: greatest(x, negative(x)),
    min: least,
    max: greatest,
}
