"""Real and imaginary parts of closed forms with complex arguments, as constants with balls."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from flint import acb, arb, ctx, fmpz_poly
from sympy import Expr, Tuple
from sympy.core.symbol import Str

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import Inert, ball, plus_minus, working_precision
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.closed_forms.induction import is_complex

_ROOT_DIGITS = 60
_MAX_LERCH_TERMS = 20_000


def _power(base: acb, exponent: acb) -> acb:
    whole = exponent.unique_fmpz() if exponent.is_exact() else None
    return base ** (exponent if whole is None else whole)


def _lerch(z: acb, s: acb, a: acb) -> acb:
    """Φ(z, s, a). Arb integrates, which is slow and fails far out, so plainer routes go first."""
    if z == -1:
        low, high = a / 2, (a + 1) / 2
        if s == 1:
            return (high.digamma() - low.digamma()) / 2
        return (s.zeta(low) - s.zeta(high)) / _power(acb(2), s)
    if a.real > 0 and s.real > 0 and s.imag == 0 and (value := _by_parts(z, s.real, a)) is not None:
        return value
    return z.lerch_phi(s, a)


def _by_parts(z: acb, s: arb, a: acb) -> acb | None:
    """Φ as its first terms and the expansion of the rest in 1/a, for |z| <= 1 and z != 1.

    With h(u) = 1/(1 - z·e^-u), Φ is the Laplace transform at a of h(u)·u^(s-1)/Γ(s). Near the
    real half-line h is bounded, so Cauchy's estimate bounds its Taylor remainder.
    """
    bits, gap = ctx.prec, abs(1 - z).min(arb(1)).lower()
    if not (gap > 0 and abs(z) < 1 + gap / 32) or bits / float(gap) > _MAX_LERCH_TERMS / 16:
        return None
    # Within this radius of the half-line, |1 - z·e^-u| > gap/4.
    radius, most, order = gap / 6, 4 / gap, bits // 2 + 1
    reach = 2 * (order + s) / radius
    count = 0 if a.real > reach else int(float(reach - a.real)) + 1
    if count > _MAX_LERCH_TERMS:
        return None
    head = sum((z**j * _power(a + j, acb(-s)) for j in range(count)), acb(0))
    x, rest, rising = a + count, acb(0), arb(1)
    # The Taylor coefficients of h, from h·(1 - z·e^-u) = 1.
    weights, h = [z * (-1) ** j / arb.fac_ui(j) for j in range(order)], [1 / (1 - z)]
    for k in range(order):
        rest, rising = rest + h[k] * rising / x**k, rising * (s + k)
        error = most * rising / (radius * x.real) ** (k + 1)
        if error < arb((1, -bits)) or k + 1 == order:
            break
        h.append(sum((weights[j] * h[k + 1 - j] for j in range(1, k + 2)), acb(0)) / (1 - z))
    error = plus_minus(error * x.real**-s)
    return head + z**count * (rest * _power(x, acb(-s)) + acb(error, error))


_OPERATIONS: dict[str, Callable[..., acb]] = {
    "Add": lambda *parts: sum(parts, acb(0)),
    "Mul": lambda *parts: math.prod(parts, start=acb(1)),
    "Pow": _power,
    "ImaginaryUnit": lambda: acb(0, 1),
    "exp": acb.exp,
    "cos": acb.cos,
    "sin": acb.sin,
    "log": acb.log,
    "gamma": acb.gamma,
    "loggamma": acb.lgamma,
    "polygamma": lambda order, x: x.polygamma(order),
    "zeta": lambda s, a: s.zeta(a),
    "polylog": lambda s, z: z.polylog(s),
    "lerchphi": _lerch,
    "re": lambda x: acb(x.real),
    "im": lambda x: acb(x.imag),
}


class RealPart(Inert):
    """The real part of a recipe: a real constant, or the name of an operation and its recipes."""

    def enclose(self) -> arb:
        # Large arguments take bits from an angle, and from a difference of two values of ψ.
        with working_precision(ctx.prec + 2 * height_bits(self.args[0]) + 16):
            return _enclosed(self.args[0]).real


def real_part(expression: Expr, constant: Callable[[Expr], Expr]) -> Expr:
    """``constant`` works out the parts of the expression that hold nothing complex."""

    def recipe(part: Expr, is_top: bool = False) -> Expr:
        if isinstance(part, sympy.CRootOf):
            return Tuple(Str("root"), Tuple(*part.poly.all_coeffs()), part.index)
        if not (is_top or is_complex(part)):
            return constant(part)
        if type(part).__name__ not in _OPERATIONS:
            raise SmoothintError(f"cannot evaluate {quoted(part)}")
        return Tuple(Str(type(part).__name__), *map(recipe, part.args))

    return RealPart(recipe(expression, is_top=True))


def _enclosed(recipe: Expr) -> acb:
    if not isinstance(recipe, Tuple):
        return acb(ball(recipe))
    name, *parts = recipe
    if name.name == "root":
        return _root(*parts, ctx.prec)
    return _OPERATIONS[name.name](*map(_enclosed, parts))


@lru_cache(maxsize=256)
def _root(coefficients: Tuple, index: Expr, bits: int) -> acb:
    """FLINT's ball for the root that has this index in SymPy's order."""
    near = sympy.CRootOf(sympy.Poly(coefficients, sympy.Dummy()), index).eval_approx(_ROOT_DIGITS)
    with working_precision(max(bits, 8 * _ROOT_DIGITS)):
        guess = acb(*(arb(str(part)) for part in near.as_real_imag()))
        roots: list[Any] = fmpz_poly([int(c) for c in reversed(coefficients)]).complex_roots()
        reach = abs(guess) * arb(10) ** (10 - _ROOT_DIGITS)
        found = [root for root, _ in roots if not abs(root - guess) > reach]
    if len(found) != 1:
        raise SmoothintError("two roots of a polynomial are too close to tell which is meant")
    return found[0]
