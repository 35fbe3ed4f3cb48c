"""What happens for large N: where divergent sums go, and how the safe noise radius shrinks."""

from contextlib import suppress
from functools import cmp_to_key

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.decoding.collisions import Injectivity, sign_of_all_terms
from smoothint_sym.encoding.decoding.neighbours import Band, neighbours
from smoothint_sym.encoding.decoding.segments import rise_between
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import DivergentError, UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import simplified
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.expression import Expression, Series
from smoothint_sym.prover.rates import Rate, class_rates, scaled_text
from smoothint_sym.prover.runs import sign_runs
from smoothint_sym.series.family import Family, require_convergent

_DIRECTION_SECONDS = 2  # the direction only adds to an answer that is known already
_MAX_CONSTANT_TEXT = 60


def divergence_reason(family: Family) -> str | None:
    """Why the series diverges, and to which infinity if that is proved; None if it converges."""
    try:
        require_convergent(family)
    except DivergentError as error:
        cause = str(error)
    else:
        return None
    limit = ""
    with suppress(UndecidedError):
        limit = {1: "S(N) → +∞. ", -1: "S(N) → -∞. ", 0: ""}[_direction(family)]
    return f"{limit}{cause[0].upper()}{cause[1:]}."


def _direction(family: Family) -> int:
    """The sign of the infinity that the sums of a divergent series tend to, or 0 for none."""
    signs = _final_signs(Series("a", family)) - {0}
    if len(signs) == 1:  # the sums are monotone in the end
        return signs.pop()
    with time_budget(_DIRECTION_SECONDS):
        sums = Series("S", family)
        signs = _final_signs(sums)
        grows = all(rate.scale.compare(Scale()) > 0 for rate in class_rates(sums))
    return signs.pop() if grows and len(signs) == 1 else 0


def _final_signs(sequence: Expression) -> set[int]:
    return {sign_runs(sequence, parity)[-1].sign or 0 for parity in (0, 1)}


def noise_scaling(code: IntegralMap, injectivity: Injectivity) -> str | None:
    """The safe radius for 1..M is half the smallest gap between the values of I."""
    if injectivity.pair:
        return f"0 for M ≥ {injectivity.pair[1]}"
    if injectivity.holds is None:
        return None
    least = min(_gap_rates(code.family), key=cmp_to_key(Rate.compare))
    if least.scale.compare(Scale()) >= 0:
        return "above a positive constant for all M"
    if least.scale.ratio != 1:  # the factor then depends on the parity of M
        return f"of the order of {scaled_text('1', least.scale, 'M')}"
    with LOCK:
        factor = least.size * code.scale / 2
        exact = min(plain(factor), plain(simplified(factor)), key=len)
    # A rounded factor would make the equivalence false, so it gets a name.
    known = f" = {exact}" if len(exact) <= _MAX_CONSTANT_TEXT else ""
    return (
        f"~ {scaled_text('k', least.scale, 'M')}, with k{known} ≈ {decimal_text(Real.of(factor))}"
    )


def _gap_rates(family: Family) -> list[Rate]:
    """The rates of the gaps between neighbouring sums, on each endless band of such pairs."""
    if sign_of_all_terms(family):  # the sums are in order, so the gaps are the terms
        return class_rates(Series("a", family))
    return [
        rate
        for band in neighbours(family, None)
        if isinstance(band, Band) and band.last is None
        for rate in class_rates(rise_between(family, 0, band.offset))
        if rate.parities == (band.first % 2,)
    ]
