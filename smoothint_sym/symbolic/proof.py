"""Proving a formula for S(N) by induction: it is 0 at N = 0, and S(N) - S(N-1) = a_N.

The step uses one recurrence for each function, and then only algebra:

    Φ(z, s, a+1) = (Φ(z, s, a) - a^-s)/z      ψ(x+1) = ψ(x) + 1/x
    H_(m+1)^(s) = H_m^(s) + (m+1)^-s          z^(N+1) = z·z^N

The base case uses Φ(z, s, 1) = Li_s(z)/z, H_0 = 0 and the values of ψ at 1/2 and 1. All
coefficients are real, so real parts obey the same rules.
"""

from collections import defaultdict

import sympy
from sympy import Expr, S

from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.conditions import known
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N


def base_case_holds(formula: Expr) -> bool:
    with LOCK:
        return _vanishes(_AtZero({N: S.Zero})(formula))


def step_holds(formula: Expr, family: Family) -> bool:
    with LOCK:
        unknowns: dict[tuple[object, ...], Expr] = {}
        now, before = _Reduced(N, unknowns), _Reduced(N - 1, unknowns)
        coefficient = sympy.Add(*(now(term.expression(N)) for term in family.terms))
        difference = now(formula) - before(formula) - coefficient
        return all(map(_vanishes, _coefficients(difference, {N, *unknowns.values()}).values()))


def _vanishes(constant: Expr) -> bool:
    if not constant.free_symbols:
        return is_zero(constant)
    return bool(sympy.expand(constant.as_numer_denom()[0]) == 0)


def _coefficients(expression: Expr, variables: set[Expr]) -> dict[Expr, Expr]:
    """The expression as Σ coefficient·monomial. Constants are not multiplied out."""
    found: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    if not expression.free_symbols & variables:
        return {S.One: expression}
    if expression.is_Add:
        for part in expression.args:
            for monomial, coefficient in _coefficients(part, variables).items():
                found[monomial] += coefficient
        return found
    base, times = expression.as_base_exp()
    if expression.is_Mul:
        first, rest = expression.as_two_terms()
    elif base.is_Add and times.is_Integer and times > 1:
        first, rest = base, base ** (times - 1)
    else:
        return {expression: S.One}
    later = _coefficients(rest, variables)
    for monomial, coefficient in _coefficients(first, variables).items():
        for other, factor in later.items():
            found[monomial * other] += coefficient * factor
    return found


class _RealParts(Substitution):
    def on_re(self, value: Expr) -> Expr:
        return value

    def on_polylog(self, order: Expr, ratio: Expr) -> Expr:
        if order == 1 and known(ratio, ">", 1):
            return -sympy.log(ratio - 1)
        return polylog(order, ratio)


class _AtZero(_RealParts):
    def on_lerchphi(self, z: Expr, s: Expr, a: Expr) -> Expr:
        return self.on_polylog(s, z) / z if a == 1 else sympy.Dummy()

    def on_zeta(self, order: Expr, shift: Expr = S.One) -> Expr:
        return super().on_zeta(order) if shift == 1 else sympy.Dummy()

    def on_harmonic(self, count: Expr, _: Expr = S.One) -> Expr:
        return S.Zero if count == 0 else sympy.Dummy()


class _Reduced(_RealParts):
    """The formula at ``index``, each function shifted to one standard argument and named."""

    def __init__(self, index: Expr, unknowns: dict[tuple[object, ...], Expr]) -> None:
        super().__init__({N: index})
        self._unknowns = unknowns

    def _unknown(self, *key: object) -> Expr:
        return self._unknowns.setdefault(key, sympy.Dummy())

    def on_pow(self, base: Expr, exponent: Expr) -> Expr:
        offset, moving = exponent.as_independent(N, as_Add=True)
        if base.has(N):
            whole, rest = offset.as_coeff_Add()
            if moving != 0 or not whole.is_Integer:
                return self._unknown("power", base, exponent)
            return base**whole * (self._unknown("power", base, rest) if rest != 0 else 1)
        if moving == 0:
            return super().on_pow(base, exponent)
        if (rate := sympy.expand(moving / N)).has(N):
            return self._unknown("power", base, exponent)
        return self._unknown("geometric", super().on_pow(base, rate)) * super().on_pow(base, offset)

    def on_lerchphi(self, z: Expr, s: Expr, a: Expr) -> Expr:
        if (a - N).is_Integer and a - N > 0:
            return (self.on_lerchphi(z, s, a - 1) - self.on_pow(a - 1, -s)) / z
        return self._unknown("phi", z, s, a)

    def on_zeta(self, order: Expr, shift: Expr = S.One) -> Expr:
        return super().on_zeta(order) if shift == 1 else self.on_lerchphi(S.One, order, shift)

    def on_harmonic(self, count: Expr, order: Expr = S.One) -> Expr:
        if (count - N).is_Integer and count - N >= 0:
            return self.on_harmonic(count - 1, order) + self.on_pow(count, -order)
        return self._unknown("harmonic", count, order)

    def on_polygamma(self, order: Expr, x: Expr) -> Expr:
        if order == 0 and x.has(N) and x.as_coeff_Add()[0] >= 1:
            return self.on_polygamma(order, x - 1) + 1 / (x - 1)
        return self._unknown("psi", order, x)
