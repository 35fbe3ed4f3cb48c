"""Holding a certified number against the same number from mpmath."""

from collections.abc import Callable

import mpmath
from flint import arb

from smoothint_sym import limits
from smoothint_sym.errors import DisagreementError
from smoothint_sym.exact.balls import LOCK, log2_size, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.mpmath_route import Context, Mpf

# Making a context takes a millisecond, so one private context serves, under the lock.
_CONTEXT = mpmath.MPContext()


def confirmed(number: Real, by_mpmath: Callable[[Context], Mpf], bits: int = 53) -> Real:
    """``number``, once mpmath has reproduced ``bits`` of it; DisagreementError otherwise.

    ``by_mpmath`` computes in the context it is given. It may lose bits to cancellation, so
    its precision is raised until it agrees or stays put.
    """
    proved = number.accurate(bits + 8)
    previous, precision = None, bits + 32
    while precision < 4 * bits + limits.MAX_EXTRA_BITS:
        found = in_mpmath(by_mpmath, precision)
        with working_precision(precision + 32):
            if proved.is_zero():
                # Rounding noise shrinks with the precision; a wrong value does not.
                if found.is_zero() or (previous is not None and abs(found) < abs(previous) / 2**32):
                    return number
            elif abs(found - proved) < arb((1, log2_size(proved) - bits)):
                return number
            is_settled = previous is not None and abs(found - previous) < abs(found) / 2**bits
        if is_settled:
            break
        previous, precision = found, 2 * precision
    raise DisagreementError(
        f"mpmath gives {found.str(15, radius=False)} where the certified value is "
        f"{proved.str(15, radius=False)}: please report this"
    )


def in_mpmath(compute: Callable[[Context], Mpf], bits: int) -> arb:
    """The result of ``compute`` in a private mpmath context, as an exact ball."""
    with LOCK, _CONTEXT.workprec(bits):
        value = _CONTEXT.mpf(compute(_CONTEXT))
        negative, mantissa, exponent, _ = value._mpf_
        if not _CONTEXT.isfinite(value):
            return arb.nan()
        with working_precision(bits + 32):
            return arb(((-1) ** negative * int(mantissa), int(exponent)))
