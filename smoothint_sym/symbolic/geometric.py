"""Where the bound |tail| <= C·ρ^(N+1)/(1 - ρ) of §4.1 holds for a family, and where it fails."""

from contextlib import suppress

import sympy
from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.symbolic import bound_proofs
from smoothint_sym.symbolic.estimates.method import Estimates
from smoothint_sym.symbolic.statement import Equation, Prose
from smoothint_sym.symbolic.symbols import N, n

_C, _RHO = sympy.symbols("C rho")
_ALWAYS: Prose = ("It fails for infinitely many ", N, ", whatever ", _C, " and ", _RHO, " are")
_DELAYED: Prose = ("Other constants can delay the first failure, but not prevent it.",)


def failure(estimates: Estimates, bound: Expr, factor: Expr, ratio: Expr) -> Prose:
    """Where the bound fails, in words; empty when it is proved for every N."""
    sums = estimates.sums
    if (is_slow := estimates.has_slow_tail()) is None:
        return (*_ALWAYS, ", unless the terms that decay like a power of ", n, " vanish or cancel.")
    always = (*_ALWAYS, ".") if is_slow else ()
    if sums.family.free_parameters:
        return always or ("It is not proved: give the parameters values to have it decided.",)
    margins, start = bound_proofs.tail_margins(sums.family, bound, 1), sums.least
    try:
        first = bound_proofs.first_failure(margins, start)
    except UndecidedError as error:
        return always or (f"It is neither proved nor refuted: {error}.",)
    if first is None:
        return ()
    chosen = ("With ", Equation(_C, factor), " and ", Equation(_RHO, ratio))
    found = (*chosen, " it fails first at ", Equation(N, first))
    if always:
        return (*found, ", and infinitely often. ", *_DELAYED)
    with suppress(UndecidedError):
        if (later := bound_proofs.lasting_start(margins, start)) is None:
            return (*found, ", and for infinitely many ", N, ".")
        return (*found, ", and holds for ", later <= N, ".")
    return (*found, ".")
