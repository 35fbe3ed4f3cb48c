"""The normal form: a formula as a fraction of polynomials in its symbols and other atoms.

>>> import sympy
>>> N, x = sympy.symbols("N x")
>>> term_ratio(x**N / sympy.factorial(N), N).factored()
x/(N + 1)
"""

from smoothint_sym.algebra.division import divided, partial_fractions
from smoothint_sym.algebra.form import NormalForm, factored, in_one_ring, normal_form, term_ratio
from smoothint_sym.algebra.polynomials import TooLarge
from smoothint_sym.algebra.quotient import NoValue

__all__ = [
    "NoValue",
    "NormalForm",
    "TooLarge",
    "divided",
    "factored",
    "in_one_ring",
    "normal_form",
    "partial_fractions",
    "term_ratio",
]
