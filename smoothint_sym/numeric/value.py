"""A correctly rounded decimal together with a proved enclosure of the true number."""

import re
import sys
from collections.abc import Callable
from dataclasses import InitVar, dataclass, replace
from decimal import Decimal
from typing import Any

import flint
import mpmath
import sympy
from flint import arb
from mpmath import libmp

from smoothint_sym import limits
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted, suppress_undecided
from smoothint_sym.exact.balls import dyadic, integer_text, working_precision
from smoothint_sym.exact.printing import latex_number
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.numeric import operands, rounding
from smoothint_sym.numeric.arithmetic import Arithmetic
from smoothint_sym.numeric.rounding import Precision, Rounded, precision_of, round_ball

_FORMAT = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ]?)(?P<zero>0?)(?P<width>\d{0,5})(?P<group>,?)"
    r"(?:\.(?P<count>\d{1,9}))?(?P<kind>[eEfFgG%]?)"
)


_MAX_OPERATIONS = 32  # that a result of arithmetic remembers; beyond them it keeps only a ball


@dataclass(frozen=True, repr=False, eq=False, slots=True)
class Value(Arithmetic, arb):
    """A number whose ``str`` is its correctly rounded decimal, ties to even.

    ``float``, ``mpmath.mpf`` and ``sympy.sympify`` convert it. ``format`` rounds the true number
    afresh, and refuses digits that the enclosure does not prove. Values are equal when they
    print the same decimal. Every other comparison, and arithmetic, is of the true number.

    It is also its enclosure as an ``arb``: flint takes any other kind of number to be exact.
    """

    _decimal: Rounded
    _precision: Precision
    # The sign of (true number - decimal), which settles ties when rounding more coarsely.
    _side: int | None
    _middle: tuple[int, int]
    _radius: tuple[int, int]
    # Where more digits come from. A pickle leaves it behind.
    _source: Real | None = None
    _operations: int = 0
    # The enclosure as a ball, if at hand: copying it is quicker than building it from its parts.
    _ball: InitVar[arb | None] = None

    def __post_init__(self, _ball: arb | None) -> None:
        arb.__init__(self, arb(self._middle, self._radius) if _ball is None else _ball)

    @property
    def mpf(self) -> mpmath.mpf:
        """The midpoint of the enclosure, in full whatever mpmath's precision is."""
        return mpmath.mp.make_mpf(self._mpf_)

    @property
    def enclosure(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """Numbers (lower, upper) proved to have the true one between them."""
        radius, bits = libmp.from_man_exp(*self._radius), self._bits
        lower = libmp.mpf_sub(self._mpf_, radius, bits, libmp.round_floor)
        upper = libmp.mpf_add(self._mpf_, radius, bits, libmp.round_ceiling)
        return mpmath.mp.make_mpf(lower), mpmath.mp.make_mpf(upper)

    @property
    def is_exact(self) -> bool:  # type: ignore[override]
        """Whether the printed decimal is proved to be the number itself."""
        return self._side == 0

    # Arb's own versions of these three would call ``is_exact`` as a method.

    def man_exp(self) -> tuple[flint.fmpz, flint.fmpz]:
        """(m, e) with the number equal to m·2^e; ValueError unless its enclosure is one point."""
        return arb(self).man_exp()

    def fmpq(self) -> flint.fmpq:
        """The number as a fraction; ValueError unless it is known exactly."""
        mantissa, exponent = self._decimal
        if self.is_exact and abs(exponent) < limits.MAX_LONG_DIGITS:
            return mantissa * flint.fmpq(10) ** exponent
        return arb(self).fmpq()

    def fmpz(self) -> flint.fmpz:
        """The number as an integer; ValueError unless it is known to be one."""
        if (fraction := self.fmpq()).q != 1:
            raise ValueError("fmpz requires an exact integer value")
        return fraction.p

    @property
    def _bits(self) -> int:
        return max(self._middle[0].bit_length(), self._precision.bits) + 64

    @property
    def _mpf_(self) -> tuple[int, int, int, int]:
        return libmp.from_man_exp(*self._middle)

    @property
    def _mpi_(self) -> tuple[object, ...]:
        return tuple(end._mpf_ for end in self.enclosure)

    def _real(self) -> Real:
        if self.is_exact:
            return _as_real(self._decimal)
        return self._source or Real(lambda: arb(self))

    def _derived(
        self, number: Real, *sources: "Value", precision: Precision | None = None
    ) -> "Value":
        precisions = (source._precision for source in sources)
        precision = precision or min(precisions, key=lambda p: (p.in_places, p.count))
        value = certify(operands.remembered(number), precision)
        count = 0 if value.is_exact else 1 + sum(source._operations for source in sources)
        if count <= _MAX_OPERATIONS:
            return replace(value, _operations=count)
        with working_precision(4 * value._bits):
            close = number.enclose()
        return replace(value, _source=Real(lambda: close) if close.is_finite() else None)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Value):
            return (self._decimal, self._precision) == (other._decimal, other._precision)
        return self._equals_number(other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    def __hash__(self) -> int:
        """The hash that Python gives the printed decimal in any of its number types."""
        mantissa, exponent = self._decimal
        modulus = sys.hash_info.modulus
        size = abs(mantissa) * pow(10, exponent, modulus) % modulus
        return hash(-size if mantissa < 0 else size)

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> "Value":
        return self

    def __str__(self) -> str:
        return self._precision.text(self._decimal)

    def __repr__(self) -> str:
        return f"Value({self})"

    def __float__(self) -> float:
        with working_precision(self._bits):
            return float(arb(self._middle))

    @with_default_settings
    def _sympy_(self) -> sympy.Float:
        """A Float with as many digits as are printed."""
        mantissa = abs(self._decimal.mantissa)
        return sympy.Float(self.mpf, len(integer_text(mantissa))) if mantissa else sympy.Float(0)

    def latex(self) -> str:
        """The printed decimal in LaTeX, without dollar signs."""
        return latex_number(str(self))

    def _latex(self, _printer: object) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    @with_default_settings
    def __format__(self, spec: str) -> str:
        match = _FORMAT.fullmatch(spec)
        if not match:
            raise SmoothintError(f"{quoted(spec)} is not a format for a number")
        text = self._formatted(match["kind"], match["count"], match["group"])
        sign, text = ("-", text[1:]) if text[0] == "-" else (match["sign"].strip("-"), text)
        if match["zero"] and not match["align"]:
            return (sign + text).zfill(int(match["width"] or 0))
        return format(sign + text, (match["align"] or ">") + match["width"])

    def _formatted(self, kind: str, count: str | None, group: str) -> str:
        if not kind and count is None:
            return str(self)
        wanted = 6 if count is None else int(count)
        if kind in ("f", "F", "%"):
            number = self._rounded(precision_of(places=wanted + 2 * (kind == "%")))
            return format(Decimal(number.text(rounding.positional)), f"{group}.{wanted}{kind}")
        if kind in ("e", "E"):
            number = self._rounded(precision_of(digits=wanted + 1))
            text = number.text(rounding.scientific, 2) if number.mantissa else f"{0:.{wanted}e}"
        else:
            text = self._rounded(precision_of(digits=max(1, wanted))).text(rounding.general, 2)
        return text.upper() if kind.isupper() else text

    def _rounded(self, precision: Precision) -> Rounded:
        if self.is_exact:
            return certify(_as_real(self._decimal), precision)._decimal
        with working_precision(self._bits + precision.bits):
            enclosure = arb(self._middle, self._radius)
            found = round_ball(enclosure, precision, self._side_of)
        if found is None:
            raise UndecidedError("the value does not hold that many digits: compute it with more")
        return found[0]

    def _side_of(self, tie: Rounded) -> int | None:
        shift = tie.exponent - self._decimal.exponent
        is_decimal = shift >= 0 and tie.mantissa * 10**shift == self._decimal.mantissa
        return self._side if is_decimal else None

    def __reduce__(self) -> tuple[Callable[..., "Value"], tuple[object, ...]]:
        precision = (self._precision.count, self._precision.in_places)
        return _restore, (tuple(self._decimal), precision, self._side, self._middle, self._radius)


def certify(number: Real, precision: Precision) -> Value:
    """Round a number correctly, raising the working precision until its ball allows that."""
    checkpoint()
    with working_precision(precision.bits):  # nearly always enough
        if (value := _value(number, number.enclose(), precision)) is not None:
            return value
    for bits, enclosure in number.later_enclosures(precision.bits):
        with working_precision(bits):
            if (value := _value(number, enclosure, precision)) is not None:
                return value
    raise UndecidedError("the number is too close to zero or to a rounding tie to prove its digits")


def _value(number: Real, enclosure: arb, precision: Precision) -> Value | None:
    """The number rounded, or None if this enclosure of it is too wide."""
    found = round_ball(enclosure, precision, lambda tie: _side(number, tie, precision))
    if found is None:
        return None
    decimal, side = found
    if side is None:
        side = _side(number, decimal, precision, extra=256)
    if side == 0:
        enclosure = _as_real(decimal).enclose()
    middle, radius = dyadic(enclosure), dyadic(enclosure.rad())
    source = None if side == 0 else number
    return Value(decimal, precision, side, middle, radius, source, _ball=enclosure)


def decimal_text(number: Real, digits: int = 6) -> str:
    """A number for a message or a witness: correctly rounded, and no zeros after an exact end."""
    value = certify(number, Precision(digits))
    mantissa, mark, exponent = str(value).partition("e")
    if value.is_exact and "." in mantissa:
        mantissa = mantissa.rstrip("0").removesuffix(".")
    return mantissa + mark + exponent


def latex_equality(value: Value) -> str:
    """Such as "= 0.5", or "\\approx 0.33" where the decimal is not the number itself."""
    return ("= " if value.is_exact else r"\approx ") + value.latex()


def _as_real(decimal: Rounded) -> Real:
    return operands.scaled(decimal.mantissa, 10, decimal.exponent)


def _side(number: Real, decimal: Rounded, precision: Precision, extra: int = 4096) -> int | None:
    with suppress_undecided():
        return (number - _as_real(decimal)).sign(precision.bits, extra)
    return None


def _restore(
    decimal: tuple[int, int],
    precision: tuple[int, bool],
    side: int | None,
    middle: tuple[int, int],
    radius: tuple[int, int],
) -> Value:
    """Pickles refer to this function by name: keep its name, place and arguments."""
    return Value(Rounded(*decimal), Precision(*precision), side, middle, radius)
