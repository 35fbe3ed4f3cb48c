"""f_N(t) and its derivatives in t: Gaussian bumps, cut to those that reach t."""

from collections.abc import Callable

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.factors import Factor, WeightedRange
from smoothint_sym.encoding.window import alternation_lead, windowed_sum
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.prover.rates import MAX_CLASSES
from smoothint_sym.series.family import Family, numeric_terms

_MAX_WRITTEN_BUMPS = 60
_ESTIMATE_SLACK_BITS = 512
_WALKED_FROM_BITS = 1024  # below, an exponential costs no more than the bookkeeping


def bump_sum(family: Family, delta: Expr, last: int, t: Expr, order: int = 0) -> Real:
    """Σ aₙ·exp(-(t-n)²/2δ²) up to n = last, or its derivative of this order in t."""
    numeric_terms(family)
    bump, first = Bump(delta, t, order), family.first_index

    def written() -> Expr:
        summands = (exact.coefficient(family, n) * bump.written(n) for n in range(first, last + 1))
        return sympy.Add(*summands)

    return Real(
        lambda: windowed_sum(family, [WeightedRange(first, last, (bump,))]),
        written if last - first < _MAX_WRITTEN_BUMPS else None,
    )


def require_within_reach(
    family: Family,
    delta: Expr,
    last: int,
    t: Expr,
    precision: Precision,
    remedy: str = "a smaller delta",
) -> None:
    """Refuse at once a sum of wide bumps that cancels beyond the limit on precision.

    By Poisson summation, alternating bumps leave about exp(-π²δ²/2) of the largest, plus what the
    ends and the terms that do not alternate give. This estimate refuses, and proves nothing.
    """
    reach = precision.bits + limits.MAX_EXTRA_BITS + _ESTIMATE_SLACK_BITS
    with working_precision(64):
        smoothing = (arb.pi() * ball(delta)) ** 2 / (2 * arb.const_log2())
        if precision.in_places or not smoothing > reach:
            return
        if alternation_lead(family, Bump(delta, t), last) > reach:
            raise UndecidedError(
                f"the bumps cancel to over {limits.MAX_EXTRA_BITS * 3 // 10} digits at this point: "
                f"ask for decimal places, or take {remedy}"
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

    def walker(self) -> Callable[[int], arb]:
        return _Walk(self).at if ctx.prec > _WALKED_FROM_BITS else self.at

    def written(self, n: int) -> Expr:
        x = (self.point - n) * self.rate
        hermite = sympy.hermite_prob(self.order, x) * (-self.rate) ** self.order
        return hermite * sympy.exp(-(x**2) / 2)

    def real(self, n: int) -> Real:
        return Real(lambda: self.at(n), lambda: self.written(n))


class _Walk:
    """A bump at evenly spaced indices, each by two products in place of an exponential.

    A move of x by h multiplies the bell by exp(-xh - h²/2), and that ratio by exp(-h²).
    """

    def __init__(self, bump: Bump) -> None:
        self._bump = bump
        self._n = self._step = self._bits = 0
        self._bell = self._ratio = self._shrink = self._unit = arb(0)

    def at(self, n: int) -> arb:
        bump, step, bits = self._bump, n - self._n, ctx.prec
        with bump.precision(n):
            x = bump.x(n)
            if step == self._step and 0 < abs(step) <= MAX_CLASSES and bits <= self._bits:
                self._bell, self._ratio = self._bell * self._ratio, self._ratio * self._shrink
            else:
                h = -step * ball(bump.rate) if abs(step) <= MAX_CLASSES else arb(0)
                self._bell, self._ratio = (-x * x / 2).exp(), (-x * h - h * h / 2).exp()
                self._shrink, self._unit = (-h * h).exp(), (-ball(bump.rate)) ** bump.order
            self._n, self._step, self._bits = n, step, bits
            return self._unit * bell_derivatives(x, bump.order, self._bell)[-1]


def bell_derivatives(x: arb, order: int, bell: arb | None = None) -> list[arb]:
    """He_j(x)·exp(-x²/2) for j = 0..order: the derivatives of the bell, times (-1)^j."""
    values = [(-x * x / 2).exp() if bell is None else bell]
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
