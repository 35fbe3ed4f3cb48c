"""Numbers as callers pass them, read exactly and held to the limits."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import SupportsFloat, TypeAlias

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign, simplified
from smoothint_sym.language.reading import read_constant
from smoothint_sym.language.syntax import parse

Number: TypeAlias = str | SupportsFloat

_INFINITY = re.compile(r"\+?(inf|infinity|oo|∞|\\infty)", re.IGNORECASE)
_MAY_BE_INFINITE = (str, float, Decimal)
_NOT_FINITE = re.compile(r"[-+−]?(s?nan|inf|infinity|z?oo|∞)", re.IGNORECASE)
_GROUPS_OF_THREE = re.compile(r"(?<!\d)\d{1,3}(?:,\d{3}(?!\d))+")
_THOUSANDS = re.compile(r"(?<!\d)(?<!\d\.)[1-9]\d{0,2}(?:,0\d\d(?!\d))+")
# 0,05 has a decimal comma, and nobody means the range 1..1 in 1..1,500.
_STRAY_COMMA = re.compile(r"\d,0\d\d|(?<![\d.])0,0\d|(?<!\d)(\d{1,3})\.\.\1,\d{3}(?!\d)")


def exact(value: Number, name: str, *, symbolic: bool = False) -> Expr:
    """A real constant. A float stands for the decimal it prints as, so 0.2 is 1/5.

    With ``symbolic``, a SymPy expression may keep its symbols.
    """
    if isinstance(value, bool) or not isinstance(value, str | SupportsFloat):
        raise SmoothintError(f"{name} must be a number, not {type(value).__name__}")
    if isinstance(value, str) and re.fullmatch(r"\[[^][(),]*,[^][(),]*\]", value.strip()):
        raise SmoothintError(f"{name} must be a single number here, not the range {quoted(value)}")
    if isinstance(value, numbers.Rational):
        return constants.checked(rational(Fraction(int(value.numerator), int(value.denominator))))
    if hasattr(value, "_mpf_") and hasattr(value, "context") and value._mpf_[1]:
        return _binary(value._mpf_)
    text = plain(value) if isinstance(value, sympy.Basic) else str(value).strip()
    if not text:
        raise SmoothintError(f"{name} is missing")
    if _NOT_FINITE.fullmatch(text):
        raise SmoothintError(f"{name} must be a finite number, not {quoted(text)}")
    declared = frozenset(symbol.name for symbol in getattr(value, "free_symbols", ()))
    try:
        constant = _read(text, declared)
    except SmoothintError as error:
        raise type(error)(f"{name}: {error}") from None
    if constant.free_symbols and not (symbolic and declared):
        raise SmoothintError(f"{name} must be a number, not {quoted(text)}")
    return constant


@lru_cache(maxsize=256)
def _read(text: str, declared: frozenset[str]) -> Expr:
    return read_constant(parse(text, declared), {})


def positive(value: Number, name: str) -> Expr:
    constant = exact(value, name)
    if sign(constant) <= 0:
        raise SmoothintError(f"{name} must be positive, not {quoted(plain(constant))}")
    return constant


def width(value: Number) -> Expr:
    """The bump width δ."""
    delta, most = positive(value, "delta"), limits.MAX_DELTA_EXPONENT
    if sign(delta - 10**most) > 0 or sign(delta * 10**most - 1) < 0:
        raise SmoothintError(f"delta must lie between 1e-{most} and 1e{most}")
    return delta


def guideline(bound: Number, rho: Number) -> tuple[Expr, Expr]:
    """C and ρ of the paper's geometric bound C·ρⁿ."""
    ratio = positive(rho, "rho")
    if sign(ratio - 1) >= 0:
        raise SmoothintError("rho must be below 1")
    return positive(bound, "C"), ratio


def index(value: Number, name: str = "N", minimum: int = 0) -> int:
    """A whole number such as 8, "10^18" or 1e18, from ``minimum`` to the limit on N."""
    if type(value) is not int:
        constant = simplified(exact(value, name))
        if not constant.is_Integer:
            raise SmoothintError(f"{name} must be a whole number, not {quoted(value)}")
        value = int(constant)
    if value < minimum:
        raise SmoothintError(f"{name} must be at least {minimum}")
    if value > limits.MAX_INDEX:
        raise SmoothintError(f"{name} must be at most 10^{limits.MAX_INDEX_EXPONENT}")
    return value


def index_or_infinity(value: Number, name: str = "N", minimum: int = 0) -> int | None:
    """Like ``index``, with None for ``inf``."""
    return None if is_infinity(value) else index(value, name, minimum)


def is_infinity(value: Number) -> bool:
    may_be = isinstance(value, _MAY_BE_INFINITE) or value is sympy.oo
    return may_be and _INFINITY.fullmatch(str(value).strip()) is not None


def comma_separated(text: str) -> list[str]:
    """The items of a typed list. A comma inside brackets, as in Li(2, 1/3), does not separate.

    Nor does one that can only mark thousands, as in 1,000,000.
    """
    items, depth = [""], 0
    for piece in re.split(r"([][(){},])", _without_thousands(text)):
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        if piece == "," and depth == 0:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items if item.strip()]


def _without_thousands(text: str) -> str:
    joined = _THOUSANDS.sub(lambda match: match[0].replace(",", ""), text)
    # Once one comma marks thousands, any other before three digits may do so too.
    is_mixed = joined != text and any(
        not _THOUSANDS.fullmatch(run) for run in _GROUPS_OF_THREE.findall(text)
    )
    if is_mixed or _STRAY_COMMA.search(joined):
        raise SmoothintError(
            f"{quoted(text)} is ambiguous: write numbers without commas, and ', ' between them"
        )
    return joined


def range_parts(text: str) -> tuple[str, str, str]:
    """FIRST, LAST and STEP of a typed FIRST..LAST:STEP; a single number is its own range."""
    span, has_step, step = text.partition(":")
    first, has_last, last = span.replace("...", "..").partition("..")
    if has_step and not has_last:
        raise SmoothintError(f"a range is FIRST..LAST or FIRST..LAST:STEP, not {quoted(text)}")
    return first, last if has_last else first, step if has_step else "1"


def _binary(parts: tuple[int, int, int, int]) -> Expr:
    negative, mantissa, exponent, _ = parts
    scale = constants.power(sympy.Integer(2), sympy.Integer(exponent))
    return constants.checked((-1) ** negative * int(mantissa) * scale)
