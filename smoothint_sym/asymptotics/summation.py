"""Summing an expansion: solve T(N-1) - T(N) = a(N) term by term, then sum the residual's bound."""

from collections import Counter
from dataclasses import replace

from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    HALF,
    ONE,
    Coefficient,
    enclosure,
    inverse,
    is_exact,
)
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand, Truncation
from smoothint_sym.asymptotics.reindexing import term_at
from smoothint_sym.asymptotics.scale import INDEX, LOG, LOGLOG, UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.exact.zero import sign

_MAX_NEW_RATES = 4


class Differences:
    """The equation T(N-1) - T(N) = a(N). A subclass may put another left side in its place."""

    def target(self, scale: Scale, turn: Expr, truncation: Truncation) -> Scale | None:
        """The scale of a T whose difference begins at ``scale``; None to only bound such terms."""
        return antidifference_scale(scale, Wave(turn))

    def of(self, target: Scale, wave: Wave, scale: Scale, truncation: Truncation) -> Expansion:
        """The left side for T = target·wave. It begins at ``scale``."""
        return _difference(target, wave, scale, truncation)

    def shortened(self, c: Coefficient) -> Coefficient:
        return c

    def bound(self, scale: Scale, size: arb, start: int) -> Expansion:
        """A bound on the solution for a right side of at most size·scale."""
        return _summed_bound(scale, size, start)


_PLAIN = Differences()


def summed(a: Expansion, truncation: Truncation, differences: Differences = _PLAIN) -> Expansion:
    """T with a(start+1) + … + a(N) = C - T(N) for some constant C, and no constant term.

    If all its errors tend to zero, C does not depend on the truncation. If its terms do too,
    T is the tail of the series. With other ``differences``, T solves their equation.
    """
    pieces: list[Summand] = []
    residual = a.valid_from(truncation.start)
    floors: dict[Scale, Scale] = {}
    most_rates = len({term.scale.rate for term in a.terms}) + min(
        truncation.order // 2, _MAX_NEW_RATES
    )
    most_logs = truncation.order + max((ceiling_of(t.scale.logs) for t in a.terms), default=0) + 2
    visits: Counter[tuple[Scale, Expr, Expr]] = Counter()
    while (top := residual.top_term) is not None:
        scale, turn = top.scale, top.wave.turn
        if scale.rate not in floors and len(floors) < most_rates:
            floors[scale.rate] = scale.raised(-truncation.order)
        # A series in 1/log N, or in ever steeper rates, would never reach the next power of N.
        visits[scale.rate, scale.power, turn] += 1
        target = None
        if scale.rate in floors and visits[scale.rate, scale.power, turn] <= max(most_logs, 2):
            target = differences.target(scale, turn, truncation)
        if target is None:
            size = {scale: enclosure(top.coefficient).abs_upper()}
            residual = residual.without(scale, top.wave) + Expansion.of((), size)
            continue
        floor = floors[scale.rate]
        depth = ceiling_of(scale.power - floor.power)
        exact = truncation.exact if is_exact(top.coefficient) else 0
        left = replace(truncation, order=max(depth, 0) + 2, exact=max(exact, 2))
        solution, difference = _antidifference(residual, target, left, differences)
        pieces += solution
        # The difference was chosen to cancel these terms, also where they are balls.
        residual = (residual - difference).without(scale, Wave(turn), Wave(turn, True)).cut(floor)
    rest = (differences.bound(*error, residual.start) for error in residual.errors.items())
    return Expansion.sum([Expansion.of(pieces, start=residual.start), *rest])


def _antidifference(
    residual: Expansion, target: Scale, truncation: Truncation, differences: Differences
) -> tuple[list[Summand], Expansion]:
    """Terms of the scale ``target`` whose difference begins as the residual does, and that."""
    assert residual.top_term is not None
    scale, turn = residual.top_term.scale, residual.top_term.wave.turn
    cos, sin = Wave(turn), Wave(turn, True)
    x, y = residual.coefficient(scale, cos), residual.coefficient(scale, sin)
    of_cos = differences.of(target, cos, scale, truncation)
    p = of_cos.coefficient(scale, cos)
    if turn in (0, 1):
        c = differences.shortened(x * inverse(p))
        return [Summand(c, target, cos)], of_cos.scaled(c)
    # The difference acts on (cos, sin) as multiplication by the complex number p + iq.
    q = of_cos.coefficient(scale, sin)
    norm = inverse(p * p + q * q)
    c, d = map(differences.shortened, ((x * p + y * q) * norm, (y * p - x * q) * norm))
    of_sin = differences.of(target, sin, scale, truncation)
    return [Summand(c, target, cos), Summand(d, target, sin)], of_cos.scaled(c) + of_sin.scaled(d)


def _difference(target: Scale, wave: Wave, scale: Scale, truncation: Truncation) -> Expansion:
    """t(N-1) - t(N) for t = target·wave, which has to begin with exact terms of ``scale``."""
    found = term_at(target, wave, 1, -1, truncation) - Expansion.of([Summand(ONE, target, wave)])
    top = found.top_term
    if top is None or top.scale != scale or not is_exact(top.coefficient):
        raise NoExpansion("the sum has no expansion in powers, logarithms and exponentials")
    return found


def antidifference_scale(scale: Scale, wave: Wave = FLAT) -> Scale:
    """The scale of the sums of scale·wave: of the tails if they converge, else of the heads."""
    steepest = scale.elasticity[0][0] if scale.elasticity else UNIT
    if steepest.compare(INDEX) > 0 and scale.trend < 0:  # the next term is nearly the whole tail
        following = term_at(scale, FLAT, 1, 1, Truncation(1)).top_term
        assert following is not None
        return following.scale
    if steepest.compare(INDEX) >= 0 or wave != FLAT:
        return scale
    if steepest.trend > 0:  # ∫ f is about f/(log f)′
        return scale.raised(1).over(steepest)
    for exponent, factor in ((scale.power, INDEX), (scale.logs, LOG), (scale.loglogs, LOGLOG)):
        scale = scale.times(factor)
        if sign(exponent + 1) != 0:
            return scale
    raise NoExpansion("the sum needs logarithms nested more than two deep")


def _summed_bound(scale: Scale, size: arb, start: int) -> Expansion:
    """A bound on the sums of size·scale: on its tails, or on its heads if those grow."""
    target = antidifference_scale(scale)
    difference = _difference(target, FLAT, scale, Truncation(3, start))
    c = difference.coefficient(scale)
    # Where (t(n-1) - t(n))/c exceeds scale/2, the sum of the scale telescopes to below 2·t/|c|.
    found = sign_start(difference.scaled(inverse(c)) - Expansion.of([Summand(HALF, scale)]), start)
    if found is None:
        raise NoExpansion("the error of the sum is not bounded for any N within the limit")
    return Expansion.of((), {target: (2 * size / enclosure(c)).abs_upper()}, found)
