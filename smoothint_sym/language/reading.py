"""From a parsed formula to its terms c·z^n/n^s, or to an error that names the misfit."""

from collections.abc import Callable, Mapping
from functools import reduce

import sympy
from flint import fmpq, fmpz
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import LOCK, rational
from smoothint_sym.exact.zero import simplified
from smoothint_sym.language.syntax import Node
from smoothint_sym.series.power.term import PowerTerm, normal_form

Terms = tuple[PowerTerm, ...]

NAMED_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "EulerGamma": sympy.EulerGamma}
_OF_CONSTANTS: dict[str, Callable[..., Expr]] = {
    "log": constants.logarithm,
    "Li": constants.series_sum,
    "zeta": lambda order: constants.series_sum(order, S.One),
    "eta": lambda order: -constants.series_sum(order, S.NegativeOne),
}
_OUTSIDE = "it is not a sum of terms c*z^n/n^s"


class OutsideClass(SmoothintError):
    """The formula is sound mathematics, but not a sum of such terms."""


def read_terms(tree: Node, values: Mapping[str, Expr], index: str | None = "n") -> Terms:
    """The terms of a formula in ``index``. A name without a value stays a symbol."""
    if tree.op == "name" and tree.text == index:
        return (PowerTerm(S.One, s=S.NegativeOne),)
    if tree.op == "name":
        symbol = NAMED_CONSTANTS.get(tree.text, sympy.Symbol(tree.text))
        return _constant(values.get(tree.text, symbol))
    if tree.op == "number":
        return _constant(read_decimal(tree.text))
    arguments = [read_terms(argument, values, index) for argument in tree.args]
    try:
        with LOCK:
            return _apply(tree.op, arguments)
    except SmoothintError as error:
        raise type(error)(f"cannot use {quoted(tree.source)}: {error}") from None


def read_constant(tree: Node, values: Mapping[str, Expr]) -> Expr:
    return _as_constant(read_terms(tree, values, None))


def read_decimal(text: str) -> sympy.Rational:
    """An unsigned decimal such as 0.25 or 1e-18, exactly."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    limit = limits.MAX_NUMBER_DIGITS
    if len(mantissa) > limit or len(exponent) > 12 or abs(int(exponent or 0)) > limit:
        raise SmoothintError(f"{quoted(text)} would have more than {limit} digits")
    return rational(fmpz(whole + fraction) * fmpq(10) ** (int(exponent or 0) - len(fraction)))


def _apply(op: str, arguments: list[Terms]) -> Terms:
    first = arguments[0]
    match op:
        case "+":
            return reduce(lambda left, right: _collected(left + right), arguments)
        case "*":
            return reduce(_product, arguments)
        case "neg":
            return _product(first, _constant(S.NegativeOne))
        case "inverse":
            return _power(first, _constant(S.NegativeOne))
        case "^":
            return _power(first, arguments[1])
        case "sqrt":
            return _power(first, _constant(S.Half))
        case "exp":
            return _power(_constant(sympy.E), first)
        case "cosh" | "sinh":
            rising = _apply("exp", [first])
            falling = _apply("inverse", [rising])
            mirrored = falling if op == "cosh" else _apply("neg", [falling])
            return _product(_collected(rising + mirrored), _constant(S.Half))
        case "cos" | "sin":
            return _wave(sympy.cos if op == "cos" else sympy.sin, first)
        case "abs" if len(first) <= 1:
            return _collected(
                tuple(
                    PowerTerm(constants.absolute(t.c), constants.absolute(t.z), t.s) for t in first
                )
            )
        case _ if op in _OF_CONSTANTS:
            return _constant(_OF_CONSTANTS[op](*map(_as_constant, arguments)))
    raise OutsideClass(_OUTSIDE)


def _constant(value: Expr) -> Terms:
    return _collected((PowerTerm(value),))


def _collected(terms: Terms) -> Terms:
    if len(terms) > 8 * limits.MAX_TERMS:
        raise SmoothintError(f"it has more than {limits.MAX_TERMS} terms")
    for term in terms:
        for constant in (term.c, term.z, term.s):
            constants.checked(constant)
        constants.require_order(term.s)
    collected = normal_form(terms)
    if len(collected) > limits.MAX_TERMS:
        raise SmoothintError(f"it has more than {limits.MAX_TERMS} terms")
    return collected


def _product(left: Terms, right: Terms) -> Terms:
    return _collected(
        tuple(PowerTerm(a.c * b.c, a.z * b.z, a.s + b.s) for a in left for b in right)
    )


def as_linear(terms: Terms) -> tuple[Expr, Expr]:
    """(u, v) where the terms are u·n + v."""
    if any(term.z != 1 or term.s not in (0, -1) for term in terms):
        raise OutsideClass(_OUTSIDE)
    by_order = {term.s: term.c for term in terms}
    return by_order.get(S.NegativeOne, S.Zero), by_order.get(S.Zero, S.Zero)


def _as_constant(terms: Terms) -> Expr:
    slope, offset = as_linear(terms)
    if slope != 0:
        raise OutsideClass(_OUTSIDE)
    return offset


def _power(base: Terms, exponent: Terms) -> Terms:
    slope, offset = as_linear(exponent)
    if slope != 0:
        ratio = _as_constant(base)
        return _collected(
            (PowerTerm(constants.power(ratio, offset), constants.power(ratio, slope)),)
        )
    if not base:
        return _constant(constants.power(S.Zero, offset))
    if len(base) == 1:
        c, z, s = base[0].c, base[0].z, base[0].s
        return _collected(
            (PowerTerm(constants.power(c, offset), constants.power(z, offset), s * offset),)
        )
    if not (offset.is_Integer and offset >= 0):
        raise OutsideClass(_OUTSIDE)
    if offset > limits.MAX_TERMS:
        raise SmoothintError(f"a sum can be raised to at most the power {limits.MAX_TERMS}")
    return reduce(_product, [base] * int(offset), _constant(S.One))


def _wave(function: Callable[[Expr], Expr], argument: Terms) -> Terms:
    # cos(kπn + v) = (-1)^(kn)·cos v, and likewise for the sine.
    slope, offset = as_linear(argument)
    half_turns = slope / sympy.pi
    if half_turns.free_symbols or not (half_turns := simplified(half_turns)).is_Integer:
        raise SmoothintError("inside cos and sin, n must come with a whole multiple of pi")
    return _collected((PowerTerm(function(offset), S.NegativeOne ** (half_turns % 2)),))
