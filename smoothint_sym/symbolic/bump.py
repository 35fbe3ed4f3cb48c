"""The Gaussian bump exp(-x²/(2δ²)) of which the paper's f_N is made."""

import sympy
from sympy import Expr, S

from smoothint_sym.series.closed_forms.shapes import product


def bump_area(delta: Expr) -> Expr:
    """δ√(2π), the integral of one bump, and so the factor from S(N) to I(N)."""
    return delta * sympy.sqrt(2 * sympy.pi)


def bell_curve(order: int, x: Expr, width: Expr) -> Expr:
    """(-d/dx)^order exp(-x²/(2·width²))."""
    if order < 3:
        polynomial = (S.One, x, x**2 - width**2)[order]
        factors = (width ** (-2 * order), polynomial)
    else:
        unit = width * sympy.sqrt(2)
        factors = (unit**-order, sympy.hermite(order, x / unit, evaluate=False))
    return product(*factors, sympy.exp(-(x**2) / (2 * width**2)))
