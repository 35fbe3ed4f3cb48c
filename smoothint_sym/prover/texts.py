"""Short texts for the constants, scales, indices and residue classes that a verdict names."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits, simplified
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.printing import layout_of, statement_text
from smoothint_sym.printing.layout import Layout, fraction_parts, quotient

PARITY_NAMES = ("even", "odd")
_MAX_SHORT_TEXT = 24


def class_text(residues: tuple[int, ...], modulus: int, index: str = "N") -> str:
    """Such as "even `N`", or "`N mod 3 = 1`"; ``index`` may carry a bound."""
    if len(residues) == modulus:
        return f"`{index}`"
    if modulus == 2:
        return f"{PARITY_NAMES[residues[0]]} `{index}`"
    return f"`{index}` with remainder {' or '.join(map(str, residues))} modulo {modulus}"


def scaled_text(size: Expr | str, scale: Scale, index: str = "N") -> str:
    """A positive size times a scale, such as ``1/(2·N)``. Nothing in it is rounded."""
    return statement_text(scaled_layout(size, scale.expression(sympy.Symbol(index))))


def scaled_layout(size: Expr | str, shape: Expr) -> Layout:
    """A positive size, exact or already printed, times a formula, with one bar for both."""
    if not isinstance(size, str):
        if not _is_long_decimal(size):
            return layout_of(sympy.Mul(_shortest(size), shape, evaluate=False))
        size = exact_text(size)
    (top, bottom), (above, below) = (fraction_parts(layout_of(x)) for x in (size, shape))
    return quotient(top + above, bottom + below)


def exact_text(constant: Expr) -> str:
    """The constant itself, in the shortest form at hand."""
    if _is_long_decimal(constant):
        return decimal_text(Real.of(constant), 31 + height_bits(constant) // 3)
    return statement_text(_shortest(constant))


def _is_long_decimal(constant: Expr) -> bool:
    """Whether the constant reads better as a decimal, as 0.4999999 does."""
    return bool(constant.is_Rational and height_bits(constant) > 20 and 10**30 % constant.q == 0)


def _shortest(constant: Expr) -> Expr:
    return min(constant, simplified(constant), key=lambda form: len(plain(form)))


def is_short(constant: Expr) -> bool:
    """Whether the exact text of the constant is short enough for a sentence."""
    return height_bits(constant) < 200 and len(exact_text(constant)) <= _MAX_SHORT_TEXT


def constant_text(constant: Expr) -> str:
    """The constant itself if it is short, else six correctly rounded digits."""
    return exact_text(constant) if is_short(constant) else decimal_text(Real.of(constant), 6)


def index_text(n: int) -> str:
    """A whole number in full, or to four digits when it is long."""
    return str(n) if n < 10**21 else f"{decimal_text(Real.of(n), 4)} (rounded)"


def joined(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
