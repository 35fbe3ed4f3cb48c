"""Substitution that keeps a formula's shape, and starts no computation in SymPy."""

from collections.abc import Mapping

import sympy
from sympy import Expr

from smoothint_sym.exact.constants import Power
from smoothint_sym.exact.polylog import Li
from smoothint_sym.symbolic.building_blocks import product

_ELEMENTARY = (sympy.exp, sympy.log, sympy.cos, sympy.sin, sympy.floor, sympy.ceiling, sympy.sign)


def replaced(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    if expression in values:
        return values[expression]
    parts = tuple(replaced(part, values) for part in expression.args)
    if parts == expression.args:
        return expression
    if expression.is_Mul:
        return product(*parts)
    is_special = expression.is_Function and not isinstance(expression, _ELEMENTARY)
    if is_special or isinstance(expression, sympy.Min | sympy.Max | sympy.Rel):
        return expression.func(*parts, evaluate=False)
    return expression.func(*parts)


def standard(expression: Expr) -> Expr:
    """The expression with SymPy's own functions in place of our inert constants."""
    return replaced(expression, {part: _standard(part) for part in expression.atoms(Li, Power)})


def _standard(constant: Expr) -> Expr:
    first, second = map(standard, constant.args)
    if isinstance(constant, Power):
        return sympy.Pow(first, second, evaluate=False)
    if second == 1:
        return sympy.zeta(first, evaluate=False)
    return sympy.polylog(first, second, evaluate=False)


def with_factorials(expression: Expr, index: Expr) -> Expr:
    """Γ(kn + m + 1) written (kn + m)!, for whole k and m."""

    def is_factorial(part: Expr) -> bool:
        if not (isinstance(part, sympy.gamma) and part.has(index)):
            return False
        offset, moving = part.args[0].as_independent(index, as_Add=True)
        return bool(offset.is_Integer and (moving / index).is_Integer)

    return expression.replace(
        is_factorial, lambda x: sympy.factorial(x.args[0] - 1, evaluate=False)
    )
