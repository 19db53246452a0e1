"""Certified solutions and symbolic proofs for linear-quadratic mean field control.

>>> import lqmf_sym as lq
>>> model = lq.Social(A=2, B=1, Q=2, R=1, Gamma=1, eta=1, rho=1, x0=1)
>>> print(lq.solve(model, digits=12).s0)
-0.561552812809

The public names are those listed here, and those that `lqmf_sym.claims`, `lqmf_sym.testing` and
`lqmf_sym.formulas` list. Each is imported on first use, since SymPy and its like are slow to load.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import IllPosed, ModelError, Undecided

if TYPE_CHECKING:
    from .batch.results import Result
    from .batch.run import solve_many
    from .certify.enclosure import Enclosure
    from .claims.report import verify
    from .files.load import load
    from .files.results import load_results, save_results
    from .models.matrix import ExactMatrix
    from .models.model import Care, Game, Model, Social
    from .regions.report import Region
    from .regions.solvable import region
    from .schur import ordered_schur
    from .solution import Solution, solve
    from .symbolic.derivation import Derivation, derive

__version__ = "0.1.0"

_HOMES = {
    "batch.results": ["Result"],
    "batch.run": ["solve_many"],
    "certify.enclosure": ["Enclosure"],
    "claims.report": ["verify"],
    "files.load": ["load"],
    "files.results": ["load_results", "save_results"],
    "models.matrix": ["ExactMatrix"],
    "models.model": ["Care", "Game", "Model", "Social"],
    "regions.report": ["Region"],
    "regions.solvable": ["region"],
    "schur": ["ordered_schur"],
    "solution": ["Solution", "solve"],
    "symbolic.derivation": ["Derivation", "derive"],
}

__all__ = [
    "Care",
    "Derivation",
    "Enclosure",
    "ExactMatrix",
    "Game",
    "IllPosed",
    "Model",
    "ModelError",
    "Region",
    "Result",
    "Social",
    "Solution",
    "Undecided",
    "derive",
    "load",
    "load_results",
    "ordered_schur",
    "region",
    "save_results",
    "solve",
    "solve_many",
    "verify",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    if name in ("claims", "formulas", "testing"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
