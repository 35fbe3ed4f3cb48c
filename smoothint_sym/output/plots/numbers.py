"""Proved numbers as the floats that a figure needs, or a refusal where floats cannot hold them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from sympy import Expr, S

from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.printing import latex_number
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.column import Column
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.series.family import Family

MAX_EXPONENT = 200  # short of float64's 308, as matplotlib adds margins and ticks beyond the data
_DIGITS = Precision(17)


class Counts(NamedTuple):
    """How many codes a figure shows."""

    least: int
    usual: int
    most: int


def read_count(value: Number, name: str, least: int, most: int) -> int:
    count = inputs.index(value, name, least)
    if count > most:
        raise SmoothintError(f"{name} must be at most {most} in this plot")
    return count


def read_last(family: Family, value: Number | None, name: str, counts: Counts) -> int:
    """The last N of a figure. Without a value, that of the usual number of codes."""
    (least, usual, most), before = counts, family.first_index - 1
    if value is None:
        return before + usual
    return read_count(value, name, before + least, max(before, 0) + most)


def sum_texts(family: Family, n_max: int, factor: Expr = S.One) -> Sequence[str]:
    """factor·S(N) from the first index to n_max, as decimals."""
    return Column("S", family, _DIGITS, factor).texts(range(family.first_index, n_max + 1))


def coefficient_texts(family: Family, n_max: int) -> Sequence[str]:
    return Column("a", family, _DIGITS).texts(range(family.first_index, n_max + 1))


def size_text(number: Real) -> str:
    return decimal_text(abs(number), _DIGITS.count)


def exponents(texts: Iterable[str]) -> Floats:
    """log₁₀ of the size of each decimal, however large or small; nan for zero."""

    def exponent(text: str) -> float:
        mantissa, _, power = text.partition("e")
        size = abs(Decimal(mantissa))
        return math.log10(size) + float(power or 0) if size else math.nan

    return np.array([exponent(text) for text in texts], dtype=np.float64)


def on_linear_axis(texts: Sequence[str], name: str) -> Floats:
    """Only the largest must be in range: beside it, the others may round to zero."""
    require_drawable(np.fmax.reduce(exponents(texts), keepdims=True), name)
    return np.array([float(text) for text in texts])


def require_drawable(powers: Floats, name: str) -> None:
    for side, word in ((1, "above 1e"), (-1, "below 1e-")):
        if (side * powers > MAX_EXPONENT).any():
            raise SmoothintError(f"{name} is {word}{MAX_EXPONENT} in size, which no axis can show")


def label_number(number: Real | Expr, digits: int = 4) -> str:
    """A number for math mode, in matplotlib and LaTeX alike."""
    return latex_number(decimal_text(Real.of(number), digits))
