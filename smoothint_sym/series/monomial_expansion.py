"""The expansion of one term's remainder R(N) = L - Σ_{n<=N} z^n/n^s in powers of N.

For every N >= 1 and every order K >= ``least_order(term)``,

    R(N) = z^N·(Σ_{k<K} u_k·N^(-s-k) + θ·B_K·N^(-s-K)) + J(N),   |θ| <= 1,

where J(N) is N^(1-s)/(s-1) for z = 1 (-log N at s = 1), and zero otherwise.
"""

import math
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import coefficient_of
from smoothint_sym.asymptotics.expansion import Expansion, Summand
from smoothint_sym.asymptotics.scale import LOG, Scale
from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, rational, working_precision
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE, power_moment
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.monomial import Monomial


@lru_cache(maxsize=1024)
def remainder_expansion(term: Monomial, order: int) -> Expansion:
    """c·R(N), with ``order`` powers of N and as many more as the bound needs."""
    order += least_order(term) - 1
    c, top = coefficient_of(term.c), Scale(term.modulus, -term.s)
    signs = Wave(S(int(term.z_sign < 0)))
    terms = [
        Summand(c * coefficient_of(expansion_coefficient(term, k)), top.raised(-k), signs)
        for k in range(order)
    ]
    if term.z == 1:
        integral = (S.NegativeOne, LOG) if term.s == 1 else (1 / (term.s - 1), top.raised(1))
        terms.append(Summand(c * coefficient_of(integral[0]), integral[1]))
    bound = term.c * remainder_constant(term, order)
    with working_precision(128 + 2 * height_bits(bound)):
        return Expansion.of(terms, {top.raised(-order): ball(bound).abs_upper()})


def expansion_coefficient(term: Monomial, k: int) -> Expr:
    """u_k = binomial(-s, k)·Li_{-k}(z). The term may hold symbols."""
    return binomial(-term.s, k) * power_moment(k, term.z)


def least_order(term: Monomial) -> int:
    """An order K >= 1 with s + K > 0, from which the remainder bound holds."""
    return max(1, ceiling_of(-term.s) + 1)


def remainder_constant(term: Monomial, order: int) -> Expr:
    """B_K, for K = ``order``. It does not include the factor c."""
    size = sympy.Abs(binomial(-term.s, order))
    if term.growth > 0:
        # Read backwards from N. For j <= N/2, Taylor's remainder of (N-j)^-s at a point above
        # N/2; for j > N/2, the summand and its Taylor polynomial each, times (2j/N)^K >= 1.
        lift, inverse = max(0, ceiling_of(term.s)), 1 / term.modulus
        taylor = sympy.Add(*(sympy.Abs(binomial(-term.s, k)) / 2**k for k in range(order)))
        near_and_taylor = (2**lift * size + taylor) * power_moment(order, inverse)
        return 2**order * (near_and_taylor + 2**lift * power_moment(order + lift, inverse))
    if term.z_sign < 0 or term.z == 1:
        # R is a Laplace integral of 1/(1 + e^(u+λ)), or of 1/(e^u - 1) - 1/u. By partial
        # fractions their K-th derivatives are at most K!/π^K on the real line, and π > 3.
        return size * math.factorial(order) / sympy.Integer(3) ** order
    # Taylor's remainder of (N+j)^-s is at most |binomial(-s, K)|·j^K·N^(-s-K).
    return size * power_moment(order, term.z)


def polynomial_remainder(term: Monomial) -> list[Expr] | None:
    """The coefficients of P, constant first, where Σ_{n<=N} z^n/n^s = P(0) - z^N·P(N).

    Such a polynomial exists when -s is a whole number; otherwise the result is None.
    """
    if not (term.s.is_Integer and -MAX_POLYNOMIAL_DEGREE <= term.s <= 0):
        return None
    degree = -term.s.p
    top = [S.One / (term.s - 1)] if term.z == 1 else []
    return [expansion_coefficient(term, degree - power) for power in range(degree + 1)] + top


def binomial(top: Expr, k: int) -> Expr:
    """top·(top-1)···(top-k+1)/k!, left as a product."""
    checkpoint()
    if top.is_Rational:
        falling = math.prod(top.p - j * top.q for j in range(k))
        return rational(fmpq(falling, top.q**k * math.factorial(k)))
    return sympy.Mul(*(top - j for j in range(k))) / math.factorial(k)
