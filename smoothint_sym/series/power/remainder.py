"""Σ_{k<=n} z^k/k^s = L - R(n) in balls: the choice among the algorithms for L and for R."""

import math
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx, fmpz

from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE, Li
from smoothint_sym.series.power import costs, direct, euler_maclaurin, near_one, unit_circle
from smoothint_sym.series.power.kernel import Kernel, kernel_of

_QUICK = 100  # microseconds: too few to spend more on choosing
_MAX_COST = 60e6


def constant(kernel: Kernel) -> arb:
    """L: the sum where the series converges, else as ``PowerTerm.constant`` defines it."""
    return _constant(kernel, ctx.prec)


@lru_cache(maxsize=64)
def _constant(kernel: Kernel, bits: int) -> arb:
    if kernel.growth > 0:
        return arb(0)
    if kernel.growth == 0:
        return _unit_constant(kernel)
    if kernel.whole_order == 1:
        return -(kernel.one_less_z().log() if kernel.rate < 1 else (-ball(kernel.term.z)).log1p())
    if kernel.whole_order is None or kernel.whole_order < 0:
        return remainder(kernel, 0)
    adding = costs.adding(kernel, 1, direct.tail_length(kernel, 1, bits), bits)
    if kernel.whole_order == 2 and 1e-6 < kernel.rate < 9 and adding > 1500 * costs.product(bits):
        return acb(ball(kernel.term.z)).polylog(2).real  # Arb's dilogarithm is very quick
    return (
        near_one.polylog(kernel) if near_one.cost(kernel, bits) < adding else remainder(kernel, 0)
    )


def _unit_constant(kernel: Kernel) -> arb:
    """ζ(s) or -η(s). Arb's ζ is the quickest, except at a fraction with a small denominator."""
    if kernel.whole_order == 1:
        return -arb.const_log2() if kernel.alternates else arb.const_euler()
    if abs(kernel.order - 1) < 0.01:
        return unit_circle.tail(kernel, 1)  # this has no 0·∞, and keeps s - 1 exact
    s = ball(kernel.term.s)
    has_root = kernel.s_fraction is not None and 1 < kernel.s_fraction[1] <= 100
    if has_root and kernel.order > 0 and ctx.prec > 5 * costs.LONG_BITS:
        zeta = unit_circle.tail(kernel_of(kernel.modulus, kernel.term.s), 1)
    else:
        zeta = s.zeta()
    return zeta * (2 ** (1 - s) - 1) if kernel.alternates else zeta


def remainder(kernel: Kernel, n: int) -> arb:
    """R(n) = L - Σ_{k<=n} z^k/k^s, computed directly: the tail, where the series converges."""
    if kernel.growth == 0:
        return unit_circle.tail(kernel, n + 1)
    if kernel.growth > 0:
        return -_growing_sum(kernel, n) if n else arb(0)
    if _is_polynomial(kernel):
        return _polynomial_tail(kernel, n + 1)
    adding, expanding = _tail_costs(kernel, n + 1, ctx.prec)
    if adding <= expanding:
        return direct.tail(kernel, n + 1)
    return euler_maclaurin.range_sum(kernel, n + 1, None)


def reaches(kernel: Kernel, n: int | None, bits: int) -> bool:
    """Whether L and R(n) can be had to very many bits in a minute or so. None asks for L alone."""
    s = kernel.whole_order
    if s is None or kernel.z_fraction is None:
        return False
    if kernel.growth == 0:
        if n is not None and n <= bits // 2:
            return costs.adding(kernel, 1, n, bits) < _MAX_COST
        has_quick_zeta = s <= 3 or s % 2 == 0
        return has_quick_zeta and (n is None or unit_circle.cost(kernel, n + 1, bits) < _MAX_COST)
    if kernel.growth > 0:
        count = direct.growing_length(kernel, n, bits) if n else 0
        return costs.adding(kernel, n or 1, count, bits) < _MAX_COST
    if _is_polynomial(kernel) or (n is None and s <= 2):
        return True
    first = (n or 0) + 1
    return costs.adding(kernel, first, direct.tail_length(kernel, first, bits), bits) < _MAX_COST


def _tail_costs(kernel: Kernel, first: int, bits: int) -> tuple[float, float]:
    """The time to add the terms from ``first`` on, and the time by Euler-Maclaurin."""
    adding = costs.adding(kernel, first, direct.tail_length(kernel, first, bits), bits)
    return adding, math.inf if adding < _QUICK else euler_maclaurin.cost(kernel, first, bits)


def _growing_sum(kernel: Kernel, last: int) -> arb:
    """Σ z^n/n^s over 1 <= n <= last, for |z| > 1."""
    if _is_polynomial(kernel) and kernel.decay(last) > 1 - kernel.order:  # else the two cancel
        return _polynomial_tail(kernel, 1) - _polynomial_tail(kernel, last + 1)
    first, bits = direct.growing_start(kernel, last), ctx.prec
    adding = costs.adding(kernel, first, min(last + 1 - first, 10**18), bits)
    if adding < _QUICK or adding <= 2 * euler_maclaurin.cost(kernel, first, bits):
        total = direct.finite_sum(kernel, first, last + 1)
    else:
        total = euler_maclaurin.range_sum(kernel, first, last + 1)
    return total + direct.head_bound(kernel, first - 1)


def _is_polynomial(kernel: Kernel) -> bool:
    return kernel.whole_order is not None and -MAX_POLYNOMIAL_DEGREE <= kernel.whole_order <= 0


def _polynomial_tail(kernel: Kernel, first: int) -> arb:
    """Σ z^n·n^k from n = first on, summed by parts: z^n·Σ_i Δ^i(n^k)·z^i/(1 - z)^(i+1)."""
    degree = -kernel.term.s.p
    row, differences = [fmpz(first + j) ** degree for j in range(degree + 1)], []
    while row:
        differences.append(row[0])
        row = [right - left for left, right in pairwise(row)]
    with working_precision(ctx.prec + 16 + 4 * degree):  # for z < 0 the terms alternate
        z, gap = ball(kernel.term.z), kernel.one_less_z()
        total = arb(0)
        for difference in reversed(differences):
            total = (total * z + difference) / gap
        return total * kernel.power(first)


# The constant Li(s, z) lies in a lower layer, and Arb's own polylogarithm is far slower.
Li.by_series = lambda order, ratio: constant(kernel_of(ratio, order))
