"""Many neighbouring values at once, in fixed-point integers with a tracked error.

One certified value anchors a block and the terms are added to it. A row whose rounding the error
could change is certified on its own, so the digits are those that ``certify`` would give.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from operator import add
from typing import Any, Literal

from flint import arb, ctx, fmpz
from sympy import Expr, S

from smoothint_sym.numeric import direct, quantities
from smoothint_sym.numeric.kernel import Kernel, kernel_of
from smoothint_sym.numeric.real import Real
from smoothint_sym.numeric.rounding import Precision, general, positional, power_of_ten
from smoothint_sym.numeric.value import certify
from smoothint_sym.series.balls import ball, log2_size, working_precision
from smoothint_sym.series.family import Family

_GUARD_DIGITS = 14
_MIN_ROWS = 8
_MAX_STEP = 32  # beyond it, adding the terms in between costs more than it saves
_MAX_SPREAD_DIGITS = 3000
_MAX_PYTHON_DIGITS = 600  # Python prints longer integers slowly, or refuses to

Units = list[Any]  # Python's integers or FLINT's


@dataclass(frozen=True)
class Column:
    """``factor`` times a, S or tail."""

    kind: Literal["a", "S", "tail"]
    family: Family
    precision: Precision
    factor: Expr = S.One

    def number(self, n: int) -> Real:
        return quantities.BY_NAME[self.kind](self.family, n) * self.factor

    def text(self, n: int) -> str:
        return str(certify(self.number(n), self.precision))

    def texts(self, indices: Sequence[int]) -> list[str]:
        """The correctly rounded decimals at the indices."""
        found = None
        if isinstance(indices, range) and 0 < indices.step <= _MAX_STEP:
            with suppress(OverflowError):
                found = self._fixed_point(indices) if len(indices) >= _MIN_ROWS else None
        if found is None:
            return [self.text(n) for n in indices]
        units, decimals, error = found
        rounded = _to_places if self.precision.in_places else _to_digits
        texts = rounded(units, decimals, error, self.precision.count)
        return [text or self.text(n) for text, n in zip(texts, indices, strict=True)]

    def _fixed_point(self, indices: range) -> tuple[Units, int, int] | None:
        """Integers within ``error`` of value·10^decimals, as (integers, decimals, error)."""
        with working_precision(96):
            ends = [self.number(n).enclose() for n in (*indices[:2], *indices[-2:])]
            sizes = [log2_size(x) * 30103 // 100000 for x in ends if abs(x) > 0]
        if not sizes or max(map(abs, sizes)) > 10**7:
            return None
        decimals = self.precision.count + _GUARD_DIGITS
        decimals -= 0 if self.precision.in_places else min(sizes) - 2
        length = max(0, decimals + max(sizes))
        if length > self.precision.count + _MAX_SPREAD_DIGITS:
            return None
        first, stop = indices[0], indices[-1] + 1
        bits = int(length * math.log2(10)) // 32 * 32 + 128
        integer = int if length < _MAX_PYTHON_DIGITS - 100 else fmpz
        with working_precision(bits):
            unit = power_of_ten(decimals, bits)
            weight = unit * ball(self.factor) * (-1 if self.kind == "tail" else 1)
            span = range(first + (self.kind != "a"), stop)
            units, error = _coefficients(self.family, weight, span, integer)
            if self.kind != "a":
                anchor = self.number(first).enclose() * unit
                error += anchor.rad() + 1
                units = list(accumulate(units, initial=integer(_floor(anchor))))
            if not error < 10 ** (_GUARD_DIGITS - 4):
                return None
            if integer is int and max(map(abs, units)).bit_length() > 3 * _MAX_PYTHON_DIGITS:
                units = [fmpz(value) for value in units]
            return units[:: indices.step], decimals, int(error.upper().ceil().fmpz())


def _coefficients(family: Family, weight: arb, span: range, integer: type) -> tuple[Units, arb]:
    """weight·aₙ as integers, and a bound on the sum of their errors."""
    total: Units | None = None
    error = arb(0)
    for term in family.terms:
        kernel, factor = kernel_of(term.z, term.s), weight * ball(term.c)
        if kernel.growth < 0 and abs(factor * direct.tail_bound(kernel, span[0])) < 1:
            error += 1
            continue
        if kernel.growth == 0 and term.s.is_Integer and 0 <= term.s <= 8:
            units = _quotients(integer(_floor(factor)), term.s.p, kernel.alternates, span)
            error += (factor.rad() + 2) * len(span)
        else:
            balls = list(_terms(kernel, factor, span))
            units = [integer(_floor(value)) for value in balls]
            error += sum(balls, arb(0)).rad() + len(span)  # a sum's radius covers its parts'
        total = units if total is None else list(map(add, total, units))
    return total or [0] * len(span), error


def _quotients(top: Any, order: int, alternates: bool, span: range) -> Units:
    tops = (top, -top if alternates else top)
    if order == 1:
        return [tops[n & 1] // n for n in span]
    return [tops[n & 1] // n**order for n in span]


def _terms(kernel: Kernel, factor: arb, span: range) -> Iterator[arb]:
    z, weight = ball(kernel.term.z), kernel.weight()
    running = factor * kernel.power(span[0])
    for n in span:
        yield running * weight(n)
        running *= z


def _floor(value: arb) -> fmpz:
    """An integer within 1 of the midpoint. Beyond the precision, ``floor`` would round."""
    if not value.is_finite() or log2_size(value) > ctx.prec:
        raise OverflowError
    return value.mid().floor().fmpz()


def _to_places(units: Units, decimals: int, error: int, places: int) -> Iterator[str]:
    """Each rounded to ``places``, or "" where the error could change the result."""
    unit = 10 ** (decimals - places)
    half, top = unit // 2, unit - error
    for value in units:
        kept, dropped = divmod(abs(value) + half, unit)
        if error < dropped < top:
            text = positional(str(kept), -places)
            yield "-" + text if value < 0 and kept else text
        else:
            yield ""


def _to_digits(units: Units, decimals: int, error: int, digits: int) -> Iterator[str]:
    """Each rounded to ``digits``, or "" where the error could change the result."""
    least, most = 10 ** (digits - 1), 10**digits
    cut = unit = half = 1
    for value in units:
        size = abs(value)
        kept, dropped = divmod(size + half, unit)
        if not least < kept < most or unit == 1:
            cut = max(1, len(str(size)) - digits)
            unit, half = 10**cut, 5 * 10 ** (cut - 1)
            kept, dropped = divmod(size + half, unit)
        if least < kept < most and error < dropped < unit - error:
            text = general(str(kept), cut - decimals)
            yield "-" + text if value < 0 else text
        else:
            yield ""
