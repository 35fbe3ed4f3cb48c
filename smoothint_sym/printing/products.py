"""A SymPy product as a textbook writes it: x^(N+1), √(2πN), (N/e)^N, and one fraction bar.

SymPy keeps x·x^N and √2·√π apart, and would split them again, so the merged factors are
unevaluated and serve for printing only. Each merge is an identity wherever the product has a value.
"""

from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.printing.order import is_negative, ordered_factors


class Fraction(NamedTuple):
    """±above/below, with the factors of each in their printed order."""

    is_negative: bool
    above: list[Expr]
    below: list[Expr]


def as_fraction(product: Expr, is_leading: bool = True) -> Fraction:
    """Arrange a product. ``is_leading`` is false for a later term of a sum, which has a sign."""
    number, exponents = _collected(product)
    if S.NegativeOne in exponents and not exponents[S.NegativeOne].is_number:
        number = _absorb_sign(number, exponents, is_leading)
    number = _absorb_number(number, exponents)
    _join_stirling(exponents)
    above: list[Expr] = []
    below: list[Expr] = []
    is_alone = len(exponents) == 1 and abs(number) == 1
    for base, exponent in exponents.items():
        # 2^(-p) and e^(-x) need no bar, but x/2^p and 1/e have one.
        keeps_sign = (
            base is S.Exp1 or base == -1 or (is_alone and base.is_number and exponent.is_Mul)
        )
        if all(map(is_negative, sympy.Add.make_args(exponent))) and (
            exponent == -1 or not keeps_sign
        ):
            below.append(_power(base, -exponent))
        elif exponent != 0:
            above.append(_power(base, exponent))
    top, bottom = (S(abs(number.p)), S(number.q)) if number.is_Rational else (abs(number), S.One)
    if any(map(_is_root, below)):  # SymPy writes 1/√(2π) as √2/(2√π)
        for root in [f for f in above if _is_root(f) and f.base.is_Integer]:
            if bottom % root.base == 0:
                above.remove(root)
                below.append(root)
                bottom /= root.base
    return Fraction(bool(number < 0), _arranged(top, above), _arranged(bottom, below))


def _collected(product: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """The numerical factor, and the whole exponent of each base."""
    number: Expr = S.One
    exponents: dict[Expr, Expr] = {}
    pending = list(sympy.Mul.make_args(product))
    while pending:
        factor = pending.pop(0)
        if factor.is_Mul:
            pending += factor.args
        elif factor.is_Rational or factor.is_Float:
            number *= factor
        else:
            base, exponent = _as_power(factor)
            exponents[base] = exponents[base] + exponent if base in exponents else exponent
    return number, exponents


def _as_power(factor: Expr) -> tuple[Expr, Expr]:
    if isinstance(factor, sympy.exp):
        return S.Exp1, factor.args[0]
    if not factor.is_Pow:
        return factor, S.One
    # √2 stays a factor of its own, to join √π and not 2^N.
    return (factor, S.One) if factor.base.is_Rational and _is_root(factor) else factor.args


def _absorb_sign(number: Expr, exponents: dict[Expr, Expr], is_leading: bool) -> Expr:
    """Write -(-1)^(N+1) as (-1)^N, and -(-1)^N at the start of a formula as (-1)^(N+1)."""
    shift, rest = exponents[S.NegativeOne].as_coeff_Add()
    if shift.is_Integer and number < 0 and (shift % 2 or is_leading):
        exponents[S.NegativeOne] = rest + (shift + 1) % 2
        return -number
    return number


def _absorb_number(number: Expr, exponents: dict[Expr, Expr]) -> Expr:
    """Write 2·2^N as 2^(N+1), and 2^N/4 as 2^(N-2)."""
    for base, exponent in exponents.items():
        if number.is_Rational and base.is_Integer and base > 1 and exponent.free_symbols:
            for part, direction in ((abs(number.p), 1), (number.q, -1)):
                count, is_power = sympy.integer_log(part, base.p) if part > 1 else (0, False)
                is_same_side = is_negative(exponent.as_coeff_Add()[1]) == (direction < 0)
                if is_power and (is_same_side or abs(number.p * number.q) == part):
                    exponents[base] += direction * count
                    number /= base ** (direction * count)
    return number


def _join_stirling(exponents: dict[Expr, Expr]) -> None:
    """Write N^(N+1/2)·e^(-N) as N^(1/2)·(N/e)^N."""
    if S.Exp1 not in exponents:
        return
    for base in [base for base in exponents if base.is_Symbol]:
        steep = exponents[base].coeff(base) * base
        if steep != 0 and -steep in sympy.Add.make_args(exponents[S.Exp1]):
            exponents[base] -= steep
            exponents[S.Exp1] += steep
            exponents[base / S.Exp1] = steep


def _power(base: Expr, exponent: Expr) -> Expr:
    if exponent == 1:
        return base
    if base is S.Exp1:
        return sympy.exp(exponent, evaluate=False)
    return sympy.Pow(base, exponent, evaluate=False)


def _is_root(factor: Expr) -> bool:
    return bool(factor.is_Pow) and factor.exp == S.Half


def _arranged(number: Expr, factors: list[Expr]) -> list[Expr]:
    """The factors in order. √a·√b is √(ab) when a is positive."""
    roots = [factor for factor in factors if _is_root(factor)]
    positive = [root for root in roots if root.base.is_Atom and root.base.is_positive]
    joined = positive + [root for root in roots if root not in positive][:1]
    if len(joined) > 1:
        radicand = sympy.Mul(*(root.base for root in joined), evaluate=False)
        factors = [_power(radicand, S.Half), *(f for f in factors if f not in joined)]
    return ordered_factors([number] * (number != 1) + factors)
