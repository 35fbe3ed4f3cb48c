"""Whether a sequence is at most C·ρ^N with ρ < 1, and constants that are proved to work."""

from typing import NamedTuple

from sympy import Expr, S

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.deadline import Deadline
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Geometric
from smoothint_sym.prover.best.ends import least_upper_bound
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.rates import Rate, extreme_rate
from smoothint_sym.verification.wording import short_decimal


def is_geometric(scale: Scale) -> bool:
    """Whether the scale is O(ρ^N) for some ρ < 1."""
    return scale.compare(Scale((1 + _base(scale)) / 2)) < 0


def slow_rate(series: Series) -> Rate | None:
    """The rate of a sequence that outgrows every C·ρ^N; None if it decays geometrically."""
    rate = extreme_rate(series)
    return None if rate is None or is_geometric(rate.scale) else rate


def _base(scale: Scale) -> Expr:
    """A number r < 1 such that a geometric scale is O(ρ^N) for every ρ > r."""
    return scale.ratio if sign(scale.ratio - 1) < 0 else S.Zero


class GeometricBound(NamedTuple):
    """|x(N)| <= factor·ρ^N at every index. The least factor, ``peak``, is attained at ``n``."""

    factor: Expr
    rho: Expr
    peak: Real
    n: int


def geometric_bound(series: Series) -> GeometricBound:
    """With short decimals for the factor and for ρ < 1, where the decay is geometric."""
    rate = extreme_rate(series)
    ratio = Real.of(_base(rate.scale) if rate else 0)
    rho = short_decimal(ratio, (1 + ratio) / 2)
    quotient = abs(series) * Geometric(1 / rho)
    peak, n = least_upper_bound(quotient, series.family.first_index, Deadline())
    assert n is not None  # the quotient is not negative and tends to 0
    factor = short_decimal(peak, 2 * peak if peak.sign() else Real.of(2))
    return GeometricBound(factor, rho, peak, n)
