"""The certified decoder: a search on each monotone segment, with no table."""

from smoothint_sym.encoding.code import Code
from smoothint_sym.encoding.decoding.heights import class_limit, height, level
from smoothint_sym.encoding.decoding.observed import Observation, observation
from smoothint_sym.encoding.decoding.result import Candidates, Decoding, compacted
from smoothint_sym.encoding.decoding.search import BeyondLimit, bits_near
from smoothint_sym.encoding.decoding.segments import Segment, around, crossing, segments
from smoothint_sym.numeric.real import Real
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series import inputs
from smoothint_sym.series.inputs import Number

_REPORTED = Precision(6)


def decode(
    code: Code, value: Number, tolerance: Number | None = None, n_max: Number | None = None
) -> Decoding:
    """Exactly the N from 1 to n_max with |I(N) - value| < tolerance, and the nearest N."""
    seen, last = observation(value, tolerance), read_n_max(n_max)
    target = _Target(code, seen)
    parts = segments(code.family, last)
    crossings = [target.crossing(part) for part in parts]
    pieces = (target.matches(part, at) for part, at in zip(parts, crossings, strict=True))
    found = compacted(piece for piece in pieces if piece)
    nearest = target.nearest(parts, crossings)
    distance = None if nearest is None else target.distance(nearest)
    return Decoding(found, nearest, distance, certify(Real.of(seen.tolerance), _REPORTED))


def candidates(code: Code, seen: Observation, n_max: int | None) -> tuple[Candidates, ...]:
    """The candidates alone."""
    target = _Target(code, seen)
    pieces = (target.matches(part, None) for part in segments(code.family, n_max))
    return compacted(piece for piece in pieces if piece)


def read_n_max(n_max: Number | None) -> int | None:
    return None if n_max is None else inputs.index_or_infinity(n_max, "n_max", 1)


class _Target:
    """An observation, as heights."""

    def __init__(self, code: Code, seen: Observation) -> None:
        self.code, self.family, self.extra = code, code.family, seen.extra_bits
        self.centre = level(code, seen.value)
        self.edges = [level(code, seen.value + side * seen.tolerance) for side in (-1, 1)]

    def crossing(self, segment: Segment) -> int | BeyondLimit | None:
        """Where the segment reaches the value. The candidates may be known even if this is not."""
        try:
            return crossing(self.family, segment, self.centre, extra=self.extra)
        except BeyondLimit as error:
            return error

    def matches(
        self, segment: Segment, centre: int | BeyondLimit | None
    ) -> tuple[int, int | None] | None:
        """The first and the last N of the segment within the tolerance."""
        near, far = self.edges[:: segment.direction or 1]
        start = segment.first
        if isinstance(centre, int) and centre > start:
            offset = (height(self.family, centre - 2) - near).sign(bits_near(centre), self.extra)
            start = start if offset == segment.direction else centre
        rest = segment.within(start, None)
        first = crossing(self.family, rest, near, strictly=True, extra=self.extra)
        if first is None:
            return None
        stop = crossing(self.family, segment.within(first, None), far, extra=self.extra)
        if stop == first:
            return None
        return first, segment.last if stop is None else stop - 2

    def nearest(
        self, parts: tuple[Segment, ...], crossings: list[int | BeyondLimit | None]
    ) -> int | None:
        rivals, approached = [], []
        for part, reached in zip(parts, crossings, strict=True):
            if isinstance(reached, BeyondLimit):
                return None
            rivals += (beside := around(part, reached))
            if not beside and (limit := class_limit(self.family, part.first % 2)) is not None:
                approached.append(limit)
        best = None
        for n in sorted(rivals):
            if best is None or self._is_nearer(height(self.family, n), best, bits_near(n)):
                best = n
        if best is None or any(self._is_nearer(x, best, bits_near(best)) for x in approached):
            return None
        return best

    def _is_nearer(self, rival: Real, n: int, bits: int) -> bool:
        # |x - c| < |y - c| iff (x - y)·(x + y - 2c) < 0, and each factor is easier to sign.
        held = height(self.family, n)
        order = (rival - held).sign(bits, self.extra)
        return order != 0 and (rival + held - self.centre * 2).sign(bits, self.extra) == -order

    def distance(self, n: int) -> Value:
        offset = (height(self.family, n) - self.centre) * self.code.scale
        # Rounding starts from few bits, so it is handed a ball that has outlived the cancellation.
        for _, found in offset.enclosures(bits_near(n), self.extra):
            if found.is_finite() and found.rel_accuracy_bits() > 48:
                break
        return certify(abs(Real(lambda: found, offset.exact)), _REPORTED)
