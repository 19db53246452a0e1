"""A linear system in many digits, at the cost of one inverse in doubles and products with vectors."""

from collections.abc import Callable

import numpy as np
from flint import arb_mat, ctx

from ..balls import from_doubles, norm_bound, precision, widened
from ..matrices import eye, identity, zeros
from .fixed import Fixed

_LEAST_STATES = 32


def solve_linear(apply: Callable[[arb_mat], arb_mat], right: arb_mat) -> arb_mat:
    """Encloses F⁻¹ right, where `apply(Z)` encloses FZ. Raises ZeroDivisionError if the precision is short.

    If ‖I − CF‖ ≤ δ < 1 for any C, then every x is within ‖C(right − Fx)‖/(1 − δ) of the solution.
    """
    one = eye(arb_mat, right.nrows())
    if right.nrows() >= _LEAST_STATES and ctx.prec <= 2000:
        try:
            with precision(50), np.errstate(all="ignore"):
                F = Fixed.from_balls(apply(one))
                inverse = np.linalg.inv(F.doubles())
                delta = norm_bound(identity(F) - Fixed.from_doubles(inverse) * F)
        except (np.linalg.LinAlgError, ZeroDivisionError):
            return apply(one).solve(right)
        if delta < 2**-10:
            C, x = from_doubles(inverse), zeros(right, right)
            for _ in range(ctx.prec // 10):
                step = C * (right - apply(x))
                if all(entry.contains(0) for entry in step.entries()):
                    break
                x = (x + step).mid()
            else:
                step = C * (right - apply(x))
            return widened(x, norm_bound(step) / (1 - delta))
    return apply(one).solve(right)
