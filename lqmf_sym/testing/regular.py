"""Repairs a draft until it is solvable and well conditioned, so that no example is thrown away."""

import itertools

import numpy as np

from .drafts import Draft

# No bound is a round number, so that small whole numbers do not land on one.
_LEAST_DISTANCE = 0.23  # of an eigenvalue from the imaginary axis
_MOST_CONDITION = 211.0  # of the eigenvectors, and of U₁₁
_MOST_SENSITIVITY = 2003.0  # of the solution to a relative change of the data


def _is_benign(A: np.ndarray, M: np.ndarray, W: np.ndarray, A2: np.ndarray) -> bool:
    """Whether A₂ᵀP + PA − PMP + W = 0 is easy by any sound method, even one that uses eigenvectors."""
    n, H = len(A), np.block([[A, -M], [-W, -A2.T]])
    values, vectors = np.linalg.eig(H)
    stable = values.real < 0
    if np.abs(values.real).min() < _LEAST_DISTANCE or stable.sum() != n:
        return False
    top, bottom = vectors[:n, stable], vectors[n:, stable]
    if min(np.linalg.svd(X, compute_uv=False)[-1] for X in (vectors, top)) * _MOST_CONDITION < 1:
        return False
    P = np.linalg.solve(top.T, bottom.T).T.real
    sylvester = np.kron(np.eye(n), (A2 - M @ P.T).T) + np.kron((A - M @ P).T, np.eye(n))
    separation = np.linalg.svd(sylvester, compute_uv=False)[-1]
    return bool(np.linalg.norm(H) * (1 + np.linalg.norm(P)) < _MOST_SENSITIVITY * separation)


def _is_regular(problem: str, draft: Draft) -> bool:
    A, Q, drift = draft["A"], draft["Q"], draft["A"] + draft["G"]
    M, tracked = draft["B"] @ np.linalg.solve(draft["R"], draft["B"].T), np.eye(len(A)) - draft["Gamma"]
    if not _is_benign(A, M, Q, A):
        return False
    if problem == "social":
        return _is_benign(drift, M, tracked.T @ Q @ tracked, drift)
    return problem == "care" or _is_benign(drift, M, Q @ tracked, A)


def regular(problem: str, draft: Draft) -> Draft:
    """The draft with the least of some extra state weight and damping that makes it regular.

    Enough damping always does, if it differs from state to state: H is then nearly diagonal.
    """
    n = len(draft["A"])
    mild = [(0, 0), (0, 1), (1, 0), (0, 4), (2, 0), (2, 4), (4, 0), (4, 4), (8, 0)]
    graded = ((2**k * (1 + np.arange(n) / 4), 0) for k in itertools.count(2))
    repairs = (
        draft | {"A": draft["A"] - damping * np.eye(n), "Q": draft["Q"] + weight * np.eye(n)}
        for damping, weight in itertools.chain(mild, graded)
    )
    return next(repaired for repaired in repairs if _is_regular(problem, repaired))
