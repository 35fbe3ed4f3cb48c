"""A real number that can be enclosed to any precision and compared with proof."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK, ball, ball_sign, rational, working_precision
from smoothint_sym.exact.effort import while_affordable
from smoothint_sym.exact.zero import simplified

RealLike: TypeAlias = "Real | int | Fraction | Expr"


def _rising(bits: int, limit: int) -> Iterator[int]:
    """A little more at first, which mostly suffices, then twice as many each time."""
    step = 64
    yield bits
    while bits < limit:
        step = bits = min(limit, bits + step)
        yield bits


class Real:
    """A lazy real number. Arithmetic builds a new one and computes nothing.

    ``enclose()`` gives a ball at the working precision. ``exact()``, if given, writes the number
    as a constant; it is called only when balls fail, as they do for a zero or a tie.
    """

    __slots__ = ("enclose", "exact")

    def __init__(self, enclose: Callable[[], arb], exact: Callable[[], Expr] | None = None) -> None:
        self.enclose, self.exact = enclose, exact

    @staticmethod
    def of(value: RealLike) -> "Real":
        if isinstance(value, Real):
            return value
        constant = rational(Fraction(value)) if isinstance(value, int | Fraction) else value
        return Real(lambda: ball(constant), lambda: constant)

    def enclosures(
        self, bits: int, extra: int = limits.MAX_EXTRA_BITS
    ) -> Iterator[tuple[int, arb]]:
        """Ever better balls, each with its precision, until ``extra`` bits have been spent."""
        yield bits, self.enclosure_at(bits)
        yield from self.later_enclosures(bits, extra)

    def enclosure_at(self, bits: int) -> arb:
        checkpoint()
        with working_precision(bits):
            return self.enclose()

    def later_enclosures(
        self, bits: int, extra: int = limits.MAX_EXTRA_BITS
    ) -> Iterator[tuple[int, arb]]:
        """The balls to try when the one at ``bits`` was too wide."""
        precisions, reduced = while_affordable(_rising(bits, 2 * bits + extra)), None
        for attempt, bits in enumerate(islice(precisions, 1, None)):
            yield bits, self.enclosure_at(bits)
            if attempt == 0 and self.exact:
                with LOCK:
                    reduced = simplified(self.exact())
            if reduced is not None:
                with working_precision(bits):
                    value = ball(reduced)
                yield bits, value

    def sign(self, bits: int = 96, extra: int = limits.MAX_EXTRA_BITS) -> int:
        """-1, 0 or 1, proved. Start from more ``bits`` when that many are sure to cancel."""
        for _, value in self.enclosures(bits, extra):
            if (found := ball_sign(value)) is not None:
                return found
        raise UndecidedError("two numbers agree to every digit tried, but are not provably equal")

    def accurate(self, bits: int = 64) -> arb:
        """A ball with ``bits`` of relative accuracy, or an exact zero."""
        for _, value in self.enclosures((bits | 31) + 33):
            if value.is_finite() and value.rel_accuracy_bits() >= bits:
                return value
        raise UndecidedError("a number is too close to zero to tell whether it is zero")

    def _combined(self, other: RealLike, operation: Callable[[Any, Any], Any]) -> "Real":
        right = Real.of(other)
        mine, theirs = self.exact, right.exact
        return Real(
            lambda: operation(self.enclose(), right.enclose()),
            (lambda: operation(mine(), theirs())) if mine and theirs else None,
        )

    def __add__(self, other: RealLike) -> "Real":
        return self._combined(other, operator.add)

    def __sub__(self, other: RealLike) -> "Real":
        return self._combined(other, operator.sub)

    def __mul__(self, other: RealLike) -> "Real":
        return self._combined(other, operator.mul)

    def __truediv__(self, other: RealLike) -> "Real":
        """The caller makes sure that the divisor is not zero."""
        return self._combined(other, operator.truediv)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: RealLike) -> "Real":
        return Real.of(other) - self

    def __rtruediv__(self, other: RealLike) -> "Real":
        return Real.of(other) / self

    def __neg__(self) -> "Real":
        return self * sympy.S.NegativeOne

    def __abs__(self) -> "Real":
        exact = self.exact
        return Real(lambda: abs(self.enclose()), (lambda: self.sign() * exact()) if exact else None)

    def __lt__(self, other: RealLike) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: RealLike) -> bool:
        return (self - other).sign() <= 0

    def __gt__(self, other: RealLike) -> bool:
        return (self - other).sign() > 0

    def __ge__(self, other: RealLike) -> bool:
        return (self - other).sign() >= 0

    def _sympy_(self) -> Expr:
        """Refuse, so that ``constant - real`` comes back to us and does not become a float."""
        raise sympy.SympifyError("a lazy real number")

    def __float__(self) -> float:
        return float(self.accurate())
