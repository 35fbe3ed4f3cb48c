"""Recognising an expression as a sum of terms c·z^n/n^s."""

from functools import reduce

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact import constants
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Defined
from smoothint_sym.series.power.term import PowerTerm, gathered_terms

Terms = tuple[PowerTerm, ...]


class _OtherKind(Exception):
    """The expression is not such a sum, or too long a one."""


def power_terms(tree: e.Expression, _first: int) -> Terms | None:
    """The terms in normal form, or None if the expression is of another kind."""
    try:
        return _terms(tree)
    except _OtherKind:
        return None


def _terms(node: e.Expression) -> Terms:
    match node:
        case e.Constant(value):
            return _collected((PowerTerm(value),))
        case e.Index():
            return (PowerTerm(S.One, s=S.NegativeOne),)
        case e.Geometric(ratio):
            return _collected((PowerTerm(S.One, ratio),))
        case e.Sum(parts):
            return _collected(tuple(term for part in parts for term in _terms(part)))
        case e.Product(parts):
            return reduce(_product, map(_terms, parts))
        case e.Power(base, exponent):
            return _power(_terms(base), exponent)
        case e.Absolute(argument) if len(inner := _terms(argument)) <= 1:
            sizes = ((constants.absolute(t.c), constants.absolute(t.z), t.s) for t in inner)
            return _collected(tuple(PowerTerm(*size) for size in sizes))
        case Defined(body=body):
            return _terms(body)
    raise _OtherKind


def _collected(terms: Terms) -> Terms:
    if len(terms) > 8 * limits.MAX_TERMS:
        raise _OtherKind
    for term in terms:
        for constant in (term.c, term.z, term.s):
            constants.checked(constant)
        constants.require_order(term.s)
    collected = gathered_terms(terms)
    if len(collected) > limits.MAX_TERMS:
        raise _OtherKind
    return collected


def _product(left: Terms, right: Terms) -> Terms:
    products = (PowerTerm(a.c * b.c, a.z * b.z, a.s + b.s) for a in left for b in right)
    return _collected(tuple(products))


def _power(base: Terms, exponent: Expr) -> Terms:
    if len(base) > 1:
        if not (exponent.is_Integer and 0 <= exponent <= limits.MAX_TERMS):
            raise _OtherKind
        return reduce(_product, [base] * int(exponent), (PowerTerm(S.One),))
    term = base[0] if base else PowerTerm(S.Zero)
    with suppress_undecided(SmoothintError) as attempt:
        c, z = constants.power(term.c, exponent), constants.power(term.z, exponent)
    if attempt.error:  # the general kind names the index at which there is no value
        raise _OtherKind
    return _collected((PowerTerm(c, z, term.s * exponent),))
