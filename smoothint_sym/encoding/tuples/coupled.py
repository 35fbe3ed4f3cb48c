"""Coefficients given as a Python function of the indices."""

import inspect
import math
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import product

import sympy
from flint import arb, fmpq
from sympy import Expr

from smoothint_sym.encoding.tuples.coefficients import AxisSums, Point, check_table, fixed_point
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, rational
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number

MAX_COEFFICIENTS = 300_000
_MAX_WRITTEN_BUMPS = 400


class Coupled:
    """The function is called once for each n, and its results are kept."""

    def __init__(self, function: Callable[..., Number], dimension: int) -> None:
        try:
            inspect.signature(function).bind(*[1] * dimension)
        except TypeError:
            raise SmoothintError(
                f"the function must take one index for each axis, {dimension} in all"
            ) from None
        except ValueError:  # a built-in function may not tell its signature
            pass
        self.function, self.firsts = function, (1,) * dimension
        self._known: dict[Point, fmpq | Expr] = {}

    def sum(self, ns: Point) -> Real:
        terms = self._box(ns)

        def written() -> Expr:
            fractions = sum((a for a in terms if isinstance(a, fmpq)), fmpq(0))
            return sympy.Add(rational(fractions), *(a for a in terms if not isinstance(a, fmpq)))

        return Real(lambda: sum(map(_ball, terms), arb(0)), written)

    def bumps(self, ns: Point, t: Sequence[Expr], delta: Expr) -> Real:
        terms = self._box(ns)
        axes = list(zip(t, ns, strict=True))

        def enclose() -> arb:
            spread = 2 * ball(delta) ** 2
            gaps = ([ball(x) - n for n in range(1, last + 1)] for x, last in axes)
            heights = product(*([(-gap * gap / spread).exp() for gap in row] for row in gaps))
            bumps = (math.prod(h, start=_ball(a)) for a, h in zip(terms, heights, strict=True))
            return sum(bumps, arb(0))

        def written() -> Expr:
            squares = product(*([(x - n) ** 2 for n in range(1, last + 1)] for x, last in axes))
            bumps = (sympy.exp(-sum(square) / (2 * delta**2)) for square in squares)
            return sympy.Add(*(_constant(a) * bump for a, bump in zip(terms, bumps, strict=True)))

        if not terms:
            return Real.of(0)
        return Real(enclose, written if len(terms) <= _MAX_WRITTEN_BUMPS else None)

    def factors(self, shape: Point, bits: int) -> list[AxisSums]:
        import numpy as np

        terms = self._box(shape)
        check_table(len(terms), bits)
        sums = np.array([_fixed(a, bits) for a in terms], dtype=object).reshape(shape)
        for axis in range(len(shape)):
            sums = sums.cumsum(axis)
        return [AxisSums(sums.ravel().tolist(), len(terms))]

    def distinct(self, factors: list[AxisSums]) -> list[list[int]]:
        return [list(range(len(factor.values))) for factor in factors]

    def key(self, ns: Point) -> Hashable:
        return ns

    def _box(self, ns: Point) -> list[fmpq | Expr]:
        if math.prod(ns) > MAX_COEFFICIENTS:
            raise SmoothintError(f"a coupled sum may have at most {MAX_COEFFICIENTS} terms")
        if 0 in ns:
            return []
        return [self._at(n) for n in product(*(range(1, last + 1) for last in ns))]

    def _at(self, n: Point) -> fmpq | Expr:
        if n not in self._known:
            value = self.function(*n)
            if type(value) is float and math.isfinite(value):
                value = Fraction(repr(value))  # as ``inputs.exact`` reads it, without the parser
            if type(value) is int or type(value) is Fraction:
                self._known[n] = fmpq(value.numerator, value.denominator)
            else:
                constant = inputs.exact(value, f"the coefficient at {n}")
                self._known[n] = fmpq(constant.p, constant.q) if constant.is_Rational else constant
        return self._known[n]


def _ball(a: fmpq | Expr) -> arb:
    return arb(a) if isinstance(a, fmpq) else ball(a)


def _constant(a: fmpq | Expr) -> Expr:
    return rational(a) if isinstance(a, fmpq) else a


def _fixed(a: fmpq | Expr, bits: int) -> int:
    return (int(a.p) << bits) // int(a.q) if isinstance(a, fmpq) else fixed_point(Real.of(a), bits)
