"""`derive`: closed forms for a small model, in its free symbols."""

import functools
from dataclasses import dataclass
from typing import Any

import sympy

from .. import formulas, limits
from ..errors import ModelError, Undecided
from ..files import typeset
from ..meanfield.quantities import mean_field
from ..models.model import Model
from ..quantities import VECTORS
from ..solution import solve
from ..timelimit import within
from . import closed_forms, convert
from .closed_forms import ClosedForm, nonzero, positive
from .convert import Expr
from .points import holds_at, random_points
from .radicals import Radicals, factored, length

_INLINE = 90  # characters of an entry, above which text and LaTeX keep the names of the roots


@dataclass(frozen=True)
class Derivation:
    """Closed forms that hold where `solvable_if` does, except where an expression in `singular_where` is 0.

    `formulas` has a SymPy matrix for each quantity, and an expression for `charpoly`. `symbols` has the SymPy
    symbol for each name in them: the model's free symbols, `lam`, and the time `t`.
    """

    formulas: dict[str, Any]
    solvable_if: Expr
    singular_where: tuple[Expr, ...]
    symbols: dict[str, Expr]
    _short: dict[str, Any]
    _roots: dict[Expr, Expr]

    def to_dict(self) -> dict[str, Any]:
        """The object that `lqmf derive --json` prints."""

        def text(name: str, value: Any) -> Any:
            if name == "charpoly" or value.shape == (1, 1):
                return str(value if name == "charpoly" else value[0])
            return (
                [str(x) for x in value]
                if name in VECTORS
                else [[str(x) for x in row] for row in value.tolist()]
            )

        return {
            "format": 1,
            "formulas": {name: text(name, value) for name, value in self.formulas.items()},
            "solvable_if": str(self.solvable_if),
            "singular_where": [str(e) for e in self.singular_where],
        }

    def _shown(self) -> list[tuple[str, Any]]:
        """The formulas for people: written out if that is short, and else followed by the roots that they use."""
        shown = [
            (name, value if max(map(length, sympy.Matrix([value]))) <= _INLINE else self._short[name])
            for name, value in self.formulas.items()
        ]
        used = set().union(*(value.free_symbols for _, value in shown))
        roots = []
        for root, value in reversed(self._roots.items()):
            if root in used:
                roots.insert(0, (root, value))
                used |= value.free_symbols
        return shown + roots

    def __str__(self) -> str:
        lines = []
        for name, value in self._shown():
            entries = sympy.Matrix([value])
            label = (
                f"{name}(t)" if name in ("xbar", "s") else name if isinstance(name, str) else f"with {name}"
            )
            for k, entry in enumerate(entries):
                i, j = divmod(k, entries.cols)
                index = "" if len(entries) == 1 else f"[{i + 1}]" if name in VECTORS else f"[{i + 1},{j + 1}]"
                if i <= j or name not in ("Pi", "X", "Q_Gamma") or entry != entries[j, i]:
                    mirror = f" = {name}[{j + 1},{i + 1}]" if i < j and name in ("Pi", "X", "Q_Gamma") else ""
                    lines.append(f"{label}{index}{mirror} = {entry}")
        always = (
            "A solution exists for all values of the symbols." if self.symbols.keys() - {"lam", "t"} else ""
        )
        lines += [
            "",
            always
            if self.solvable_if is sympy.true
            else f"A solution exists if and only if {self.solvable_if}.",
        ]
        lines += [
            f"A formula divides by zero where {e} = 0; `lqmf solve` covers those values."
            for e in self.singular_where
        ]
        return "\n".join(lines).rstrip()

    def latex(self) -> str:
        """Displayed equations, ready to paste. They need amsmath."""
        lines = []
        for name, value in self._shown():
            rows = [
                [sympy.latex(x, symbol_names={self.symbols["lam"]: r"\lambda"}) for x in row]
                for row in sympy.Matrix([value]).tolist()
            ]
            label = (
                typeset.name(name) + "(t)" * (name in ("xbar", "s"))
                if isinstance(name, str)
                else sympy.latex(name)
            )
            lines.append(rf"\[ {label} = {typeset.matrix(rows, 'c')} \]")
        if self.solvable_if is not sympy.true:
            lines.append(rf"\[ \text{{A solution exists if and only if }} {sympy.latex(self.solvable_if)} \]")
        lines += [
            rf"\[ \text{{A formula divides by zero where }} {sympy.latex(e)} = 0 \]"
            for e in self.singular_where
        ]
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return self.latex().replace(r"\[ ", "$$").replace(r" \]", "$$")


