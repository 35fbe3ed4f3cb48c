"""The signs of a formula on a box for a whole span of N, which may have no end."""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.dominance import least_start
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.prover.regions.enclosure import ANY, Signs, product_signs
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    SeriesTotal,
    Size,
    by_tails,
    line,
    powers_apart,
    scaled,
)
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.sum_jets import BoxExpansions, SumEnclosure
from smoothint_sym.prover.regions.uniform import start_of
from smoothint_sym.prover.regions.uniform_signs import Balance, SlackTerm, pieces_of

FAR = 10**40  # a sign that settles later is left to smaller boxes; z^FAR still has digits at BITS
_MAX_UNKNOWN_SIZES = 3  # each doubles the work


class Method(NamedTuple):
    """One way to estimate a formula: the order and the start of its expansion."""

    order: int
    start: int
    factors: bool = False  # whether to factor first, with a term of each tail written out


class Estimate(NamedTuple):
    """For N >= start, the formula at N + offset is the sum of the pieces at N."""

    pieces: list[SlackTerm]
    start: int
    offset: int


class SpanEstimates:
    """The estimates made on one box, for N in one residue class."""

    def __init__(self, expansions: BoxExpansions, residue: int, modulus: int) -> None:
        self.expansions, self.residue, self.modulus = expansions, residue, modulus
        self.obstacle = ""
        self._known: dict[tuple[Expr, int, int], Estimate | None] = {}
        self._factors: dict[Expr, list[tuple[Expr, int]]] = {}

    def of(self, formula: Expr, method: Method) -> Estimate | None:
        key = formula, method.order, method.start
        if key not in self._known:
            with suppress_undecided(SmoothintError) as attempt:
                self._known[key] = self._estimate(formula, method)
            if attempt.error:
                self._known[key], self.obstacle = None, str(attempt.error)
        return self._known[key]

    def _estimate(self, formula: Expr, method: Method) -> Estimate:
        formula = by_tails(formula)
        # z^(N-1) would become z^N/z, which has no value at z = 0: count from a later N instead.
        lines = (line(x.exp) for x in formula.atoms(sympy.Pow) if x.base.free_symbols - {INDEX})
        lags = (-x[1] / x[0] for x in lines if x and x[0].is_positive and (x[1] / x[0]).is_Rational)
        offset = self.modulus * int(sympy.ceiling(max([S.Zero, *lags]) / self.modulus))
        truncation = Truncation(method.order, method.start, self.residue, self.modulus)
        expander = self.expansions.expander
        parts = expander.expanded(formula.xreplace({INDEX: INDEX + offset}), truncation)
        return Estimate(pieces_of(expander, parts, self._parity), start_of(parts), offset)

    @property
    def _parity(self) -> int | None:
        return None if self.modulus % 2 else self.residue % 2

    def factors(self, formula: Expr) -> list[tuple[Expr, int]]:
        """The formula as a product of whole powers, in which what cancels exactly is gone."""
        if formula not in self._factors:
            whole = by_tails(formula, 1)
            totals = {x: x.series.total_by_tail for x in whole.atoms(SeriesTotal)}
            whole = factored(powers_apart(scaled(whole.xreplace(totals)), self._parity))
            powers = (
                x.as_base_exp() if x.is_Pow and x.exp.is_Integer else (x, 1)
                for x in sympy.Mul.make_args(whole)
            )
            self._factors[formula] = [(base, int(k)) for base, k in powers]
        return self._factors[formula]


class SpanSigns:
    """What the estimates of a box show on one of its sub-boxes."""

    def __init__(self, estimates: SpanEstimates, on: SumEnclosure) -> None:
        self.estimates, self.on = estimates, on
        self._balances: dict[int, Balance] = {}

    def signs(
        self,
        formula: Expr,
        method: Method,
        low: int,
        high: int | None,
        spare: int = _MAX_UNKNOWN_SIZES,
    ) -> Signs:
        """The signs for low <= N <= high in the residue class, where the formula has a value."""
        if not formula.has(INDEX):
            return self.on.signs(formula)
        sizes = [
            x
            for x in formula.atoms(Size)
            if x.has(INDEX) or not {-1, 1} <= self.on.signs(x.args[0])
        ]
        if sizes:  # |x| is x or -x, so where the sign of x is not known both are followed
            size = min(sizes, key=lambda x: (x.count(Size), sympy.default_sort_key(x)))
            inner = self.signs(size.args[0], method, low, high, spare)
            branches: list[int] = [s for s in (1, -1) if s in inner] or [0]
            if (spare := spare + 1 - len(branches)) < 0:
                return ANY
            found: Signs = frozenset()
            for s in branches:
                found |= self.signs(
                    formula.xreplace({size: s * size.args[0]}), method, low, high, spare
                )
                if found == ANY:
                    break
            return found
        if method.factors:
            direct = method._replace(factors=False)
            powers = (
                (self.signs(x, direct, low, high), k) for x, k in self.estimates.factors(formula)
            )
            return product_signs(
                ANY if k < 0 and 0 in signs else frozenset(s ** (2 + k % 2) for s in signs)
                for signs, k in powers
            )
        estimate = self.estimates.of(formula, method)
        if estimate is None or low < estimate.start + estimate.offset:
            return ANY
        return self._balance(estimate).signs(low - estimate.offset, high and high - estimate.offset)

    def _balance(self, estimate: Estimate) -> Balance:
        if id(estimate) not in self._balances:
            self._balances[id(estimate)] = Balance(self.on, estimate.pieces)
        return self._balances[id(estimate)]


def settling(holds_from: Callable[[int], bool], least: int) -> int | None:
    """A small N from which a test passes, if it does so far out."""
    return least_start(holds_from, max(least, 3)) if holds_from(max(FAR, least)) else None
