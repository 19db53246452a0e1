"""Small systems that are hard, or have no solution, each for one known reason. A is A − (ρ/2)I."""

import math

import numpy as np
from hypothesis import strategies as st

from .drafts import Draft, block

_ROTATION = [[0, 1], [-1, 0]]


def _chain(n: int) -> Draft:
    """n integrators, weighted so that the closed loop has the one Jordan block of (λ + 1)ⁿ."""
    return block(np.eye(n, k=1), np.eye(n)[:, -1:], np.diag([math.comb(n, k) for k in range(n)]))


@st.composite
def hard_blocks(draw: st.DrawFn, problem: str, most: int) -> Draft:
    small = 2.0 ** -draw(st.integers(8, 32))
    choices = [
        block(1, small, 1),  # weak control of an unstable mode
        block(0, 1, small),  # eigenvalues ±√small
        block([[1 + small, 0], [0, 1]], [[1], [1]], 1),  # nearly uncontrollable
        block(_ROTATION, [[0], [1]], small),  # a barely weighted oscillator
        _chain(2),
        _chain(3),
    ]
    if problem != "care":
        choices.append(block(0, 1, 1, Gamma=1 - small))  # next to the paper's Example 2
    return draw(st.sampled_from([choice for choice in choices if len(choice["A"]) <= most]))


@st.composite
def ill_posed_blocks(draw: st.DrawFn, problem: str, most: int) -> Draft:
    a, extra = draw(st.integers(0, 2)), draw(st.integers(0, 2))
    choices = [
        block(a, 1, -(a**2) - extra),  # imaginary-axis: λ² = −extra
        block(a, 0, 1),  # not-stabilizable
        block(_ROTATION, [[0], [1]], 0),  # imaginary-axis: an oscillator that the cost does not see
        block(np.add(_ROTATION, a * np.eye(2)), [[0], [0]], 1),  # not-stabilizable
    ]
    if problem == "care":
        choices.append(block(1 + a, [[1, 1]], 1, R=np.diag([1, -1])))  # not-a-graph: the inputs cancel in M
    else:  # Π exists, and H fails
        choices.append(block(0, 1, 1 + extra, Gamma=1))  # imaginary-axis: the paper's Example 2
        choices.append(block(-2, 1, -1, Gamma=-3 - extra))  # imaginary-axis
    if problem == "game":
        choices += [
            block([[0, 0], [-1, 0]], [[1], [1]], 1, Gamma=[[0, 1], [0, 2]]),  # too-many-stable
            block([[0, 0], [1, 0]], [[1], [1]], 1, Gamma=[[0, 1], [0, 2]]),  # too-few-stable
            # not-a-graph: (0, e₁) generates the stable subspace, whose eigenvalues are all −1.
            block(np.eye(3, k=-1), np.eye(3), 1, Gamma=[[4, -5, 0], [3, -7, 1], [1, -3, 2]]),
        ]
    return draw(st.sampled_from([choice for choice in choices if len(choice["A"]) <= most]))
