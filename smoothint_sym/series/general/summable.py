"""A general term made ready for summing: its strands, its term ratio, and its size near a point."""

from contextlib import suppress
from typing import NamedTuple

from flint import arb, ctx
from sympy import S

from smoothint_sym.asymptotics.expansion import NoExpansion, TooCoarse, Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.calls import Call
from smoothint_sym.language.expression import Constant, Expression, Geometric, Sinusoid
from smoothint_sym.series import binary_splitting
from smoothint_sym.series.general.euler_maclaurin import (
    MAX_INDEX_BITS,
    Point,
    Strand,
    bit_length,
    box_about,
)
from smoothint_sym.series.general.evaluation import compiled, taylor
from smoothint_sym.series.general.term_ratio import TermRatio, ratio_of
from smoothint_sym.series.general.waves import amplitudes, has_waves

_MAX_EARLY_TERMS = 100  # added one by one before a term ratio holds
_SLOW_RATIO = 0.95
_LONG_BITS = 1000  # from here binary splitting pays for a finite sum too


class Sample(NamedTuple):
    """About how much the terms near a point add up to, and the bits lost in computing one."""

    size: arb
    loss: int


class Summable:
    """One term, prepared for summing."""

    def __init__(self, tree: Expression) -> None:
        self.tree = tree

    @cached_property
    def strands(self) -> list[Strand]:
        return [Strand(amplitude, wave) for wave, amplitude in amplitudes(self.tree).items()]

    @cached_property
    def later(self) -> tuple[int, "Summable"] | None:
        """(n, the term from n on) if a part vanishes at all whole n there, as binomial(3, n) does.

        Between the whole numbers such a part may swing widely, so it has to be dropped.
        """
        for node in self.tree.walk():
            if isinstance(node, Call) and node.function.name in ("rgamma", "pow"):
                with working_precision(128), suppress(NoExpansion, TooCoarse):
                    if (found := node.expansion(Truncation(2))).top_scale is None:
                        return found.start, Summable(self.tree.replaced(node, Constant(S.Zero)))
        return None

    @cached_property
    def has_inner_waves(self) -> bool:
        return any(has_waves(strand.amplitude) for strand in self.strands)

    @cached_property
    def _is_exponential(self) -> bool:
        return any(
            isinstance(node, Geometric | Sinusoid)
            or (isinstance(node, Call) and node.function.name != "log")
            for node in self.tree.walk()
        )

    def lost_bits(self, x: Point) -> int:
        """Γ(x) and exp(x) lose about as many bits as x has, and a power as many as log x has."""
        length = bit_length(x)
        is_long = self._is_exponential and isinstance(x, int)
        return (length * is_long + 2 * length.bit_length()) | 31

    def sample(self, x: Point, reach: Point, bits: int) -> Sample:
        """The term near x, in a range ``reach`` long. This steers the work and proves nothing."""
        size, loss = arb(0), 0
        for strand in self.strands:
            precision = 65 + self.lost_bits(x)
            most = precision + bits + 8 * min(bit_length(x), MAX_INDEX_BITS)
            while True:
                with working_precision(precision):
                    value, slope = taylor(strand.amplitude, arb(x), 2)
                    value = value if value.is_finite() else compiled(strand.amplitude)(arb(x))
                if (value.is_finite() and value.rel_accuracy_bits() > 24) or precision > most:
                    break
                precision *= 2
            with working_precision(64):
                if abs(value) > 0:
                    loss = max(loss, precision - min(precision, value.rel_accuracy_bits()))
                    pace = abs(slope / value).upper() + 3 * ball(strand.wave.turn)
                    pace += 1 / arb(x) + 1 / arb(reach)
                    size = size.max(abs(value) / (pace if pace < 1 else 1)).mid()
        return Sample(size, loss)

    def added(self, first: int, stop: int) -> arb:
        """The sum over first <= n < stop, from every one of its terms."""
        is_long = ctx.prec > _LONG_BITS and stop - first > 8
        if is_long and self.ratio and self.ratio.start < min(stop, first + _MAX_EARLY_TERMS):
            return self.split(first, stop)
        with working_precision(ctx.prec + (self.lost_bits(stop) if stop > 2**16 else 0)):
            return self._one_by_one(first, stop)

    def _one_by_one(self, first: int, stop: int) -> arb:
        function, total = compiled(self.tree), arb(0)
        for low in range(first, stop, 256):
            checkpoint()
            span = range(low, min(stop, low + 256))
            part = sum(map(function, map(arb, span)), arb(0))
            total += part if part.is_finite() else sum(map(self.tree.ball_at, span), arb(0))
        return total

    def at_power_of_two(self, x: arb) -> arb:
        """A ball that holds the term at an index too large for the phase of a wave."""
        box = box_about(x, x)
        return plus_minus(sum((box.bound(box.factored(s.amplitude)) for s in self.strands), arb(0)))

    @cached_property
    def ratio(self) -> TermRatio | None:
        return ratio_of(self.tree)

    def splits(self, first: int, bits: int) -> bool:
        """Whether binary splitting sums the series from ``first`` on in a minute or so."""
        ratio = self.ratio
        if ratio is None or ratio.start > first + _MAX_EARLY_TERMS:
            return False
        with working_precision(64):  # slowly falling terms are quicker by Euler-Maclaurin
            is_slow = abs(arb(ratio.p(first + bits)) / ratio.q(first + bits)) > _SLOW_RATIO
        if is_slow and bits < _LONG_BITS:
            return False
        return binary_splitting.reaches(ratio.p, ratio.q, first, bits)

    def split(self, first: int, stop: int | None) -> arb:
        """The sum by binary splitting, without end if ``stop`` is None."""
        assert self.ratio is not None
        p, q, start = self.ratio
        start = max(start, first)
        if stop is None:
            rest = binary_splitting.infinite_sum(p, q, start)
        else:
            rest = binary_splitting.finite_sum(p, q, start, stop)
        return self._one_by_one(first, start) + self._one_by_one(start, start + 1) * rest
