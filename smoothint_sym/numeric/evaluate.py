"""The public functions that give a family's numbers."""

from collections.abc import Callable
from fractions import Fraction
from typing import Literal

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.constants import Power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import simplified
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric import exact, mpmath_route, quantities
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.mpmath_route import Context, Mpf
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series.family import Family, FamilyLike, constant_part, require_convergent
from smoothint_sym.series.family import family as read_family

Engine = Literal["arb", "mpmath"]


def coefficient(
    family: FamilyLike,
    n: Number,
    digits: int | None = None,
    *,
    places: int | None = None,
    engine: Engine = "arb",
) -> Value:
    """aₙ from the first index on, to significant ``digits`` (20 by default) or decimal ``places``.

    With ``engine="mpmath"`` mpmath computes the number too, and must give the same digits.

    >>> print(coefficient("paper", 3, digits=5))
    -0.29167
    """
    members = read_family(family)
    at = inputs.index(n, "n", members.first_index)
    return by_engine(
        quantities.coefficient(members, at),
        lambda mp: mpmath_route.coefficient(mp, members, at),
        precision_of(digits, places),
        engine,
    )


def partial_sum(
    family: FamilyLike,
    n: Number,
    digits: int | None = None,
    *,
    places: int | None = None,
    engine: Engine = "arb",
) -> Value:
    """S(n), the sum from the first index to n <= 10^1000, convergent or not; "inf" gives the total.

    >>> print(partial_sum("paper", 10**18, digits=20))
    4.9999999999999999975e-19
    """
    members = read_family(family)
    last = _last_index(members, n)
    if last is None:
        return total(members, digits, places=places, engine=engine)
    return by_engine(
        quantities.partial_sum(members, last),
        lambda mp: mpmath_route.partial_sum(mp, members, last),
        precision_of(digits, places),
        engine,
    )


def tail(
    family: FamilyLike,
    n: Number,
    digits: int | None = None,
    *,
    places: int | None = None,
    engine: Engine = "arb",
) -> Value:
    """The sum over indices above n, of a convergent series.

    >>> print(tail("2^-n/n", 10**6, digits=5))
    1.0100e-301036
    """
    members = read_family(family)
    last = _last_index(members, n)
    if last is None:
        require_convergent(members)
        return certify(Real.of(0), precision_of(digits, places))
    return by_engine(
        quantities.tail(members, last),
        lambda mp: mpmath_route.tail(mp, members, last),
        precision_of(digits, places),
        engine,
    )


def total(
    family: FamilyLike,
    digits: int | None = None,
    *,
    places: int | None = None,
    engine: Engine = "arb",
) -> Value:
    """Σ aₙ. A divergent series raises DivergentError.

    >>> print(total("paper"), total("trig", digits=10))
    0 -0.3132616875
    """
    members = read_family(family)
    return by_engine(
        quantities.total(members),
        lambda mp: mpmath_route.total(mp, members),
        precision_of(digits, places),
        engine,
    )


def by_engine(
    number: Real, in_mpmath: Callable[[Context], Mpf], precision: Precision, engine: Engine
) -> Value:
    """Round the number. mpmath's result proves nothing alone, so it is held to the enclosure."""
    if engine not in ("arb", "mpmath"):
        raise SmoothintError(f"unknown engine {quoted(engine)}: use arb or mpmath")
    value = certify(number, precision)
    if engine == "mpmath":
        printed = len(str(value).partition("e")[0].lstrip("-0."))
        confirmed(number, in_mpmath, 10 * printed // 3 + 16)
    return value


def exact_value(family: FamilyLike, quantity: Literal["a", "S", "tail"], n: Number) -> Fraction:
    """The quantity at n as a fraction, where it is one of moderate length.

    >>> exact_value("paper", "S", 5)
    Fraction(-91, 960)
    """
    members = read_family(family)
    if quantity not in ("a", "S", "tail"):
        raise SmoothintError("only a, S and tail have exact fractions")
    with LOCK:
        if quantity == "a":
            return _fraction(exact.coefficient(members, inputs.index(n, "n", members.first_index)))
        last = _last_index(members, n)
        if last is None or quantity == "tail":
            require_convergent(members)
        if last is None:
            return _fraction(constant_part(members)) if quantity == "S" else Fraction(0)
        written = exact.partial_sum if quantity == "S" else exact.tail
        return _fraction(written(members, last, limits.MAX_EXACT_BITS))


def _last_index(family: Family, n: Number) -> int | None:
    """The N of a sum, from the empty sum on; None for infinity."""
    return inputs.index_or_infinity(n, minimum=family.first_index - 1)


def _fraction(constant: Expr) -> Fraction:
    constant = simplified(constant)
    if constant.is_Rational:
        return Fraction(constant)
    if constant.has(exact.Remainder, Power):
        raise SmoothintError("N is too large for an exact fraction: ask for digits")
    raise SmoothintError("the value does not reduce to a fraction: ask for digits")