def has_closed_forms(model: Model) -> bool:
    return model.states == 1 or (model.states == 2 and model.problem != "game")


def validity(model: Model) -> Expr:
    """The condition for the model to be a model at all."""
    guards: list[tuple[str, Expr]] = []
    data = convert.matrices(model, guards)
    conditions = [nonzero(divisor) for _, divisor in guards]
    if model.problem == "care":
        return sympy.And(*conditions, nonzero(data["R"].det()), nonzero(data["E"].det()))
    return sympy.And(*conditions, positive(data["rho"][0]), _definite(data["R"]))


def _definite(R: Any) -> Expr:
    return sympy.And(*(positive(R[:k, :k].det()) for k in range(1, R.rows + 1)))


@functools.cache
def _path() -> tuple[Expr, tuple[Expr, ...]]:
    """The solution of x̄′ = F(x̄ − d) with F ≠ 0, and the symbols (F, d, x₀, t)."""
    F, d, x0, t = generic = sympy.Dummy("F", nonzero=True), *sympy.symbols("d x0 t", cls=sympy.Dummy)
    x = sympy.Function("x")
    solution = sympy.dsolve(x(t).diff(t) - F * (x(t) - d), ics={x(0): x0}, hint="1st_linear").rhs
    return sympy.collect(sympy.expand(solution), sympy.exp(F * t)), generic


