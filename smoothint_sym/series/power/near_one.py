"""Li_s(z) for a whole s >= 2, from its expansion in μ = log|z| about z = 1 or z = -1."""

import math

from flint import arb, ctx, fmpq

from smoothint_sym.exact.balls import plus_minus, working_precision
from smoothint_sym.series.power import bernoulli, costs
from smoothint_sym.series.power.kernel import Kernel

_MAX_ORDER = 40  # the expansion needs ζ(2), ..., ζ(s)


def cost(kernel: Kernel, bits: int) -> float:
    """About how many microseconds ``polylog`` takes; infinite where it does not apply."""
    s = kernel.whole_order
    if s is None or not 2 <= s <= _MAX_ORDER or kernel.rate > 1.1:
        return math.inf
    count = int(bits / _gain(kernel))
    return (count + 50 * s) * (costs.product(bits) / 2 + 1) + costs.bernoulli_numbers(2 * count)


def polylog(kernel: Kernel) -> arb:
    """Σ_k ζ(s-k)·μ^k/k! for z > 0, with a logarithm at the pole; -η takes ζ's place for z < 0."""
    s, alternates, gain = kernel.term.s.p, kernel.alternates, _gain(kernel)
    count = int(ctx.prec / gain) + 2
    with working_precision(ctx.prec + 16):
        mu = kernel.log_modulus()
        total, power, square = arb(0), arb(1), mu * mu
        for k in range(s):
            total += power * _coefficient(s - k, s, mu, alternates)
            power *= mu / (k + 1)

        def times_ratio(x: arb, k: int) -> arb:
            return x * +square * k / ((k + 1) * (s + 2 * k) * (s + 2 * k + 1))

        # ζ(0) = -η(0) = -1/2. Then only odd m count, and ζ(-m) or -η(-m) is -b_k/2k at m = 2k - 1.
        series = bernoulli.series(count, alternates, times_ratio, gain) * mu / (2 * (s + 1))
        # The term for m is at most 2·|μ^s/s!|·(|μ|/period)^m.
        ratio = abs(mu) / arb.pi() / (1 if alternates else 2)
        rest = plus_minus(2 * ratio ** (2 * count + 1) / (1 - ratio)) if ratio < 1 else arb.nan()
        return total - power * (0.5 + series + rest)


def _coefficient(order: int, s: int, mu: arb, alternates: bool) -> arb:
    if order == 1:
        return -arb.const_log2() if alternates else fmpq.harmonic(s - 1) - (-mu).log()
    return arb(order).zeta() * (arb(2) ** (1 - order) - 1 if alternates else 1)


def _gain(kernel: Kernel) -> float:
    """The bits by which each term is below the one before."""
    return 2 * math.log2(bernoulli.period(kernel.alternates) / kernel.rate)
