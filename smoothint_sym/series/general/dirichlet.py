"""Dirichlet's test with a bound, for waves times a series in 1/log n, such as (-1)^n/log(2n).

No expansion of such a term has a summable error. But if its amplitude is analytic and falls to
zero on a sector in u = log x, then its variation is bounded, and the sum converges.
"""

from flint import acb, arb

from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions.analytic import disc
from smoothint_sym.series.general.continuation import (
    NO_GROWTH,
    ComplexBox,
    Factored,
    Growth,
    Line,
    NotAnalytic,
)
from smoothint_sym.series.general.euler_maclaurin import Point
from smoothint_sym.series.general.waves import amplitudes


class _Sector(ComplexBox):
    """All u with |Im u| <= Re u right of a real ``u``, for terms in powers and logarithms."""

    def value(self, y: Factored) -> acb:
        if all(c.is_zero() for c in y.growth[:4]):
            return y.factor * y.growth[4].exp()
        return disc(self.bound(y))

    def bound(self, y: Factored) -> arb:
        """|u| lies between Re u and twice that, and a falling bound is largest at the edge."""
        steep, rate, power, logs, rest = y.growth
        edge = self.u.real
        falls = power <= 0 and (logs <= 0 or power + logs / edge <= 0)
        if not (falls and steep.is_zero() and rate.is_zero() and y.factor.is_finite()):
            return arb.nan()
        size = (power * edge + logs * edge.log() + logs.max(arb(0)) + rest.real).exp()
        return (size * y.factor.abs_upper()).abs_upper()

    @cached_property
    def x(self) -> acb:
        raise NotAnalytic

    def _exponent(self, growth: Growth) -> acb:
        if growth is not NO_GROWTH:
            raise NotAnalytic
        return acb(0)

    def _over_u(self, y: acb) -> acb:
        return disc(y.abs_upper() / self.u.real)

    def _least_real(self, y: Factored, line: Line) -> arb:
        raise NotAnalytic


def tail_bound(tree: Expression, low: Point) -> arb:
    """A bound on the sum over n > low, or nan. Where it is finite, the series converges."""
    total, edge = arb(0), arb(low).log()
    if not edge > 8:
        return arb.nan()
    for wave, amplitude in amplitudes(tree).items():
        # Cauchy's discs have radius 1 for a falling power of x, and else radius u/2.
        near, wide = _Sector(acb(edge - 1)), _Sector(acb(edge / 2))
        found = wide.factored(amplitude)
        _, _, power, logs, _ = found.growth
        if wave == FLAT:
            return arb.nan()
        if (slope := power + logs.max(arb(0)) / (edge - 1)) < 0:
            size, spread = near.bound(found), -1 / slope
        elif power.is_zero() and logs < 0:
            size, spread = wide.bound(found), -2 / logs
        else:
            return arb.nan()
        total += size * (1 + spread) / (ball(wave.turn) / 2).sin_pi()
    return total
