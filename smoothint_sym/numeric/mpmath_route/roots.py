"""The characteristic roots of a recurrence, in mpmath."""

from sympy import Expr

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.mpmath_route import Context, Mpf, from_parts
from smoothint_sym.language.recurrences.roots import RootAngle, RootModulus, RootReal


def _root(value: RootAngle | RootModulus | RootReal, mp: Context) -> Mpf:
    """mpmath finds all roots by itself; Arb's rough ball only says which one is meant."""
    with working_precision(64):
        near = complex(value.root)
    coefficients = [int(c) for c in reversed(value.args[0])]
    roots = mp.polyroots(coefficients, maxsteps=200, extraprec=mp.prec)
    return min(roots, key=lambda root: abs(root - near))


@from_parts.register(RootReal)
@from_parts.register(RootModulus)
@from_parts.register(RootAngle)
def of_root(value: Expr, mp: Context) -> tuple[Mpf, None]:
    part = {RootReal: mp.re, RootModulus: abs, RootAngle: mp.arg}[type(value)]
    return part(_root(value, mp)), None
