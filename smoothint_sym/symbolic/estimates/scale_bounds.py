"""Bounds from an expansion. Values suggest a short constant, and the prover finds its start."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.language.expression import Expression, Undefined, period_of
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.family import Family, constant_part
from smoothint_sym.symbolic.bound_proofs import Margins, lasting_start, size_margins, tail_margins
from smoothint_sym.symbolic.estimates.truncation import (
    ALTERNATING,
    BITS,
    Level,
    Truncated,
    remainder_expansion,
)
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.symbols import N

_SAMPLED = (*range(16), 40, 41, 300, 301)  # steps beyond the first N
_EARLY = 12  # a start at most this far from the first N is not worth a larger constant
_SOON = 1000  # nor one this far a second term
_MAX_INFLATION = 4  # of a constant, for the sake of an earlier start
_MAX_PERIOD = 60


@dataclass(frozen=True, eq=False)
class _Remainder(Series):
    """R(N) = L - S(N), also where the series diverges. Unlike S(N), it does not involve L."""

    def __post_init__(self) -> None:
        pass

    def at(self, n: int) -> Real:
        rest = quantities.partial_sum(self.family, n).exact
        assert rest is not None
        sums = sums_of(self.family)
        return Real(lambda: sums.remainder(n), lambda: constant_part(self.family) - rest())


def expansion_error(family: Family, cut: Truncated, has_constant: bool) -> Derived:
    """A bound on |S(N) - L + kept terms|, or on the same without L."""
    remainder = _Remainder("tail", family) if has_constant else -Series("S", family)
    miss = remainder - as_tree(cut.expression(tidy=False), N)
    if cut.omitted is None:
        # An expansion without an error is an identity from its start on.
        return Derived(S.Zero, start=max(remainder_expansion(family, 2).start, family.first_index))
    level, measure = cut.omitted, cut.measure(cut.omitted)
    exact = _exact_size(level)
    with working_precision(BITS):
        limit = abs(ball(level.flat)) + level.swing
    seen = _sampled(family, abs(miss) / as_tree(measure, N), len(cut.kept))
    bounds = (product(c, measure) for c in _constants(exact, limit, seen))
    return _proved(family, bounds, lambda bound: size_margins(miss, bound))


def tail_bound(family: Family, cut: Truncated, side: int) -> Derived:
    """From one kept level: the leading term, and a multiple of the next where that is needed."""
    if not cut.kept:
        if cut.omitted is None or side < 0:
            return _proved(family, iter([S.Zero]), lambda b: tail_margins(family, b, side))
        return _wave_bound(family, cut, cut.omitted, side)
    if (sign := cut.kept[0].sign) is None:
        return _wave_bound(family, cut, cut.kept[0], side)
    cut = cut.times(sign)
    main, size = cut.expression(), Series("tail", family) * as_tree(sign.expression(N), N)

    def margins(bound: Expr) -> Margins:
        return tail_margins(family, bound, side) if side > 0 else (size - as_tree(bound, N),)

    if cut.omitted is None:
        return _proved(family, iter([main]), margins)
    level, measure = cut.omitted, cut.measure(cut.omitted)
    seen = _sampled(family, (size - as_tree(main, N)) * side / as_tree(measure, N), 1)
    with working_precision(BITS):
        limit = abs(ball(level.flat)) + level.swing
        is_needless = side * ball(level.flat) + level.swing < 0
    if is_needless:
        with suppress_undecided():
            plain = _proved(family, iter([main]), margins)
            if (plain.start or 0) <= family.first_index + _SOON:
                return plain
    constants = _constants(_exact_size(level), limit, seen)
    return _proved(family, (main + product(side * c, measure) for c in constants), margins)


def _wave_bound(family: Family, cut: Truncated, level: Level, side: int) -> Derived:
    """Where the leading terms oscillate, a constant times their scale."""
    measure = cut.measure(level)
    low, high = _extremes(level)
    if side > 0:
        seen = _sampled(family, abs(Series("tail", family)) / as_tree(measure, N), 1)
        constants = _constants(None, high, seen)
    elif low > 0:
        constants = [_rounded(low * 0.9, math.floor), _rounded(low / 2, math.floor)]
    else:
        raise SmoothintError(
            "the leading terms of the tail oscillate through zero, so they give no lower bound"
        )
    bounds = (product(c, measure) for c in constants)
    return _proved(family, bounds, lambda bound: tail_margins(family, bound, side))


def _extremes(level: Level) -> tuple[arb, arb]:
    """The least and the greatest size that the level's coefficient takes, or may take."""
    with working_precision(BITS):
        waves = as_tree(
            sympy.Add(*(t.expression(N) / level.scale.expression(N) for t in level.terms)), N
        )
        is_periodic = level.terms and all(term.wave.period for term in level.terms)
        if is_periodic and (period := period_of(waves)) <= _MAX_PERIOD:
            sizes = [abs(waves.ball_at(n)) for n in range(period)]
            return min(sizes, key=arb.mid), max(sizes, key=arb.mid)
        flat = abs(ball(level.flat))
        return flat - level.swing, flat + level.swing


