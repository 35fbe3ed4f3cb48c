"""A sum of zⁿ·R(n) in terms of standard sums, so that equal parts of two series cancel.

A standard sum starts at 1 and has the term zⁿ·nʲ/p(n)ˢ, where p is irreducible, j is below its
degree, and the mean of its roots lies in [0, 1).
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq, fmpq_poly

from smoothint_sym.prover.certificate.replay.syntax import (
    ONE,
    VAR,
    Expr,
    number,
    partial_sum,
    power,
    product_of,
    sum_of,
)
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.ring import Monomial, Ratio, horner

MOST_SHIFT = 40  # a longer shift would need that many terms written out

_X = fmpq_poly([0, 1])


def _fraction(q: fmpq) -> Fraction:
    return Fraction(int(q.p), int(q.q))


def _expr(p: fmpq_poly) -> Expr:
    return horner(VAR, [number(_fraction(c)) for c in p.coeffs()])


def linear(slope: int, offset: int) -> Expr:
    return number(slope) * VAR - offset if offset else VAR


def standard_term(z: Fraction | int, p: Expr, s: int = 1, j: int = 0) -> Expr:
    return product_of([(power(z) if z != 1 else ONE, 1), (VAR, j), (p, -s)])


def in_standard_sums(context: Context, term: Expr) -> Expr | None:
    """An expression with the same steps as the sum of the term; None if it is not rational."""
    parts = []
    split = _rational_parts(context, context.value(term))
    for constant, z, num, den in split or ():
        whole, num = divmod(num, den)
        found = [(_expr(_antidifference(whole, z)), power(z) if z != 1 else ONE)] if whole else []
        for top, p, s in _partial_fractions(num, den):
            k = math.ceil(_fraction(p[p.degree() - 1] / p[p.degree()]) / p.degree())
            if abs(k) > MOST_SHIFT:
                return None
            p, top = p(_X - k), top(_X - k)
            bottom = linear(int(p[1]), -int(p[0])) if p.degree() == 1 else _expr(p)
            for j, c in enumerate(top.coeffs()):
                standard = partial_sum(standard_term(z, bottom, s, j), 1, 1, k)
                found += [(number(_fraction(c) / z**k), standard)] if c else []
        parts += [product_of([(constant, 1), (c, 1), (e, 1)]) for c, e in found]
    return None if split is None else sum_of(parts)


def _rational_parts(
    context: Context, value: Ratio
) -> list[tuple[Expr, Fraction, fmpq_poly, fmpq_poly]] | None:
    """The value as a sum of constant·zⁿ·num/den."""
    ring = context.ring
    ratios = {e: e.args[0].data[0] for e in value.unknowns if _is_whole_power(e)}
    if any(not e.is_constant and e != VAR and e not in ratios for e in value.unknowns):
        return None

    def by_class(p: Ratio) -> dict[Monomial, fmpq_poly]:
        classes: dict[Monomial, fmpq_poly] = {}
        for monomial, c in ring.terms(p.num):
            key = tuple(pair for pair in monomial if pair[0] != VAR)
            part = fmpq(c.numerator, c.denominator) * _X ** dict(monomial).get(VAR, 0)
            classes[key] = classes.get(key, fmpq_poly()) + part
        return classes

    den = fmpq_poly()
    for part in by_class(ring.whole(value.den)).values():
        den = den.gcd(part)
    outer = ring.whole(value.den) / context.value(_expr(den))
    parts = []
    for key, num in by_class(ring.whole(value.num)).items():
        factor, z = ring.monomial(key) / outer, Fraction(1)
        for p, side in ((factor.num, 1), (factor.den, -1)):
            for e, k in next(ring.terms(p))[0]:
                if e in ratios:
                    z *= Fraction(ratios[e]) ** (side * k)
                    factor /= ring.unknown(e) ** (side * k)
        if not factor.is_constant:
            return None
        parts.append((factor.expr(), z, num, den))
    return parts


def _is_whole_power(e: Expr) -> bool:
    return e.op == "Power" and e.args[0].op == "Num"


def _partial_fractions(
    num: fmpq_poly, den: fmpq_poly
) -> Iterator[tuple[fmpq_poly, fmpq_poly, int]]:
    """(top, p, s) for each part top/pˢ of a proper fraction, where p has whole coefficients."""
    for factor, multiplicity in den.factor()[1]:
        p = fmpq_poly(factor.numer())
        block = p**multiplicity
        top = num * (den // block).xgcd(block)[1] % block
        for s in range(multiplicity, 0, -1):
            top, digit = divmod(top, p)
            if digit:
                yield digit, p, s


def _antidifference(q: fmpq_poly, z: Fraction) -> fmpq_poly:
    """The polynomial p for which zⁿ·p(n) − zⁿ⁻¹·p(n−1) = zⁿ·q(n)."""
    p = fmpq_poly()
    while q:
        trial = _X ** (q.degree() + (z == 1))
        step = trial - trial(_X - 1) * fmpq(z.denominator, z.numerator)
        c = q[q.degree()] / step[q.degree()]
        p, q = p + c * trial, q - c * step
    return p
