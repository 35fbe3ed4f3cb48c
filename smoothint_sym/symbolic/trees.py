"""From a SymPy formula to the expression tree, on which the prover and the series work."""

from collections.abc import Callable

from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import arithmetic, expression
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.functions import FUNCTIONS, RECIPROCAL_GAMMA, power
from smoothint_sym.symbolic.substitution import Substitution, gamma_below
from smoothint_sym.symbolic.symbols import N

_NAMES = {"gamma": "Gamma", "risingfactorial": "rising"}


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
        name, arguments = type(part).__name__.lower(), part.args
        if name == "polygamma" and arguments[0] == 0:
            name, arguments = "digamma", arguments[1:]
        if _NAMES.get(name, name) not in FUNCTIONS:
            raise SmoothintError(f"cannot use {quoted(part)} inside a sum")
        return FUNCTIONS[_NAMES.get(name, name)](*map(convert, arguments))

    return convert(formula)
