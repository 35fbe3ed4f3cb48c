"""Sums of zⁿ·A(n)/f(n)^k and of log f(n), where the roots of f are not rational."""

from collections.abc import Callable

import sympy
from sympy import Expr, S

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.special import log_gamma
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.series.algebra.form import Shape
from smoothint_sym.series.algebra.polynomial import ZERO, Polynomial, tidy
from smoothint_sym.series.closed_forms import zeta
from smoothint_sym.series.closed_forms.bounded import attempted
from smoothint_sym.series.closed_forms.parts import combination, moved
from smoothint_sym.series.closed_forms.powers import lerch_tail, power_sum
from smoothint_sym.series.term import ClosedForm

MAX_WRITTEN_DEGREE = 8  # of an irreducible factor whose roots a formula lists
_MAX_MULTIPLICITY = 6
_ROOT = sympy.Dummy("r", positive=True)


def fraction_sum(
    signs: Shape, top: Polynomial, factor: Polynomial, k: int, first: int
) -> ClosedForm:
    """The sum of top/factor^k times z and the wave in ``signs``."""
    if factor.degree == 1:
        return combination(first, [(top[0], power_sum(signs, 0, S(k), factor[0], first))])
    if signs.z is None or sign(signs.ratio - 1) > 0 or k > _MAX_MULTIPLICITY:
        return ClosedForm(first)
    constant = None
    if factor.degree == 2:
        u, d = _centred(factor)
        constant = _symmetric_sum(signs.z, top, factor, k, first)
        if sign(d) < 0:
            gap, residues = lazy_power(-d, S.Half), _residues(top, factor, k)
            found = combination(
                first,
                (
                    (tidy(c(root)), power_sum(signs, 0, S(j), -root, first))
                    for root in (-u + gap, -u - gap)
                    for j, c in residues
                ),
            )
            return found if constant is None else found._replace(constant=constant)

    def remainder(n: Expr) -> Expr | None:
        def at(root: Expr) -> Expr:
            tails = (
                c(root) * lerch_tail(signs, S(j), -root, n) for j, c in _residues(top, factor, k)
            )
            return sympy.Add(*tails)

        return _over_roots(factor, at)

    return ClosedForm(first, constant, remainder)


def logarithm_sum(factor: Polynomial, first: int) -> ClosedForm:
    """The sum of log f(n). Its constant comes from the products for sinh and cosh."""
    constant = None
    if factor.degree == 2 and (2 * (u := _centred(factor)[0])).is_Integer:
        start, angle = floor_of(-u) + 1, sympy.pi * _root(_centred(factor)[1])
        if factor.sign_from(start) > 0:
            product = sympy.sinh(angle) / angle if u.is_Integer else sympy.cosh(angle)
            total = sympy.log(product) + 2 * (zeta.LOG_ROOT_TWO_PI - log_gamma(start + u))
            constant = moved(total, start, first, lambda n: sympy.log(factor(n)))

    def remainder(n: Expr) -> Expr | None:
        gammas = _over_roots(factor, lambda root: sympy.loggamma(n + 1 - root, evaluate=False))
        return None if gammas is None else factor.degree * zeta.LOG_ROOT_TWO_PI - gammas

    return ClosedForm(first, constant, remainder)


def _centred(quadratic: Polynomial) -> tuple[Expr, Expr]:
    """(u, d) with f(n) = (n + u)² + d."""
    u = quadratic[1] / 2
    return u, tidy(quadratic[0] - u * u)


def _root(d: Expr) -> Expr:
    return lazy_power(d, S.Half) if sign(d) > 0 else sympy.I * lazy_power(-d, S.Half)


def _symmetric_sum(z: Expr, top: Polynomial, factor: Polynomial, k: int, first: int) -> Expr | None:
    """Half of a sum over all integers, if the term is even about a whole or half-whole point.

    Those sums are the partial fractions of coth, tanh, 1/sinh and 1/cosh.
    """
    u, d = _centred(factor)
    if z not in (1, -1) or not (2 * u).is_Integer:
        return None
    start, r, angle = floor_of(-u) + 1, _ROOT, sympy.pi * _ROOT
    odd, even = top[1], tidy(top(-u))
    if u.is_Integer:
        whole = sympy.coth(angle) if z == 1 else 1 / sympy.sinh(angle)
        total, unwanted = even * z * (sympy.pi * whole / r - 1 / r**2) / 2, odd
    elif z == 1:
        total, unwanted = even * sympy.pi * sympy.tanh(angle) / (2 * r), odd
    else:
        total, unwanted = odd * sympy.pi / (2 * sympy.cosh(angle)), even
    if unwanted != 0:
        return None
    for j in range(1, k):  # each derivative in d = r² raises the power of the denominator
        total = sympy.expand_mul(-total.diff(r) / (2 * j * r))
    total = z**start * total.subs(r, _root(d))
    return moved(total, start, first, lambda n: z**n * top(n) / factor(n) ** k)


def _residues(top: Polynomial, factor: Polynomial, k: int) -> list[tuple[int, Polynomial]]:
    """Each (j, c) with top/factor^k = Σ c(α)/(n - α)^j over the roots α and j = 1..k."""
    # At n = α + t, divide the Taylor series of top by that of factor/t, k times.
    series, divisor = _taylor(top, k), _taylor(factor, k + 1)[1:]
    inverse = divisor[0].inverse_modulo(factor)
    for _ in range(k):
        for i in range(k):
            known = sum((series[j] * divisor[i - j] for j in range(i)), ZERO)
            series[i] = (series[i] - known) % factor * inverse % factor
    return [(k - i, c) for i, c in enumerate(series) if c]


def _taylor(polynomial: Polynomial, count: int) -> list[Polynomial]:
    found = [polynomial]
    while len(found) < count:
        found.append(found[-1].derivative().scaled(S.One / len(found)))
    return found


def _over_roots(factor: Polynomial, function: Callable[[Expr], Expr]) -> Expr | None:
    """Σ function(α) over the roots, with twice a real part for each conjugate pair."""
    if factor.degree == 2:
        u, d = _centred(factor)
        gap = _root(-d)
        real, paired = ([], [gap - u]) if sign(d) > 0 else ([gap - u, -gap - u], [])
    elif factor.fractions is not None and factor.degree <= MAX_WRITTEN_DEGREE:
        whole = factor.fractions.numer()
        with working_precision(64):
            count = sum(root.imag.is_zero() for root in factor.roots())
        polynomial = sympy.Poly([int(c) for c in reversed(whole.coeffs())], sympy.Symbol("x"))
        if (roots := attempted(lambda: polynomial.all_roots())) is None:
            return None
        real, paired = roots[:count], roots[count + 1 :: 2]
    else:
        return None
    return attempted(
        lambda: sympy.Add(
            *map(function, real), *(2 * sympy.re(function(x), evaluate=False) for x in paired)
        )
    )
