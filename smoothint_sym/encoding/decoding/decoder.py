"""The certified decoder: a search on each monotone segment, with no table."""

from typing import TypeAlias

from smoothint_sym.encoding.decoding.centred_sums import class_limit, height, level
from smoothint_sym.encoding.decoding.observed import Observation, observation
from smoothint_sym.encoding.decoding.result import Decoding, compacted
from smoothint_sym.encoding.decoding.search import BeyondLimit, bits_near
from smoothint_sym.encoding.decoding.segments import Segment, around, crossing, segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series.family import Family

_REPORTED = Precision(6)

_Crossing: TypeAlias = int | BeyondLimit | None


def decode(
    code: IntegralMap, value: Number, tolerance: Number | None = None, n_max: Number | None = None
) -> Decoding:
    """Exactly the N up to n_max with |I(N) - value| < tolerance, and the nearest N."""
    seen = observation(value, tolerance)
    target = _Target(code, seen, read_n_max(code.family, n_max))
    crossings = target.crossings()
    parts = (target.matches(part, centre) for part, centre in crossings.items())
    found = compacted(((part.first, part.last) for part in parts if part), class_step(code.family))
    best = target.nearest(crossings)
    distance = None if best is None else target.distance(best)
    return Decoding(found, best, distance, certify(Real.of(seen.tolerance), _REPORTED))


def matching(code: IntegralMap, seen: Observation, n_max: int | None) -> list[Segment]:
    """The candidates alone, as parts of segments."""
    target = _Target(code, seen, n_max)
    return [found for part in target.parts if (found := target.matches(part))]


def first_candidate(code: IntegralMap, seen: Observation, n_max: int | None) -> int | None:
    """The least candidate. Only what lies below the least so far is searched."""
    target, least = _Target(code, seen, n_max), None
    for part in sorted(target.parts, key=lambda part: part.first):
        below = part.within(None, least)
        if below.count != 0 and (found := target.first_match(below)) is not None:
            least = found
    return least


def nearest(code: IntegralMap, seen: Observation, n_max: int | None) -> int | None:
    target = _Target(code, seen, n_max)
    return target.nearest(target.crossings())


def read_n_max(family: Family, n_max: Number | None) -> int | None:
    return None if n_max is None else inputs.index_or_infinity(n_max, "n_max", family.first_index)


class _Target:
    """An observation as heights, and the segments to look for it in."""

    def __init__(self, code: IntegralMap, seen: Observation, n_max: int | None) -> None:
        self.code, self.family, self.extra = code, code.family, seen.extra_bits
        self.parts = segments(code.family, n_max)
        self.centre = level(code, seen.value)
        low, high = (level(code, seen.value + side * seen.tolerance) for side in (-1, 1))
        self.entrance, self.exit = {1: low, 0: low, -1: high}, {1: high, 0: high, -1: low}

    def crossings(self) -> dict[Segment, _Crossing]:
        """Where each segment reaches the value. The candidates may be known even if this is not."""
        found: dict[Segment, _Crossing] = {}
        for part in self.parts:
            try:
                found[part] = crossing(self.family, part, self.centre, extra=self.extra)
            except BeyondLimit as error:
                found[part] = error
        return found

    def first_match(self, part: Segment) -> int | None:
        entrance = self.entrance[part.direction]
        first = crossing(self.family, part, entrance, strictly=True, extra=self.extra)
        if first is None:
            return None
        is_inside = self._side(first, self.exit[part.direction]) == -(part.direction or 1)
        return first if is_inside else None

    def matches(self, part: Segment, centre: _Crossing = None) -> Segment | None:
        """The N of a segment within the tolerance. Knowing ``centre`` often saves the search."""
        if isinstance(centre, int) and centre > part.first:
            before = self._side(centre - part.step, self.entrance[part.direction])
            part = part if before == part.direction else part.within(centre, None)
        if (first := self.first_match(part)) is None:
            return None
        part = part.within(first, None)
        stop = crossing(self.family, part, self.exit[part.direction], extra=self.extra)
        return part.within(first, None if stop is None else stop - part.step)

    def nearest(self, crossings: dict[Segment, _Crossing]) -> int | None:
        rivals, approached = [], []
        for part, reached in crossings.items():
            if isinstance(reached, BeyondLimit):
                return None
            rivals += (beside := around(part, reached))
            if not beside and (limit := class_limit(self.family, part.first)) is not None:
                approached.append(limit)
        best = None
        for n in sorted(rivals):
            if best is None or self._is_nearer(height(self.family, n), best):
                best = n
        if best is None or any(self._is_nearer(limit, best) for limit in approached):
            return None
        return best

    def distance(self, n: int) -> Value:
        offset = (height(self.family, n) - self.centre) * self.code.scale
        # Rounding starts from few bits, so it is handed a ball that has outlived the cancellation.
        for _, found in offset.enclosures(bits_near(n), self.extra):
            if found.is_finite() and found.rel_accuracy_bits() > 48:
                break
        return certify(abs(Real(lambda: found, offset.exact)), _REPORTED)

    def _side(self, n: int, other: Real) -> int:
        return (height(self.family, n) - other).sign(bits_near(n), self.extra)

    def _is_nearer(self, rival: Real, n: int) -> bool:
        # y is nearer to c than x is iff x lies on the same side of y as of its mirror image 2c - y.
        order = self._side(n, rival)
        return order != 0 and self._side(n, self.centre * 2 - rival) == order
