"""N from an observed value, for large N, by inverting the expansion of the remainder."""

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.scale import INDEX, LOG, UNIT, Scale
from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.closed_forms.falling import series_power
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.estimates.truncation import Level, Truncated
from smoothint_sym.symbolic.statement import Derived


def asymptotic_inverse(cut: Truncated, order: int, size: Expr) -> Derived:
    """The N at which the size of the remainder is ``size``."""
    if not cut.kept:
        raise SmoothintError("the remainder has no leading term to invert")
    if (sign := cut.kept[0].sign) is None or len(cut.kept[0].terms) > 1:
        raise SmoothintError("the leading terms oscillate, so the size of I does not tell N")
    top, *later = cut.times(sign).kept
    scale, w = top.scale, sympy.Dummy("w")
    if cut.unit != 1 or scale.exponent or scale.loglogs != 0:
        raise SmoothintError("only powers of N, of log N and z^N are inverted, and this is none")
    if scale == UNIT:
        raise SmoothintError("S(N) keeps to two limits, so its size does not tell N")
    relative, body = product(size, 1 / top.flat), w
    if scale.ratio != 1:  # log relative = N·log ratio + log(the slower factors), by iteration
        rate = sympy.log(scale.ratio)
        for _ in range(order - 1):
            body = w - (scale.power * sympy.log(body) + scale.logs * _loglog(body)) / rate
        return Derived(body, (), None, {w: sympy.log(relative, evaluate=False) / rate})
    if scale.power == 0:
        if scale != LOG and scale.trend > 0:
            raise SmoothintError("the sums grow too slowly for their size to tell N")
        # The same series, in log N. What it leaves out of log N has to tend to zero.
        if len(series := _series(top, later, cut.omitted, order, LOG)) < 2:
            raise SmoothintError("the leading terms of the sums do not tell log N closely enough")
        body = sympy.exp(_reverted(series, scale.logs, w), evaluate=False)
        return Derived(body, (), None, {w: relative ** (1 / scale.logs)})
    if scale.logs != 0:
        for _ in range(order):
            body = w * sympy.log(body) ** (-scale.logs / scale.power)
    else:
        body = _reverted(_series(top, later, cut.omitted, order, INDEX), scale.power, w)
    root = 1 / scale.power
    base, root = (1 / relative, -root) if root.is_negative else (relative, root)
    return Derived(
        body, (), None, {w: base if root == 1 else sympy.Pow(base, root, evaluate=False)}
    )


def _loglog(x: Expr) -> Expr:
    return sympy.log(sympy.log(x))


def _series(
    top: Level, later: list[Level], omitted: Level | None, order: int, variable: Scale
) -> list[Expr]:
    """1, f₁, f₂, … in |R| = top·(1 + f₁/x + f₂/x² + …), as far as R has that form in x."""
    found = {0: S.One}
    for level in [*later, *([omitted] if omitted else [])]:
        ratio = level.scale.over(top.scale)
        power = ratio.power if variable == INDEX else ratio.logs
        is_step = power.is_Integer and ratio == variable**power
        if not (is_step and len(level.terms) == 1 and level.flat != 0) or level is omitted:
            order = sum((ratio.times(variable**j)).trend < 0 for j in range(order))
            break
        found[-int(power)] = level.flat / top.flat
    return [found.get(j, S.Zero) for j in range(max(order, 1))]


def _reverted(f: list[Expr], power: Expr, w: Expr) -> Expr:
    """N from w = N·F(1/N)^(1/power). By Lagrange, w^-j has the factor -[x^(j+1)] F^(j/power)/j."""
    later = (-series_power(f, j / power)[j + 1] / j * w**-j for j in range(1, len(f) - 1))
    return w - (f[1] / power if len(f) > 1 else 0) + sympy.Add(*later)
