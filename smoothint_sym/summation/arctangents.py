"""Telescoping sums of arctangents of rational functions.

Up to a multiple of π, atan(p/q) is the argument of q + ip, and so the sum of the arguments of its
factors over the Gaussian rationals. The sum telescopes if these cancel under shifts.
"""

from collections import defaultdict

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr, S

from smoothint_sym.exact.zero import sign
from smoothint_sym.language.recurrences.polynomials import complex_roots, whole_roots

_MAX_DEGREE = 8
_MAX_GAP = 40
_MAX_EARLY_VALUES = 2000


def arctangent_antidifference(term: Expr, index: sympy.Symbol, first: int) -> Expr | None:
    """A G with G(n + 1) - G(n) = term at each whole n >= first, for Σ (fraction)·atan(p/q)."""
    term = term.replace(sympy.acot, lambda x: sympy.atan(1 / x))
    whole_index = sympy.Dummy(real=True)
    classes: dict[sympy.Poly, dict[int, Expr]] = defaultdict(lambda: defaultdict(lambda: S.Zero))
    divisors = []
    for part in sympy.Add.make_args(
        sympy.expand_mul(term.xreplace({index: whole_index}), deep=False)
    ):
        c, angle = part.as_coeff_Mul(rational=True)
        if (fraction := tangent_fraction(angle, whole_index)) is None:
            return None
        p, q = fraction
        divisors.append(q)
        for factor, times in gaussian_factors(p, q):
            if (found := _normalised(factor)) is not None:
                base, offset, side = found
                classes[base][offset] += c * times * side
    whole = S.Zero
    for base, weights in classes.items():
        if sum(weights.values()) != 0 or max(weights) - min(weights) > _MAX_GAP:
            return None
        carried = S.Zero
        for offset in range(min(weights), max(weights)):
            carried -= weights[offset]
            if carried:
                angle, divisor = _argument(base.shift(offset))
                whole += carried * angle.xreplace({whole_index: index})
                divisors.append(divisor)
    return whole if _has_no_jump(term, whole, index, first, divisors) else None


def tangent_fraction(angle: Expr, x: sympy.Symbol) -> tuple[sympy.Poly, sympy.Poly] | None:
    """(p, q) for atan(p/q), with rational coefficients."""
    if not isinstance(angle, sympy.atan) or angle.free_symbols != {x}:
        return None
    (function,) = angle.args
    is_short = all(
        k.exp.is_Integer and abs(k.exp) <= _MAX_DEGREE for k in function.atoms(sympy.Pow)
    )
    if not is_short or function.atoms(sympy.Function, sympy.NumberSymbol):
        return None
    p, q = (sympy.Poly(y, x, domain=sympy.QQ) for y in sympy.fraction(sympy.cancel(function)))
    if max(p.degree(), q.degree()) > _MAX_DEGREE:
        return None
    return p, q


def gaussian_factors(p: sympy.Poly, q: sympy.Poly) -> list[tuple[sympy.Poly, int]]:
    """The monic irreducible factors of q + ip, each with its multiplicity."""
    whole = sympy.Poly(q.as_expr() + sympy.I * p.as_expr(), p.gen, domain=sympy.QQ_I)
    return [(factor.monic(), times) for factor, times in whole.factor_list()[1]]


def _normalised(factor: sympy.Poly) -> tuple[sympy.Poly, int, int] | None:
    """(f, j, ±1) where the monic factor is f(x + j) or its conjugate; None if it is real."""
    offset = int(sympy.re(factor.all_coeffs()[1]) / factor.degree() // 1)
    coefficients = factor.shift(-offset).all_coeffs()
    side = next((int(sympy.sign(sympy.im(c))) for c in coefficients if sympy.im(c)), 0)
    mirrored = [c if side > 0 else sympy.conjugate(c) for c in coefficients]
    return (sympy.Poly(mirrored, factor.gen, domain=sympy.QQ_I), offset, side) if side else None


def _argument(factor: sympy.Poly) -> tuple[Expr, sympy.Poly]:
    """The argument of u + iv as -atan(u/v), which is right up to a constant where v ≠ 0; and v."""
    parts = zip(*(c.as_real_imag() for c in factor.all_coeffs()), strict=True)
    u, v = (sympy.Poly(part, factor.gen, domain=sympy.QQ) for part in parts)
    return -sympy.atan(sympy.factor(u.as_expr() / v.as_expr())), v


def _has_no_jump(
    term: Expr, whole: Expr, index: sympy.Symbol, first: int, divisors: list[sympy.Poly]
) -> bool:
    """G(x + 1) - G(x) - term has the derivative 0, so it is constant between real poles.

    It is therefore enough to see that it vanishes at each whole n up to just past the last pole.
    """
    last = first
    for divisor in divisors:
        polynomial = fmpq_poly([fmpq(c.p, c.q) for c in reversed(divisor.all_coeffs())])
        if any(root >= first for root in whole_roots(polynomial)):
            return False
        for root in complex_roots(polynomial.numer()):
            if root.imag.contains(0):
                last = max(last, int(root.real.upper().ceil().fmpz()) + 1)
    gap = whole.xreplace({index: index + 1}) - whole - term
    indices = range(first, last + 1)
    return len(indices) <= _MAX_EARLY_VALUES and all(
        sign(gap.xreplace({index: n})) == 0 for n in indices
    )
