"""The sign of an expression from that of its fall D(N) - D(N + modulus): proofs by induction."""

from contextlib import suppress
from dataclasses import replace

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import Expression, Undefined
from smoothint_sym.prover.reasons import BITS, EventualSign
from smoothint_sym.prover.series_nodes import Series

_PROBE = 20


def fall_of(expression: Expression, modulus: int) -> Expression:
    return expression - expression.reindexed(1, modulus)


def by_falls(fall: EventualSign) -> EventualSign:
    """A D that tends to 0 is the sum of its later falls, so it has their sign."""
    return replace(fall, by_difference=True, leader=None, size=None)


def by_induction(
    expression: Expression, fall: EventualSign, residue: int, modulus: int
) -> EventualSign | None:
    """A D that does not change along the class keeps the sign of one value."""
    if fall.sign == 0:
        start = fall.start + (residue - fall.start) % modulus
        with suppress(Undefined):
            return replace(fall, sign=expression.at(start).sign(), by_difference=True)
    return None


def needs_induction(expression: Expression, residue: int, modulus: int) -> bool:
    """Whether it looks like an identity with a constant that is known only by its digits.

    An expansion would spend long on that constant, which the fall does not hold.
    """
    sums = [x for x in expression.walk() if isinstance(x, Series) and x.kind != "a"]
    n, may_vanish = _PROBE + (residue - _PROBE) % modulus, False
    with working_precision(BITS), suppress_undecided(SmoothintError):
        may_vanish = bool(sums) and expression.at(n).enclose().contains(0)
    terms = (term for x in sums for term in x.family.terms)
    return may_vanish and any(term.closed_form.constant is None for term in terms)
