"""A printed formula: proved against the closed form, or refuted at a point by the certified solver."""

import itertools
from collections.abc import Sequence
from typing import Any

import sympy
from flint import acb, arb

from .. import formulas
from ..balls import precision
from ..certify.decimals import brief
from ..errors import IllPosed, ModelError, Undecided
from ..files import typeset
from ..meanfield.quantities import mean_field
from ..models.expressions import Entry
from ..models.model import Model
from ..symbolic import convert
from ..symbolic.convert import Expr
from ..symbolic.derivation import derive_here, has_closed_forms, validity
from ..symbolic.points import (
    Point,
    allowed,
    ball,
    contrast,
    describe,
    holds_at,
    nonzero_at,
    random_points,
    value_text,
)
from ..symbolic.prover import Goal, decide
from . import truth
from .claim import Verdict
from .digits import as_number
from .entries import labels_of, shape_of
from .identities import NOT_SETTLED

_DIGITS = 60


def typeset_value(model: Model, name: str, entries: list[Entry], shape: tuple[int, int]) -> str | None:
    def one(entry: Entry) -> str:
        number = as_number(entry)
        return typeset.number(str(number)) if number else sympy.latex(convert.expression(entry, model))

    if name == "eigenvalues" or max(shape) > 8:
        return None
    rows = [[one(x) for x in entries[i : i + shape[1]]] for i in range(0, len(entries), shape[1])]
    label = r"M_{\mathrm{mfg}}" if (name, model.problem) == ("H", "game") else typeset.name(name)
    return f"{label} = {typeset.matrix(rows)}"


def formula_verdict(
    model: Model, name: str, entries: Sequence[Entry | None], labels: list[str], times: Any, agents: Any
) -> Verdict:
    """Entries that are None are passed over."""
    guards: list[tuple[str, Expr]] = []
    printed = [None if x is None else convert.expression(x, model, guards) for x in entries]
    symbols = list(convert.free_symbols(model).values())
    valid = validity(model)

    def true_at(point: Point) -> tuple[Any, list[arb]]:
        here = model.substitute(**{str(s): convert.to_fmpq(x) for s, x in point.items()})
        problem = truth.quantities(here, _DIGITS, times, agents)
        return problem, problem.enclosure(name)._entries

    # The certified solver knows nothing of the closed forms, so it is asked before them.
    tried = 0
    for point in random_points(symbols, 60):
        try:
            if holds_at(valid, point) and tried < 12:
                if fault := _numeric_fault(name, printed, guards, true_at(point)[1], labels, point):
                    return "refuted", fault
                tried += 1
        except (IllPosed, ModelError, Undecided):
            if not model._free():
                raise
    known = _true_formulas(model, name, printed)
    if known is None and not symbols:
        problem, balls = true_at({})
        exact = truth.exact_entries(problem, name, balls)
        if name != "eigenvalues" and not any(
            isinstance(x, arb) and p is not None for x, p in zip(exact, printed, strict=True)
        ):
            pairs = [
                (p, convert.rational(x), s)
                for p, x, s in zip(printed, exact, labels, strict=True)
                if p is not None
            ]
            known = pairs, sympy.true
    if known is None:
        return _by_substitution(model, name, printed, guards, valid)
    pairs, given = known
    return _compare(pairs, guards, given, symbols)


def _guard_goals(guards: list[tuple[str, Expr]]) -> list[Goal]:
    return [Goal(e, "divisor" if kind == "/" else ">=") for kind, e in guards]


def _at(point: Point) -> str:
    return f"At {describe(point)}: " if point else ""


def _numeric_fault(
    name: str,
    printed: list[Expr],
    guards: list[tuple[str, Expr]],
    true: list[arb],
    labels: list[str],
    point: Point,
) -> str | None:
    if not all(
        nonzero_at(e, point) if kind == "/" else holds_at(sympy.Ge(e, 0, evaluate=False), point)
        for kind, e in guards
    ):
        return None  # the prover tells a special point from an open set
    with precision(1024):
        values = [None if p is None else ball(p.xreplace(point)) for p in printed]
        if name == "eigenvalues":
            roots = [acb(x, y) for x, y in zip(true[::2], true[1::2], strict=True)]
            claimed = [x + acb(0, 1) * y for x, y in zip(values[::2], values[1::2], strict=True)]
            for k, z in enumerate(claimed):
                if not any(z.overlaps(root) for root in roots):
                    listed = ", ".join(
                        brief(r.real, 12) + ("" if r.imag.is_zero() else f" + {brief(r.imag, 12)}i")
                        for r in roots
                    )
                    return f"{_at(point)}{value_text(printed[2 * k], point)} is not among the eigenvalues {listed}."
            return None
        for p, value, x, label in zip(printed, values, true, labels, strict=True):
            if value is not None and not value.overlaps(acb(x)):
                digits = 12 if value_text(p, point) != brief(x, 12) else _DIGITS
                shown = "0" if x.contains(0) else brief(x, digits)
                return f"{_at(point)}{label} = {shown}, but the formula gives {value_text(p, point, digits)}."
    return None


