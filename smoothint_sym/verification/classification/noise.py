"""How the safe noise radius shrinks as the range of N grows."""

import math
from functools import cmp_to_key
from itertools import chain

from smoothint_sym.asymptotics.scale import INDEX, Scale
from smoothint_sym.encoding.decoding.collisions import Injectivity, sign_of_all_terms
from smoothint_sym.encoding.decoding.neighbours import Band, neighbours
from smoothint_sym.encoding.decoding.segments import rise_between
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import simplified
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.rates import Rate, class_rates
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import scaled_text
from smoothint_sym.series.family import Family

_MAX_CONSTANT_TEXT = 60


def noise_scaling(code: IntegralMap, injectivity: Injectivity) -> str | None:
    """The safe radius up to M is half the smallest gap between the values of I."""
    if injectivity.pair:
        return f"0 for `M ≥ {injectivity.pair[1]}`"
    if injectivity.holds is None:
        return None
    rates = _gap_rates(code.family)
    least = min(rates, key=cmp_to_key(Rate.compare))
    if least.scale.compare(Scale()) >= 0:
        return "above a positive constant for all `M`"
    if any(inner.compare(INDEX) > 0 for inner, _ in least.scale.exponent):
        # So steep a scale changes its order from one M to the next.
        residues = {r for rate in rates if rate.scale == least.scale for r in rate.parities}
        along = least._replace(parities=tuple(sorted(residues))).along("M")
        return f"of the order of `{scaled_text('1', least.scale, 'M')}`{along}"
    if least.scale.ratio != 1:  # the factor then depends on the residue of M
        return f"of the order of `{scaled_text('1', least.scale, 'M')}`"
    with LOCK:
        factor = least.size * code.scale / 2
        exact = min(plain(factor), plain(simplified(factor)), key=len)
    # A rounded factor would make the equivalence false, so it gets a name.
    known = f" = {exact}" if len(exact) <= _MAX_CONSTANT_TEXT else ""
    value = decimal_text(Real.of(factor))
    return f"`~ {scaled_text('k', least.scale, 'M')}`, with `k{known} ≈ {value}`"


def _gap_rates(family: Family) -> list[Rate]:
    """The rates of the gaps S(M) - S(M - k) among which the smallest gap up to M is found."""
    last_step = class_rates(Series("a", family))
    if sign_of_all_terms(family):
        return last_step
    # In a finite table the last sums of the residue classes can be neighbours too, although
    # later sums come between them.
    last_sums = (class_rates(rise_between(family, -k, 0)) for k in range(2, class_step(family)))
    bands = (
        rate
        for band in neighbours(family, None)
        if isinstance(band, Band) and band.last is None
        for rate in class_rates(rise_between(family, -band.offset, 0))
        if (rate.parities[0] - band.first - band.offset) % math.gcd(rate.modulus, band.step) == 0
    )
    return [*bands, *last_step, *chain.from_iterable(last_sums)]
