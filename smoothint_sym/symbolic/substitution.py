"""From an expression and values for its symbols to an exact constant, however large N is."""

from functools import partial

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import Inert, ball, working_precision
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import height_bits, sign
from smoothint_sym.language import inputs
from smoothint_sym.language.calls import Function
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.symbolic.conditions import SIGNS

_MAX_WHOLE_BITS = 4 * limits.MAX_NUMBER_DIGITS
_NAMED = (sympy.pi, sympy.E, sympy.EulerGamma, sympy.Catalan)
_OTHER_ELEMENTARY = (sympy.cot, sympy.coth, sympy.asin)  # which closed forms use, and balls know
_SPECIAL = (sympy.polylog, sympy.lerchphi, sympy.zeta, sympy.dirichlet_eta, sympy.harmonic)


def function_of(expression: Expr) -> Function | None:
    """The language's own function for the SymPy function at the top of the expression."""
    return next((f for f in FUNCTIONS.values() if f.symbolic is expression.func), None)


def _applied(function: Function, *values: Expr) -> Expr:
    if any(value.free_symbols for value in values):
        return function.symbolic(*values)
    return function(*map(Constant, values)).exact_at(0)


def gamma_below(expression: Expr) -> Expr | None:
    """x, if the expression is a negative whole power of Γ(x) or of (x - 1)!."""
    if not (expression.is_Pow and expression.exp.is_Integer and expression.exp < 0):
        return None
    if isinstance(expression.base, sympy.gamma | sympy.factorial):
        return expression.base.args[0] + int(isinstance(expression.base, sympy.factorial))
    return None


class Substitution:
    """``on_f`` handles the SymPy function f, and receives its arguments as constants."""

    def __init__(self, values: dict[Expr, Expr]) -> None:
        self._found = dict(values)

    def __call__(self, expression: Expr) -> Expr:
        if expression not in self._found:
            self._found[expression] = self.convert(expression)
        return self._found[expression]

    def convert(self, expression: Expr) -> Expr:
        if expression.is_Rational or expression in _NAMED:
            return expression
        if expression.is_Symbol or (isinstance(expression, Inert) and expression.is_number):
            return expression
        if expression.is_Float:
            return inputs.exact(expression, "a decimal")
        if (below := gamma_below(expression)) is not None:
            argument = undisguised(self(below))
            if argument.is_Integer and argument <= 0:  # 1/Γ vanishes at the poles of Γ
                return S.Zero
        handler = getattr(self, f"on_{type(expression).__name__.lower()}", None)
        if handler is None and (function := function_of(expression)):
            handler = partial(_applied, function)
        if isinstance(expression, _OTHER_ELEMENTARY):
            handler = expression.func
        if handler is None:
            raise SmoothintError(f"cannot evaluate {quoted(expression)} as a real number")
        arguments = map(self, expression.args)
        # These have poles and elementary forms at special values, which must be recognised.
        is_special = isinstance(expression, _SPECIAL)
        return handler(*(map(undisguised, arguments) if is_special else arguments))

    def holds(self, condition: Boolean) -> bool:
        if isinstance(condition, sympy.And | sympy.Or):
            combine = all if isinstance(condition, sympy.And) else any
            return combine(map(self.holds, condition.args))
        if isinstance(condition, sympy.Contains):
            value = self(condition.args[0])
            return sign(value - self.on_floor(value)) == 0
        return sign(self(condition.lhs) - self(condition.rhs)) in SIGNS[condition.rel_op]

    on_add = staticmethod(sympy.Add)
    on_mul = staticmethod(sympy.Mul)
    on_cos = staticmethod(sympy.cos)
    on_sin = staticmethod(sympy.sin)
    on_log = staticmethod(constants.logarithm)
    on_abs = staticmethod(constants.absolute)

    def on_pow(self, base: Expr, exponent: Expr) -> Expr:
        if base.free_symbols or exponent.free_symbols:
            return base**exponent
        base_sign = sign(base)
        if base_sign <= 0:
            exponent = undisguised(exponent)
        if base_sign == 0 or (base_sign < 0 and not exponent.is_Integer):
            return constants.power(base, exponent)
        if base_sign < 0:
            return (-1) ** (exponent.p % 2) * self.on_pow(-base, exponent)
        # One spelling for each power, so that powers too large to write out still cancel.
        root, times = base.as_base_exp()
        if times != 1 and sign(root) > 0:
            return self.on_pow(root, times * exponent)
        if exponent.could_extract_minus_sign():
            return 1 / constants.lazy_power(base, -exponent)
        return constants.lazy_power(base, exponent)

    def on_exp(self, exponent: Expr) -> Expr:
        return self.on_pow(sympy.E, exponent)

    def on_sign(self, value: Expr) -> Expr:
        return sympy.Integer(sign(value))

    def on_floor(self, value: Expr) -> Expr:
        if value.is_Rational:
            return sympy.Integer(value.p // value.q)
        for bits in (128 + height_bits(value), _MAX_WHOLE_BITS):
            with working_precision(bits):
                enclosure = ball(value)
                if enclosure.rad() < 0.25 and abs(enclosure) < 2 ** (bits - 2):
                    nearest = sympy.Integer(int((enclosure.mid() + 0.5).mid().floor().fmpz()))
                    return nearest - int(sign(value - nearest) < 0)
        raise SmoothintError("a number is too large to round to an integer")

    def on_ceiling(self, value: Expr) -> Expr:
        return -self.on_floor(-value)

    def on_min(self, first: Expr, *others: Expr) -> Expr:
        for other in others:
            first = other if sign(other - first) < 0 else first
        return first

    def on_max(self, *values: Expr) -> Expr:
        return -self.on_min(*(-value for value in values))

    on_loggamma = staticmethod(special.log_gamma)
    on_stieltjes = staticmethod(special.stieltjes)

    def on_polygamma(self, order: Expr, x: Expr) -> Expr:
        if order == 0:
            return special.digamma(x)
        if not (order.is_Integer and order > 0):
            raise SmoothintError("the order of a polygamma function must be a whole number")
        zeta = special.hurwitz(order + 1, x)
        return (-1) ** (order + 1) * special.gamma(order + 1) * zeta

    def on_polylog(self, order: Expr, ratio: Expr) -> Expr:
        return polylog(order, ratio)

    def on_dirichlet_eta(self, order: Expr) -> Expr:
        return constants.eta(order)

    def on_zeta(self, order: Expr) -> Expr:
        return constants.zeta(order)
