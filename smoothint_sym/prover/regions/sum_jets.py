"""A series' partial sums and tails on a box: as jets at one index, and as uniform expansions."""

from typing import Self

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import enclosure, is_exact
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted, suppress_undecided
from smoothint_sym.exact.balls import plus_minus
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.bound_sums import BoundSum
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import Enclosure
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    Opaque,
    PartialSum,
    SeriesFormula,
    SeriesTotal,
    SeriesValue,
    Tail,
    by_tails,
    fixed_tree,
    line,
    scaled,
)
from smoothint_sym.prover.regions.jets import NOWHERE, ZERO, Jet
from smoothint_sym.prover.regions.translation import Translation
from smoothint_sym.prover.regions.uniform import PLAIN, Carrier, Expander, Uniform, start_of

QUICK, FINE = Truncation(4, 4), Truncation(7, 4)
_MAX_QUICK_ACCURACY = 8
_MAX_CUT = 2048  # terms added one by one before the remainder takes over
_MAX_ADDED_TERMS = 20_000
_MAX_GROWTH = 12  # the power of N in a term, beyond which no order is high enough


class BoxExpansions:
    """The expansions made on one box. They hold on its sub-boxes too, which so share the work."""

    def __init__(self, box: Box) -> None:
        self.on = SumEnclosure(self, box, 0)
        self.expander = Expander(self.on, self._expanded_atom)
        self._remainders: dict[tuple[SeriesFormula, Truncation], Uniform | str] = {}

    def term(self, one: SeriesFormula, truncation: Truncation) -> Uniform:
        return self.expander.expanded(one.term, truncation)

    def has_terms(self, guard: Expr, first: int, on: Enclosure) -> bool:
        """Whether a part of a term has a value for every n from ``first`` on, on a sub-box."""
        early = range(first, start_of(self.expander.expanded(guard, QUICK)))
        is_short = early.stop - early.start <= _MAX_ADDED_TERMS
        return is_short and all(on.jet(guard, n).value.is_finite() for n in early)

    def remainder(self, one: SeriesFormula, order: int, start: int) -> Uniform:
        """U(N)/z^N, for the remainder U(N) = a(N) + a(N+1) + … of a term z^n·b(n)."""
        key = one, Truncation(order, start)
        if key not in self._remainders:
            with suppress_undecided() as attempt:
                self._remainders[key] = self._remainder(one, key[1])
            if attempt.error:
                self._remainders[key] = str(attempt.error)
        if isinstance(found := self._remainders[key], str):
            raise UndecidedError(found)
        return found

    def _remainder(self, one: SeriesFormula, truncation: Truncation) -> Uniform:
        # A term that grows like N^k needs k more powers before the error can be summed.
        tops = [
            (c.power, x.top_scale) for c, x in self.term(one, truncation).items() if x.top_scale
        ]
        growth = [self.on.ceiling(p + self.expander.formula(top.power)) for p, top in tops]
        more = min(int(sympy.ceiling(max([S.Zero, *growth]))), _MAX_GROWTH)
        truncation = truncation.to_order(truncation.order + more)
        whole = remainders.remainder(self.expander, self.term(one, truncation), truncation)
        return {Carrier(ratio / one.parts[0], power): x for (ratio, power), x in whole.items()}

    def _expanded_atom(self, atom: Expr, truncation: Truncation) -> Uniform:
        """Expand a tail for large N. A partial sum is first rewritten as the total less a tail."""
        step, shift = map(int, line(atom.index) or ())
        if isinstance(atom, PartialSum | Tail):
            return self.expander.expanded(by_tails(atom), truncation)
        if (tree := fixed_tree(atom)) is not None:
            return {PLAIN: tree.reindexed(step, shift).expansion(truncation)}
        if isinstance(atom, Opaque):
            raise UndecidedError(
                f"on a range of parameters, {quoted(atom.tree.text('N'))} has no expansion"
            )
        one = atom.series
        whole = self.remainder(one, truncation.order, truncation.start)
        first = max(truncation.start, -((shift - one.first) // step))
        moved = self.expander.reindexed(whole, step, shift + 1, truncation)
        return {carrier: x.valid_from(first) for carrier, x in moved.items()}


class SumEnclosure(Enclosure):
    """An Enclosure that knows the sums, on a box whose sides were halved ``accuracy`` times.

    A tail is some terms, the main terms of the remainder, and its error. The error enters as a
    constant that is the same ball on every face, so the slopes need no bound on its derivative.
    """

    def __init__(
        self, expansions: BoxExpansions, box: Box, accuracy: int, whole: Self | None = None
    ) -> None:
        super().__init__(box)
        self.expansions, self.accuracy, self._whole = expansions, accuracy, whole or self
        self._partial_sums: dict[SeriesFormula, list[Jet]] = {}
        self._scaled_tails: dict[tuple[SeriesFormula, int], list[Jet]] = {}
        self._cuts: dict[tuple[SeriesFormula, int], int] = {}

    def _restricted(self, part: Box) -> Self:
        return type(self)(self.expansions, part, self.accuracy, self._whole)

    def _atom(self, atom: Expr, n: int | None) -> Jet:
        if isinstance(atom, SeriesTotal):
            return self.jet(atom.series.total_by_tail)
        if isinstance(atom, Opaque) and atom.tree.symbols and n is not None:
            return self._bound_sum(atom.tree, int(atom.index.xreplace({INDEX: S(n)})))
        if isinstance(atom, Opaque) or atom.series.family or (n is None and atom.has(INDEX)):
            return super()._atom(atom, n)
        one, m = atom.series, int(atom.index.xreplace({INDEX: S(n or 0)}))
        if isinstance(atom, Tail):
            return self.jet(scaled(atom), n)
        with suppress_undecided():
            if m >= one.first - 1:
                return (
                    self._partial_sum(one, m)
                    if isinstance(atom, PartialSum)
                    else self._scaled_tail(one, m)
                )
        return NOWHERE

    def _bound_sum(self, tree: Expression, n: int) -> Jet:
        """A finite sum or product whose terms hold N and a parameter, term by term."""
        if not isinstance(tree, BoundSum) or tree.upper is None:
            return NOWHERE
        with suppress_undecided(SmoothintError):
            low, high = tree.lower.exact_at(n), floor_of(tree.upper.exact_at(n))
            term = (translation := Translation()).formula(tree.term_at(n))
            if low.is_Integer and -1 <= high - low <= _MAX_CUT and not term.has(SeriesValue):
                found = Jet(arb(int(tree.is_product)), {})
                for k in range(int(low), high + 1):
                    checkpoint()
                    if not all(self.jet(x, k).value.is_finite() for x in translation.guards):
                        return NOWHERE
                    found = (found.times if tree.is_product else found.plus)(self.jet(term, k))
                return found
        return NOWHERE

    def _partial_sum(self, one: SeriesFormula, m: int) -> Jet:
        if m - one.first > _MAX_ADDED_TERMS:
            return self.jet(one.limit - one.tail(S(m)))
        sums = self._partial_sums.setdefault(one, [ZERO])
        for k in range(one.first + len(sums) - 1, m + 1):
            checkpoint()
            sums.append(sums[-1].plus(self.jet(one.term, k)))
        return sums[m - one.first + 1]

    def _scaled_tail(self, one: SeriesFormula, m: int) -> Jet:
        cut = self._whole._cut(one, m)
        if (one, cut) not in self._scaled_tails:
            self._scaled_tails[one, cut] = [self._far_tail(one, cut)[0]]
        tails, (ratio, reduced) = self._scaled_tails[one, cut], one.parts
        for k in range(cut + 1 - len(tails), m, -1):  # ScaledTail(k - 1) = b(k) + z·ScaledTail(k)
            checkpoint()
            tails.append(self.jet(reduced, k).plus(self.jet(ratio).times(tails[-1])))
        return tails[cut - m]

    def _remainder(self, one: SeriesFormula) -> Uniform:
        truncation = QUICK if self.accuracy <= _MAX_QUICK_ACCURACY else FINE
        return self.expansions.remainder(one, truncation.order, truncation.start)

    def _cut(self, one: SeriesFormula, m: int) -> int:
        """Where the remainder takes over from the terms after m."""
        if (one, m) not in self._cuts:
            start = start_of(self._remainder(one))
            if start > m + _MAX_CUT:
                raise UndecidedError("the remainder holds only from too far out")
            ratio, reduced = one.parts
            size = sum((self.jet(reduced, m + k).value.abs_upper() for k in (1, 2)), arb(0))
            least = max(start, m, 8)
            cut = least if m > _MAX_CUT else 1 << (least - 1).bit_length()
            while 2 * cut - m <= _MAX_CUT:
                error = self._far_tail(one, cut)[1] * self.jet(ratio).value.abs_upper() ** (cut - m)
                if error <= size * arb((1, -8 - self.accuracy)):
                    break
                cut *= 2
            self._cuts[one, m] = cut
        return self._cuts[one, m]

    def _far_tail(self, one: SeriesFormula, m: int) -> tuple[Jet, arb]:
        """ScaledTail(m) by the remainder, and a bound on the part of it that is error."""
        total, error, n = ZERO, arb(0), m + 1
        parts = self._remainder(one)
        for (ratio, power), x in parts.items():
            slack = plus_minus(
                sum((size * scale.at(n) for scale, size in x.errors.items()), arb(0))
            )
            main = ZERO
            for c, scale, wave in x.terms:
                place = scale.at(n) * wave.ball_at(n)
                if is_exact(c):
                    coefficient = self.jet(self.expansions.expander.coefficient(c))
                    main = main.plus(coefficient.times(Jet(place, {})))
                else:
                    slack += enclosure(c) * place
            carrier = self.jet(ratio**INDEX * INDEX**power, n)
            total = total.plus(main.plus(Jet(slack, {})).times(carrier))
            error += slack.rad() * carrier.value.abs_upper()
        return total, error
