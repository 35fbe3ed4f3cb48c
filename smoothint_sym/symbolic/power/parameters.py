"""A family as a function of one parameter: derivatives of S(N) in it, and the balancing β."""

from collections import defaultdict

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.family import Family, power_terms_of
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.power.term import PowerTerm, normal_form
from smoothint_sym.symbolic.building_blocks import product, summed
from smoothint_sym.symbolic.conditions import compare, known
from smoothint_sym.symbolic.parameters import released
from smoothint_sym.symbolic.power import closed_forms
from smoothint_sym.symbolic.power.convergence import convergence_conditions
from smoothint_sym.symbolic.rewriting import replaced
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N, n


def _released(family: Family, name: str) -> tuple[Family, Expr]:
    """As ``released``, but a family of the general form has α, β and γ however it was typed."""
    is_own = name in family.free_parameters or name in dict(family.parameters)
    if not is_own and name in (values := _as_general(family)):
        family = read_family("general", **values)
    return released(family, name)


def _terms(family: Family) -> tuple[PowerTerm, ...]:
    if (terms := power_terms_of(family)) is None:
        raise SmoothintError("this needs terms c*z^n/n^s for every value of the parameter")
    return terms


def _as_general(family: Family) -> dict[str, Expr]:
    """α, β and γ where aₙ = (αⁿ + β(-1)ⁿ)/n^γ, and nothing for a family of another form."""
    terms = _terms(family)
    alternating = [term for term in terms if term.z == -1]
    others = [term for term in terms if term.z != -1]
    if len({term.s for term in terms}) != 1 or [term.c for term in others] not in ([], [1]):
        return {}
    return {
        "alpha": others[0].z if others else S.Zero,
        "beta": alternating[0].c if alternating else S.Zero,
        "gamma": terms[0].s,
    }


def parameter_derivative(family: Family, name: str, order: int) -> Derived:
    general, value = _released(family, name)
    x = sympy.Dummy(real=True)
    terms, start, divisors = [], 0, []
    with_logarithm: dict[tuple[Expr, int], Expr] = defaultdict(lambda: S.Zero)
    rest = S.Zero

    def at_value(expression: Expr) -> Expr:
        found = replaced(expression, {x: value})
        if found.has(S.NaN, S.ComplexInfinity, S.Infinity, sympy.DiracDelta):
            raise SmoothintError(f"the family has no derivative at this value of {name}")
        return found

    for term in _terms(general):
        c, z, s = (part.xreplace({sympy.Symbol(name): x}) for part in (term.c, term.z, term.s))
        if known(at_value(z), "==", 0):  # z^n vanishes to order n, so later terms drop out
            firsts = (c * z**j * sympy.Integer(j) ** -s for j in range(1, order + 1))
            rest, start = rest + at_value(sympy.Add(*firsts).diff(x, order)), order
            continue
        divisors += [at_value(z)] if z.has(x) else []
        for (powers, logarithms), factor in _factors(c, z, s, x, order).items():
            part = PowerTerm(at_value(factor), at_value(z), at_value(s) - powers)
            if logarithms:
                with_logarithm[part.s, logarithms] += part.c * part.z**n
            else:
                terms.append(part)
    for (s, logarithms), top in with_logarithm.items():
        flip = S.NegativeOne**logarithms
        rest += flip * summed(product(flip * top, sympy.log(n) ** logarithms, n**-s), 1, N)
    merged = normal_form(terms)
    conditions = (
        *(compare(divisor, "!=", 0) for divisor in divisors),
        *map(closed_forms.partial_sum_condition, merged),
    )
    return Derived(closed_forms.partial_sum(merged) + rest, conditions, start)


def _factors(c: Expr, z: Expr, s: Expr, x: Expr, order: int) -> dict[tuple[int, int], Expr]:
    """The derivative of c·z^n/n^s is Σ factor[i, j]·n^i·log(n)^j·z^n/n^s."""
    factors, by_z, by_s = {(0, 0): c}, z.diff(x) / z, s.diff(x)
    for _ in range(order):
        moved: dict[tuple[int, int], Expr] = defaultdict(lambda: S.Zero)
        for (i, j), factor in factors.items():
            moved[i, j] += factor.diff(x)
            moved[i + 1, j] += factor * by_z
            moved[i, j + 1] -= factor * by_s
        factors = {key: sympy.expand_mul(factor) for key, factor in moved.items() if factor != 0}
    return factors


def split_by_beta(family: Family) -> tuple[list[PowerTerm], list[PowerTerm]]:
    """The terms (u, v) with aₙ = uₙ + β·vₙ."""
    beta = sympy.Symbol("beta")
    terms = _terms(_released(family, beta.name)[0])
    if any(t.z.has(beta) or t.s.has(beta) or t.c.diff(beta).has(beta) for t in terms):
        raise SmoothintError("beta can balance only a family that is linear in it")
    fixed = (PowerTerm(term.c.xreplace({beta: S.Zero}), term.z, term.s) for term in terms)
    scaled = (PowerTerm(term.c.diff(beta), term.z, term.s) for term in terms)
    return list(normal_form(fixed)), list(normal_form(scaled))


def balance(family: Family) -> Derived:
    fixed, scaled = split_by_beta(family)
    conditions = convergence_conditions([*fixed, *scaled])
    divisor = closed_forms.total(scaled)
    is_nonzero = compare(divisor if divisor.free_symbols else Substitution({})(divisor), "!=", 0)
    if is_nonzero is S.false:
        raise SmoothintError("the total does not depend on beta")
    if len(scaled) == 1 and scaled[0].z in (1, -1):  # η and ζ are positive where they converge
        is_nonzero = compare(scaled[0].c, "!=", 0)
    body = -closed_forms.total(fixed) / divisor
    return Derived(body, (*conditions, is_nonzero), start=None)
