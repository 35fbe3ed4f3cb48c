"""The β that makes a family's total zero."""

from dataclasses import replace

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.zero import is_zero, simplified
from smoothint_sym.series.family import Family, constant_part, family_of
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic.parameters import released


def balancing_beta(family: Family) -> Expr | None:
    """The one β that makes the series converge to zero, the other parameters being kept."""
    try:
        fixed, scaled = _parts(family)
    except UndecidedError:
        raise
    except SmoothintError:  # the family has no β, or is not linear in it
        return None
    with LOCK:
        if fixed.converges and scaled.converges and not is_zero(constant_part(scaled)):
            ratio = -constant_part(fixed) / constant_part(scaled)
            return min(ratio, simplified(ratio), key=sympy.count_ops)
        # Divergent parts must cancel term by term, as they do for α = β = -1, or be absent.
        if len(fixed.terms) == len(scaled.terms) == 1 and not fixed.early_values:
            (c, unit), (d, other) = fixed.terms[0].normalised, scaled.terms[0].normalised
            if unit == other:
                return -c / d
        is_balanced = fixed.converges and not scaled.converges and is_zero(constant_part(fixed))
    return S.Zero if is_balanced else None


def _parts(family: Family) -> tuple[Family, Family]:
    """(u, v) with aₙ = uₙ + β·vₙ."""
    first, beta = family.first_index, sympy.Symbol("beta")
    general, _ = released(family, "beta")
    if any(part.diff(beta, 2) != 0 for part in (general.expression(), *general.early_values)):
        raise SmoothintError("beta can balance only a family that is linear in it")
    fixed, both = (read_family(general, beta=value) for value in (0, 1))
    scaled = family_of(both.formula - fixed.formula, "", max(first, 1))
    early = tuple(value.diff(beta) for value in general.early_values)
    return fixed, replace(scaled, first_index=first, early_values=early)
