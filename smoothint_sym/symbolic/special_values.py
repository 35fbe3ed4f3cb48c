"""A formula's special functions, sums and integrals at given values, as exact constants."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import DivergentError, SmoothintError, quoted
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language import inputs
from smoothint_sym.numeric import exact
from smoothint_sym.series.family import Family
from smoothint_sym.series.power.term import PowerTerm, normal_form
from smoothint_sym.symbolic import printers, sum_enclosure
from smoothint_sym.symbolic.complex_values import is_complex, real_part
from smoothint_sym.symbolic.conditions import SIGNS, known
from smoothint_sym.symbolic.substitution import Substitution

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


class _Numbers(Substitution):
    """Li and Φ go to the package's own summation, as the libraries' versions can be wrong.

    Where the series for Li has no sum, a symbol stands in for it and has to cancel, as it does in
    a partial sum. So no continuation is passed off as the sum of a series.
    """

    writes_sums = False

    def __init__(self, values: dict[Expr, Expr]) -> None:
        super().__init__(values)
        self._values = values
        self._divergent: dict[PowerTerm, Expr] = {}

    def constant(self, expression: Expr) -> Expr:
        found = self(expression)
        for term, symbol in self._divergent.items():
            slope = found.diff(symbol)
            if slope.free_symbols or not is_zero(slope):
                shown = quoted(printers.text(term.expression(sympy.Symbol("n"))))
                raise DivergentError(f"the value needs the sum of {shown}, which diverges")
            found = found.xreplace({symbol: S.Zero})
        return found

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

    def remainder(self, term: PowerTerm, n: int) -> Expr:
        return exact.Remainder(term.z, term.s, n)

    def on_polylog(self, order: Expr, ratio: Expr) -> Expr:
        if is_zero(ratio):
            return S.Zero
        term = _term(ratio, order)
        if term.converges or term.z == -1 or (term.s == 1 and term.z_sign < 0):
            return polylog(term.s, term.z)
        return self._divergent.setdefault(term, sympy.Dummy())

    def on_lerchphi(self, z: Expr, s: Expr, a: Expr) -> Expr:
        if not (a.is_Integer and a > 0):
            return self._shifted_sum(z, s, a)
        if is_zero(z):
            return self.on_pow(a, -s)
        term = _term(z, s)
        rest = self.remainder(term, inputs.index(int(a) - 1))
        return (self.on_polylog(s, z) - term.constant + rest) / self.on_pow(z, a)

    def _shifted_sum(self, z: Expr, s: Expr, a: Expr) -> Expr:
        """Φ(z, s, a), where a is no positive integer."""
        if z == 1:
            return special.hurwitz(s, a)
        if z == -1:
            if s == 1:
                return (special.digamma((a + 1) / 2) - special.digamma(a / 2)) / 2
            return (special.hurwitz(s, a / 2) - special.hurwitz(s, (a + 1) / 2)) / self.on_pow(
                S(2), s
            )
        first, index = max(floor_of(a), 0), sympy.Dummy()
        summand = sympy.Pow(z, index, evaluate=False) * (index + a - first) ** -s
        return self(sympy.Sum(summand, (index, first, sympy.oo))) / self.on_pow(z, S(first))

    def on_zeta(self, order: Expr, shift: Expr = S.One) -> Expr:
        return self.on_lerchphi(S.One, order, shift) if shift != 1 else super().on_zeta(order)

    def on_harmonic(self, count: Expr, order: Expr = S.One) -> Expr:
        if not (count.is_Integer and count >= 0):
            raise SmoothintError("a harmonic number needs a whole N from 0 on")
        term = _term(S.One, order)
        return term.constant - self.remainder(term, inputs.index(int(count)))

    def on_re(self, value: Expr) -> Expr:
        logarithms = (term for term in self._divergent if term.s == 1 and term.growth > 0)
        return value.xreplace({self._divergent[t]: -sympy.log(t.z - 1) for t in logarithms})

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

    def remainder(self, term: PowerTerm, n: int) -> Expr:
        return term.constant - exact.partial_sum(Family((term,), ""), n)


def _term(z: Expr, s: Expr) -> PowerTerm:
    constants.require_order(s)
    return normal_form([PowerTerm(S.One, z, s)])[0]


def _degree(value: Expr) -> int:
    if not (value.is_Integer and 0 <= value <= _MAX_DEGREE):
        raise SmoothintError(f"a degree must be a whole number from 0 to {_MAX_DEGREE}")
    return int(value)
