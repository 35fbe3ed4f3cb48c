"""Conditions on parameters. One without symbols is decided on the spot, with proof."""

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.zero import sign

SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


def compare(left: Expr, relation: str, right: Expr | int) -> Boolean:
    difference = left - right
    if difference.free_symbols:
        shift, rest = left.as_coeff_Add()
        if rest != 0 and sympy.sympify(right).is_Rational:
            left, right = rest, right - shift
        return sympy.Rel(left, right, relation, evaluate=False)
    return S.true if sign(difference) in SIGNS[relation] else S.false


def known(left: Expr, relation: str, right: Expr | int) -> bool:
    """Whether the comparison holds whatever the parameters are."""
    return compare(left, relation, right) is S.true


def size(value: Expr) -> Expr:
    """|value|."""
    if not value.free_symbols:
        return sign(value) * value
    number, rest = value.as_coeff_Mul()
    if rest.is_Pow and rest.base == -1:  # its exponent is an index
        return abs(number)
    return abs(number) * sympy.Abs(rest, evaluate=False)
