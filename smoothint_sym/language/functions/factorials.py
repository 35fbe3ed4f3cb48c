"""Γ and its kin: ψ, factorials, binomials and rising factorials."""

from collections.abc import Callable

import sympy
from flint import acb, arb, arb_series, ctx
from sympy import Expr, S

from smoothint_sym.asymptotics import gamma
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact import special
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function, Names, removable_reciprocal
from smoothint_sym.language.conditions import (
    Condition,
    everywhere,
    no_pole,
    positive,
)
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Undefined,
    line_of,
)
from smoothint_sym.language.functions.exponentials import LOG, power
from smoothint_sym.language.functions.piecewise import whole_value

_MAX_WRITTEN_FACTORS = 100
_HALF = Constant(S.Half)


def _is_pole(x: Real) -> bool:
    return x.sign() <= 0 and whole_value(x) is not None


def _off_the_poles(x: Real) -> None:
    if _is_pole(x):
        raise Undefined("a pole of Γ, such as the factorial of a negative integer")


def _digamma_series(x: arb_series) -> arb_series:
    with series_length(ctx.cap + 1):
        about = arb_series([x[0], 1]).lgamma().derivative()
    return about(arb_series([0, *x.coeffs()[1:]]))


GAMMA = Function(
    "Gamma",
    sympy.gamma,
    Names("Gamma", r"\Gamma", "Gamma"),
    spellings=("Γ", "GAMMA"),
    domain=no_pole,
    is_analytic=True,
    exact=special.gamma,
    ball=arb.gamma,
    expansion=gamma.gamma,
    edge=_off_the_poles,
    derivative=lambda x: sympy.gamma(x) * sympy.digamma(x),
    series=arb_series.gamma,
    complex_ball=acb.gamma,
    mpmath=lambda mp, x: mp.gamma(x),
)
RECIPROCAL_GAMMA = Function(
    "rgamma",
    lambda x: 1 / sympy.gamma(x),
    Names("1/Gamma", r"1/\Gamma", "1/Gamma"),
    domain=everywhere,
    exact=lambda x: 1 / special.gamma(x),
    ball=arb.rgamma,
    expansion=gamma.reciprocal_gamma,
    edge=lambda x: Real.of(0) if _is_pole(x) else None,
    derivative=lambda x: -sympy.digamma(x) / sympy.gamma(x),
    series=arb_series.rgamma,
    complex_ball=acb.rgamma,
    mpmath=lambda mp, x: mp.rgamma(x),
)
DIGAMMA = Function(
    "digamma",
    sympy.digamma,
    Names("digamma", r"\psi", "PolyGamma"),
    domain=no_pole,
    exact=special.digamma,
    ball=arb.digamma,
    expansion=gamma.digamma,
    edge=_off_the_poles,
    derivative=lambda x: sympy.polygamma(1, x),
    series=_digamma_series,
    complex_ball=acb.digamma,
    shift=lambda value, x: value - 1 / x,
    mpmath=lambda mp, x: mp.digamma(x),
)


def _plus(x: Expression, k: int | Expr) -> Expression:
    return a.added(x, Constant(S(k)))


def _short_count(x: Expression) -> int | None:
    count = x.value if isinstance(x, Constant) else S.Half
    return int(count) if count.is_Integer and 0 <= count <= _MAX_WRITTEN_FACTORS else None


def _is_whole_line(x: Expression) -> bool:
    line = line_of(x)
    return line is not None and all(part.is_Integer for part in line)


def _counts_down(x: Expression, count: Expression) -> bool:
    """Whether x is or becomes negative, where Γ(x) has poles and (x)_count is read backwards."""
    if (line := line_of(x)) is None or any(part.free_symbols for part in line):
        return False
    if line[0] == 0:
        return bool(line[1].is_Integer and line[1] <= 0)
    return _is_whole_line(count) and sign(line[0]) < 0 and sign(line[0] + line[1] - 1) < 0


def _written_out(x: Expression, steps: range) -> Expression:
    """The product of x + k. Even an empty one has a value only where x has."""
    return a.multiplied(*(_plus(x, k) for k in steps)) if steps else a.raised(x, S.Zero)


def _rising(x: Expression, count: Expression) -> Expression:
    """x(x + 1)···(x + count - 1) = Γ(x + count)/Γ(x)."""
    if (short := _short_count(count)) is not None:
        return _written_out(x, range(short))
    if _counts_down(x, count):
        return _rising_backwards(x, count)
    return _rising_forwards(x, count)


def _rising_forwards(x: Expression, count: Expression) -> Expression:
    return a.multiplied(GAMMA(a.added(x, count)), RECIPROCAL_GAMMA(x))


def _rising_backwards(x: Expression, count: Expression) -> Expression:
    """(-m)_k = (-1)^k·m!/(m - k)!, for a whole k."""
    top, signs = _plus(a.negated(x), 1), power(Constant(S.NegativeOne), count)
    return a.multiplied(signs, GAMMA(top), RECIPROCAL_GAMMA(a.added(top, a.negated(count))))


def _is_reflected(top: Expression, bottom: Expression) -> bool:
    """Whether the top ends up negative and the bottom does not, as in binomial(-n, n)."""
    line = line_of(bottom)
    falls = line is not None and line[0].is_Integer and line[0] < 0
    return not falls and _counts_down(_plus(top, 1), bottom)


