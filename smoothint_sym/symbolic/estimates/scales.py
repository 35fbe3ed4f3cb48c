"""Estimates for a family without parameters, from the expansion that also gives its values."""

import math
from dataclasses import replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.scale import INDEX, Scale, by_growth
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.series.closed_forms.conditions import compare
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.building_blocks import Limit
from smoothint_sym.symbolic.estimates import scale_bounds, scale_inverse
from smoothint_sym.symbolic.estimates.method import Estimates
from smoothint_sym.symbolic.estimates.truncation import BITS, Truncated, leading_level, truncated
from smoothint_sym.symbolic.statement import Derived, named_if_long
from smoothint_sym.symbolic.summation import shortened_in_n
from smoothint_sym.symbolic.symbols import N, y

_MAX_PERIOD = 24


class ScaleEstimates(Estimates):
    """The estimates for a family without parameters, read off its expansion."""

    def _cut(self, count: int) -> Truncated:
        return truncated(self.family, count, self.family.expression(N))

    def _constant(self, cut: Truncated) -> Derived | None:
        """L in S(N) = L - R(N); None where the error outgrows a constant."""
        if not self.family.converges and cut.omitted:
            with working_precision(BITS):
                error = as_tree(cut.measure(cut.omitted), N).expansion(Truncation(2)).top_scale
            if error is not None and error.trend >= 0:
                return None
        if (found := self.sums.constant()) is not None:
            return named_if_long(found)
        if self.family.converges:
            return named_if_long(Derived(self.sums.written(S.Infinity)))
        m = sympy.Symbol("m")
        lasting = replace(cut, kept=tuple(level for level in cut.kept if level.scale.trend >= 0))
        difference = self.sums.written(m) + replaced(lasting.expression(), {N: m})
        return named_if_long(Derived(Limit(difference, m, S.Infinity)))

    def expansion(self, order: int) -> Derived:
        cut = self._cut(order)
        constant = self._constant(cut) or Derived(S.Zero)
        body = constant.body + cut.expression(-1)
        body = shortened_in_n(body, self.sums.start) if cut.omitted is None else body
        return Derived(body, start=None, where=constant.where)

    def expansion_error(self, order: int) -> Derived:
        cut = self._cut(order)
        constant = self._constant(cut)
        error = scale_bounds.expansion_error(self.family, cut, constant is not None)
        return replace(error, where=constant.where if constant else {})

    def size_expansion(self, order: int) -> Derived:
        self.sums.convergence()
        cut = self._cut(order)
        if cut.kept and (sign := cut.kept[0].sign):
            return Derived(cut.times(sign).expression(), start=None)
        return Derived(sympy.Abs(cut.expression(), evaluate=not cut.kept), start=None)

    def tail_bound(self, side: int) -> Derived:
        return scale_bounds.tail_bound(self.family, self._cut(1), side)

    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        cut = self._cut(order)
        constant = self._constant(cut) or Derived(S.Zero)
        size = product(sympy.Abs(y - product(scale, constant.body), evaluate=False), 1 / scale)
        if cut.kept and cut.kept[0].scale.power == 0:  # N = e^w needs w down to its constant
            order, cut = max(order, 2), self._cut(max(order, 2))
        found = scale_inverse.asymptotic_inverse(cut, order, size)
        return replace(found, where={**found.where, **constant.where})

    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        with working_precision(BITS):
            top = self.family.formula.expansion(Truncation(3)).top_scale
        if top is None or top.trend <= 0 or (growth := _exponential_growth(top)) == 0:
            return ()
        return (compare(top.ratio, "<", ratio) if growth is None else S.false,)

    def has_slow_tail(self) -> bool:
        top = leading_level(self.family)
        return bool(top and top.terms and _exponential_growth(top.scale) == 0)

    def period(self) -> int:
        top = leading_level(self.family)
        period = math.lcm(*(term.wave.period or 0 for term in (top.terms if top else ())))
        if not 0 < period <= _MAX_PERIOD:
            raise SmoothintError(
                "the sums oscillate with no short period, so no code has a fixed neighbour"
            )
        return period


def _exponential_growth(scale: Scale) -> int | None:
    """0 if the scale is slower than every z^N, ±1 if it is faster, None if it is like one."""
    steepest = max((inner for inner, _ in scale.logarithm), key=by_growth, default=None)
    order = -1 if steepest is None else steepest.compare(INDEX)
    return 0 if order < 0 else None if order == 0 else scale.trend