def _exact_size(level: Level) -> Expr | None:
    """The size of the level's one coefficient, if that is a short fraction."""
    if len(level.terms) != 1 or level.terms[0].wave.turn not in (0, ALTERNATING.turn):
        return None
    c = (level.terms[0].expression(N) / level.scale.expression(N)).xreplace({N: S.Zero})
    return abs(c) if c.is_Rational and height_bits(c) < 64 else None


def _constants(exact: Expr | None, limit: arb, seen: list[arb]) -> list[Expr]:
    """Candidates, the best first. ``limit`` is what the constant has to be for large N."""
    with working_precision(BITS):
        within = [ratio for ratio in seen if ratio < _MAX_INFLATION * limit]
        needed = max([limit * 1.001, *within], key=arb.mid)
        is_enough = exact is not None and not any(ratio > limit * 1.001 for ratio in within)
        found = [exact] * is_enough + [_rounded(needed, math.ceil), _rounded(2 * needed, math.ceil)]
    return list(dict.fromkeys(found))


def _rounded(value: arb, to_whole: Callable[[float], int]) -> Expr:
    """A nearby short number on one side: 1/k for a small value, else two digits."""
    with working_precision(BITS):
        if 1e-4 < value < 0.2:
            return sympy.Rational(-1, to_whole(-1 / float(value)))
        exponent = math.floor(float(value.log() / arb(10).log())) - 1
        return to_whole(float(value / arb(10) ** exponent)) * sympy.Integer(10) ** exponent


def _sampled(family: Family, ratio: Expression, levels: int) -> list[arb]:
    found = []
    with (
        suppress_undecided(),
        time_budget(limits.DEFAULT_PROOF_SECONDS),
        working_precision(64 + 24 * levels),
    ):
        for step in _SAMPLED:
            n = max(family.first_index - 1, 1) + step
            with suppress(Undefined):  # log N is zero at N = 1
                found.append(ratio.at(n).enclose())
    return [value.mid() for value in found if value.is_finite()]


def _proved(family: Family, bounds: Iterator[Expr], margins: Callable[[Expr], Margins]) -> Derived:
    """The first of the bounds that the prover shows from an early N, or else the earliest."""
    least = max(family.first_index - 1, 0)
    best: tuple[Expr, int] | None = None
    reason = "none of the candidates holds"
    for bound in bounds:
        start = None
        with suppress_undecided() as attempt:
            start = lasting_start(margins(bound), least)
        reason = str(attempt.error or reason)
        if start is not None and (best is None or 2 * (start - least) <= best[1] - least):
            best = bound, start
        if best and best[1] <= least + _EARLY:
            break
    if best is None:
        raise UndecidedError(f"no bound was proved: {reason}")
    return Derived(best[0], start=best[1])
