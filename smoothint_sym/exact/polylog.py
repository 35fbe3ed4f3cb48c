"""Li_s(z) = Σ z^n/n^s as an exact constant, continued analytically in s at z = ±1."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import ClassVar

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_series, fmpz
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK, Inert, ball, plus_minus, rational
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.zero import sign

# Up to this degree, sums of z^n·n^k are written as rational functions of z.
MAX_POLYNOMIAL_DEGREE = 100
_ARB_BITS = 3000  # up to here Arb takes well under a second


class Li(Inert):
    """Li(s, z) for -1 < z <= 1. SymPy's own takes its values from mpmath, which can be wrong."""

    # The series library sets this to its own sum of the series, which is quicker than Arb's at
    # many digits and consults the time limit.
    by_series: ClassVar[Callable[[Expr, Expr], arb] | None] = None

    def enclose(self) -> arb:
        order, ratio = self.args
        if Li.by_series and ctx.prec > _ARB_BITS and sign(1 - ratio**2) >= 0:
            return Li.by_series(order, ratio)
        if ratio == 1:
            return ball(order).zeta()
        s, z = ball(order), ball(ratio)
        if s > 8 and s * 10 > ctx.prec:  # Arb takes seconds here, where few terms matter
            count = 2 ** int(ctx.prec / float(s) + 1)
            head = sum((z**n * arb(n) ** -s for n in range(1, count + 1)), arb(0))
            # The rest is at most |z|^count·∫ t^-s dt from count on.
            return head + plus_minus(z**count * arb(count) ** (1 - s))
        return acb(z).polylog(acb(s)).real

    def in_fewer_constants(self) -> Expr | None:
        order, ratio = self.args
        if sign(ratio) > 0:
            return None
        return 2 ** (1 - order) * polylog(order, ratio**2) - polylog(order, -ratio)

    def _latex(self, printer: sympy.printing.latex, exp: str | None = None) -> str:
        order, ratio = (printer._print(argument) for argument in self.args)
        raised = "" if exp is None else f"^{{{exp}}}"
        if self.args[1] == 1:
            return rf"\zeta\left({order}\right){raised}"
        return rf"\operatorname{{Li}}_{{{order}}}\left({ratio}\right){raised}"


def polylog(order: Expr, ratio: Expr) -> Expr:
    """Li_order(ratio), in elementary terms where it has them."""
    # The formulas below give 0·∞ at a special value that they fail to recognise.
    order, ratio = as_rational(order), as_rational(ratio)
    if order == 1 and ratio == 1:
        raise SmoothintError("zeta(1) is infinite")
    if ratio == 0:
        return S.Zero
    if order.is_Integer and -MAX_POLYNOMIAL_DEGREE <= order <= 0:
        return power_moment(-order.p, ratio)
    if order == 1:
        return -sympy.log(1 - ratio)
    if ratio == -1:
        return (2 ** (1 - order) - 1) * polylog(order, S.One)
    if ratio == 1 and order.is_Integer and (order.is_even or order < 0):
        return sympy.zeta(order)
    if (order, ratio) == (2, S.Half):
        return sympy.pi**2 / 12 - sympy.log(2) ** 2 / 2
    return Li(order, ratio)


@lru_cache(maxsize=4)
def _moment_series(ratio: sympy.Rational, length: int) -> fmpq_series:
    """Σ Li_{-k}(z)·x^k/k! = z/(e^-x - z), which gives many moments for the price of one."""
    z = fmpq(ratio.p, ratio.q)
    with LOCK, series_length(length):
        return fmpq_series([z]) / (fmpq_series([0, -1]).exp() - fmpq_series([z]))


@lru_cache(maxsize=1024)
def power_moment(degree: int, ratio: Expr) -> Expr:
    """Li_{-degree}(ratio): Σ j^degree·z^j over j >= 1, continued to every z (ζ(-degree) at 1)."""
    if ratio == 1:
        return rational((-1) ** degree * fmpq.bernoulli(degree + 1) / (degree + 1))
    if ratio.is_Rational and degree > MAX_POLYNOMIAL_DEGREE:
        series = _moment_series(ratio, (degree | 127) + 1)
        return rational(series[degree] * math.factorial(degree))
    odds = ratio / (1 - ratio)
    return sympy.Add(
        *(
            int(math.factorial(j) * fmpz.stirling_s2(degree + 1, j + 1)) * odds ** (j + 1)
            for j in range(degree + 1)
        )
    )
