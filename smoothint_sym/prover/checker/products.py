"""Products in closed form: those of rational functions and powers, by rising factorials."""

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.language import arithmetic
from smoothint_sym.language import expression as e
from smoothint_sym.language.functions import FUNCTIONS, power
from smoothint_sym.prover.runs import first_exception

_K = sympy.Dummy("k", dummy_index=3, integer=True)


def closed_product(
    factor: e.Expression, first: int, lower: e.Expression, upper: e.Expression
) -> e.Expression | None:
    """The product of the factor from ``lower`` >= first to ``upper``, or None if none is found."""
    with suppress_undecided(SmoothintError):
        if factor.symbols or first_exception(factor, (-1, 0, 1), first) is None:
            return _product(factor, lower, arithmetic.added(upper, _line(-1, 1, lower)))
    return None


def _product(factor: e.Expression, lower: e.Expression, count: e.Expression) -> e.Expression | None:
    match factor:
        case e.Constant():
            return power(factor, count)
        case e.Geometric(ratio):  # the exponents add up to count·(2·lower + count - 1)/2
            ends = arithmetic.added(_line(2, -1, lower), count)
            return power(e.Constant(ratio), arithmetic.multiplied(count, ends, e.Constant(S.Half)))
        case e.Product(parts):
            found = [closed for part in parts if (closed := _product(part, lower, count))]
            return arithmetic.multiplied(*found) if len(found) == len(parts) else None
        case e.Power(base, exponent) if exponent.is_Integer:
            closed = _product(base, lower, count)
            return closed and arithmetic.raised(closed, exponent)
    if (line := e.line_of(factor)) is None:
        split = _in_linear_factors(factor)
        return split and _product(split, lower, count)
    slope, offset = line
    if slope == 0 or slope.free_symbols:
        return None
    rising = FUNCTIONS["rising"](_line(1, offset / slope, lower), count)
    return arithmetic.multiplied(power(e.Constant(slope), count), rising)


def _in_linear_factors(factor: e.Expression) -> e.Expression | None:
    if not all(
        isinstance(x, e.Constant | e.Index | e.Sum | e.Product | e.Power) for x in factor.walk()
    ):
        return None
    parts = []
    for part in sympy.Mul.make_args(sympy.factor(factor.symbolic(_K))):
        base, exponent = part.as_base_exp() if part.has(_K) else (part, S.One)
        if not (exponent.is_Integer and base.is_polynomial(_K)) or (slope := base.diff(_K)).has(_K):
            return None
        line = e.Constant(base) if slope == 0 else _line(slope, base.subs(_K, 0), e.N)
        parts.append(e.Power(line, exponent))
    return e.Product(tuple(parts))


def _line(slope: Expr | int, offset: Expr | int, x: e.Expression) -> e.Expression:
    return arithmetic.added(arithmetic.multiplied(e.Constant(S(slope)), x), e.Constant(S(offset)))
