"""A series' partial sums and tails on a box: as jets at one index, and as uniform expansions."""

from functools import lru_cache
from typing import Self

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import enclosure, is_exact
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import plus_minus
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import Enclosure
from smoothint_sym.prover.regions.formulas import INDEX, Head, Summed, Total, line
from smoothint_sym.prover.regions.jets import NOWHERE, ZERO, Jet
from smoothint_sym.prover.regions.uniform import PLAIN, Carrier, Expander, Uniform, start_of
from smoothint_sym.prover.series_nodes import Series

QUICK, FINE = Truncation(4, 4), Truncation(7, 4)
_MAX_QUICK_ACCURACY = 8
_MAX_CUT = 2048  # terms added one by one before the remainder takes over
_MAX_HEAD = 20_000
_MAX_GROWTH = 12  # the power of N in a term, beyond which no order is high enough


class Anchor:
    """The expansions made on one box. They hold on its sub-boxes too, which so share the work."""

    def __init__(self, series: tuple[Summed, ...], box: Box) -> None:
        self.series = series
        self.on = Sums(self, box, 0)
        self.expander = Expander(self.on, self._expanded_atom)
        self._remainders: dict[tuple[int, Truncation], Uniform | str] = {}

    def term(self, one: Summed, truncation: Truncation) -> Uniform:
        return self.expander.expanded(one.term, truncation)

    def require_terms(self, one: Summed, on: Enclosure) -> None:
        """Raise UndecidedError unless every term has a value at every point of a sub-box."""
        for guard in one.guards:
            early = range(one.first, start_of(self.expander.expanded(guard, QUICK)))
            is_short = early.stop - early.start <= _MAX_HEAD
            if not (is_short and all(on.jet(guard, n).value.is_finite() for n in early)):
                raise UndecidedError("a term may have no value there")

    def remainder(self, one: Summed, order: int, start: int) -> Uniform:
        """U(N)/z^N, for the remainder U(N) = a(N) + a(N+1) + … of a term z^n·b(n)."""
        key = one.number, Truncation(order, start)
        if key not in self._remainders:
            try:
                self._remainders[key] = self._remainder(one, key[1])
            except TimeLimitError:
                raise
            except UndecidedError as error:
                self._remainders[key] = str(error)
        if isinstance(found := self._remainders[key], str):
            raise UndecidedError(found)
        return found

    def _remainder(self, one: Summed, truncation: Truncation) -> Uniform:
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
        """Of a Rest; a Head is first written by one."""
        one = self.series[int(atom.args[0])]
        step, shift = map(int, line(atom.args[1]) or ())
        if isinstance(atom, Head):
            return self.expander.expanded(one.limit - one.tail(atom.args[1]), truncation)
        if one.family:
            return {PLAIN: _fixed_rest(one, step, shift).expansion(truncation)}
        whole = self.remainder(one, truncation.order, truncation.start)
        first = max(truncation.start, -((shift - one.first) // step))
        moved = self.expander.reindexed(whole, step, shift + 1, truncation)
        return {carrier: x.valid_from(first) for carrier, x in moved.items()}


@lru_cache(maxsize=256)
def _fixed_rest(one: Summed, step: int = 1, shift: int = 0) -> Expression:
    """Rest, for a series without parameters."""
    assert one.family is not None
    if one.family.converges:
        return Series("tail", one.family, shift, step)
    return -Series("S", one.family, shift, step) + one.limit


class Sums(Enclosure):
    """An Enclosure that knows the sums, on a box whose sides were halved ``accuracy`` times.

    A tail is some terms, the main terms of the remainder, and its error. The error enters as a
    constant that is the same ball on every face, so the slopes need no bound on its derivative.
    """

    def __init__(self, anchor: Anchor, box: Box, accuracy: int, whole: Self | None = None) -> None:
        super().__init__(box)
        self.anchor, self.accuracy, self._whole = anchor, accuracy, whole or self
        self._heads: dict[int, list[Jet]] = {}
        self._rests: dict[tuple[int, int], list[Jet]] = {}
        self._cuts: dict[tuple[int, int], int] = {}

    def _restricted(self, part: Box) -> Self:
        return type(self)(self.anchor, part, self.accuracy, self._whole)

    def _atom(self, atom: Expr, n: int | None) -> Jet:
        one, index = self.anchor.series[int(atom.args[0])], atom.args[1]
        if isinstance(atom, Total):
            return self.jet(one.total_by_tail)
        if n is None and index.has(INDEX):
            return NOWHERE
        m = int(index.xreplace({INDEX: S(n)}) if n is not None else index)
        if m < one.first - 1:
            return NOWHERE
        if one.family:
            tree = Series("S", one.family) if isinstance(atom, Head) else _fixed_rest(one)
            return Jet(tree.ball_at(m), {})
        try:
            return self._head(one, m) if isinstance(atom, Head) else self._rest(one, m)
        except TimeLimitError:
            raise
        except UndecidedError:
            return NOWHERE

    def _head(self, one: Summed, m: int) -> Jet:
        if m - one.first > _MAX_HEAD:
            return self.jet(one.limit - one.tail(S(m)))
        heads = self._heads.setdefault(one.number, [ZERO])
        for k in range(one.first + len(heads) - 1, m + 1):
            checkpoint()
            heads.append(heads[-1].plus(self.jet(one.term, k)))
        return heads[m - one.first + 1]

    def _rest(self, one: Summed, m: int) -> Jet:
        cut = self._whole._cut(one, m)
        if (one.number, cut) not in self._rests:
            self._rests[one.number, cut] = [self._far_rest(one, cut)[0]]
        rests, (ratio, reduced) = self._rests[one.number, cut], one.parts
        for k in range(cut + 1 - len(rests), m, -1):  # Rest(k - 1) = b(k) + z·Rest(k)
            checkpoint()
            rests.append(self.jet(reduced, k).plus(self.jet(ratio).times(rests[-1])))
        return rests[cut - m]

    def _remainder(self, one: Summed) -> Uniform:
        truncation = QUICK if self.accuracy <= _MAX_QUICK_ACCURACY else FINE
        return self.anchor.remainder(one, truncation.order, truncation.start)

    def _cut(self, one: Summed, m: int) -> int:
        """Where the remainder takes over from the terms after m."""
        if (one.number, m) not in self._cuts:
            start = start_of(self._remainder(one))
            if start > m + _MAX_CUT:
                raise UndecidedError("the remainder holds only from too far out")
            ratio, reduced = one.parts
            size = sum((self.jet(reduced, m + k).value.abs_upper() for k in (1, 2)), arb(0))
            least = max(start, m, 8)
            cut = least if m > _MAX_CUT else 1 << (least - 1).bit_length()
            while 2 * cut - m <= _MAX_CUT:
                error = self._far_rest(one, cut)[1] * self.jet(ratio).value.abs_upper() ** (cut - m)
                if error <= size * arb((1, -8 - self.accuracy)):
                    break
                cut *= 2
            self._cuts[one.number, m] = cut
        return self._cuts[one.number, m]

    def _far_rest(self, one: Summed, m: int) -> tuple[Jet, arb]:
        """Rest(m) by the remainder, and a bound on the part of it that is error."""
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
                    coefficient = self.jet(self.anchor.expander.coefficient(c))
                    main = main.plus(coefficient.times(Jet(place, {})))
                else:
                    slack += enclosure(c) * place
            carrier = self.jet(ratio**INDEX * INDEX**power, n)
            total = total.plus(main.plus(Jet(slack, {})).times(carrier))
            error += slack.rad() * carrier.value.abs_upper()
        return total, error
