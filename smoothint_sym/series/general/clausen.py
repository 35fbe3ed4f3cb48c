"""The totals of cos(nθ)/n^s and sin(nθ)/n^s, which are the two parts of Li_s(e^(iθ)).

Arb's polylogarithm can take a minute at thousands of digits and cannot be interrupted. These
loops are quicker for a whole s, and they consult the time limit.
"""

import math

from flint import acb, arb, ctx, fmpq, fmpz
from sympy import Expr

from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision

_ARB_BITS = 6000  # up to here Arb is quick at an order that is not whole
_BERNOULLI_STEP = 500  # so many take FLINT well under a second


def clausen(s: Expr, wave: Wave) -> arb:
    """Σ wave(n)/n^s over n >= 1, for s > 0 and a wave that is not constant."""
    if s.is_Integer and s > 1 and (s, wave.is_sine) != (2, True):  # Arb's dilogarithm is quick
        return _at_whole_order(int(s), ball(wave.turn), wave.is_sine)
    if not s.is_Integer and ctx.prec > _ARB_BITS:
        return _by_hurwitz(1 - s, wave)
    z = acb(ball(wave.turn)).exp_pi_i()
    value = -(1 - z).log() if s == 1 else z.polylog(ball(s))
    return value.imag if wave.is_sine else value.real


def _at_whole_order(s: int, turn: arb, is_sine: bool) -> arb:
    """Li_s(e^μ) = μ^(s-1)·(H_(s-1) - log(-μ))/(s-1)! + Σ ζ(s-k)·μ^k/k! over k ≠ s-1, at μ = iθ.

    The even powers of μ make the cosine's total, and the odd powers the sine's.
    """
    theta, total = arb.pi() * turn, arb(0)
    for k in range(is_sine, s + 1, 2):
        checkpoint()
        if k == s - 1:
            zetas = math.factorial(k) * _zeta_series(s, (turn / 2) ** 2)
            factor = fmpq.harmonic(k) - theta.log() + 2 * zetas
        else:
            factor = arb(s - k).zeta()
        total += (-1) ** (k // 2) * factor * theta**k / math.factorial(k)
    if (s - is_sine) % 2 == 0:  # -log(-μ) also has the imaginary part π/2
        total += (-1) ** (s // 2) * arb.pi() / 2 * theta ** (s - 1) / math.factorial(s - 1)
    return total


def _zeta_series(s: int, x: arb) -> arb:
    """Σ ζ(2m)·x^m/(2m·(2m+1)···(2m+s-1)) over m >= 1, for 0 < x <= 1/4."""
    bits, gain = ctx.prec, max(-float(x.abs_upper().log()) / math.log(2), 1)
    count = int(bits / gain) + 1
    early = min(count, bits // 16)  # after these, Euler's product gives ζ(2m) quickly
    total, factor, square = arb(0), arb(0.5), 4 * arb.pi() ** 2 * x
    for m in range(1, count + 1):
        checkpoint()
        with working_precision(max(bits - int((m - 1) * gain), 0) + 64):
            if m <= early:  # ζ(2m) = |B_2m|·(2π)^2m/(2·(2m)!)
                factor *= square / (2 * m * (2 * m - 1))
                term = factor * abs(_bernoulli(2 * m))
            else:
                factor = x**m if m == early + 1 else factor * x
                term = factor * arb(2 * m).zeta()
            term /= fmpz(2 * m).rising(s)
        total += term
    return total + plus_minus(x ** (count + 1) / (1 - x))  # as ζ(2m) <= 2m


def _by_hurwitz(v: Expr, wave: Wave) -> arb:
    """Li_(1-v)(e^(2πia)) = Γ(v)/(2π)^v·(i^v·ζ(v, a) + i^-v·ζ(v, 1 - a)), for 0 < a < 1."""
    order = ball(v)
    with working_precision(ctx.prec + (2 + int(abs(float(order)))) * ctx.prec.bit_length()):
        a = ball(wave.turn) / 2
        left, right = _hurwitz(v, a), _hurwitz(v, 1 - a)
    sin, cos = (order / 2).sin_cos_pi()
    both = sin * (left - right) if wave.is_sine else cos * (left + right)
    return both * order.gamma() / (2 * arb.pi()) ** order


def _hurwitz(v: Expr, a: arb) -> arb:
    """ζ(v, a) by Euler-Maclaurin, for v < 1. The last term kept also bounds the remainder."""
    bits, order = ctx.prec, ball(v)
    count, total = bits // 4, arb(0)
    for n in range(count):
        checkpoint()
        total += _power(a + n, -v)
    x = a + count
    size = _power(x, -v)
    total += size * (x / (order - 1) + fmpq(1, 2))
    # The k-th term is B_2k/(2k)!·(v)_(2k-1)·x^(1-v-2k).
    factor, inverse_square, k, needed = size * order / x / 2, 1 / (x * x), 1, bits
    while True:
        checkpoint()
        with working_precision(needed):
            term = factor * _bernoulli(2 * k)
            factor *= (order + 2 * k - 1) * (order + 2 * k) * inverse_square
            factor /= (2 * k + 1) * (2 * k + 2)
        total += term
        if order + 2 * k > 1 and (log2_size(term) < -bits or k > count):
            return total + plus_minus(term)
        k, needed = k + 1, max(bits + min(log2_size(term), 0), 0) + 64


def _power(x: arb, exponent: Expr) -> arb:
    if exponent.is_Rational and exponent.q <= 100:  # a root is far quicker than exp and log
        return x.root(exponent.q) ** exponent.p
    return x ** ball(exponent)


def _bernoulli(k: int) -> arb:
    """B_k, for k = 2, 4, 6, … in turn. FLINT finds many at once far quicker than each alone."""
    if k % _BERNOULLI_STEP == 100:
        fmpq.bernoulli(k + _BERNOULLI_STEP, cache=True)
    return arb.bernoulli(k)
