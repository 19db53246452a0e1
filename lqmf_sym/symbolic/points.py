"""What is provably so at one rational point. A refutation rests on this file alone."""

import math
import random
from collections.abc import Iterator, Sequence

import sympy
from flint import acb, arb

from ..balls import precision
from ..certify.decimals import brief
from .convert import Expr, to_fmpq
from .tower import NegativeRadicand, NotAlgebraic, Tower

Point = dict[Expr, Expr]
_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "gamma", "erf")
_VALUES = [sympy.Rational(text) for text in "1 2 3 1/2 5 1/3 4 3/2 7 1/10 10 100".split()]  # noqa: SIM905


def allowed(symbol: Expr, value: Expr) -> bool:
    return all(getattr(value, f"is_{fact}") == truth for fact, truth in symbol.assumptions0.items())


def random_points(symbols: Sequence[Expr], count: int) -> Iterator[Point]:
    """Small numbers before larger ones, so that a counterexample is easy to check by hand."""
    generator = random.Random(0)
    for k in range(count if symbols else 1):
        pool = _VALUES[: 2 + k // 4]
        values = [*pool, *(-x for x in pool), sympy.S.Zero]
        point = {s: generator.choice([x for x in values if allowed(s, x)] or values) for s in symbols}
        if all(allowed(*item) for item in point.items()):
            yield point


def ball(e: Expr) -> acb:
    """Encloses a constant expression, with SymPy's principal branches."""
    if e.is_Rational:
        return acb(arb(to_fmpq(e)))
    constants = {sympy.I: acb(0, 1), sympy.pi: acb.pi(), sympy.E: acb(1).exp()}
    if e in constants:
        return constants[e]
    name = e.func.__name__
    if not (
        e.is_Add or e.is_Mul or e.is_Pow or name == "Abs" or e.func in [getattr(sympy, f) for f in _FUNCTIONS]
    ):
        return acb("nan")
    parts = [ball(argument) for argument in e.args]
    if e.is_Add or e.is_Mul:
        return sum(parts) if e.is_Add else math.prod(parts)
    if e.is_Pow:
        return parts[0] ** parts[1]
    return acb(abs(parts[0])) if name == "Abs" else getattr(parts[0], name)()


def sign_at(e: Expr, point: Point) -> int | None:
    """The sign of a real value. None if it is not real, has no value, or was not settled."""
    e = sympy.sympify(e, strict=True).xreplace(point)
    try:
        return Tower([]).sign(e)
    except ZeroDivisionError:
        return None
    except (NotAlgebraic, NegativeRadicand):
        with precision(512):
            z = ball(e)
        return None if not z.imag.is_zero() else 1 if z.real > 0 else -1 if z.real < 0 else None


def nonzero_at(e: Expr, point: Point) -> bool:
    if sign_at(e, point) in (-1, 1):
        return True
    with precision(512):
        z = ball(e.xreplace(point))
    return bool(z.is_finite() and not z.contains(0))


def holds_at(condition: Expr, point: Point) -> bool:
    """True only if the condition is proved at the point."""
    if isinstance(condition, sympy.And | sympy.Or):
        return (all if isinstance(condition, sympy.And) else any)(holds_at(c, point) for c in condition.args)
    if not condition.is_Relational:
        return condition is sympy.true
    sign = sign_at(condition.lhs - condition.rhs, point)
    return sign is not None and bool(condition.func(sign, 0))


def describe(point: Point) -> str:
    return ", ".join(f"{symbol} = {value}" for symbol, value in point.items())


def value_text(e: Expr, point: Point, digits: int = 12) -> str:
    e = e.xreplace(point)
    if e.is_Rational and len(str(to_fmpq(e))) <= digits:
        return str(e)
    if sign_at(e, {}) == 0:
        return "0"
    with precision(512 + 4 * digits):
        z = ball(e)
    return brief(z.real, digits) + ("" if z.imag.is_zero() else f" + {brief(z.imag, digits)}i")


def contrast(left: Expr, right: Expr, point: Point) -> tuple[str, str]:
    """Both values, with enough digits to tell them apart if 200 do."""
    for digits in (12, 50, 200):
        texts = value_text(left, point, digits), value_text(right, point, digits)
        if texts[0] != texts[1]:
            break
    return texts
