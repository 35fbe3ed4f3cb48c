"""A formula's special functions, sums and integrals at given values, as exact constants."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import special
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.real import Real
from smoothint_sym.symbolic import sum_enclosure
from smoothint_sym.symbolic.complex_values import is_complex, real_part
from smoothint_sym.symbolic.conditions import SIGNS, known
from smoothint_sym.symbolic.power.lerch import LerchValues

_MAX_DEGREE = 500


def real_value(expression: Expr, values: dict[Expr, Expr]) -> Real:
    """Balls come from the special functions; zeros and ties from the sums written out."""
    quick = quick_constant(expression, values)
    return Real(lambda: ball(quick), lambda: written_constant(expression, values))


def quick_constant(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    return _Numbers(values).constant(expression)


def written_constant(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    return _Written(values).constant(expression)


def holds(condition: sympy.Basic, values: dict[Expr, Expr]) -> bool:
    return _Written(values).holds(condition)


class _Numbers(LerchValues):
    """Every function that a formula can hold."""

    def __init__(self, values: dict[Expr, Expr]) -> None:
        super().__init__(values)
        self._values = values

    def holds(self, condition: sympy.Basic) -> bool:
        if isinstance(condition, sympy.Rel):
            difference = condition.lhs - condition.rhs
            return real_value(difference, self._values).sign() in SIGNS[condition.rel_op]
        return super().holds(condition)

    def convert(self, expression: Expr) -> Expr:
        if isinstance(expression, sympy.Sum):
            return sum_enclosure.constant(
                expression,
                self._values,
                lambda at, part: type(self)(at).constant(part),
                self.writes_sums,
            )
        if isinstance(expression, sympy.hyper):
            above, below = ([undisguised(self(x)) for x in part] for part in expression.args[:2])
            return self(
                sum_enclosure.hypergeometric_as_sum(above, below, self(expression.argument))
            )
        if isinstance(expression, sympy.CRootOf) and not expression.is_real:
            raise SmoothintError(f"cannot evaluate {quoted(expression)} as a real number")
        if isinstance(expression, sympy.re | sympy.im | sympy.CRootOf) and is_complex(expression):
            return real_part(expression, self)
        if isinstance(expression, sympy.Subs) and isinstance(expression.expr, sympy.Derivative):
            slope, point = expression.expr, expression.point[0]
            if slope.expr == sympy.zeta(*expression.variables):  # as --format sympy writes ζ′
                return special.zeta_derivative(slope.derivative_count, self(point))
        if isinstance(expression, sympy.Limit):
            return self(sum_enclosure.limit_as_sum(expression))
        if isinstance(expression, sympy.Integral):
            return self._integral(expression)
        return super().convert(expression)

    def on_erfc(self, x: Expr) -> Expr:
        return S.One if x == 0 else sum_enclosure.Erfc(x)

    def on_hermite(self, degree: Expr, x: Expr) -> Expr:
        return (
            sum_enclosure.Hermite(_degree(degree), x)
            if x != 0
            else sympy.hermite(_degree(degree), x)
        )

    def on_risingfactorial(self, x: Expr, count: Expr) -> Expr:
        if count.is_Integer and 0 <= count <= _MAX_DEGREE:
            return sympy.Mul(*(x + j for j in range(count)))
        return special.gamma(x + count) / special.gamma(x)

    def _integral(self, integral: Expr) -> Expr:
        """∫₀^b x^m·log(1/x)^p/(1 - zx) dx = b^(m+1)·Γ(p+1)·Φ(zb, p+1, m+1), if b = 1 or p = 0."""
        x, *ends = integral.limits[0]
        m, p, z, c = (sympy.Wild(name, exclude=[x]) for name in "mpzc")
        factors = sympy.Mul.make_args(integral.function)
        below = sympy.Mul(*(f for f in factors if f.is_Pow and f.base.is_Add and f.has(x)))
        top = integral.function / below
        upper = top.match(c * x**m * sympy.log(1 / x) ** p) or top.match(c * x**m)
        lower = (1 / below).match(1 - z * x) if below != 1 else {z: S.Zero}
        if not (upper and lower and len(integral.limits) == 1 and ends[:1] == [0] and ends[1:]):
            raise SmoothintError(f"cannot evaluate the integral {quoted(integral)}")
        end, order = self(ends[1]), self(upper.get(p, S.Zero)) + 1
        ratio, first = self(lower[z]) * end, self(upper.get(m, S.Zero)) + 1
        if (end != 1 and order != 1) or not known(ratio, "<", 1):
            raise SmoothintError(f"cannot evaluate the integral {quoted(integral)}")
        factor = self(upper[c]) * self.on_pow(end, first) * special.gamma(order)
        return factor * self.on_lerchphi(ratio, order, first)


class _Written(_Numbers):
    """Short sums written out term by term, so that exact cancellation shows."""

    writes_sums = True


def _degree(value: Expr) -> int:
    if not (value.is_Integer and 0 <= value <= _MAX_DEGREE):
        raise SmoothintError(f"a degree must be a whole number from 0 to {_MAX_DEGREE}")
    return int(value)
