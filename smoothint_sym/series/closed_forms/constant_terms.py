"""The constant term of an antidifference for large n: its limit, if the series converges."""

from typing import NamedTuple

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.series.closed_forms import hypergeometric
from smoothint_sym.series.closed_forms.conditions import inside_unit_interval, known
from smoothint_sym.series.closed_forms.convergence import growth_of
from smoothint_sym.series.closed_forms.falling import LOG, falling_series
from smoothint_sym.series.closed_forms.parts import NoClosedForm
from smoothint_sym.series.closed_forms.products import INDEX, Product, line_of, products_of
from smoothint_sym.series.closed_forms.telescoping import shifted

_BITS = 128
_MAX_POWER = 12  # of a product with parameters whose series is written down to its constant


class ConstantTerm(NamedTuple):
    """The constant term, and the conditions on the parameters under which it is right."""

    value: Expr
    conditions: tuple[Boolean, ...] = ()


def constant_term(antidifference: Expr) -> ConstantTerm:
    """Of G(N + 1) as N grows. Raises NoClosedForm if it is not found."""
    # Fractions are taken one by one, since their common denominator may be long.
    terms = sympy.Add.make_args(shifted(antidifference, 1))
    fractions = [Product(term) for term in terms if term.is_rational_function(INDEX)]
    others = sympy.Add(*(term for term in terms if not term.is_rational_function(INDEX)))
    parts = [_of_product(x) for x in (*fractions, *products_of(others))]
    conditions = tuple(condition for part in parts for condition in part.conditions)
    return ConstantTerm(sympy.Add(*(part.value for part in parts)), conditions)


def _of_product(product: Product) -> ConstantTerm:
    if product.rest == 1 and (product.wave != 1 or not known(product.z, "==", 1)):
        return ConstantTerm(S.Zero)
    growth = growth_of(product)
    if growth and (growth.factorials or not known(growth.z, "==", 1) or product.wave != 1):
        return ConstantTerm(S.Zero)
    if growth and growth.power.free_symbols:  # no power of n in its series is 0 in general
        return ConstantTerm(S.Zero)
    if growth and (known(growth.power, "<", 0) or not growth.power.is_Integer):
        return ConstantTerm(S.Zero)
    if product.kernel != 1 and product.term.free_symbols == {INDEX}:
        return ConstantTerm(_by_expansion(product.term))
    if growth is None:
        return _with_geometric_parts(product.term)
    if product.factorials != 1 and growth.power == 0 and product.is_hypergeometric:
        form = hypergeometric.standard(product, [])
        gammas = (sympy.gamma(h) ** -k for h, k in form.gammas.items())
        return ConstantTerm(sympy.Mul(product.constant, form.scale, *gammas))
    is_short = product.kernel == 1 or growth.power <= _MAX_POWER
    if is_short and (series := falling_series(product, int(growth.power) + 1)):
        last = sympy.expand(series[1][-1])
        return ConstantTerm(last.as_independent(LOG, as_Add=True)[0])
    raise NoClosedForm


def _by_expansion(formula: Expr) -> Expr:
    tree = as_tree(formula, INDEX)
    with working_precision(_BITS):
        for found in at_rising_orders(lambda order: tree.expansion(Truncation(order))):
            if all(scale.trend < 0 for scale in found.errors):
                if is_exact(c := found.coefficient(UNIT)):
                    return constant_of(c)
                break
    raise NoClosedForm


def _with_geometric_parts(formula: Expr) -> ConstantTerm:
    """The limit of a rational function of qⁿ, for |q| < 1."""
    powers = [x for x in formula.atoms(sympy.Pow) if x.exp.has(INDEX)]
    bases, small = {x.base for x in powers}, sympy.Dummy()
    lines = [line_of(x.exp) or (S.Half, S.Zero) for x in powers]
    if len(bases) != 1 or not all(slope.is_Integer for slope, _ in lines):
        raise NoClosedForm
    (q,) = bases
    side = -1 if known(q**2, ">", 1) else 1
    values = {x: small ** (side * m) * q**b for x, (m, b) in zip(powers, lines, strict=True)}
    function = formula.xreplace(values)
    if function.has(INDEX) or not function.is_rational_function(small):
        raise NoClosedForm
    if (limit := sympy.cancel(function).subs(small, 0)).has(sympy.zoo, sympy.nan):
        raise NoClosedForm
    return ConstantTerm(limit, (inside_unit_interval(q**side),))
