"""The remainder of a general term in balls.

R(n) is the sum of the terms up to an index M, plus R(M) from a short expansion. M may be
astronomically large, since a range is summed at a cost that hardly depends on its length.
"""

import bisect
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile

from flint import arb, ctx

from smoothint_sym import limits
from smoothint_sym.asymptotics.coefficients import enclosure
from smoothint_sym.asymptotics.expansion import (
    Expansion,
    NoExpansion,
    Summand,
    TooCoarse,
    Truncation,
)
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import log2_size, plus_minus, working_precision
from smoothint_sym.series.effort import OutOfReach
from smoothint_sym.series.general import dirichlet
from smoothint_sym.series.general.asymptotics import TermAsymptotics
from smoothint_sym.series.general.euler_maclaurin import MAX_INDEX_BITS, Point
from smoothint_sym.series.general.ranges import between, power_of_two, sums_up_to
from smoothint_sym.series.general.summable import Summable

_ORDERS = (3, 8, 16, 40)  # a longer expansion is tried where the range up to M is out of reach
_MAX_RETRIED_TERMS = 2**18  # it has to leave so few terms that they can be added
_MAX_RETRIED_BITS = 800
_MAX_LOGLOG = 4096  # log2 log2 M
_EXACT_POWERS = 2
_NEAR = 32  # from a remembered value this close, the terms between are added
_MAX_REMEMBERED = 4096


@dataclass
class _Memory:
    """What was computed at one precision."""

    indices: list[int] = field(default_factory=list)
    values: dict[int, arb] = field(default_factory=dict)
    visits: Counter[int] = field(default_factory=Counter)
    octaves: dict[int, tuple[Callable[[int], arb], arb] | None] = field(default_factory=dict)


class Remainders:
    """R(n) of one term, with the expansions and sums that many n share."""

    def __init__(self, asymptotics: TermAsymptotics, term: Summable) -> None:
        self.asymptotics, self._term = asymptotics, term
        self._expansion = lru_cache(maxsize=32)(self._make_expansion)
        self._memory = lru_cache(maxsize=4)(lambda _bits: _Memory())

    def expansion(self, truncation: Truncation) -> Expansion:
        return self._expansion(truncation, ctx.prec)

    def _make_expansion(self, truncation: Truncation, bits: int) -> Expansion:
        extra = self.asymptotics.extra_order
        if extra is not None:
            found = self.asymptotics.summed(truncation, extra)
            if any(scale.trend >= 0 for scale in found.errors):
                raise UndecidedError(f"the sum of {self._name} has no expansion of this order")
            return found
        # The error grows, so the expansion fixes no constant: that comes from R at its start.
        early = Truncation(truncation.order, exact=truncation.exact)
        found = self.asymptotics.summed(early, self.asymptotics.order - 2)
        if self.asymptotics.starts_at_zero:
            with self._naming_the_term():
                at_start = -between(self._term, self.asymptotics.first, found.start + 1, bits)
        else:
            at_start = self.at(found.start)
        at_start -= found.ball_at(found.start)
        return (found + Expansion.of([Summand(at_start, UNIT)])).valid_from(truncation.start)

    @property
    def _name(self) -> str:
        return quoted(self.asymptotics.tree.text())

    @contextmanager
    def _naming_the_term(self) -> Iterator[None]:
        try:
            yield
        except OutOfReach as error:
            raise UndecidedError(
                f"the sum of {self._name} is out of reach at this precision: it {error}"
            ) from None

    def at(self, n: int) -> arb:
        bits = ctx.prec
        memory = self._memory(bits)
        if n in memory.values:
            return memory.values[n]
        with working_precision(bits + 33 + self._term.lost_bits(n)), self._naming_the_term():
            found = self._from_neighbour(n, bits, memory)
            found = self._from_octave(n, bits, memory) if found is None else found
            found = self._computed(n, bits + 16) if found is None else found
        if len(memory.values) >= _MAX_REMEMBERED:
            memory.indices, memory.values = [], {}
        memory.values[n] = found
        bisect.insort(memory.indices, n)
        return found

    def _from_neighbour(self, n: int, bits: int, memory: _Memory) -> arb | None:
        place = bisect.bisect(memory.indices, n)
        for m in sorted(memory.indices[max(0, place - 1) : place + 1], key=lambda m: abs(m - n)):
            if abs(m - n) <= _NEAR:
                between = self._term.added(min(m, n) + 1, max(m, n) + 1)
                found = memory.values[m] + (between if m > n else -between)
                if _is_accurate(found, bits):
                    return found
        return None

    def _from_octave(self, n: int, bits: int, memory: _Memory) -> arb | None:
        """From R at the next power of two, which pays from the third visit below it on."""
        length = n.bit_length()
        memory.visits[length] += 1
        if memory.visits[length] < 3 or n < 8 * bits or length > bits // _ORDERS[0]:
            return None
        if length not in memory.octaves:
            octave, low = None, 1 << length - 1
            with suppress(OutOfReach):
                if (sums := sums_up_to(self._term, low, 2 * low + 1, bits + 16)) is not None:
                    octave = sums, self._computed(2 * low, bits + 16)
            memory.octaves[length] = octave
        if (octave := memory.octaves[length]) is None:
            return None
        found = octave[0](n + 1) + octave[1]
        return found if _is_accurate(found, bits) else None

    def _computed(self, n: int, bits: int) -> arb:
        if self._term.splits(n + 1, bits) and (tail := self._term.split(n + 1, None)).is_finite():
            return tail
        if self.asymptotics.starts_at_zero:
            return self._minus_head(n, bits)
        size = max(self._term.sample(n + k, n + k, bits).size for k in (1, 2, 3))
        if self.asymptotics.needs_dirichlet:
            if (found := self._by_dirichlet(n, size, bits)) is not None:
                return found
            if self.asymptotics.extra_order is None:
                raise OutOfReach("converges too slowly")
        failure = None
        for order in _ORDERS:
            most = _MAX_RETRIED_TERMS if failure or self._term.has_inner_waves else None
            if failure and (bits > _MAX_RETRIED_BITS or order > self.asymptotics.cheap_order):
                break
            try:
                return self._through(order, n, size, bits, most)
            except OutOfReach as error:
                failure = failure or error
        assert failure is not None
        raise failure

    def _by_dirichlet(self, n: int, size: arb, bits: int) -> arb | None:
        tree, tolerance = self.asymptotics.tree, size * arb((1, -bits))
        for doublings in (k * k for k in range(2, math.isqrt(_MAX_LOGLOG) + 1)):
            end = power_of_two(n.bit_length() + (1 << doublings))
            with working_precision(64 + doublings | 63):
                rest = dirichlet.tail_bound(tree, end)
            if rest <= tolerance:
                return plus_minus(rest) + self._up_to(n, end, bits)
        return None

    def _up_to(self, n: int, end: Point, bits: int) -> arb:
        """The sum of the terms after n, up to ``end``."""
        with working_precision(bits + 33 + self._term.lost_bits(end)):
            if isinstance(end, int):
                return between(self._term, n + 1, end + 1, bits)
            return between(self._term, n + 1, end, bits) + self._term.at_power_of_two(end)

    def _minus_head(self, n: int, bits: int) -> arb:
        """Far out a steep sum is its expansion, whose unknown constant is negligible there."""
        top, order = self.asymptotics.rough.top_scale, 2 + 2 * bits // max(1, n.bit_length())
        if n > 2**40 and order <= _ORDERS[-1] and top is not None and top.rate.trend > 0:
            with suppress(NoExpansion, TooCoarse):
                found = self.expansion(Truncation(order, exact=_EXACT_POWERS))
                if n >= found.start and _is_accurate(value := found.ball_at(n), bits):
                    return value
        return -between(self._term, self.asymptotics.first, n + 1, bits)

    def _through(self, order: int, n: int, size: arb, bits: int, most: int | None) -> arb:
        """R(n) by way of the first M at which an expansion's error is small beside ``size``.

        With ``most``, M has to lie within that many terms of n or of the expansion's start.
        """
        truncation = Truncation(order, exact=_EXACT_POWERS)
        with working_precision(ctx.prec | 63):
            short = self.expansion(truncation)
        if size.is_zero():  # the terms cancel here, and their error shows the size of their parts
            size = _error(short, max(n, short.start))
        tolerance = size * arb((1, -bits))
        with working_precision(65 + self._term.lost_bits(n)):
            indices = _further(n, short.start, bits)
            if most is not None:
                indices = takewhile(lambda m: m <= max(n, short.start) + most, indices)
            end = next((m for m in indices if _error(short, m) <= tolerance), None)
        if end is None:
            raise OutOfReach("converges too slowly")
        far = _value(short, end)
        if not self.asymptotics.converges and abs(far) > size > 0:
            # The sum up to M cancels against R(M), so both need more bits.
            bits += log2_size(far / size)
            if bits > 4 * limits.MAX_LONG_DIGITS:
                raise OutOfReach("grows too fast")
            with working_precision((bits + 33 + self._term.lost_bits(end)) | 63):
                far = _value(self.expansion(truncation), end)
        return self._up_to(n, end, bits) + far


