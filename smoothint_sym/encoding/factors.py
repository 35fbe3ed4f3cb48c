"""The factors that weigh the coefficients and fade away from a point: bumps and steps."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, ctx
from sympy import Expr

from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.whole import floor_of


class Factor:
    """A function of x = rate·(point - n), with a bound that is log-concave in n."""

    def __init__(self, point: Expr, rate: Expr) -> None:
        self.point, self.rate = point, rate
        self.whole = floor_of(point)
        self._fraction = point - self.whole
        self._lost_bits = 0 if self._fraction.is_Rational else self.whole.bit_length()
        self._rate_bits = floor_of(rate).bit_length()
        self._envelopes: dict[tuple[int, int], arb] = {}

    def value(self, x: arb) -> arb:
        raise NotImplementedError

    def bound(self, x: arb) -> arb:
        raise NotImplementedError

    def pull(self) -> tuple[arb, arb]:
        """(A, B) such that the bound is roughly exp(A·n - B·n²/2). It only steers."""
        raise NotImplementedError

    def at(self, n: int) -> arb:
        with self.precision(n):
            return self.value(self.x(n))

    def walker(self) -> Callable[[int], arb]:
        """``at`` for one pass over the indices, which may draw each value from the one before."""
        return self.at

    def envelope(self, n: int) -> arb:
        if (key := (n, ctx.prec)) not in self._envelopes:  # the rays of a sum meet at the same n
            with self.precision(n):
                self._envelopes[key] = self.bound(self.x(n))
        return self._envelopes[key]

    def x(self, n: int) -> arb:
        return ball(self.rate) * (ball(self._fraction) + (self.whole - n))

    def precision(self, n: int) -> working_precision:
        # An exponent such as x²/2 must be right in absolute terms, however large it is.
        size = (self.whole - n).bit_length() + self._rate_bits
        return working_precision(ctx.prec + ((2 * size + self._lost_bits) | 31) + 1)


class WeightedRange(NamedTuple):
    """The indices first..last, endless for None, and the factors that weigh them."""

    first: int
    last: int | None
    factors: tuple[Factor, ...]
