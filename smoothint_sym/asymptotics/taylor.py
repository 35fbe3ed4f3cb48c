"""A power series applied to a small expansion: the one rule behind powers, log, exp and waves."""

import math
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import count as naturals
from itertools import islice
from typing import NamedTuple

from flint import arb, arb_series, fmpq
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    HALF,
    ONE,
    Coefficient,
    coefficient_of,
    enclosure,
)
from smoothint_sym.asymptotics.dominance import least_start
from smoothint_sym.asymptotics.expansion import Expansion, Summand, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import LEAST_START, UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.series import series_length

_MAX_STEEP_TERMS = 6  # in a variable that is exponentially small
_MAX_TERMS_PER_ORDER = 4
_LONG_ORDER = 24  # from here FLINT composes the series, if few coefficients are to be exact


class PowerSeries(NamedTuple):
    """Σ c_k·u^k, with c_0 = ``first`` and c_k = ``following(k, c_(k-1))``.

    ``majorant(K, c_K)`` is (m, q) with |c_k| <= m·q^(k-K) for all k >= K.
    ``applied`` is the same function on one of FLINT's series.
    """

    first: Coefficient
    following: Callable[[int, Coefficient], Coefficient]
    majorant: Callable[[int, arb], tuple[arb, arb]]
    applied: Callable[[arb_series], arb_series]

    def coefficients(self, exact: int) -> Iterator[Coefficient]:
        c = self.first
        for k in naturals(1):
            yield c
            c = self.following(k, c if k <= exact else enclosure(c))


def binomial_series(exponent: Expr) -> PowerSeries:
    """(1 + u)^exponent. The ratio |k - s|/(k + 1) stays below its value at K, or below 1."""
    s = coefficient_of(exponent)
    return PowerSeries(
        ONE,
        lambda k, c: c * (s - (k - 1)) * fmpq(1, k),
        lambda k, c: (c, (abs(k - ball(exponent)) / (k + 1)).abs_upper().max(arb(1))),
        lambda u: (1 + u) ** ball(exponent),
    )


def polynomial(coefficients: list[fmpq], ratio: arb) -> PowerSeries:
    """A polynomial whose coefficients grow by about ``ratio`` from one to the next."""

    def following(k: int, before: Coefficient) -> Coefficient:
        c = coefficients[k] if k < len(coefficients) else fmpq(0)
        return arb(c) if isinstance(before, arb) else c

    def majorant(k: int, _: arb) -> tuple[arb, arb]:
        sizes = (abs(c) / ratio**j for j, c in enumerate(coefficients[k:]))
        return reduce(arb.max, sizes, arb(0)).abs_upper(), ratio

    return PowerSeries(coefficients[0], following, majorant, lambda u: arb_series(coefficients)(u))


def _periodic(
    signs: tuple[int, ...],
    divisor: Callable[[int], int],
    applied: Callable[[arb_series], arb_series],
) -> PowerSeries:
    """c_k = ±1/divisor(k) or 0, where the divisor and its ratios do not fall as k grows."""

    def majorant(k: int, _: arb) -> tuple[arb, arb]:
        ratio = arb(1) if divisor is _index else arb(divisor(k)) / divisor(k + 1)
        return 1 / arb(divisor(k)), ratio

    def following(k: int, before: Coefficient) -> Coefficient:
        c = fmpq(signs[k % len(signs)], divisor(k))
        return arb(c) if isinstance(before, arb) else c

    return PowerSeries(fmpq(0 if divisor is _index else signs[0]), following, majorant, applied)


def _index(k: int) -> int:
    return k


EXP = _periodic((1,), math.factorial, arb_series.exp)
COS = _periodic((1, 0, -1, 0), math.factorial, arb_series.cos)
SIN = _periodic((0, 1, 0, -1), math.factorial, arb_series.sin)
LOG1P = _periodic((-1, 1), _index, lambda u: (1 + u).log())
ATAN = _periodic((0, 1, 0, -1), _index, arb_series.atan)


