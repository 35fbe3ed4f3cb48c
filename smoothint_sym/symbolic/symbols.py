"""The symbols of the formulas. They carry no assumptions, so ``Symbol("N")`` is the same N."""

from sympy import Expr, Symbol

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.series.family import Family

N = Symbol("N")
n = Symbol("n")  # the index of summation
t = Symbol("t")  # the argument of f_N
y = Symbol("y")  # an observed value of I
k = Symbol("k")  # the segment from N = k to N = k + 1
N0 = Symbol("N0")  # the point about which a smooth map is inverted
delta = Symbol("delta")
kappa = Symbol("kappa")  # a sharpness without a value
M = Symbol("M")  # 2N + 1


def reserve(family: Family, *symbols: Expr) -> None:
    """Refuse a family that uses, as a parameter, a letter which the formula needs."""
    for symbol in symbols:
        if symbol.is_Symbol and symbol.name in family.free_parameters:
            raise SmoothintError(
                f"this formula uses the name {quoted(symbol)}: rename the family's parameter"
            )


def unused_name(family: Family, name: str) -> str:
    """The name, or a variant of it if the family has such a parameter."""
    while name in family.free_parameters:
        name += "1"
    return name
