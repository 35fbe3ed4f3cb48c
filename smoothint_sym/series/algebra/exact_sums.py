"""Finite sums of hypergeometric terms as fractions, added by halves."""

from collections.abc import Callable

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import height_bits, rational
from smoothint_sym.series.algebra.form import Form, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import ONE, Polynomial, tidy

_LEAF_TERMS = 16


def written_sum(form: Form, first: int, stop: int, max_bits: int) -> Expr | None:
    """The sum over first <= n < stop, if each part adds up to a constant times a short fraction."""
    is_short = all(_is_short(shape, function, first, stop, max_bits) for shape, function in form)
    if not is_short or form.poles_from(first):
        return None
    fraction, others = fmpq(0), []
    for shape, function in form:
        shape_alone = Form.of(RationalFunction(ONE), shape)
        ((_, ratio),) = shape_alone.shifted(1)
        monic = RationalFunction(function.top.monic(), function.factors)
        total, _ = _by_halves(_evaluator(monic), _evaluator(ratio), first, stop)
        scale = tidy(function.top.lead * shape_alone.tree.exact_at(first))
        if scale.is_Rational:
            fraction += fmpq(scale.p, scale.q) * total
        else:
            others.append(scale * rational(total))
    return sympy.Add(rational(fraction), *others) if others else rational(fraction)


def _is_short(shape: Shape, function: RationalFunction, first: int, stop: int, most: int) -> bool:
    gammas, count = shape.gammas, stop - first
    if shape.z is None or len(gammas) < len(shape.powers):
        return False
    if not all(x.is_Rational for x in (shape.ratio, *gammas)):
        return False
    if function.top.monic().fractions is None or function.bottom.fractions is None:
        return False
    bits = stop * (height_bits(shape.ratio) if shape.ratio != 1 else 0) + count
    bits += sum(k * _common_bits(factor, count, stop) for factor, k in function.factors.items())
    for direction in (1, -1):  # the factorials above, then those below
        sizes = (k * direction * (stop * h.q).bit_length() for h, k in gammas.items())
        if bits + stop * sum(size for size in sizes if size > 0) > most:
            return False
    return True


def _common_bits(factor: Polynomial, count: int, stop: int) -> int:
    """About the length of the least common multiple of the factor's values."""
    product = count * (factor.degree * stop.bit_length() + factor.height)
    if factor.degree > 1:
        return product
    return min(product, 3 * (factor[0].q * stop + abs(factor[0].p)) // 2)  # lcm(1..n) is about e^n


def _evaluator(function: RationalFunction) -> Callable[[int], fmpq]:
    top, bottom = function.top.fractions, function.bottom.fractions
    assert isinstance(top, fmpq_poly) and isinstance(bottom, fmpq_poly)
    return lambda n: top(n) / bottom(n)


def _by_halves(
    weight: Callable[[int], fmpq], ratio: Callable[[int], fmpq], first: int, stop: int
) -> tuple[fmpq, fmpq]:
    """(Σ weight(n)·t_n, t_stop), where t_first = 1 and t_(n+1) = ratio(n)·t_n."""
    if stop - first > _LEAF_TERMS:
        checkpoint()
        middle = (first + stop) // 2
        early, reached = _by_halves(weight, ratio, first, middle)
        late, further = _by_halves(weight, ratio, middle, stop)
        return early + reached * late, reached * further
    total, term = fmpq(0), fmpq(1)
    for n in range(first, stop):
        total, term = total + weight(n) * term, term * ratio(n)
    return total, term
