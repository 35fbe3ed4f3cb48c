"""f_N(t) and its derivatives in t: Gaussian bumps, cut to those that reach t."""

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.encoding.window import Factor, Stretch, windowed_sum
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact
from smoothint_sym.series.family import Family, numeric_terms

_MAX_WRITTEN_BUMPS = 60


def bump_sum(family: Family, delta: Expr, last: int, t: Expr, order: int = 0) -> Real:
    """Σ aₙ·exp(-(t-n)²/2δ²) over 1 <= n <= last, or its derivative of this order in t."""
    numeric_terms(family)
    bump = Bump(delta, t, order)

    def written() -> Expr:
        summands = (exact.coefficient(family, n) * bump.written(n) for n in range(1, last + 1))
        return sympy.Add(*summands)

    return Real(
        lambda: windowed_sum(family, [Stretch(1, last, (bump,))]),
        written if last <= _MAX_WRITTEN_BUMPS else None,
    )


class Bump(Factor):
    """The bump at n, seen from t: exp(-x²/2) with x = (t - n)/δ, differentiated in t."""

    def __init__(self, delta: Expr, t: Expr, order: int = 0) -> None:
        super().__init__(t, 1 / delta)
        self.order = order

    def value(self, x: arb) -> arb:
        return (-ball(self.rate)) ** self.order * bell_derivatives(x, self.order)[-1]

    def bound(self, x: arb) -> arb:
        return ball(self.rate) ** self.order * bell_bound(x, self.order)

    def pull(self) -> tuple[arb, arb]:
        curvature = ball(self.rate) ** 2
        return curvature * ball(self.point), curvature

    def written(self, n: int) -> Expr:
        x = (self.point - n) * self.rate
        hermite = sympy.hermite_prob(self.order, x) * (-self.rate) ** self.order
        return hermite * sympy.exp(-(x**2) / 2)

    def real(self, n: int) -> Real:
        return Real(lambda: self.at(n), lambda: self.written(n))


def bell_derivatives(x: arb, order: int) -> list[arb]:
    """He_j(x)·exp(-x²/2) for j = 0..order: the derivatives of the bell, times (-1)^j."""
    values = [(-x * x / 2).exp()]
    for j in range(order):
        values.append(x * values[j] - j * values[j - 1])
    return values


def bell_bound(x: arb, order: int) -> arb:
    """A bound on all of ``bell_derivatives`` that is log-concave and falls with |x|."""
    if not order:
        return (-x * x / 2).exp()
    # |He_j(x)| = |E (x + iZ)^j| <= (|x| + √j)^j; up to |x| = √j the bound is held constant.
    root = arb(order).sqrt()
    far = abs(x).max(root)
    return (far + root) ** order * ((order - far * far) / 2).exp()
