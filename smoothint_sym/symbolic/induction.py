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
            return is_zero(written_constant(_reduced(difference, start), {N: S(start)}))
        return bool(sympy.expand(_AtZero({N: S(start)})(difference).as_numer_denom()[0]) == 0)
    return False


def _reduced(formula: Expr, start: int) -> Expr:
    """The formula at its first N, where hypergeometric and complex parts become plainer."""
    if not formula.has(sympy.hyper, sympy.re, sympy.im):
        return formula
    value = replaced(formula, {N: S(start)})
    value = replaced(value, {f: sympy.hyperexpand(f) for f in value.atoms(sympy.hyper)})
    parts = value.atoms(sympy.re, sympy.im)
    return replaced(value, {part: _polylog_part(part) for part in parts})


def _polylog_part(part: Expr) -> Expr:
    """z·Φ(z, s, 1) = Li_s(z). On the unit circle one part of that is a Bernoulli polynomial."""
    inside = part.args[0]
    for phi in inside.atoms(sympy.lerchphi):
        z, s, a = phi.args
        if a == 1 and sympy.Mul(*(f for f in sympy.Mul.make_args(inside) if f != phi)) == z:
            inside = sympy.polylog(s, z, evaluate=False)
    if not isinstance(inside, sympy.polylog):
        return part
    s, z = inside.args
    turn = (z.args[0] if isinstance(z, sympy.exp) else sympy.log(z)) / (2 * sympy.pi * sympy.I)
    if s.is_Integer and s > 0 and s.is_even == isinstance(part, sympy.re) and turn.is_real:
        size = (-1) ** (s // 2 + 1) * (2 * sympy.pi) ** s / (2 * sympy.factorial(s))
        x = sympy.Dummy()
        return sympy.expand(size * sympy.bernoulli(s, x).subs(x, turn - sympy.floor(turn)))
    return part.func(inside, evaluate=False)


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
