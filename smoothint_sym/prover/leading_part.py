"""The leading part of an expression for large N, from which its limit, order and rate follow."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    coefficient_of,
    constant_of,
    enclosure,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import amplitudes, leading_term
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand, Truncation
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, ball, working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.form import Form
from smoothint_sym.prover.reasons import BITS, WavesLead

INDEX = sympy.Symbol("N")
_LOW_ORDERS, _HIGH_ORDERS = (2, 4, 8), (16, 32)


class LeadingPart(NamedTuple):
    """What one expansion shows of f for large N: that |f| <= (largest + o(1))·scale.

    A scale of None says that f is zero from some N on. ``signs`` are those that f takes
    infinitely often while it is at least a fixed multiple of the scale in size. If there are any,
    the scale is the true order of f, and otherwise it is only a bound.
    """

    scale: Scale | None
    largest: arb
    signs: frozenset[int] = frozenset()
    least: arb | None = None  # if f keeps one sign: |f| >= (least - o(1))·scale, and least > 0
    terms: tuple[Summand, ...] = ()  # f less these is o(scale), if the expansion shows that

    @property
    def main(self) -> Expr | None:
        """The sum of the leading terms, if they are known exactly."""
        is_known = self.terms and all(is_exact(term.coefficient) for term in self.terms)
        return sympy.Add(*(term.expression(INDEX) for term in self.terms)) if is_known else None

    @property
    def limit(self) -> Expr | None:
        """The limit that f has if it has any, where f is of the order 1."""
        if self.scale != UNIT or self.main is None:
            return None
        return sympy.Add(*(constant_of(c) for c, _, wave in self.terms if wave == FLAT))

    @property
    def vanishes(self) -> bool:
        return self.scale is None or self.scale.trend < 0


def leading_parts(expression: Expression, residue: int, modulus: int) -> Iterator[LeadingPart]:
    """Ever sharper descriptions of the expression for large N ≡ residue, up to its true order.

    Raises UndecidedError when no more can be found.
    """
    obstacle = "the expansions give only a bound, which is too weak"
    for orders in (_LOW_ORDERS, _HIGH_ORDERS):
        with suppress_undecided(NoExpansion) as attempt:
            for found in _expansions(expression, residue, modulus, orders):
                with LOCK, working_precision(BITS):
                    part = _leading_part(found, residue, modulus)
                yield part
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


def _leading_part(found: Expansion, residue: int, modulus: int) -> LeadingPart:
    if (scale := found.top_scale) is None:
        return LeadingPart(None, arb(0))
    steady = abs(enclosure(found.coefficient(scale)))
    swing = amplitudes(found).get(scale, arb(0))
    part = LeadingPart(scale, steady + swing)
    if found.errors_are_below(scale):
        part = part._replace(terms=tuple(term for term in found.terms if term.scale == scale))
    if (leader := leading_term(found)) is not None:
        signs = frozenset({sign_of(leader.coefficient) or 0})
        return part._replace(signs=signs, least=steady - swing)
    if found.errors_are_below(scale):
        return part._replace(signs=frozenset(WavesLead(found).recurring_signs(residue, modulus)))
    return part


def _by_algebra(expression: Expression, residue: int, modulus: int) -> LeadingPart:
    """The order after exact simplification, where the largest parts cancel to every order."""
    with LOCK, working_precision(BITS):
        asymptote = Asymptote(expression, residue, modulus, {})
        if (found := asymptote.eventually(1)).sign == 0:
            return LeadingPart(None, arb(0))
        # A leader fixes the sign even beside a wave or an error of its own size.
        sides: list[Expansion | None] = [found.expansion]
        if found.factor is not None:
            sides.append(
                asymptote.expansion(Form(found.factor, None, found.start), asymptote.order)
            )
        is_alone = all(side and side.top_scale not in amplitudes(side) for side in sides)
        if found.leader is None or found.size is None or not is_alone:
            raise UndecidedError("the sign for large N is proved, but not the order")
        size, term = (
            ball(found.size),
            Summand(coefficient_of(found.sign * found.size), found.leader),
        )
        return LeadingPart(found.leader, size, frozenset({found.sign}), size, (term,))