class _Deriver:
    def __init__(self, model: Model) -> None:
        self.model, self.data = model, convert.matrices(model)
        self.symbols = convert.free_symbols(model)
        self.radicals = Radicals(list(self.symbols.values()))
        for name, kind in (("lam", "complex"), ("t", "nonnegative")):
            own = name
            while own in self.symbols:
                own += "_"
            self.symbols[own] = sympy.Symbol(own, **{kind: True})
            setattr(self, f"_{name}", self.symbols[own])
        self.condition = self.valid = validity(model)
        self.divisors: list[Expr] = []

    _lam: Expr
    _t: Expr

    def short(self, matrix: Any) -> Any:
        return matrix.applyfunc(self.radicals.short)

    def solution(self, equation: formulas.Riccati, label: str) -> Any:
        if self.model.states == 1:
            form: ClosedForm = closed_forms.scalar(equation, self.radicals, label)
        else:
            R = self.data["R"]
            definite = (
                self.model.problem != "care" or R.rows == 1 or sympy.true in (_definite(R), _definite(-R))
            )
            form = closed_forms.two_state(
                equation, self.data["B"], definite, self.radicals, label, self.condition
            )
        self.condition &= form.condition
        if form.P is None or self.condition is sympy.false:
            self.refuse()
        self.divisors += [power.base for power in form.P.atoms(sympy.Pow) if power.exp.is_negative]
        return form.P

    def refuse(self) -> None:
        """No value of the symbols has a solution, so the reason at any one of them is worth giving."""
        free = self.radicals.symbols
        for point in random_points(free, 100):
            if holds_at(self.valid, point):
                solve(self.model.substitute(**{str(s): convert.to_fmpq(x) for s, x in point.items()}))
                break
        raise Undecided("No value of the symbols was found at which the model has a solution.")

    def charpoly(self, equation: formulas.Riccati) -> Expr:
        matrix = equation.matrix()
        entries = {x: sympy.Dummy() for x in matrix if not x.is_Rational}
        coefficients = matrix.applyfunc(lambda x: entries.get(x, x)).charpoly().all_coeffs()
        back = {dummy: x for x, dummy in entries.items()}
        return sympy.Add(
            *(factored(c.xreplace(back)) * self._lam**k for k, c in enumerate(reversed(coefficients)))
        )

    def care(self) -> dict[str, Any]:
        care = formulas.Care(**self.data)
        X = self.solution(care.equation(), "")
        return {"X": X, "K": self.short(care.K(X)), "charpoly": self.charpoly(care.equation())}

    def mean_field(self, agent_only: bool) -> dict[str, Any]:
        data = self.data
        model = mean_field(self.model.problem == "social", data.__getitem__, data["rho"][0])
        Pi = self.solution(model.agent_equation(), "_Pi")
        K = self.short(formulas.Care(None, data["B"], None, data["R"]).K(Pi))
        spectrum = {"H": self.short(model.H(Pi)), "charpoly": self.charpoly(model.mean_equation())}
        if agent_only:
            return {"Pi": Pi, "K": K} | spectrum
        P = self.solution(model.mean_equation(), "_H")
        X = self.short(P - Pi)
        matrix, right = map(self.short, model.offset_system(P))
        c = self.short(matrix.adjugate() * right / self.radicals.short(matrix.det(method="laplace")))
        found = {"Pi": Pi, "X": X, "A_C": self.short(model.A_C(P)), "K": K, "c": c}
        if "x0" in data:
            found["s0"] = self.short(model.s(X, data["x0"], c))
        if "x0" in data and self.model.states == 1:
            F, d = self.short(model.mean_drift(P))[0], self.short(model.mean_input(c))[0]
            if F == 0:
                found["xbar"] = data["x0"] + sympy.Matrix([d * self._t])
            else:
                path, generic = _path()
                values = (F, self.radicals.short(-d / F), data["x0"][0], self._t)
                found["xbar"] = sympy.Matrix([path.xreplace(dict(zip(generic, values, strict=True)))])
            found["s"] = model.s(X, found["xbar"], c)
            self.divisors += [F] if d != 0 else []
        if model.social:
            found["Q_Gamma"] = self.short(formulas.Q_Gamma(model.Q, model.Gamma))
            found["eta_Gamma"] = self.short(model.forcing())
        return found | spectrum

    def run(self, agent_only: bool) -> Derivation:
        short = self.care() if self.model.problem == "care" else self.mean_field(agent_only)
        singular = []
        for divisor in self.divisors:
            for factor in sympy.Mul.make_args(sympy.numer(divisor)):
                e = self.radicals.written_out(factor.as_base_exp()[0])
                excluded = {sympy.Ne(e, 0), e > 0, e < 0} if e.is_real else set()
                if (
                    e.free_symbols
                    and not e.is_nonzero
                    and not excluded & set(sympy.And.make_args(self.condition))
                ):
                    singular.append(e)
        written = {
            name: value if name == "charpoly" else value.applyfunc(self.radicals.written_out)
            for name, value in short.items()
        }
        roots = self.radicals.definitions()
        return Derivation(written, self.condition, tuple(dict.fromkeys(singular)), self.symbols, short, roots)


def derive_here(model: Model, agent_only: bool = False) -> Derivation:
    """With no time limit of its own. `agent_only` keeps to what follows from Π's equation."""
    return _Deriver(model).run(agent_only)


def derive(model: Model, *, seconds: float = limits.DERIVE_SECONDS) -> Derivation:
    """Closed forms for a scalar model, or a two-state `care` or `social` one, in its free symbols.

    Raises ModelError for a larger model, IllPosed if no value of the symbols has a solution, and Undecided
    after `seconds`.

    >>> from lqmf_sym import Care
    >>> derive(Care(A=0, B=1, Q="q", R=1, symbols={"q": "positive"})).formulas["X"][0]
    sqrt(q)
    """
    if not has_closed_forms(model):
        raise ModelError(
            f"closed forms are derived for scalar models, and for care and social models with two states; "
            f"this {model.problem} model has {model.states}. Use `lqmf solve` for its certified numbers."
        )
    if not model._free():
        solve(model)  # for the exact reason, if it is ill-posed
    return within(seconds, lambda: derive_here(model))
