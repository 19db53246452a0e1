"""Decides identities and inequalities between scalar expressions, for all values of their symbols.

The expressions are evaluated in a `Tower` once for every combination of signs that it asks about. If the claim
holds in each combination that some point has, it holds on a dense part of the domain, and so by continuity
wherever both sides have a value. If not, a point of the failing combination is checked as a counterexample.
"""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy
from flint import fmpq, fmpq_mpoly

from .cells import evaluate, sample_points
from .convert import Expr, rational
from .points import Point, allowed, holds_at, nonzero_at, random_points, sign_at
from .tower import NegativeRadicand, NotAlgebraic, Tower

Signs = list[tuple[fmpq_mpoly, int]]


@dataclass(frozen=True)
class Goal:
    """`expression` = 0, ≥ 0 or > 0; or it is a `divisor`, which must not vanish on any open set."""

    expression: Expr
    relation: str = "="


@dataclass(frozen=True)
class Decision:
    """`holds` is None if undecided. If it is False, goal number `failed` provably fails at `point`."""

    holds: bool | None
    point: Point = field(default_factory=dict)
    failed: int = 0


def decide(goals: Sequence[Goal], given: Expr = sympy.true) -> Decision:
    """`given` is made of relations, And and Or. A proof also needs a point at which it holds."""
    symbols = sorted(set(given.free_symbols).union(*(g.expression.free_symbols for g in goals)), key=str)
    witnessed = False
    for point in random_points(symbols, 40):
        if holds_at(given, point):
            witnessed = True
            if (failed := _failure(goals, point, generic=False)) is not None:
                return Decision(False, point, failed)
    try:
        return (
            _by_cases(goals, given, symbols, witnessed) if all(s.is_real for s in symbols) else Decision(None)
        )
    except NotAlgebraic:
        return Decision(None)


def _failure(goals: Sequence[Goal], point: Point, generic: bool) -> int | None:
    """A divisor may vanish at a special point, but not at one that stands for an open set."""
    for index, goal in enumerate(goals):
        if goal.relation == "=":
            fails = nonzero_at(goal.expression, point)
        else:
            failing = {">=": (-1,), ">": (-1, 0), "divisor": (0,) if generic or not point else ()}
            fails = sign_at(goal.expression, point) in failing[goal.relation]
        if fails:
            return index
    return None


def _without_exponentials(goals: Sequence[Goal]) -> tuple[list[Goal], list[Expr]]:
    """Each exp(u) of a real u becomes a positive symbol. What holds for all values of that holds for exp(u)."""
    if not any(goal.expression.has(sympy.exp) for goal in goals):
        return list(goals), []
    split = [
        goal.expression.replace(sympy.exp, lambda u: sympy.expand_power_exp(sympy.exp(sympy.expand(u))))
        for goal in goals
    ]
    powers = {e: e.exp.as_coeff_Mul() for x in split for e in x.atoms(sympy.exp) if e.exp.is_real}
    common = math.lcm(*(int(c.q) for c, _ in powers.values() if c.is_Rational))
    stand_ins = {u: sympy.Dummy(positive=True) for _, u in powers.values()}
    mapping = {e: stand_ins[u] ** (c * common) for e, (c, u) in powers.items()}
    return [Goal(x.xreplace(mapping), g.relation) for x, g in zip(split, goals, strict=True)], [
        *stand_ins.values()
    ]


def _excluded(tower: Tower, condition: Expr) -> bool:
    """Whether the condition is false in this case. Where it is not an open condition, it excludes nothing."""
    if isinstance(condition, sympy.And | sympy.Or):
        return (any if isinstance(condition, sympy.And) else all)(_excluded(tower, c) for c in condition.args)
    if not isinstance(condition, sympy.StrictGreaterThan | sympy.StrictLessThan):
        return condition is sympy.false
    try:
        difference = condition.gts - condition.lts
        # At the edge of a root's domain, a strict inequality need not hold on an open set.
        rooted = any(not p.exp.is_Integer and not p.base.is_nonnegative for p in difference.atoms(sympy.Pow))
        return not rooted and tower.sign(difference) <= 0
    except (NotAlgebraic, NegativeRadicand, ZeroDivisionError):
        return False


def _satisfied(tower: Tower, goal: Goal) -> bool:
    if goal.relation in (">=", ">"):
        return tower.sign(goal.expression) >= 0
    return tower.is_zero(tower.value(goal.expression)[0]) == (goal.relation == "=")


def _cases(goals: Sequence[Goal], given: Expr, symbols: list[Expr], every: bool) -> Iterator[Signs]:
    """The combinations of signs in which a goal fails, or with `every` all, that `given` does not exclude."""
    pending: list[Signs] = [[]]
    while pending:
        signs = pending.pop()

        def oracle(p: fmpq_mpoly, signs: Signs = signs) -> int:
            for known, sign in signs:
                if known == p:
                    return sign
            pending.append([*signs, (p, -1)])
            signs.append((p, 1))
            return 1

        tower = Tower(symbols, oracle)
        try:
            holds = not every and all(_satisfied(tower, goal) for goal in goals)
        except (NegativeRadicand, ZeroDivisionError):
            holds = False
        if not holds and not _excluded(tower, given):
            yield signs


def _points_with(signs: Signs, symbols: list[Expr]) -> Iterator[list[fmpq]]:
    """Points with these signs. If there is none at all, the case does not occur."""
    ring, generator = Tower(symbols).ring, random.Random(0)

    def fits(point: list[fmpq]) -> bool:
        return all(evaluate(ring, p, point) * sign > 0 for p, sign in signs)

    def cell_points() -> Iterator[list[fmpq]]:
        for point in filter(fits, sample_points(ring, [p for p, _ in signs])):
            yield point
            for k in (1, 2, 4, 8, 16, 64, 256):  # a short decimal may happen to be a special point
                yield [x + (abs(x) or 1) * fmpq(generator.randint(-9, 9), 10**k) for x in point]

    quick = ([fmpq(int(x.p), int(x.q)) for x in point.values()] for point in random_points(symbols, 60))
    return filter(fits, itertools.chain(quick, cell_points()))


def _by_cases(goals: Sequence[Goal], given: Expr, symbols: list[Expr], witnessed: bool) -> Decision:
    algebraic, stand_ins = _without_exponentials(goals)

    def candidates(signs: Signs) -> list[Point]:
        found = itertools.islice(_points_with(signs, symbols + stand_ins), 12)
        return [dict(zip(symbols, map(rational, values), strict=False)) for values in found]

    def valid(point: Point) -> bool:
        return all(allowed(*item) for item in point.items()) and holds_at(given, point)

    settled = all(goal.relation != ">" or _positive(goal.expression) for goal in goals)
    for signs in _cases(algebraic, given, symbols + stand_ins, every=False):
        points = candidates(signs)
        settled = settled and not points
        for point in filter(valid, points):
            if (failed := _failure(goals, point, generic=True)) is not None:
                return Decision(False, point, failed)
    if settled and not witnessed:
        settled = any(
            any(map(valid, candidates(s))) for s in _cases([], given, symbols + stand_ins, every=True)
        )
    return Decision(True if settled else None)


def _positive(e: Expr) -> bool:
    """Continuity gives ≥ 0 at special points. That it is not 0 there takes SymPy's reasoning on assumptions."""
    return any(form(e).is_positive for form in (lambda x: x, sympy.factor, sympy.expand))
