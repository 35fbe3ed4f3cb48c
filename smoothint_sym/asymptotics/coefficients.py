"""The coefficients of an expansion: fractions, combinations of exact constants, and balls.

The three mix under + and *. The result is a ball as soon as one operand is.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import sympy
from flint import arb, arb_poly, fmpq, fmpq_poly
from sympy import Expr, S

from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import ball, ball_sign, rational
from smoothint_sym.exact.zero import sign

# An fmpq, a Combination or an arb. FLINT's annotations do not cover the mixed operators.
Coefficient: TypeAlias = Any
ONE, HALF = fmpq(1), fmpq(1, 2)

_FEW_PRODUCTS = 24


class Combination:
    """Σ q·m with fractions q and irrational constants m. Unlike SymPy's sums, it multiplies out."""

    __slots__ = ("parts",)

    def __init__(self, parts: dict[Expr, fmpq]) -> None:
        self.parts = parts

    def __add__(self, other: Coefficient) -> Coefficient:
        if isinstance(other, arb):
            return enclosure(self) + other
        return _collected([*self.parts.items(), *_parts(other).items()])

    def __mul__(self, other: Coefficient) -> Coefficient:
        if isinstance(other, arb):
            return enclosure(self) * other
        if not isinstance(other, Combination):
            return _collected((m, q * other) for m, q in self.parts.items())
        return _collected(
            (product, p * q * factor)
            for m, p in self.parts.items()
            for k, q in other.parts.items()
            for product, factor in _multiplied(m, k).items()
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Coefficient:
        return self * -1

    def __sub__(self, other: Coefficient) -> Coefficient:
        return self + -other

    def __rsub__(self, other: Coefficient) -> Coefficient:
        return -self + other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Combination) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(frozenset(self.parts))

    def __repr__(self) -> str:
        return str(constant_of(self))


def _parts(value: Coefficient) -> Mapping[Expr, fmpq]:
    return value.parts if isinstance(value, Combination) else {S.One: fmpq(value)}


def _collected(parts: Iterable[tuple[Expr, fmpq]]) -> Coefficient:
    sums: dict[Expr, fmpq] = {}
    for m, q in parts:
        sums[m] = sums[m] + q if m in sums else q
    kept = {m: q for m, q in sums.items() if q}
    is_fraction = len(kept) == (S.One in kept)
    return kept.get(S.One, fmpq(0)) if is_fraction else Combination(kept)


@lru_cache(maxsize=8192)
def _multiplied(left: Expr, right: Expr) -> Mapping[Expr, fmpq]:
    return _parts(coefficient_of(left * right))


def coefficient_of(constant: Expr) -> Coefficient:
    if constant.is_Rational:
        return fmpq(constant.p, constant.q)
    parts = (part.as_coeff_Mul(rational=True) for part in sympy.Add.make_args(constant))
    return _collected((m, fmpq(q.p, q.q)) for q, m in parts)


def constant_of(value: Coefficient) -> Expr:
    """An exact coefficient as a SymPy constant."""
    return sympy.Add(*(rational(q) * m for m, q in _parts(value).items()))


def enclosure(value: Coefficient) -> arb:
    if isinstance(value, Combination):
        return sum((ball(m) * q for m, q in value.parts.items()), arb(0))
    return arb(value)


def is_exact(value: Coefficient) -> bool:
    return not isinstance(value, arb)


def sign_of(value: Coefficient) -> int | None:
    """The proved sign, or None if it cannot be told."""
    if isinstance(value, fmpq):
        return int(value > 0) - int(value < 0)
    found = ball_sign(enclosure(value))
    # A constant with a symbol stands for a whole interval: more work would not show its sign.
    if found is not None or isinstance(value, arb) or any(m.free_symbols for m in value.parts):
        return found
    with suppress_undecided():
        return sign(constant_of(value))
    return None


def inverse(value: Coefficient) -> Coefficient:
    """1/value, for a value that is not zero."""
    return coefficient_of(1 / constant_of(value)) if isinstance(value, Combination) else 1 / value


def convolution(
    left: dict[int, Coefficient], right: dict[int, Coefficient]
) -> dict[int, Coefficient]:
    """The product of two Laurent polynomials, each a map from exponents to coefficients."""
    lowest = min(left) + min(right)
    span = max(left) + max(right) - lowest
    product: dict[int, Coefficient] = {}
    if len(left) * len(right) > max(_FEW_PRODUCTS, 2 * span):
        if all(isinstance(c, fmpq) for part in (left, right) for c in part.values()):
            dense = fmpq_poly(_dense(left)) * fmpq_poly(_dense(right))
            return dict(enumerate(dense.coeffs(), lowest))
        # Only the powers that no ball reaches can be exact; FLINT computes the others.
        reached = [
            j + max(other)
            for part, other in ((left, right), (right, left))
            for j, c in part.items()
            if not is_exact(c)
        ]
        if reached:
            top = max(reached)
            first, second = (arb_poly([*map(enclosure, _dense(p))]) for p in (left, right))
            product = dict(enumerate((first * second).coeffs()[: top - lowest + 1], lowest))
            left, right, lowest = (
                _above(left, top - max(right)),
                _above(right, top - max(left)),
                top + 1,
            )
    for i, a in left.items():
        for j, b in right.items():
            if (k := i + j) >= lowest:
                product[k] = product[k] + a * b if k in product else a * b
    return product


def _dense(polynomial: dict[int, Coefficient]) -> list[Coefficient]:
    return [polynomial.get(j, 0) for j in range(min(polynomial), max(polynomial) + 1)]


def _above(polynomial: dict[int, Coefficient], exponent: int) -> dict[int, Coefficient]:
    return {j: c for j, c in polynomial.items() if j > exponent}
