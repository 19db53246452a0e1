"""The other claims of the made-up manuscript in manuscript.toml."""

from pathlib import Path

import sympy

import lqmf_sym as lq
from lqmf_sym.claims import Identity, Printed, matrix

model = lq.load(Path(__file__).with_name("manuscript.toml"))
calibrated = model.substitute(b=1, q=3)

Pi = lq.derive(model).formulas["Pi"][0, 0]
b, q = sympy.Symbol("b", nonzero=True), sympy.Symbol("q", positive=True)
A, Y = matrix("A"), matrix("Y", symmetric=True)

CLAIMS = [
    Identity(
        id="manuscript/riccati",
        where="Section 2",
        statement="Π solves 2Π + b²Π² = q.",
        left=2 * Pi + b**2 * Pi**2,
        right=q,
    ),
    Identity(
        id="manuscript/lyapunov",
        where="Section 2",
        statement="If AᵀY + YA = 0, then (Aᵀ)²Y = YA².",
        left=A.T * A.T * Y,
        right=Y * A * A,
        given=[(A.T * Y + Y * A, 0)],
    ),
    Printed(id="manuscript/table-Pi", where="Table 1", model=calibrated, quantity="Pi", value="1.0000"),
    Printed(id="manuscript/table-s0", where="Table 1", model=calibrated, quantity="s0", value="-0.6717"),
]
