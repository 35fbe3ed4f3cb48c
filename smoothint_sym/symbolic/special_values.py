"""The one evaluator of formulas: from a formula and values for its symbols to an exact constant.

Functions are evaluated by their records in ``language``. This adds what needs the series layer:
sums, limits, integrals and pFq, and Li, Φ, ζ and harmonic numbers at arguments of any size.
"""

from collections.abc import Iterable

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import printing
from smoothint_sym.errors import DivergentError, SmoothintError, quoted
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language import inputs
from smoothint_sym.language.substitution import Substitution, exact_power
from smoothint_sym.numeric import exact
from smoothint_sym.series.closed_forms.conditions import SIGNS, known
from smoothint_sym.series.closed_forms.induction import is_complex
from smoothint_sym.series.family import Family
from smoothint_sym.series.kinds import monomial_terms
from smoothint_sym.series.monomial import Monomial, gathered
from smoothint_sym.symbolic import sum_enclosure
from smoothint_sym.symbolic.complex_values import real_part

_FEW_TERMS = 12  # of a harmonic number that is written out, so that H(0) is plainly 0


def real_value(expression: Expr, values: dict[Expr, Expr]) -> Real:
    """Balls come from the special functions; zeros and ties from the sums written out."""
    quick = quick_constant(expression, values)
    return Real(lambda: ball(quick), lambda: written_constant(expression, values))


def quick_constant(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    return _Evaluator(values, writes_sums=False).constant(expression)


def written_constant(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    """With short sums written out term by term, so that exact cancellation shows."""
    return _Evaluator(values, writes_sums=True).constant(expression)


def holds(condition: Boolean, values: dict[Expr, Expr]) -> bool:
    if isinstance(condition, sympy.And | sympy.Or):
        combine = all if isinstance(condition, sympy.And) else any
        return combine(holds(part, values) for part in condition.args)
    if isinstance(condition, sympy.Not):
        return not holds(condition.args[0], values)
    if isinstance(condition, sympy.Contains):
        value = written_constant(condition.args[0], values)
        return is_zero(value - (whole := floor_of(value))) and whole in condition.args[1]
    return real_value(condition.lhs - condition.rhs, values).sign() in SIGNS[condition.rel_op]


class _Evaluator(Substitution):
    """Li and Φ go to the package's own summation, as the libraries' versions can be wrong.

    Where the series for Li has no sum, a symbol stands in for it and has to cancel, as it does in
    a partial sum. So no continuation is passed off as the sum of a series.
    """

    def __init__(self, values: dict[Expr, Expr], writes_sums: bool) -> None:
        super().__init__(values)
        self._values, self._writes_sums = values, writes_sums
        self._divergent: dict[Monomial, Expr] = {}

    def constant(self, expression: Expr) -> Expr:
        found = self(expression)
        for term, symbol in self._divergent.items():
            slope = found.diff(symbol)
            if slope.free_symbols or not is_zero(slope):
                shown = quoted(printing.text(gathered([term], sympy.Symbol("n"))))
                raise DivergentError(f"the value needs the sum of {shown}, which diverges")
            found = found.xreplace({symbol: S.Zero})
        return found

    def convert(self, formula: Expr) -> Expr:
        match formula:
            case sympy.Sum():
                return sum_enclosure.constant(formula, self._values, self._inner, self._writes_sums)
            case sympy.Limit():
                return self(sum_enclosure.limit_as_sum(formula))
            case sympy.Integral():
                return self._integral(formula)
            case sympy.hyper(args=(above, below, z)):
                parameters = self._arguments(above), self._arguments(below)
                return self(sum_enclosure.hypergeometric_as_sum(*parameters, self(z)))
            case sympy.polylog(args=arguments):
                return self._polylogarithm(*self._arguments(arguments))
            case sympy.lerchphi(args=arguments):
                return self._lerch(*self._arguments(arguments))
            case sympy.zeta(args=(order, shift)) if self(shift) != 1:
                return self._lerch(S.One, *self._arguments((order, shift)))
            case sympy.harmonic(args=(count, *order)) if (
                self(count).is_Integer and self(count) >= 0
            ):
                term = _term(S.One, *self._arguments(order or (S.One,)))
                return term.constant - self._remainder(term, self(count))
            case sympy.CRootOf() if not formula.is_real:
                raise SmoothintError(f"cannot evaluate {quoted(formula)} as a real number")
            case sympy.re() | sympy.im() | sympy.CRootOf() if is_complex(formula):
                return real_part(formula, self)
            case sympy.re(args=(inside,)):  # of Li or Φ at z > 1
                value = self(inside)
                logarithms = (t for t in self._divergent if t.s == 1 and t.growth > 0)
                return value.xreplace({self._divergent[t]: -sympy.log(t.z - 1) for t in logarithms})
            case sympy.Subs(expr=sympy.Derivative() as slope):
                if slope.expr == sympy.zeta(*formula.variables):  # as --format sympy writes ζ′
                    return special.zeta_derivative(slope.derivative_count, self(*formula.point))
        return super().convert(formula)

    def _inner(self, values: dict[Expr, Expr], part: Expr) -> Expr:
        return _Evaluator(values, self._writes_sums).constant(part)

    def _arguments(self, parts: Iterable[Expr]) -> list[Expr]:
        """These functions have poles and elementary forms at values that must be recognised."""
        return [as_rational(self(part)) for part in parts]

    def _remainder(self, term: Monomial, n: Expr) -> Expr:
        index, series = inputs.index(int(n)), Family(monomial_terms([term]), "")
        if self._writes_sums or (index <= _FEW_TERMS and term.z == 1):
            return term.constant - exact.partial_sum(series, index)
        return series.terms[0].unwritten_remainder(index)

    def _polylogarithm(self, order: Expr, ratio: Expr) -> Expr:
        if is_zero(ratio):
            return S.Zero
        term = _term(ratio, order)
        if term.converges or term.z == -1 or (term.s == 1 and term.z_sign < 0):
            return polylog(term.s, term.z)
        return self._divergent.setdefault(term, sympy.Dummy())

    def _lerch(self, z: Expr, s: Expr, a: Expr) -> Expr:
        if is_zero(z):
            return exact_power(a, -s)
        if a.is_Integer and a > 0:
            term = _term(z, s)
            rest = self._polylogarithm(s, z) - term.constant + self._remainder(term, a - 1)
            return rest / exact_power(z, a)
        if z == 1:
            return special.hurwitz(s, a)
        if z == -1:
            if s == 1:
                return (special.digamma((a + 1) / 2) - special.digamma(a / 2)) / 2
            halves = special.hurwitz(s, a / 2) - special.hurwitz(s, (a + 1) / 2)
            return halves / exact_power(S(2), s)
        first, index = max(floor_of(a), 0), sympy.Dummy()
        summand = sympy.Pow(z, index, evaluate=False) * (index + a - first) ** -s
        return self(sympy.Sum(summand, (index, first, sympy.oo))) / exact_power(z, S(first))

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
        factor = self(upper[c]) * exact_power(end, first) * special.gamma(order)
        return factor * self._lerch(ratio, order, first)


def _term(z: Expr, s: Expr) -> Monomial:
    constants.require_order(s)
    return Monomial(S.One, as_rational(z), as_rational(s))
