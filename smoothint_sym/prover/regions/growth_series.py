"""Expansions as a variable tends to infinity, which hold at each point of a box by itself."""

from collections.abc import Iterator
from functools import reduce

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import is_exact
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError, quoted, suppress_undecided
from smoothint_sym.language.expression import Constant, Expression, N
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.derivatives import derivative
from smoothint_sym.prover.regions.enclosure import is_number
from smoothint_sym.prover.regions.formulas import INDEX, SeriesValue, Size, Unopened, fixed_tree
from smoothint_sym.prover.regions.growth import UNIT, Growth, GrowthOrder, GrowthSeries
from smoothint_sym.prover.regions.growth_sums import summed_series
from smoothint_sym.prover.regions.rules.goals import SignProver

ORDERS = (1, 2, 4)  # the numbers of Taylor terms that are tried in turn
_LINEAR, _LOG, _LOGLOG = Growth(power=S.One), Growth(logs=S.One), Growth(loglogs=S.One)
_MAX_WHOLE_POWER = 6
_NEGLIGIBLE = Growth(power=S(-50))


class PointwiseExpander(GrowthOrder):
    """Expands formulas for large x. Raises UndecidedError where it finds no expansion."""

    def __init__(self, prover: SignProver, box: Box, x: Expr = INDEX) -> None:
        super().__init__(prover, box)
        self.x = x
        self._known: dict[tuple[Expr, int], GrowthSeries] = {}

    def at_rising_orders(self, formula: Expr) -> Iterator[GrowthSeries]:
        for order in ORDERS:
            with suppress_undecided():
                yield self.expanded(formula, order)

    def limit(self, formula: Expr) -> Expr | None:
        """The limit, which may be ±∞; None if none is found."""
        for found in self.at_rising_orders(formula):
            if all(map(self.vanishes, [g for g in found.terms if g != UNIT] + [*found.errors])):
                return found.terms.get(UNIT, S.Zero)
            growth, c = self.leader(found) or (UNIT, S.Zero)
            if self.is_below(UNIT, growth, strictly=True):
                is_steady = self.signs(growth.ratio) == {1} and len(self.signs(c)) == 1
                return min(self.signs(c)) * S.Infinity if is_steady else None
        return None

    def expanded(self, formula: Expr, order: int) -> GrowthSeries:
        if (formula, order) not in self._known:
            self._known[formula, order] = self._expanded(formula, order)
        return self._known[formula, order]

    def _expanded(self, formula: Expr, order: int) -> GrowthSeries:
        if self.x not in formula.free_symbols:
            return self.series([(UNIT, self.require_value(formula))])
        if formula == self.x:
            return GrowthSeries({_LINEAR: S.One})
        if isinstance(formula, Unopened) and (tree := fixed_tree(formula)) is not None:
            return self._by_expansion(tree, formula.index, order)
        if isinstance(formula, SeriesValue):
            return summed_series(self, self.expanded, formula, order)
        if formula.is_Pow:
            return self._power(*formula.args, order)  # type: ignore[call-arg]
        if formula.is_Add or formula.is_Mul:
            parts = [self.expanded(part, order) for part in formula.args]
            return self.added(*parts) if formula.is_Add else reduce(self.times, parts)
        if self.x in sympy.Tuple(*formula.args[:-1]).free_symbols:
            raise UndecidedError(f"{quoted(formula.func)} has no expansion on a range")
        return self._function(formula, self.expanded(formula.args[-1], order), order)

    def _function(self, call: Expr, inner: GrowthSeries, order: int) -> GrowthSeries:
        if call.func is sympy.exp:
            return self._exp(inner, order)
        if call.func is sympy.log:
            return self._log(inner, order)
        if call.func in (Size, sympy.Abs):
            return self._size(inner)
        if call.func is sympy.floor:
            return self.added(inner, GrowthSeries({}, (UNIT,)))
        if all(self.vanishes(g) for g in inner.growths if g != UNIT) and UNIT not in inner.errors:
            return self._taylor(call, inner, order)
        if call.func in (sympy.sin, sympy.cos):
            is_line = not inner.errors and inner.terms.keys() <= {_LINEAR, UNIT}
            return (
                GrowthSeries({Growth(wave=call): S.One}) if is_line else GrowthSeries({}, (UNIT,))
            )
        return self._at_infinity(call, order)

    def _taylor(self, call: Expr, inner: GrowthSeries, order: int) -> GrowthSeries:
        """f(c + u) for a u that tends to 0. A derivative beyond the terms shows f smooth at c."""
        y, c = sympy.Dummy("y", real=True), inner.terms.get(UNIT, S.Zero)
        function, coefficients = call.func(*call.args[:-1], y), []
        for k in range(order + 2):
            coefficients.append(self.require_value(function.xreplace({y: c})) / sympy.factorial(k))
            function = derivative(function, y) if k <= order else function
        small = GrowthSeries({g: d for g, d in inner.terms.items() if g != UNIT}, inner.errors)
        return self._composed(coefficients[:-1], small)

    def _composed(self, coefficients: list[Expr], small: GrowthSeries) -> GrowthSeries:
        """Σ coefficient·u^k, plus O of the next power of u."""
        errors = [g._replace(wave=S.One).raised(S(len(coefficients))) for g in small.growths]
        found, power = self.series([], errors), GrowthSeries({UNIT: S.One})
        for k, c in enumerate(coefficients):
            if k:
                power = self.added(self.times(power, small), GrowthSeries({}, found.errors))
            found = self.added(found, self.scaled(power, c))
        return found

    def _at_infinity(self, call: Expr, order: int) -> GrowthSeries:
        """A function of an argument that tends to ±∞, by the expansion in its record."""
        *fixed, y = call.args
        found, end = call_of(call), self.limit(y)
        if found and end is not None and end.is_infinite and all(map(is_number, fixed)):
            function, arguments = found
            side, constants = sympy.sign(end), map(Constant, arguments[:-1])
            if side > 0 or function.domain(*arguments) == []:  # Γ has poles towards -∞
                tree = function(*constants, N * side)
                return self._by_expansion(tree, side * y, order, is_whole=False)
        raise UndecidedError(f"{quoted(call.func)} has no expansion there")

    def _by_expansion(
        self, tree: Expression, y: Expr, order: int, is_whole: bool = True
    ) -> GrowthSeries:
        """A tree without parameters at N = y, where y tends to ∞."""
        found = tree.expansion(Truncation(order + 2))
        if not is_whole and any(term.wave != FLAT for term in found.terms):
            raise UndecidedError("an expansion holds only at whole numbers")
        main = [term.expression(y) for term in found.terms if is_exact(term.coefficient)]
        scales = [*found.errors, *(x.scale for x in found.terms if not is_exact(x.coefficient))]
        errors = (g for scale in scales for g in self.expanded(scale.expression(y), 1).growths)
        return self.added(GrowthSeries({}, tuple(errors)), self.expanded(sympy.Add(*main), order))

    def _size(self, inner: GrowthSeries) -> GrowthSeries:
        if (found := self.leader(inner)) is None and len(inner.terms) == 1 and not inner.errors:
            found = next(iter(inner.terms.items()))
        if found is None or found[0].wave != 1:
            return self.series([], inner.growths)
        growth, c = found
        modulus = growth._replace(ratio=self.modulus(growth.ratio))
        if len(inner.growths) == 1:
            return GrowthSeries({modulus: self.modulus(c)})
        one_plus = self.added(GrowthSeries({UNIT: S.One}), self.relative(inner)[2])
        return self.scaled(one_plus, self.modulus(c), modulus)

    def _power(self, base: Expr, exponent: Expr, order: int) -> GrowthSeries:
        if self.x not in exponent.free_symbols:
            return self._raised(self.expanded(base, order), self.require_value(exponent), order)
        offset, moving = sympy.expand_mul(exponent).as_independent(self.x, as_Add=True)
        slope = sympy.expand_mul(moving / self.x)
        if self.x in base.free_symbols or self.x in slope.free_symbols:
            return self._exp(self.expanded(exponent * sympy.log(base), order + 1), order)
        if base == 0 and self.signs(slope) == {1}:
            return GrowthSeries({})
        ratio, factor = self.require_value(base**slope), self.require_value(base**offset)
        return self.series([(Growth(ratio=ratio), factor)])

    def _raised(self, base: GrowthSeries, exponent: Expr, order: int) -> GrowthSeries:
        if exponent.is_Integer and 0 < exponent <= _MAX_WHOLE_POWER:
            return reduce(self.times, [base] * int(exponent))
        growth, c, small = self.relative(base)
        if not exponent.is_Integer:
            self._require_positive(growth, c)
        binomials = [sympy.ff(exponent, k) / sympy.factorial(k) for k in range(order + 1)]
        return self.scaled(self._composed(binomials, small), c**exponent, growth.raised(exponent))

    def _require_positive(self, growth: Growth, c: Expr) -> None:
        if self.signs(c) | self.signs(growth.ratio) != {1}:
            raise UndecidedError("a base or the argument of a logarithm is not shown positive")

    def _log(self, inner: GrowthSeries, order: int) -> GrowthSeries:
        growth, c, small = self.relative(inner)
        self._require_positive(growth, c)
        if growth.loglogs != 0:
            raise UndecidedError("logarithms are nested more than two deep")
        large = [
            (_LINEAR.times(_LOG), growth.steep),
            (_LINEAR, sympy.log(growth.ratio)),
            (_LOG, growth.power),
            (_LOGLOG, growth.logs),
            (UNIT, sympy.log(c)),
        ]
        coefficients = [S.Zero] + [S(-1) ** (k + 1) / k for k in range(1, order + 1)]
        return self.added(self.series(large), self._composed(coefficients, small))

    def _exp(self, inner: GrowthSeries, order: int) -> GrowthSeries:
        terms = dict(inner.terms)
        places = _LINEAR.times(_LOG), _LINEAR, _LOG, _LOGLOG, UNIT
        steep, rate, power, logs, constant = (
            sympy.expand_mul(terms.pop(place, S.Zero)) for place in places
        )
        small = GrowthSeries(terms, inner.errors)
        if all(map(self.vanishes, small.growths)):
            found = self._composed([1 / sympy.factorial(k) for k in range(order + 1)], small)
            return self.scaled(
                found, sympy.exp(constant), Growth(steep, sympy.exp(rate), power, logs)
            )
        growth, c = self.leader(inner) or (UNIT, S.Zero)
        if self.signs(c) == {-1} and self.signs(growth.ratio) == {1}:
            if self.is_below(_LINEAR.times(_LOG), growth, strictly=True):
                return GrowthSeries({}, (Growth(steep=S.NegativeOne),))
            if self.is_below(_LOG, growth, strictly=True):
                return GrowthSeries({}, (_NEGLIGIBLE,))
        raise UndecidedError("an exponent grows in a way that has no expansion on a range")
