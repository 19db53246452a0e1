"""Routes to the right answer that share no code with the package."""

import random
from fractions import Fraction

import flint
import mpmath
import numpy as np


def rational(x):
    """The exact value of an mpmath number, a FLINT rational, a fraction or a decimal text."""
    if hasattr(x, "_mpf_"):
        sign, mantissa, exponent, _ = x._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    return Fraction(int(x.p), int(x.q)) if hasattr(x, "p") else Fraction(x)


def flat(values):
    values = values.tolist() if hasattr(values, "tolist") else values
    return [x for item in values for x in flat(item)] if isinstance(values, list) else [values]


def assert_encloses(enclosure, truth, slack=0):
    """Both the ball and its printed form hold the truth, known to the relative `slack`, and are tight."""
    truths = [rational(x) for x in flat(truth)]
    largest, printed = max(map(abs, truths)), enclosure.to_dict()
    for mids, rads in ((enclosure.mid, enclosure.rad), (printed["mid"], printed["rad"])):
        for x, mid, rad in zip(truths, map(rational, flat(mids)), map(rational, flat(rads)), strict=True):
            assert abs(x - mid) <= rad + Fraction(slack) * largest
            scale = abs(mid) * 10 if mid else largest or Fraction(1, 10**200)
            assert rad <= scale / 10**enclosure.digits


def random_matrix(generator, rows, columns, denominators=(1, 2, 3, 7)):
    def entry(*_):
        return Fraction(generator.randint(-9, 9), generator.choice(denominators))

    return np.array([[entry() for _ in range(columns)] for _ in range(rows)], dtype=object)


def exact(matrix):
    return flint.fmpq_mat(
        [
            [flint.fmpq(*Fraction(x).as_integer_ratio()) for x in row]
            for row in np.array(matrix, dtype=object).tolist()
        ]
    )


def inverse(matrix):
    rows = exact(matrix).inv().tolist()
    return np.array([[rational(x) for x in row] for row in rows], dtype=object)


def planted(seed, n, m):
    """A, B, Q and a full R whose stabilizing solution is a known rational X, with a known closed loop.

    The closed loop is −I less a skew matrix, so it is stable. Q is whatever fits, and is usually indefinite.
    """
    generator = random.Random(seed)
    B, root, X, skew = (random_matrix(generator, *shape) for shape in ((n, m), (m, m), (n, n), (n, n)))
    R, X = root @ root.T + np.eye(m, dtype=int), X + X.T
    loop, M = skew - skew.T - np.eye(n, dtype=int), B @ inverse(R) @ B.T
    A = loop + M @ X
    return {"A": A, "B": B, "Q": X @ M @ X - A.T @ X - X @ A, "R": R}, X, loop


def stable_graph(H):
    """U₂₁U₁₁⁻¹ by mpmath's eigenvectors, at its current precision."""
    values, vectors = mpmath.eig(H)
    n, stable = H.rows // 2, [k for k, z in enumerate(values) if mpmath.re(z) < 0]
    top, bottom = (
        mpmath.matrix([[vectors[i + shift, k] for k in stable] for i in range(n)]) for shift in (0, n)
    )
    return (bottom * top**-1).apply(mpmath.re)
