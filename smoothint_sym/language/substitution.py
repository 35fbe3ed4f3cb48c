"""From a SymPy formula to an exact constant or an expression tree, by the function records."""

from collections.abc import Callable, Mapping

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import Inert
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic, expression, inputs
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.functions import RECIPROCAL_GAMMA, call_of, power

_NAMED = (sympy.pi, sympy.E, sympy.EulerGamma, sympy.Catalan, sympy.GoldenRatio)


class Substitution:
    """Turns formulas into exact constants, with these values for their symbols, however large.

    A symbol without a value stays as it is.
    """

    def __init__(self, values: Mapping[Expr, Expr]) -> None:
        self._found = dict(values)

    def __call__(self, formula: Expr) -> Expr:
        if formula not in self._found:
            self._found[formula] = self.convert(formula)
        return self._found[formula]

    def convert(self, formula: Expr) -> Expr:
        if formula.is_Rational or formula.is_Symbol or formula in _NAMED:
            return formula
        if isinstance(formula, Inert) and formula.is_number:
            return formula
        if formula.is_Float:
            return inputs.exact(formula, "a decimal")
        if (below := gamma_below(formula)) is not None:
            argument = as_rational(self(below))
            if argument.is_Integer and argument <= 0:  # 1/Γ vanishes at the poles of Γ
                return S.Zero
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self, formula.args))
        if formula.is_Pow or isinstance(formula, sympy.exp):
            base, exponent = formula.args if formula.is_Pow else (sympy.E, *formula.args)
            return exact_power(self(base), self(exponent))
        if isinstance(formula, sympy.log):
            return constants.logarithm(self(formula.args[0]))
        if isinstance(formula, sympy.sign):
            inner = self(formula.args[0])
            return sympy.sign(inner) if inner.free_symbols else S(sign(inner))
        if (call := call_of(formula)) is None:
            raise SmoothintError(f"cannot evaluate {quoted(formula)} as a real number")
        function, values = call[0], [self(argument) for argument in call[1]]
        if any(value.free_symbols for value in values):
            return function.symbolic(*values)
        return function(*map(Constant, values)).exact_at(0)


def exact_power(base: Expr, exponent: Expr) -> Expr:
    """base^exponent in one spelling, so that powers too large to write out still cancel."""
    if base.free_symbols or exponent.free_symbols:
        return base**exponent
    base_sign = sign(base)
    if base_sign <= 0:
        exponent = as_rational(exponent)
    if base_sign == 0 or (base_sign < 0 and not exponent.is_Integer):
        return constants.power(base, exponent)
    if base_sign < 0:
        return (-1) ** (exponent.p % 2) * exact_power(-base, exponent)
    root, times = base.as_base_exp()
    if times != 1 and sign(root) > 0:
        return exact_power(root, times * exponent)
    if exponent.could_extract_minus_sign():
        return 1 / constants.lazy_power(base, -exponent)
    return constants.lazy_power(base, exponent)


def gamma_below(formula: Expr) -> Expr | None:
    """x, if the formula is a negative whole power of Γ(x) or of (x - 1)!."""
    if not (formula.is_Pow and formula.exp.is_Integer and formula.exp < 0):
        return None
    if isinstance(formula.base, sympy.gamma | sympy.factorial):
        return formula.base.args[0] + int(isinstance(formula.base, sympy.factorial))
    return None


def as_tree(
    formula: Expr, index: Expr, constant: Callable[[Expr], Expr] | None = None
) -> Expression:
    """The formula as a function of ``index``. ``constant`` works out the parts without it."""
    exactly = constant or Substitution({})

    def convert(part: Expr) -> Expression:
        if not part.has(index):
            return Constant(exactly(part))
        if part == index:
            return expression.N
        if part.is_Add or part.is_Mul:
            join = arithmetic.added if part.is_Add else arithmetic.multiplied
            return join(*map(convert, part.args))
        if part.is_Pow:
            if (argument := gamma_below(part)) is None:
                return power(*map(convert, part.args))
            return power(RECIPROCAL_GAMMA(convert(argument)), convert(-part.exp))
        if (call := call_of(part)) is None:
            raise SmoothintError(f"cannot use {quoted(part)} inside a sum")
        return call[0](*map(convert, call[1]))

    return convert(formula)
