"""A proper rational function as partial fractions over its complex roots, in balls."""

from functools import lru_cache

from flint import acb, acb_poly, arb, ctx

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import dyadic, nearest_whole, working_precision
from smoothint_sym.series.rational.fraction import RationalFunction
from smoothint_sym.series.rational.lerch import Tails

Pole = tuple[acb, list[acb]]  # a root α, and the coefficients of (n - α)^-1, (n - α)^-2, …


class PartialFractions:
    """Sums a rational function pole by pole, at the working precision."""

    def __init__(self, function: RationalFunction) -> None:
        self.function = function
        self._poles = lru_cache(maxsize=8)(self._make_poles)

    def added(self, a: int, tails: Tails, lost: int = 0) -> arb:
        """Σ c_k(α)·(the k-th of the tails at a - α), with as many more bits as the parts cancel.

        ``lost`` bits are given up inside ``tails``.
        """
        bits, function = ctx.prec, self.function
        size = a.bit_length() + function.top.height + 2 * function.bottom.height
        extra, most = (
            24 - (function.degree + 1) * a.bit_length(),
            64 + function.bottom.degree * size,
        )
        while True:
            with working_precision(((bits + extra + lost) | 63) + 1):
                total = acb(0)
                for root, coefficients in self._poles(ctx.prec):
                    checkpoint()
                    pairs = zip(coefficients, tails(a - root, len(coefficients)), strict=True)
                    total += sum(c * tail for c, tail in pairs)
            accuracy = total.real.rel_accuracy_bits() if total.is_finite() else 0
            if accuracy >= bits or extra > most:
                return total.real
            extra += bits - accuracy + 16 if accuracy > 0 else extra + 64

    def reach(self, a: int) -> arb:
        """The greatest distance from a to a pole."""
        with working_precision(64):
            return max((abs(a - root).upper() for root, _ in self._poles(64)), default=arb(0))

    def bound_from(self, a: int) -> arb:
        """A bound on the function's size at every integer from a on."""
        with working_precision(max(ctx.prec, 2 * self.function.bottom.height + 64) | 63):
            total = arb(0)
            for root, coefficients in self._poles(ctx.prec):
                nearest = max(a, nearest_whole(*dyadic(root.real)) if abs(root.real) > 0.25 else 0)
                # No integer from a on is nearer than this one, up to the radius of the root.
                distance = abs(nearest - root) - 2 * root.real.rad()
                if not distance > 0:
                    return arb.nan()
                total += sum(abs(c) / distance**k for k, c in enumerate(coefficients, start=1))
            return total

    def _make_poles(self, _bits: int) -> list[Pole]:
        """One root stands for a conjugate pair, with its coefficients doubled."""
        most = max(self.function.factors.values(), default=1)
        tops = _derivatives(acb_poly(self.function.top.balls()), most)
        bottoms = _derivatives(acb_poly(self.function.bottom.balls()), 2 * most)
        poles = []
        for factor, times in self.function.factors.items():
            for root in factor.roots():
                if root.imag < 0 and factor.fractions is not None:
                    continue
                weight = 2 if root.imag > 0 and factor.fractions is not None else 1
                # Divide the Taylor series of P by that of Q/(n - α)^times.
                divisor = [q(root) for q in bottoms[times : 2 * times]]
                series: list[acb] = []
                for i in range(times):
                    known = sum(series[j] * divisor[i - j] for j in range(i))
                    series.append((weight * tops[i](root) - known) / divisor[0])
                poles.append((root, series[::-1]))
        return poles


def _derivatives(polynomial: acb_poly, count: int) -> list[acb_poly]:
    """The polynomials that give the Taylor coefficients."""
    found = [polynomial]
    while len(found) < count:
        found.append(found[-1].derivative() * (1 / acb(len(found))))
    return found
