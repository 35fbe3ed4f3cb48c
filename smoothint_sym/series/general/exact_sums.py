"""Finite sums of hypergeometric terms as fractions, added by halves."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr

from smoothint_sym.algebra import NormalForm, term_ratio
from smoothint_sym.algebra.trees import form_of_tree
from smoothint_sym.algebra.univariate import UnivariateFraction, fraction_in, rational_parts
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.special_balls import Gamma
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.general.domain import has_regular_values
from smoothint_sym.series.term import MAX_WRITTEN_TERMS

_LEAF_TERMS = 16
_MAX_FACTORIAL = 10_000
_N = sympy.Dummy("n", integer=True, positive=True)


class _Part(NamedTuple):
    """weight(n)·shape(n), where shape(n + 1) = ratio(n)·shape(n)."""

    weight: UnivariateFraction
    shape: NormalForm
    ratio: UnivariateFraction


def written_sum(tree: Expression, first: int, stop: int, max_bits: int) -> Expr | None:
    """The sum over first <= n < stop, if each part adds up to a constant times a short fraction."""
    if (parts := _parts(tree)) is None:
        return None
    # Up to the last pole of a ratio, as for 1/Γ(n - 3), the terms are taken one by one.
    poles = (int(n) for part in parts for n, _ in part.ratio.bottom.numer().roots())
    start = max((n + 1 for n in poles if first <= n < stop - 1), default=first)
    if start - first > MAX_WRITTEN_TERMS or any(_bits(x, start, stop) > max_bits for x in parts):
        return None
    if not has_regular_values(tree, start, stop - 1):
        return None
    fraction, others = fmpq(0), [tree.exact_at(n) for n in range(first, start)]
    for weight, shape, ratio in parts:
        # The last term is added apart, since the ratio after it may be infinite.
        total, last = _by_halves(weight.at, ratio.at, start, stop - 1)
        total += last * weight.at(stop - 1)
        scale = _written_out(shape.substituted({_N: start}).expression())
        if scale.is_Rational:
            fraction += fmpq(scale.p, scale.q) * total
        else:
            others.append(scale * rational(total))
    return sympy.Add(rational(fraction), *others) if others else rational(fraction)


def _written_out(constant: Expr) -> Expr:
    """The constant as a fraction if it is one."""
    short = (
        x for x in constant.atoms(Gamma) if x.args[0].is_Integer and x.args[0] < _MAX_FACTORIAL
    )
    constant = constant.xreplace({x: sympy.Integer(math.factorial(x.args[0] - 1)) for x in short})
    return constant if constant.is_Rational else as_rational(constant)


@lru_cache(maxsize=256)
def rational_ratio(tree: Expression) -> UnivariateFraction | None:
    """t(n + 1)/t(n), which holds wherever both have regular values and t(n) is not zero."""
    with suppress_undecided(SmoothintError):
        ratio = term_ratio(form_of_tree(tree, _N), _N)
        return None if ratio is None or ratio.conditions else fraction_in(ratio, _N)
    return None


@lru_cache(maxsize=256)
def _parts(tree: Expression) -> list[_Part] | None:
    """None unless the term is a sum of parts whose ratios are rational functions over ℚ."""
    with suppress_undecided(SmoothintError):
        form = form_of_tree(tree, _N)
        if form.conditions or (found := rational_parts(form, _N)) is None:
            return None
        parts = []
        for weight, shape in found:
            if (ratio := fraction_in(shape.shifted(_N) / shape, _N)) is None:
                return None
            parts.append(_Part(weight, shape, ratio))
        return parts
    return None


def _bits(part: _Part, first: int, stop: int) -> int:
    """About the length of the numbers in the sum."""
    count, (top, bottom) = stop - first, part.ratio
    z = top.leading_coefficient() / bottom.leading_coefficient()
    bits = count + (stop * z.height_bits() if abs(z) != 1 else 0)
    bits += sum(k * _common_bits(f, count, stop) for f, k in part.weight.bottom.factor()[1])
    factorials = (
        sum(k * (stop * abs(f[1].p) + abs(f[0].p)).bit_length() for f, k in side.factor()[1])
        for side in part.ratio
    )
    return int(bits + stop * max(factorials))


def _common_bits(factor: fmpq_poly, count: int, stop: int) -> int:
    """About the length of the least common multiple of the values of a primitive polynomial."""
    product = count * (factor.degree() * stop.bit_length() + factor.numer().height_bits())
    if factor.degree() > 1:
        return int(product)
    greatest = int(abs(factor[1].p) * stop + abs(factor[0].p))
    return min(int(product), 3 * greatest // 2)  # lcm(1..n) is about e^n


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
