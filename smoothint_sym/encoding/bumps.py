"""f_N(t): the sum of Gaussian bumps, cut to those that reach t, with a bound on the rest."""

import math
from collections.abc import Callable

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.numeric import exact
from smoothint_sym.numeric.kernel import Kernel, kernel_of
from smoothint_sym.numeric.real import Real
from smoothint_sym.series.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.series.family import Family, numeric_terms, on_parity
from smoothint_sym.series.term import Term
from smoothint_sym.series.zero import height_bits

_MAX_WRITTEN_BUMPS = 60


def bump_sum(family: Family, delta: Expr, last: int, t: Expr) -> Real:
    """Σ aₙ·exp(-(t-n)²/2δ²) over 1 <= n <= last."""
    numeric_terms(family)

    def enclose() -> arb:
        # By parity, so that coefficients which vanish on one class do so exactly.
        parts = (
            ball(term.c) * _class_sum(term, parity, delta, last, t)
            for parity in (0, 1)
            for term in on_parity(family, parity)
        )
        return sum(parts, arb(0))

    def written() -> Expr:
        return sympy.Add(
            *(
                exact.coefficient(family, n) * sympy.exp(-((t - n) ** 2) / (2 * delta**2))
                for n in range(1, last + 1)
            )
        )

    return Real(enclose, written if last <= _MAX_WRITTEN_BUMPS else None)


def _class_sum(term: Term, parity: int, delta: Expr, last: int, t: Expr) -> arb:
    """Σ z^n·n^-s·exp(-(t-n)²/2δ²) over the n <= last of one parity, for z > 0."""
    kernel, bits = kernel_of(term.z, term.s), ctx.prec
    first, last = 2 - parity, last - (last - parity) % 2
    if last < first:
        return arb(0)
    # The exponent (t-n)²/2δ² must be right in absolute terms, however large it is.
    with working_precision(128 + height_bits(t) + height_bits(delta)):
        reach = log2_size((abs(ball(t)) + last) * (1 / ball(delta) + 1))
    with working_precision(bits + 2 * reach + 32):
        centre, spread = ball(t), 2 * ball(delta) ** 2

        def envelope(n: int) -> arb:
            return kernel.modulus_power(n) * (-(centre - n) * (centre - n) / spread).exp()

        low, high = _window(kernel, centre, spread, first, last, bits)
        weight = kernel.weight()
        total = sum((envelope(n) * weight(n) for n in range(low, high + 1, 2)), arb(0))
        if low > first:
            total += _beyond(envelope, low - 2, -2) * weight(low).max(arb(1))
        if high < last:
            total += _beyond(envelope, high + 2, 2) * weight(high).max(weight(last))
        return total


def _window(
    kernel: Kernel, centre: arb, spread: arb, first: int, last: int, bits: int
) -> tuple[int, int]:
    """The indices, of the parity of ``first``, outside which the bumps are below ``bits``."""
    # z^n·exp(-(t-n)²/2δ²) is itself a Gaussian in n, with its peak moved by δ²·log z.
    peak = centre + spread / 2 * kernel.log_modulus()
    nearest = peak.max(arb(first)).min(arb(last))
    drop = bits * math.log(2) + abs(kernel.order) * math.log(last + 1) + 16
    radius = ((peak - nearest) * (peak - nearest) + spread * drop).nonnegative_part().sqrt()
    low = int((peak - radius - 4).max(arb(first)).min(arb(last)).mid().floor().fmpz())
    high = int((peak + radius + 4).min(arb(last)).max(arb(first)).mid().ceil().fmpz())
    if high - low > limits.MAX_BUMPS:
        raise SmoothintError(f"delta is so wide that over {limits.MAX_BUMPS} bumps reach t")
    return max(first, low - (low - first) % 2), min(last, high + (high - first) % 2)


def _beyond(envelope: Callable[[int], arb], start: int, step: int) -> arb:
    # The envelope is log-concave, so each later ratio is at most the first.
    size = envelope(start)
    ratio = envelope(start + step) / size if start + step >= 0 else arb(0)
    return plus_minus(size / (1 - ratio)) if ratio < 1 else arb.nan()
