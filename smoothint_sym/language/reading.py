"""The one reader: from the syntax of a constant, a term or a statement to its expression tree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import sympy
from flint import fmpq, fmpz
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import LOCK, rational
from smoothint_sym.language import arithmetic
from smoothint_sym.language.expression import Constant, Expression, N, Parameter
from smoothint_sym.language.functions import FUNCTIONS, power
from smoothint_sym.language.node import Node

NAMED_CONSTANTS = {
    "pi": sympy.pi,
    "e": sympy.E,
    "EulerGamma": sympy.EulerGamma,
    "Catalan": sympy.Catalan,
}
_OPERATIONS: dict[str, Callable[..., Expression]] = {
    "+": arithmetic.added,
    "*": arithmetic.multiplied,
    "neg": arithmetic.negated,
    "inverse": lambda x: arithmetic.raised(x, S.NegativeOne),
    "^": power,
}


@dataclass(frozen=True)
class Reader:
    """Reads syntax in the variable ``index``. A name without a value is a Parameter."""

    values: Mapping[str, Expr]
    index: str | None

    def read(self, node: Node) -> Expression:
        if node.op == "number":
            return Constant(read_decimal(node.text))
        if node.op == "name":
            return self.name(node.text)
        operation = node.function or _OPERATIONS.get(node.op) or FUNCTIONS.get(node.op)
        if operation is None:
            raise SmoothintError(f"cannot use {quoted(node.source)} inside a term or a number")
        arguments = [self.read(argument) for argument in node.args]
        try:
            with LOCK:
                return operation(*arguments)
        except SmoothintError as error:
            raise type(error)(f"cannot use {quoted(node.source)}: {error}") from None

    def name(self, name: str) -> Expression:
        if name == self.index:
            return N
        if name == "inf":
            raise SmoothintError("infinity can only be the end of a sum or of a range")
        value = self.values.get(name, NAMED_CONSTANTS.get(name, sympy.Symbol(name)))
        return Parameter(value) if value.is_Symbol else Constant(value)

    def constant(self, node: Node) -> Expr:
        tree = replace(self, index=None).read(node)
        assert isinstance(tree, Constant)
        return tree.value


def read_constant(tree: Node, values: Mapping[str, Expr]) -> Expr:
    return Reader(values, None).constant(tree)


def read_decimal(text: str) -> sympy.Rational:
    """An unsigned decimal such as 0.25 or 1e-18, exactly."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    limit = limits.MAX_NUMBER_DIGITS
    if len(mantissa) > limit or len(exponent) > 12 or abs(int(exponent or 0)) > limit:
        raise SmoothintError(f"{quoted(text)} would have more than {limit} digits")
    return rational(fmpz(whole + fraction) * fmpq(10) ** (int(exponent or 0) - len(fraction)))
