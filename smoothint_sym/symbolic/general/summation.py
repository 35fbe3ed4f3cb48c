"""The sums of any family: in closed form where its terms have one, and else as they stand."""

import math
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.scale import INDEX, Scale, by_growth
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.family import constant_part, family_of, require_convergent
from smoothint_sym.symbolic import bound_proofs
from smoothint_sym.symbolic.building_blocks import Limit, product, summed
from smoothint_sym.symbolic.conditions import compare
from smoothint_sym.symbolic.general import bounds, closed_forms, inverse
from smoothint_sym.symbolic.general.truncation import BITS, Truncated, leading_level, truncated
from smoothint_sym.symbolic.parameters import released
from smoothint_sym.symbolic.rewriting import replaced
from smoothint_sym.symbolic.statement import Derived, Prose
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import N, n, y
from smoothint_sym.symbolic.trees import as_tree

_NOT_FOUND: Prose = ("No closed form was found, so this is the sum itself.",)
_UNCHECKED: Prose = ("It holds for the values of the parameters at which the series converges.",)
_MAX_GAP_STEP = 24
_SHORT = 8  # operations in a constant that needs no name


@dataclass(frozen=True)
class GeneralSummation(Summation):
    seeks_closed_forms: bool = True

    @cached_property
    def _term(self) -> Expr:
        return self.family.expression(n)

    def coefficient(self, index: Expr) -> Expr:
        self.require_one_formula()
        return self._term.xreplace({n: index})

    def split_coefficient(self, index: Expr) -> tuple[Expr, Expr]:
        factors = sympy.Mul.make_args(self.coefficient(N))
        positive = [f for f in factors if f.has(N) and bound_proofs.has_signs(f, (1,), self.first)]
        parts = [f for f in factors if f not in positive], positive
        top, weight = (sympy.Mul(*part).xreplace({N: index}) for part in parts)
        return top, weight

    @cached_property
    def cancels(self) -> bool:
        family = self.family
        return not family.free_parameters and family.converges and constant_part(family) == 0

    def convergence(self) -> tuple[Boolean, ...]:
        if not self.family.free_parameters:
            require_convergent(self.family)
        return ()

    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        if self.family.free_parameters:
            return ()
        with working_precision(BITS):
            top = self.family.formula.expansion(Truncation(3)).top_scale
        if top is None or top.trend <= 0 or (growth := _exponential_growth(top)) == 0:
            return ()
        return (compare(top.ratio, "<", ratio) if growth is None else S.false,)

    def has_slow_tail(self) -> bool:
        top = None if self.family.free_parameters else leading_level(self.family)
        return bool(top and top.terms and _exponential_growth(top.scale) == 0)

    @cached_property
    def _closed(self) -> closed_forms.Closed:
        return (
            closed_forms.closed_form(self.family)
            if self.seeks_closed_forms
            else closed_forms.Closed()
        )

    def _written(self, last: Expr) -> Expr:
        """The sum itself, from the first index to ``last``."""
        if self.has_one_formula:
            return summed(self._term, self.first, last)
        return sympy.Add(*self.family.early_values, summed(self._term, 1, last))

    def _caveat(self, note: Prose = ()) -> Prose:
        return (*note, " " * bool(note), *_UNCHECKED) if self.family.free_parameters else note

    def partial_sum(self) -> Derived:
        found = self._closed
        if found.constant is not None and found.remainder is not None:
            return Derived(found.constant - found.remainder, found.conditions, found.start)
        start = self.least if self.has_one_formula else 0
        return Derived(self._written(N), start=start, note=_NOT_FOUND)

    def tail(self) -> Derived:
        self.convergence()
        found = self._closed
        if found.remainder is not None:
            return Derived(found.remainder, found.conditions, found.start)
        start = self.least if self.has_one_formula else 0
        return Derived(
            summed(self._term, N + 1, S.Infinity), (), start, note=self._caveat(_NOT_FOUND)
        )

    def total(self) -> Derived:
        self.convergence()
        if (found := self._closed).constant is not None:
            return Derived(found.constant, found.conditions, None)
        return Derived(self._written(S.Infinity), start=None, note=self._caveat(_NOT_FOUND))

    def integral_representation(self) -> Derived:
        raise SmoothintError("an integral representation is known only for terms c*z^n/n^s")

    def gap(self) -> tuple[int, Expr, Expr]:
        """Neighbouring codes lie one period of the leading remainder apart."""
        top = None if self.family.free_parameters else leading_level(self.family)
        periods = [term.wave.period or 0 for term in top.terms] if top else []
        step = math.lcm(*periods)
        if not 0 < step <= _MAX_GAP_STEP:
            raise SmoothintError(
                "the sums oscillate with no short period, so no code has a fixed neighbour"
            )
        body = sympy.Add(*(self.coefficient(N + j + 1) for j in range(step)))
        if step == 2:  # the common sign (-1)^N is of no account
            unsigned = sympy.expand_power_exp(body).xreplace({S.NegativeOne**N: sympy.Dummy()})
            if len(marks := unsigned.atoms(sympy.Dummy)) == 1:
                even, odd = (unsigned.xreplace(dict.fromkeys(marks, x)) for x in (S.One, -S.One))
                body = even if even + odd == 0 else body
        if step > 1 and body.is_rational_function(N):
            body = sympy.factor(body)
        for size in (body, -body):
            if bound_proofs.has_signs(size, (0, 1), self.least):
                return step, S.One, size
        return step, body, S.One

    def _cut(self, count: int) -> Truncated:
        return truncated(self.family, count, self._term.xreplace({n: N}))

    def _constant(self, cut: Truncated) -> tuple[Expr, dict[Expr, Expr]] | None:
        """L in S(N) = L - R(N) and its definition; None where the error outgrows a constant."""
        if not self.family.converges and cut.omitted:
            with working_precision(BITS):
                error = as_tree(cut.measure(cut.omitted)).expansion(Truncation(2)).top_scale
            if error is not None and error.trend >= 0:
                return None
        name, m = sympy.Dummy("L"), sympy.Symbol("m")
        if (found := self._closed.constant) is not None:
            return (found, {}) if sympy.count_ops(found) <= _SHORT else (name, {name: found})
        if self.family.converges:
            return name, {name: self._written(S.Infinity)}
        lasting = replace(cut, kept=tuple(level for level in cut.kept if level.scale.trend >= 0))
        difference = self._written(m) + replaced(lasting.expression(), {N: m})
        return name, {name: Limit(difference, m, S.Infinity)}

    def expansion(self, order: int) -> Derived:
        cut = self._cut(order)
        constant, where = self._constant(cut) or (S.Zero, {})
        return Derived(constant + cut.expression(-1), start=None, where=where)

    def expansion_error(self, order: int) -> Derived:
        cut = self._cut(order)
        constant = self._constant(cut)
        error = bounds.expansion_error(self.family, cut, constant is not None)
        return replace(error, where=constant[1] if constant else {})

    def size_expansion(self, order: int) -> Derived:
        self.convergence()
        cut = self._cut(order)
        if cut.kept and (sign := cut.kept[0].sign):
            return Derived(cut.times(sign).expression(), start=None)
        return Derived(sympy.Abs(cut.expression(), evaluate=not cut.kept), start=None)

    def tail_bound(self, side: int) -> Derived:
        self.convergence()
        return bounds.tail_bound(self.family, self._cut(1), side)

    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        cut = self._cut(order)
        constant, where = self._constant(cut) or (S.Zero, {})
        size = product(sympy.Abs(y - product(scale, constant), evaluate=False), 1 / scale)
        found = inverse.asymptotic_inverse(cut, order, size)
        return replace(found, where={**found.where, **where})

    def _in_parameter(self, name: str) -> tuple[Expr, Expr, Expr]:
        """aₙ with a real symbol for the parameter, that symbol, and the parameter's value."""
        general, value = released(self.family, name)
        x = sympy.Dummy(real=True)
        return general.expression(n).xreplace({sympy.Symbol(name): x}), x, value

    def _sums_of(self, term: Expr) -> Summation:
        from smoothint_sym.symbolic.setting import summation_of  # which imports this module

        return summation_of(family_of(as_tree(term, n), "", self.first))

    def parameter_derivative(self, name: str, order: int) -> Derived:
        term, x, value = self._in_parameter(name)
        slope = sympy.powsimp(term.diff(x, order)).xreplace({x: value})
        if slope.has(S.NaN, S.ComplexInfinity, sympy.DiracDelta, sympy.Derivative, sympy.Subs):
            raise SmoothintError(f"the family has no derivative at this value of {name}")
        if slope.has(sympy.polygamma):
            return Derived(summed(slope, self.first, N), start=self.least)
        return self._sums_of(slope).partial_sum()

    def balance(self) -> Derived:
        term, x, _ = self._in_parameter("beta")
        if (slope := term.diff(x)).has(x):
            raise SmoothintError("beta can balance only a family that is linear in it")
        fixed, scaled = (self._sums_of(part) for part in (term.xreplace({x: S.Zero}), slope))
        if scaled.cancels:
            raise SmoothintError("the total does not depend on beta")
        top, below = fixed.total(), scaled.total()
        is_nonzero = compare(below.body, "!=", 0) if below.body.free_symbols else S.true
        conditions = (*top.conditions, *below.conditions, is_nonzero)
        return Derived(-top.body / below.body, conditions, None, note=self._caveat())


def _exponential_growth(scale: Scale) -> int | None:
    """0 if the scale is slower than every z^N, ±1 if it is faster, None if it is like one."""
    steepest = max((inner for inner, _ in scale.logarithm), key=by_growth, default=None)
    order = -1 if steepest is None else steepest.compare(INDEX)
    return 0 if order < 0 else None if order == 0 else scale.trend
