"""One noise radius that is safe on a whole box, and how far decoding reaches at a given noise."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding import margins
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.encoding.decoding.neighbours import Pair
from smoothint_sym.encoding.regions.crossings import place_text
from smoothint_sym.encoding.regions.margins import RegionMargins
from smoothint_sym.encoding.regions.region import Region, value_at
from smoothint_sym.encoding.regions.safe_radius import RADIUS_FORMULA, RADIUS_ORDER
from smoothint_sym.encoding.regions.separation import collision, too_close
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, rational
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify, decimal_text
from smoothint_sym.prover.rates import class_rates
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.verdict import Judge

_KEPT = Fraction(993, 1000)  # of the least radius found; with the rounding, over 99% is left
_SAFE_DIGITS = 4
_DESCENT_STEPS = (4, 8, 16, 32, 64)  # parts of a side
_MAX_WRITTEN_INDEX = 1000
_MAX_MOVES = 4  # at each step


class _Sample(NamedTuple):
    radius: Real
    pair: Pair
    point: Box


class _Least(NamedTuple):
    """A radius that is safe on a whole region, and the place whose own radius is nearest to it."""

    safe: Expr
    radius: Real
    pair: Pair
    point: Box | None
    place: str


def region_margins(
    region: Region,
    n_max: int,
    noise: Expr,
    guideline: tuple[Expr, Expr],
    precision: Precision,
    judge: Judge,
) -> RegionMargins:
    with judge.deadline.enforced():
        safe, least, pair, point, place = _least_radius(region, n_max, judge)
    low, high = Real.of(noise), _rounded_down(Real.of(2 * safe - noise)) if safe != 0 else safe
    paper = Real.of(guideline[0] * lazy_power(guideline[1], sympy.Integer(n_max)))
    return RegionMargins(
        box=region.box,
        first_index=region.family.first_index,
        n_max=n_max,
        noise_radius=_shown(safe),
        gap=_shown(2 * safe),
        pair=pair,
        point=point,
        radius_at_point=certify(least, precision),
        noise=certify(low, precision),
        epsilon_range=(certify(low, precision), _shown(high)) if low < high else None,
        paper_epsilon=certify(paper, precision),
        paper_epsilon_is_valid=low < paper and paper <= high,
        _place=place,
        _formula=f"{RADIUS_FORMULA} {RADIUS_ORDER} {region.scope}" if region.scope else "",
    )


def _least_radius(region: Region, n_max: int, judge: Judge) -> _Least:
    """Prove a little less than the worst radius found. A counterexample is a worse point."""
    # The radius is continuous, so its infimum is the same with the edges included.
    narrowest = region.at_least_width()
    closed = narrowest.closure()
    points = list(
        dict.fromkeys((*narrowest.samples, *closed.samples, *closed.box.corners(reach=2)))
    )
    worst = _worst([_sample(closed, n_max, point) for point in narrowest.samples])
    if region.has_vanishing_width:
        return _no_radius(worst.pair, None, "as `δ` does", is_limit=True)
    if not worst.radius.sign():
        return _zero_at(region, worst.pair, worst.point)
    if found := collision(narrowest, list(narrowest.samples), n_max):
        return _zero_at(region, found[0], found[1].box)
    if way := _vanishing_direction(closed, worst):
        return _no_radius(worst.pair, None, way, is_limit=True)
    worst = _worst([_sample(closed, n_max, point) for point in points])
    while worst.radius.sign():
        if found := collision(closed, points, n_max):
            return _zero_at(region, found[0], found[1].box)
        worst = _descended(closed, n_max, worst)
        safe = _rounded_down(worst.radius * _KEPT)
        if safe == 0:
            break
        point = too_close(closed, judge, n_max, 2 * safe / closed.code_at(worst.point).scale)
        if point is None:
            edge = " on the edge of the box" * (not _lies_in(region, worst.point))
            return _Least(safe, *worst, f"at {place_text(worst.point)}{edge}")
        if point in points:
            raise UndecidedError(f"two late sums change their order near {point}")
        points.append(point)
        worst = _worst([worst, _sample(closed, n_max, point)])
    return _zero_at(region, worst.pair, worst.point)


def _lies_in(region: Region, place: Box) -> bool:
    """Whether the place lies in the region, whatever its δ is."""
    return all(k == "delta" or region.box[k].holds(x) for k, x in place.values.items())


def _zero_at(region: Region, pair: Pair, place: Box) -> _Least:
    if not _lies_in(region, place):
        return _no_radius(pair, None, f"towards {place_text(place)}", is_limit=True)
    return _no_radius(pair, None if place.names else place, f"at {place_text(place)}")


def _no_radius(pair: Pair, point: Box | None, place: str, *, is_limit: bool = False) -> _Least:
    fact = ("`I({}) - I({})` tends to 0" if is_limit else "`I({}) = I({})`").format(*pair)
    return _Least(sympy.S.Zero, Real.of(0), pair, point, f"{fact} {place}")


def _vanishing_direction(region: Region, worst: _Sample) -> str | None:
    """An endless side along which the closest pair of a point is proved to merge, in words."""
    m, n = worst.pair
    for name, direction in product(region.box.names, (1, -1)):
        side = region.box[name]
        if (side.high if direction > 0 else -side.low) != sympy.oo or n > _MAX_WRITTEN_INDEX:
            continue
        line = worst.point.pinned({name: direction * sympy.Symbol("N")})
        with suppress_undecided(SmoothintError), LOCK:
            gap = value_at(sympy.Add(*map(region.term, range(m + 1, n + 1))), line)
            rates = class_rates(Reader({}, "N").read(parse(plain(gap))))
            if all(rate.scale.trend < 0 for rate in rates):
                return f"as `{name} → {'-' * (direction < 0)}∞`"
    return None


def region_reach(region: Region, noise: Expr, judge: Judge) -> int | None:
    """The largest M whose radius exceeds the noise at every point; None for the limit on N."""
    narrowest, first = region.at_least_width(), region.family.first_index
    if region.has_vanishing_width and noise != 0:
        return first
    points = list(dict.fromkeys((*narrowest.samples, *narrowest.box.corners(reach=2))))
    scale = narrowest.code_at(points[0]).scale
    with judge.deadline.enforced():
        reaches = [margins.largest_n_max(narrowest.code_at(point), noise) for point in points]
        while (reach := min((m for m in reaches if m is not None), default=None)) != first:
            last = limits.MAX_INDEX if reach is None else reach
            if found := collision(narrowest, points, last):
                reaches.append(found[0][1] - 1)
            elif (point := too_close(narrowest, judge, last, 2 * noise / scale)) is None:
                break
            elif point in points:
                raise UndecidedError(f"the reach at {point} was not found")
            else:
                points.append(point)
                reaches.append(margins.largest_n_max(narrowest.code_at(point), noise))
        return reach


def _sample(region: Region, n_max: int, point: Box) -> _Sample:
    code = region.code_at(point)
    pair, size = smallest_gap(code.family, n_max)
    return _Sample(size * code.scale / 2, pair, point)


def _worst(samples: list[_Sample]) -> _Sample:
    """About the least: it only has to be a good guess."""
    return min(samples, key=lambda sample: sample.radius.accurate(24).mid())


def _descended(region: Region, n_max: int, worst: _Sample) -> _Sample:
    """A compass search, so that a worst point inside the box needs few proofs."""
    for parts in _DESCENT_STEPS:
        for _ in range(_MAX_MOVES):
            near = list(_steps_from(worst.point, region.box, parts))
            found = _worst([worst, *(_sample(region, n_max, point) for point in near)])
            if found is worst:
                break
            worst = found
    return worst


def _steps_from(point: Box, box: Box, parts: int) -> Iterator[Box]:
    """The simple points of the box that lie one of so many parts of a side away."""
    for name, direction in product(box.names, (-1, 1)):
        moved = point.values[name] + direction * rational(box.width(name) / parts)
        if moved.is_Rational and moved.q < 2**32 and box[name].holds(moved):
            yield point.pinned({name: moved})


def _rounded_down(number: Real) -> Expr:
    """A decimal of few digits that does not exceed the number."""
    if number.sign() == 0:
        return sympy.S.Zero
    near = Decimal(decimal_text(number, _SAFE_DIGITS + 8))
    context = Context(_SAFE_DIGITS, ROUND_FLOOR, -(10**9), 10**9)
    found = context.plus(near)
    if number < Fraction(found):
        found = context.next_minus(found)
    return rational(Fraction(found))


def _shown(decimal: Expr) -> Value:
    """A number of at most one digit more than ``_SAFE_DIGITS``, without rounding."""
    short = certify(Real.of(decimal), Precision(_SAFE_DIGITS))
    return short if short.is_exact else certify(Real.of(decimal), Precision(_SAFE_DIGITS + 1))
