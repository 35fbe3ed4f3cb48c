"""How fast an expression grows or decays on a residue class, and the limit that it tends to."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import constant_of, enclosure, is_exact, sign_of
from smoothint_sym.asymptotics.dominance import amplitudes, leading_term
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, ball, working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.reasons import BITS, WavesLead

INDEX = sympy.Symbol("N")
_LOW_ORDERS, _HIGH_ORDERS = (2, 4, 8), (16, 32)


class Growth(NamedTuple):
    """What one expansion shows of f for large N: that |f| <= (largest + o(1))·scale.

    A scale of None says that f is zero from some N on. ``signs`` are those that f takes
    infinitely often while it is at least a fixed multiple of the scale in size. If there are any,
    the scale is the true order of f, and otherwise it is only a bound.
    """

    scale: Scale | None
    largest: arb
    signs: frozenset[int] = frozenset()
    least: arb | None = None  # if f keeps one sign: |f| >= (least - o(1))·scale, and least > 0
    main: Expr | None = None  # f - main = o(scale), if exact terms show that
    limit: Expr | None = None  # the finite limit that f has if it has any

    @property
    def vanishes(self) -> bool:
        return self.scale is None or self.scale.trend < 0


def growths(expression: Expression, residue: int, modulus: int) -> Iterator[Growth]:
    """Ever sharper descriptions of the expression for large N ≡ residue, up to its true order.

    Raises UndecidedError when no more can be found.
    """
    obstacle = "the expansions give only a bound, which is too weak"
    for orders in (_LOW_ORDERS, _HIGH_ORDERS):
        with suppress_undecided(NoExpansion) as attempt:
            for found in _expansions(expression, residue, modulus, orders):
                with LOCK, working_precision(BITS):
                    growth = _growth_of(found, residue, modulus)
                yield growth
        obstacle = str(attempt.error or obstacle)
        if orders is _LOW_ORDERS:
            with suppress_undecided():
                yield _by_algebra(expression, residue, modulus)
    raise UndecidedError(obstacle)


def _expansions(
    expression: Expression, residue: int, modulus: int, orders: tuple[int, ...]
) -> Iterator[Expansion]:
    def expand(order: int) -> Expansion:
        with LOCK, working_precision(BITS):
            return expression.expansion(Truncation(order, residue=residue, modulus=modulus))

    return at_rising_orders(expand, orders)


def _growth_of(found: Expansion, residue: int, modulus: int) -> Growth:
    if (scale := found.top_scale) is None:
        return Growth(None, arb(0))
    steady = abs(enclosure(found.coefficient(scale)))
    swing = amplitudes(found).get(scale, arb(0))
    growth = Growth(scale, steady + swing)
    if found.errors_are_below(scale):
        terms = [term for term in found.terms if term.scale == scale]
        if all(is_exact(term.coefficient) for term in terms):
            growth = growth._replace(main=sympy.Add(*(term.expression(INDEX) for term in terms)))
    if scale == UNIT and is_exact(mean := found.coefficient(UNIT, FLAT)):
        growth = growth._replace(limit=constant_of(mean) if growth.main is not None else None)
    if (leader := leading_term(found)) is not None:
        signs = frozenset({sign_of(leader.coefficient) or 0})
        return growth._replace(signs=signs, least=steady - swing)
    if found.errors_are_below(scale):
        return growth._replace(signs=frozenset(WavesLead(found).recurring_signs(residue, modulus)))
    return growth


def _by_algebra(expression: Expression, residue: int, modulus: int) -> Growth:
    """The order after exact simplification, where the largest parts cancel to every order."""
    with LOCK, working_precision(BITS):
        found = Asymptote(expression, residue, modulus, {}).eventually(1)
        if found.sign == 0:
            return Growth(None, arb(0))
        is_plain = not amplitudes(found.expansion).get(found.expansion.top_scale or UNIT)
        if found.leader is None or found.size is None or not is_plain or found.factor is not None:
            raise UndecidedError("the sign for large N is proved, but not the order")
        size, main = ball(found.size), found.sign * found.size * found.leader.expression(INDEX)
        limit = main if found.leader == UNIT else None
        return Growth(found.leader, size, frozenset({found.sign}), size, main, limit)


class Oscillation(NamedTuple):
    """The waves that keep a sequence from having a limit, and the value that they swing about."""

    waves: Expr | None
    centre: Expr


def class_limit(expression: Expression, residue: int, modulus: int) -> Expr | Oscillation:
    """The limit along N ≡ residue, which may be ±∞, or what shows that there is none."""
    for growth in growths(expression, residue, modulus):
        if growth.vanishes:
            return S.Zero
        if growth.scale != UNIT and growth.least is not None:
            return min(growth.signs) * sympy.oo
        if growth.scale != UNIT and len(growth.signs) == 2:
            return Oscillation(growth.main, S.Zero)
        if growth.limit is not None and growth.main is not None:
            if growth.main == growth.limit:
                return growth.limit
            waves = next(growths(expression - growth.limit, residue, modulus))
            if len(waves.signs) == 2 and waves.scale == UNIT:
                return Oscillation(waves.main, growth.limit)
    raise AssertionError("growths ends by raising")
