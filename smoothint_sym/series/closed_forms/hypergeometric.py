"""Sums of zⁿ times powers of Γ times a rational function.

Gosper's algorithm reduces the term to classical series. SymPy's ``hyperexpand`` tries the rest.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.series.closed_forms.classical import classical_series
from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.convergence import converges_if
from smoothint_sym.series.closed_forms.parts import (
    Known,
    NoClosedForm,
    combined,
    moved,
    value_at,
)
from smoothint_sym.series.closed_forms.products import INDEX, Product, shift_of
from smoothint_sym.series.closed_forms.proposals import proposed_sum
from smoothint_sym.series.closed_forms.reduction import reduction
from smoothint_sym.series.closed_forms.restrictions import restrictions

_MAX_SHIFT = 64  # between a Γ and the one that stands for its class


class Standard(NamedTuple):
    """ratioⁿ·factorials = scale·function(n)·zⁿ·Π (h)ₙ^k, with one h for each class modulo 1."""

    scale: Expr
    function: Expr
    z: Expr
    gammas: dict[Expr, int]

    @property
    def kernel(self) -> Product:
        """zⁿ·Π (h)ₙ^k, with (1/2)ₙ written by factorials."""
        whole = sympy.factorial(2 * INDEX) / sympy.factorial(INDEX)
        rising = (
            (whole if h == S.Half else sympy.rf(h, INDEX)) ** k for h, k in self.gammas.items()
        )
        return Product(S.One, self.z / S(4) ** self.gammas.get(S.Half, 0), sympy.Mul(*rising))


def standard(product: Product, classes: list[Expr]) -> Standard:
    """``classes`` holds the h with parameters that are in use already, and gains the new ones."""
    function, gammas = S.One, Counter[Expr]()
    for h, k in sorted(product.gammas.items(), key=lambda item: item[1]):
        if h.is_Rational:
            base = h - ceiling_of(h) + 1
        elif (base := next((x for x in classes if (h - x).is_Integer), None)) is None:
            classes.append(base := h)
        if abs(h - base) > _MAX_SHIFT:
            raise NoClosedForm
        function, gammas[base] = function * sympy.rf(INDEX + base, h - base) ** k, gammas[base] + k
    at = max([0, *(1 - h.p for h in product.gammas if h.is_Integer)])
    own = (product.z / product.ratio) ** at * function.subs(INDEX, at)
    own *= sympy.Mul(*(sympy.rf(h, at) ** k for h, k in gammas.items()))
    scale = sympy.expand_func(value_at(product.factorials, at)) / own
    return Standard(scale, function, product.z, {h: k for h, k in gammas.items() if k})


def last_index(product: Product, first: int) -> int | None:
    """The n after which the terms vanish, as those of binomial(5, n) do."""
    ends = [-h.p for h, k in product.gammas.items() if k > 0 and h.is_Integer and h + first <= 0]
    return min(ends, default=None)


def hypergeometric_sum(
    members: list[tuple[Product, Standard]], first: int
) -> tuple[Expr, Known | None]:
    """(G, the sum of what does not telescope) for products with one z and one Π (h)ₙ^k."""
    typed, own = members[0]
    weight = sympy.Add(*(x.rational * form.scale * form.function for x, form in members))
    kernel = own.kernel
    for series in ([], classical_series(own.z, own.gammas)):
        found = reduction(kernel.term, weight, [x.weight for x in series])
        if found is not None and S.false not in restrictions(found[0], first):
            break
    else:
        whole = replace(kernel, rational=weight)
        proposal = proposed_sum(whole, own.z, own.gammas, first)
        return S.Zero, _with_remainder(typed if len(members) == 1 else whole, first, *proposal)
    factor, multiples = found
    has_zeros = S.false in restrictions(1 / own.function, first) or own.scale == 0
    multiple = typed.kernel / (own.scale * own.function)  # the kernel, as it was typed
    whole = factor * (kernel.term if has_zeros else multiple)
    parts = []
    for c, (x, total, start, condition) in zip(multiples, series, strict=True):
        part = replace(kernel, rational=x)
        constant = moved(total, start, first, partial(value_at, part.term))
        parts += [(c, _with_remainder(part, first, constant, (condition,)))] * (c != 0)
    if not parts:
        return whole, None
    rest = combined(parts)
    plain = _with_remainder(typed, first, None, ())
    is_short = len(members) == 1 and all(k < 0 for k in typed.polynomials.values())
    if is_short and plain.remainder(INDEX) is not None:
        constant = None if rest.constant is None else rest.constant + value_at(whole, first)
        if own.z != 1 or sum(own.gammas.values()):  # else G may have a constant term
            conditions = rest.constant_if
            return S.Zero, plain._replace(constant=constant, constant_if=conditions)
    return whole, rest


def _with_remainder(
    product: Product, first: int, constant: Expr | None, conditions: tuple[sympy.Basic, ...]
) -> Known:
    """The remainder is the next term times a pFq, where that converges."""
    converges = converges_if(product)

    def remainder(n: Expr) -> Expr | None:
        series = None if converges in (None, S.false) else _series(product, first, n + 1)
        return None if series is None else series * value_at(product.term, n + 1)

    return Known(constant, remainder, conditions, (converges,) * (converges is not None))


def _series(product: Product, first: int, n: Expr) -> Expr | None:
    """The sum from n on, divided by its first term."""
    above, below = [S.One], []
    for factor, k in product.polynomials.items():
        h = shift_of(factor)
        if h is None or (h.is_Integer and known(h + first, "<=", 0)):
            return None
        above += [n + h + int(bool(k > 0))] * abs(k)
        below += [n + h + int(bool(k < 0))] * abs(k)
    for h, k in product.gammas.items():
        if h.is_Integer and h + first <= 0:
            return None
        above, below = above + [n + h] * k, below + [n + h] * -k
    return sympy.hyper(above, below, product.z)
