"""Li, Φ, ζ and harmonic numbers at given values, as sums of terms z^n/n^s."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import DivergentError, SmoothintError, quoted
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language import inputs
from smoothint_sym.numeric import exact
from smoothint_sym.series.family import Family
from smoothint_sym.series.power.exact_sums import Remainder
from smoothint_sym.series.power.term import PowerTerm, normal_form
from smoothint_sym.symbolic import printers
from smoothint_sym.symbolic.substitution import Substitution


class LerchValues(Substitution):
    """Li and Φ go to the package's own summation, as the libraries' versions can be wrong.

    Where the series for Li has no sum, a symbol stands in for it and has to cancel, as it does in
    a partial sum. So no continuation is passed off as the sum of a series.
    """

    writes_sums = False

    def __init__(self, values: dict[Expr, Expr]) -> None:
        super().__init__(values)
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

    def remainder(self, term: PowerTerm, n: int) -> Expr:
        if self.writes_sums:
            return term.constant - exact.partial_sum(Family((term,), ""), n)
        return Remainder(term.z, term.s, n)

    def on_polylog(self, order: Expr, ratio: Expr) -> Expr:
        if is_zero(ratio):
            return S.Zero
        term = _term(ratio, order)
        if term.converges or term.z == -1 or (term.s == 1 and term.z_sign < 0):
            return polylog(term.s, term.z)
        return self._divergent.setdefault(term, sympy.Dummy())

    def on_lerchphi(self, z: Expr, s: Expr, a: Expr) -> Expr:
        if is_zero(z):
            return self.on_pow(a, -s)
        if not (a.is_Integer and a > 0):
            return self._shifted_sum(z, s, a)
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


def _term(z: Expr, s: Expr) -> PowerTerm:
    constants.require_order(s)
    return normal_form([PowerTerm(S.One, z, s)])[0]
