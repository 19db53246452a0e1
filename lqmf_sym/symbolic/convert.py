"""Between models, SymPy expressions and FLINT polynomials."""

import operator
from collections.abc import Sequence
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .. import formulas
from ..errors import ModelError
from ..meanfield import quantities
from ..models.expressions import Entry, Expression, decimal
from ..models.model import Model

Expr = Any
_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
}


def rational(value: fmpq) -> Expr:
    return sympy.Rational(int(value.p), int(value.q))


def to_fmpq(value: Expr) -> fmpq:
    return fmpq(int(value.p), int(value.q))


def free_symbols(model: Model) -> dict[str, Expr]:
    """A SymPy symbol for each symbol without a value, with its kind as its assumption."""
    return {
        name: sympy.Symbol(name, **{kind: True})
        for name, kind in model._symbols.items()
        if isinstance(kind, str)
    }


def expression(entry: Entry, model: Model, guards: list[tuple[str, Expr]] | None = None) -> Expr:
    """The entry in SymPy. `guards` collects each ("/", divisor) and ("sqrt", radicand), which may cancel."""
    if not isinstance(entry, Expression):
        return rational(entry)
    symbols = free_symbols(model)

    def leaf(kind: str, value: Any) -> Expr:
        if kind == "symbol":
            return symbols[value] if value in symbols else rational(model._symbols[value])
        return rational(decimal(value) if kind == "literal" else value)

    def apply(operation: str, *operands: Any) -> Expr:
        divisor = (
            operands[1] if operation == "/" else operands[0] if operation == "^" and operands[1] < 0 else None
        )
        if divisor == 0:
            raise ModelError("division by zero")
        if guards is not None and divisor is not None:
            guards.append(("/", divisor))
        if guards is not None and operation == "sqrt":
            guards.append(("sqrt", operands[0]))
        return _OPERATIONS[operation](*operands)

    return entry.fold(leaf, apply)


def matrices(model: Model, guards: list[tuple[str, Expr]] | None = None) -> dict[str, Any]:
    """Every matrix of the model in SymPy, with the defaults filled in. x0 is left out if there is none."""
    keys = [key for key in model._required + model._optional if key != "x0" or key in model._tables]
    result = {}
    for key in keys:
        result[key] = sympy.Matrix(
            [[expression(x, model, guards) for x in row] for row in model._table(key).grid()]
        )
        asymmetry = result[key] - result[key].T if key in ("Q", "R", "Sigma0") else sympy.zeros(1)
        if any(sympy.cancel(x) != 0 for x in asymmetry):
            raise ModelError(f"{key}: must be symmetric for every value of its symbols")
    return result


def mean_field(model: Model, data: dict[str, Any]) -> formulas.MeanField:
    """The formulas of a social model or a game, over its `matrices`."""
    return quantities.mean_field(model.problem == "social", data.__getitem__, data["rho"][0])


class Ring:
    """Polynomials in some SymPy symbols and then in spare variables. Later variables lead the lex order."""

    def __init__(self, symbols: Sequence[Expr], spare: int = 0) -> None:
        self.symbols = list(symbols)
        self.size = max(len(self.symbols) + spare, 1)
        self.context = fmpq_mpoly_ctx.get(("v", self.size), "lex")
        self.variables = list(reversed(self.context.gens()))

    def constant(self, value: fmpq | int) -> fmpq_mpoly:
        return self.context.constant(value)

    def position(self, k: int) -> int:
        """FLINT's index of variable k."""
        return self.size - 1 - k

    def degrees(self, p: fmpq_mpoly) -> list[int]:
        return [max(int(d), 0) for d in reversed(p.degrees())]

    def top(self, p: fmpq_mpoly) -> int:
        """The last variable that occurs, or −1."""
        return max((k for k, degree in enumerate(self.degrees(p)) if degree), default=-1)

    def coefficients(self, p: fmpq_mpoly, k: int) -> list[fmpq_mpoly]:
        """Those of the powers of variable k, ascending."""
        found = []
        while not p.is_zero():
            p, remainder = divmod(p, self.variables[k])
            found.append(remainder)
        return found

    def to_sympy(self, p: fmpq_mpoly) -> Expr:
        return sympy.Add(
            *(
                rational(c)
                * sympy.Mul(*(s ** int(e) for s, e in zip(self.symbols, reversed(powers), strict=False)))
                for powers, c in p.terms()
            )
        )
