"""Inversion where one bump rises at a time: I is then monotone on each segment [k, k+1].

The signs of I(k) - value at the integers, proved for all k, tell which segments hold a root.
"""

import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.encoding.decoding.result import compacted
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.level_runs import level_runs
from smoothint_sym.encoding.extension.roots import PreimageStatus, Root, unique
from smoothint_sym.encoding.extension.steps import Linear, Ramp
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import is_zero, sign
from smoothint_sym.numeric import quantities
from smoothint_sym.prover.runs import sign_runs
from smoothint_sym.prover.scan import Run
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

MAX_PREIMAGES = 10_000


class SignPattern(NamedTuple):
    """Consecutive integers on which an expression has one sign for each residue."""

    first: int
    last: int | None
    signs: tuple[int | None, ...]


class Segments(NamedTuple):
    """The segments k = first, first + step, …, last. ``last`` is None where they never end."""

    first: int
    last: int | None
    step: int


def blocks(
    runs: Sequence[Sequence[Run]], first: int, last: int | None = None
) -> Iterator[SignPattern]:
    """The blocks of the range, given its runs on each residue class."""
    starts = [[run.first for run in some] for some in runs]
    cuts = sorted({first, *(start for some in starts for start in some[1:])})
    for start, stop in zip(cuts, [*cuts[1:], None], strict=True):
        signs = tuple(
            some[max(0, bisect.bisect_right(firsts, start) - 1)].sign if some else None
            for some, firsts in zip(runs, starts, strict=True)
        )
        yield SignPattern(start, last if stop is None else stop - 1, signs)


def stable_segments(family: Family, epsilon: Expr) -> tuple[Segments, ...]:
    """The k with |a_(k+1)| > epsilon."""
    margin, step = abs(Series("a", family, 1)) - epsilon, class_step(family)
    runs = (
        run
        for residue in range(step)
        for run in sign_runs(margin, residue, family.first_index - 1, None, step)
    )
    found = compacted(((run.first, run.last) for run in runs if run.sign == 1), step)
    return tuple(Segments(*run) for run in found)


def segment_roots(
    curve: Curve, ramp: Ramp, value: Expr, low: Expr, high: Expr | None
) -> list[Root]:
    """Every root in [low, high], in order."""
    top = None if high is None else ceiling_of(high)
    roots = []
    for first, last in _meetings(curve.code, value, floor_of(low), top):
        if last is not None and last < first:
            roots += _crossing(curve, ramp, value, last, low, high)
        else:
            roots += _level(curve, ramp, first, last, low, high)
    return roots


def _meetings(
    code: IntegralMap, value: Expr, first: int, last: int | None
) -> list[tuple[int, int | None]]:
    """(p, q) where I - value is zero on p..q, and (k + 1, k) where it changes sign after k."""
    found: list[tuple[int, int | None]] = []
    before = None
    step = class_step(code.family)
    runs = [level_runs(code, value, residue, first, last) for residue in range(step)]
    for start, end, signs in blocks(runs, first, last):
        stop = start + step * (MAX_PREIMAGES + 1) if end is None else end
        is_uniform = len(set(signs)) == 1
        for k in range(start, (start if is_uniform else stop) + 1):
            now = signs[k % step]
            if now == 0:
                since = found.pop()[0] if before == 0 else k
                found.append((since, end if is_uniform else k))
            elif before and now != before:
                found.append((k, k - 1))
            before = now
            if len(found) > MAX_PREIMAGES:
                count = "infinitely many" if end is None else f"over {MAX_PREIMAGES}"
                raise SmoothintError(f"the value has {count} preimages: limit the range of N")
    return found


def _crossing(
    curve: Curve, ramp: Ramp, value: Expr, k: int, low: Expr, high: Expr | None
) -> list[Root]:
    """The root strictly inside segment k, unless the range ends before it."""
    code = curve.code
    rising = quantities.coefficient(code.family, k + 1).sign()
    for end, outwards in ((low, 1), (high, -1)):
        if end is not None and sign(end - k) > 0 and sign(k + 1 - end) > 0:
            place = rising * outwards * (curve.integral(end) - value).sign()
            if place >= 0:
                return [] if place else [unique(k, Real.of(end), curve.integral(end, 1))]
    return [inner_root(code, ramp, value, k)]


def height_of(code: IntegralMap, value: Expr, k: int) -> Real:
    """(value - I(k))/(I(k+1) - I(k)), the quotient of Corollary 8.2."""
    rest = Real.of(value / code.scale) - quantities.partial_sum(code.family, k)
    return rest / quantities.coefficient(code.family, k + 1)


def inner_root(code: IntegralMap, ramp: Ramp, value: Expr, k: int) -> Root:
    height = height_of(code, value, k)
    x = height if isinstance(ramp, Linear) else Real(lambda: ramp.inverse(height.enclose()))
    with suppress_undecided():
        if x is not height and (height - S.Half).sign(extra=256) == 0:
            x = Real.of(S.Half)
    rise = Real.of(1) if x is height else Real(lambda: ramp.rise(x.enclose()))
    slope = rise * quantities.coefficient(code.family, k + 1) * (code.scale / ramp.width)
    return unique(k, (x - 1) * ramp.width + (k + 1), slope)


def _level(
    curve: Curve, ramp: Ramp, first: int, last: int | None, low: Expr, high: Expr | None
) -> list[Root]:
    """I equals the value from ``first`` until the bump after ``last`` begins to rise."""
    start = low if sign(low - first) > 0 else sympy.Integer(first)
    end = high if last is None else last + 1 - ramp.width
    if end is None:
        raise SmoothintError(f"every N from {first} on is a preimage: limit the range of N")
    if high is not None and sign(end - high) > 0:
        end = high
    if sign(end - start) < 0:
        return []
    if sign(end - start) > 0:
        ends = Real.of(start), Real.of(end)
        return [Root(PreimageStatus.INTERVAL, floor_of(start), *ends, Real.of(0))]
    if high is not None and is_zero(high - start) and sign(high - low) > 0:
        return [unique(ceiling_of(start) - 1, Real.of(start), curve.integral(start, 1, "left"))]
    return [unique(floor_of(start), Real.of(start), curve.integral(start, 1, "right"))]