def composed(series: PowerSeries, u: Expansion, truncation: Truncation) -> Expansion:
    """The series at u, from a start where |u| is well inside its radius of convergence."""
    top = u.top_scale
    if top is None:
        return Expansion.of([Summand(series.first, UNIT)], start=u.start)
    if top.trend > 0:
        raise TooCoarse("a part that should be small is not known to be bounded")
    if truncation.order >= max(_LONG_ORDER, 3 * truncation.exact) and _is_polynomial(u):
        return _long(series, u, truncation)
    count = _term_count(top, truncation.order)
    *coefficients, omitted = islice(series.coefficients(truncation.exact), count + 1)
    size, ratio = series.majorant(count, enclosure(omitted).abs_upper())
    room = HALF if top.trend < 0 else fmpq(99, 100)
    start = least_start(lambda n: _largest(u, n) * ratio <= room, max(u.start, truncation.start))
    if start is None:
        raise TooCoarse("a part that should be small is not so for any N within the limit")
    u = u.valid_from(start)
    # The rest is at most m·|u|^K/(1 - q·|u|), and (x₁ + … + x_n)^K <= n^(K-1)·Σ x^K.
    factor = size / (1 - _largest(u, start) * ratio) * len(u.bounds) ** (count - 1)
    rest = {scale**count: factor * bound**count for scale, bound in u.bounds.items()}
    return _polynomial(coefficients, u, top**count, truncation) + Expansion.of((), rest, start)


def _is_polynomial(u: Expansion) -> bool:
    """Whether the main terms are a polynomial in 1/N without a constant, and the error is small."""
    is_small = u.top_scale is not None and u.top_scale.trend < 0
    return is_small and u.blocks.keys() == {(UNIT, FLAT)}


def _long(series: PowerSeries, u: Expansion, truncation: Truncation) -> Expansion:
    """The series φ at u = U(1/N) + error. Cauchy's estimate bounds what is cut off φ(U(t))."""
    block, order, exact = u.blocks[UNIT, FLAT], truncation.order, truncation.exact
    head = list(islice(series.coefficients(exact), max(exact, 1) + 1))
    # Where q·|w| <= 1/2, we have |φ(w) - c_0| <= m/q and |φ′(w)| <= 4m.
    size, ratio = series.majorant(1, enclosure(head[1]).abs_upper())
    main = Expansion(u.blocks)
    radius = least_start(lambda n: _largest(main, n) * ratio <= HALF, LEAST_START)
    least = max(u.start, truncation.start, 2 * (radius or 0))
    start = radius and least_start(lambda n: _largest(u, n) * ratio <= HALF, least)
    if radius is None or start is None:
        raise TooCoarse("a part that should be small is not so for any N within the limit")
    with series_length(order):
        found = series.applied(arb_series([enclosure(block.get(-j, 0)) for j in range(order)]))
    terms = {-j: c for j, c in enumerate(found.coeffs())}
    early = Expansion({(UNIT, FLAT): {j: c for j, c in block.items() if j >= -exact} or block})
    exactly = _polynomial(head, early, UNIT.raised(-len(head)), truncation)
    terms |= {-j: exactly.coefficient(UNIT.raised(-j)) for j in range(exact + 1)}
    errors = {scale: 4 * size * bound for scale, bound in u.errors.items()}
    rest = {UNIT.raised(-order): 2 * size / ratio * arb(radius) ** order}
    return Expansion({(UNIT, FLAT): terms}, errors, start) + Expansion.of((), rest, start)


def _term_count(top: Scale, order: int) -> int:
    """How many powers of u reach N^-order."""
    if top.rate != UNIT:
        return min(max(order, 2), _MAX_STEEP_TERMS) if top.ratio != 1 else max(order, 2)
    decay = -float(ball(top.power))
    wanted = math.ceil(order / decay) if decay > 0 else order
    return max(2, min(wanted, _MAX_TERMS_PER_ORDER * order))


def _largest(u: Expansion, start: int) -> arb:
    """A bound on |u| for all N >= start."""
    bounds = u.valid_from(start).bounds
    if not all(scale.falls_from(start) for scale in bounds):
        return arb.nan()
    return sum((size * scale.at(start) for scale, size in bounds.items()), arb(0)).abs_upper()


def _polynomial(
    coefficients: list[Coefficient], u: Expansion, floor: Scale, truncation: Truncation
) -> Expansion:
    if not u.errors and len(u.terms) == 1 and u.terms[0].wave == FLAT:  # as in (1 + h/N)^s
        value: Coefficient = ONE
        (c, scale, _), place, terms = u.terms[0], UNIT, []
        for k, coefficient in enumerate(coefficients):
            terms.append(Summand(coefficient * value, place))
            value, place = value * (c if k < truncation.exact else enclosure(c)), place.times(scale)
        return Expansion.of(terms, start=u.start)
    power = Expansion.of([Summand(ONE, UNIT)], start=u.start)
    parts = [power.scaled(coefficients[0])]
    for k, coefficient in enumerate(coefficients[1:], 1):
        power = ((power if k <= truncation.exact else power.in_balls()) * u).cut(floor)
        parts.append(power.scaled(coefficient))
    return Expansion.sum(parts)
