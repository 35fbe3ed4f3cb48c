"""A family's sums on mpmath alone, by methods that share no code with the certified ones.

Nothing here is proved. It exists so that an error in either route shows as a disagreement. A sum
that is zero, or nearly all cancels, comes out as noise that shrinks with the precision. One that
does not settle raises UndecidedError.
"""

from smoothint_sym.exact.mpmath_route import Context, Mpf, constant
from smoothint_sym.numeric.mpmath_route import roots  # noqa: F401  (it registers its route)
from smoothint_sym.numeric.mpmath_route.strands import GUARD_BITS, Sized, added, tree_sum
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.series.family import Family, constant_part, numeric_terms, require_convergent

__all__ = ["Context", "Mpf", "coefficient", "constant", "partial_sum", "tail", "total"]


def coefficient(mp: Context, family: Family, n: int) -> Mpf:
    return _sum(mp, family, n, n)


def total(mp: Context, family: Family) -> Mpf:
    return tail(mp, family, family.first_index - 1)


def tail(mp: Context, family: Family, n: int) -> Mpf:
    require_convergent(family)
    return _sum(mp, family, n + 1, None)


def partial_sum(mp: Context, family: Family, n: int) -> Mpf:
    is_long = n - family.first_index >= 2 * mp.prec
    if is_long and has_total(family) and constant_part(family) == 0:
        return -tail(mp, family, n)
    return _sum(mp, family, family.first_index, n)


def _sum(mp: Context, family: Family, first: int, last: int | None) -> Mpf:
    """Repeated with the bits that cancel, but at most twice, since the sum may be zero."""
    extra = 0
    for _ in range(3):
        with mp.extraprec(extra):
            found, scale = _sum_once(mp, family, max(first, family.first_index), last)
        if (
            not (found and scale)
            or (lost := mp.mag(scale) - mp.mag(found)) < extra + GUARD_BITS - 8
        ):
            break
        extra = lost if lost < mp.prec + extra else 2 * lost + 64  # only noise was left
    return found


def _sum_once(mp: Context, family: Family, first: int, last: int | None) -> Sized:
    """Terms c·z^n/n^s report no size: they leave cancellation to the caller's precision."""
    terms, scale = numeric_terms(family), mp.zero
    with mp.extraprec(GUARD_BITS):
        parts = [
            constant(mp, value)
            for n, value in enumerate(family.early_values, family.first_index)
            if first <= n and (last is None or n <= last)
        ]
    first = max(first, 1)
    for term in terms if last is None or first <= last else ():
        if (found := term.mpmath_sum(mp, first, last)) is None:
            if last is not None and not term.has_expansion:
                found, size = added(mp, term.tree, first, last)
            else:
                found, size = tree_sum(mp, term.tree, first, last)
            scale = max(scale, size)
        parts.append(found)
    return mp.fsum(parts), scale
