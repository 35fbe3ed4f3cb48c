"""Building blocks: sums that SymPy evaluates correctly, and Σ j^k·z^j as a rational function."""

from itertools import count, pairwise

import sympy
from sympy import Expr, S

from smoothint_sym.exact.polylog import power_moment
from smoothint_sym.symbolic.symbols import N, n

_MAX_EVALF_TERMS = 20_000
_QUIET_TERMS = 8


class Sum(sympy.Sum):
    """SymPy's Sum, except that ``evalf`` does not stop at the first small term.

    In a sum of bumps the first terms are small and later ones are not.
    """

    def _eval_evalf(self, prec: int) -> Expr | None:
        index, first, last = self.limits[0]
        if self.free_symbols or (last.is_finite and last - first > _MAX_EVALF_TERMS):
            return None
        digits, total, quiet = prec // 3 + 15, S.Zero, 0
        for at in count(int(first)):
            if at > last or (last is S.Infinity and quiet == _QUIET_TERMS):
                break
            if at > first + _MAX_EVALF_TERMS:
                return None
            term = self.function.xreplace({index: sympy.Integer(at)}).evalf(digits)
            total += term
            quiet = quiet + 1 if abs(term) * 10**digits < abs(total) else 0
        return total._eval_evalf(prec)


def summed(summand: Expr, first: Expr | int, last: Expr) -> Expr:
    """The sum over first <= n <= last, written out when it has at most two terms."""
    length = last - first + 1
    if summand == 0 or length in (0, 1, 2):
        places = range(int(length)) if summand != 0 else ()
        return sympy.Add(*(summand.xreplace({n: first + sympy.Integer(j)}) for j in places))
    constant, moving = summand.as_independent(n, as_Add=False)
    return product(constant, Sum(moving, (n, first, last)))


def moment(degree: int, z: Expr) -> Expr:
    """Li_{-degree}(z) = z·A(z)/(1 - z)^(degree+1), with A the Eulerian polynomial."""
    if z.is_Rational:
        return power_moment(degree, z)
    polynomial = sympy.Add(*(a * z**j for j, a in enumerate(_eulerian(degree))))
    return z * polynomial / (1 - z) ** (degree + 1)


def _eulerian(degree: int) -> list[int]:
    row = [1]
    for m in range(2, degree + 1):
        row = [(j + 1) * a + (m - j) * b for j, (b, a) in enumerate(pairwise([0, *row, 0]))]
    return row


def product(*factors: Expr) -> Expr:
    """The product, without SymPy's habit of multiplying a number into a sum."""
    number, rest = S.One, []
    for factor in factors:
        coefficient, other = factor.as_coeff_Mul()
        number *= coefficient
        rest.append(other)
    coefficient, body = sympy.Mul(*rest).as_coeff_Mul()
    number *= coefficient
    if body.is_Add and number not in (0, 1, -1):
        return sympy.Mul(number, body, evaluate=False)
    return number * body


def next_power(base: Expr) -> Expr:
    """base^(N+1), with a rational factor apart so that it can join other numbers."""
    return base * base**N if base.is_Rational else base ** (N + 1)


def series_power(coefficients: list[Expr], exponent: Expr) -> list[Expr]:
    """The coefficients of (1 + f₁x + f₂x² + …)^exponent, from F·P′ = exponent·F′·P."""
    field, (power, *f) = sympy.construct_domain([exponent, *coefficients], field=True)
    powered = [field.one]
    for j in range(1, len(f)):
        parts = (((power + 1) * i - j) * f[i] * powered[j - i] for i in range(1, j + 1))
        powered.append(sum(parts, field.zero) / j)
    return [field.to_sympy(coefficient) for coefficient in powered]
