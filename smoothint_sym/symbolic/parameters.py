"""A family as a function of one of its parameters: derivatives of S(N), and the balancing β."""

from dataclasses import replace

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.series.closed_forms.conditions import compare, known
from smoothint_sym.series.closed_forms.products import INDEX, products_of
from smoothint_sym.series.family import Family, family_of, monomials_of
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic.building_blocks import summed
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import N, n


def released(family: Family, name: str) -> tuple[Family, Expr]:
    """The family with this parameter left symbolic, and the value that it had.

    A family of the form (αⁿ + β(-1)ⁿ)/n^γ has α, β and γ however it was typed.
    """
    if name in family.free_parameters:
        return family, sympy.Symbol(name)
    if name not in dict(family.parameters) and name in (general := _as_general(family)):
        family = read_family("general", **general)
    values = dict(family.parameters)
    if name not in values:
        raise SmoothintError(f"the family has no parameter {quoted(name)}")
    return read_family(family, **{name: sympy.Symbol(name)}), values[name]


def _as_general(family: Family) -> dict[str, Expr]:
    """α, β and γ where aₙ = (αⁿ + β(-1)ⁿ)/n^γ from n = 1, and nothing for another family."""
    terms = monomials_of(family) or ()
    powers = {term.s for term in terms}
    others = [term for term in terms if term.z != -1]
    if family.first_index != 1 or len(powers) != 1 or [x.c for x in others] not in ([], [1]):
        return {}
    return {
        "alpha": others[0].z if others else S.Zero,
        "beta": sympy.Add(*(term.c for term in terms if term.z == -1)),
        "gamma": powers.pop(),
    }


def _in_parameter(family: Family, name: str) -> tuple[Expr, Expr, Expr]:
    """aₙ in ``INDEX`` with a real symbol for the parameter, that symbol, and its value."""
    general, value = released(family, name)
    x = sympy.Dummy(real=True)
    return general.expression(INDEX).xreplace({sympy.Symbol(name): x}), x, value


def _sums_of(term: Expr, first: int) -> Summation:
    return Summation(family_of(as_tree(term, INDEX), "", first))


def parameter_derivative(family: Family, name: str, order: int) -> Derived:
    """A derivative of S(N) in one of the family's parameters."""
    term, x, value = _in_parameter(family, name)
    first, slope, head, start, divisors = family.first_index, S.Zero, S.Zero, None, []
    for product in products_of(term):
        z, factor = product.ratio, replace(product, ratio=S.One).term
        if known(
            z.xreplace({x: value}), "==", 0
        ):  # zⁿ vanishes to order n, so later terms drop out
            early = (product.term.xreplace({INDEX: S(j)}) for j in range(first, order + 1))
            head, start = head + sympy.Add(*early).diff(x, order), order
            continue
        divisors += [compare(z.xreplace({x: value}), "!=", 0)] * z.has(x)
        for _ in range(order):
            factor = sympy.expand_mul(factor.diff(x) + factor * INDEX * z.diff(x) / z)
        slope += sympy.expand_mul(z**INDEX * factor)
    slope, head = (part.xreplace({x: value}) for part in (slope, head))
    undefined = (
        S.NaN,
        S.ComplexInfinity,
        S.Infinity,
        sympy.DiracDelta,
        sympy.Derivative,
        sympy.Subs,
    )
    if sympy.Tuple(slope, head).has(*undefined):
        raise SmoothintError(f"the family has no derivative at this value of {name}")
    if slope.has(sympy.polygamma):
        found = Derived(summed(slope.xreplace({INDEX: n}), first, N), start=Summation(family).least)
    else:
        found = _sums_of(sympy.factor_terms(slope), first).partial_sum()
    conditions = (*divisors, *found.conditions)
    return Derived(
        found.body + head, conditions, max(found.start or 0, start or 0), note=found.note
    )


def balance(family: Family) -> Derived:
    """The β that makes the total zero."""
    term, x, _ = _in_parameter(family, "beta")
    if (slope := term.diff(x)).has(x):
        raise SmoothintError("beta can balance only a family that is linear in it")
    parts = (term.xreplace({x: S.Zero}), slope)
    fixed, scaled = (_sums_of(part, family.first_index) for part in parts)
    top, below = fixed.total(), scaled.total()
    if scaled.cancels:
        raise SmoothintError("the total does not depend on beta")
    # η and ζ are positive where they converge.
    calls = below.body.atoms(sympy.dirichlet_eta, sympy.zeta) if below.body.is_Mul else ()
    divisor = below.body.xreplace({call: S.One for call in calls if len(call.args) == 1})
    is_nonzero = compare(divisor, "!=", 0) if divisor.free_symbols else S.true
    conditions = (*top.conditions, *below.conditions, is_nonzero)
    return Derived(-top.body / below.body, conditions, None, note=top.note or below.note)
