"""Arctangents of fractions over the Gaussian primes, which makes Machin's formulas visible."""

import sympy
from flint import arb, fmpz
from sympy import Expr
from sympy.solvers.diophantine.diophantine import prime_as_sum_of_two_squares

from smoothint_sym.exact.balls import ball, height_bits, working_precision

_MAX_BITS = 32


def prime_angles(x: Expr) -> Expr:
    """atan x as whole multiples of π/4 and of atan(b/a), for primes a² + b² with a > b > 0.

    >>> prime_angles(sympy.Rational(1, 3))
    -atan(1/2) + pi/4
    """
    if not x.is_Rational or height_bits(x) > _MAX_BITS:
        return sympy.atan(x, evaluate=False)
    total = sympy.S.Zero
    for prime, times in fmpz(x.p**2 + x.q**2).factor():
        if prime > 2:  # q + ip is divisible by a + bi or by a - bi, never by both
            b, a = sorted(prime_as_sum_of_two_squares(int(prime)))
            side = 1 if (x.p * a - x.q * b) % prime == 0 else -1
            total += side * times * sympy.atan(sympy.Rational(b, a))
    with working_precision(128):  # the units and 1 + i leave a multiple of π/4
        eighths = (4 * (ball(x).atan() - ball(total)) / arb.pi()).unique_fmpz()
    assert eighths is not None
    return total + int(eighths) * sympy.pi / 4
