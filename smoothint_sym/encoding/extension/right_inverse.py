"""A continuous g with I(g(y)) = y on the whole range of I.

Such a g is one to one, hence monotone. So it exists exactly when I, on some stretch where it is
strictly monotone, takes all of its values.
"""

from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.encoding.decoding.centred_sums import class_limit
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.monotone_inverse import segment_roots
from smoothint_sym.encoding.extension.steps import Ramp
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric import exact
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, constant_part

MAX_STRETCHES = 30


@lru_cache(maxsize=64)
def covering_stretch(family: Family) -> tuple[int, int | None] | None:
    """(p, q) such that the linear map takes each of its values once on [p, q], q = None for ∞.

    None if none of the first ``MAX_STRETCHES`` monotone stretches does.
    """
    a, first = Series("a", family), family.first_index - 1
    for _ in range(MAX_STRETCHES):
        moving = first_exception(a, {0}, first + 1)
        if moving is None:
            break
        first, direction = moving - 1, a.at(moving).sign()
        turn = first_exception(a, {direction}, moving)
        last = None if turn is None else turn - 1
        if _covers(family, first, last, direction):
            return first, last
        if last is None:
            break
        first = last
    return None


def _covers(family: Family, first: int, last: int | None, direction: int) -> bool:
    def stays(level: Expr, signs: set[int], until: int | None) -> bool:
        gap = Series("S", family) - level
        return first_exception(gap, signs, family.first_index - 1, until) is None

    start = exact.partial_sum(family, first)
    if last is None:  # the limit, if there is one, is not a value of the stretch
        is_short = has_total(family) and not stays(constant_part(family), {-direction}, first)
        return not is_short and stays(start, {0, direction}, first)
    if any(class_limit(family, residue) is None for residue in range(class_step(family))):
        return False  # S is not known to be bounded
    end = exact.partial_sum(family, last)
    return all(
        stays(start, {0, direction}, until) and stays(end, {0, -direction}, until)
        for until in (last + 4, None)  # most stretches fail at once
    )


def right_inverse(curve: Curve, ramp: Ramp, value: Expr) -> Real:
    stretch = covering_stretch(curve.code.family)
    if stretch is None:
        raise SmoothintError(
            f"no continuous right inverse was found: none of the first {MAX_STRETCHES} "
            "monotone stretches of I takes all its values"
        )
    first, last = stretch
    if sign(ramp.width - 1) < 0 and last != first + 1:
        raise SmoothintError("no right inverse is continuous: the map pauses between its steps")
    end = None if last is None else sympy.Integer(last)
    roots = segment_roots(curve, ramp, value, first + 1 - ramp.width, end)
    if not roots:
        raise SmoothintError("the value is outside the range of I")
    return roots[0].first
