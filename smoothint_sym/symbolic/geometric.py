"""Where the bound |tail| <= C·ρ^(N+1)/(1 - ρ) of §4.1 holds for a family, and where it fails."""

from contextlib import suppress

import sympy
from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.zero import height_bits, sign
from smoothint_sym.series.family import Family, constant_part
from smoothint_sym.symbolic.bounds import tail_bounds
from smoothint_sym.symbolic.conditions import known, size
from smoothint_sym.symbolic.largest_term import decay
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N

_SCANNED = 60
_MAX_SCANNED_BITS = 4000
_MAX_DOUBLINGS = 60


def failure(family: Family, bound: Expr, rho: Expr) -> str:
    """Where the bound fails, in words; empty when it is proved for every N >= 0."""
    if family.free_parameters:
        slow = [t for t in family.terms if known(size(t.z), ">=", 1)]
        if not slow:
            return "It may fail: that depends on the parameters."
        unless = ", unless the terms that decay like a power of n vanish" * any(
            term.c.free_symbols or term.z.free_symbols for term in family.terms
        )
        return f"It fails for infinitely many N, whatever C and rho are{unless}."
    # Remainders of unlike terms cannot cancel on both parities, so the largest decides.
    is_outgrown = any(
        known(t.modulus, ">", rho) or (known(t.modulus, "==", rho) and known(decay(t), "<", 0))
        for t in family.terms
    )
    first, scanned = _first_failure(family, bound)
    if first is None and not is_outgrown and _holds_beyond(family, bound, scanned):
        return ""
    place = f"first at N = {first}" if first is not None else _later_failure(family, bound, scanned)
    if is_outgrown:
        whatever = ", whatever C and rho are" * any(t.growth == 0 for t in family.terms)
        return f"It fails {place + ', and ' if place else ''}for infinitely many N{whatever}."
    return f"It fails {place}." if place else f"It is proved only for N < {scanned}."


def _first_failure(family: Family, bound: Expr) -> tuple[int | None, int]:
    """The least N at which it fails, if one was met, and how many N were shown to pass."""
    step = max([1, height_bits(bound), *(height_bits(term.z) for term in family.terms)])
    tail, at = constant_part(family), 0
    with suppress(UndecidedError):
        while at <= min(_SCANNED, _MAX_SCANNED_BITS // step):
            allowed = Substitution({N: sympy.Integer(at)})(bound)
            if sign(tail - allowed) > 0 or sign(tail + allowed) < 0:
                return at, at
            at += 1
            tail -= sympy.Add(*(term.at(at) for term in family.terms))
    return None, at


def _holds_beyond(family: Family, bound: Expr, start: int) -> bool:
    """With every |z| <= ρ, each term's upper bound over ρ^N falls once |z^n/n^s|/ρ^n does."""
    rho = Substitution({N: sympy.S.One})(bound) / Substitution({N: sympy.S.Zero})(bound)
    at = Substitution({N: sympy.Integer(start)})
    with suppress(UndecidedError):
        largest = sympy.S.Zero
        for term in family.terms:
            step = at(((N + 2) / (N + 1)) ** -term.s) if known(term.s, "<", 0) else 1
            if not known(term.modulus * step, "<=", rho):
                return False
            largest += at(tail_bounds([term]).upper)
        return known(largest, "<=", at(bound))
    return False


def _later_failure(family: Family, bound: Expr, start: int) -> str:
    bounds = tail_bounds(family.terms)
    for doublings in range(_MAX_DOUBLINGS):
        at = max(1, start, bounds.start) << doublings
        with suppress(UndecidedError):
            if sign(Substitution({N: sympy.Integer(at)})(bounds.lower - bound)) > 0:
                return f"at N = {at}"
    return ""
