"""What the decentralized law costs N agents, and the least cost with full information.

No matrix here grows with N. Throughout, V = Σ₀ + DDᵀ/ρ.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from flint import arb, arb_mat, fmpq

from ..errors import Undecided
from ..formulas import Riccati, discounted
from ..matrices import blocks, identity, zeros
from ..quantities import Unavailable
from ..riccati import Solver

if TYPE_CHECKING:
    from .quantities import GameQuantities

CONTROLS = (
    "best_cost is the least over controls that keep exp(-rho t/2) x square-integrable; without "
    "detectability, letting the state grow can cost less."
)
_MAY_BE_INFINITE = (
    "The cost of the decentralized law may be infinite: under it, the distance of the agents' mean from "
    "xbar is not proved to grow more slowly than exp(rho t/2)."
)
_NO_MINIMUM = "One player's best reply is not proved to exist: its Riccati equation was not solved."


class Costs:
    def __init__(self, problem: "GameQuantities") -> None:
        assert problem.agents is not None
        self.problem, self.N = problem, problem.agents

    def spread(self, bits: int) -> arb_mat:
        D = self.problem.matrix("D")
        return self.problem.matrix("Sigma0") + D * D.transpose() * (1 / self.problem.lifted(bits).rho)

    def solver(self, equation: Callable[[int], Riccati], failure: str) -> Callable[[int], arb_mat]:
        """These equations contain Π, so no exact test applies: a failed search leaves the cost unknown."""
        solver = Solver(equation, lambda: False, self.problem.model.states, self.problem.limit)

        def enclose(bits: int) -> arb_mat:
            try:
                return solver.enclose(bits)
            except Undecided:
                raise Unavailable(failure) from None

        return enclose

    def cost(self, bits: int) -> arb:
        raise NotImplementedError

    def best_cost(self, bits: int) -> arb:
        raise NotImplementedError

    def gap(self, bits: int) -> arb:
        raise NotImplementedError


class SocialCosts(Costs):
    """The problem splits into the agents' mean and their deviations from it."""

    @cached_property
    def _Y(self) -> Callable[[int], arb_mat]:
        def equation(bits: int) -> Riccati:
            return self.problem.lifted(bits).gap_equation(self.problem.Pi(bits), self.problem.X(bits))

        return self.solver(equation, _MAY_BE_INFINITE)

    def best_cost(self, bits: int) -> arb:
        problem, V = self.problem, self.spread(bits)
        data, P, c, x0 = problem.lifted(bits), problem.P(bits), problem.c(bits), problem.matrix("x0")
        running = data.eta.transpose() * data.Q * data.eta + c.transpose() * (2 * data.f - data.M * c)
        mean = (x0.transpose() * (P * x0 + 2 * c))[0, 0] + running[0, 0] / data.rho
        return (self.N - 1) * (problem.Pi(bits) * V).trace() + (P * V).trace() + self.N * mean

    def gap(self, bits: int) -> arb:
        return (self._Y(bits) * self.spread(bits)).trace()

    def cost(self, bits: int) -> arb:
        return self.gap(bits) + self.best_cost(bits)


class GameCosts(Costs):
    """One player's problem in the state z = (its own x, the mean y of the others, x̄, 1).

    At N = 1 there are no others, and y is left out.
    """

    def _assemble(self, rows: list[list[arb_mat]]) -> arb_mat:
        """The block matrix, less its second block row and column if there are no others."""

        def kept(items: list) -> list:
            return items[:1] + items[2:] if self.N == 1 and len(items) == 4 else items

        return blocks([kept(row) for row in kept(rows)])

    def _reply(self, bits: int) -> Riccati:
        """The equation of the best reply."""
        problem = self.problem
        data, Pi, X, c = problem.lifted(bits), problem.Pi(bits), problem.X(bits), problem.c(bits)
        own, others = fmpq(1, self.N), fmpq(self.N - 1, self.N)
        O, o, nothing = zeros(X, X), zeros(c, c), arb_mat(1, 1)
        last = [o.transpose()] * 3 + [nothing]
        d = data.mean_input(c)
        drift = [
            [data.A + data.G * own, data.G * others, O, data.f],
            [data.G * own, data.A - data.M * Pi + data.G * others, -data.M * X, d],
            [O, O, data.mean_drift(problem.P(bits)), d],
            last,
        ]
        error = self._assemble([[identity(X) - data.Gamma * own, -data.Gamma * others, O, -data.eta]])
        M = self._assemble([[data.M, O, O, o], [O, O, O, o], [O, O, O, o], last])
        return Riccati(discounted(self._assemble(drift), data.rho), M, error.transpose() * data.Q * error)

    def _obedience(self, bits: int) -> Riccati:
        """The Lyapunov equation of the cost of u = −R⁻¹BᵀLz, the decentralized law."""
        problem, reply = self.problem, self._reply(bits)
        X, c = problem.X(bits), problem.c(bits)
        O, o = zeros(X, X), zeros(c, c)
        last = [o.transpose()] * 3 + [arb_mat(1, 1)]
        L = self._assemble([[problem.Pi(bits), O, X, c], [O, O, O, o], [O, O, O, o], last])
        return Riccati(reply.A - reply.M * L, zeros(L, L), reply.W + L.transpose() * reply.M * L)

    @cached_property
    def _best(self) -> Callable[[int], arb_mat]:
        return self.solver(self._reply, _NO_MINIMUM)

    @cached_property
    def _obeyed(self) -> Callable[[int], arb_mat]:
        return self.solver(self._obedience, _MAY_BE_INFINITE)

    def _value(self, Z: arb_mat, bits: int) -> arb:
        V, x0 = self.spread(bits), self.problem.matrix("x0")
        O, o = zeros(V, V), zeros(x0, x0)
        last = [o.transpose()] * 3 + [arb_mat(1, 1)]
        spread = self._assemble([[V, O, O, o], [O, V / max(self.N - 1, 1), O, o], [O, O, O, o], last])
        start = self._assemble([[x0], [x0], [x0], [arb_mat([[1]])]])
        return (Z * spread).trace() + (start.transpose() * Z * start)[0, 0]

    def best_cost(self, bits: int) -> arb:
        return self._value(self._best(bits), bits)

    def cost(self, bits: int) -> arb:
        return self._value(self._obeyed(bits), bits)

    def gap(self, bits: int) -> arb:
        return self.cost(bits) - self.best_cost(bits)
