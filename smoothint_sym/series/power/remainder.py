"""The remainder of z^n/n^s in balls: the choice among the algorithms."""

from flint import arb, ctx

from smoothint_sym.series.power import direct, euler_maclaurin, unit
from smoothint_sym.series.power.kernel import Kernel


def remainder(kernel: Kernel, n: int) -> arb:
    """R(n) = L - Σ_{k<=n} z^k/k^s, computed directly: the tail, where the series converges."""
    if kernel.growth == 0:
        return unit.tail(kernel, n + 1)
    if kernel.growth < 0:
        if _prefers_direct(kernel, direct.tail_length(kernel, n + 1, ctx.prec)):
            return direct.tail(kernel, n + 1)
        return euler_maclaurin.range_sum(kernel, n + 1, None)
    if n == 0:
        return arb(0)
    if _prefers_direct(kernel, direct.growing_length(kernel, n, ctx.prec)):
        return -direct.growing_sum(kernel, n)
    return -euler_maclaurin.range_sum(kernel, 1, n + 1)


def _prefers_direct(kernel: Kernel, length: float) -> bool:
    return kernel.rate > euler_maclaurin.MAX_RATE or length < 3 * ctx.prec
