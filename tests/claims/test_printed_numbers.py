"""Printed numbers. With A = 0, B = R = 1 and Q = x², the solution X is x, and the closed loop is −x."""

from fractions import Fraction

import pytest

import lqmf_sym as lq
from lqmf_sym.claims import Printed, PrintedSchur


def diagonal(*solutions):
    n = len(solutions)
    Q = [[Fraction(x) ** 2 * (i == j) for j in range(n)] for i, x in enumerate(solutions)]
    return lq.Care(A=[[0] * n] * n, B=1, Q=Q, R=1)


def decided(model, quantity, value, **options):
    return Printed(model=model, quantity=quantity, value=value, **options)._decide()


@pytest.mark.parametrize(
    ("true", "printed", "verdict"),
    [
        ("1.23456", "1.2346", "certified"),
        ("1.23456", "1.2345", "truncated"),
        ("1.23456", "1.2347", "refuted"),
        ("1.23456", "1.2344", "refuted"),
        ("1.23456", "-1.2346", "refuted"),
        ("1.23456", 1.2346, "certified"),
        ("1.23456", "1.20", "refuted"),  # a trailing zero counts
        ("1.23456", "1.2", "certified"),
        ("0.15", "0.1", "certified"),  # a tie goes either way
        ("0.15", "0.2", "certified"),
        ("0.14" + "9" * 120, "0.2", "refuted"),
        ("0.15" + "0" * 120 + "1", "0.1", "truncated"),
        ("0.14" + "9" * 260, "0.2", "undecided"),
        ("0.2", "0.1", "refuted"),
        ("0.99996", "1.0000", "certified"),
        ("0.00004", "0.0000", "certified"),
        ("0.00006", "0.0000", "truncated"),
        ("3.6", "4", "certified"),
        ("3.6", "3", "truncated"),
        ("1234", "1200", "refuted"),
        ("1234", "1.2e3", "certified"),
        ("1234", "1.20e3", "refuted"),
        ("1234", "1.23*10^3", "certified"),
        ("1234", "1.0e+03 * 1.234", "certified"),
        ("1234.4", "1.0e+03 * 1.234", "certified"),
        ("1.234e-80", "1.23e-80", "certified"),
        ("1.234e-80", "1.23e-81", "refuted"),
        ("52", "10*5", "refuted"),  # arithmetic is exact
        ("1/3", "1/3", "proved"),
        ("0.3333", "1/3", "refuted"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_the_printed_digits_set_the_tolerance(true, printed, verdict):
    assert decided(diagonal(true), "X", printed)[0] == verdict


@pytest.mark.parametrize(
    ("true", "printed", "verdict"),
    [
        (("1.25", "2.004"), "[1.25 0; 0 2]", "certified"),
        (("1.25", "2.3"), "[1.25 0; 0 2]", "refuted"),
        (("1250", "2004"), "1e3 * [1.25 0; 0 2]", "certified"),
        (("1250", "2300"), "1e3 * [1.25 0; 0 2]", "refuted"),
        (("1250", "2300"), "10^3 * [1.25 0; 0 2]", "refuted"),
        (("1e40", "2.5"), "[1.0e40 0; 0 2.6]", "refuted"),
        (("1/3", "2.004"), "[1/3 0; 0 2.00]", "certified"),
        (("0.333", "2.004"), "[1/3 0; 0 2.00]", "refuted"),
    ],
)
def test_a_bare_integer_is_held_to_the_finest_digit_beside_it(true, printed, verdict):
    assert decided(diagonal(*true), "X", printed)[0] == verdict


def test_a_refutation_names_the_entry_and_its_value():
    detail = decided(diagonal("1.25", "2.34567"), "X", "[1.25 0; 0 2.37]")[1]
    assert detail.startswith("X[2,2] = 2.34567") and "rounds to 2.35, not 2.37" in detail


# The closed loop is λ² + √3 λ + 1, with the roots −0.8660 ± 0.5i.
INTEGRATOR = lq.Care(A="[0 1; 0 0]", B=[0, 1], Q=1, R=1)


@pytest.mark.parametrize(
    ("model", "printed", "verdict"),
    [
        (diagonal(1, 2), "-1.0, -2.0", "certified"),
        (diagonal(1, 2), "-2.0, -1.0", "certified"),
        (diagonal(1, 2), "-1.0, -1.0", "refuted"),
        (diagonal(1, 1), "-1.0, -1.0", "certified"),
        (diagonal("1.04", "1.01"), "-1.0, -1.04", "certified"),
        (diagonal("1.04", "1.01"), "-1.0, -1.01", "certified"),
        (diagonal("1.06", 2), "-2.0, -1.0", "truncated"),
        (INTEGRATOR, "-0.8660 ± 0.5000i", "certified"),
        (INTEGRATOR, ["-0.8660-0.5i", "-0.8660+0.5j"], "certified"),
        (INTEGRATOR, [["-0.866", "0.5"], ["-0.866", "-0.5"]], "certified"),
        (INTEGRATOR, "-0.8660+0.5i, -0.8660+0.5i", "refuted"),
        (INTEGRATOR, "-0.8660, -0.8660", "refuted"),
        (INTEGRATOR, "0.8660 ± 0.5i", "refuted"),
    ],
)
def test_eigenvalues_match_one_to_one_in_any_order(model, printed, verdict):
    assert decided(model, "eigenvalues", printed)[0] == verdict


def test_a_path_is_held_to_its_closed_form():
    """The mean field of the paper's Example 4 is exp(−t)."""
    model = lq.Social(A=2, B=1, Q=2, R=1, Gamma=1, eta=1, rho=1, x0=1)
    assert decided(model, "xbar", ["0.3679", "0.1353"], times=[1, 2])[0] == "certified"
    assert decided(model, "xbar", ["0.1353", "0.3679"], times=[1, 2])[0] == "refuted"


def test_no_number_is_right_for_an_ill_posed_model():
    verdict, detail = decided(lq.Care(A=0, B=1, Q=0, R=1), "X", "0.0")
    assert verdict == "refuted" and "imaginary-axis" in detail


def test_schur_factors_that_are_not_unique_are_undecided():
    model = lq.Social(A="[0 1; -4 0]", B=[0, 1], Q=1, R=1, Gamma=0, rho=1)
    assert PrintedSchur(model=model, U=1, T=1, part="U").check().verdict == "undecided"


@pytest.mark.parametrize(
    ("quantity", "value", "words"),
    [("X", "[1 2 3]", "2×2"), ("Pi", "1", "unknown"), ("eigenvalues", "-1", "there are 2"), ("X", "k", "k")],
)
def test_a_malformed_value_is_bad_input(quantity, value, words):
    with pytest.raises(lq.ModelError, match=words):
        decided(INTEGRATOR, quantity, value)
