"""The sums themselves, the gap between codes and the balancing β."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic import closed
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.conditions import compare, known
from smoothint_sym.symbolic.largest_term import leader
from smoothint_sym.symbolic.parameters import split_by_beta
from smoothint_sym.symbolic.setting import Setting, Statement, convergence_conditions
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N

_MAX_JOINED_POWER = 3


def coefficient(setting: Setting) -> Statement:
    return Statement(("a(N)", "a_N"), setting.a(N), start=1)


def partial_sum(setting: Setting) -> Statement:
    return Statement(("S(N)", "S(N)"), setting.partial_sum(), setting.sum_conditions())


def tail(setting: Setting) -> Statement:
    conditions = convergence_conditions(setting.terms)
    return Statement(("tail(N)", r"\sum_{n>N} a_n"), closed.tail(setting.terms), conditions)


def total(setting: Setting) -> Statement:
    conditions = convergence_conditions(setting.terms)
    body = S.Zero if setting.cancels else closed.total(setting.terms)
    return Statement(("total", r"\sum_{n=1}^{\infty} a_n"), body, conditions, start=None)


def integral(setting: Setting) -> Statement:
    setting.reserve(setting.delta)
    return Statement(("I(N)", "I(N)"), setting.integral(), setting.sum_conditions())


def integral_representation(setting: Setting) -> Statement:
    """Terms that have no such integral keep their closed form."""
    chosen = [term for term in setting.terms if closed.has_integral(term)]
    others = [term for term in setting.terms if term not in chosen]
    if not chosen:
        raise SmoothintError("an integral representation needs a term z^n/n^s with z < 1 and s > 0")
    name = "x"
    while name in setting.family.free_parameters:
        name += "1"
    integrals = (product(t.c, closed.remainder_integral(t, sympy.Symbol(name))) for t in chosen)
    rest = closed.partial_sum(others, cancels=setting.cancels) - sympy.Add(*integrals)
    conditions = (
        *(c for term in chosen for c in (compare(term.z, "<", 1), compare(term.s, ">", 0))),
        *map(closed.partial_sum_condition, others),
    )
    constant = S.Zero if setting.cancels else closed.total(chosen)
    return Statement(("S(N)", "S(N)"), constant + rest, conditions)


def gap(setting: Setting) -> Statement:
    """Where the leading remainder alternates, the neighbour of I(N) is I(N+2)."""
    setting.reserve(setting.delta)
    first = leader(setting.terms) if setting.terms else None
    if first and (first.is_tied or known(first.term.z, "<", 0)):
        step, (body, below) = 2, _two_terms(setting.terms)
    else:
        step, (body, below) = 1, setting.split_coefficient(N + 1)
    left = f"|I(N+{step}) - I(N)|"
    distance = sympy.Abs(body, evaluate=False) if body != 0 else body
    return Statement((left, left), product(setting.scale, distance, below))


def _two_terms(terms: tuple[PowerTerm, ...]) -> tuple[Expr, Expr]:
    """(-1)^(N+1)·(a_(N+1) + a_(N+2)) as two factors, the second positive."""
    s = terms[0].s
    if s.is_Integer and 0 <= s <= _MAX_JOINED_POWER and all(term.s == s for term in terms):
        tops = [sympy.expand((N + 2) ** s + term.z * (N + 1) ** s) for term in terms]
        tops, below = [sympy.factor_terms(top) for top in tops], ((N + 1) * (N + 2)) ** -s
    else:
        tops, below = [(N + 1) ** -term.s + term.z * (N + 2) ** -term.s for term in terms], S.One
    parts = (product(t.c, (-t.z) ** (N + 1), top) for t, top in zip(terms, tops, strict=True))
    return sympy.Add(*parts), below


def balance(setting: Setting) -> Statement:
    fixed, scaled = split_by_beta(setting.family)
    conditions = convergence_conditions([*fixed, *scaled])
    divisor = closed.total(scaled)
    is_nonzero = compare(divisor if divisor.free_symbols else Substitution({})(divisor), "!=", 0)
    if is_nonzero is S.false:
        raise SmoothintError("the total does not depend on beta")
    if len(scaled) == 1 and scaled[0].z in (1, -1):  # η and ζ are positive where they converge
        is_nonzero = compare(scaled[0].c, "!=", 0)
    body = -closed.total(fixed) / divisor
    return Statement(("beta", r"\beta"), body, (*conditions, is_nonzero), start=None)
