"""Σ aₙ·(factors that fade away from a point), cut to the n that matter, the rest bounded."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, ctx

from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.factors import Factor, WeightedRange
from smoothint_sym.encoding.rays import Ray, log2_upper, rays
from smoothint_sym.encoding.residue_classes import coefficient_ball, leading_expansion
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.series.family import Family

_BOUND_BITS = 64
_TAPERED_FROM_BITS = 1024


class Window(NamedTuple):
    """Per stretch, the coefficients kept; and a ball around zero that holds all that is not."""

    kept: list[dict[int, arb]]
    rest: arb
    log2_largest: int


def windowed_sum(
    family: Family, stretches: Sequence[WeightedRange], beside: arb | None = None
) -> arb:
    """The sum over the stretches, at the working precision."""
    bits, deadline = ctx.prec, Deadline()
    found = window(family, stretches, beside)
    total = found.rest
    for stretch, kept in zip(stretches, found.kept, strict=True):
        walkers = [factor.walker() for factor in stretch.factors]
        for n, summand in kept.items():
            deadline.check()
            spare = 0
            if bits > _TAPERED_FROM_BITS:  # small summands need few bits
                with working_precision(_BOUND_BITS):
                    size = math.prod((f.envelope(n) for f in stretch.factors), start=summand)
                    spare = max(0, found.log2_largest - log2_upper(size)) // 256 * 256
            with working_precision(max(_BOUND_BITS, bits - spare) + 32):
                summand = math.prod((at(n) for at in walkers), start=summand)
            total += summand
    return total


def window(family: Family, stretches: Sequence[WeightedRange], beside: arb | None = None) -> Window:
    """Keep what the working precision can see next to the largest summand, or to ``beside``."""
    bits, deadline = ctx.prec, Deadline()
    found = [list(rays(family, stretch)) for stretch in stretches]
    every = [ray for some in found for ray in some]
    peaks = {n: coefficient_ball(family, n) for n in {ray.start for ray in every}}
    with working_precision(_BOUND_BITS + bits // 256 * 16):
        # The true summands set the level, as a coefficient may lie far below its majorant.
        sizes = [peaks[ray.start] * ray.fading(ray.start) for ray in every]
        sizes += [] if beside is None else [beside]
        sizes = [x for x in sizes if not x.is_zero()] or [ray.size(ray.start) for ray in every]
        if not all(map(arb.is_finite, sizes)):  # more precision is needed
            return Window([{} for _ in stretches], arb.nan(), 0)
        largest = max(map(log2_upper, sizes), default=0)
        cuts = [[(ray, *ray.cut(largest - bits)) for ray in some] for some in found]
    kept: list[dict[int, arb]] = [{} for _ in stretches]
    rest = arb(0)
    for coefficients, some in zip(kept, cuts, strict=True):
        for ray, count, left_out in some:
            rest += left_out
            for n in range(ray.start, ray.start + count * ray.step, ray.step):
                if n not in coefficients:
                    deadline.check()
                    coefficients[n] = peaks[n] if n in peaks else coefficient_ball(family, n)
    nonzero = [{n: a for n, a in some.items() if not a.is_zero()} for some in kept]
    return Window(nonzero, rest, largest)


def alternation_lead(family: Family, factor: Factor, last: int) -> int:
    """By about how many bits the largest summand up to ``last`` exceeds all that cannot cancel.

    That is the summands at the two ends, and those of the parts that do not alternate.
    """
    found = list(rays(family, WeightedRange(family.first_index, last, (factor,))))
    terms = leading_expansion(family.formula, family.first_index)
    steady = [term.scale for term in terms.terms if term.wave.turn != 1]

    def is_steady(ray: Ray) -> bool:
        return any(scale.ratio == ray.majorant.ratio.ratio for scale in steady)

    sizes = [log2_upper(ray.size(ray.start)) for ray in found]
    lasting = [size for ray, size in zip(found, sizes, strict=True) if is_steady(ray)]
    lasting += [log2_upper(ray.size(ray.end)) for ray in found if ray.end is not None]
    largest = max(sizes, default=0)
    return 0 if largest == sys.maxsize else largest - max(lasting, default=0)
