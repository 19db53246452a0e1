"""Example 4: a scalar social problem."""

from dataclasses import replace

import lqmf_sym as lq
from lqmf_sym.claims import Printed

model = lq.Social(A=2, B=1, Q=2, R=1, Gamma=1, eta=1, rho=1, x0=1)


def printed(quantity: str, value: str, label: str = "", statement: str = "") -> Printed:
    name = f"example-4/{label or quantity}"
    return Printed(
        id=name, where="Example 4", statement=statement, model=model, quantity=quantity, value=value
    )


def chopped(quantity: str) -> Printed:
    return replace(printed(quantity, "-0.5615"), correction=printed(quantity, "-0.5616"))


CLAIMS = [
    printed("Q_Gamma", "2"),
    printed("Pi", "3.5616"),
    printed("system", "[-1.5616 -1.0000; 2 2.5616]"),
    printed("H", "[-2.0616 -1.0000; 2.0000 2.0616]"),
    printed("eigenvalues", "-1.5, 1.5"),
    chopped("X"),
    printed("A_C", "-1.5"),
    chopped("s0"),
    printed("drift", "-1", "path-rate", "The paths decay like exp(−t)."),
    printed("c", "0", "path-limit", "The paths have no constant term."),
    printed("s0", "-0.5616", "path-s", "s(t) = −0.5616 exp(−t)."),
]
