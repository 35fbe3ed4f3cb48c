"""SymPy's relations and formulas, as text."""

import pytest
import sympy
from sympy import Eq, Limit, Ne, Product, Sum, oo

from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.from_sympy import as_text
from smoothint_sym.language.syntax import parse_statement

n, k, j, x, N, top = sympy.symbols("n k j x N top")
r = sympy.Symbol("r", integer=True, positive=True)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (Eq(Sum(k, (k, 1, n)), n**2), "sum(k, k=1..N) == N^2"),
        (Sum(N * n, (N, 1, n)) > 0, "sum(k*N, k=1..N) > 0"),  # the bound N captures nothing
        (Product(1 + x / r, (r, 1, top)) >= 1, "prod(1 + x/r, r=1..N) >= 1"),
        (Sum(j * k, (j, 1, k), (k, 1, n)) > 0, "sum(sum(j*k, j=1..k), k=1..N) > 0"),
        (Ne(2**r, r**2), "2^N != N^2"),
        (Eq(Limit((1 + 1 / x) ** x, x, oo), sympy.E), "limit((1 + 1/x)^x, x, oo) == e"),
        (Eq(Limit(sympy.sin(r) / r, r, oo), 0), "limit(sin(k)/k, k, oo) == 0"),
        (sympy.And(1 / n > 0, 1 / n <= x), "0 < 1/N <= x"),
        (sympy.bernoulli(n) < 1, "((-1)^(N)*bernoulli(N)) < 1"),
        (sympy.bernoulli(2 * n) < sympy.gamma(n), "bernoulli(2*N) < Gamma(N)"),
    ],
)
def test_readings(given, text):
    assert as_text(given) == text
    assert parse_statement(text, ["S"]).relations


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (n == n + 0, "already True"),
        (r > 0, "already True"),
        (n < N, "one index"),
        (n * sympy.Symbol("p", positive=True) > 1, "assumptions on p"),
        (n > sympy.Symbol("e"), "rename"),
        (Eq(n, sympy.I), "not real"),
        (sympy.And(n > 1, x > 2), "one chain"),
        (3, "not int"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(SmoothintError, match=cause):
        as_text(given)


def test_a_name_with_a_value_is_not_the_index():
    assert as_text(n < N, ["n"]) == "n < N"
