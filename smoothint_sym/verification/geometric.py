"""Whether a sequence is at most C·ρ^N with ρ < 1, and constants that are proved to work."""

from contextlib import suppress
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression, Geometric, Sum
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.best.ends import least_upper_bound
from smoothint_sym.prover.rates import Oscillates, Rate, extreme_rate, wave_bound
from smoothint_sym.prover.runs import holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import scaled_text
from smoothint_sym.verification.wording import short_decimal

_WINDOWS = (2, 4, 8, 16)


def is_geometric(scale: Scale) -> bool:
    """Whether the scale is O(ρ^N) for some ρ < 1."""
    return scale.compare(Scale((1 + _base(scale)) / 2)) < 0


def largest_order(series: Series) -> Scale | None:
    """The least scale that bounds the sequence; None if it ends in zeros."""
    try:
        rate = extreme_rate(series)
    except Oscillates:
        rate = wave_bound(series)
    return rate.scale if rate else None


def slow_decay(series: Series, name: str = "x", index: str = "N") -> str | None:
    """How large a sequence is that outgrows every C·ρ^N; None if it decays geometrically."""
    scale = largest_order(series)
    if scale is None or is_geometric(scale):
        return None
    try:
        rate = extreme_rate(series)
    except Oscillates:
        _require_returns(series, wave_bound(series))
        return f"`|{name}|` has the order `{scaled_text('1', scale, index)}` infinitely often"
    return rate.sentence(name, index) if rate else None


def is_proved_slow(series: Series) -> bool:
    with suppress(UndecidedError):
        return slow_decay(series) is not None
    return False


def _require_returns(series: Series, bound: Rate) -> None:
    """Prove that one of a few neighbours always has the order of the bound, as in sin(n)/n."""
    floor = scale_expression(bound.scale) * (bound.size / 10)
    for count in _WINDOWS:
        window = (Series(series.kind, series.family, shift) for shift in range(count))
        squares = Sum(tuple(x * x for x in window))
        with suppress(UndecidedError):
            if holds_from(squares - floor * floor, (1,), max(3, series.family.first_index)):
                return
    raise UndecidedError("a wave leads, and no lower bound on its size was proved")


def scale_expression(scale: Scale) -> Expression:
    return Reader({}, "N").read(parse(plain(scale.expression(sympy.Symbol("N")))))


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
    scale = largest_order(series)
    ratio = Real.of(_base(scale) if scale else 0)
    rho = short_decimal(ratio, (1 + ratio) / 2)
    quotient = abs(series) * Geometric(1 / rho)
    peak, n = least_upper_bound(quotient, series.family.first_index, Deadline())
    assert n is not None  # the quotient is not negative and tends to 0
    factor = short_decimal(peak, 2 * peak if peak.sign() else Real.of(2))
    return GeometricBound(factor, rho, peak, n)
