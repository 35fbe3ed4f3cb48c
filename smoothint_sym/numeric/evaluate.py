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
from smoothint_sym.numeric.many import for_each_index
from smoothint_sym.numeric.mpmath_route import Context, Mpf
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series.effort import has_quick_values
from smoothint_sym.series.family import (
    Family,
    FamilyLike,
    constant_part,
    numeric_terms,
    require_convergent,
)
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.term import UnwrittenRemainder

Engine = Literal["arb", "mpmath"]


@for_each_index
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
        _precision(members, digits, places, engine, at, is_sum=False),
        engine,
    )


@for_each_index
def partial_sum(
    family: FamilyLike,
    n: Number,
    digits: int | None = None,
    *,
    places: int | None = None,
    engine: Engine = "arb",
) -> Value:
    """S(n), the sum from the first index to n <= 10^1000, convergent or not; "inf" gives the total.

    A range or a list of n gives a list of values, and a NumPy array an array of them. So do
    ``coefficient`` and ``tail``.

    >>> print(partial_sum("paper", 10**18, digits=20))
    4.9999999999999999975e-19
    >>> print(*partial_sum("1/n", range(1, 4), digits=3))
    1.00 1.50 1.83
    """
    members = read_family(family)
    last = _last_index(members, n)
    if last is None:
        return total(members, digits, places=places, engine=engine)
    return by_engine(
        quantities.partial_sum(members, last),
        lambda mp: mpmath_route.partial_sum(mp, members, last),
        _precision(members, digits, places, engine, last),
        engine,
    )


@for_each_index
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
        _precision(members, digits, places, engine, last),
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
        _precision(members, digits, places, engine, None),
        engine,
    )


def _precision(
    family: Family,
    digits: int | None,
    places: int | None,
    engine: Engine,
    n: int | None,
    is_sum: bool = True,
) -> Precision:
    """The precision asked for. Above the usual limit, every term has to be one that reaches it."""
    most = limits.MAX_LONG_DIGITS if engine == "arb" else limits.MAX_DIGITS
    precision = precision_of(digits, places, most=most)
    if precision.count <= limits.MAX_DIGITS:
        return precision
    n, first = n and max(n, 0), max(family.first_index, 1)
    indices = [first, first + 1, (n or 0) + 1] if is_sum else [n or 0]
    for term in numeric_terms(family):
        is_quick = all(has_quick_values(term.tree, k, precision.bits) for k in indices)
        if not is_quick or (is_sum and not term.reaches(n, precision.bits)):
            raise SmoothintError(
                f"{precision.count:,} digits are out of reach for the term "
                f"{quoted(term.tree.text())}: ask for at most {limits.MAX_DIGITS:,}"
            )
    return precision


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
            return fraction_of(
                exact.coefficient(members, inputs.index(n, "n", members.first_index))
            )
        last = _last_index(members, n)
        if last is None or quantity == "tail":
            require_convergent(members)
        if last is None:
            return fraction_of(constant_part(members)) if quantity == "S" else Fraction(0)
        written = exact.partial_sum if quantity == "S" else exact.tail
        return fraction_of(written(members, last, limits.MAX_EXACT_BITS))


def _last_index(family: Family, n: Number) -> int | None:
    """The N of a sum, from the empty sum on; None for infinity."""
    return inputs.index_or_infinity(n, minimum=family.first_index - 1)


def fraction_of(constant: Expr) -> Fraction:
    constant = simplified(constant)
    if constant.is_Rational:
        return Fraction(constant)
    if constant.has(UnwrittenRemainder, Power):
        raise SmoothintError("N is too large for an exact fraction: ask for digits")
    raise SmoothintError("the value does not reduce to a fraction: ask for digits")
