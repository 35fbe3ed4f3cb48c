"""The extensions on mpmath alone: every term of the definition, differentiated numerically."""

import itertools
from collections.abc import Callable

from sympy import Expr

from smoothint_sym.encoding.extension.curve import Curve, Side
from smoothint_sym.encoding.extension.steps import Ramp, Step
from smoothint_sym.errors import SmoothintError
from smoothint_sym.numeric.mpmath_route import Context, Mpf, coefficient, constant, total

MAX_TERMS = 5000


def integral(mp: Context, curve: Curve, n: Expr, order: int = 0, side: Side | None = None) -> Mpf:
    return constant(mp, curve.code.scale) * _sum(mp, curve, n, order, side, lambda _: 1, n)


def limit(mp: Context, curve: Curve) -> Mpf:
    return constant(mp, curve.code.scale) * total(mp, curve.code.family)


def f(
    mp: Context, curve: Curve, n: Expr, t: Expr, order: int, t_order: int, side: Side | None
) -> Mpf:
    delta = curve.code.delta

    def bump(index: int) -> Mpf:
        x = constant(mp, (t - index) / delta)
        return mp.diff(lambda x: mp.exp(-x * x / 2), x, t_order) / constant(mp, delta) ** t_order

    is_far = not isinstance(curve.step, Ramp) and constant(mp, t - n) > 0
    return _sum(mp, curve, n, order, side, bump, t if is_far else n)


def _sum(
    mp: Context,
    curve: Curve,
    n: Expr,
    order: int,
    side: Side | None,
    factor: Callable[[int], Mpf],
    beyond: Expr,
) -> Mpf:
    """Add terms until, past ``beyond``, several in a row no longer count."""
    step, least = curve.step, constant(mp, beyond) + 4
    running, largest, quiet = mp.zero, mp.zero, 0
    for index in itertools.count(curve.least + 1):
        if max(index, least) - curve.least > MAX_TERMS:
            raise SmoothintError(f"the mpmath route adds at most {MAX_TERMS} terms at a real N")
        weight = _weight(mp, step, index - n, order, -1 if side == "left" else 1)
        term = weight * coefficient(mp, curve.code.family, index) * factor(index) if weight else 0
        running, largest = running + term, max(largest, abs(term))
        is_quiet = not weight if isinstance(step, Ramp) else abs(term) <= largest * mp.eps
        quiet = quiet + 1 if is_quiet else 0
        if index > least and quiet > 3:
            break
    return running


def _weight(mp: Context, step: Step, ahead: Expr, order: int, direction: int) -> Mpf:
    """The derivative in N of σ(n - N), from the small one of σ and 1 - σ."""
    mirror = -2 * step.steepest
    is_high = constant(mp, ahead - mirror / 2) < 0

    def small(change: Mpf) -> Mpf:
        x = constant(mp, mirror - ahead) + change if is_high else constant(mp, ahead) - change
        return _sigma(mp, step.kind, constant(mp, step.sharpness), x)

    found = mp.diff(small, 0, order, direction=direction) if order else small(0)
    return (order == 0) - found if is_high else found


def _sigma(mp: Context, kind: str, k: Mpf, x: Mpf) -> Mpf:
    if kind == "logistic":
        return 1 / (1 + mp.exp(k * x))
    if kind == "gaussian":
        return mp.erfc(k * x / mp.sqrt(2)) / 2
    u = 1 - (k * x if kind == "smoothstep" else x)
    if not 0 < u < 1:
        return mp.mpf(u > 0)
    if kind == "interpolating":
        return 1 / (1 + mp.exp(k * (1 / u - 1 / (1 - u))))
    return u if kind == "linear" else u * u * (3 - 2 * u)
