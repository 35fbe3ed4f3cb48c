"""A family's sums as exact constants, to settle the zeros and ties that balls cannot."""

from collections.abc import Iterable

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.exact.balls import rational
from smoothint_sym.series.family import Family, constant_part, numeric_terms
from smoothint_sym.series.term import MAX_WRITTEN_BITS


def coefficient(family: Family, n: int) -> Expr:
    terms = numeric_terms(family)
    return family.early_values[n - 1] if n < 1 else sympy.Add(*(term.at(n) for term in terms))


def partial_sum(family: Family, n: int, max_bits: int = MAX_WRITTEN_BITS) -> Expr:
    """S(n). Rational sums of up to about ``max_bits`` are written out."""
    terms, first = numeric_terms(family), max(family.first_index, 1)
    early = family.early_values[: n - family.first_index + 1]
    if n < first:
        return sympy.Add(*early)
    heads = [term.written_sum(first, n + 1, max_bits) for term in terms]
    if all(head is None for head in heads):
        return constant_part(family) - sympy.Add(*(term.exact_remainder(n) for term in terms))
    parts = (
        term.exact_remainder(first - 1) - term.exact_remainder(n) if head is None else head
        for term, head in zip(terms, heads, strict=True)
    )
    return _added([*early, *parts])


def tail(family: Family, n: int, max_bits: int = MAX_WRITTEN_BITS) -> Expr:
    return _added([constant_part(family), -partial_sum(family, n, max_bits)])


def _added(constants: Iterable[Expr]) -> Expr:
    """The sum, with the fractions added by FLINT: Python's gcd takes seconds on long ones."""
    fraction, others = fmpq(0), []
    for constant in constants:
        if constant.is_Rational:
            fraction += fmpq(constant.p, constant.q)
        else:
            others.append(constant)
    return sympy.Add(rational(fraction), *others) if others else rational(fraction)
