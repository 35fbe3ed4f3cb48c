"""f_N(t) and its integral on mpmath alone, straight from the definition (§2.3)."""

from collections.abc import Callable

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.mpmath_route import Context, Mpf


def bump_function(mp: Context, code: IntegralMap, last: int) -> Callable[[Mpf], Mpf]:
    """t ↦ f_last(t), every bump included."""
    centres = range(code.family.first_index, last + 1)
    if last > (most := centres.start - 1 + limits.MAX_QUADRATURE_INDEX):
        raise SmoothintError(f"quadrature takes N up to {most}")
    spread = 2 * mpmath_route.constant(mp, code.delta) ** 2
    bumps = [(n, mpmath_route.coefficient(mp, code.family, n)) for n in centres]
    return lambda t: mp.fsum(a * mp.exp(-((t - n) ** 2) / spread) for n, a in bumps)


def integral_by_quadrature(mp: Context, code: IntegralMap, last: int) -> Mpf:
    """∫ f_last(t) dt by the trapezoid rule, which converges faster than any power here."""
    function, delta = bump_function(mp, code, last), mpmath_route.constant(mp, code.delta)
    # The rule's error is about exp(-2π²δ²/h²), and a bump is exp(-r²/2) at r widths away.
    widths = mp.sqrt(2 * mp.prec * mp.ln2)
    step = 2 * mp.pi * delta / widths
    centres = range(code.family.first_index, last + 1)
    with mp.extraprec(max(0, -mp.mag(step)) + last.bit_length()):
        reach = int(widths * delta / step) + 2
        nodes = {int(n / step) + k for n in centres for k in range(-reach, reach + 1)}
        return step * mp.fsum(function(node * step) for node in sorted(nodes))
