"""How a ``Value`` behaves as a number: comparisons by proof, and correctly rounded arithmetic."""

import operator
from collections.abc import Callable
from typing import Any, Self

import sympy

from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.numeric import operands
from smoothint_sym.numeric.rounding import Precision, Rounded, precision_of


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[["Arithmetic", Any], bool]:
    def compare(self: "Arithmetic", other: Any) -> bool:
        number = other._real() if isinstance(other, Arithmetic) else operands.real_of(other)
        if number is None:
            return NotImplemented
        if isinstance(number, float):  # infinite or nan, so any finite number compares alike
            return holds(0, number)
        return holds(0 if other is self else (self._real() - number).sign(), 0)

    return compare


def _operation(apply: Callable[[Real, Real], Real], reflected: bool = False) -> Any:
    def combine(self: "Arithmetic", other: Any) -> Any:
        if isinstance(other, Arithmetic):
            number, sources = other._real(), [self, other]
        elif hasattr(other, "_mpf_") or isinstance(other, sympy.Basic):
            return NotImplemented  # mpmath, SymPy and flint give a number of their own
        else:
            found = operands.real_of(other)
            if not isinstance(found, Real):
                return NotImplemented
            number, sources = found, [self]
        pair = (number, self._real()) if reflected else (self._real(), number)
        return self._derived(apply(*pair), *sources)

    return combine


@with_default_settings
class Arithmetic:
    """The operators, which act on the true number and never on its decimal."""

    __slots__ = ()
    _decimal: Rounded
    _precision: Precision

    def _real(self) -> Real:
        raise NotImplementedError

    def _derived(self, number: Real, *sources: Any, precision: Precision | None = None) -> Self:
        """The result of an operation on ``sources``, rounded as they are unless told otherwise."""
        raise NotImplementedError

    _equals_number = _comparison(operator.eq)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    __add__ = __radd__ = _operation(operator.add)
    __mul__ = __rmul__ = _operation(operator.mul)
    __sub__, __rsub__ = _operation(operator.sub), _operation(operator.sub, True)
    __truediv__, __rtruediv__ = _operation(operands.quotient), _operation(operands.quotient, True)
    __pow__, __rpow__ = _operation(operands.power), _operation(operands.power, True)

    def __bool__(self) -> bool:
        return self._real().sign() != 0

    def __pos__(self) -> Self:
        return self

    def __neg__(self) -> Self:
        return self._derived(-self._real(), self)

    def __abs__(self) -> Self:
        return self._derived(abs(self._real()), self)

    def __round__(self, places: int | None = None) -> Any:
        """The nearest int, or the value to that many places; ties go to even."""
        if places is not None and places < 0:
            return round(self / 10**-places) * 10**-places
        rounded = self._derived(self._real(), self, precision=precision_of(places=places or 0))
        mantissa, exponent = rounded._decimal
        if places is None:
            return mantissa
        return self._derived(operands.scaled(mantissa, 10, exponent), precision=rounded._precision)

    def __floor__(self) -> int:
        return floor_of(self._real())

    def __ceil__(self) -> int:
        return -(-self).__floor__()

    def __int__(self) -> int:
        return self.__ceil__() if self < 0 else self.__floor__()

    __trunc__ = __int__
