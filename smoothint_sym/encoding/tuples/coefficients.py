"""What the tuple algorithms ask of the coefficients, separable or coupled."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from flint import arb
from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import dyadic, nearest_whole, working_precision
from smoothint_sym.exact.real import Real

Point: TypeAlias = tuple[int, ...]

MAX_TABLE_BITS = 2**31  # of all the integers in one table
_EXTRA_BITS = 200_000  # enough for the longest number that can be typed


class AxisSums(NamedTuple):
    """Sums in fixed point: values[k] is within ``error`` of 2^bits times the k-th sum."""

    values: list[int]
    error: int


class Coefficients(Protocol):
    """The weights of bumps that are numbered by tuples."""

    @property
    def firsts(self) -> Point:
        """The first index of each axis."""

    def sum(self, ns: Point) -> Real:
        """The sum of the coefficients over all n <= ns."""

    def bumps(self, ns: Point, t: Sequence[Expr], delta: Expr) -> Real:
        """The sum of the coefficients, each times its bump at t."""

    def factors(self, shape: Point, bits: int) -> list[AxisSums]:
        """Lists whose products, in row-major order, are the sums on a grid of so many N an axis."""

    def distinct(self, factors: list[AxisSums]) -> list[list[int]]:
        """The positions in each factor, less some whose sum is proved to have come before."""

    def key(self, ns: Point) -> Hashable:
        """Tuples with one key are proved to have one sum."""


def check_table(entries: int, bits: int) -> None:
    if entries * bits > MAX_TABLE_BITS:
        raise UndecidedError("the integrals need too many digits to be told apart: lower n_max")


def fixed_point(number: Real, bits: int) -> int:
    """An integer within 1 of 2^bits times the number."""
    for precision, value in number.enclosures(bits + 64, _EXTRA_BITS):
        with working_precision(precision):
            if (found := nearest_integer(value * arb((1, bits)))) is not None:
                return found
    raise UndecidedError("the value is too large to compare with the integrals")


def nearest_integer(value: arb) -> int | None:
    """An integer within 1 of every number in the ball; None if it is too wide to be sure."""
    if not value.rad() < 0.5:
        return None
    mantissa, exponent = dyadic(value)
    check_table(64, exponent)
    return nearest_whole(mantissa, exponent)
