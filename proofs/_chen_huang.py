"""The paper's notation, as matrices of every size. `social` and `game` hold the formulas of the solver."""

import sympy

from lqmf_sym import formulas
from lqmf_sym.claims import blocks, matrix

A, B, Gamma = matrix("A"), matrix("B", "n", "m"), matrix("Gamma")
Q, R, Pi = matrix("Q", symmetric=True), matrix("R", "m", definite=True), matrix("Pi", symmetric=True)
eta, x0, xbar, s = (matrix(name, "n", 1) for name in ("eta", "x0", "xbar", "s"))
O, o, I = 0 * A, 0 * eta, 0 * A + 1
J = blocks([[O, I], [-I, O]])

rho, t = sympy.Symbol("rho", positive=True), sympy.Symbol("t", nonnegative=True)
decay = 1 / (1 + sympy.Symbol("w", nonnegative=True))  # stands for exp(−ρt/2), and has the same range
rate = sympy.exp(-rho * t / 2).diff(t) / sympy.exp(-rho * t / 2)

M = formulas.control_weight(B, R)
social, game = (formulas.MeanField(kind, A, M, Q, Gamma, eta, rho, G=O, f=o) for kind in (True, False))
Q_Gamma, eta_Gamma = formulas.Q_Gamma(Q, Gamma), formulas.eta_Gamma(Q, Gamma, eta)
loop = social.agent_loop(Pi)  # the paper's 𝒜

X = matrix("X", symmetric=True)
A_C = loop - M * X
equation_17 = (X * loop + loop.T * X - X * M * X - Q_Gamma, 0)

STABLE_INTEGRAL = "the exponential of a stable matrix F is integrable, with integral −F⁻¹"
