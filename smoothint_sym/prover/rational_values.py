"""A term as a quick function of a whole number, where its values are short fractions."""

import math
from collections.abc import Callable
from typing import TypeAlias

from flint import fmpq, fmpz

from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Defined

MAX_BITS = 50_000  # beyond this, balls are quicker than fractions
_MAX_FACTORIAL = 6000

Rational: TypeAlias = Callable[[int], fmpq]


class NotShort(Exception):
    """A value is no fraction, or too long a one."""


def rational_function(tree: e.Expression) -> Rational:
    """The tree's values. At the edge of a domain they come from the tree, which may raise."""

    def by_tree(k: int) -> fmpq:
        value = tree.exact_at(k)
        if not value.is_Rational:
            raise NotShort
        return fmpq(value.p, value.q)

    match tree:
        case e.Constant(value) if value.is_Rational:
            constant = fmpq(value.p, value.q)
            return lambda _: constant
        case e.Index():
            return fmpq
        case e.Geometric(ratio) if ratio.is_Rational and ratio != 0:
            base = fmpq(ratio.p, ratio.q)
            return lambda k: _power(base, k)
        case e.Sum() | e.Product():
            parts = [rational_function(part) for part in tree.children]
            if isinstance(tree, e.Sum):
                return lambda k: sum([part(k) for part in parts], fmpq(0))
            return lambda k: math.prod([part(k) for part in parts], start=fmpq(1))
        case e.Power(inner, exponent) if exponent.is_Integer:
            of_base, count = rational_function(inner), int(exponent)
            return lambda k: _power(x, count) if (x := of_base(k)) else by_tree(k)
        case Defined(function, arguments) if function.name in ("binomial", "factorial"):
            return _combinatorial([rational_function(x) for x in arguments], by_tree)
    return by_tree


def _power(base: fmpq, exponent: int) -> fmpq:
    if abs(exponent) * (base.height_bits() - 1) > MAX_BITS:
        raise NotShort
    return base**exponent


def _combinatorial(arguments: list[Rational], otherwise: Rational) -> Rational:
    """A factorial or a binomial."""

    def at(k: int) -> fmpq:
        top, *bottom = (argument(k) for argument in arguments)
        if top < 0 or any(x.q != 1 for x in (top, *bottom)):
            return otherwise(k)
        if top > _MAX_FACTORIAL:
            raise NotShort
        if not bottom:
            return fmpq(fmpz.fac_ui(top.p))
        return fmpq(fmpz.bin_uiui(int(top.p), int(bottom[0].p)) if 0 <= bottom[0] <= top else 0)

    return at
