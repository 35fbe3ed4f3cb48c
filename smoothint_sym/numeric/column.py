"""Many neighbouring values at once, in fixed-point integers with a tracked error.

One certified value anchors a block and the terms are added to it. A row whose rounding the error
could change is certified on its own, so the digits are those that ``certify`` would give.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from flint import arb
from sympy import Expr, S

from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.fixed_point import ERROR_DIGITS, GUARD_DIGITS, FixedPoint
from smoothint_sym.numeric.rounding import Precision, power_of_ten
from smoothint_sym.numeric.texts import Texts
from smoothint_sym.numeric.value import certify
from smoothint_sym.series.block import floor_of_middle
from smoothint_sym.series.family import Family

_MIN_ROWS = 8
_MAX_STEP = 32  # beyond it, adding the terms in between costs more than it saves
_MAX_SPREAD_DIGITS = 3000
_MIN_NUMPY_ROWS = 2000  # fewer do not repay NumPy's import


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

    def texts(self, indices: Sequence[int]) -> Sequence[str]:
        """The correctly rounded decimals at the indices."""
        run = None
        if isinstance(indices, range) and 0 < indices.step <= _MAX_STEP:
            with suppress(OverflowError):
                run = self._fixed_point(indices) if len(indices) >= _MIN_ROWS else None
        texts = [""] * len(indices) if run is None else self._rounded(run)
        if isinstance(texts, Texts) or all(texts):
            return texts
        return [text or self.text(n) for text, n in zip(texts, indices, strict=True)]

    def _rounded(self, run: FixedPoint) -> Sequence[str]:
        if not self.precision.in_places:
            return run.to_digits(self.precision.count)
        if len(run.span) < _MIN_NUMPY_ROWS:
            return run.to_places()
        from smoothint_sym.numeric import limbs

        return limbs.to_places(run) or run.to_places()

    def _fixed_point(self, indices: range) -> FixedPoint | None:
        with working_precision(96):
            ends = [self.number(n).enclose() for n in (*indices[:2], *indices[-2:])]
            sizes = [log2_size(x) * 30103 // 100000 for x in ends if abs(x) > 0]
        if not sizes or max(map(abs, sizes)) > 10**7:
            return None
        decimals = self.precision.count + GUARD_DIGITS
        decimals -= 0 if self.precision.in_places else min(sizes) - 2
        length = max(0, decimals + max(sizes))
        if length > self.precision.count + _MAX_SPREAD_DIGITS:
            return None
        span = range(indices[0] + (self.kind != "a"), indices[-1] + 1)
        if span.start < 1:  # the terms know nothing of the early values
            return None
        bits = int(length * math.log2(10)) // 32 * 32 + 128 + span.stop.bit_length()
        with working_precision(bits):
            unit, anchor = power_of_ten(decimals, bits), None
            weight = unit * ball(self.factor) * (-1 if self.kind == "tail" else 1)
            blocks = [term.block(weight, span) for term in self.family.terms]
            error = sum((block.error for block in blocks), arb(0))
            if self.kind != "a":
                first = self.number(indices[0]).enclose() * unit
                anchor, error = floor_of_middle(first), error + first.rad() + 1
            if not error < 10**ERROR_DIGITS:
                return None
        terms = [block.values for block in blocks]
        return FixedPoint(decimals, span, indices.step, anchor, terms)
