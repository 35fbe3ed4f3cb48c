"""Splitting a term into a difference G(n) - G(n + 1) and parts that do not telescope."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym import algebra
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.series.closed_forms.falling import (
    polynomial_series,
    series_power,
    series_product,
)
from smoothint_sym.series.closed_forms.moments import wave_moment
from smoothint_sym.series.closed_forms.parts import NoClosedForm
from smoothint_sym.series.closed_forms.products import (
    INDEX,
    Product,
    degree_of,
    monic,
    products_of,
    shift_of,
)
from smoothint_sym.summation.relations import Relations

MAX_STEPS = 40  # between parts that are shifts of each other
_MAX_WAVE_DEGREE = 6  # beyond it the sums of waves grow too long


class Split(NamedTuple):
    """A term as G(n) - G(n + 1) + Σ rest, where G is the ``antidifference``."""

    antidifference: Expr
    rest: list[Product]


def shifted(formula: Expr, steps: int) -> Expr:
    return formula.xreplace({INDEX: INDEX + steps})


def is_zero(formula: Expr) -> bool:
    """Whether the formula is proved to vanish at every whole ``INDEX`` where it has a value."""
    relations = Relations()
    return formula == 0 or relations.reduced([relations.read(formula, [INDEX])])[0].is_zero


def split(products: list[Product]) -> Split:
    """Parts that are shifts of each other are moved to the furthest one, where they may cancel.

    Moving up rather than down never meets a pole or leaves a domain.
    """
    whole, rest = [], []
    classes: dict[object, list[tuple[int, Expr]]] = defaultdict(list)
    for product in products:
        if product.powers or product.rest != 1:
            atoms = Product(powers=product.powers, rest=product.rest).kernel
            offset = min(map(_offset, _polynomials_in(atoms)), default=0)
            key = sympy.expand(shifted(atoms, -offset), mul=True, power_exp=False, log=False)
            classes[product.ratio, product.angle, key].append((offset, product.term))
            continue
        polynomial, fractions = partial_fractions(product.rational)
        whole.append(taylor_antidifference(replace(product, rational=polynomial)))
        for top, factor, k in fractions:
            offset = _offset(factor)
            key = product.ratio, product.angle, sympy.expand(shifted(factor, -offset)), k
            classes[key].append((offset, top / factor**k * product.kernel))
    for members in classes.values():
        for group in _near_groups(members):
            (at, carried), *later = group
            for offset, part in later:
                for _ in range(offset - at):
                    checkpoint()
                    whole.append(carried)
                    carried = shifted(carried, 1)
                at, carried = offset, carried + part
            if not (later and is_zero(carried)):
                rest += [x for x in products_of(carried) if not is_zero(x.rational)]
    return Split(sympy.Add(*whole), rest)


def _near_groups(members: list[tuple[int, Expr]]) -> list[list[tuple[int, Expr]]]:
    groups: list[list[tuple[int, Expr]]] = []
    for member in sorted(members, key=lambda member: member[0]):
        if groups and member[0] - groups[-1][0][0] <= MAX_STEPS:
            groups[-1].append(member)
        else:
            groups.append([member])
    return groups


def _polynomials_in(formula: Expr) -> Iterator[Expr]:
    if formula.has(INDEX):
        if formula.is_polynomial(INDEX):
            yield formula
        else:
            for part in formula.args:
                yield from _polynomials_in(part)


def _offset(polynomial: Expr) -> int:
    """The whole number by which a shift of the index moves the mean of the roots."""
    coefficients = sympy.Poly(polynomial, INDEX).all_coeffs()
    mean = sympy.expand(coefficients[1] / coefficients[0] / (len(coefficients) - 1))
    return floor_of(mean.as_coeff_Add()[0])


def partial_fractions(function: Expr) -> tuple[Expr, list[tuple[Expr, Expr, int]]]:
    """The polynomial part, and each (A, f, k) of the sum of A/f^k with f monic and irreducible."""
    if function.is_polynomial(INDEX):
        return function, []
    whole = Product(function)
    if all(shift_of(base) is not None for base, k in whole.polynomials.items() if k < 0):
        return _by_residues(whole)
    polynomial, fractions = algebra.partial_fractions(algebra.normal_form(function, [INDEX]), INDEX)
    found = []
    for top, factor, k in fractions:
        lead, base = monic(factor.expression())
        found.append((top.factored() / lead**k, base, k))
    return polynomial.expression(), found


def _by_residues(function: Product) -> tuple[Expr, list[tuple[Expr, Expr, int]]]:
    """For linear factors below. It keeps n + √2 whole, which the normal form would not."""
    factors, fractions = function.polynomials, []
    for line, times in ((base, int(-k)) for base, k in factors.items() if k < 0):
        checkpoint()
        scale, series = function.constant, [S.One] + [S.Zero] * (times - 1)
        for base, k in ((base, k) for base, k in factors.items() if base != line):
            near = base.xreplace({INDEX: INDEX - shift_of(line)})
            scale *= (value := sympy.expand(near.xreplace({INDEX: S.Zero}))) ** k
            if times > 1:
                taylor = [*reversed(sympy.Poly(near, INDEX).all_coeffs()), *[S.Zero] * times]
                relative = [c / value for c in taylor[:times]]
                series = series_product(series, series_power(relative, k))
        fractions += [(scale * c, line, times - j) for j, c in enumerate(series) if c != 0]
    degree = int(sum(degree_of(base) * k for base, k in factors.items()))
    leading = polynomial_series(factors, degree + 1) if degree >= 0 else []
    terms = (function.constant * c * INDEX ** (degree - j) for j, c in enumerate(leading))
    return sympy.Add(*terms), fractions


def taylor_antidifference(product: Product) -> Expr:
    """G for a polynomial p times zⁿ and a wave, from Taylor's formula for p(n + j)."""
    derivative, z = product.rational, product.ratio
    if derivative == 0:
        return S.Zero
    if product.wave != 1 and degree_of(derivative) > _MAX_WAVE_DEGREE:
        raise NoClosedForm
    # G(n) = Σ over j >= 1 of the term at n - 1 + j.
    derivative, wave = sympy.Poly(shifted(derivative, -1), INDEX), shifted(product.wave, -1)
    is_flat = z == 1 and wave == 1  # there Euler-Maclaurin adds the integral
    parts = [-derivative.integrate().as_expr()] if is_flat else []
    for k in range(derivative.degree() + 1):
        checkpoint()
        parts.append(derivative.as_expr() * wave_moment(k, z, wave, product.angle))
        derivative = derivative.diff().to_field().quo_ground(k + 1)
    whole = sympy.Add(*parts)
    return whole - whole.subs(INDEX, 0) if is_flat else z ** (INDEX - 1) * whole
