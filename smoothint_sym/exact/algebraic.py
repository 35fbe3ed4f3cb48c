"""The zero test for numbers built from rationals, roots, and cos and sin at rational angles.

Such a number is zero or at least 1/(l·u^(D-1)) in size, where D bounds its degree and u and l are
as computed below (Burnikel, Funke, Mehlhorn, Schirra and Schmitt).
"""

import math

import sympy
from flint import arb, fmpz
from sympy import Expr

from smoothint_sym.exact.balls import ball, working_precision

_MAX_SEPARATION_BITS = 100_000


def is_algebraic(constant: Expr) -> bool:
    """Whether the constant is written in the way that this test needs."""
    return _separation_sizes(constant) is not None


def is_algebraic_zero(constant: Expr) -> bool:
    if (sizes := _separation_sizes(constant)) is None:
        return False
    roots = {(p.base, p.exp.q) for p in constant.atoms(sympy.Pow)}
    degree = math.prod(q for _, q in roots)
    # Every wave is a polynomial in cos(2π/order), whose degree is φ(order)/2.
    angles = map(_turns, constant.atoms(sympy.cos, sympy.sin))
    order = 4 * math.lcm(*(angle.q for angle in angles if angle is not None))
    if order > _MAX_SEPARATION_BITS:
        return False
    bits = sizes[1] + sizes[0] * (degree * int(fmpz(order).euler_phi()) // 2 - 1) + 1
    if bits > _MAX_SEPARATION_BITS:
        return False
    with working_precision(bits + sizes[0] + 128):
        return abs(ball(constant)) < arb(2) ** -bits


def _turns(constant: Expr) -> sympy.Rational | None:
    """q, if the constant is cos(qπ) or sin(qπ) for a rational q."""
    if not isinstance(constant, sympy.cos | sympy.sin):
        return None
    multiple, rest = constant.args[0].as_coeff_Mul()
    return multiple if rest is sympy.pi else None


def _separation_sizes(constant: Expr) -> tuple[int, int] | None:
    """Upper bounds on log2 u and log2 l, or None for a constant of another kind."""
    if constant.is_Rational:
        return constant.p.bit_length(), constant.q.bit_length()
    if _turns(constant) is not None:
        return 1, 1  # twice it is an algebraic integer whose conjugates lie in [-2, 2]
    if constant.is_Pow and constant.exp.is_Rational:
        if (base := _separation_sizes(constant.base)) is None:
            return None
        times, degree = constant.exp.p, constant.exp.q
        upper, lower = (base[0] + (degree - 1) * base[1]) // degree + 1, base[1]
        return (times * upper, times * lower) if times > 0 else (-times * lower, -times * upper)
    if not (constant.is_Add or constant.is_Mul):
        return None
    parts = [sizes for part in constant.args if (sizes := _separation_sizes(part))]
    if len(parts) < len(constant.args):
        return None
    lower = sum(l for _, l in parts)
    if constant.is_Mul:
        return sum(u for u, _ in parts), lower
    return max(u - l for u, l in parts) + lower + len(parts).bit_length(), lower
