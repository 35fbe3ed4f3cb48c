"""Inversion where bumps rise together: bisection with interval arithmetic, segment by segment.

A piece is dropped when its enclosure of I excludes the value. It holds exactly one root when the
enclosure of I′ excludes zero and the ends differ in sign.
"""

import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import sympy
from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.level_runs import stays_from
from smoothint_sym.encoding.extension.roots import PreimageStatus, Root, unique
from smoothint_sym.encoding.extension.segment_bounds import ExactEnds, Model, SegmentEnd
from smoothint_sym.encoding.extension.steps import Sigmoid
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import ball, ball_sign, plus_minus, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import is_zero, sign
from smoothint_sym.numeric import quantities
from smoothint_sym.series.family import constant_part

MAX_SEGMENTS = 5000
MAX_SECONDS = 120
_MAX_OPEN_PIECES = 256  # at one depth of one segment


class _End(NamedTuple):
    u: Expr
    point: SegmentEnd


def isolated_roots(
    curve: Curve, value: Expr, low: Expr, high: Expr | None, bits: int
) -> list[Root]:
    """Every root in [low, high], in order. Roots closer than about 2^(-bits/2) stay unresolved."""
    if high is None or sign(high - low - 64) > 0:
        end = _horizon(curve, value)
        if end is not None and sign(low - end) > 0:
            return []
        if end is not None and (high is None or sign(high - end) > 0):
            high = sympy.Integer(end)
    if high is None or sign(high - low - MAX_SEGMENTS) > 0:
        raise SmoothintError(
            f"this value may have preimages on over {MAX_SEGMENTS} segments: limit the range of N"
        )
    first, deadline = floor_of(low), Deadline(MAX_SECONDS)
    last = max(first, ceiling_of(high) - 1)
    roots: list[Root] = []
    quickest = float(MAX_SECONDS)
    for k in range(first, last + 1):
        began = time.process_time()
        ends = low - k if k == first else S.Zero, high - k if k == last else S.One
        search = _RootIsolation(curve, value, k, is_last=k == last)
        for root in search.roots(*ends, bits, deadline):
            if roots and _are_one_gap(roots[-1], root):
                root = roots.pop()._replace(last=root.last)
            roots.append(root)
        quickest = min(quickest, time.process_time() - began)
        if k > first and quickest * (last - k) > 2 * MAX_SECONDS:
            raise SmoothintError(
                f"searching {last - first + 1} segments would take over {MAX_SECONDS} s: "
                "limit the range of N, or take more sharpness"
            )
    return roots


def _are_one_gap(before: Root, after: Root) -> bool:
    return before.status == after.status == PreimageStatus.UNRESOLVED and before.last >= after.first


def _horizon(curve: Curve, value: Expr) -> int | None:
    """An N beyond which there is no root, if one can be found.

    I(N) is a weighted mean of the discrete I(m), in which the m < M together weigh 1 - w(N - M).
    So if I(m) - value >= margin for all m >= M, the same sign wins once that weight is small.
    """
    family, level = curve.code.family, value / curve.code.scale
    with suppress_undecided():
        for margin in _margins(curve, level):
            start = stays_from(curve.code, (level + margin) * curve.code.scale, sign(margin))
            if start == curve.least:  # no I(m) lies on the other side, so no mean of them does
                return start - 1
            if start is not None and start - curve.least <= MAX_SEGMENTS:
                with working_precision(128):
                    early = range(family.first_index, start)
                    sizes = (quantities.coefficient(family, n).enclose() for n in early)
                    worst, room = sum(map(abs, sizes), abs(ball(level))), abs(ball(margin))
                    for distance in range(MAX_SEGMENTS):
                        if -curve.step.excess(arb(distance), True) * (worst + room) < room:
                            return start + distance
    return None


def _margins(curve: Curve, level: Expr) -> list[Expr]:
    if not curve.code.family.converges:
        return [side * sympy.Rational(1, 2**bits) for bits in (0, 30) for side in (1, -1)]
    gap = constant_part(curve.code.family) - level
    return [] if is_zero(gap) else [gap / 8]


