"""Sums of zⁿ·A(n)/f(n)^k and of log f(n), as sums over the roots of f."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.special import log_gamma
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.series.closed_forms import zeta
from smoothint_sym.series.closed_forms.conditions import known, signed_root
from smoothint_sym.series.closed_forms.convergence import converges_if
from smoothint_sym.series.closed_forms.parts import Known, combined, moved, value_at
from smoothint_sym.series.closed_forms.powers import lerch_tail, power_sum
from smoothint_sym.series.closed_forms.products import INDEX, Product, degree_of, shift_of
from smoothint_sym.series.closed_forms.splitting import keeps_sign
from smoothint_sym.series.closed_forms.step_limit import attempted
from smoothint_sym.series.closed_forms.telescoping import is_zero

MAX_WRITTEN_DEGREE = 8  # of an irreducible factor whose roots a formula lists
_MAX_MULTIPLICITY = 6
_MAX_MIDDLE_TERMS = 40


class Pole(NamedTuple):
    """c·zⁿ/(n + h)^k."""

    c: Expr
    h: Expr
    k: int


def fraction_sums(fractions: list[Product], first: int) -> Known:
    """The sum of partial fractions that share their z and their wave."""
    signs = Product(ratio=fractions[0].ratio, wave=fractions[0].wave)
    parts, has_all_poles = [], True
    poles: list[Pole] = []
    for fraction in fractions:
        ((factor, k),) = ((f, int(-k)) for f, k in fraction.polynomials.items() if k < 0)
        top = sympy.cancel(fraction.rational * factor**k)
        own = _poles(top, factor, k, signs) if degree_of(factor) <= 2 else None
        poles, has_all_poles = poles + (own or []), has_all_poles and bool(own)
        if own and not any(pole.h.has(sympy.I) for pole in own):
            parts += [(c, power_sum(signs, 0, S(j), h, first)) for c, h, j in own]
        else:
            parts.append((S.One, _over_complex_roots(signs, top, factor, k)))
    found = combined(parts)
    if signs.wave != 1 or signs.ratio not in (1, -1) or not has_all_poles:
        return found
    symmetric, single = _symmetric_sums(signs.ratio, poles, first)
    if symmetric == 0 or any(pole.h.has(sympy.I) for pole in single):
        return found
    rest = combined((c, power_sum(signs, 0, S(k), h, first)) for c, h, k in single)
    return found if rest.constant is None else found._replace(constant=symmetric + rest.constant)


def _poles(top: Expr, factor: Expr, k: int, signs: Product) -> list[Pole] | None:
    if (h := shift_of(factor)) is not None:
        return [Pole(top, h, k)]
    if k > _MAX_MULTIPLICITY or signs.wave != 1:
        return None
    u, gap, _ = _centred(factor)
    poles = []
    for root, other in ((gap - u, -gap - u), (-gap - u, gap - u)):
        for j in range(k):
            c = (top / (INDEX - other) ** k).diff(INDEX, j).subs(INDEX, root) / math.factorial(j)
            poles.append(Pole(sympy.expand(c), -root, k - j))
    return [pole for pole in poles if pole.c != 0]


def _centred(quadratic: Expr) -> tuple[Expr, Expr, Boolean]:
    """(u, r, condition) with f(n) = (n + u)² - r², where r is real or imaginary."""
    _, b, c = sympy.Poly(quadratic, INDEX).all_coeffs()
    side, root, condition = signed_root(sympy.factor(c - b**2 / 4), 2)
    return b / 2, root * sympy.I if side > 0 else root, condition


def _symmetric_sums(z: Expr, poles: list[Pole], first: int) -> tuple[Expr, list[Pole]]:
    """The sum of the poles that pair off into sums over all integers, and the other poles.

    Σ zⁿ/(n + h) over all n is π·cot(πh) or π/sin(πh), and higher powers are its derivatives.
    """
    total, single, x = S.Zero, list(poles), sympy.Dummy()
    for one, other in itertools.combinations(poles, 2):
        (c, h, k), m = one, sympy.expand(one.h + other.h)
        is_pair = m.is_Integer and other.k == k and not h.is_Rational
        if not (is_pair and one in single and other in single):
            continue
        if abs(2 * first + m) > _MAX_MIDDLE_TERMS or sympy.expand(c - (-1) ** k * z**m * other.c):
            continue
        whole = sympy.pi * (sympy.cot(sympy.pi * x) if z == 1 else 1 / sympy.sin(sympy.pi * x))
        whole = whole.diff(x, k - 1) * (-1) ** (k - 1) / math.factorial(k - 1)
        whole = whole.replace(sympy.pi * x, sympy.expand(sympy.pi * h))
        # The other pole's terms are this one's at n <= -first - m.
        term = z**INDEX / (INDEX + h) ** k
        middle = moved(S.Zero, first, 1 - first - int(m), partial(term.subs, INDEX))
        total += sympy.expand_mul(c * whole) - _real_fraction(c * middle)
        single = [pole for pole in single if pole not in (one, other)]
    return total, single


def _real_fraction(value: Expr) -> Expr:
    top, bottom = map(sympy.expand, sympy.fraction(sympy.together(value)))
    return sympy.factor_terms(top) / sympy.factor_terms(bottom)


def _over_complex_roots(signs: Product, top: Expr, factor: Expr, k: int) -> Known:
    if signs.wave != 1 or known(signs.ratio**2, ">", 1) or k > _MAX_MULTIPLICITY:
        return Known()

    def remainder(n: Expr) -> Expr | None:
        def at(root: Expr) -> Expr:
            pairs = _residues(top, factor, k)
            return sympy.Add(
                *(c.subs(INDEX, root) * lerch_tail(signs, S(j), -root, n) for j, c in pairs)
            )

        return _over_roots(factor, at)

    conditions: tuple[Boolean, ...] = (_centred(factor)[2],) if degree_of(factor) == 2 else ()
    if signs.ratio.free_symbols:
        conditions += (converges_if(Product(top / factor**k, signs.ratio)),)
    return Known(None, remainder, conditions, conditions)


def _residues(top: Expr, factor: Expr, k: int) -> list[tuple[int, Expr]]:
    """Each (j, c) with top/factor^k = Σ c(α)/(n - α)^j over the roots α and j = 1..k."""

    def taylor(polynomial: Expr, count: int) -> list[Expr]:
        return [polynomial.diff(INDEX, j) / math.factorial(j) for j in range(count)]

    # At n = α + t, divide the Taylor series of top by that of factor/t, k times.
    series, divisor = taylor(top, k), taylor(factor, k + 1)[1:]
    inverse = sympy.invert(divisor[0], factor, INDEX, field=True)
    for _ in range(k):
        for i in range(k):
            known_part = sympy.Add(*(series[j] * divisor[i - j] for j in range(i)))
            series[i] = sympy.rem((series[i] - known_part) * inverse, factor, INDEX, field=True)
    return [(k - i, c) for i, c in enumerate(series) if not is_zero(c)]


def logarithm_sum(factor: Expr, first: int) -> Known:
    """The sum of log f(n). Its constant comes from the products for sinh and cosh."""
    constant = None
    conditions: tuple[Boolean, ...] = ()
    if degree_of(factor) == 2:
        u, gap, condition = _centred(factor)
        conditions = (condition,)
        if (2 * u).is_Integer and keeps_sign(factor, start := floor_of(-u) + 1, ">"):
            angle = sympy.pi * gap
            whole = sympy.sin(angle) / angle if u.is_Integer else sympy.cos(angle)
            total = sympy.log(whole) + 2 * (zeta.LOG_ROOT_TWO_PI - log_gamma(start + u))
            constant = moved(total, start, first, lambda n: value_at(sympy.log(factor), n))

    def remainder(n: Expr) -> Expr | None:
        gammas = _over_roots(factor, lambda root: sympy.loggamma(n + 1 - root, evaluate=False))
        return None if gammas is None else degree_of(factor) * zeta.LOG_ROOT_TWO_PI - gammas

    return Known(constant, remainder, conditions, conditions)


def _over_roots(factor: Expr, function: Callable[[Expr], Expr]) -> Expr | None:
    """Σ function(α) over the roots, with twice a real part for each conjugate pair."""
    polynomial = sympy.Poly(factor.xreplace({INDEX: (x := sympy.Symbol("x"))}), x)
    if degree_of(factor) == 2:
        u, gap, _ = _centred(factor)
        real, paired = ([], [gap - u]) if gap.has(sympy.I) else ([gap - u, -gap - u], [])
    elif factor.free_symbols == {INDEX} and polynomial.degree() <= MAX_WRITTEN_DEGREE:
        if not all(c.is_Rational for c in polynomial.all_coeffs()):
            return None
        whole = polynomial.clear_denoms(convert=True)[1]
        if (roots := attempted(whole.all_roots)) is None:
            return None
        count = whole.count_roots()
        real, paired = roots[:count], roots[count + 1 :: 2]
    else:
        return None
    return attempted(
        lambda: sympy.Add(
            *map(function, real), *(2 * sympy.re(function(x), evaluate=False) for x in paired)
        )
    )
