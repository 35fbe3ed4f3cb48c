"""Whether a sequence is at most C·ρ^N with ρ < 1, and constants that are proved to work."""

from math import lcm

from sympy import Expr, S

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Geometric
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.rates import Rate, extreme_rate
from smoothint_sym.prover.runs import modulus_of, sign_runs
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


def geometric_constants(series: Series) -> tuple[Expr, Expr]:
    """Decimals C and ρ < 1 with |x(N)| <= C·ρ^N at every index, where the decay is geometric."""
    rate = extreme_rate(series)
    ratio = Real.of(_base(rate.scale) if rate else 0)
    rho = short_decimal(ratio, (1 + ratio) / 2)
    # On a residue class, |x(N)|/ρ^N is largest where a run of rises or of falls begins.
    step, first = lcm(2, modulus_of(series)), series.family.first_index
    rise = abs(Series(series.kind, series.family, step)) - abs(series) * rho**step
    starts = [run.first for k in range(step) for run in sign_runs(rise, k, first, None, step)]
    peak = max(abs(series.at(n)) / Geometric(rho).at(n) for n in starts)
    return short_decimal(peak, 2 * peak if peak.sign() else Real.of(2)), rho
