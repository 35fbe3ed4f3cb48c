"""The integral of a smooth function over a range of any length, by Gauss-Legendre rules."""

from collections.abc import Callable
from functools import lru_cache

from mpmath.calculus.quadrature import GaussLegendre

from smoothint_sym.exact.mpmath_route import Context, Mpf
from smoothint_sym.numeric.mpmath_route.evaluator import out_of_reach

_MAX_PANELS = 200
_LAST_PLAIN_U = 64
_MAX_V = 2048


def outwards(
    mp: Context, f: Callable[[Mpf], Mpf], start: int, end: int | None, clear: int, tolerance: Mpf
) -> Mpf:
    """∫ f from ``start`` to ``end`` or ∞, where f is smooth for ``clear`` behind the start.

    With x = start ± clear·(e^u - 1), powers of x become exponentials in u.
    """
    direction = -1 if end is not None and end < start else 1
    unit = direction * (clear if end is None else min(clear, abs(end - start)))
    bits = mp.prec + start.bit_length()

    def in_u(u: Mpf) -> Mpf:
        grown = mp.exp(u)
        return f(mp.fadd(start, unit * (grown - 1), prec=bits)) * unit * grown

    rule = _Adaptive(mp, tolerance)
    with mp.extraprec(24):
        last = mp.mpf(_LAST_PLAIN_U) if end is None else mp.log1p(mp.mpf(end - start) / unit)
        total, low = mp.zero, mp.zero
        while low < last:
            total += rule(in_u, low, high := min(last, 2 * low + 2))
            low = high
        if end is not None:
            return total

        # With u = last·e^v, powers of log x become exponentials too.
        def in_v(v: Mpf) -> Mpf:
            return in_u(u := last * mp.exp(v)) * u

        low = mp.zero
        while abs(in_v(low)) * _MAX_V > tolerance:
            if low > _MAX_V:
                raise out_of_reach("it converges too slowly")
            total += rule(in_v, low, high := 1.5 * low + 1)
            low = high
        return total


class _Adaptive:
    """Rules of rising degree until two agree; failing that, the two halves."""

    def __init__(self, mp: Context, tolerance: Mpf) -> None:
        self._mp, self._tolerance, self._panels = mp, tolerance, 0
        self._bits = mp.prec

    def __call__(self, f: Callable[[Mpf], Mpf], low: Mpf, high: Mpf) -> Mpf:
        mp, middle, half = self._mp, (low + high) / 2, (high - low) / 2
        self._panels += 1
        if self._panels > _MAX_PANELS:
            raise out_of_reach("an integral does not settle")
        previous = None
        for degree in range(2, max(6, (self._bits // 3).bit_length())):
            nodes = _nodes(mp, degree, -(-mp.prec // 128) * 128)
            found = half * mp.fdot((weight, f(middle + half * x)) for x, weight in nodes)
            allowed = max(self._tolerance, mp.ldexp(abs(found), 8 - self._bits))
            if previous is not None and abs(found - previous) <= allowed:
                return found
            previous = found
        return self(f, low, middle) + self(f, middle, high)


@lru_cache(maxsize=64)
def _nodes(mp: Context, degree: int, bits: int) -> list[tuple[Mpf, Mpf]]:
    """3·2^(degree-1) nodes on [-1, 1], with their weights."""
    with mp.workprec(bits):
        return GaussLegendre(mp).calc_nodes(degree, bits)