class _RootIsolation:
    """The roots on one segment. Its right end belongs to the next segment, if there is one."""

    def __init__(self, curve: Curve, value: Expr, k: int, is_last: bool) -> None:
        self.curve, self.value, self.k, self.is_last = curve, value, k, is_last
        self._models: dict[int, Model] = {}
        self._steepness = ceiling_of(curve.step.sharpness).bit_length()

    def precision(self, bits: int) -> working_precision:
        """The working precision, with room for exponents as large as the sharpness squared."""
        return working_precision(bits + self._steepness // 16 * 32)

    def model(self) -> Model:
        if ctx.prec not in self._models:
            self._models[ctx.prec] = Model(self.curve, self.value, self.k)
        return self._models[ctx.prec]

    def roots(self, low: Expr, high: Expr, bits: int, deadline: Deadline) -> list[Root]:
        with self.precision(bits):
            self._stop = high
            found = list(self._bisected(low, high, bits // 2 + self._steepness, deadline))
            return [root for _, root in sorted(found, key=lambda pair: ball(pair[0]).mid())]

    def _bisected(
        self, low: Expr, high: Expr, depth: int, deadline: Deadline
    ) -> Iterator[tuple[Expr, Root]]:
        pieces = deque([(self._end(low), self._end(high))])
        for _ in range(depth):
            if len(pieces) > _MAX_OPEN_PIECES:
                break
            for _ in range(len(pieces)):
                deadline.check()
                left, right = pieces.popleft()
                found = self._settled(left, right)
                if found is not None:
                    yield from ((left.u, root) for root in found)
                elif left.u == right.u:
                    pieces.append((left, right))
                else:
                    middle = self._end((left.u + right.u) / 2)
                    pieces += [(left, middle), (middle, right)]
        for left, right in pieces:
            ends = Real.of(self.k + left.u), Real.of(self.k + right.u)
            yield left.u, Root(PreimageStatus.UNRESOLVED, self.k, *ends, None)

    def _end(self, u: Expr) -> _End:
        return _End(u, self.model().at(ball(u)))

    def _settled(self, left: _End, right: _End) -> list[Root] | None:
        """The roots of the piece, or None if it must be split."""
        model = self.model()
        if model.values(left.point, right.point).sign:
            return []
        slopes = model.slopes(left.point, right.point)
        if not (slopes.sign or self._is_clear(left, right, slopes)):
            slopes = slopes.within(model.close_slopes(left.point, right.point))
        if not slopes.sign and left.u != right.u:
            return [] if self._is_clear(left, right, slopes) else None
        before, after = self._sign_at(left), self._sign_at(right)
        if before is None or after is None:
            return None
        if before * after < 0:
            return [_Refinement(self, left.u, right.u, slopes).root()]
        if before and (after or not (self.is_last and right.u == self._stop)):
            return []
        n = self.k + (right.u if before else left.u)
        return [unique(self.k, Real.of(n), self.curve.integral(n, 1))]

    @staticmethod
    def _is_clear(left: _End, right: _End, slopes: ExactEnds) -> bool:
        """The mean value theorem, from each end to the middle."""
        reach = plus_minus(slopes.as_ball() * (right.point.u - left.point.u) / 2)
        return (left.point.value + reach) * (right.point.value + reach) > 0

    def _sign_at(self, end: _End) -> int | None:
        found = ball_sign(end.point.value)
        if found is not None or isinstance(self.curve.step, Sigmoid):
            return found
        with suppress_undecided():  # a polynomial step allows an exact answer
            return (self.curve.integral(self.k + end.u) - self.value).sign(ctx.prec, extra=256)
        return None


class _Refinement:
    """Interval Newton steps on a piece that is known to hold one root."""

    def __init__(self, search: _RootIsolation, low: Expr, high: Expr, slopes: ExactEnds) -> None:
        self.search, self.ends, self.slopes = search, (low, high), slopes
        self.bracket = ExactEnds(arb(0), arb(1))
        self.bits = 0

    def root(self) -> Root:
        k, scale = self.search.k, self.search.curve.code.scale
        n = Real(lambda: self._refined().bracket.as_ball() + k)
        return unique(k, n, Real(lambda: self._refined().slopes.as_ball()) * scale)

    def _refined(self) -> "_Refinement":
        if self.bits < ctx.prec:
            self.bits = ctx.prec
            with self.search.precision(self.bits):
                low, high = map(ball, self.ends)
                self.bracket = self.bracket.within(ExactEnds.around(low, high))
                while self._narrow(low, high):
                    pass
        return self

    def _narrow(self, start: arb, stop: arb) -> bool:
        model, (low, high) = self.search.model(), self.bracket
        self.slopes = self.slopes.within(model.slopes(model.at(low), model.at(high)))
        middle = ((low + high) / 2).mid()
        if not start < middle < stop:  # the slope is known on the piece alone
            return False
        value = model.at(middle).value
        landings = ExactEnds.around(*(middle - value / slope for slope in self.slopes))
        self.bracket = self.bracket.within(landings)
        return self.bracket.most - self.bracket.least < (high - low) * 0.75
