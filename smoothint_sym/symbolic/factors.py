"""Arranging a product for print: which factors go above and below a bar, and which after it."""

from typing import Any, NamedTuple

import sympy
from sympy import Expr, S


class Product(NamedTuple):
    """±(above/below)·after: what is bulky stands beside the fraction, not in it."""

    is_negative: bool
    above: list[Expr]
    below: list[Expr]
    after: list[Expr]


def split_product(expression: Expr) -> Product:
    number, rest = expression.as_coeff_Mul()
    above: list[Expr] = []
    below: list[Expr] = []
    after: list[Expr] = []
    for factor in sympy.Mul.make_args(rest):
        base, exponent = factor.as_base_exp() if factor.is_Pow else (factor, S.One)
        if exponent.could_extract_minus_sign() and (exponent.is_number or not base.is_number):
            below.append(base if exponent == -1 else sympy.Pow(base, -exponent, evaluate=False))
        elif factor != 1:
            (after if _is_bulky(factor) else above).append(factor)
    if (root := sympy.sqrt(2)) in above and sympy.sqrt(sympy.pi) in below:  # 1/√(2π)
        above.remove(root)
        number, below = 2 * number, [*below, root]
    above += [sympy.Integer(abs(number.p))] * (abs(number.p) != 1)
    below += [sympy.Integer(number.q)] * (number.q != 1)
    if (
        len(after) == 1
        and after[0].is_Function
        and not above
        and not all(b.is_Integer for b in below)
    ):
        above, after = after, []
    return Product(number < 0, *(_arranged(part) for part in (above, below, after)))


def _is_bulky(factor: Expr) -> bool:
    if factor.is_Add:
        parts = (part for part in sympy.preorder_traversal(factor) if not part.is_Atom)
        return any(map(_is_tall, parts)) or any(t.as_coeff_Mul()[0].q > 1 for t in factor.args)
    return _is_tall(factor) and not factor.is_Pow


def _is_tall(part: Expr) -> bool:
    if part.is_Pow:
        return part.exp.could_extract_minus_sign() and not part.base.is_Integer
    if isinstance(part, sympy.exp):
        return is_long_exponent(part.args[0])
    tall = (sympy.Sum, sympy.Integral, sympy.lerchphi, sympy.polygamma, sympy.hermite, sympy.erfc)
    return isinstance(part, (*tall, sympy.re)) or (
        isinstance(part, sympy.Abs) and _is_bulky_inside(part)
    )


def _is_bulky_inside(call: Expr) -> bool:
    return call.args[0].is_Add and _is_bulky(call.args[0])


def is_long_exponent(exponent: Expr) -> bool:
    return any(
        not power.exp.is_Rational or power.exp.is_Integer for power in exponent.atoms(sympy.Pow)
    )


def _arranged(factors: list[Expr]) -> list[Expr]:
    """Numbers first and integrals last, with √2·√π under one root."""
    roots = [f for f in factors if f.is_Pow and f.exp == S.Half and f.base.is_number]
    if len(roots) > 1:
        joined = sympy.Pow(sympy.Mul(*(root.base for root in roots)), S.Half, evaluate=False)
        factors = [joined, *(factor for factor in factors if factor not in roots)]

    def rank(f: Expr) -> tuple[Any, ...]:
        is_operator = isinstance(f, sympy.Sum | sympy.Integral)
        is_call = f.is_Function or (f.is_Pow and f.base.is_Function)
        is_grouped = f.is_Add or (f.is_Pow and f.base.is_Add)
        is_sign = f.is_Pow and f.base == -1  # in front, or "β(-1)^N" would read as a function
        return (
            is_operator,
            is_call,
            is_grouped,
            not f.is_Integer,
            not is_sign,
            f is not sympy.pi,
            not f.is_Symbol,
        )

    return sorted(factors, key=rank)
