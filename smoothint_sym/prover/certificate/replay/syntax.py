"""The expressions of ``library/Claims.v``: what a certificate computes with.

Operators build a node and never simplify, because Coq compares these trees letter for letter.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from typing import TypeAlias

Operand: TypeAlias = "Expr | int | Fraction"

BINARY = {"Add": "+", "Sub": "-", "Mul": "*", "Div": "/"}
FUNCTIONS = ("Neg", "Abs", "Ln", "Exp", "Sqrt", "Floor", "Hold")
SEQUENCES = ("At", "Sum", "Power", "Factorial")  # their data end with the m and k of m·n + k
BINDERS = ("At", "Sum", "Lim")  # their argument has a variable of its own
_MOST_BITS = 4000


class Expr:
    """A constructor's name, its arguments that are expressions, and those that are integers."""

    __slots__ = ("_hash", "args", "data", "is_constant", "op", "size")

    def __init__(self, op: str, args: tuple["Expr", ...] = (), data: tuple[int, ...] = ()) -> None:
        self.op, self.args, self.data = op, args, data
        self._hash = hash((op, args, data))
        self.size: int = 1 + sum(arg.size for arg in args)
        varies = op == "Var" or (op in SEQUENCES and data[-2] != 0)
        self.is_constant: bool = not varies and all(arg.is_constant for arg in self.open_args)

    @property
    def open_args(self) -> tuple["Expr", ...]:
        """The arguments that are in the same variable as the whole."""
        return () if self.op in BINDERS else self.args

    @property
    def index(self) -> tuple[int, int]:
        return self.data[-2], self.data[-1]

    @property
    def has_sums(self) -> bool:
        """Whether a sum depends on n. It then has an interval only at a single n."""
        return any(part.op == "Sum" and not part.is_constant for part in self.walk())

    def at_index(self, m: int, k: int) -> "Expr":
        return Expr(self.op, self.args, (*self.data[:-2], m, k))

    def walk(self) -> Iterator["Expr"]:
        """Every part in the same variable, outer ones first."""
        yield self
        for arg in self.open_args:
            yield from arg.walk()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Expr)
            and self._hash == other._hash
            and (self.op, self.data, self.args) == (other.op, other.data, other.args)
        )

    def __repr__(self) -> str:
        if self.op in BINARY:
            return f"({self.args[0]} {BINARY[self.op]} {self.args[1]})"
        if self.op == "Num":
            return str(self.data[0])
        return f"{self.op}({', '.join(map(repr, self.args + self.data))})"

    def __add__(self, other: Operand) -> "Expr":
        return Expr("Add", (self, number(other)))

    def __sub__(self, other: Operand) -> "Expr":
        return Expr("Sub", (self, number(other)))

    def __mul__(self, other: Operand) -> "Expr":
        return Expr("Mul", (self, number(other)))

    def __truediv__(self, other: Operand) -> "Expr":
        return Expr("Div", (self, number(other)))

    def __neg__(self) -> "Expr":
        return Expr("Neg", (self,))

    def __pow__(self, exponent: int) -> "Expr":
        return Expr("Pow", (self,), (exponent,))


def number(value: Operand) -> Expr:
    if isinstance(value, Expr):
        return value
    if max(abs(value.numerator), value.denominator).bit_length() > _MOST_BITS:
        raise OverflowError("a number is too long for Coq to read")
    top = Expr("Num", data=(value.numerator,))
    return top if value.denominator == 1 else top / value.denominator


VAR, PI = Expr("Var"), Expr("Pi")
ZERO, ONE = number(0), number(1)


def call(function: str, argument: Operand) -> Expr:
    return Expr(function, (number(argument),))


def partial_sum(term: Expr, first: int, m: int = 1, k: int = 0) -> Expr:
    return Expr("Sum", (term,), (first, m, k))


def power(base: Operand, m: int = 1, k: int = 0) -> Expr:
    return Expr("Power", (number(base),), (m, k))


def factorial(m: int = 1, k: int = 0) -> Expr:
    return Expr("Factorial", data=(m, k))


ALTERNATING = power(-1)
LOG, ROOT = call("Ln", VAR), call("Sqrt", VAR)


def sum_of(parts: Iterable[Expr]) -> Expr:
    listed = list(parts)
    return reduce(Expr.__add__, listed) if listed else ZERO


def product_of(factors: Iterable[tuple[Expr, int]]) -> Expr:
    """The product of the bases, each to its whole exponent."""
    listed = [(base, k) for base, k in factors if base != ONE]
    top, bottom = (
        [base if k * side == 1 else base ** (k * side) for base, k in listed if k * side > 0]
        for side in (1, -1)
    )
    numerator = reduce(Expr.__mul__, top) if top else ONE
    return numerator / reduce(Expr.__mul__, bottom) if bottom else numerator


@lru_cache(maxsize=4096)
def shift(m: int, k: int, e: Expr) -> Expr:
    """The expression with m·n + k in the place of n."""
    if e.is_constant:
        return e
    if e.op == "Var":
        return number(m) * VAR + k if m else number(k)
    args = e.args if e.op in BINDERS else tuple(shift(m, k, arg) for arg in e.args)
    if e.op not in SEQUENCES:
        return Expr(e.op, args, e.data)
    step, offset = e.index
    return Expr(e.op, args, (*e.data[:-2], step * m, step * k + offset))


def following(e: Expr) -> Expr:
    return shift(1, 1, e)
