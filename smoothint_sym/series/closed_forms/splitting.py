"""Splitting logarithms and roots of products, so that the parts which telescope stand alone."""

import sympy
from sympy import Expr, S

from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.products import INDEX, Product, degree_of, products_of

_MAX_HARMONIC_SHIFT = 12


def split_up(term: Expr, first: int) -> Expr:
    """An equal term for n >= first, in which each logarithm and root holds one monic factor.

    Harmonic numbers a few steps apart are written by the earliest of them.
    """

    def rewritten(part: Expr) -> Expr:
        if part.is_Atom or not part.has(INDEX):
            return part
        if part.is_Add or part.is_Mul:
            return part.func(*map(rewritten, part.args))
        if isinstance(part, sympy.log) and (found := _factors(part.args[0], first, ">")):
            return sympy.Add(*(exponent * sympy.log(base) for base, exponent in found))
        if isinstance(part, sympy.polygamma) and part.args[0] == 0:
            return sympy.harmonic(part.args[1] - 1) - sympy.EulerGamma
        if not part.is_Pow or part.exp.has(INDEX):
            return part
        if part.exp.is_Integer:
            return _rationalised(rewritten(part.base), part.exp, first)
        found = _factors(part.base, first, ">=" if known(part.exp, ">", 0) else ">")
        return sympy.Mul(*(base ** (k * part.exp) for base, k in found)) if found else part

    return _with_one_harmonic(rewritten(term))


def _factors(value: Expr, first: int, relation: str) -> list[tuple[Expr, Expr]] | None:
    """Pairs (base, exponent) whose powers multiply to the value, with no base negative.

    A base with parameters is taken to be positive. The formula that results shows that condition.
    """
    if value.is_Add and not value.is_rational_function(INDEX):
        return None
    product, *others = products_of(value)
    if others or (product.factorials, product.wave, product.rest) != (1, 1, 1):
        return None
    constants = [(product.constant, S.One), (product.ratio, INDEX)]
    if any(known(base, "<=", 0) for base, _ in constants):
        return None
    if not all(keeps_sign(base, first, relation) for base in product.polynomials):
        return None
    return [(base, k) for base, k in (*constants, *product.polynomials.items()) if base != 1]


def keeps_sign(polynomial: Expr, first: int, relation: str) -> bool:
    """Whether a monic polynomial is positive after ``first``, and ``relation`` 0 there."""
    if polynomial.free_symbols != {INDEX}:
        return True
    start, *higher = reversed(sympy.Poly(polynomial.subs(INDEX, INDEX + first), INDEX).all_coeffs())
    if not known(start, relation, 0):
        return False
    if all(known(c, ">=", 0) for c in higher):
        return True
    is_rational = all(c.is_Rational for c in (start, *higher)) and degree_of(polynomial) < 20
    return is_rational and sympy.Poly(polynomial, INDEX).count_roots(first) == 0


def _rationalised(base: Expr, exponent: Expr, first: int) -> Expr:
    """base^exponent, by 1/(a + b) = (a - b)/(a² - b²) where that clears square roots."""
    if exponent < 0 and base.is_Add and len(base.args) == 2:
        squares = [sympy.expand(part**2) for part in base.args]
        norm = Product(squares[0] - squares[1])
        has_roots = not base.is_rational_function(INDEX)
        is_cleared = has_roots and all(x.is_polynomial(INDEX) for x in squares)
        if is_cleared and all(keeps_sign(factor, first, ">") for factor in norm.polynomials):
            return ((base.args[0] - base.args[1]) / norm.rational) ** -exponent
    return base**exponent


def _with_one_harmonic(term: Expr) -> Expr:
    calls = [f for f in term.atoms(sympy.harmonic) if f.has(INDEX)]
    values = {}
    for call in calls:
        x, order = (*call.args, S.One)[:2]
        gaps = (x - other.args[0] for other in calls if other.args[1:] == call.args[1:])
        gap = max(gap for gap in gaps if gap.is_Integer and gap <= _MAX_HARMONIC_SHIFT)
        steps = ((x - j) ** -order for j in range(gap))
        values[call] = sympy.harmonic(x - gap, *call.args[1:]) + sympy.Add(*steps)
    return term.xreplace(values)
