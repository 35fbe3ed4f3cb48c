"""Sums of a term by adding its values one by one, which needs no knowledge of the term."""

from functools import lru_cache
from itertools import accumulate

from flint import arb, ctx

from smoothint_sym import limits, progress
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.series import effort
from smoothint_sym.series.general.domain import has_regular_values, value_at
from smoothint_sym.series.general.evaluation import compiled
from smoothint_sym.series.general.exact_sums import rational_ratio

_MAX_MICROSECONDS = 3600e6
_MAX_TERM_BITS = 2**21  # for one value, as that of sin(2^n), which loses n bits
_CHUNK = 256
_GUARD_BITS = 64


class RunningSums:
    """The sums of the first terms, at the indices first, first + step, …, for a step of ±1.

    The sum up to every 256th term is remembered, so that a later question adds only what is new.
    """

    def __init__(self, tree: Expression, first: int, step: int = 1) -> None:
        self.tree, self.first, self.step = tree, first, step
        self._bits, self._marks = 0, [arb(0)]
        self._within = lru_cache(maxsize=64)(self._sums_within)

    def reaches(self, count: int) -> bool:
        """Whether this many terms are within the limits, at the working precision."""
        cost = effort.value_cost(self.tree, ctx.prec)
        return count <= limits.MAX_ADDED_TERMS and count * cost <= _MAX_MICROSECONDS

    def of_first(self, count: int) -> arb:
        """The sum of ``count`` terms, to the working precision unless they cancel."""
        if count <= 0:
            return arb(0)
        if not self.reaches(count):
            is_long = count > (most := limits.MAX_ADDED_TERMS)
            limit = f"at most {most:,} of them" if is_long else "fewer digits or terms"
            raise UndecidedError(
                f"the terms of {quoted(self.tree.text())} are added one by one: ask for {limit}"
            )
        chunks, rest = divmod(count, _CHUNK)
        if ctx.prec + _GUARD_BITS // 2 > self._bits or self._is_wasteful(chunks):
            self._bits, self._marks = ctx.prec + _GUARD_BITS, [arb(0)]
        with working_precision(self._bits):
            self._extend(chunks)
            if not rest:
                return self._marks[chunks]
            known = self._within(chunks, self._bits)
            if len(known) <= rest:
                values = self.values(self._indices(chunks * _CHUNK + len(known) - 1, count))
                known[-1:] = list(accumulate(values, initial=known[-1]))
            return known[rest]

    def _is_wasteful(self, chunks: int) -> bool:
        """Whether starting afresh is quicker than going on at a much higher precision."""
        return self._bits > 4 * (ctx.prec + _GUARD_BITS) and chunks > 2 * len(self._marks)

    def _sums_within(self, chunk: int, _bits: int) -> list[arb]:
        """The sums from the start of a chunk on. The list grows as far as it is needed."""
        return [self._marks[chunk]]

    def _indices(self, start: int, stop: int) -> range:
        return range(self.first + start * self.step, self.first + stop * self.step, self.step)

    def _extend(self, chunks: int) -> None:
        if missing := range(len(self._marks) - 1, chunks):
            with progress.tracked(len(missing) * _CHUNK, "terms") as advance:
                for chunk in missing:
                    values = self.values(self._indices(chunk * _CHUNK, (chunk + 1) * _CHUNK))
                    self._marks.append(sum(values, self._marks[-1]))
                    advance(_CHUNK)

    def values(self, indices: range) -> list[arb]:
        """The terms, each with an error that is small beside the largest of them."""
        checkpoint()
        values = self._by_ratio(indices) or list(map(compiled(self.tree), map(arb, indices)))
        bits, part = ctx.prec - _GUARD_BITS // 2, sum(values, arb(0))
        if part.is_finite() and part.rel_accuracy_bits() >= bits:
            return values
        sizes = [x.abs_lower() for x in values if x.is_finite()]
        tolerance = (max(sizes, default=0) or arb((1, -bits))) * arb((1, -bits))
        pairs = zip(indices, values, strict=True)
        return [x if _is_sharp(x, tolerance) else self._sharper(n, tolerance) for n, x in pairs]

    def _by_ratio(self, indices: range) -> list[arb] | None:
        """Each value from the one before, which is ten times quicker than values of Γ."""
        if len(indices) < _CHUNK or not effort.has_gamma(self.tree):
            return None
        rising, ratio = indices[:: self.step], rational_ratio(self.tree)
        if ratio is None or not has_regular_values(self.tree, rising[0], rising[-1]):
            return None
        top, bottom = (x.numer() * y.denom() for x, y in (ratio, ratio[::-1]))
        steps = [(top(n), bottom(n)) for n in rising[:-1]]
        first = compiled(self.tree)(arb(rising[0]))
        if not (abs(first) > 0 and all(p and q for p, q in steps)):
            return None
        values = accumulate(steps, lambda value, step: value * step[0] / step[1], initial=first)
        return list(values)[:: self.step]

    def _sharper(self, n: int, tolerance: arb) -> arb:
        """A value at the edge of a domain, or one that loses many bits."""
        number, bits = value_at(self.tree, n), ctx.prec
        while not _is_sharp(value := number.enclosure_at(bits), tolerance):
            if (bits := 2 * bits) > _MAX_TERM_BITS:
                raise UndecidedError(
                    f"the term {quoted(self.tree.text())} is out of reach at n = {n}"
                )
        return value


def _is_sharp(value: arb, tolerance: arb) -> bool:
    if not value.is_finite():
        return False
    return value.rad() <= tolerance or value.rel_accuracy_bits() >= ctx.prec - _GUARD_BITS // 2