def _is_accurate(value: arb, bits: int) -> bool:
    return value.is_finite() and value.rel_accuracy_bits() >= bits - 8


def _further(n: int, start: int, bits: int) -> Iterator[Point]:
    """Indices from max(n, start) on, ever more widely spaced."""
    n = max(n, start)
    yield n
    yield from (n + (16 << k) for k in range(0, 12, 2))
    extra, length = 1, max(n.bit_length(), 14)
    while extra.bit_length() < bits:
        yield power_of_two(length + extra)
        extra += 1 + extra // 4 if extra < MAX_INDEX_BITS else extra


def _error(expansion: Expansion, m: Point) -> arb:
    """A bound on the expansion's error at M, and on the waves whose phase is not known there."""
    sizes = list(expansion.errors.items())
    if not isinstance(m, int):
        sizes += [(t.scale, enclosure(t.coefficient)) for t in expansion.terms if _is_bounded(t)]
    return sum((abs(size) * _scale_bound(scale, m) for scale, size in sizes), arb(0))


def _is_bounded(term: Summand) -> bool:
    return term.wave != FLAT or term.scale.rate != UNIT


def _scale_bound(scale: Scale, m: Point) -> arb:
    if isinstance(m, int) or scale.rate == UNIT:
        return scale.at(m)  # type: ignore[arg-type]
    below = 1 << 4096
    return scale.at(below) if scale.falls_from(below) else arb.nan()


def _value(expansion: Expansion, m: Point) -> arb:
    if isinstance(m, int):
        return expansion.ball_at(m)
    terms = (term for term in expansion.terms if not _is_bounded(term))
    values = (enclosure(term.coefficient) * _scale_bound(term.scale, m) for term in terms)
    return sum(values, plus_minus(_error(expansion, m)))
