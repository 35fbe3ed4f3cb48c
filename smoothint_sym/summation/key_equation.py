"""Gosper's key equation a(k)·x(k + 1) - b(k)·x(k) = Σ p_j·t_j(k), for a polynomial x."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.algebra import NormalForm, TooLarge, in_one_ring, normal_form
from smoothint_sym.summation.dependence import dependence, lcm, numerators

_MAX_DEGREE = 120
_MAX_UNKNOWNS = 300


class UnknownPolynomial(NamedTuple):
    """A polynomial x of at most this degree, which adds a·x(k + 1) - b·x(k) to the left side."""

    a: NormalForm
    b: NormalForm
    degree: int


def key_equation(
    ratio: NormalForm, functions: Sequence[NormalForm], index: sympy.Symbol
) -> tuple[UnknownPolynomial, NormalForm]:
    """The unknown and a polynomial d, for terms f_j·h with rational f_j and h(k + 1)/h(k) = ratio.

    The difference of G = b·x·h/d is (a·x(k + 1) - b·x(k))·h/d, so the t_j are f_j·d.
    """
    denominator = common_denominator(functions)
    a, b, c = _gosper_form(ratio * denominator / denominator.shifted(index), index)
    b, divisor = b.shifted(index, -1), c * denominator
    wanted = max(f.degree(index) for f in functions) + divisor.degree(index)
    return UnknownPolynomial(a, b, _degree_bound(a, b, wanted, index)), divisor


def solution(
    unknowns: Sequence[UnknownPolynomial],
    terms: Sequence[NormalForm],
    index: sympy.Symbol,
    atoms: Sequence[Expr] = (),
) -> tuple[list[NormalForm], list[NormalForm]] | None:
    """The polynomials x, and multiples p_j of the terms of which the last is not zero.

    Their coefficients hold neither the index nor these ``atoms``.
    """
    powers = [(j, d) for j, unknown in enumerate(unknowns) for d in range(unknown.degree + 1)]
    if len(powers) > _MAX_UNKNOWNS or any(d > _MAX_DEGREE for _, d in powers):
        return None
    k = normal_form(index, terms[0].indices)
    ring, tops = numerators([k, *(x for a, b, _ in unknowns for x in (a, b)), *terms])
    x = ring.top
    differences = [tops[2 * j + 2] * x**d - tops[2 * j + 1] * (x + 1) ** d for j, d in powers]
    found = dependence([*differences, *tops[-len(terms) :]], ring, [*atoms, index])
    if found is None or found[len(powers) + len(terms) - 1].is_zero:
        return None
    zero = ring * 0
    polynomials = [zero] * len(unknowns)
    for place, (j, d) in enumerate(powers):
        if place in found:
            polynomials[j] += found[place] * ring**d
    return polynomials, [found.get(len(powers) + j, zero) for j in range(len(terms))]


def common_denominator(forms: Sequence[NormalForm]) -> NormalForm:
    first, *others = in_one_ring(forms)
    common = first.bottom
    for form in others:
        common = lcm(common, form.bottom)
    return first.from_polynomials(common)


def polynomial_factors(form: NormalForm, index: sympy.Symbol) -> dict[NormalForm, int]:
    """Each irreducible factor that is a polynomial in the index, with its power."""
    factors = form.factors()[1]
    return {f: times for f, times in factors if f.degree(index) > 0 and f.is_polynomial_in(index)}


def _gosper_form(ratio: NormalForm, index: sympy.Symbol) -> tuple[NormalForm, ...]:
    """Polynomials with ratio = a(k)·c(k + 1)/(b(k)·c(k)), and no b(k + j), j >= 0, meeting a."""
    a, b, c = ratio.numerator, ratio.denominator, ratio**0
    above, below = (polynomial_factors(x, index) for x in (a, b))
    gaps = {(f, g): shift_between(g, f, index) for f in above for g in below}
    pairs = [(gap, f, g) for (f, g), gap in gaps.items() if gap is not None and gap >= 0]
    for gap, f, g in sorted(pairs, key=lambda pair: pair[0]):
        if times := min(above[f], below[g]):
            if gap > _MAX_DEGREE:
                raise TooLarge("two factors of a term are too far apart to telescope")
            above[f], below[g] = above[f] - times, below[g] - times
            a, b = a / g.shifted(index, gap) ** times, b / g**times
            c *= math.prod((g.shifted(index, j) for j in range(gap)), start=c**0) ** times
    return a, b, c


def shift_between(low: NormalForm, high: NormalForm, index: sympy.Symbol) -> int | None:
    """The whole j for which the polynomial low(k + j) is a constant multiple of high(k)."""
    if (degree := low.degree(index)) != high.degree(index):
        return None
    (*_, f, f_lead), (*_, g, g_lead) = low.coefficients(index), high.coefficients(index)
    gap = ((g / g_lead - f / f_lead) / degree).number
    if gap is None or not gap.is_Integer:
        return None
    is_equal = degree == 1 or (low.shifted(index, gap) * g_lead - high * f_lead).is_zero
    return int(gap) if is_equal else None


def _degree_bound(a: NormalForm, b: NormalForm, wanted: int, index: sympy.Symbol) -> int:
    """The highest degree of an x for which a·x(k + 1) - b·x(k) has at most the degree wanted."""
    top = max(a.degree(index), b.degree(index))
    difference = (b - a).coefficients(index)
    if len(difference) > top:
        return wanted - top
    # The leading terms cancel, and for one degree of x the next ones may do so too.
    special = (
        (difference[-1] / a.coefficients(index)[-1]).number if len(difference) == top > 0 else None
    )
    is_whole = special is not None and special.is_Integer and special <= _MAX_DEGREE
    return max(wanted - top + 1, int(special) if special and is_whole else 0)