def _binomial(top: Expression, bottom: Expression) -> Expression:
    if (short := _short_count(bottom)) is not None:
        return a.multiplied(_written_out(top, range(0, -short, -1)), _over_factorial(bottom))
    is_fixed = isinstance(top, Constant) and not isinstance(bottom, Constant)
    if (is_fixed and _is_whole_line(bottom)) or _is_reflected(top, bottom):
        return _binomial_reflected(top, bottom)
    return _binomial_by_gamma(top, bottom)


def _binomial_by_gamma(top: Expression, bottom: Expression) -> Expression:
    gap = a.added(top, a.negated(bottom))
    return a.multiplied(GAMMA(_plus(top, 1)), _over_factorial(bottom), _over_factorial(gap))


def _binomial_reflected(top: Expression, bottom: Expression) -> Expression:
    """(-1)^k·(-top)_k/k!, for a whole k.

    Where top may be a negative integer, a negative k has no value: authors disagree on it.
    """
    signs = power(Constant(S.NegativeOne), bottom)
    if not isinstance(top, Constant):
        rising, is_zero_below = _rising_forwards(a.negated(top), bottom), False
    else:
        rising = _rising(a.negated(top), bottom)
        is_zero_below = not (as_rational(top.value).is_Integer and sign(top.value) < 0)
    below = (
        _over_factorial(bottom) if is_zero_below else removable_reciprocal(GAMMA(_plus(bottom, 1)))
    )
    return a.multiplied(signs, rising, below)


def _over_factorial(x: Expression) -> Expression:
    return RECIPROCAL_GAMMA(_plus(x, 1))


def _other_rising(x: Expression, count: Expression) -> Expression | None:
    rule = _rising_forwards if _counts_down(x, count) else _rising_backwards
    return _at_poles(rule, 1, x, count)


def _other_binomial(top: Expression, bottom: Expression) -> Expression | None:
    rule = _binomial_by_gamma if _is_reflected(top, bottom) else _binomial_reflected
    return _at_poles(rule, 0, top, bottom)


def _at_poles(
    rule: Callable[[Expression, Expression], Expression], least: int, x: Expression, k: Expression
) -> Expression | None:
    """Use the product formula when x can be a whole number below ``least``.

    The quotient of Γ values would be ∞/∞ there.
    """
    line = line_of(x)
    if x.symbols or k.symbols or isinstance(x, Constant) or _short_count(k) is not None:
        return None
    if line and sign(line[0]) > 0 and sign(line[1] - least) >= 0:
        return None
    with suppress_undecided(SmoothintError):  # such as a k that is not whole
        return rule(x, k)
    return None


def _at_whole_counts(_: Expr, count: Expr) -> list[Condition] | None:
    return [] if count.is_integer else None


def _double_factorial(x: Expression) -> Expression:
    """x!! = 2^(x/2)·Γ(x/2 + 1), times √(2/π) for odd x."""
    half = a.multiplied(x, _HALF)
    even = a.multiplied(power(Constant(S(2)), half), GAMMA(_plus(half, 1)))
    root, signs = sympy.sqrt(2 / sympy.pi), power(Constant(S.NegativeOne), x)
    if (line := line_of(x)) and line[0].is_even and line[1].is_Integer:
        return a.multiplied(even, Constant(root ** (line[1] % 2)))
    swing = a.multiplied(signs, Constant((1 - root) / 2))
    return a.multiplied(even, _plus(swing, (1 + root) / 2))


def _log_gamma(x: Expression) -> Expression:
    if isinstance(x, Constant) and not x.symbols and sign(x.value) > 0:
        return a.constant(special.log_gamma(x.value))
    return LOG(GAMMA(x))


FUNCTIONS = (
    GAMMA,
    DIGAMMA,
    Function(
        "factorial",
        sympy.factorial,
        Names("factorial", r"\operatorname{factorial}", "Factorial"),
        spellings=("fac",),
        define=lambda x: GAMMA(_plus(x, 1)),
        domain=lambda x: no_pole(x + 1),
        is_analytic=True,
    ),
    Function(
        "factorial2",
        sympy.factorial2,
        Names("factorial2", r"\operatorname{factorial2}", "Factorial2"),
        spellings=("fac2",),
        define=_double_factorial,
    ),
    Function(
        "binomial",
        sympy.binomial,
        Names("binomial", r"\binom{#1}{#2}", "Binomial"),
        (2, 2),
        ("comb", "binom"),
        _binomial,
        _other_binomial,
        domain=_at_whole_counts,
    ),
    Function(
        "rising",
        sympy.RisingFactorial,
        Names("rising", r"\left(#1\right)_{#2}", "Pochhammer"),
        (2, 2),
        ("rf", "pochhammer", "Pochhammer", "RisingFactorial", "poch"),
        _rising,
        _other_rising,
        domain=_at_whole_counts,
    ),
    Function(
        "loggamma",
        sympy.loggamma,
        Names("loggamma", r"\log\Gamma", "LogGamma"),
        spellings=("lgamma", "lngamma", "LogGamma", "gammaln", "log_gamma", "lnGAMMA"),
        define=_log_gamma,
        shift=lambda value, x: value - sympy.log(x),  # for x > 0, as in closed forms
        domain=lambda x: no_pole(x) + positive(sympy.gamma(x)),
    ),
)
