"""Proving a formula for S(N) by induction: it is right at its first N, and grows by a_N."""

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import normal_form
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language.substitution import Substitution
from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.induction import falls_by
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.special_values import written_constant
from smoothint_sym.symbolic.symbols import N


def base_case_holds(formula: Expr, family: Family | None = None) -> bool:
    """Whether it is exactly S(0), or the empty sum of a family that starts after n = 1."""
    start = max(family.first_index - 1, 0) if family else 0
    difference = formula - sympy.Add(*(family.early_values if family else ()))
    with LOCK, suppress_undecided(SmoothintError):
        if difference.free_symbols <= {N}:
            return is_zero(written_constant(_reduced(difference, start), {N: S(start)}))
        return normal_form(_at_start(difference, start)).is_zero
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
        return falls_by(before, formula, coefficient, max(family.first_index, 1), N)


def _at_start(formula: Expr, start: int) -> Expr:
    """For parameters without a value: Φ(z, s, 1) = Li_s(z)/z, ζ(s, 1) = ζ(s) and H_0 = 0."""

    def polylogarithm(order: Expr, ratio: Expr) -> Expr:
        if order == 1 and known(ratio, ">", 1):
            return -sympy.log(ratio - 1)
        return polylog(order, ratio)

    def plainer(part: Expr) -> Expr:
        match part:
            case sympy.re(args=(x,)):
                return x
            case sympy.polylog(args=(s, z)):
                return polylogarithm(s, z)
            case sympy.lerchphi(args=(z, s, 1)):
                return polylogarithm(s, z) / z
            case sympy.zeta(args=(s, 1) | (s,)):
                return polylog(s, S.One)
            case sympy.dirichlet_eta(args=(s,)):
                return -polylog(s, S.NegativeOne)
            case sympy.harmonic(args=(0, *_)):
                return S.Zero
        return part

    return Substitution({})(sympy.bottom_up(replaced(formula, {N: S(start)}), plainer))
