"""From a SymPy formula to the expression tree, on which the prover and the series work."""

from collections.abc import Callable

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import arithmetic, expression
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.functions import DIGAMMA, RECIPROCAL_GAMMA, power
from smoothint_sym.symbolic.substitution import Substitution, function_of, gamma_below
from smoothint_sym.symbolic.symbols import N


def as_tree(
    formula: Expr, index: Expr = N, constant: Callable[[Expr], Expr] | None = None
) -> Expression:
    """The formula as a function of ``index``. ``constant`` works out the parts without it."""
    exactly = constant or Substitution({})

    def convert(part: Expr) -> Expression:
        if not part.has(index):
            return Constant(exactly(part))
        if part == index:
            return expression.N
        if part.is_Add or part.is_Mul:
            return (arithmetic.added if part.is_Add else arithmetic.multiplied)(
                *map(convert, part.args)
            )
        if part.is_Pow:
            if (argument := gamma_below(part)) is None:
                return power(*map(convert, part.args))
            return power(RECIPROCAL_GAMMA(convert(argument)), convert(-part.exp))
        if isinstance(part, sympy.polygamma) and part.args[0] == 0:
            return DIGAMMA(convert(part.args[1]))
        if (function := function_of(part)) is None:
            raise SmoothintError(f"cannot use {quoted(part)} inside a sum")
        return function(*map(convert, part.args))

    return convert(formula)
