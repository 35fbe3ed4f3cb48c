"""Proving a formula for S(N) by induction: it is right at its first N, and grows by a_N."""

from contextlib import suppress

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.conditions import known
from smoothint_sym.symbolic.recurrences import falls_by
from smoothint_sym.symbolic.rewriting import replaced
from smoothint_sym.symbolic.special_values import written_constant
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N


def base_case_holds(formula: Expr, family: Family | None = None) -> bool:
    """Whether it is exactly S(0), or the empty sum of a family that starts after n = 1."""
    start = max(family.first_index - 1, 0) if family else 0
    difference = formula - sympy.Add(*(family.early_values if family else ()))
    with LOCK, suppress(SmoothintError):
        if difference.free_symbols <= {N}:
            return is_zero(written_constant(difference, {N: S(start)}))
        return bool(sympy.expand(_AtZero({N: S(start)})(difference).as_numer_denom()[0]) == 0)
    return False


def step_holds(formula: Expr, family: Family) -> bool:
    """Whether S(N) - S(N-1) = a_N for every N after that of the base case."""
    with LOCK:
        before, coefficient = replaced(formula, {N: N - 1}), family.expression(N)
        return falls_by(before, formula, coefficient, max(family.first_index, 1))


class _AtZero(Substitution):
    """For parameters without a value: Φ(z, s, 1) = Li_s(z)/z and H_0 = 0. Others stay unknown."""

    def on_re(self, value: Expr) -> Expr:
        return value

    def on_polylog(self, order: Expr, ratio: Expr) -> Expr:
        if order == 1 and known(ratio, ">", 1):
            return -sympy.log(ratio - 1)
        return polylog(order, ratio)

    def on_lerchphi(self, z: Expr, s: Expr, a: Expr) -> Expr:
        return self.on_polylog(s, z) / z if a == 1 else sympy.Dummy()

    def on_zeta(self, order: Expr, shift: Expr = S.One) -> Expr:
        return super().on_zeta(order) if shift == 1 else sympy.Dummy()

    def on_harmonic(self, count: Expr, _: Expr = S.One) -> Expr:
        return S.Zero if count == 0 else sympy.Dummy()