def _true_formulas(
    model: Model, name: str, printed: list[Expr]
) -> tuple[list[tuple[Expr, Expr, str]], Expr] | None:
    """Triples (printed, true, label) that must agree, and the condition for the quantity to exist."""
    data = convert.matrices(model)
    if name in ("Q_Gamma", "eta_Gamma"):
        Q, Gamma = data["Q"], data["Gamma"]
        value = formulas.Q_Gamma(Q, Gamma) if name == "Q_Gamma" else formulas.eta_Gamma(Q, Gamma, data["eta"])
        given = validity(model)
    else:
        # These exist whenever Π does, even where H fails. So they are derived from Π's equation alone.
        from_Pi = model.problem != "care" and name in ("Pi", "K", "H", "system", "eigenvalues")
        if not (model.states <= 2 if from_Pi else has_closed_forms(model)):
            return None
        derivation = derive_here(model, agent_only=from_Pi)
        found, given = dict(derivation.formulas), derivation.solvable_if
        if name == "eigenvalues":
            return _eigenvalue_pairs(model, data, found, printed, derivation.symbols), given
        if name in ("system", "drift"):
            found[name] = formulas.discounted(found["H" if name == "system" else "A_C"], -data["rho"][0])
        if name not in found or name in ("xbar", "s"):
            return None
        value = found[name]
    labels = labels_of(name, shape_of(model, name, 0))
    return [(p, x, label) for p, x, label in zip(printed, value, labels, strict=True) if p is not None], given


def _eigenvalue_pairs(
    model: Model, data: dict[str, Any], found: dict[str, Any], printed: list[Expr], symbols: dict[str, Expr]
) -> list[tuple[Expr, Expr, str]]:
    """The two characteristic polynomials must have the same coefficients."""
    lam = next(s for s in symbols.values() if not s.is_real)
    true = found["charpoly"]
    if model.problem == "care":
        true = (lam * sympy.eye(model.states) - data["E"].inv() * (data["A"] - data["B"] * found["K"])).det(
            method="laplace"
        )
    claimed = sympy.Mul(*(lam - x - sympy.I * y for x, y in zip(printed[::2], printed[1::2], strict=True)))
    sides = [sympy.expand(e) for e in (claimed, true)]
    label = "a coefficient of the characteristic polynomial"
    return [(sides[0].coeff(lam, k), sides[1].coeff(lam, k), label) for k in range(len(printed) // 2)]


def _proved(guards: list[tuple[str, Expr]], given: Expr, symbols: list[Expr]) -> Verdict:
    conjuncts = sympy.And.make_args(given)
    loose = [
        e
        for kind, e in guards
        if kind == "/" and e.free_symbols and not e.is_nonzero and sympy.Ne(e, 0) not in conjuncts
    ]
    scope = "For all allowed values of the symbols that have a solution" if symbols else "Exactly"
    unless = ", wherever the formula does not divide by zero: " + ", ".join(
        f"{e} ≠ 0" for e in dict.fromkeys(loose)
    )
    return "proved", scope + (unless if loose else "") + "."


def _compare(
    pairs: list[tuple[Expr, Expr, str]], guards: list[tuple[str, Expr]], given: Expr, symbols: list[Expr]
) -> Verdict:
    decision = decide(_guard_goals(guards) + [Goal(p - x) for p, x, _ in pairs], given)
    if decision.holds is None:
        return "undecided", NOT_SETTLED
    if decision.holds:
        return _proved(guards, given, symbols)
    point = {
        s: next(x for x in (sympy.S.One, -sympy.S.One) if allowed(s, x)) for s in symbols
    } | decision.point
    if decision.failed < len(guards):
        kind, e = guards[decision.failed]
        fault = f"divides by {e}, which is 0" if kind == "/" else f"takes the root of {e}, which is negative"
        return "refuted", f"{_at(point)}the model has a solution, but the formula {fault}."
    p, x, label = pairs[decision.failed - len(guards)]
    claimed, true = contrast(p, x, point)
    return "refuted", f"{_at(point)}{label} = {true}, but the formula gives {claimed}."


def _by_substitution(
    model: Model, name: str, printed: list[Expr], guards: list[tuple[str, Expr]], valid: Expr
) -> Verdict:
    """With no closed form at hand, a formula for Π or X is proved if it solves the equation and stabilizes.

    The Hurwitz determinants of its closed loop need to be positive only on a dense set, by continuity.
    """
    if None in printed or name != ("X" if model.problem == "care" else "Pi"):
        return "undecided", "It was not refuted, and there is no closed form to prove it against."
    data, n = convert.matrices(model), model.states
    if model.problem == "care":
        equation = formulas.Care(**data).equation()
    else:
        equation = mean_field(model.problem == "social", data.__getitem__, data["rho"][0]).agent_equation()
    P = sympy.Matrix(n, n, printed)
    error = equation.shifted(P)
    coefficients = [1] + [
        (-1) ** k
        * sum(
            error.A.extract(s, s).det(method="laplace")
            for s in map(list, itertools.combinations(range(n), k))
        )
        for k in range(1, n + 1)
    ]
    hurwitz = sympy.Matrix(n, n, lambda i, j: coefficients[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)
    minors = [hurwitz[:k, :k].det(method="laplace") for k in range(1, n + 1)]
    goals = _guard_goals(guards) + [Goal(x) for x in (*(P - P.T), *error.W)]
    goals += [Goal(minor, relation) for minor in minors for relation in (">=", "divisor")]
    if decide(goals, valid).holds:
        return _proved(guards, valid, list(convert.free_symbols(model).values()))
    return "undecided", NOT_SETTLED
