"""Sums, products and powers of expressions, with constants worked out and held to the limits."""

from collections.abc import Sequence

import sympy
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Constant, Expression, Geometric, Power, Product, Sum


def constant(value: Expr) -> Constant:
    return Constant(constants.checked(value))


def values_of(*parts: Expression) -> list[Expr] | None:
    """The values of the parts, if all are constants."""
    values = [part.value for part in parts if isinstance(part, Constant)]
    return values if len(values) == len(parts) else None


def added(*parts: Expression) -> Expression:
    values = values_of(*parts)
    return Sum(parts) if values is None else constant(sympy.Add(*values))


def multiplied(*parts: Expression) -> Expression:
    if (values := values_of(*parts)) is None:
        return Product(parts)
    product = S.One
    for value in values:  # one at a time, so that a product is refused before it grows huge
        product = constants.checked(product * value)
    return Constant(product)


def negated(part: Expression) -> Expression:
    return multiplied(part, Constant(S.NegativeOne))


def raised(base: Expression, exponent: Expr) -> Expression:
    """base^exponent for a constant exponent."""
    if isinstance(base, Constant):
        return constant(constants.power(base.value, exponent))
    constants.require_order(exponent)
    found = Power(base, as_rational(exponent))
    if _degree(found) > limits.MAX_ORDER:
        raise SmoothintError(f"powers of powers may multiply to at most {limits.MAX_ORDER}")
    return found


def _degree(node: Expression) -> float:
    """The largest product of exponents along nested powers. It only guards against long work."""
    inner = max(map(_degree, node.children), default=1.0)
    if isinstance(node, Power) and node.exponent.is_Rational:
        return float(inner * (abs(node.exponent.p) / node.exponent.q))
    if isinstance(node, Power) and not node.exponent.free_symbols:
        return inner * abs(float(Real.of(node.exponent)))
    return inner


def reciprocal(x: Expression) -> Expression:
    return raised(x, S.NegativeOne)


def divided(top: Expression, bottom: Expression) -> Expression:
    return multiplied(top, reciprocal(bottom))


def polynomial(coefficients: Sequence[Expr], x: Expression) -> Expression:
    """The polynomial in x with these coefficients, the constant term first."""
    terms = (multiplied(Constant(c), raised(x, S(k))) for k, c in enumerate(coefficients) if c)
    return added(*terms)


def geometric(base: Expr, slope: Expr, offset: Expr) -> Expression:
    """base^(slope·N + offset)."""
    factor = constant(constants.power(base, offset))
    ratio = Geometric(as_rational(constants.checked(constants.power(base, slope))))
    return ratio if factor.value == 1 else ratio * factor
