"""S(N) through definite integrals, for terms c·zⁿ/nˢ."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.closed_forms import monomials
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.family import monomials_of
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Statement
from smoothint_sym.symbolic.symbols import N, unused_name


def integral_representation(setting: Setting) -> Statement:
    """Terms that have no such integral keep their closed form."""
    family = setting.family
    if (terms := monomials_of(family)) is None:
        raise SmoothintError("an integral representation is known only for terms c*z^n/n^s")
    others = [term for term in terms if known(term.z, ">=", 1) or known(term.s, "<=", 0)]
    if not (chosen := [term for term in terms if term not in others]):
        raise SmoothintError("an integral representation needs a term z^n/n^s with z < 1 and s > 0")
    x = sympy.Symbol(unused_name(family, "x"))
    integrals = (product(term.c, _remainder(term.z, term.s, x)) for term in chosen)
    rest = monomials.total(chosen) + monomials.partial_sum(others) + monomials.offset(family)
    rest = -monomials.tail(others) if setting.sums.cancels else rest
    conditions = (
        *(c for term in chosen for c in (compare(term.z, "<", 1), compare(term.s, ">", 0))),
        *map(monomials.partial_sum_condition, others),
    )
    body = replaced(rest, {INDEX: N}) - sympy.Add(*integrals)
    return Statement(("S(N)", "S(N)"), body, conditions, setting.sums.start)


def _remainder(z: Expr, s: Expr, x: Expr) -> Expr:
    """R(N) for z < 1 and s > 0, from 1/n^s = ∫₀¹ (-log x)^(s-1)·x^(n-1) dx/Γ(s)."""
    if s == 1 and known(z, "<", 0):
        return -(S.NegativeOne**N) * sympy.Integral(x**N / (1 + x), (x, 0, size(z)))
    if s == 1:
        return sympy.Integral(x**N / (1 - x), (x, 0, z))
    integral = sympy.Integral(sympy.log(1 / x) ** (s - 1) * x**N / (1 - z * x), (x, 0, 1))
    return z ** (N + 1) / sympy.gamma(s, evaluate=bool(s.is_Integer and s < 10)) * integral
