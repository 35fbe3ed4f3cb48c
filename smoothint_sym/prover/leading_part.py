"""The leading part of an expression for large N, from which its limit, order and rate follow."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    constant_of,
    enclosure,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import amplitudes, leading_term
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.form import ClearedForm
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
    def steady(self) -> Expr:
        """The coefficient of the scale without the waves. ``main`` must be known."""
        return sympy.Add(*(constant_of(c) for c, _, wave in self.terms if wave == FLAT))

    @property
    def limit(self) -> Expr | None:
        """The limit that f has if it has any, where f is of the order 1."""
        return None if self.scale != UNIT or self.main is None else self.steady

    @property
    def vanishes(self) -> bool:
        return self.scale is None or self.scale.trend < 0


def leading_parts(expression: Expression, residue: int, modulus: int) -> Iterator[LeadingPart]:
    """Ever sharper descriptions of the expression for large N ≡ residue, up to its true order.

    Raises UndecidedError when no more can be found.
    """
    asymptote = Asymptote(expression, residue, modulus, {})
    obstacle = "the expansions give only a bound, which is too weak"
    for orders in (_LOW_ORDERS, _HIGH_ORDERS):
        for form in _forms(asymptote):
            with suppress_undecided(NoExpansion) as attempt:
                for order in orders:
                    if (part := _at_order(asymptote, form, order)) is not None:
                        yield part
            obstacle = str(attempt.error or obstacle)
        if orders is _LOW_ORDERS and _ends_in_zeros(asymptote):
            yield LeadingPart(None, arb(0))
    raise UndecidedError(obstacle)


def _forms(asymptote: Asymptote) -> Iterator[ClearedForm]:
    """The expression as it is written, and then its normal form, in which large parts cancel."""
    yield asymptote.direct
    with LOCK:
        form = asymptote.form
    if form is not None:
        whole = form.numerator if form.factor is None else form.numerator / form.factor
        yield ClearedForm(whole, None, form.start)


def _ends_in_zeros(asymptote: Asymptote) -> bool:
    """Whether an identity is proved that no expansion shows, as by induction."""
    with LOCK, suppress_undecided():
        return asymptote.eventually(1).sign == 0
    return False


def _at_order(asymptote: Asymptote, form: ClearedForm, order: int) -> LeadingPart | None:
    checkpoint()
    with LOCK, working_precision(BITS):
        found = asymptote.expansion(form, order)
        if found is None:
            return None
        return _leading_part(found, asymptote.residue, asymptote.modulus)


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
