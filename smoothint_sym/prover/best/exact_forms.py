"""A best constant as text: exactly, rounded to one side, and in its place in the statement."""

from dataclasses import replace

from sympy import Expr

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits, simplified
from smoothint_sym.language.node import Node, inverse
from smoothint_sym.language.reading import NAMED_CONSTANTS
from smoothint_sym.language.syntax import parse
from smoothint_sym.numeric.rounding import Precision, Rounded
from smoothint_sym.numeric.value import certify
from smoothint_sym.printing import statement_text
from smoothint_sym.prover.texts import exact_text

_MAX_BITS = 14_000  # of a whole number in an exact form


def exact_constant(value: Real) -> Expr | None:
    """The number in the shortest form at hand, which may be too long to print."""
    found = None
    with suppress_undecided(SmoothintError), LOCK:
        found = value.exact() if value.exact else None
        if found is not None and height_bits(found) <= _MAX_BITS:
            found = as_rational(found)
            found = min(found, simplified(found), key=lambda x: len(plain(x)))
    return found


def exact_form(value: Real) -> str | None:
    """The number in the language of statements; None if it has no such form of modest size."""
    constant = exact_constant(value)
    if constant is None or height_bits(constant) > _MAX_BITS:
        return None
    with suppress_undecided(SmoothintError):
        if parse(text := plain(constant)).free_names() <= NAMED_CONSTANTS.keys():
            return text
    return None


def shortest_form(value: Real) -> str | None:
    """The exact form for a reader: a long fraction that is a decimal is written as one."""
    constant = exact_constant(value)
    if constant is None or exact_form(value) is None:
        return None
    return min(statement_text(constant), exact_text(constant), key=len)


def rounded_towards(value: Real, direction: int, precision: Precision) -> str:
    """The nearest decimal at or above the number (direction 1), or at or below it (-1)."""
    nearest = certify(value, precision)
    mantissa, exponent = nearest._decimal
    if nearest._side in (0, -direction):
        return str(nearest)
    if abs(mantissa) == 10 ** (precision.count - 1) and mantissa * direction < 0:
        mantissa, exponent = 10 * mantissa, exponent - 1  # 1.00 is followed by 0.999
    return precision.text(Rounded(mantissa + direction, exponent))


def substituted(tree: Node, name: str, value: Node) -> Node:
    """The syntax with a value in the name's place, and C/N for C = 1/2 written as 1/(2·N)."""
    if tree.op == "name":
        return value if tree.text == name else tree
    if name not in tree.free_names():
        return tree
    parts = [substituted(part, name, value) for part in tree.args]
    if tree.op in ("+", "*"):
        parts = [x for part in parts for x in (part.args if part.op == tree.op else [part])]
    if tree.op == "+" and value.text == "0" and value in parts:
        parts = [part for part in parts if part is not value] or [value]
    if tree.op == "*" and value in (substituted(x, name, value) for x in tree.args if not x.args):
        below = [part.args[0] for part in parts if part.op == "inverse"]
        below = [x for part in below for x in (part.args if part.op == "*" else [part])]
        above = [part for part in parts if part.op != "inverse"]
        above = [part for part in above if (part.op, part.text) != ("number", "1")] or above[:1]
        divisor = below[0] if len(below) == 1 else Node("*", tuple(below), "")
        parts = above + [inverse(divisor)] * bool(below)
    is_alone = tree.op in ("+", "*") and len(parts) == 1
    return parts[0] if is_alone else replace(tree, args=tuple(parts))
