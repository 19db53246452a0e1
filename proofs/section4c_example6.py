"""Example 6: a game, solved by a Schur decomposition."""

import lqmf_sym as lq
from lqmf_sym.claims import Printed, PrintedSchur

model = lq.Game(A="[5 -5; 0 10]", B=[1, 1], Q=1, R=1, Gamma="[5 0; 2.5 5]", eta=[1, 0], rho=2, x0=[1, 1])

M_mfg = """[14.7999 -42.0915  -1.0000  -1.0000
            10.7999 -28.0915  -1.0000  -1.0000
             5.0000   0      -14.7999 -10.7999
             2.5000   5.0000  42.0915  28.0915]"""
T = """[-8.9356 -13.4806  27.2557 -35.7593
         0       -2.0950 -46.5898 -32.5048
         0        0        9.2522 -15.8037
         0        0        0        1.7783]"""
U = """[-0.5425 -0.6081 -0.0928  0.5721
        -0.3060 -0.4284 -0.3027 -0.7945
         0.5543 -0.1947 -0.7863  0.1911
        -0.5521  0.6394 -0.5305  0.0700]"""


def printed(quantity: str, value: str) -> Printed:
    return Printed(id=f"example-6/{quantity}", where="Example 6", model=model, quantity=quantity, value=value)


def factor(part: str, value: str | None = None) -> PrintedSchur:
    return PrintedSchur(
        id=f"example-6/{part}", where="Example 6", model=model, U=U, T=T, part=part, value=value
    )


CLAIMS = [
    printed("H", M_mfg),
    printed("eigenvalues", "9.2522, 1.7783, -2.0950, -8.9356"),
    factor("T"),
    factor("U"),
    factor("U11", "[-0.5425 -0.6081; -0.3060 -0.4284]"),
    factor("det_U11", "0.0464"),
    printed("s0", "[2.31075; -4.11538]"),
]
