"""Substitution that keeps a formula's shape, and starts no computation in SymPy."""

from collections.abc import Mapping
from functools import partial

import sympy
from sympy import Expr

from smoothint_sym.exact import special_balls
from smoothint_sym.exact.constants import Power
from smoothint_sym.exact.polylog import Li
from smoothint_sym.series.closed_forms.shapes import product

_ELEMENTARY = (sympy.exp, sympy.log, sympy.cos, sympy.sin, sympy.floor, sympy.ceiling, sympy.sign)
_WITH_PLAIN_ARGUMENTS = (
    sympy.factorial,
    sympy.factorial2,
    sympy.binomial,
    sympy.gamma,
    sympy.harmonic,
)
_SMALL = frozenset(map(sympy.Integer, range(13)))
_STANDARD = {
    Li: sympy.polylog,
    Power: sympy.Pow,
    special_balls.Gamma: sympy.gamma,
    special_balls.LogGamma: sympy.loggamma,
    special_balls.Digamma: partial(sympy.polygamma, 0),
    special_balls.Hurwitz: sympy.zeta,
    special_balls.Stieltjes: sympy.stieltjes,
}


def replaced(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    if expression in values:
        return values[expression]
    if isinstance(expression, sympy.CRootOf):
        return expression
    parts = tuple(replaced(part, values) for part in expression.args)
    if parts == expression.args:
        return expression
    if expression.is_Pow and parts[1].is_polynomial():
        parts = parts[0], sympy.expand_mul(parts[1])
    if expression.is_Mul:
        return product(*parts)
    if isinstance(expression, _WITH_PLAIN_ARGUMENTS):  # (2N + 3)!, and not (2(N + 1) + 1)!
        parts = tuple(sympy.expand_mul(part) for part in parts)
    is_special = expression.is_Function and not isinstance(expression, _ELEMENTARY)
    # To evaluate a power or a logarithm, SymPy asks for the sign of what is inside.
    is_costly = (expression.is_Function or expression.is_Pow) and any(
        part.has(sympy.Sum, sympy.Limit) for part in parts
    )
    if isinstance(expression, sympy.factorial) and parts[0] in _SMALL:
        return sympy.factorial(*parts)
    if isinstance(expression, sympy.hyper):
        return sympy.hyper(*parts)
    if is_special or is_costly or isinstance(expression, sympy.Min | sympy.Max | sympy.Rel):
        return expression.func(*parts, evaluate=False)
    return expression.func(*parts)


def standard(expression: Expr) -> Expr:
    """The expression with SymPy's own functions in place of our inert constants."""
    return replaced(expression, {part: _standard(part) for part in expression.atoms(*_STANDARD)})


def _standard(constant: Expr) -> Expr:
    arguments = [standard(argument) for argument in constant.args]
    if isinstance(constant, Li) and arguments[1] == 1:
        return sympy.zeta(arguments[0], evaluate=False)
    return _STANDARD[type(constant)](*arguments, evaluate=False)
