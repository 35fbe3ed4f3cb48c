"""The expansion of a general term for large n, and whether its series converges."""

from dataclasses import replace

from flint import arb

from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.expansion import (
    Expansion,
    NoExpansion,
    Summand,
    TooCoarse,
    Truncation,
)
from smoothint_sym.asymptotics.scale import INDEX, LOG, LOGLOG, UNIT, Scale, by_growth
from smoothint_sym.asymptotics.summation import antidifference_scale, summed
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError, quoted, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression, Unexpandable, period_of
from smoothint_sym.series.general import dirichlet
from smoothint_sym.series.general.waves import MAX_PERIOD, indicator

BITS = 128
_BORDER = INDEX.times(LOG).times(LOGLOG) ** -1  # its sum, log log log N, is no scale
_LATE_START = 1000
_ORDERS = (2, 4, 8, 16, 32)
_MAX_EXTRA_ORDER = 12  # for a sum that grows faster than N^12, no constant term is sought


class Unsummable(UndecidedError):
    """No expansion describes a term or its tail, so that only its finite sums are known."""


class TermAsymptotics:
    """The expansions of one term. Making it refuses a term that has none."""

    def __init__(self, tree: Expression, first: int) -> None:
        self.tree, self.first, self._period = tree, first, 1
        with working_precision(BITS):
            try:
                self.order, self.rough = self._first_useful()
            except Unexpandable as error:
                raise _outside(error.part or tree, str(error).partition("', ")[2]) from None

    def expansion(self, truncation: Truncation) -> Expansion:
        """The term's expansion; by residue classes where a wave stands inside a function."""
        whole = replace(truncation, start=max(truncation.start, self.first), residue=0, modulus=1)
        if self._period == 1:
            return self.tree.expansion(whole)
        classes = (replace(whole, residue=r, modulus=self._period) for r in range(self._period))
        return Expansion.sum(self.tree.expansion(on) * _indicator(on) for on in classes)

    def _first_useful(self) -> tuple[int, Expansion]:
        """The lowest order that shows the largest term, and that expansion."""
        if self._stubborn_part(self.tree) is not None and period_of(self.tree) <= MAX_PERIOD:
            self._period = period_of(self.tree)
        found, failure = None, "it has no expansion"
        for order in _ORDERS:
            try:
                found = self.expansion(Truncation(order))
            except TooCoarse as error:
                failure = str(error)
                continue
            if all(_is_below(scale, found) for scale in found.errors):
                break
        if found is None:
            raise _outside(self.tree, failure)
        is_steep = found.top_scale is None or found.top_scale.rate.trend < 0
        if not is_steep and (part := self._stubborn_part(self.tree)) is not None:
            raise _outside(part, "it follows no expansion in powers, logarithms and waves")
        return order, found

    def _stubborn_part(self, node: Expression) -> Expression | None:
        """The smallest part whose error does not shrink with the order, if the whole is such."""
        for residue in range(self._period):
            on = Truncation(4, residue=residue, modulus=self._period)
            try:
                short, long = (node.expansion(t) for t in (on, on.to_order(7)))
            except TooCoarse:
                return None
            except NoExpansion:
                if self._period > 1:
                    raise
                return node
            worst, top = _worst(long), long.top_scale
            # An error that is already far below the largest term has no need to shrink yet.
            if worst and top and worst == _worst(short) and worst.compare(top.raised(-7)) > 0:
                inner = (self._stubborn_part(child) for child in node.children)
                return next(filter(None, inner), node)
        return None

    @cached_property
    def converges(self) -> bool:
        """By the largest term that is not summable; a wave is if it decays (Dirichlet's test)."""
        for order in (k for k in _ORDERS if k >= self.order):
            with working_precision(BITS):
                found = self.expansion(Truncation(order))
                wild = next((term for term in found.terms if not _is_summable(term)), None)
                errors = [s for s in found.errors if not _is_summable(Summand(1, s))]
                if wild is None and not errors:
                    return True
                if (
                    wild
                    and sign_of(wild.coefficient)
                    and all(wild.scale.compare(s) > 0 for s in errors)
                ):
                    return False
        if self.passes_dirichlet:
            return True
        raise UndecidedError(f"the convergence of {quoted(self.tree.text())} was not decided")

    @cached_property
    def passes_dirichlet(self) -> bool:
        with working_precision(BITS):
            return dirichlet.tail_bound(self.tree, arb((1, 2**64))).is_finite()

    @cached_property
    def needs_dirichlet(self) -> bool:
        """Whether Dirichlet's test bounds the tail, and errors that fall as 1/log N do so worse."""
        if self.extra_order is None:
            return self.passes_dirichlet
        has_logs = any(scale.logs != 0 for scale in self.rough.errors)
        return has_logs and self.passes_dirichlet

    @cached_property
    def starts_at_zero(self) -> bool:
        """Whether R(first - 1) is taken as 0, since no expansion fixes the constant in R."""
        return self.extra_order is None and not self.passes_dirichlet

    @cached_property
    def converges_absolutely(self) -> bool:
        top = self.rough.top_scale
        if top is None or not self.converges:
            return self.converges
        if _is_summable(Summand(1, top)):
            return True
        with working_precision(BITS):
            if all(_is_below(scale, self.rough) for scale in self.rough.errors):
                return False
        raise UndecidedError(f"the absolute convergence of {quoted(self.tree.text())} is undecided")

    @cached_property
    def cheap_order(self) -> int:
        """Up to which order expansions are quick: far for a few series in 1/N, else not."""
        with working_precision(BITS):
            orders = (self.order + 2, self.order + 5)
            found = [self.expansion(Truncation(order, exact=self.order)) for order in orders]
        has_logs = any(base.logs != 0 or base.loglogs != 0 for base, _ in found[1].blocks)
        return 64 if is_plain(*found) and not has_logs else 16

    @cached_property
    def extra_order(self) -> int | None:
        """How many orders it takes until the error of the sum tends to zero; None if none do."""
        try:
            found = self._extra_order()
        except NoExpansion:
            found = None
        if found is None and not self.passes_dirichlet and self._is_known_to_converge():
            raise _outside(self.tree, "its tail has no expansion in powers, logarithms and waves")
        return found

    def _is_known_to_converge(self) -> bool:
        with suppress_undecided():
            return self.converges
        return False

    def _extra_order(self) -> int | None:
        extra, before, top = self.order - 2, None, self.rough.top_scale
        if top is not None and top.rate.trend > 0 and self.rough.start > _LATE_START:
            return None  # the constant would be lost beside the terms before the start
        while extra <= self.order + _MAX_EXTRA_ORDER:
            with working_precision(BITS):
                worst = _worst(self.expansion(Truncation(2 + extra, exact=self.order + 2)))
                if worst is None or _is_summable(Summand(1, worst)):
                    worst = _worst(self.summed(Truncation(2, exact=2), extra))
                    if worst is None or worst.trend < 0:
                        return extra
            if worst.rate != UNIT or (before is not None and worst.power == before.power):
                return None
            extra, before = extra + max(1, ceiling_of(worst.power) + 2), worst
        return None

    def summed(self, truncation: Truncation, extra: int) -> Expansion:
        """The expansion of the remainder, up to a constant."""
        exact = max(truncation.exact, 2) + min(extra, _ORDERS[-1]) + 1
        finer = Truncation(truncation.order + extra, max(truncation.start, self.first), exact=exact)
        return summed(self.expansion(finer), finer)


def _outside(part: Expression, reason: str) -> Unsummable:
    return Unsummable(f"cannot sum {quoted(part.text())}: {reason}")


def _worst(expansion: Expansion) -> Scale | None:
    return max(expansion.errors, key=by_growth, default=None)


def _is_below(error: Scale, expansion: Expansion) -> bool:
    top = expansion.top_term
    return top is not None and bool(sign_of(top.coefficient)) and top.scale.compare(error) > 0


def _is_summable(term: Summand) -> bool:
    if term.wave != FLAT or term.scale.trend >= 0:
        return term.scale.trend < 0
    return term.scale != _BORDER and antidifference_scale(term.scale).trend < 0


def _indicator(on: Truncation) -> Expansion:
    waves = indicator(on.residue, on.modulus).items()
    return Expansion.of(Summand(coefficient_of(c), UNIT, wave) for wave, c in waves)


def is_plain(short: Expansion, long: Expansion) -> bool:
    """Whether more powers of N bring no new kinds of term, and do lower the error."""
    worst, before = _worst(long), _worst(short)
    if worst is None or before is None:
        return worst is None
    return long.blocks.keys() <= short.blocks.keys() and sign(before.power - worst.power) > 0
