"""The quick route for large N, where I(N) nears its limit like 1/N: no look-up at all.

It serves the convergent families whose terms with |z| = 1 have whole s and share one z.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb

from smoothint_sym.encoding.arrays.arguments import Floats, Integers
from smoothint_sym.encoding.arrays.taylor_cells import BITS, above, enclosed, split
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.power.direct import tail_bound
from smoothint_sym.series.power.expansion import expansion_coefficient, remainder_constant
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.term import PowerTerm

_POWERS = 5
_STARTS = (2**12, 2**14, 2**16)
_EXACT_FLOATS = 2**53


@dataclass(frozen=True)
class Reciprocal:
    """I(N) = limit ± q·(1 + Σ corrections[k]·q^k) with q = lead/N, for N >= start.

    The sign is (-1)^N if it ``alternates``. The bracket is right to 2^-57, and within 1/64 of 1.
    """

    start: int
    alternates: bool
    limit: tuple[float, float]  # as a sum of two floats
    lead: float
    corrections: tuple[float, ...]
    shift: float  # |lead/(I(N) - limit)| is within ``wobble`` + N·2^-51 of N + shift
    wobble: float

    def write(self, ns: Integers, out: Floats) -> None:
        """I(N) within 2 ulp. Entries with N < start get no meaningful value."""
        q, dropped = ns.astype(np.float64), None
        if ns.max() > _EXACT_FLOATS:
            # Convert only the bits that fit, and put the rest into the correction.
            rest = np.where(ns > _EXACT_FLOATS, ns & 1023, 0)
            q = (ns - rest).astype(np.float64)
            dropped = rest / q
        np.divide(self.lead, q, out=q)
        correction = q * self.corrections[-1]
        for coefficient in self.corrections[-2:0:-1]:
            if coefficient:
                correction += coefficient
            correction *= q
        correction += self.corrections[0]
        if dropped is not None:
            correction -= dropped
        correction *= q
        np.add(q, correction, out=out)
        if self.alternates:
            bits = out.view(np.int64)
            bits ^= np.left_shift(ns, 63, out=q.view(np.int64))
        if self.limit[0]:
            out += self.limit[1]
            out += self.limit[0]


@lru_cache(maxsize=64)
def reciprocal_of(code: IntegralMap) -> Reciprocal | None:
    if not code.family.converges:
        return None
    slow = [term for term in code.family.terms if term.growth == 0]
    if len({term.z for term in slow}) != 1 or not all(term.s.is_Integer for term in slow):
        return None
    with working_precision(BITS):
        powers, errors = _expansion(slow)
        lead, limit = powers[1] * ball(code.scale), enclosed(code.limit())
        if not (2.0**-100 < abs(lead) < 2.0**100 and abs(limit) < 2.0**100):
            return None
        ratios = [power / powers[1] for power in powers[1:]]
        for start in _STARTS:
            error = _error(code, errors, start) / abs(powers[1])
            spread = sum((abs(r) / start**k for k, r in enumerate(ratios) if k), arb(0))
            is_apart = limit.is_zero() or abs(lead) / start < abs(limit) / 8
            if error < 2.0**-57 and spread < 1 / 64 and is_apart:
                return _rounded(start, slow[0].z == -1, limit, lead, ratios, spread)
    return None


def _expansion(terms: list[PowerTerm]) -> tuple[list[arb], list[tuple[int, arb]]]:
    """S(N) - total at even N: the coefficients of N^-k, and (k, B) for each error B·N^-k."""
    powers, errors = [arb(0)] * (_POWERS + 1), []
    for term in terms:
        s, c = int(term.s), ball(term.c)
        order = max(1, _POWERS + 1 - s)
        errors.append((s + order, c * ball(remainder_constant(term, order))))
        parts = [(s + k, ball(expansion_coefficient(term, k))) for k in range(order)]
        for power, size in parts + ([(s - 1, 1 / arb(s - 1))] if term.z == 1 else []):
            if power <= _POWERS:
                powers[power] -= c * size
            else:
                errors.append((power, c * size))
    return powers, errors


def _error(code: IntegralMap, errors: list[tuple[int, arb]], start: int) -> arb:
    """A bound on N times all that the expansion leaves out, for N >= start."""
    total = sum((abs(size) / start ** (power - 1) for power, size in errors), arb(0))
    for term in code.family.terms:
        if term.growth:  # N·Σ_{n>N} |t_n| <= Σ_{n>start} n·|t_n|
            total += abs(ball(term.c) * tail_bound(kernel_of(term.z, term.s - 1), start + 1))
    return total


def _rounded(
    start: int, alternates: bool, limit: arb, lead: arb, ratios: list[arb], spread: arb
) -> Reciprocal:
    high = float(lead)
    corrections = [ratio * lead / arb(high) ** (k + 1) for k, ratio in enumerate(ratios)]
    corrections[0] = lead / high - 1
    # N/(1 + e) = N - N·e + N·e²/(1 + e), where e = Σ ratios[k]·N^-k and N·|e| <= start·spread.
    later = sum((abs(r) / start ** (k - 1) for k, r in enumerate(ratios) if k > 1), arb(0))
    wobble = later + start * spread * spread / (1 - spread)
    return Reciprocal(
        start,
        alternates,
        split(limit),
        high,
        tuple(map(float, corrections)),
        -float(ratios[1]),
        above(wobble),
    )
