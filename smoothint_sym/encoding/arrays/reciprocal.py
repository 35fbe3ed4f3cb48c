"""I(N) for large N as one short formula in 1/N, where it nears its limit at that rate.

It serves the families whose tail is a series in 1/N, or (-1)^N times one, up to a negligible rest.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb

from smoothint_sym.asymptotics.coefficients import enclosure
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import INDEX
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.encoding.arrays.arguments import Floats, Integers
from smoothint_sym.encoding.arrays.taylor_cells import BITS, above, enclosed, split
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_expansions
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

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
    family = code.family
    if not (has_total(family) and _may_serve(family)):
        return None
    with working_precision(BITS):
        limit = enclosed(code.limit())
        for start in _STARTS:
            try:
                tail = Series("tail", family).expansion(Truncation(_POWERS + 2, start, exact=2))
            except (TooCoarse, NoExpansion):
                return None
            top = tail.top_term
            if top is None or top.scale != INDEX**-1 or top.wave.turn not in (0, 1):
                return None
            powers, error = _split(tail, top.wave)
            lead = powers[0] * ball(code.scale)
            if not (2.0**-100 < abs(lead) < 2.0**100 and abs(limit) < 2.0**100):
                return None
            ratios = [power / powers[0] for power in powers]
            spread = sum((abs(r) / start**k for k, r in enumerate(ratios) if k), arb(0))
            is_apart = limit.is_zero() or abs(lead) / start < abs(limit) / 8
            is_valid = tail.start == start > family.first_index
            if is_valid and error / abs(powers[0]) < 2.0**-57 and spread < 1 / 64 and is_apart:
                return _rounded(start, top.wave != FLAT, limit, lead, ratios, spread)
    return None


def _may_serve(family: Family) -> bool:
    """A tail like 1/N needs terms like (-1)^n/n or 1/n², which is quicker to see."""
    return all(a.top_scale in (INDEX**-1, INDEX**-2) for a in class_expansions(family))


def _split(tail: Expansion, wave: Wave) -> tuple[list[arb], arb]:
    """The coefficients of wave/N, wave/N², … in S(N) - total, and a bound on N times the rest."""
    scales = [INDEX**-k for k in range(1, _POWERS + 1)]
    powers = [-enclosure(tail.coefficient(scale, wave)) for scale in scales]
    for scale in scales:
        tail = tail.without(scale, wave)
    rest = [(scale.raised(1), size) for scale, size in tail.bounds.items()]
    if not all(scale.falls_from(tail.start) for scale, _ in rest):
        return powers, arb.pos_inf()
    return powers, sum((size * scale.at(tail.start) for scale, size in rest), arb(0))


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
