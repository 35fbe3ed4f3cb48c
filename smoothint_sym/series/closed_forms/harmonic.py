"""Terms with harmonic numbers: summation by parts, and Euler's sums Σ zⁿ·Hₙ/nˢ."""

from dataclasses import replace

import sympy
from sympy import Expr, S

from smoothint_sym.exact.polylog import polylog
from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.convergence import converges_if
from smoothint_sym.series.closed_forms.parts import Known, NoClosedForm, moved, value_at
from smoothint_sym.series.closed_forms.products import INDEX, Product, line_of, shift_of
from smoothint_sym.series.closed_forms.telescoping import shifted, split

_MAX_SHIFT = 12
_MAX_POWER = 30


def harmonic_degree(product: Product) -> int:
    """The number of harmonic numbers that the product holds; 0 if it holds other functions too."""
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(product.rest)]
    is_plain = product.factorials == 1 and not product.powers
    if is_plain and all(_step(call) is not None and k.is_Integer and k > 0 for call, k in powers):
        return sum(int(k) for _, k in powers)
    return 0


def _step(call: Expr) -> Expr | None:
    """H at n + 1 less H at n, for a harmonic number whose argument rises by a few whole steps."""
    if not isinstance(call, sympy.harmonic) or (line := line_of(call.args[0])) is None:
        return None
    x, order = (*call.args, S.One)[:2]
    if not (line[0].is_Integer and 0 < line[0] <= _MAX_SHIFT and order.is_Integer):
        return None
    return sympy.Add(*((x + j + 1) ** -order for j in range(line[0])))


def by_parts(product: Product, first: int) -> tuple[Expr, Expr, list[tuple[Expr, Known]]]:
    """(G, u, sums) with product = G(n) - G(n + 1) + u(n) + the terms of the known sums.

    If b(n) = F(n) - F(n + 1), then G = F·h and u = F(n + 1)·(h(n + 1) - h(n)), which holds one
    harmonic number fewer than b·h does.
    """
    h = product.rest
    whole, poles = split([replace(product, rest=S.One)])
    later = h.xreplace({call: call + _step(call) for call in h.atoms(sympy.harmonic)})
    lower, sums = shifted(whole, 1) * sympy.expand_mul(sympy.expand_multinomial(later - h)), []
    for pole in poles:
        ((factor, s),) = ((f, -k) for f, k in pole.polynomials.items())
        shift = shift_of(factor)
        if shift is None or pole.wave != 1 or not isinstance(h, sympy.harmonic) or h.args[1:]:
            raise NoClosedForm
        if not ((gap := factor - h.args[0]).is_Integer and shift.is_Integer):
            raise NoClosedForm
        if abs(gap) > _MAX_SHIFT:
            raise NoClosedForm
        steps = (1 / (h.args[0] + j + 1) for j in range(min(gap, 0), max(gap, 0)))
        lower -= sympy.sign(gap) * sympy.Add(*steps) * pole.term
        c = pole.constant * pole.ratio**-shift
        sums.append((c, _euler_sum(pole.ratio, int(s), int(shift), first)))
    return whole * h, lower, sums


def _euler_sum(z: Expr, s: int, shift: int, first: int) -> Known:
    """The sum of zᵐ·Hₘ/mˢ, with m = n + shift."""
    term = Product(INDEX**-s, z, rest=sympy.harmonic(INDEX))
    whole = _euler_constant(z, s)
    constant = moved(whole, 1, first + shift, lambda m: value_at(term.term, m))
    if (z, s) != (1, 1):
        return Known(constant, constant_if=(converges_if(term),))

    def remainder(n: Expr) -> Expr:
        ones, squares = (sympy.harmonic(n + shift, *order, evaluate=False) for order in ((), (2,)))
        return whole - (ones**2 + squares) / 2

    return Known(constant, remainder)


def _euler_constant(z: Expr, s: int) -> Expr | None:
    """Σ zⁿ·Hₙ/nˢ over n >= 1. For z = s = 1, the constant term of (H² + H⁽²⁾)/2."""

    def zeta(order: int) -> Expr:
        return polylog(S(order), S.One)

    if z == 1 and 1 < s <= _MAX_POWER:
        products = sympy.Add(*(zeta(k + 1) * zeta(s - k) for k in range(1, s - 1)))
        return ((s + 2) * zeta(s + 1) - products) / 2
    if (z, s) == (1, 1):
        return (sympy.EulerGamma**2 + zeta(2)) / 2
    if (z, s) == (-1, 2):
        return -5 * zeta(3) / 8
    if s == 1 and not known(z**2, ">", 1):
        dilogarithm = sympy.polylog(2, z) if z.free_symbols else polylog(S(2), z)
        return dilogarithm + sympy.log(1 - z) ** 2 / 2
    return None
